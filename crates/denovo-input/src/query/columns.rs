//! Follows which columns of the sources the queries read, and stops a query that would get one wrong.

use std::collections::HashSet;

use super::cells::ValueKind;
use super::statement::{Statement, quoted};
use super::survey::Type;
use crate::log::Log;
use crate::place::Place;

pub(super) struct SourceColumn {
    pub(super) source: String,
    pub(super) heading: String,
    pub(super) place: Place,
    pub(super) kind: Type,
    pub(super) content: Option<ValueKind>,
    /// Why a query that works with it could get it wrong.
    pub(super) doubt: Option<(Place, String)>,
    /// The `%` or the currency that its numbers have lost.
    pub(super) mark: Option<(String, Place)>,
    /// Whether it may not be left unread.
    pub(super) must_be_named: bool,
    pub(super) is_read: bool,
}

impl SourceColumn {
    /// What to do in place of reckoning with it, if it holds texts that look as if one could.
    fn cure(&self) -> Option<&'static str> {
        match (self.kind, self.content?) {
            (Type::Dates(_), _) => {
                Some("holds dates; reckon with `julianday(...)` or `date(..., '+7 days')`")
            }
            (Type::Text, ValueKind::Flags) => {
                Some("holds yes and no as text; read it with `is_yes(...)`")
            }
            (Type::Text, ValueKind::Numbers) => Some(
                "holds text, such as numbers with a unit; select it as it is, or convert it with `CAST`",
            ),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(crate) struct SourceColumns {
    pub(super) all: Vec<SourceColumn>,
    /// The names that queries have given, which may hide a column's.
    aliases: HashSet<String>,
    /// Every name in the model's queries, unless they may read other columns too.
    named: Option<HashSet<String>>,
}

impl SourceColumns {
    pub(crate) fn for_queries<'a>(texts: impl Iterator<Item = &'a str>) -> Self {
        let names = |statement: Statement| (!statement.reads_all).then_some(statement.names);
        let named: Option<Vec<_>> = texts.map(Statement::new).map(names).collect();
        Self {
            named: named.map(|names| names.into_iter().flatten().collect()),
            ..Self::default()
        }
    }

    /// Most of a wide export is read by no query, and need not be stored.
    pub(super) fn is_wanted(&self, heading: &str) -> bool {
        self.named
            .as_ref()
            .is_none_or(|named| named.contains(&heading.to_lowercase()))
    }

    /// A column that is only passed on by `*` keeps its odd cells for the reader of tables to find.
    pub(super) fn note_reads(
        &mut self,
        read: &HashSet<(String, String)>,
        statement: &Statement,
        log: &mut Log,
    ) -> Option<()> {
        let mut faults = Vec::new();
        for column in &mut self.all {
            column.is_read |= read.contains(&(column.source.clone(), column.heading.clone()));
            if let Some((mark, place)) = column
                .mark
                .as_ref()
                .filter(|(mark, _)| column.is_read && mark != "%")
            {
                log.note_currency(mark, place);
            }
            if column.is_read && statement.names.contains(&column.heading.to_lowercase()) {
                column.must_be_named = false;
                let fault = |(place, doubt): &(Place, String)| {
                    (
                        place.clone(),
                        format!("in the column `{}`, {doubt}", column.heading),
                    )
                };
                faults.extend(column.doubt.as_ref().map(fault));
            }
        }
        let unstored = self
            .all
            .iter()
            .filter(|column| column.is_read && !self.is_wanted(&column.heading));
        faults.extend(unstored.map(|SourceColumn { place, heading, .. }| {
            (
                place.clone(),
                format!(
                    "a query reads the column `{heading}` by another spelling; write it as {}",
                    quoted(heading)
                ),
            )
        }));
        // A query's own names count where it may read them from a subquery.
        let is_hidden = |name: &&String| {
            self.aliases.contains(*name)
                || statement.has_subquery && statement.aliases.contains(*name)
        };
        for name in statement
            .as_numbers
            .iter()
            .filter(|name| !is_hidden(name) && faults.is_empty())
            .collect::<Vec<_>>()
        {
            let named = self
                .all
                .iter()
                .filter(|column| column.is_read && column.heading.to_lowercase() == *name);
            let cures: Option<Vec<_>> =
                named.map(|column| Some((column, column.cure()?))).collect();
            if let Some((column, cure)) = cures.iter().flatten().next() {
                let fault = format!(
                    "a query takes the column `{}` for numbers, but it {cure}",
                    column.heading
                );
                faults.push((column.place.clone(), fault));
            }
        }
        for (place, fault) in &faults {
            log.give_up::<()>(place, fault.clone());
        }
        faults.is_empty().then_some(())
    }

    /// Notes the names of a source that is a query.
    pub(super) fn note_aliases(&mut self, statement: Statement) {
        self.aliases.extend(statement.aliases);
    }

    fn unread(&self) -> impl Iterator<Item = (&SourceColumn, ValueKind)> {
        let unnamed = self.all.iter().filter(|column| column.must_be_named);
        unnamed.filter_map(|column| Some((column, column.content?)))
    }

    /// Whether this is a column of a strict source that could change the plan, and that no query has named.
    pub(crate) fn is_unread(&self, source: &str, heading: &str) -> bool {
        self.unread()
            .any(|(column, _)| column.source == source && column.heading == heading)
    }

    /// Reports the columns of strict sources that no query has named.
    pub(crate) fn check_unread(&self, log: &mut Log) {
        for (
            SourceColumn {
                heading,
                source,
                place,
                ..
            },
            content,
        ) in self.unread()
        {
            let fault = format!(
                "the column `{heading}` holds {} that no query uses; work it into one, or list it under the `skip` of the source `{source}`",
                content.name()
            );
            log.error(place, fault);
        }
    }

    /// The headings of the columns that hold percentages.
    pub(super) fn shares(&self) -> HashSet<String> {
        let is_percent =
            |column: &&SourceColumn| column.mark.as_ref().is_some_and(|(mark, _)| mark == "%");
        self.all
            .iter()
            .filter(is_percent)
            .map(|column| column.heading.clone())
            .collect()
    }

    /// A line for each source.
    pub(super) fn listed(&self) -> String {
        let by_source = self.all.chunk_by(|one, other| one.source == other.source);
        let line = |columns: &[SourceColumn]| {
            let headings: Vec<_> = columns
                .iter()
                .map(|column| quoted(&column.heading))
                .collect();
            format!("\n  {} has {}", columns[0].source, headings.join(", "))
        };
        by_source.map(line).collect()
    }
}

//! Writes the sources and the queries for a system's export, from its template.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use chrono::NaiveDate;
use minijinja::syntax::SyntaxConfig;
use minijinja::value::{Object, Value};
use minijinja::{Environment, UndefinedBehavior};

use super::recognition::{Matched, Recognised};
use super::{Draft, listed, today};
use crate::containers::grid::Grid;
use crate::log::Log;
use crate::place::Place;
use crate::query::{Database, quoted};
use crate::systems::COMMON;
use crate::tables::layout::{DEMAND, TABLES};
use crate::tables::names::is_harmless;
use crate::tables::periods::Periods;
use crate::tables::sources::Sources;
use crate::text::{date, squeezed};

/// A column in a template. It prints as its name in a query.
#[derive(Debug)]
struct Field {
    name: String,
    largest: f64,
    has_zero: bool,
}

impl Object for Field {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        match key.as_str()? {
            "largest" => Some(self.largest.into()),
            "has_zero" => Some(self.has_zero.into()),
            _ => None,
        }
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl Matched {
    /// The columns of a parent, if it has further rows that leave them blank.
    fn filled_once(&self) -> Vec<&String> {
        let columns = self
            .export
            .filled_once
            .iter()
            .filter_map(|field| self.fields.get(field.as_str()).copied());
        let rows = self.surveys.iter().map(|survey| survey.filled).max();
        let has_groups = columns.clone().map(|at| self.surveys[at].filled).max() < rows;
        columns
            .filter(|_| has_groups)
            .map(|at| &self.source.headings[at])
            .collect()
    }

    fn variable(&self) -> Value {
        let field = |(&field, &at): (&&str, &usize)| {
            let (name, survey) = (quoted(&self.source.headings[at]), &self.surveys[at]);
            (
                field.to_string(),
                Value::from_object(Field {
                    name,
                    largest: survey.largest,
                    has_zero: survey.has_zero,
                }),
            )
        };
        let mut fields: BTreeMap<_, _> = self.fields.iter().map(field).collect();
        fields.insert("has_groups".into(), (!self.filled_once().is_empty()).into());
        fields.into()
    }
}

pub(super) struct Queries {
    pub(super) text: String,
    /// The first and the last date of the demand.
    pub(super) due: Option<(NaiveDate, NaiveDate)>,
}

impl Draft<'_> {
    pub(super) fn queries(&self, found: &Recognised, log: &mut Log) -> Queries {
        let queries = self.rendered(found).unwrap_or_else(|error| {
            let fault = format!("the files look like an export of {}, but lack what its queries need ({error}); write the model's `sources` and queries yourself", found.name());
            log.give_up(&Place::file(self.folder), fault).unwrap_or_default()
        });
        let (read, unread): (Vec<_>, Vec<_>) = found
            .files
            .iter()
            .partition(|file| file.export.unread.is_empty());
        let comment = |file: &&Matched| {
            format!(
                "\n# Not read: {{ {} }}\n# It holds {}.\n",
                self.location(&file.origin),
                file.export.unread
            )
        };
        let text = |tried: Option<&Database>| -> String {
            let sources = read.iter().map(|file| self.source_lines(file, tried));
            unread
                .iter()
                .map(comment)
                .chain(["\n[sources]\n".into()])
                .chain(sources)
                .chain([queries.clone()])
                .collect()
        };
        let (tried, demand) = self.tried(&text(None)).unzip();
        Queries {
            text: text(tried.as_ref().and_then(Sources::database)),
            due: demand.flatten().and_then(|demand| due_dates(&demand)),
        }
    }

    /// Runs a draft's queries, to learn which columns they name and what the demand is.
    fn tried(&self, text: &str) -> Option<(Sources, Option<Grid>)> {
        let log = &mut Log::default();
        let (root, mut sources) = Sources::of_document(text, &self.folder.join("model.toml"), log)?;
        let mut periods = Periods::default();
        periods.as_of = Some(today());
        sources.load(&root.place, &periods, self.options, log)?;
        let mut demand = None;
        for layout in TABLES {
            let found = sources.read(layout, &|_| true, self.options, log);
            demand = found.filter(|_| layout.is(&DEMAND)).or(demand);
        }
        Some((sources, demand.map(|found| found.grid)))
    }

    fn rendered(&self, found: &Recognised) -> Result<String, minijinja::Error> {
        let mut environment = Environment::new();
        environment.set_syntax(
            SyntaxConfig::builder()
                .trim_blocks(true)
                .keep_trailing_newline(true)
                .build()?,
        );
        environment.set_undefined_behavior(UndefinedBehavior::Chainable);
        let read = found
            .files
            .iter()
            .filter(|file| file.export.unread.is_empty());
        let mut variables: BTreeMap<_, _> = read
            .map(|file| (file.export.source.clone(), file.variable()))
            .collect();
        let given: BTreeMap<_, _> = self
            .tables
            .keys()
            .map(|&table| (table.to_string(), Value::from(true)))
            .collect();
        let has_demand = given.contains_key("demand") || found.tables().contains(&"demand");
        variables.extend([
            ("given".into(), given.into()),
            ("has_demand".into(), has_demand.into()),
        ]);
        let text =
            environment.render_str(&[&*COMMON.draft, &found.system.draft].concat(), variables)?;
        let mut lines: Vec<_> = text.lines().collect();
        lines.dedup_by(|one, other| one.is_empty() && other.is_empty());
        Ok(lines.join("\n") + "\n")
    }

    /// A column that could change the plan is skipped only if the system's data file knows it.
    fn source_lines(&self, file: &Matched, tried: Option<&Database>) -> String {
        let Matched {
            export,
            source,
            fields,
            surveys,
            ..
        } = file;
        let (mut comments, mut skipped, mut later) = (String::new(), Vec::new(), Vec::new());
        for (at, (heading, survey)) in source.headings.iter().zip(surveys).enumerate() {
            let is_among = |names: &str| {
                names
                    .split(", ")
                    .any(|name| squeezed(name) == squeezed(heading))
            };
            let is_field = fields.values().any(|&column| column == at);
            let is_unread = !is_field
                || tried.is_some_and(|tried| tried.columns.is_unread(&export.source, heading));
            let Some(content) = survey.content().filter(|_| is_unread) else {
                continue;
            };
            if is_among(&export.later) {
                later.push(format!("`{heading}`"));
            } else if !(is_field || is_among(&export.harmless) || is_harmless("", heading)) {
                comments += &format!(
                    "# `{heading}` holds {}, and stops the run until a query uses it or it is listed under `skip`.\n",
                    content.name()
                );
                continue;
            }
            skipped.push(heading);
        }
        if !later.is_empty() {
            comments += &format!(
                "# The model has no place for {}, so the plan ignores that.\n",
                later.join(" and ")
            );
        }
        let text = export
            .text
            .iter()
            .filter_map(|field| Some(&source.headings[*fields.get(field.as_str())?]));
        let lists = [
            listed("fill_down", &file.filled_once()),
            listed("text", &text.collect::<Vec<_>>()),
            listed("skip", &skipped),
        ];
        format!(
            "{comments}{} = {{ {}, strict = true{} }}\n",
            export.source,
            self.location(&file.origin),
            lists.concat()
        )
    }
}

fn due_dates(demand: &Grid) -> Option<(NaiveDate, NaiveDate)> {
    let (column, _) = demand.rows[0]
        .cells
        .iter()
        .find(|(_, heading)| heading.spelling() == "period")?;
    let days = || {
        demand
            .rows
            .iter()
            .filter_map(|row| date::parse(&row.get(*column).spelling())?.certain())
    };
    days().min().zip(days().max())
}

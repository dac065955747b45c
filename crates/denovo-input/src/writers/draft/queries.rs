//! Writes the sources and the queries for a system's export, and tries them to learn what they assume of it.

use super::recognition::{Matched, Recognised};
use super::template::{Assumption, rendered};
use super::{Draft, ignoring, listed, name_of};
use crate::containers::grid::Grid;
use crate::log::Log;
use crate::place::Place;
use crate::query::source::Named;
use crate::query::{Database, SqlQuery};
use crate::tables::layout::{DEMAND, TABLES};
use crate::tables::names::is_harmless;
use crate::tables::periods::Periods;
use crate::tables::sources::Sources;
use crate::text::{some_of, squeezed};

pub(super) struct Queries {
    pub(super) text: String,
    pub(super) demand: Option<Grid>,
}

impl Draft<'_> {
    pub(super) fn queries(&mut self, found: &Recognised, log: &mut Log) -> Queries {
        let given = Vec::from_iter(self.tables.keys().copied());
        let (queries, mut assumed) = rendered(found, &given).unwrap_or_else(|error| {
            let fault = format!("the files look like an export of {}, but lack what its queries need ({error}); write the model's `sources` and queries yourself", found.name());
            log.give_up(&Place::file(&self.folder.join("model.toml")), fault).unwrap_or_default()
        });
        let (read, unread): (Vec<_>, Vec<_>) = found
            .files
            .iter()
            .partition(|file| file.export.unread.is_empty());
        let written = |tried: Option<&Database>| {
            let sources = read.iter().map(|file| self.source_lines(file, tried));
            let (lines, ignored): (String, Vec<_>) = sources.unzip();
            (format!("\n[sources]\n{lines}{queries}"), ignored)
        };
        let (mut tried, demand) = self.tried(&written(None).0, &assumed).unzip();
        let mut database = tried.as_mut().and_then(Sources::database);
        let (text, ignored) = written(database.as_deref());
        self.assumptions.extend(ignored.into_iter().flatten());
        for file in unread.iter().filter(|file| !file.export.is_harmless) {
            self.assumptions.push(format!(
                "`{}` is not read. It holds {}.",
                name_of(&file.origin),
                file.export.unread
            ));
        }
        // An answer has room for a few, so those about this export come before those about any.
        assumed.sort_by_key(|assumption| assumption.about.is_none());
        for assumption in assumed {
            let sentence = self.applied(assumption, database.as_deref_mut());
            self.assumptions.extend(sentence);
        }
        Queries {
            text,
            demand: demand.flatten(),
        }
    }

    /// Runs a draft's queries, to learn which columns they name and what the demand is.
    fn tried(&self, text: &str, assumed: &[Assumption]) -> Option<(Sources, Option<Grid>)> {
        let log = &mut Log::default();
        let (root, mut sources) = Sources::of_document(text, &self.folder.join("model.toml"), log)?;
        sources.further_queries = assumed.iter().filter_map(|one| one.about.clone()).collect();
        let mut periods = Periods::default();
        periods.as_of = Some(self.as_of);
        sources.load(&root.place, &periods, self.options, log)?;
        let mut demand = None;
        for layout in TABLES {
            let found = sources.read(layout, &|_| true, self.options, log);
            demand = found.filter(|_| layout.is(&DEMAND)).or(demand);
        }
        Some((sources, demand.map(|found| found.grid)))
    }

    /// Its sentence, unless the export is known to have nothing that it is about.
    fn applied(&self, assumption: Assumption, database: Option<&mut Database>) -> Option<String> {
        let Assumption { sentence, about } = assumption;
        let query = about.map(|name| SqlQuery {
            gives: "assumptions".into(),
            sql: Named {
                name,
                place: Place::file(self.folder),
            },
        });
        let found = (query.zip(database))
            .and_then(|(query, database)| database.result(&query, &mut Log::default()));
        let Some(found) = found else {
            return Some(sentence.replace("{}", "any such row"));
        };
        let names = found.rows.iter().skip(1).map(|row| row.get(1).spelling());
        let names = Vec::from_iter(indexmap::IndexSet::<_>::from_iter(names));
        (!names.is_empty()).then(|| sentence.replace("{}", &some_of(&names)))
    }

    /// The file's line under `sources`, and a sentence on the columns that could change the plan and are not read.
    /// A column that a query could misread is skipped only if the system's data file knows it.
    fn source_lines(&self, file: &Matched, tried: Option<&Database>) -> (String, Option<String>) {
        let Matched {
            export,
            source,
            fields,
            surveys,
            ..
        } = file;
        let (mut comments, mut skipped, mut ignored) = (String::new(), Vec::new(), Vec::new());
        for (at, (heading, survey)) in source.headings.iter().zip(surveys).enumerate() {
            // The second column of a heading has its number added.
            let written = heading.trim_end_matches(&format!("_{}", at + 1));
            let is_among = |names: &str| {
                names
                    .split(", ")
                    .any(|name| squeezed(name) == squeezed(written))
            };
            let is_field = fields.values().any(|&column| column == at);
            if is_field
                && !tried.is_some_and(|tried| tried.columns.is_unread(&export.source, heading))
            {
                continue;
            }
            let is_left = !is_field && is_among(&export.later);
            let is_known =
                is_field || is_left || is_among(&export.harmless) || is_harmless("", heading);
            match survey.content() {
                Some(content) if !is_known => {
                    comments += &format!(
                        "# `{heading}` holds {}, and stops the run until a query uses it or it is listed under `skip`.\n",
                        content.name()
                    );
                    continue;
                }
                Some(_) => skipped.push(heading),
                None => {}
            }
            if survey.is_used && (is_left || !is_known) {
                ignored.push(heading);
            }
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
        let line = format!(
            "{comments}{} = {{ {}, strict = true{} }}\n",
            export.source,
            self.location(&file.origin),
            lists.concat()
        );
        (
            line,
            (!ignored.is_empty()).then(|| ignoring(&ignored, &file.origin)),
        )
    }
}

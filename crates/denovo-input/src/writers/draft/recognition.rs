//! Tells which system wrote a set of files, and which of its exports each one is.

use std::rc::Rc;

use indexmap::IndexMap;

use super::{Draft, Sheet};
use crate::log::Log;
use crate::query::source::QuerySource;
use crate::query::{Survey, Surveys};
use crate::systems::{COMMON, ErpSystem, Export, SYSTEMS};
use crate::tables::layout::table_names;
use crate::tables::pointer::Origin;
use crate::text::{squeezed, words};

/// A sheet that is one of a system's exports.
pub(super) struct Matched {
    pub(super) export: &'static Export,
    pub(super) origin: Origin,
    pub(super) source: Rc<QuerySource>,
    /// The position of each field's column.
    pub(super) fields: IndexMap<&'static str, usize>,
    pub(super) surveys: Vec<Survey>,
    rows: usize,
    /// The sheet's position among all.
    sheet: usize,
}

impl Matched {
    /// The columns of a parent, if it has further rows that leave them blank.
    pub(super) fn filled_once(&self) -> Vec<&String> {
        let columns = self
            .export
            .filled_once
            .iter()
            .filter_map(|field| self.fields.get(field.as_str()).copied());
        let has_groups = columns.clone().map(|at| self.surveys[at].filled).max() < Some(self.rows);
        columns
            .filter(|_| has_groups)
            .map(|at| &self.source.headings[at])
            .collect()
    }
}

pub(super) struct Recognised {
    pub(super) system: &'static ErpSystem,
    pub(super) files: Vec<Matched>,
}

impl Recognised {
    pub(super) fn name(&self) -> &str {
        &self.system.name
    }

    /// The tables that no other sheet may be.
    pub(super) fn tables(&self) -> Vec<&'static str> {
        let has_demand = self.files.iter().any(|file| file.export.is_demand);
        let ours = ["products", "materials", "items", "recipes"];
        ours.into_iter()
            .chain(has_demand.then_some("demand"))
            .collect()
    }
}

impl Draft<'_> {
    /// Takes the sheets of the system that explains the most of them.
    pub(super) fn recognise(&mut self, sheets: &mut Vec<Sheet>) -> Option<Recognised> {
        let log = &mut Log::default();
        let open = |(_, origin): &Sheet| self.source(origin).map(Rc::new);
        let sources: Vec<_> = sheets.iter().map(open).collect();
        let candidates = SYSTEMS
            .iter()
            .filter_map(|system| matches(system, sheets, &sources));
        let mut best = candidates.max_by_key(|found| {
            found
                .files
                .iter()
                .map(|file| file.fields.len())
                .sum::<usize>()
        })?;
        for file in best
            .files
            .iter_mut()
            .filter(|file| file.export.unread.is_empty())
        {
            let all = Surveys::new(&file.source, &[], &[]).up_to(u32::MAX, log)?;
            (file.surveys, file.rows) = (all.columns, all.rows);
        }
        let mut position = 0..;
        sheets.retain(|_| {
            position
                .next()
                .is_some_and(|at| best.files.iter().all(|file| file.sheet != at))
        });
        Some(best)
    }
}

fn matches(
    system: &'static ErpSystem,
    sheets: &[Sheet],
    sources: &[Option<Rc<QuerySource>>],
) -> Option<Recognised> {
    let mut fitting = Vec::new();
    for (sheet, ((named, origin), source)) in sheets.iter().zip(sources).enumerate() {
        let Some(source) = source else { continue };
        // A sheet in the model's own words is the planner's, and not the system's.
        let is_own = |export: &&Export| {
            let name = named.name.to_lowercase();
            name != "items"
                && table_names().contains(&name.as_str())
                && !export.called.contains(&name)
        };
        let file_name = match origin {
            Origin::Sheet(path, _) => path.file_stem().unwrap_or_default().to_string_lossy(),
            _ => "".into(),
        };
        for export in system
            .files
            .iter()
            .filter(|export| !is_own(export))
            .chain(&COMMON.files)
        {
            let fields = fields_in(export, &source.headings);
            let has = |field: &str| fields.contains_key(field);
            let called = called(export, &named.name).max(called(export, &file_name).min(1));
            let is_told = called > 0 || export.marks.iter().filter(|field| has(field)).count() >= 2;
            if is_told && export.needs.iter().all(|either| either.split('|').any(has)) {
                let (origin, source) = (origin.clone(), Rc::clone(source));
                fitting.push((
                    (called, fields.len()),
                    Matched {
                        export,
                        origin,
                        source,
                        fields,
                        surveys: Vec::new(),
                        rows: 0,
                        sheet,
                    },
                ));
            }
        }
    }
    fitting.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
    let mut files: Vec<Matched> = Vec::new();
    for (_, file) in fitting {
        let is_rival = |other: &Matched| {
            other.sheet == file.sheet
                || other.export.source == file.export.source && file.export.unread.is_empty()
        };
        if !files.iter().any(is_rival) {
            files.push(file);
        }
    }
    let exports = || system.files.iter().chain(&COMMON.files);
    files.sort_by_key(|file| {
        (
            exports().position(|export| std::ptr::eq(export, file.export)),
            file.sheet,
        )
    });
    let is_found = |export: &Export| files.iter().any(|file| std::ptr::eq(export, file.export));
    let is_whole = system
        .files
        .iter()
        .filter(|export| export.is_needed)
        .all(is_found);
    is_whole.then_some(Recognised { system, files })
}

/// The length of the longest of an export's names that is a run of the words in `name`.
fn called(export: &Export, name: &str) -> usize {
    let words = words(name);
    let runs =
        (0..words.len()).flat_map(|start| (start + 1..=words.len()).map(move |end| start..end));
    let runs = runs.map(|run| words[run].concat());
    runs.filter(|run| export.called.contains(run))
        .map(|run| run.len())
        .max()
        .unwrap_or(0)
}

fn fields_in(export: &'static Export, headings: &[String]) -> IndexMap<&'static str, usize> {
    // A quote or a backslash would end the text of a query.
    let is_named = |heading: &str, name: &str| {
        squeezed(heading) == squeezed(name) && !heading.contains(['"', '\\'])
    };
    let position = |name: &str| headings.iter().position(|heading| is_named(heading, name));
    let field = |(field, names): (&'static String, &String)| {
        Some((field.as_str(), names.split(", ").find_map(position)?))
    };
    export.fields.iter().filter_map(field).collect()
}

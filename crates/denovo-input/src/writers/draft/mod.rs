//! Drafts a `model.toml` that reads another system's exports as they are.

mod horizon;
mod queries;
mod recognition;
mod settings;
mod tables;
mod template;
mod unplaced;

use std::path::{Path, PathBuf};

use chrono::NaiveDate;
use indexmap::IndexMap;

pub(super) use self::settings::today;
use crate::log::Log;
use crate::query::source::{Named, QuerySource, SourceLayout};
use crate::tables::layout::TABLES;
use crate::tables::names::is_remark;
use crate::tables::pointer::Origin;
use crate::tables::sources::Sources;
use crate::text::excerpt;
use crate::{Options, Rejected};

/// The text of a model file in `folder`, with its guesses under `assumptions`. `as_of` is today unless given.
pub fn draft_model(
    exports: &[PathBuf],
    folder: &Path,
    as_of: Option<NaiveDate>,
    options: &Options,
) -> Result<String, Rejected> {
    let mut log = Log::default();
    let mut draft = Draft {
        sources: Sources::default(),
        options,
        folder,
        as_of: as_of.unwrap_or_else(today),
        assumptions: Vec::new(),
        demand: None,
        settings: IndexMap::new(),
        tables: IndexMap::new(),
    };
    let mut sheets: Vec<_> = exports
        .iter()
        .flat_map(|path| draft.sources.list_all(path, &mut log))
        .flatten()
        .collect();
    sheets.retain(|(named, origin)| !is_remark(&named.name) && draft.has_rows(origin, &mut log));
    let system = draft.recognise(&mut sheets);
    let taken = system
        .as_ref()
        .map(|system| system.tables())
        .unwrap_or_default();
    let unplaced = draft.place(sheets, &taken);
    let queries = system
        .as_ref()
        .map(|system| draft.queries(system, &mut log));
    let mut text = String::from(
        "# Paths start from this file. `denovo check` shows which sheet and column becomes what.\n",
    );
    if let Some(system) = &system {
        text += &format!(
            "# The files are taken for an export of {}.\n",
            system.name()
        );
    }
    let has_items = ["items", "products"]
        .iter()
        .any(|table| draft.tables.contains_key(table));
    let needs_queries = system.is_none() && !has_items && !unplaced.is_empty();
    let unplaced = draft.unplaced_text(&unplaced, needs_queries);
    text += &draft.settings_text(queries.as_ref());
    text += &draft.tables_text(system.is_none() && !needs_queries);
    text += &unplaced;
    text.extend(queries.map(|queries| queries.text));
    log.finish(folder, Some(text)).map(|(text, _)| text)
}

/// A date for [`draft_model`], unless the text is none or could mean two.
pub fn draft_date(text: &str) -> Option<NaiveDate> {
    crate::text::date::parse(text)?.certain()
}

/// A file or a sheet.
type Sheet = (Named, Origin);

struct Draft<'a> {
    sources: Sources,
    options: &'a Options,
    folder: &'a Path,
    as_of: NaiveDate,
    /// What is guessed, and what is left out that could change the plan.
    assumptions: Vec<String>,
    /// The planner's own sheet of demand.
    demand: Option<Origin>,
    /// The line for each setting that the export has.
    settings: IndexMap<String, String>,
    /// The lines for each table that is placed.
    tables: IndexMap<&'static str, String>,
}

impl Draft<'_> {
    fn tables_text(&self, needs_all: bool) -> String {
        let mut text = String::new();
        for layout in TABLES {
            let is_lacking = match layout.name {
                "products" | "materials" => !self.tables.contains_key("items"),
                other => other == "recipes",
            };
            match self.tables.get(layout.name) {
                Some(lines) => text += &format!("\n{lines}"),
                None if needs_all && is_lacking => {
                    let columns: Vec<_> = layout
                        .required
                        .iter()
                        .map(|key| format!("{key} = \"?\""))
                        .collect();
                    text += &format!(
                        "\n# No {0} were found.\n# {0} = {{ file = \"?\", sheet = \"?\", columns = {{ {1} }} }}\n",
                        layout.name,
                        columns.join(", ")
                    );
                }
                None => {}
            }
        }
        text
    }

    /// A sheet as a query would see it. Its faults are not reported here.
    fn source(&mut self, origin: &Origin) -> Option<QuerySource> {
        let (shape, log) = (SourceLayout::default(), &mut Log::default());
        self.sources
            .source(origin.clone(), "", &shape, self.options, log)
    }

    fn location(&self, origin: &Origin) -> String {
        let file = |path: &Path| format!("file = {}", quoted(&relative(path, self.folder)));
        match origin {
            Origin::File(path) => file(path),
            Origin::Sheet(path, sheet) => {
                format!("{}, sheet = {}", file(path), quoted(&sheet.name))
            }
            Origin::Memory(_) | Origin::Query(_) => String::new(),
        }
    }
}

/// What a planner calls a file or a sheet.
fn name_of(origin: &Origin) -> String {
    match origin {
        Origin::File(path) => excerpt(&path.file_stem().unwrap_or_default().to_string_lossy()),
        Origin::Sheet(_, sheet) => excerpt(&sheet.name),
        Origin::Memory(_) | Origin::Query(_) => String::new(),
    }
}

fn ignoring<T: AsRef<str>>(headings: &[T], origin: &Origin) -> String {
    let shown = |heading: &T| format!("`{}`", excerpt(heading.as_ref()));
    let columns = Vec::from_iter(headings.iter().map(shown)).join(", ");
    format!(
        "The plan ignores {columns} in `{}`, which may matter.",
        name_of(origin)
    )
}

/// A JSON string is also a TOML string.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// `, key = ["a", "b"]`, or nothing for no names.
fn listed<T: AsRef<str>>(key: &str, names: &[T]) -> String {
    let names: Vec<_> = names.iter().map(|name| quoted(name.as_ref())).collect();
    if names.is_empty() {
        String::new()
    } else {
        format!(", {key} = [{}]", names.join(", "))
    }
}

/// The way from `folder`, which need not exist yet, to `file`.
fn relative(file: &Path, folder: &Path) -> String {
    let resolved = |path: &Path| {
        let whole = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.into());
        let real = whole.ancestors().find_map(|start| {
            Some(
                start
                    .canonicalize()
                    .ok()?
                    .join(whole.strip_prefix(start).ok()?),
            )
        });
        // Joining nothing to a path leaves a slash at its end.
        PathBuf::from_iter(real.as_ref().unwrap_or(&whole).components())
    };
    let (file, folder) = (resolved(file), resolved(folder));
    let shared = file
        .components()
        .zip(folder.components())
        .take_while(|(one, other)| one == other)
        .count();
    if shared <= 1 {
        return file.to_string_lossy().into();
    }
    let up = folder.components().skip(shared).map(|_| "..".into());
    up.chain(
        file.components()
            .skip(shared)
            .map(|part| part.as_os_str().to_string_lossy()),
    )
    .collect::<Vec<_>>()
    .join("/")
}

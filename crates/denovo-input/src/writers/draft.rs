//! Drafts a `model.toml` that points into another system's exports.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use crate::log::Log;
use crate::node::Value;
use crate::tables::catalog::{candidates, fit};
use crate::tables::columns::{Context, Role, danger};
use crate::tables::layout::{
    BREAKS, CONSTRAINTS, Layout, MATERIALS, OFFERS, PRODUCTS, RECIPES, SETTINGS, TABLES, TEXT_KEYS,
};
use crate::tables::names::is_remark;
use crate::tables::pointer::{Named, Origin};
use crate::tables::settings;
use crate::tables::sources::Sources;
use crate::tables::table::Table;
use crate::text::{clean, excerpt};
use crate::{Options, Rejected};

/// The text of a model file in `folder`, with the best guesses, and comments on what could not be placed.
pub fn draft_model(
    exports: &[PathBuf],
    folder: &Path,
    options: &Options,
) -> Result<String, Rejected> {
    let mut log = Log::default();
    let mut draft = Draft {
        sources: Sources::default(),
        options,
        folder,
        tables: IndexMap::new(),
    };
    let sheets: Vec<_> = exports
        .iter()
        .flat_map(|path| draft.sources.list(path, &mut log))
        .flatten()
        .collect();
    // A name says more than columns do.
    let mut unnamed = Vec::new();
    for (named, origin) in sheets
        .into_iter()
        .filter(|(named, _)| !is_remark(&named.name))
    {
        if draft
            .sources
            .grid(origin.clone(), &PRODUCTS, &|_| true, options, &mut log)
            .is_some_and(|grid| !grid.rows.is_empty())
            && !draft.place_by_name(&named, &origin)
        {
            unnamed.push((named, origin));
        }
    }
    unnamed.retain(|(_, origin)| !draft.place_by_columns(origin));
    let mut text = String::from(
        "# Paths start from this file. `denovo check` shows which sheet and column becomes what.\n\n",
    );
    text += &draft
        .tables
        .shift_remove("settings")
        .unwrap_or_else(|| "# budget = 10000\n".into());
    for layout in TABLES {
        match draft.tables.get(layout.name) {
            Some(lines) => text += &format!("\n{lines}"),
            None if ["products", "materials", "recipes"].contains(&layout.name) => {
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
    for (_, origin) in &unnamed {
        text += &format!(
            "\n# Not placed: {{ {} }}\n# Its headings seem to be: {}\n",
            draft.location(origin),
            draft.headings(origin)
        );
    }
    log.finish(folder, Some(text)).map(|(text, _)| text)
}

struct Draft<'a> {
    sources: Sources,
    options: &'a Options,
    folder: &'a Path,
    /// The lines for each table that is placed.
    tables: IndexMap<&'static str, String>,
}

/// A JSON string is also a TOML string.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl Draft<'_> {
    fn fit(&mut self, origin: &Origin, layout: &Layout) -> Option<(Table, Vec<Role>)> {
        fit(self.sources.peek(origin, layout, self.options)?, layout)
            .filter(|_| !self.tables.contains_key(layout.name))
    }

    fn place_by_name(&mut self, named: &Named, origin: &Origin) -> bool {
        let candidates = candidates(&named.name);
        let is_clear = candidates.len() == 1;
        for layout in candidates {
            let has_free_headings =
                ["recipes", "yields", "calendar", "demand"].contains(&layout.name);
            let lines = match self.fit(origin, layout) {
                _ if self.tables.contains_key(layout.name) => continue,
                _ if layout.name == "settings" => self.settings(origin),
                Some((_, roles))
                    if layout.name == "materials"
                        && !is_clear
                        && !roles.contains(&Role::Key("price")) =>
                {
                    continue;
                }
                Some((table, roles)) if !["calendar", "demand"].contains(&layout.name) => {
                    self.pointer(origin, layout, &table, &roles)
                }
                _ if has_free_headings => {
                    format!(
                        "# Its headings seem to be: {}\n{} = {{ {} }}\n",
                        self.headings(origin),
                        layout.name,
                        self.location(origin)
                    )
                }
                _ => continue,
            };
            self.tables.insert(layout.name, lines);
            return true;
        }
        false
    }

    fn place_by_columns(&mut self, origin: &Origin) -> bool {
        let mut fitting = |layout: &'static Layout| {
            self.fit(origin, layout)
                .map(|(table, roles)| (layout, table, roles))
        };
        let keys = |roles: &[Role]| {
            roles
                .iter()
                .filter(|role| matches!(role, Role::Key(_) | Role::Tier(_)))
                .count()
        };
        let items = [&MATERIALS, &PRODUCTS]
            .into_iter()
            .filter_map(&mut fitting)
            .filter(|(.., roles)| roles.contains(&Role::Key("price")));
        let items = items.max_by_key(|(.., roles)| keys(roles));
        let others = [&RECIPES, &OFFERS, &BREAKS, &CONSTRAINTS]
            .into_iter()
            .filter_map(&mut fitting);
        // On a tie the last wins, and the other tables need more of their columns than items do.
        let Some((layout, table, roles)) = items
            .into_iter()
            .chain(others)
            .max_by_key(|(.., roles)| keys(roles))
        else {
            return false;
        };
        let lines = self.pointer(origin, layout, &table, &roles);
        self.tables.insert(
            layout.name,
            format!("# A guess from the headings alone.\n{lines}"),
        );
        true
    }

    /// Writes down only what reading would do anyway, so that no guess gets past a refusal.
    fn pointer(&self, origin: &Origin, layout: &Layout, table: &Table, roles: &[Role]) -> String {
        let (mut comments, mut mapped, mut skipped) = (String::new(), Vec::new(), Vec::new());
        let columns = || table.columns.iter().zip(roles);
        let has_rival = |key| {
            !TEXT_KEYS.contains(&key)
                && columns().any(|(column, role)| {
                    *role != Role::Key(key)
                        && !matches!(role, Role::Key(_))
                        && layout.key_of(&column.heading) == Some(key)
                })
        };
        for (column, role) in columns() {
            let (heading, meaning) = (column.heading.as_str(), layout.key_of(&column.heading));
            let comment = match role {
                Role::Key(key)
                    if *key != heading && column.unit_in_heading().is_none() && !has_rival(key) =>
                {
                    mapped.push(format!(
                        "{} = {}",
                        if key.contains('.') {
                            quoted(key)
                        } else {
                            (*key).into()
                        },
                        quoted(heading)
                    ));
                    continue;
                }
                Role::Key(_) | Role::Tier(_) | Role::Currency => continue,
                _ if is_remark(heading) || column.filled == 0 => continue,
                _ => match (
                    danger(table, column, layout, Context::default(), roles),
                    meaning,
                ) {
                    (Some(danger), _) => format!(
                        "{danger}. Until then, or until it is under `skip`, it stops the run"
                    ),
                    (None, Some(key)) => {
                        format!("it could also be `{key}`; choose under `columns`")
                    }
                    (None, None) if column.numbers > 0 => {
                        "give it a key under `columns`, or list it under `skip`".into()
                    }
                    (None, None) => {
                        skipped.push(quoted(heading));
                        "it holds text, and is skipped".into()
                    }
                },
            };
            comments += &format!("# `{heading}` is not placed: {comment}.\n");
        }
        let mut parts = vec![self.location(origin)];
        parts
            .extend((!mapped.is_empty()).then(|| format!("columns = {{ {} }}", mapped.join(", "))));
        parts.extend((!skipped.is_empty()).then(|| format!("skip = [{}]", skipped.join(", "))));
        format!("{comments}{} = {{ {} }}\n", layout.name, parts.join(", "))
    }

    /// Settings cannot be pointed at, so they are copied.
    fn settings(&mut self, origin: &Origin) -> String {
        let Some(grid) = self.sources.peek(origin, &SETTINGS, self.options) else {
            return String::new();
        };
        let (mut root, mut log) = (
            Value::Map(Vec::new()).at(grid.place.clone()),
            Log::default(),
        );
        settings::read(grid, &mut root, &mut log);
        let sweep = root.remove("sweep");
        let sweep = sweep
            .iter()
            .flat_map(|sweep| sweep.fields())
            .map(|field| ("sweep.", field));
        let lines = root
            .fields()
            .iter()
            .map(|field| ("", field))
            .chain(sweep)
            .filter_map(|(prefix, (key, node))| {
                let value = match &node.value {
                    Value::Flag(flag) => flag.to_string(),
                    Value::Number(number) => number.to_string(),
                    other => quoted(&other.as_label()?),
                };
                Some(format!("{prefix}{key} = {value}\n"))
            });
        let lines: String = lines.collect();
        let faults = log
            .finish(self.folder, Some(()))
            .err()
            .into_iter()
            .flat_map(|rejected| rejected.diagnostics);
        faults
            .map(|fault| format!("# Not copied: {}\n", clean(&fault.to_string())))
            .chain([lines])
            .collect()
    }

    fn location(&self, origin: &Origin) -> String {
        let file = |path: &Path| format!("file = {}", quoted(&relative(path, self.folder)));
        match origin {
            Origin::File(path) => file(path),
            Origin::Sheet(path, sheet) => {
                format!("{}, sheet = {}", file(path), quoted(&sheet.name))
            }
            Origin::Memory(_) => String::new(),
        }
    }

    /// The first of the widest rows at the top.
    fn headings(&mut self, origin: &Origin) -> String {
        let grid = self.sources.grid(
            origin.clone(),
            &PRODUCTS,
            &|_| true,
            self.options,
            &mut Log::default(),
        );
        let rows = grid.iter().flat_map(|grid| {
            grid.rows
                .iter()
                .take(denovo_model::size::MAX_HEADER_ROW)
                .rev()
        });
        let cells = rows
            .max_by_key(|row| row.cells.len())
            .into_iter()
            .flat_map(|row| &row.cells);
        cells
            .filter_map(|(_, value)| Some(quoted(&excerpt(&value.as_label()?))))
            .collect::<Vec<_>>()
            .join(", ")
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
        real.unwrap_or_else(|| whole.clone())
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

//! Finds the settings and the tables of a model: in a document, a workbook, a folder or memory.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::layout::{Layout, SETTINGS, table_names};
use super::pointer::{Mapping, Named, Origin, Pointer};
use super::{catalog, names, settings};
use crate::Options;
use crate::containers::file::{extension, no_such_file, read_text};
use crate::containers::grid::{Grid, IsHeading};
use crate::containers::memory::Data;
use crate::containers::open::Files;
use crate::containers::workbook::Workbook;
use crate::containers::{delimited, document};
use crate::log::{Log, Place};
use crate::node::{Node, Value};
use crate::text::{clean, squeezed};

/// Where the tables are that have not been read yet.
#[derive(Default)]
pub(crate) struct Sources {
    files: Files,
    tables: HashMap<&'static str, Pointer>,
}

/// A table's cells, with what the user says about them.
pub(crate) struct Found {
    pub(crate) grid: Grid,
    pub(crate) mapping: Mapping,
    pub(crate) is_guess: bool,
}

impl Sources {
    /// The model's tree, without the tables that are still to be read.
    pub(crate) fn open(path: &Path, options: &Options, log: &mut Log) -> Option<(Node, Self)> {
        let (place, extension, mut sources) = (Place::file(path), extension(path), Self::default());
        let lacking = match extension.as_str() {
            _ if path.is_dir() => {
                let files = files_in(path, log)?;
                let named = |name| {
                    files.iter().find(|file| {
                        file.file_name()
                            .is_some_and(|own| own.eq_ignore_ascii_case(name))
                    })
                };
                if let Some(document) = ["model.toml", "model.json"].iter().find_map(named) {
                    return Self::open_document(document, options, log);
                }
                "the folder has neither model.toml nor products.csv"
            }
            "toml" | "json" => return Self::open_document(path, options, log),
            _ if Workbook::is_one(path) => {
                "the workbook has no sheet `products`; rename or add one"
            }
            _ if !path.exists() => return log.give_up(&place, no_such_file(path)),
            _ if delimited::EXTENSIONS.contains(&extension.as_str()) => {
                return log.give_up(&place, "one table is not a whole model; name the folder that holds products.csv and the other tables");
            }
            _ => {
                return log.give_up(
                    &place,
                    "a model is a .toml, .json, .xlsx or .ods file, or a folder of CSV tables",
                );
            }
        };
        let named = sources.list(path, log)?;
        sources.tables = catalog::sort(
            named,
            &mut |origin, layout| sources.peek(origin, layout, options),
            log,
        );
        if !sources.tables.contains_key("products") {
            return log.give_up(&place, format!("{lacking}; `denovo init` writes a starter, and `denovo init --from` a model for an export"));
        }
        let mut root = Value::Map(Vec::new()).at(place);
        if let Some(found) = sources.read(&SETTINGS, &settings::is_heading, options, log) {
            settings::read(found.grid, &mut root, log);
        }
        Some((root, sources))
    }

    /// The sheets of a workbook, the CSV files of a folder, or else the file itself.
    pub(crate) fn list(&mut self, path: &Path, log: &mut Log) -> Option<Vec<(Named, Origin)>> {
        if Workbook::is_one(path) && !path.is_dir() {
            let sheets = self.files.workbook(path, log)?.sheet_names().into_iter();
            let sheets = sheets.map(|name| Named {
                place: Place::file(path).sheet(&name),
                name,
            });
            return Some(
                sheets
                    .map(|sheet| (sheet.clone(), Origin::Sheet(path.into(), sheet)))
                    .collect(),
            );
        }
        let mut files = if path.is_dir() {
            files_in(path, log)?
        } else {
            vec![path.into()]
        };
        files.retain(|file| {
            file == path || delimited::EXTENSIONS.contains(&extension(file).as_str())
        });
        let named = |file: PathBuf| {
            let name = file
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into();
            (
                Named {
                    name,
                    place: Place::file(&file),
                },
                Origin::File(file),
            )
        };
        Some(files.into_iter().map(named).collect())
    }

    fn open_document(path: &Path, options: &Options, log: &mut Log) -> Option<(Node, Self)> {
        let text = read_text(path, options.encoding.as_deref(), log)?;
        let parse = if extension(path) == "json" {
            document::parse_json
        } else {
            document::parse_toml
        };
        let (mut root, mut sources) = (parse(&text, &Place::file(path), log)?, Self::default());
        sources.take_pointers(&mut root, &path.with_file_name(""), log);
        Some((root, sources))
    }

    pub(crate) fn in_memory(keys: Vec<(String, Data)>, log: &mut Log) -> (Node, Self) {
        let place = Place::memory("model", Vec::new());
        let (mut root, mut sources) = (Value::Map(Vec::new()).at(place.clone()), Self::default());
        for (key, data) in keys.into_iter().filter(|(_, data)| *data != Data::Null) {
            let key = clean(&key);
            match table_names().into_iter().find(|&table| table == key) {
                Some(table) if data.is_table(&["changes", "values"]) => {
                    sources.tables.extend(
                        data.into_grid(table, log)
                            .map(|grid| (table, Origin::Memory(grid).into())),
                    );
                }
                _ => root.set(&key, data.into_value(&place).at(place.clone())),
            }
        }
        sources.take_pointers(&mut root, Path::new(""), log);
        (root, sources)
    }

    fn take_pointers(&mut self, root: &mut Node, folder: &Path, log: &mut Log) {
        for table in table_names() {
            let is_pointer = |node: &Node| {
                matches!(node.value, Value::Text(_))
                    || ["file", "sheet", "columns"]
                        .iter()
                        .any(|key| node.get(key).is_some())
            };
            if root.get(table).is_some_and(is_pointer)
                && let Some(pointer) = root
                    .remove(table)
                    .and_then(|node| Pointer::read(table, &node, folder, log))
            {
                self.tables.insert(table, pointer);
            }
        }
    }

    pub(crate) fn peek(
        &mut self,
        origin: &Origin,
        layout: &Layout,
        options: &Options,
    ) -> Option<Grid> {
        self.grid(
            origin.clone(),
            layout,
            &|text| layout.key_of(text).is_some(),
            options,
            &mut Log::default(),
        )
    }

    /// `None` if the model has no such table, or it is blank or cannot be read.
    pub(crate) fn read(
        &mut self,
        layout: &Layout,
        is_heading: IsHeading,
        options: &Options,
        log: &mut Log,
    ) -> Option<Found> {
        let Pointer {
            origin,
            mapping,
            is_guess,
        } = self.tables.remove(layout.name)?;
        let grid = self.grid(
            origin,
            layout,
            &|text| is_heading(text) || mapping.mentions(text),
            options,
            log,
        )?;
        (!grid.rows.is_empty()).then_some(Found {
            grid,
            mapping,
            is_guess,
        })
    }

    pub(crate) fn grid(
        &mut self,
        origin: Origin,
        layout: &Layout,
        is_heading: IsHeading,
        options: &Options,
        log: &mut Log,
    ) -> Option<Grid> {
        match origin {
            Origin::Memory(grid) => Some(grid),
            Origin::File(path) => self.files.grid(
                &path,
                &names::sheets_of(layout.name),
                is_heading,
                options,
                log,
            ),
            Origin::Sheet(path, Named { place, .. }) if !Workbook::is_one(&path) => log.give_up(
                &place,
                format!("{} is not a workbook; remove `sheet`", path.display()),
            ),
            Origin::Sheet(path, Named { name, place }) => {
                let workbook = self.files.workbook(&path, log)?;
                let sheets = workbook.sheet_names();
                let exact = sheets.iter().find(|sheet| **sheet == name);
                match exact.or_else(|| {
                    sheets
                        .iter()
                        .find(|sheet| squeezed(&clean(sheet)) == squeezed(&name))
                }) {
                    Some(sheet) => workbook.read(sheet, log),
                    None => log.give_up(
                        &place,
                        format!(
                            "{} has no sheet `{name}`; its sheets are {}",
                            path.display(),
                            sheets.join(", ")
                        ),
                    ),
                }
            }
        }
    }
}

/// Hidden files, and the lock files of open spreadsheets, are left out.
fn files_in(folder: &Path, log: &mut Log) -> Option<Vec<PathBuf>> {
    let mut files: Vec<_> = match folder.read_dir() {
        Ok(entries) => entries
            .flatten()
            .filter(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '~']))
            .map(|entry| entry.path())
            .collect(),
        Err(error) => return log.give_up(&Place::file(folder), format!("cannot read it: {error}")),
    };
    files.sort();
    Some(files)
}

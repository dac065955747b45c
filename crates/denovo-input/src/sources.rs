//! Finds the settings and the tables of a model: in a document, a workbook or a folder.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use denovo_model::is_near_miss;

use crate::grid::{Grid, IsHeading};
use crate::log::{Log, Place};
use crate::node::{Node, Value};
use crate::table::is_remark;
use crate::text::{clean, extension, keyword, no_such_file, read_text};
use crate::workbook::Workbook;
use crate::{Options, delimited, document, settings};

/// The tables that a document may hold itself, or name a file for.
pub(crate) const TABLES: &[&str] = &[
    "products",
    "materials",
    "recipes",
    "breaks",
    "constraints",
    "objectives",
    "scenarios",
];

/// Where the tables are that have not been read yet.
pub(crate) enum Sources {
    Files(HashMap<&'static str, PathBuf>),
    Sheets(Workbook, HashMap<&'static str, String>),
}

impl Sources {
    /// The model's tree, without the tables that are still to be read.
    pub(crate) fn open(path: &Path, options: &Options, log: &mut Log) -> Option<(Node, Self)> {
        let (place, extension) = (Place::file(path), extension(path));
        let mut sources = match extension.as_str() {
            _ if path.is_dir() => {
                let files = files_in(path, log)?;
                let is_named = |file: &&PathBuf, name| {
                    file.file_name()
                        .is_some_and(|own| own.eq_ignore_ascii_case(name))
                };
                match ["model.toml", "model.json"]
                    .iter()
                    .find_map(|name| files.iter().find(|file| is_named(file, name)))
                {
                    Some(document) => return Self::open_document(document, options, log),
                    None => Self::open_folder(path, files, log)?,
                }
            }
            "toml" | "json" => return Self::open_document(path, options, log),
            _ if Workbook::EXTENSIONS.contains(&extension.as_str()) => {
                Self::open_workbook(path, log)?
            }
            _ if !path.exists() => return log.give_up(&place, no_such_file(path)),
            _ if delimited::EXTENSIONS.contains(&extension.as_str()) => {
                return log.give_up(
                    &place,
                    "one table is not a whole model; name the folder that holds products.csv and the other tables",
                );
            }
            _ => {
                return log.give_up(
                    &place,
                    "a model is a .toml, .json, .xlsx or .ods file, or a folder of CSV tables",
                );
            }
        };
        let mut root = Value::Map(Vec::new()).at(place);
        if let Some(grid) = sources.read("settings", &settings::is_heading, options, log) {
            settings::read(grid, &mut root, log);
        }
        Some((root, sources))
    }

    fn open_document(path: &Path, options: &Options, log: &mut Log) -> Option<(Node, Self)> {
        let text = read_text(path, options.encoding.as_deref(), log)?;
        let parse = if extension(path) == "json" {
            document::parse_json
        } else {
            document::parse_toml
        };
        let mut root = parse(&text, &Place::file(path), log)?;
        let mut files = HashMap::new();
        for &table in TABLES {
            let Some(Node {
                value: Value::Text(name),
                place,
            }) = root.get(table)
            else {
                continue;
            };
            // A model written on Windows must open elsewhere too.
            let file = path.with_file_name("").join(name.replace('\\', "/"));
            if file.exists() {
                files.insert(table, file);
            } else {
                log.give_up::<()>(
                    place,
                    format!(
                        "`{table}` names `{}`, but {}",
                        file.display(),
                        no_such_file(&file)
                    ),
                );
            }
            root.remove(table);
        }
        Some((root, Self::Files(files)))
    }

    fn open_folder(path: &Path, files: Vec<PathBuf>, log: &mut Log) -> Option<Self> {
        let tables = files
            .into_iter()
            .filter(|file| delimited::EXTENSIONS.contains(&extension(file).as_str()));
        let named = tables.map(|file| {
            (
                file.file_stem()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into(),
                Place::file(&file),
                file,
            )
        });
        let files = by_table(named, log);
        if !files.contains_key("products") {
            return log.give_up(
                &Place::file(path),
                "the folder has neither model.toml nor products.csv; `denovo init` writes a starter",
            );
        }
        Some(Self::Files(files))
    }

    fn open_workbook(path: &Path, log: &mut Log) -> Option<Self> {
        let (file, workbook) = (Place::file(path), Workbook::open(path, log)?);
        let sheets = by_table(
            workbook
                .sheet_names()
                .into_iter()
                .map(|name| (name.clone(), file.sheet(&name), name)),
            log,
        );
        if !sheets.contains_key("products") {
            return log.give_up(
                &file,
                "the workbook has no sheet `products`; rename or add one (`denovo init` writes a starter)",
            );
        }
        Some(Self::Sheets(workbook, sheets))
    }

    /// `None` if the model has no such table, or it is blank or cannot be read.
    pub(crate) fn read(
        &mut self,
        table: &str,
        is_heading: IsHeading,
        options: &Options,
        log: &mut Log,
    ) -> Option<Grid> {
        let grid = match self {
            Self::Files(files) => Grid::open(files.get(table)?, &[table], is_heading, options, log),
            Self::Sheets(workbook, sheets) => workbook.read(sheets.get(table)?, log),
        };
        grid.filter(|grid| !grid.rows.is_empty())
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

/// Sorts files or sheets by the table that their names stand for. A mistyped name must not drop a table unnoticed.
fn by_table<T>(
    named: impl Iterator<Item = (String, Place, T)>,
    log: &mut Log,
) -> HashMap<&'static str, T> {
    let tables = || TABLES.iter().copied().chain(["settings"]);
    let (mut found, mut others) = (HashMap::new(), Vec::new());
    for (name, place, source) in named {
        let word = keyword(&clean(&name));
        match tables().find(|table| *table == word || table.strip_suffix('s') == Some(&word)) {
            Some(table) if found.insert(table, source).is_some() => log.error(
                &place,
                format!("there are two {table} tables; remove or rename one"),
            ),
            None if !is_remark(&word)
                && !["readme", "help", "plan", "weights"].contains(&word.as_str()) =>
            {
                others.push((name, place))
            }
            _ => {}
        }
    }
    for (name, place) in others {
        match tables().find(|table| !found.contains_key(table) && is_near_miss(&name, table)) {
            Some(table) => {
                log.give_up::<()>(
                    &place,
                    format!("there is no table `{name}`; did you mean `{table}`?"),
                );
            }
            None => log.warn(
                &place,
                format!(
                    "`{name}` is ignored; a model's tables are settings, {}",
                    TABLES.join(", ")
                ),
            ),
        }
    }
    found
}

//! Finds the settings and the tables of a model: in a document, a workbook, a folder or memory.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use denovo_model::size::{MAX_FILE_MEGABYTES, MAX_SOURCE_MEGABYTES};

use super::layout::{Layout, SETTINGS, table_names};
use super::periods::Periods;
use super::pointer::{Mapping, Origin, Pointer, SourcePointer};
use super::{catalog, names, settings};
use crate::Options;
use crate::containers::delimited::Fit;
use crate::containers::file::{extension, no_such_file, read_text};
use crate::containers::grid::{Grid, IsHeading};
use crate::containers::memory::Data;
use crate::containers::open::Files;
use crate::containers::rows::Rows;
use crate::containers::workbook::Workbook;
use crate::containers::{delimited, document};
use crate::log::Log;
use crate::node::{Node, Value};
use crate::place::Place;
use crate::query::source::{Named, QuerySource, SourceLayout};
use crate::query::{Database, SourceColumns};
use crate::text::clean;

/// Where the tables are that have not been read yet.
#[derive(Default)]
pub(crate) struct Sources {
    files: Files,
    tables: HashMap<&'static str, Pointer>,
    /// The model's `sources`, until they are in the database.
    sources: Vec<SourcePointer>,
    database: Option<Database>,
    /// Those that will be run besides the tables', whose columns must be stored too.
    pub(crate) further_queries: Vec<String>,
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
                            .is_some_and(|found| found.eq_ignore_ascii_case(name))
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
        if !sources.has("products") && !sources.has("items") {
            return log.give_up(&place, format!("{lacking}; `denovo init` writes a starter, and `denovo init --from` a model for an export"));
        }
        let mut root = Value::Map(Vec::new()).at(place);
        if let Some(found) = sources.read(&SETTINGS, &settings::is_heading, options, log) {
            settings::read(found.grid, &mut root, log);
        }
        Some((root, sources))
    }

    /// Like [`Sources::list`], with the workbooks and Parquet files of a folder too.
    pub(crate) fn list_all(&mut self, path: &Path, log: &mut Log) -> Option<Vec<(Named, Origin)>> {
        let mut listed = self.list(path, log)?;
        let files = if path.is_dir() {
            files_in(path, log)?
        } else {
            Vec::new()
        };
        for file in files
            .iter()
            .filter(|file| Workbook::is_one(file) || extension(file) == "parquet")
        {
            listed.extend(self.list(file, log)?);
        }
        Some(listed)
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
        Self::of_document(
            &read_text(path, options.encoding.as_deref(), log)?,
            path,
            log,
        )
    }

    /// For the text of a model file at `path`.
    pub(crate) fn of_document(text: &str, path: &Path, log: &mut Log) -> Option<(Node, Self)> {
        let parse = if extension(path) == "json" {
            document::parse_json
        } else {
            document::parse_toml
        };
        let (mut root, mut sources) = (parse(text, &Place::file(path), log)?, Self::default());
        sources.take_pointers(&mut root, HashMap::new(), &path.with_file_name(""), log);
        Some((root, sources))
    }

    pub(crate) fn in_memory(keys: Vec<(String, Data)>, log: &mut Log) -> (Node, Self) {
        let place = Place::memory("model", Vec::new());
        let (mut root, mut sources) = (Value::Map(Vec::new()).at(place.clone()), Self::default());
        let mut frames = HashMap::new();
        for (key, mut data) in keys.into_iter().filter(|(_, data)| *data != Data::Null) {
            let key = clean(&key);
            if let (Data::Map(named), "sources") = (&mut data, key.as_str()) {
                frames.extend(named.iter_mut().filter_map(|(name, data)| {
                    Some((clean(name), data.take_frame()?.into_rows(name)))
                }));
            }
            match table_names().into_iter().find(|&table| table == key) {
                Some(table) if data.is_table(&["changes", "values"]) => {
                    sources
                        .tables
                        .insert(table, Origin::Memory(data.into_rows(table).into()).into());
                }
                _ => root.set(&key, data.into_value(&place).at(place.clone())),
            }
        }
        sources.take_pointers(&mut root, frames, Path::new(""), log);
        (root, sources)
    }

    fn take_pointers(
        &mut self,
        root: &mut Node,
        mut frames: HashMap<String, Rows>,
        folder: &Path,
        log: &mut Log,
    ) {
        for table in table_names() {
            if root.get(table).is_some_and(Pointer::is_one)
                && let Some(pointer) = root
                    .remove(table)
                    .and_then(|node| Pointer::read(table, &node, folder, log))
            {
                self.tables.insert(table, pointer);
            }
        }
        let Some(sources) = root.remove("sources") else {
            return;
        };
        if !matches!(sources.value, Value::Map(_)) {
            log.give_up::<()>(
                &sources.place,
                "`sources` gives each file a name for queries, as in `stock = \"stock.csv\"`",
            );
        }
        let read = |(name, node): &(String, Node)| {
            SourcePointer::read(name, node, frames.remove(name), folder, log)
        };
        self.sources = sources.fields().iter().filter_map(read).collect();
    }

    /// The same places, with no file opened yet.
    pub(crate) fn unopened(&self) -> Self {
        Self {
            tables: self.tables.clone(),
            sources: self.sources.clone(),
            ..Self::default()
        }
    }

    pub(crate) fn has(&self, table: &str) -> bool {
        self.tables.contains_key(table)
    }

    /// Loads the model's `sources`, if any table is a query. They count as missing unless all can be loaded.
    pub(crate) fn load(
        &mut self,
        model: &Place,
        periods: &Periods,
        options: &Options,
        log: &mut Log,
    ) -> Option<()> {
        let tables = || self.tables.values().filter_map(|table| table.origin.sql());
        if tables().next().is_none() {
            if let Some(first) = self.sources.first() {
                log.doubt(&first.name.place, "no table is a query, so the `sources` are not read; give a table its `sql`, or remove them");
            }
            return None;
        }
        let sources = self.sources.iter().filter_map(|source| source.origin.sql());
        let further = self.further_queries.iter().map(String::as_str);
        let columns = SourceColumns::for_queries(tables().chain(sources).chain(further));
        let mut database = Database::open(columns, model, log).filter(|_| !log.is_incomplete)?;
        (database.decimal, database.order, database.as_of) =
            (options.decimal, periods.order, periods.as_of);
        for SourcePointer {
            name,
            origin,
            shape,
        } in std::mem::take(&mut self.sources)
        {
            match origin {
                Origin::Query(query) => database.add_result(&query, log)?,
                other => {
                    let source = self.source(other, &name.name, &shape, options, log)?;
                    database.add(&name, &source, &shape, log)?;
                }
            }
        }
        self.database = Some(database);
        Some(())
    }

    /// Opens the file, the sheet or the frame of a source.
    pub(crate) fn source(
        &mut self,
        origin: Origin,
        name: &str,
        shape: &SourceLayout,
        options: &Options,
        log: &mut Log,
    ) -> Option<QuerySource> {
        let rows = match origin {
            Origin::Memory(rows) => rows,
            Origin::File(path) if !Workbook::is_one(&path) => {
                let fit = Fit::Width(shape.headings.len());
                Rows::open(&path, MAX_SOURCE_MEGABYTES, fit, options, log)?.into()
            }
            other => Rc::new(Rows::held(self.grid(
                other,
                &[name],
                &|_| true,
                options,
                log,
            )?)),
        };
        QuerySource::new(rows, shape, log)
    }

    pub(crate) fn database(&mut self) -> Option<&mut Database> {
        self.database.as_mut()
    }

    /// Reports what no query has read, once all tables have been.
    pub(crate) fn finish(self, log: &mut Log) {
        if let Some(database) = self
            .database
            .filter(|_| !log.is_incomplete && self.tables.is_empty())
        {
            database.columns.check_unread(log);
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
            &names::sheets_of(layout.name),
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
        let is_heading = |text: &str| is_heading(text) || mapping.mentions(text);
        let grid = match (origin, mapping.headings.len()) {
            (Origin::File(path), width @ 1..) if !Workbook::is_one(&path) => {
                let fit = Fit::Width(width);
                Rows::open(&path, MAX_FILE_MEGABYTES, fit, options, log)?.to_grid(log)?
            }
            (origin, _) => self.grid(
                origin,
                &names::sheets_of(layout.name),
                &is_heading,
                options,
                log,
            )?,
        };
        (!grid.rows.is_empty()).then_some(Found {
            grid,
            mapping,
            is_guess,
        })
    }

    /// `sheets` are the names under which a workbook may hold it.
    pub(crate) fn grid(
        &mut self,
        origin: Origin,
        sheets: &[&str],
        is_heading: IsHeading,
        options: &Options,
        log: &mut Log,
    ) -> Option<Grid> {
        match origin {
            Origin::Memory(rows) => rows.to_grid(log),
            Origin::Query(query) => self.database.as_mut()?.result(&query, log),
            Origin::File(path) => self.files.grid(&path, sheets, is_heading, options, log),
            Origin::Sheet(path, Named { name, place }) => {
                self.files.sheet(&path, &name, &place, log)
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

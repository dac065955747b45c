//! Where a table or a source is, and how to read it.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::containers::file::no_such_file;
use crate::containers::grid::{Grid, GridRow};
use crate::containers::rows::Rows;
use crate::log::Log;
use crate::node::{Node, Value};
use crate::place::Place;
use crate::query::SqlQuery;
use crate::query::source::{Named, SourceLayout};
use crate::text::squeezed;

const TABLE_KEYS: &[&str] = &[
    "file",
    "sheet",
    "header_row",
    "headings",
    "sql",
    "columns",
    "skip",
];
const SOURCE_KEYS: &[&str] = &[
    "file",
    "sheet",
    "header_row",
    "headings",
    "rows",
    "sql",
    "text",
    "empty",
    "fill_down",
    "strict",
    "skip",
];

/// What the user says about the columns of a table.
#[derive(Clone, Default)]
pub(crate) struct Mapping {
    pub(crate) header_row: Option<u32>,
    /// The names of the columns, where the file has none or others.
    pub(crate) headings: Vec<String>,
    /// Each key with its heading.
    pub(crate) columns: Vec<(String, Named)>,
    pub(crate) skip: Vec<Named>,
}

impl Mapping {
    pub(crate) fn mentions(&self, heading: &str) -> bool {
        let mut headings = self
            .columns
            .iter()
            .map(|(_, heading)| heading)
            .chain(&self.skip);
        headings.any(|named| squeezed(&named.name) == squeezed(heading))
    }

    /// Makes `headings` the first row of a grid, in place of those up to `header_row`.
    pub(crate) fn put_headings(&self, grid: &mut Grid) {
        if !self.headings.is_empty() {
            let line = self.header_row.unwrap_or(grid.place.is_in_memory().into());
            let cells = self.headings.iter().map(|heading| Value::text(heading));
            grid.rows.retain(|row| row.line > line);
            grid.rows
                .insert(0, GridRow::of(line, self.headings.len(), cells));
        }
    }
}

#[derive(Clone)]
pub(crate) enum Origin {
    File(PathBuf),
    Sheet(PathBuf, Named),
    Memory(Rc<Rows>),
    Query(SqlQuery),
}

impl Origin {
    pub(crate) fn sql(&self) -> Option<&str> {
        match self {
            Self::Query(query) => Some(&query.sql.name),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Pointer {
    pub(crate) origin: Origin,
    pub(crate) mapping: Mapping,
    /// Only its name says that this is the table, so it may prove to be something else.
    pub(crate) is_guess: bool,
}

impl From<Origin> for Pointer {
    fn from(origin: Origin) -> Self {
        Self {
            origin,
            mapping: Mapping::default(),
            is_guess: false,
        }
    }
}

impl Pointer {
    pub(crate) fn is_one(node: &Node) -> bool {
        let has_key = |key: &&str| node.get(key).is_some();
        matches!(node.value, Value::Text(_))
            || ["file", "sheet", "columns", "sql"].iter().any(has_key)
    }

    /// Reads a path, or a map of [`TABLE_KEYS`]. Paths start from `folder`.
    pub(crate) fn read(table: &str, node: &Node, folder: &Path, log: &mut Log) -> Option<Self> {
        check_keys(node, "a table in another file", TABLE_KEYS, log);
        let mut mapping = Mapping {
            header_row: header_row(node, log)?,
            headings: texts(node, "headings", log)?,
            columns: Vec::new(),
            skip: names(node, "skip", log)?,
        };
        if let Some(columns) = node.filled("columns") {
            map_columns("", columns, &mut mapping.columns, log)?;
        }
        Some(Self {
            mapping,
            ..origin(table, node, folder, log)?.into()
        })
    }
}

/// A source as the model states it.
#[derive(Clone)]
pub(crate) struct SourcePointer {
    pub(crate) name: Named,
    pub(crate) origin: Origin,
    pub(crate) shape: SourceLayout,
}

impl SourcePointer {
    /// Reads a path, or a map of [`SOURCE_KEYS`]. A frame that was given for its rows is `held`.
    pub(crate) fn read(
        name: &str,
        node: &Node,
        held: Option<Rows>,
        folder: &Path,
        log: &mut Log,
    ) -> Option<Self> {
        check_keys(node, "a source", SOURCE_KEYS, log);
        let is_strict = match node
            .filled("strict")
            .map(|flag| (flag, flag.value.as_flag()))
        {
            Some((flag, None)) => return log.give_up(&flag.place, "`strict` is `true` or `false`"),
            given => given.is_some_and(|(_, flag)| flag == Some(true)),
        };
        let shape = SourceLayout {
            header_row: header_row(node, log)?,
            headings: texts(node, "headings", log)?,
            text: names(node, "text", log)?,
            empty: texts(node, "empty", log)?,
            fill_down: names(node, "fill_down", log)?,
            skip: names(node, "skip", log)?,
            is_strict,
        };
        let origin = match (held, node.get("rows")) {
            (Some(rows), _) => Origin::Memory(rows.into()),
            (None, Some(rows)) => {
                Origin::Memory(written_rows(rows, shape.headings.len(), log)?.into())
            }
            (None, None) => origin(name, node, folder, log)?,
        };
        let name = Named {
            name: name.into(),
            place: node.place.clone(),
        };
        Some(Self {
            name,
            origin,
            shape,
        })
    }
}

/// Rows that stand in the model file, for what an export lacks.
fn written_rows(rows: &Node, width: usize, log: &mut Log) -> Option<Rows> {
    let fault = format!(
        "`rows` is a list of rows, each a list with a value for each of the {width} `headings`"
    );
    let Value::List(written) = &rows.value else {
        return log.give_up(&rows.place, fault);
    };
    let mut grid = Grid::new(rows.place.at(0, 0));
    for (row, position) in written.iter().zip(2..) {
        match &row.value {
            Value::List(cells) if cells.len() == width && width > 0 => {
                let line = if row.place.line > 0 {
                    row.place.line
                } else {
                    position
                };
                grid.rows.push(GridRow::of(
                    line,
                    0,
                    cells.iter().map(|cell| cell.value.clone()),
                ));
            }
            _ => return log.give_up(&row.place, fault),
        }
    }
    grid.rows.retain(|row| !row.cells.is_empty());
    Some(Rows::held(grid))
}

fn check_keys(node: &Node, what: &str, keys: &[&str], log: &mut Log) {
    for (key, field) in node.fields() {
        if !keys.contains(&key.as_str()) {
            log.give_up::<()>(
                &field.place,
                format!("unknown key `{key}`; {what} has {}", keys.join(", ")),
            );
        }
    }
}

fn origin(name: &str, node: &Node, folder: &Path, log: &mut Log) -> Option<Origin> {
    if let Some(sql) = node.get("sql") {
        let of_files = [
            "file",
            "sheet",
            "header_row",
            "headings",
            "text",
            "empty",
            "fill_down",
        ];
        if let Some(key) = of_files.into_iter().find(|key| node.get(key).is_some()) {
            let fault = format!(
                "`{name}` has both `sql` and `{key}`; a query reads only what is under `sources`, so describe the file there"
            );
            return log.give_up(node.locate(&[key]), fault);
        }
        let (gives, sql) = (name.into(), named("sql", sql, log)?);
        return Some(Origin::Query(SqlQuery { gives, sql }));
    }
    let file = named("file", node.get("file").unwrap_or(node), log)?;
    // A model written on Windows must open elsewhere too.
    let path = folder.join(file.name.replace('\\', "/"));
    if !path.exists() {
        let fault = format!(
            "`{name}` names `{}`, but {}",
            path.display(),
            no_such_file(&path)
        );
        return log.give_up(&file.place, fault);
    }
    Some(match node.filled("sheet") {
        Some(sheet) => Origin::Sheet(path, named("sheet", sheet, log)?),
        None => Origin::File(path),
    })
}

fn header_row(node: &Node, log: &mut Log) -> Option<Option<u32>> {
    let Some(row) = node.filled("header_row") else {
        return Some(None);
    };
    let number = row.value.as_text().and_then(|text| text.parse().ok());
    let number = number.filter(|&number| number > 0);
    number
        .map(Some)
        .or_else(|| log.give_up(&row.place, "`header_row` is the number of a row, from 1 up"))
}

fn named(key: &str, node: &Node, log: &mut Log) -> Option<Named> {
    let at = |name: String, place: &Place| Named {
        name,
        place: place.clone(),
    };
    let name = node
        .value
        .as_label()
        .map(|name| at(name.into(), &node.place));
    name.or_else(|| log.give_up(&node.place, format!("`{key}` needs a name in quotes")))
}

/// A list of names, or just one.
fn names(node: &Node, key: &str, log: &mut Log) -> Option<Vec<Named>> {
    match node.filled(key) {
        Some(one) if !one.value.is_nested() => Some(vec![named(key, one, log)?]),
        _ => node
            .items_of(key)
            .iter()
            .map(|name| named(key, name, log))
            .collect(),
    }
}

fn texts(node: &Node, key: &str, log: &mut Log) -> Option<Vec<String>> {
    Some(
        names(node, key, log)?
            .into_iter()
            .map(|named| named.name)
            .collect(),
    )
}

/// TOML reads the key `batch.cost` as a table in a table.
fn map_columns(
    prefix: &str,
    node: &Node,
    columns: &mut Vec<(String, Named)>,
    log: &mut Log,
) -> Option<()> {
    if !matches!(node.value, Value::Map(_)) {
        return log.give_up(
            &node.place,
            "`columns` gives each key its heading, as in { id = \"Art. no\" }",
        );
    }
    for (key, heading) in node.fields() {
        let key = format!("{prefix}{key}");
        match heading.value {
            Value::Map(_) => map_columns(&format!("{key}."), heading, columns, log)?,
            _ => columns.push((key.clone(), named(&key, heading, log)?)),
        }
    }
    Some(())
}

//! `{ file, sheet, header_row, columns, skip }`: where a table is, and how to read it.

use std::path::{Path, PathBuf};

use crate::containers::file::no_such_file;
use crate::containers::grid::Grid;
use crate::log::{Log, Place};
use crate::node::{Node, Value};
use crate::text::squeezed;

const KEYS: [&str; 5] = ["file", "sheet", "header_row", "columns", "skip"];

/// A name that the user gave, and where.
#[derive(Clone)]
pub(crate) struct Named {
    pub(crate) name: String,
    pub(crate) place: Place,
}

/// What the user says about the columns of a table.
#[derive(Clone, Default)]
pub(crate) struct Mapping {
    pub(crate) header_row: Option<u32>,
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
        headings.any(|own| squeezed(&own.name) == squeezed(heading))
    }
}

#[derive(Clone)]
pub(crate) enum Origin {
    File(PathBuf),
    Sheet(PathBuf, Named),
    Memory(Grid),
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
    /// Reads a path, or a map of [`KEYS`]. Paths start from `folder`.
    pub(crate) fn read(table: &str, node: &Node, folder: &Path, log: &mut Log) -> Option<Self> {
        for (key, field) in node
            .fields()
            .iter()
            .filter(|(key, _)| !KEYS.contains(&key.as_str()))
        {
            log.give_up::<()>(
                &field.place,
                format!(
                    "unknown key `{key}`; a table in another file has {}",
                    KEYS.join(", ")
                ),
            );
        }
        let file = named("file", node.get("file").unwrap_or(node), log)?;
        // A model written on Windows must open elsewhere too.
        let path = folder.join(file.name.replace('\\', "/"));
        if !path.exists() {
            return log.give_up(
                &file.place,
                format!(
                    "`{table}` names `{}`, but {}",
                    path.display(),
                    no_such_file(&path)
                ),
            );
        }
        let mut mapping = Mapping::default();
        if let Some(row) = node.filled("header_row") {
            let number = row
                .value
                .as_text()
                .and_then(|text| text.parse().ok())
                .filter(|&number| number > 0);
            mapping.header_row = Some(number.or_else(|| {
                log.give_up(&row.place, "`header_row` is the number of a row, from 1 up")
            })?);
        }
        if let Some(columns) = node.filled("columns") {
            map_columns("", columns, &mut mapping.columns, log)?;
        }
        match node.filled("skip") {
            Some(Node {
                value: Value::List(headings),
                ..
            }) => {
                mapping.skip = headings
                    .iter()
                    .map(|heading| named("skip", heading, log))
                    .collect::<Option<_>>()?;
            }
            Some(heading) => mapping.skip.push(named("skip", heading, log)?),
            None => {}
        }
        let origin = match node.filled("sheet") {
            Some(sheet) => Origin::Sheet(path, named("sheet", sheet, log)?),
            None => Origin::File(path),
        };
        Some(Self {
            origin,
            mapping,
            is_guess: false,
        })
    }
}

fn named(key: &str, node: &Node, log: &mut Log) -> Option<Named> {
    match node.value.as_label() {
        Some(name) => Some(Named {
            name: name.into(),
            place: node.place.clone(),
        }),
        None => log.give_up(&node.place, format!("`{key}` needs a name in quotes")),
    }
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

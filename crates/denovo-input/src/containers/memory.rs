//! Takes a model's values from memory, as a data frame or a dictionary holds them.

use denovo_model::size::MAX_NESTING;
use indexmap::IndexSet;

use super::grid::Grid;
use crate::log::{Log, Place};
use crate::node::Value;
use crate::text::clean;

/// A value of a model that is in memory: a setting, a cell or a whole table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Data {
    /// An empty cell.
    Null,
    /// Yes or no.
    Flag(bool),
    /// A number. NaN is an empty cell.
    Number(f64),
    /// Text, or in place of a table the path of its file.
    Text(String),
    /// A day, as in `2027-03-01`. A time after it is dropped.
    Date(String),
    /// A list. A list of maps is a table.
    List(Vec<Data>),
    /// Keys with their values.
    Map(Vec<(String, Data)>),
    /// A data frame.
    Table {
        /// The headings.
        columns: Vec<String>,
        /// Each row's cells, in the order of the headings.
        rows: Vec<Vec<Data>>,
    },
}

impl Data {
    /// Everything inside gets the same place.
    pub(crate) fn into_value(self, place: &Place) -> Value {
        self.nested(place, 0)
    }

    fn nested(self, place: &Place, depth: usize) -> Value {
        let node = |data: Self| data.nested(place, depth + 1).at(place.clone());
        match self {
            _ if depth > MAX_NESTING => Value::Unusable("nested too deeply".into()),
            Self::Null => Value::Empty,
            Self::Flag(flag) => Value::Flag(flag),
            Self::Number(number) if number.is_nan() => Value::Empty,
            Self::Number(number) => Value::number(number, None),
            Self::Text(text) => Value::text(&text),
            Self::Date(date) => {
                Value::Date(date.split(['T', ' ']).next().unwrap_or_default().into())
            }
            Self::List(items) => Value::List(items.into_iter().map(node).collect()),
            Self::Map(fields) => {
                // A frame's struct column has a null for every field that only other rows have.
                let fields = fields.into_iter().filter(|(_, data)| *data != Self::Null);
                Value::Map(
                    fields
                        .map(|(key, data)| (clean(&key), node(data)))
                        .collect(),
                )
            }
            Self::Table { columns, rows } => {
                let row = |cells| node(Self::Map(columns.iter().cloned().zip(cells).collect()));
                Value::List(rows.into_iter().map(row).collect())
            }
        }
    }

    /// Whether this is a frame or a list of maps, with no column called one of `except`.
    pub(crate) fn is_table(&self, except: &[&str]) -> bool {
        let is_plain = |key: &String| !except.contains(&key.as_str());
        let is_row = |row: &Self| matches!(row, Self::Map(fields) if fields.iter().all(|(key, _)| is_plain(key)));
        match self {
            Self::Table { columns, .. } => columns.iter().all(is_plain),
            Self::List(rows) => !rows.is_empty() && rows.iter().all(is_row),
            _ => false,
        }
    }

    pub(crate) fn into_grid(self, table: &str, log: &mut Log) -> Option<Grid> {
        let (columns, rows): (Vec<String>, Vec<Vec<(usize, Self)>>) = match self {
            Self::Table { columns, rows } => (
                columns,
                rows.into_iter()
                    .map(|row| row.into_iter().enumerate().collect())
                    .collect(),
            ),
            Self::List(maps) => {
                let mut columns = IndexSet::new();
                let row = |map| {
                    let Self::Map(fields) = map else {
                        return Vec::new();
                    };
                    let numbered = fields
                        .into_iter()
                        .map(|(key, data)| (columns.insert_full(key).0, data));
                    let mut cells: Vec<_> = numbered.collect();
                    cells.sort_by_key(|&(column, _)| column);
                    cells
                };
                let rows = maps.into_iter().map(row).collect();
                (columns.into_iter().collect(), rows)
            }
            _ => return None,
        };
        let header = columns
            .iter()
            .cloned()
            .map(Self::Text)
            .enumerate()
            .collect();
        let mut grid = Grid::new(Place::memory(table, columns));
        for (cells, line) in std::iter::once(header).chain(rows).zip(1..) {
            for (index, data) in cells {
                let place = grid.place.at(line, index as u32 + 1);
                if let Err(fault) = grid.push(line, place.column, data.into_value(&place)) {
                    return log.give_up(&place, fault.to_string());
                }
            }
        }
        Some(grid)
    }
}

//! Takes a model's values from memory, as a data frame or a dictionary holds them.

use denovo_model::size::MAX_NESTING;
use indexmap::IndexSet;

use super::grid::{Grid, GridRow};
use super::rows::Rows;
use crate::node::Value;
use crate::place::Place;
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
                let field = |(key, data): (String, Self)| match data {
                    Self::Text(text) => (
                        clean(&key),
                        Value::text_under(&key, &text).at(place.clone()),
                    ),
                    other => (clean(&key), node(other)),
                };
                Value::Map(fields.map(field).collect())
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

    /// Takes out the frame of a source: this, or its `rows`. What else is said of the source stays.
    pub(crate) fn take_frame(&mut self) -> Option<Self> {
        match self {
            Self::Map(fields) => {
                let is_frame = |(key, data): &(String, Self)| key == "rows" && data.is_table(&[]);
                Some(fields.remove(fields.iter().position(is_frame)?).1)
            }
            _ => self
                .is_table(&[])
                .then(|| std::mem::replace(self, Self::Map(Vec::new()))),
        }
    }

    /// The rows of a frame or of a list of maps.
    pub(crate) fn into_rows(self, table: &str) -> Rows {
        let (columns, rows): (Vec<String>, Vec<Vec<(usize, Self)>>) = match self {
            Self::Table { columns, rows } => {
                let numbered = |row: Vec<Self>| row.into_iter().enumerate().collect();
                (columns, rows.into_iter().map(numbered).collect())
            }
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
            _ => Default::default(),
        };
        let header = columns
            .iter()
            .cloned()
            .map(Self::Text)
            .enumerate()
            .collect();
        let mut grid = Grid::new(Place::memory(table, columns));
        for (cells, line) in std::iter::once(header).chain(rows).zip(1..) {
            let cell = |(index, data): (usize, Self)| {
                let column = index as u32 + 1;
                (column, data.into_value(&grid.place.at(line, column)))
            };
            let mut cells: Vec<_> = cells.into_iter().map(cell).collect();
            cells.retain(|(_, value)| !value.is_empty());
            if !cells.is_empty() {
                grid.rows.push(GridRow {
                    line,
                    width: 0,
                    cells,
                });
            }
        }
        Rows::held(grid)
    }
}

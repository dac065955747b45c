//! The filled cells of a CSV file or a sheet, before any is known to be a heading.

use std::ops::{ControlFlow, RangeInclusive};

use denovo_model::size;

use super::fault::Fault;
use crate::node::Value;
use crate::place::Place;

/// Tells whether a cell's text could head a column of the table that is wanted.
pub(crate) type IsHeading<'a> = &'a dyn Fn(&str) -> bool;

/// Takes the rows of a table one by one, for as long as it wants more.
pub(crate) type Take<'a> = &'a mut dyn FnMut(GridRow) -> ControlFlow<()>;

#[derive(Clone)]
pub(crate) struct Grid {
    pub(crate) place: Place,
    /// No row is empty.
    pub(crate) rows: Vec<GridRow>,
    /// The lines and the columns that a spreadsheet does not show, each as ranges in rising order.
    pub(crate) hidden_rows: Vec<RangeInclusive<u32>>,
    pub(crate) hidden_columns: Vec<RangeInclusive<u32>>,
    cells: usize,
}

#[derive(Clone)]
pub(crate) struct GridRow {
    pub(crate) line: u32,
    /// In a CSV file, the number of fields, empty ones included.
    pub(crate) width: usize,
    /// Each with its column, left to right.
    pub(crate) cells: Vec<(u32, Value)>,
}

impl GridRow {
    /// The filled ones of these cells, which start in the first column.
    pub(crate) fn of(line: u32, width: usize, cells: impl Iterator<Item = Value>) -> Self {
        let mut filled = Vec::with_capacity(cells.size_hint().0);
        filled.extend((1..).zip(cells).filter(|(_, value)| !value.is_empty()));
        // A sparse matrix must not keep room for its blanks.
        filled.shrink_to_fit();
        Self {
            line,
            width,
            cells: filled,
        }
    }

    pub(crate) fn get(&self, column: u32) -> &Value {
        self.cells
            .binary_search_by_key(&column, |&(column, _)| column)
            .map_or(&Value::Empty, |at| &self.cells[at].1)
    }

    pub(crate) fn headings(&self, is_heading: IsHeading) -> usize {
        self.cells
            .iter()
            .filter(|(_, value)| value.as_label().is_some_and(|text| is_heading(&text)))
            .count()
    }
}

impl Grid {
    pub(crate) fn new(place: Place) -> Self {
        Self {
            place,
            rows: Vec::new(),
            hidden_rows: Vec::new(),
            hidden_columns: Vec::new(),
            cells: 0,
        }
    }

    /// Adds a cell after all others.
    pub(crate) fn push(&mut self, line: u32, column: u32, value: Value) -> Result<(), Fault> {
        if value.is_empty() {
            return Ok(());
        }
        self.cells += 1;
        if self.cells > size::MAX_CELLS {
            return Err(Fault::TooManyCells);
        }
        match self.rows.last_mut() {
            Some(row) if row.line == line => row.cells.push((column, value)),
            _ => self.rows.push(GridRow {
                line,
                width: 0,
                cells: vec![(column, value)],
            }),
        }
        Ok(())
    }

    /// Adds a row after all others.
    pub(crate) fn push_row(&mut self, row: GridRow) -> Result<(), Fault> {
        self.cells += row.cells.len();
        self.rows.push(row);
        match self.cells > size::MAX_CELLS {
            true => Err(Fault::TooManyCells),
            false => Ok(()),
        }
    }

    pub(crate) fn any_cell(&self, test: impl Fn(&Value) -> bool) -> bool {
        self.rows
            .iter()
            .flat_map(|row| &row.cells)
            .any(|(_, value)| test(value))
    }

    pub(crate) fn most_headings(&self, is_heading: IsHeading) -> usize {
        self.rows
            .iter()
            .take(size::MAX_HEADER_ROW)
            .map(|row| row.headings(is_heading))
            .max()
            .unwrap_or(0)
    }
}

//! What the two workbook formats have in common: cells, merged regions, and what is hidden.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use denovo_model::size::{MAX_CELLS, MAX_UNPACKED_MEGABYTES};

use crate::containers::fault::Fault;
use crate::containers::grid::Grid;
use crate::node::Value;
use crate::place::Place;

/// A line and a column, counted from 1.
pub(super) type Position = (u32, u32);

#[derive(Clone, Default)]
pub(super) struct Sheet {
    cells: BTreeMap<Position, Value>,
    text_bytes: u64,
    /// The first and the last cell of each region.
    pub(super) merged: Vec<(Position, Position)>,
    pub(super) hidden_rows: Vec<RangeInclusive<u32>>,
    pub(super) hidden_columns: Vec<RangeInclusive<u32>>,
}

impl Sheet {
    pub(super) fn insert(&mut self, position: Position, value: Value) -> Result<(), Fault> {
        // A shared or repeated text takes no room in the file.
        if let Value::Text(text) | Value::Unusable(text) = &value {
            self.text_bytes += text.len() as u64;
        }
        if !value.is_empty() {
            self.cells.insert(position, value);
        }
        if self.cells.len() > MAX_CELLS || self.text_bytes > MAX_UNPACKED_MEGABYTES << 20 {
            return Err(Fault::TooManyCells);
        }
        Ok(())
    }

    pub(super) fn size(&self) -> (usize, u64) {
        (self.cells.len(), self.text_bytes)
    }

    pub(super) fn into_grid(mut self, place: Place) -> Result<Grid, Fault> {
        self.unmerge()?;
        let mut grid = Grid::new(place);
        (grid.hidden_rows, grid.hidden_columns) = (self.hidden_rows, self.hidden_columns);
        for ((line, column), value) in self.cells {
            grid.push(line, column, value)?;
        }
        Ok(grid)
    }

    /// Cells under a merged one look filled but are stored empty. Text merged downwards holds for each row.
    /// A merged number may be meant for each cell or for all together, so only an id may be one.
    fn unmerge(&mut self) -> Result<(), Fault> {
        let mut room = MAX_CELLS;
        for (start, end) in std::mem::take(&mut self.merged) {
            let (filling, last_column) = match self.cells.get(&start) {
                Some(label @ (Value::Text(_) | Value::Date(_))) if !label.is_numeric() => {
                    (label.clone(), start.1)
                }
                Some(_) => (Value::Merged, end.1),
                None => continue,
            };
            for position in (start.0..=end.0)
                .flat_map(|line| (start.1..=last_column).map(move |column| (line, column)))
            {
                room = room.checked_sub(1).ok_or(Fault::TooManyCells)?;
                if !self.cells.contains_key(&position) {
                    self.insert(position, filling.clone())?;
                }
            }
        }
        Ok(())
    }
}

pub(super) fn uncalculated() -> Value {
    Value::Unusable("a formula with no saved result; open the workbook in a spreadsheet, recalculate it and save it".into())
}

/// A length of time, as a CSV file would spell it.
pub(super) fn duration(seconds: f64) -> Value {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let seconds = (seconds.abs() * 1e3).round() / 1e3;
    let (hours, minutes) = ((seconds / 3600.0).floor(), (seconds / 60.0).floor() % 60.0);
    let rest = (seconds % 60.0 * 1e3).round() / 1e3;
    let pad = if rest < 10.0 { "0" } else { "" };
    Value::text(&format!("{sign}{hours}:{minutes:02}:{pad}{rest}"))
}

pub(super) fn time() -> Value {
    Value::Unusable("a time; format the cell as a number or as text, and type it again".into())
}

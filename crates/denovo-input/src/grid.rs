//! The filled cells of a CSV file or a sheet, before any is known to be a heading.

use std::path::Path;

use denovo_model::format::number;

use crate::log::{Log, Place};
use crate::node::Value;
use crate::text::{extension, keyword};
use crate::workbook::Workbook;
use crate::{Options, delimited, limits};

/// Tells whether a cell's text could head a column of the table that is wanted.
pub(crate) type IsHeading<'a> = &'a dyn Fn(&str) -> bool;

pub(crate) struct Grid {
    pub(crate) place: Place,
    /// No row is empty.
    pub(crate) rows: Vec<Row>,
    cells: usize,
}

pub(crate) struct Row {
    pub(crate) line: u32,
    /// In a CSV file, the number of fields, empty ones included.
    pub(crate) width: usize,
    /// Each with its column, left to right.
    pub(crate) cells: Vec<(u32, Value)>,
}

impl Row {
    pub(crate) fn get(&self, column: u32) -> &Value {
        self.cells
            .binary_search_by_key(&column, |&(column, _)| column)
            .map_or(&Value::Empty, |at| &self.cells[at].1)
    }

    pub(crate) fn headings(&self, is_heading: IsHeading) -> usize {
        self.cells
            .iter()
            .filter(|(_, value)| value.as_text().is_some_and(|text| is_heading(&text)))
            .count()
    }
}

impl Grid {
    pub(crate) fn new(place: Place) -> Self {
        Self {
            place,
            rows: Vec::new(),
            cells: 0,
        }
    }

    /// Reads a CSV file, or from a workbook the sheet called one of `names`, or else its only sheet with headings.
    pub(crate) fn open(
        path: &Path,
        names: &[&str],
        is_heading: IsHeading,
        options: &Options,
        log: &mut Log,
    ) -> Option<Self> {
        if !Workbook::EXTENSIONS.contains(&extension(path).as_str()) {
            return delimited::read(path, is_heading, options, log);
        }
        let mut workbook = Workbook::open(path, log)?;
        let sheets = workbook.sheet_names();
        if let Some(sheet) = names
            .iter()
            .find_map(|&name| sheets.iter().find(|sheet| keyword(sheet) == name))
        {
            return workbook.read(sheet, log);
        }
        let grids = sheets.iter().filter_map(|sheet| workbook.read(sheet, log));
        let mut candidates: Vec<_> = grids
            .filter(|grid| sheets.len() == 1 || grid.most_headings(is_heading) >= 2)
            .collect();
        match candidates.pop() {
            Some(grid) if candidates.is_empty() => Some(grid),
            _ => log.give_up(
                &Place::file(path),
                format!("it is unclear which sheet to read; name it `{}`", names[0]),
            ),
        }
    }

    /// Adds a cell after all others. The error is a message for the user.
    pub(crate) fn push(&mut self, line: u32, column: u32, value: Value) -> Result<(), String> {
        if value.is_empty() {
            return Ok(());
        }
        self.cells += 1;
        if self.cells > limits::CELLS {
            return Err(too_many_cells());
        }
        match self.rows.last_mut() {
            Some(row) if row.line == line => row.cells.push((column, value)),
            _ => self.rows.push(Row {
                line,
                width: 0,
                cells: vec![(column, value)],
            }),
        }
        Ok(())
    }

    pub(crate) fn most_headings(&self, is_heading: IsHeading) -> usize {
        self.rows
            .iter()
            .take(limits::HEADER_ROWS)
            .map(|row| row.headings(is_heading))
            .max()
            .unwrap_or(0)
    }

    /// The position of the header among the rows. A title may hold one heading by chance, but hardly two.
    pub(crate) fn find_header(&self, is_heading: IsHeading) -> Option<usize> {
        let enough = self.most_headings(is_heading).clamp(1, 2);
        self.rows
            .iter()
            .take(limits::HEADER_ROWS)
            .position(|row| row.headings(is_heading) >= enough)
    }
}

pub(crate) fn too_many_cells() -> String {
    format!(
        "the table is over the limit of {} cells; \
            list recipes as rows of product, material and amount, and remove what the model does not need",
        number(limits::CELLS as f64)
    )
}

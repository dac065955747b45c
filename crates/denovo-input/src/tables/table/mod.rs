//! A grid, split at its header into columns and rows.

mod header;

use std::collections::HashMap;

use denovo_model::size::MAX_HEADER_ROW;

use self::header::find_header;
use super::apart::telling_apart;
use super::layout::{Layout, split_suffix, split_unit};
use super::names::{Meaning, Sense};
use super::pointer::Mapping;
use crate::containers::grid::{Grid, GridRow, IsHeading};
use crate::log::Log;
use crate::node::{Apart, Node, Value};
use crate::place::Place;
use crate::query::ValueKind;
use crate::query::source::{EMPTY_HEADER_ROW, Named};
use crate::text::squeezed;

pub(crate) struct Column {
    pub(crate) heading: String,
    pub(crate) place: Place,
    /// The key that the user gave it.
    pub(crate) mapped: Option<String>,
    /// Its cell in a row of units below the header.
    pub(crate) unit_below: Option<String>,
    pub(crate) is_date: bool,
    /// How many of its cells are filled, hold numbers, and hold lists or maps.
    pub(crate) filled: usize,
    pub(crate) numbers: usize,
    pub(crate) nested: usize,
}

pub(crate) struct Table {
    /// The header row.
    pub(crate) place: Place,
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<GridRow>,
    /// The headings of the columns that the user left out.
    pub(crate) skipped: Vec<String>,
    /// By line, what those columns hold. They still tell rows apart.
    skipped_cells: HashMap<u32, Apart>,
}

impl Table {
    pub(crate) fn with_layout(
        grid: Grid,
        layout: &Layout,
        mapping: &Mapping,
        log: &mut Log,
    ) -> Option<Self> {
        let expected = format!(
            "headings such as {}",
            layout.keys[..layout.keys.len().min(4)].join(", ")
        );
        Self::new(
            grid,
            &|heading| layout.key_of(heading).is_some(),
            &|_| false,
            mapping,
            &expected,
            log,
        )
    }

    /// `is_id` tells the headings of a matrix. `expected` tells the user what the header should hold.
    pub(crate) fn new(
        mut grid: Grid,
        is_key: IsHeading,
        is_id: IsHeading,
        mapping: &Mapping,
        expected: &str,
        log: &mut Log,
    ) -> Option<Self> {
        mapping.put_headings(&mut grid);
        let position = match mapping.header_row {
            // The rows of a table in memory are below its header, whatever they hold.
            _ if grid.place.is_in_memory() || !mapping.headings.is_empty() => Some(0),
            Some(line) => grid.rows.iter().position(|row| row.line == line),
            None => find_header(&grid, &|text| is_key(text) || mapping.mentions(text), is_id),
        };
        let Some(position) = position.filter(|&position| position < grid.rows.len()) else {
            return match mapping.header_row {
                Some(line) => log.give_up(&grid.place.at(line, 0), EMPTY_HEADER_ROW),
                None => log.give_up(
                    &grid.place.at(grid.rows.first().map_or(0, |row| row.line), 0),
                    format!("there is no header row; start the table with {expected}, or name its columns under `columns`"),
                ),
            };
        };
        let rows = grid.rows.split_off(position + 1);
        let header = grid.rows.pop()?;
        let column = |(column, value): &(u32, Value)| {
            Some(Column {
                heading: value.as_label()?.into(),
                place: grid.place.at(header.line, *column),
                mapped: None,
                unit_below: None,
                is_date: matches!(value, Value::Date(_)),
                filled: 0,
                numbers: 0,
                nested: 0,
            })
        };
        let columns = header.cells.iter().filter_map(column).collect();
        let mut table = Self {
            place: grid.place.at(header.line, 0),
            columns,
            rows,
            skipped: Vec::new(),
            skipped_cells: HashMap::new(),
        };
        table.drop_stray_rows(&header, log);
        table.apply(mapping, log)?;
        if !table.place.is_in_result() {
            table.drop_dates_row(log);
            table.take_units_row(log);
        }
        table.count_cells();
        if mapping.header_row.is_none() {
            table.check_rows_above(&grid.rows, log);
        }
        table.report_hidden(&grid, log);
        Some(table)
    }

    pub(crate) fn cell(&self, row: &GridRow, column: u32) -> Node {
        row.get(column).clone().at(self.place.at(row.line, column))
    }

    /// The position among the columns of the one with this number.
    pub(crate) fn position(&self, column: u32) -> Option<usize> {
        self.columns
            .binary_search_by_key(&column, |known| known.place.column)
            .ok()
    }

    pub(crate) fn values(&self, column: &Column) -> impl Iterator<Item = (u32, &Value)> {
        let column = column.place.column;
        self.rows
            .iter()
            .map(move |row| (row.line, row.get(column)))
            .filter(|(_, value)| !value.is_empty())
    }

    /// What most of a column's cells hold, unless that is plain text.
    pub(crate) fn content(&self, column: &Column) -> Option<ValueKind> {
        ValueKind::of_most(self.values(column).map(|(_, value)| value))
    }

    /// What a row holds in these columns, and in skipped ones.
    pub(crate) fn apart(&self, row: &GridRow, columns: &[u32]) -> Apart {
        let skipped = self.skipped_cells.get(&row.line).copied();
        skipped.unwrap_or_default().with_cells(row, columns)
    }

    fn apply(&mut self, mapping: &Mapping, log: &mut Log) -> Option<()> {
        let mut is_sound = true;
        for (key, heading) in &mapping.columns {
            let fault = match self.headed(heading, log)[..] {
                [at] if self.columns[at].mapped.replace(key.clone()).is_none() => continue,
                [] => None,
                [_] => Some("is given two keys; keep one"),
                _ => Some("heads two columns; rename one of them"),
            };
            fault.and_then(|fault| {
                log.give_up::<()>(&heading.place, format!("`{}` {fault}", heading.name))
            });
            is_sound = false;
        }
        let mut skipped = Vec::new();
        for heading in &mapping.skip {
            let found = self.headed(heading, log);
            is_sound &= !found.is_empty();
            if found.iter().any(|&at| self.columns[at].mapped.is_some()) {
                return log.give_up(
                    &heading.place,
                    format!(
                        "`{}` is in both `columns` and `skip`; keep one",
                        heading.name
                    ),
                );
            }
            skipped.extend(found.into_iter().map(|at| self.columns[at].place.column));
        }
        self.drop_columns(&|column| skipped.contains(&column.place.column));
        is_sound.then_some(())
    }

    pub(crate) fn drop_columns(&mut self, is_unwanted: &dyn Fn(&Column) -> bool) {
        let dropped: Vec<_> = self
            .columns
            .extract_if(.., |column| is_unwanted(column))
            .collect();
        let is_dropped = |column: &u32| {
            dropped
                .binary_search_by_key(column, |dropped| dropped.place.column)
                .is_ok()
        };
        let telling = telling_apart(dropped.iter().map(Column::heading_and_number), "");
        self.rows.retain_mut(|row| {
            if !telling.is_empty() {
                self.skipped_cells
                    .insert(row.line, Apart::default().with_cells(row, &telling));
            }
            row.cells.retain(|(column, _)| !is_dropped(column));
            !row.cells.is_empty()
        });
        self.skipped
            .extend(dropped.into_iter().map(|column| column.heading));
    }

    /// The positions of the columns with this heading. It is an error if there is none.
    fn headed(&self, Named { name, place }: &Named, log: &mut Log) -> Vec<usize> {
        let matching = |spelling: &dyn Fn(&str) -> String| -> Vec<usize> {
            let name = spelling(name);
            (0..self.columns.len())
                .filter(|&at| spelling(&self.columns[at].heading) == name)
                .collect()
        };
        let found = Some(matching(&|text| text.into()))
            .filter(|found| !found.is_empty())
            .unwrap_or_else(|| matching(&squeezed));
        if found.is_empty() {
            let headings: Vec<_> = self
                .columns
                .iter()
                .map(|column| column.heading.as_str())
                .take(MAX_HEADER_ROW)
                .collect();
            log.give_up::<()>(
                place,
                format!(
                    "{} has no column `{name}`; its headings are {}",
                    self.place,
                    headings.join(", ")
                ),
            );
        }
        found
    }

    fn count_cells(&mut self) {
        for (column, value) in self.rows.iter().flat_map(|row| &row.cells) {
            if let Some(at) = self.position(*column) {
                let column = &mut self.columns[at];
                column.filled += 1;
                column.numbers += usize::from(value.is_numeric());
                column.nested += usize::from(value.is_nested());
            }
        }
    }
}

impl Column {
    pub(crate) fn heading_and_number(&self) -> (&str, u32) {
        (&self.heading, self.place.column)
    }

    /// The key that the user gave it, or else its heading.
    pub(crate) fn name(&self) -> &str {
        self.mapped.as_ref().unwrap_or(&self.heading)
    }

    /// The unit in the key that the user gave it, in its heading, or in the row below.
    pub(crate) fn unit(&self) -> Option<&str> {
        let mapped = self.mapped.as_deref().and_then(unit_in);
        mapped
            .or(self.unit_in_heading())
            .or(self.unit_below.as_deref())
    }

    pub(crate) fn unit_in_heading(&self) -> Option<&str> {
        unit_in(&self.heading)
    }
}

fn unit_in(name: &str) -> Option<&str> {
    split_unit(name).1.or_else(|| split_suffix(name)?.1)
}

impl Layout {
    /// What a column's name says beyond its key. To map a column to `price` is to say that it is one.
    pub(crate) fn sense(&self, column: &Column) -> Sense {
        let headed = self.meaning(&column.heading);
        let Some(mapped) = column.mapped.as_deref().and_then(|key| self.meaning(key)) else {
            return headed.map_or(Sense::Plain, |meaning| meaning.sense);
        };
        let is_kept = |headed: &Meaning| {
            mapped.sense == Sense::Plain
                && headed.key == mapped.key
                && headed.sense != Sense::BookValue
        };
        headed.filter(is_kept).unwrap_or(mapped).sense
    }
}

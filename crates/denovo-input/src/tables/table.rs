//! Splits a grid at its header, and accounts for what stands above it and what is hidden.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;

use denovo_model::size::MAX_HEADER_ROW;

use super::layout::{Layout, split_suffix, split_unit};
use super::names::suggests_rivals;
use super::pointer::Mapping;
use crate::containers::grid::{Grid, IsHeading, Row};
use crate::log::Log;
use crate::node::{Node, Value};
use crate::place::{Place, letters};
use crate::query::Content;
use crate::query::source::{EMPTY_HEADER_ROW, Named, too_many_fields};
use crate::text::{date, excerpt, squeezed};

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
    pub(crate) rows: Vec<Row>,
    /// The headings of the columns that the user left out.
    pub(crate) skipped: Vec<String>,
    /// By line, what those columns hold. They still tell rows apart.
    skipped_cells: HashMap<u32, u64>,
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

    pub(crate) fn cell(&self, row: &Row, column: u32) -> Node {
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
    pub(crate) fn content(&self, column: &Column) -> Option<Content> {
        Content::of_most(self.values(column).map(|(_, value)| value))
    }

    /// A number that differs between rows that differ in these columns, or in skipped ones.
    pub(crate) fn apart(&self, row: &Row, columns: &[u32]) -> u64 {
        fingerprint(
            row,
            columns,
            self.skipped_cells.get(&row.line).copied().unwrap_or(0),
        )
    }

    /// Drops the header where a printout repeats it, and refuses rows with too many fields.
    fn drop_stray_rows(&mut self, header: &Row, log: &mut Log) {
        // A separator at the end of every row shifts nothing. One more in some rows does.
        let all_alike =
            self.rows.len() > 1 && self.rows.iter().all(|row| row.width == self.rows[0].width);
        let is_heading = |(column, value): &(u32, Value)| matches!((value, header.get(*column)), (Value::Text(one), Value::Text(other)) if one == other);
        self.rows.retain(|row| {
            let spills = row
                .cells
                .last()
                .is_some_and(|&(column, _)| column as usize > header.width);
            let is_shifted = row.width > header.width && (spills || !all_alike);
            if is_shifted {
                log.give_up::<()>(
                    &self.place.at(row.line, 0),
                    too_many_fields(row.width, header.width),
                );
            }
            let is_header = row.cells.len() > 1
                && row.cells.len() == header.cells.len()
                && row.cells.iter().all(is_heading);
            !is_shifted && !is_header
        });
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
        let telling = telling_apart(dropped.iter(), "");
        self.rows.retain_mut(|row| {
            if !telling.is_empty() {
                self.skipped_cells
                    .insert(row.line, fingerprint(row, &telling, 0));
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

    /// Below a header of weeks, say, a second line may give their dates.
    fn drop_dates_row(&mut self, log: &mut Log) {
        let [first, second, ..] = &self.rows[..] else {
            return;
        };
        let is_above_a_number = |(column, _): &(u32, Value)| second.get(*column).is_numeric();
        if is_of_dates(first) && first.cells[1..].iter().any(is_above_a_number) {
            let dates = self.rows.remove(0);
            log.warn(
                &self.place.at(dates.line, 0),
                "this row of dates is taken for a part of the header, and is ignored",
            );
        }
    }

    /// A second header line has no id and no number, and its cells stand above numbers.
    fn take_units_row(&mut self, log: &mut Log) {
        let [first, second, ..] = &self.rows[..] else {
            return;
        };
        let is_above_a_number = |(column, _): &(u32, Value)| second.get(*column).is_numeric();
        let has_id = !first.get(second.cells[0].0).is_empty()
            || self
                .columns
                .first()
                .is_some_and(|column| !first.get(column.place.column).is_empty());
        if has_id
            || first.cells.iter().any(|(_, value)| value.is_numeric())
            || !first.cells.iter().any(is_above_a_number)
        {
            return;
        }
        let units = self.rows.remove(0);
        for column in &mut self.columns {
            let Some(unit) = units.get(column.place.column).as_text() else {
                continue;
            };
            let unit = unit.trim_matches(['(', ')', '[', ']']);
            column.unit_below = Some(unit.into());
        }
        log.warn(
            &self.place.at(units.line, 0),
            "this row is taken for the units of its columns",
        );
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

    /// Sorting a sheet can move rows above its header. They differ from titles in having the table's shape.
    fn check_rows_above(&self, above: &[Row], log: &mut Log) {
        let is_data = |row: &&Row| {
            let texts = || row.cells.iter().filter_map(|(_, value)| value.as_text());
            let is_caption = texts()
                .next()
                .is_some_and(|text| text.ends_with(':') && !text.to_lowercase().contains("budget"));
            let fits_number = |(column, value): &(u32, Value)| {
                value.is_numeric()
                    && self
                        .position(*column)
                        .is_some_and(|at| self.columns[at].numbers > 0 || self.rows.is_empty())
            };
            let is_rule = texts()
                .skip(1)
                .any(|text| text.contains(['<', '>', '=', '≤', '≥']));
            let has_no_numbers = self.columns.iter().all(|column| column.numbers == 0);
            let is_inside = row
                .cells
                .iter()
                .all(|&(column, _)| self.position(column).is_some());
            row.cells.len() > 1
                && !is_caption
                && !is_of_dates(row)
                && (row.cells.iter().any(fits_number)
                    || (has_no_numbers
                        && is_inside
                        && (is_rule || row.cells.len() + 1 >= self.columns.len())))
        };
        let quote = |row: &Row| {
            excerpt(
                &row.cells
                    .iter()
                    .filter_map(|(_, value)| value.as_label())
                    .collect::<Vec<_>>()
                    .join(", "),
            )
        };
        let (data, titles): (Vec<&Row>, Vec<&Row>) = above.iter().partition(is_data);
        for row in data {
            let fault = format!(
                "`{}` looks like data, but stands above the header; move it below, or set `header_row = {}` to leave it out",
                quote(row),
                self.place.line
            );
            log.error(&self.place.at(row.line, 0), fault);
        }
        if let Some(first) = titles.first() {
            let quoted: Vec<_> = titles
                .iter()
                .map(|row| format!("`{}`", quote(row)))
                .collect();
            log.warn(
                &self.place.at(first.line, 0),
                format!("above the header, and ignored: {}", quoted.join(", ")),
            );
        }
    }

    fn report_hidden(&self, grid: &Grid, log: &mut Log) {
        const LISTED: usize = 10;
        let is_in = |ranges: &[RangeInclusive<u32>], number: u32| {
            ranges
                .get(ranges.partition_point(|range| *range.end() < number))
                .is_some_and(|range| range.contains(&number))
        };
        let lines = self
            .rows
            .iter()
            .map(|row| row.line)
            .filter(|&line| is_in(&grid.hidden_rows, line));
        let columns = self
            .columns
            .iter()
            .filter(|column| column.filled > 0)
            .map(|column| column.place.column);
        let hidden = [
            (
                "rows",
                lines.map(|line| line.to_string()).collect::<Vec<_>>(),
            ),
            (
                "columns",
                columns
                    .filter(|&column| is_in(&grid.hidden_columns, column))
                    .map(letters)
                    .collect(),
            ),
        ];
        for (what, names) in hidden.iter().filter(|(_, names)| !names.is_empty()) {
            let more = if names.len() > LISTED {
                format!(" and {} more", names.len() - LISTED)
            } else {
                String::new()
            };
            let listed = names[..names.len().min(LISTED)].join(", ");
            log.warn(&grid.place, format!("hidden {what} are read like the others: {listed}{more}; delete those that should not count"));
        }
    }
}

impl Column {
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

/// The numbers of those further columns that may tell the parts of one figure apart.
pub(crate) fn telling_apart<'a>(
    further: impl Iterator<Item = &'a Column>,
    table: &str,
) -> Vec<u32> {
    let telling = further.filter(|column| !suggests_rivals(&column.heading, table));
    telling.map(|column| column.place.column).collect()
}

fn fingerprint(row: &Row, columns: &[u32], seed: u64) -> u64 {
    let mut hasher = DefaultHasher::new();
    seed.hash(&mut hasher);
    columns
        .iter()
        .for_each(|&column| row.get(column).spelling().hash(&mut hasher));
    hasher.finish()
}

/// Whether a row has two dates or more, and at most a label before them.
fn is_of_dates(row: &Row) -> bool {
    let is_date = |(_, value): &&(u32, Value)| {
        value
            .as_label()
            .is_some_and(|text| date::parse(&text).is_some())
    };
    let dates = row.cells.iter().rev().take_while(is_date).count();
    dates >= 2 && dates + 1 >= row.cells.len()
}

/// The row with the most keys. A title may hold one by chance, but hardly two. A matrix has ids instead.
fn find_header(grid: &Grid, is_key: IsHeading, is_id: IsHeading) -> Option<usize> {
    let rows = || grid.rows.iter().take(MAX_HEADER_ROW);
    let keys = |row: &Row| row.headings(&|text| is_key(text) && !is_id(text));
    let is_all_words = |row: &Row| !row.cells.iter().any(|(_, value)| value.is_numeric());
    let counts = rows()
        .enumerate()
        .filter(|(_, row)| is_all_words(row))
        .map(|(at, row)| (at, keys(row)));
    let best = counts
        .filter(|&(_, count)| count >= 2)
        .min_by_key(|&(_, count)| Reverse(count));
    best.map(|(at, _)| at).or_else(|| {
        let is_heading = |text: &str| is_key(text) || is_id(text);
        let enough = grid.most_headings(&is_heading).clamp(1, 2);
        let at = rows().position(|row| row.headings(&is_heading) >= enough)?;
        // Dates may stand above the names of the periods.
        let is_named_below = grid
            .rows
            .get(at + 1)
            .is_some_and(|next| keys(next) > keys(&grid.rows[at]) && is_all_words(next));
        Some(at + usize::from(is_of_dates(&grid.rows[at]) && is_named_below))
    })
}

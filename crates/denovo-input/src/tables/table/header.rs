//! Finds the header, and accounts for the rows that are no data and for what is hidden.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use denovo_model::size::MAX_HEADER_ROW;

use super::Table;
use crate::containers::grid::{Grid, GridRow, IsHeading};
use crate::log::Log;
use crate::node::Value;
use crate::place::letters;
use crate::query::source::too_many_fields;
use crate::text::{date, excerpt};

impl Table {
    /// Drops the header where a printout repeats it, and refuses rows with too many fields.
    pub(super) fn drop_stray_rows(&mut self, header: &GridRow, log: &mut Log) {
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

    /// Below a header of weeks, say, a second line may give their dates.
    pub(super) fn drop_dates_row(&mut self, log: &mut Log) {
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
    pub(super) fn take_units_row(&mut self, log: &mut Log) {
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

    /// Sorting a sheet can move rows above its header. They differ from titles in having the table's shape.
    pub(super) fn check_rows_above(&self, above: &[GridRow], log: &mut Log) {
        let is_data = |row: &&GridRow| {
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
        let quote = |row: &GridRow| {
            excerpt(
                &row.cells
                    .iter()
                    .filter_map(|(_, value)| value.as_label())
                    .collect::<Vec<_>>()
                    .join(", "),
            )
        };
        let (data, titles): (Vec<&GridRow>, Vec<&GridRow>) = above.iter().partition(is_data);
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

    pub(super) fn report_hidden(&self, grid: &Grid, log: &mut Log) {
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

/// Whether a row has two dates or more, and at most a label before them.
fn is_of_dates(row: &GridRow) -> bool {
    let is_date = |(_, value): &&(u32, Value)| {
        value
            .as_label()
            .is_some_and(|text| date::parse(&text).is_some())
    };
    let dates = row.cells.iter().rev().take_while(is_date).count();
    dates >= 2 && dates + 1 >= row.cells.len()
}

/// The row with the most keys. A title may hold one by chance, but hardly two. A matrix has ids instead.
pub(super) fn find_header(grid: &Grid, is_key: IsHeading, is_id: IsHeading) -> Option<usize> {
    let rows = || grid.rows.iter().take(MAX_HEADER_ROW);
    let keys = |row: &GridRow| row.headings(&|text| is_key(text) && !is_id(text));
    let is_all_words = |row: &GridRow| !row.cells.iter().any(|(_, value)| value.is_numeric());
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

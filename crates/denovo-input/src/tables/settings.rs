//! The top-level settings of a model, and the table that holds them.

use std::collections::HashSet;

use denovo_model::did_you_mean;

use super::columns::Context;
use super::layout::SETTINGS;
use super::pointer::Mapping;
use super::records;
use super::table::Table;
use super::time_settings::RANGE_KEYS;
use crate::containers::file::{code_page, unknown_encoding};
use crate::containers::grid::{Grid, GridRow};
use crate::log::Log;
use crate::node::{Node, Value};
use crate::text::keyword;
use crate::text::period::is_period;
use crate::{Decimal, Options};

pub(crate) const KEYS: &[&str] = &[
    "name",
    "currency",
    "budget",
    "surplus",
    "periods",
    "decimal",
    "encoding",
    "strict",
    "as_of",
    "period_days",
    "dates",
    "assumptions",
];
pub(crate) const COMMIT_KEYS: &[&str] = &["resources", "orders", "making", "until"];
pub(crate) const EFFORT_KEYS: &[&str] = &["time_limit", "gap"];
pub(crate) const SWEEP_KEYS: &[&str] = &[
    "budgets",
    "weight_steps",
    "method",
    "scale",
    "objectives",
    "scenarios",
];

/// The key that a cell names, and the table of settings that it belongs to, as `sweep.budgets` does.
fn setting(text: &str) -> Option<(Option<&'static str>, String)> {
    let word = keyword(text);
    let within = |(group, keys): (&'static str, &[&str])| {
        let key = word.strip_prefix(group)?.strip_prefix(['.', '_'])?;
        match group {
            "rates" => Some((Some(group), key.to_uppercase())),
            _ => keys.contains(&key).then(|| (Some(group), key.into())),
        }
    };
    let groups = [
        ("sweep", SWEEP_KEYS),
        ("effort", EFFORT_KEYS),
        ("commit", COMMIT_KEYS),
        ("periods", RANGE_KEYS),
        ("rates", &[]),
    ];
    (groups.into_iter().find_map(within))
        .or_else(|| KEYS.contains(&word.as_str()).then(|| (None, word.clone())))
}

pub(crate) fn is_heading(text: &str) -> bool {
    SETTINGS.key_of(text).is_some() || setting(text).is_some()
}

/// Adds the settings in `grid` to `root`.
pub(crate) fn read(grid: Grid, root: &mut Node, log: &mut Log) {
    let mut seen = HashSet::new();
    for (name, value) in pairs(grid, log) {
        let text = name.value.as_text().unwrap_or_default();
        let Some((group, key)) = setting(&text) else {
            log.error(&name.place, unknown_setting(&text));
            continue;
        };
        let is_taken = root
            .filled(group.unwrap_or(&key))
            .is_some_and(|taken| taken.value.is_nested() != group.is_some());
        if !seen.insert((group, key.clone())) || is_taken && !value.value.is_empty() {
            log.error(&name.place, format!("`{text}` is set twice; remove one"));
        }
        match group {
            _ if value.value.is_empty() => {}
            None => root.set(&key, value),
            Some(group) => root
                .part(group, Value::Map(Vec::new()))
                .into_iter()
                .for_each(|map| map.set(&key, value.clone())),
        }
    }
}

fn unknown_setting(text: &str) -> String {
    let sweep_keys = SWEEP_KEYS.iter().map(|key| format!("sweep.{key}"));
    let known: Vec<_> = KEYS
        .iter()
        .map(|&key| key.into())
        .chain(sweep_keys)
        .chain(EFFORT_KEYS.iter().map(|key| format!("effort.{key}")))
        .chain(COMMIT_KEYS.iter().map(|key| format!("commit.{key}")))
        .chain(["periods.from", "periods.count", "rates.USD"].map(String::from))
        .collect();
    let closest = |word: &str| {
        Some(did_you_mean(word, known.iter().map(String::as_str))).filter(|hint| !hint.is_empty())
    };
    let is_sweep_key = SWEEP_KEYS.contains(&keyword(text).as_str());
    let hint = closest(&if is_sweep_key {
        format!("sweep.{text}")
    } else if EFFORT_KEYS.contains(&keyword(text).as_str()) {
        format!("effort.{text}")
    } else {
        text.into()
    });
    format!(
        "unknown setting `{text}`{}",
        hint.unwrap_or_else(|| format!("; the settings are {}", known.join(", ")))
    )
}

/// Names and values: under a header of key and value, side by side with no header, or in two rows.
fn pairs(mut grid: Grid, log: &mut Log) -> Vec<(Node, Node)> {
    let names = |row: &GridRow| row.headings(&|text| setting(text).is_some());
    if grid.most_headings(&|text| SETTINGS.key_of(text).is_some()) >= 2 {
        return headed_pairs(grid, log).unwrap_or_default();
    }
    let titles = grid
        .rows
        .iter()
        .take_while(|row| row.cells.len() == 1 && names(row) == 0 && !starts_with_setting(row))
        .count();
    grid.rows.drain(..titles);
    let cell = |row: &GridRow, column| row.get(column).clone().at(grid.place.at(row.line, column));
    if let [keys, values] = &grid.rows[..]
        && names(keys) >= 2
        && names(values) == 0
    {
        let mut columns: Vec<_> = keys
            .cells
            .iter()
            .chain(&values.cells)
            .map(|&(column, _)| column)
            .collect();
        columns.sort_unstable();
        columns.dedup();
        return columns
            .into_iter()
            .map(|column| (cell(keys, column), cell(values, column)))
            .collect();
    }
    let pair = |row: &GridRow| {
        let first = row.cells[0].0;
        if let Some(&(column, _)) = row.cells.iter().find(|&&(column, _)| column > first + 1) {
            log.error(&grid.place.at(row.line, column), SPILLED);
        }
        (cell(row, first), cell(row, first + 1))
    };
    grid.rows.iter().map(pair).collect()
}

/// A lone `budget = 500` in a text file is a setting gone wrong, not a title.
fn starts_with_setting(row: &GridRow) -> bool {
    let text = row.cells[0].1.as_text().unwrap_or_default();
    text.split([' ', '=', ':', ',', ';'])
        .next()
        .and_then(setting)
        .is_some()
}

const SPILLED: &str = "a setting has one value; put quotes around a value that holds the separator, and give a column of notes a heading";

fn headed_pairs(grid: Grid, log: &mut Log) -> Option<Vec<(Node, Node)>> {
    let table = Table::with_layout(grid, &SETTINGS, &Mapping::default(), log)?;
    let values = table
        .columns
        .iter()
        .find(|column| SETTINGS.key_of(&column.heading) == Some("value"));
    // In `budget,99,430` the last digits would pass as a note.
    if let Some(values) = values
        .filter(|_| table.place.is_in_text_file())
        .map(|column| column.place.column)
    {
        for row in table
            .rows
            .iter()
            .filter(|row| row.get(values).is_numeric() && row.get(values + 1).is_numeric())
        {
            log.error(&table.place.at(row.line, values + 1), SPILLED);
        }
    }
    // So would all but the first of the periods.
    for row in table.rows.iter().filter(|row| {
        table.place.is_in_text_file()
            && row.cells[0]
                .1
                .as_text()
                .is_some_and(|key| keyword(&key) == "periods")
    }) {
        if let [_, (_, first), (column, next)] = &row.cells[..]
            && [first, next]
                .iter()
                .all(|cell| cell.as_text().is_some_and(|text| is_period(&text)))
        {
            log.error(&table.place.at(row.line, *column), SPILLED);
        }
    }
    let records = records::read(&table, &SETTINGS, Context::default(), log)?;
    records
        .into_iter()
        .map(|mut record| record.remove("key").zip(record.remove("value")))
        .collect()
}

/// `given`, with what it leaves open taken from the model's own settings. The log learns whether to be strict.
pub(crate) fn options(root: &Node, given: &Options, log: &mut Log) -> Options {
    let filled = |key| {
        root.get(key)
            .filter(|node| !node.value.is_empty())
            .map(|node| (node, node.value.as_text().unwrap_or_default()))
    };
    let decimal = filled("decimal").and_then(|(node, text)| match text.to_lowercase().as_str() {
        "point" | "." => Some(Decimal::Point),
        "comma" | "," => Some(Decimal::Comma),
        _ => log.give_up(
            &node.place,
            format!("`decimal` is `{text}`; write `point` or `comma`"),
        ),
    });
    let encoding = filled("encoding").and_then(|(node, text)| match code_page(&text) {
        Some(_) => Some(text.into_owned()),
        None => log.give_up(&node.place, unknown_encoding(&text)),
    });
    if let Some(strict) = root.filled("strict") {
        let wrong = || {
            log.give_up(
                &strict.place,
                "`strict` is `true` or `false`, or `yes` or `no`",
            )
        };
        log.is_strict = strict.value.as_flag().or_else(wrong).unwrap_or(false);
    }
    log.report_early_doubts();
    Options {
        decimal: given.decimal.or(decimal),
        encoding: given.encoding.clone().or(encoding),
    }
}

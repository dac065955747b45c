//! The top-level settings of a model, and the table that holds them.

use denovo_model::did_you_mean;

use super::columns::Context;
use super::layout::SETTINGS;
use super::pointer::Mapping;
use super::records;
use super::table::Table;
use crate::containers::file::{code_page, unknown_encoding};
use crate::containers::grid::{Grid, Row};
use crate::log::Log;
use crate::node::{Node, Value};
use crate::text::keyword;
use crate::text::period::is_period;
use crate::{Decimal, Options};

pub(crate) const KEYS: &[&str] = &[
    "name", "currency", "budget", "surplus", "periods", "decimal", "encoding",
];
pub(crate) const SWEEP_KEYS: &[&str] = &[
    "budgets",
    "weight_steps",
    "method",
    "scale",
    "objectives",
    "scenarios",
];

/// The key that a cell names, and whether it belongs to the sweep.
fn setting(text: &str) -> Option<(&'static str, bool)> {
    let word = keyword(text);
    let in_sweep = word
        .strip_prefix("sweep.")
        .or_else(|| word.strip_prefix("sweep_"));
    let keys = if in_sweep.is_some() { SWEEP_KEYS } else { KEYS };
    keys.iter()
        .find(|&&key| key == in_sweep.unwrap_or(&word))
        .map(|&key| (key, in_sweep.is_some()))
}

pub(crate) fn is_heading(text: &str) -> bool {
    SETTINGS.key_of(text).is_some() || setting(text).is_some()
}

/// Adds the settings in `grid` to `root`.
pub(crate) fn read(grid: Grid, root: &mut Node, log: &mut Log) {
    let mut sweep = Value::Map(Vec::new()).at(grid.place.clone());
    for (name, value) in pairs(grid, log) {
        let text = name.value.as_text().unwrap_or_default();
        let Some((key, is_sweep)) = setting(&text) else {
            log.error(&name.place, unknown_setting(&text));
            continue;
        };
        let map = if is_sweep { &mut sweep } else { &mut *root };
        if map.get(key).is_some() {
            log.error(&name.place, format!("`{text}` is set twice; remove one"));
        }
        map.set(key, value);
    }
    root.set("sweep", sweep);
}

fn unknown_setting(text: &str) -> String {
    let sweep_keys = SWEEP_KEYS.iter().map(|key| format!("sweep.{key}"));
    let known: Vec<_> = KEYS
        .iter()
        .map(|&key| key.into())
        .chain(sweep_keys)
        .collect();
    let closest = |word: &str| {
        Some(did_you_mean(word, known.iter().map(String::as_str))).filter(|hint| !hint.is_empty())
    };
    let is_sweep_key = SWEEP_KEYS.contains(&keyword(text).as_str());
    let hint = closest(&if is_sweep_key {
        format!("sweep.{text}")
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
    let names = |row: &Row| row.headings(&|text| setting(text).is_some());
    if grid.most_headings(&|text| SETTINGS.key_of(text).is_some()) >= 2 {
        return headed_pairs(grid, log).unwrap_or_default();
    }
    let titles = grid
        .rows
        .iter()
        .take_while(|row| row.cells.len() == 1 && names(row) == 0 && !starts_with_setting(row))
        .count();
    grid.rows.drain(..titles);
    let cell = |row: &Row, column| row.get(column).clone().at(grid.place.at(row.line, column));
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
    let pair = |row: &Row| {
        let first = row.cells[0].0;
        if let Some(&(column, _)) = row.cells.iter().find(|&&(column, _)| column > first + 1) {
            log.error(&grid.place.at(row.line, column), SPILLED);
        }
        (cell(row, first), cell(row, first + 1))
    };
    grid.rows.iter().map(pair).collect()
}

/// A lone `budget = 500` in a text file is a setting gone wrong, not a title.
fn starts_with_setting(row: &Row) -> bool {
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

/// `given`, with what it leaves open taken from the model's own settings.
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
    Options {
        decimal: given.decimal.or(decimal),
        encoding: given.encoding.clone().or(encoding),
    }
}

/// The names in a list, or in one text with commas.
pub(crate) fn periods(root: &Node) -> Vec<String> {
    let Some(node) = root.get("periods") else {
        return Vec::new();
    };
    match &node.value {
        Value::List(names) => names
            .iter()
            .map(|name| name.value.as_label().unwrap_or_default().into())
            .collect(),
        names => {
            let names = names.as_label().unwrap_or_default();
            names
                .split([',', ';'])
                .map(str::trim)
                .filter(|name| !name.is_empty())
                .map(String::from)
                .collect()
        }
    }
}

//! Finds the header of a grid, and turns the rows below it into records.

use std::collections::{HashMap, HashSet};

use denovo_model::is_near_miss;

use crate::currency::is_currency;
use crate::grid::{Grid, IsHeading, Row};
use crate::log::{Log, Place};
use crate::node::{Node, Value};
use crate::number;
use crate::text::{excerpt, keyword};

/// Columns that are for people, and are passed over without a warning.
const REMARKS: &[&str] = &[
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "remarks",
    "description",
    "name",
    "label",
];

/// The columns of one kind of table.
pub(crate) struct Layout {
    pub(crate) name: &'static str,
    pub(crate) keys: &'static [&'static str],
    pub(crate) required: &'static [&'static str],
    /// Other headings, each with the key it stands for unless a column has that key.
    pub(crate) aliases: &'static [(&'static str, &'static str)],
}

impl Layout {
    pub(crate) fn key_of(&self, heading: &str) -> Option<&'static str> {
        let word = keyword(split_unit(heading).0);
        let alias = || {
            self.aliases
                .iter()
                .find(|(alias, _)| *alias == word)
                .map(|&(_, key)| key)
        };
        self.keys
            .iter()
            .copied()
            .find(|key| *key == word)
            .or_else(alias)
    }
}

/// `Price (kn)` as `Price` and `kn`.
fn split_unit(heading: &str) -> (&str, Option<&str>) {
    let parts = heading
        .strip_suffix([')', ']'])
        .and_then(|rest| rest.split_once(['(', '[']));
    parts.map_or((heading, None), |(name, unit)| {
        (name.trim(), Some(unit.trim()))
    })
}

pub(crate) fn is_remark(heading: &str) -> bool {
    REMARKS.contains(&keyword(heading).as_str())
}

/// Whether a row or column with this label sums up others.
pub(crate) fn is_total(label: &str) -> bool {
    [
        "total",
        "totals",
        "sum",
        "subtotal",
        "grand_total",
        "ukupno",
        "summe",
        "gesamt",
    ]
    .contains(&keyword(label).as_str())
}

/// Whether a cell holds a number, with at most a currency or percent sign.
pub(crate) fn is_numeric(value: &Value) -> bool {
    match value {
        Value::Text(text) => number::parse(text).is_some_and(|written| {
            matches!(written.mark.as_str(), "" | "%") || is_currency(&written.mark)
        }),
        other => matches!(other, Value::Number(_)),
    }
}

pub(crate) struct Column {
    pub(crate) heading: String,
    pub(crate) place: Place,
    /// How many of its cells are filled.
    pub(crate) filled: usize,
    /// How many of its cells hold numbers.
    pub(crate) numbers: usize,
}

/// A grid split at its header.
pub(crate) struct Table {
    /// The header row.
    pub(crate) place: Place,
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Row>,
}

impl Table {
    /// `expected` tells the user what the header should hold.
    pub(crate) fn new(
        mut grid: Grid,
        is_heading: IsHeading,
        expected: &str,
        log: &mut Log,
    ) -> Option<Self> {
        let Some(position) = grid.find_header(is_heading) else {
            let place = grid
                .place
                .at(grid.rows.first().map_or(0, |row| row.line), 0);
            return log.give_up(
                &place,
                format!("there is no header row; start the table with {expected}"),
            );
        };
        let mut rows = grid.rows.split_off(position + 1);
        let header = grid.rows.pop()?;
        let column = |(column, value): &(u32, Value)| {
            Some(Column {
                heading: value.as_text()?.into(),
                place: grid.place.at(header.line, *column),
                filled: 0,
                numbers: 0,
            })
        };
        let mut columns: Vec<_> = header.cells.iter().filter_map(column).collect();
        // A separator at the end of every row shifts nothing. One more in some rows does.
        let all_alike = rows.len() > 1 && rows.iter().all(|row| row.width == rows[0].width);
        rows.retain(|row| {
            let spills = row
                .cells
                .last()
                .is_some_and(|&(column, _)| column as usize > header.width);
            let is_shifted = row.width > header.width && (spills || !all_alike);
            if is_shifted {
                let fault = format!(
                    "the row has {} fields, but the header has {}; \
                    put quotes around a value that holds the separator, such as \"0,5\"",
                    row.width, header.width
                );
                log.give_up::<()>(&grid.place.at(row.line, 0), fault);
            }
            !is_shifted
        });
        drop_units_row(&mut rows, &grid.place, log);
        for (column, value) in rows.iter().flat_map(|row| &row.cells) {
            if let Ok(at) = columns.binary_search_by_key(column, |known| known.place.column) {
                columns[at].filled += 1;
                columns[at].numbers += usize::from(is_numeric(value));
            }
        }
        Some(Self {
            place: grid.place.at(header.line, 0),
            columns,
            rows,
        })
    }

    pub(crate) fn with_layout(grid: Grid, layout: &Layout, log: &mut Log) -> Option<Self> {
        let expected = format!(
            "headings such as {}",
            layout.keys[..layout.keys.len().min(4)].join(", ")
        );
        Self::new(
            grid,
            &|heading| layout.key_of(heading).is_some(),
            &expected,
            log,
        )
    }

    pub(crate) fn cell(&self, row: &Row, column: u32) -> Node {
        row.get(column).clone().at(self.place.at(row.line, column))
    }

    /// Reports each column that has values but no heading, other than `except`.
    pub(crate) fn check_unheaded(&self, except: Option<u32>, log: &mut Log) {
        let mut settled: HashSet<u32> = self
            .columns
            .iter()
            .map(|column| column.place.column)
            .chain(except)
            .collect();
        for row in &self.rows {
            for (column, value) in &row.cells {
                let (place, text) = (
                    self.place.at(row.line, *column),
                    value.as_text().unwrap_or_default(),
                );
                if !settled.insert(*column) {
                    continue;
                } else if is_numeric(value) && !place.is_in_workbook() {
                    log.error(
                        &place,
                        format!(
                            "`{}` is in a column with no heading; \
                        add one, or put quotes around a value that holds the separator",
                            excerpt(&text)
                        ),
                    );
                } else {
                    log.warn(
                        &place,
                        format!(
                            "`{}` is in a column with no heading, which is ignored",
                            excerpt(&text)
                        ),
                    );
                }
            }
        }
    }

    /// One map per row, with a node for every column of the layout. Another column is kept, under its heading in
    /// lower case, if `is_attribute` says so.
    pub(crate) fn records(
        self,
        layout: &Layout,
        is_attribute: &dyn Fn(&Column) -> bool,
        log: &mut Log,
    ) -> Option<Vec<Node>> {
        self.check_unheaded(None, log);
        let keys = self.keys(layout, is_attribute, log);
        let missing: Vec<_> = layout
            .required
            .iter()
            .filter(|&&key| keys.values().all(|known| known != key))
            .collect();
        for key in &missing {
            log.give_up::<()>(
                &self.place,
                format!(
                    "the {} table has no `{key}` column; add or rename one",
                    layout.name
                ),
            );
        }
        let mut own: Vec<_> = keys
            .iter()
            .filter(|(_, key)| layout.keys.contains(&key.as_str()))
            .collect();
        own.sort();
        let record = |row: Row| {
            let blank = own
                .iter()
                .filter(|(column, _)| row.get(**column).is_empty());
            let blank: Vec<_> = blank.map(|(column, _)| (**column, Value::Empty)).collect();
            let field = |(column, value): (u32, Value)| {
                Some((
                    keys.get(&column)?.clone(),
                    value.at(self.place.at(row.line, column)),
                ))
            };
            let fields: Vec<_> = row
                .cells
                .into_iter()
                .chain(blank)
                .filter_map(field)
                .collect();
            let has_content = fields.iter().any(|(_, node)| !node.value.is_empty());
            has_content.then(|| Value::Map(fields).at(self.place.at(row.line, 0)))
        };
        missing
            .is_empty()
            .then(|| self.rows.into_iter().filter_map(record).collect())
    }

    /// The key of each column that is read.
    fn keys(
        &self,
        layout: &Layout,
        is_attribute: &dyn Fn(&Column) -> bool,
        log: &mut Log,
    ) -> HashMap<u32, String> {
        let word = |column: &Column| keyword(split_unit(&column.heading).0);
        let words: HashSet<_> = self.columns.iter().map(word).collect();
        let (mut keys, mut seen) = (HashMap::new(), HashSet::new());
        for column @ Column { heading, place, .. } in &self.columns {
            let key = match layout
                .key_of(heading)
                .filter(|&key| key == word(column) || !words.contains(key))
            {
                Some(key) => {
                    check_unit(column, key, log);
                    key.into()
                }
                None if is_attribute(column) => heading.to_lowercase(),
                None => {
                    report_unread(column, layout, &words, log);
                    continue;
                }
            };
            if seen.insert(key.clone()) {
                keys.insert(place.column, key);
            } else {
                log.error(
                    place,
                    format!("there are two `{key}` columns; remove or rename one"),
                );
            }
        }
        keys
    }
}

/// A second header line has no id and no number, and its cells stand above numbers.
fn drop_units_row(rows: &mut Vec<Row>, place: &Place, log: &mut Log) {
    let [first, second, ..] = &rows[..] else {
        return;
    };
    let is_above_a_number = |(column, _): &(u32, Value)| is_numeric(second.get(*column));
    let has_id = !first.get(second.cells[0].0).is_empty();
    if has_id
        || first.cells.iter().any(|(_, value)| is_numeric(value))
        || !first.cells.iter().any(is_above_a_number)
    {
        return;
    }
    for (column, unit) in first
        .cells
        .iter()
        .filter_map(|(column, value)| Some((*column, value.as_text()?)))
    {
        log.note_currency(&unit, &place.at(first.line, column));
    }
    log.warn(
        &place.at(first.line, 0),
        "this row is taken for units, and is ignored; no number is converted",
    );
    rows.remove(0);
}

/// A unit such as `per 100` changes what the numbers mean, so only the harmless ones are dropped.
fn check_unit(column: &Column, key: &str, log: &mut Log) {
    match split_unit(&column.heading).1 {
        Some(unit) if is_currency(unit) => log.note_currency(unit, &column.place),
        Some(unit) if !["pcs", "pieces", "units", "yes/no"].contains(&keyword(unit).as_str()) => {
            let fault = format!(
                "units are not converted, so `{unit}` cannot be applied; \
                    put the values in the model's own units and name the column `{key}`"
            );
            log.error(&column.place, fault);
        }
        _ => {}
    }
}

fn report_unread(column: &Column, layout: &Layout, present: &HashSet<String>, log: &mut Log) {
    let Column { heading, place, .. } = column;
    if let Some(key) = layout
        .keys
        .iter()
        .find(|&&key| !present.contains(key) && !is_remark(heading) && is_near_miss(heading, key))
    {
        log.error(
            place,
            format!("unknown column `{heading}`; did you mean `{key}`?"),
        );
    } else if column.filled > 0 && !is_remark(heading) {
        log.warn(
            place,
            format!(
                "the column `{heading}` is ignored; the {} table has {}",
                layout.name,
                layout.keys.join(", ")
            ),
        );
    }
}

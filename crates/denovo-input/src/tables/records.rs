//! Turns the rows of a table into maps of keys and values.

use std::collections::{BTreeMap, HashSet};

use super::apart::telling_apart;
use super::carry;
use super::columns::{self, ColumnRole, Context, HeadedUnit};
use super::layout::{
    BREAKS, CONSTRAINTS, ITEMS, Layout, MATERIALS, OBJECTIVES, OFFERS, PRODUCTS, RECIPES,
    RESOURCES, ROUTINGS, SCENARIOS, SETTINGS, STOCK, YIELDS,
};
use super::names::{Sense, is_total, mentions_total};
use super::numbers::read_within;
use super::table::Table;
use super::tiers::TierColumn;
use crate::containers::grid::GridRow;
use crate::log::Log;
use crate::node::{Field, Node, Qualifier, Value};
use crate::place::Place;
use crate::query::ValueKind;
use crate::text::{excerpt, squeezed};

/// One map per row, with a node for every key that has a column.
pub(crate) fn read(
    table: &Table,
    layout: &Layout,
    context: Context,
    log: &mut Log,
) -> Option<Vec<Node>> {
    check_unheaded(table, None, false, log);
    let roles = columns::roles(table, layout, context, log);
    let missing = missing(layout, &roles);
    for key in &missing {
        let fault = format!(
            "the {} table has no `{key}` column; add or rename one, or name it under `columns`",
            layout.name
        );
        log.give_up::<()>(&table.place, fault);
    }
    let mut seen = HashSet::new();
    for (column, role) in table.columns.iter().zip(&roles) {
        let name = match role {
            ColumnRole::Key("active" | "inactive" | "status") => continue,
            ColumnRole::Key(key) => *key,
            ColumnRole::Other(name) => name,
            _ => continue,
        };
        if !seen.insert(name) {
            log.error(
                &column.place,
                format!("there are two `{name}` columns; remove or rename one"),
            );
        }
    }
    if !missing.is_empty() {
        return None;
    }
    let shape = RecordLayout::new(table, layout, roles);
    let numeric = table.columns.iter().zip(&shape.number_keys);
    table.survey(
        numeric.filter_map(|(column, key)| Some((column.place.column, key.as_deref()?))),
        &mut log.notation,
    );
    let records = table
        .rows
        .iter()
        .filter_map(|row| shape.record(row, log))
        .collect();
    Some(carry::down(
        records,
        &shape.carried(),
        shape.has_lines(),
        layout,
    ))
}

/// The required keys that no column holds.
pub(crate) fn missing(layout: &Layout, roles: &[ColumnRole]) -> Vec<&'static str> {
    let has_tiers = roles.iter().any(|role| matches!(role, ColumnRole::Tier(_)));
    let has = |key| roles.contains(&ColumnRole::Key(key));
    let is_waived = |key| {
        has_tiers && ["from", "price"].contains(&key)
            || key == "material" && has("offer")
            || key == "from" && has("to")
            || key == "product" && has("level")
    };
    layout
        .required
        .iter()
        .copied()
        .filter(|&key| !has(key) && !is_waived(key))
        .collect()
}

/// The keys of a size, a cost and a lot. A cost beside a batch size is for each batch of that size.
const LOT_KEYS: [[&str; 3]; 2] = [
    ["multiple", "cost", "lot"],
    ["batch.multiple", "batch.cost", "batch.lot"],
];

struct RecordLayout<'a> {
    table: &'a Table,
    layout: &'a Layout,
    roles: Vec<ColumnRole>,
    /// The column of each key.
    keys: Vec<(u32, &'static str)>,
    /// For each column, whether it holds a further code or name of the row's item.
    is_other_id: Vec<bool>,
    /// For each column that holds numbers, the key that they are read under.
    number_keys: Vec<Option<String>>,
    /// For each column, the unit and the currency that its heading gives its numbers.
    measures: Vec<HeadedUnit>,
    /// The unit in the heading of the amounts.
    unit: Option<Node>,
    /// Where rows may add up, the columns that tell them apart.
    telling: Option<Vec<u32>>,
    is_book_value: bool,
    is_less_reserved: bool,
    is_in_stock: bool,
    is_per_unit: bool,
    /// Those of [`LOT_KEYS`] whose first column is headed as a size.
    lot_keys: Vec<[&'static str; 3]>,
}

impl<'a> RecordLayout<'a> {
    fn new(table: &'a Table, layout: &'a Layout, roles: Vec<ColumnRole>) -> Self {
        let columns = || table.columns.iter().zip(&roles);
        let keys = columns().filter_map(|(column, role)| {
            if let ColumnRole::Key(key) = role {
                Some((column.place.column, *key))
            } else {
                None
            }
        });
        let is_item_table = layout.is_one_of(&[&PRODUCTS, &MATERIALS, &ITEMS, &RESOURCES]);
        let is_other_id = columns().map(|(column, role)| {
            is_item_table
                && !matches!(role, ColumnRole::Key(_))
                && matches!(layout.key_of(&column.heading), Some("id" | "name"))
        });
        let column_of = |key: &'static str| {
            columns()
                .find(|(_, role)| **role == ColumnRole::Key(key))
                .map(|(column, _)| column)
        };
        let says = |key: &'static str, words: &[&str]| {
            column_of(key).is_some_and(|column| {
                words
                    .iter()
                    .any(|word| squeezed(&column.heading).contains(word))
            })
        };
        let unit = column_of("amount").and_then(|column| {
            let name = match layout.sense(column) {
                Sense::OfLine => None,
                Sense::In(implied) => column.unit().or(Some(implied)),
                _ => column.unit(),
            };
            Some(Value::text(name?).at(column.place.clone()))
        });
        let further = columns()
            .filter(|(_, role)| {
                [ColumnRole::Unread, ColumnRole::Key("operation_no")].contains(role)
            })
            .map(|(column, _)| column);
        let may_add_up = layout.is_one_of(&[&RECIPES, &YIELDS, &ROUTINGS, &STOCK]);
        let has = |key, sense| {
            columns().any(|(column, role)| {
                *role == ColumnRole::Key(key) && layout.sense(column) == sense
            })
        };
        Self {
            is_book_value: layout.is_one_of(&[&MATERIALS, &ITEMS])
                && has(layout.buying_price(), Sense::BookValue),
            number_keys: roles
                .iter()
                .map(|role| match role {
                    ColumnRole::Key(key) => layout.holds_numbers(key).then(|| key.to_string()),
                    ColumnRole::Other(name) => Some(name.clone()),
                    ColumnRole::Tier(TierColumn::From(_)) => Some("from".into()),
                    ColumnRole::Tier(_) => Some("price".into()),
                    ColumnRole::Unread => None,
                })
                .collect(),
            is_less_reserved: has("stock", Sense::LessReserved),
            // In the model's own word, `stock` may be free hours as well as goods.
            is_in_stock: layout.is(&MATERIALS)
                && column_of("stock").is_some_and(|column| column.heading != "stock"),
            is_per_unit: layout.is(&ROUTINGS) && says("amount", &["unit", "piece", "each"]),
            lot_keys: LOT_KEYS
                .into_iter()
                .filter(|keys| says(keys[0], &["size"]))
                .collect(),
            telling: may_add_up.then(|| {
                telling_apart(
                    further.map(|column| column.heading_and_number()),
                    layout.name,
                )
            }),
            measures: columns()
                .map(|(column, role)| columns::measure(table, column, role, layout, &roles))
                .collect(),
            table,
            layout,
            keys: keys.collect(),
            is_other_id: is_other_id.collect(),
            unit,
            roles,
        }
    }

    fn sense_of(&self, key: &'static str) -> Option<Sense> {
        let at = self
            .roles
            .iter()
            .position(|role| *role == ColumnRole::Key(key))?;
        Some(self.layout.sense(&self.table.columns[at]))
    }

    /// Whether a parent's own columns stand beside those of its lines.
    fn has_lines(&self) -> bool {
        self.sense_of("amount") == Some(Sense::OfLine)
    }

    /// The keys that are filled in once for a group of rows. In a query's result, an empty cell is a missing value.
    fn carried(&self) -> Vec<Field<'static>> {
        let mut carried = self.layout.carried.to_vec();
        if carried.contains(&"per") {
            carried.extend(["version", "default", "output_unit"]);
            let is_of_parent =
                |key: &&'static str| self.has_lines() && self.sense_of(key) != Some(Sense::OfLine);
            carried.extend(["valid_from", "valid_to"].into_iter().filter(is_of_parent));
            let switches = Qualifier::SWITCHES.iter().map(|switch| switch.name());
            carried.extend(switches.filter(|key| self.is_blank_below_parent(key)));
        }
        carried.retain(|_| !self.table.place.is_in_result());
        carried
            .into_iter()
            .map(|key| self.layout.field(key))
            .collect()
    }

    fn is_blank_below_parent(&self, key: &str) -> bool {
        let column = |wanted| {
            self.keys
                .iter()
                .find(|&&(_, key)| key == wanted)
                .map(|&(column, _)| column)
        };
        column(key)
            .zip(column("product"))
            .is_some_and(|(switch, parent)| {
                let mut lines = self
                    .table
                    .rows
                    .iter()
                    .filter(|row| row.get(parent).is_empty());
                lines.all(|row| row.get(switch).is_empty())
            })
    }

    fn record(&self, row: &GridRow, log: &mut Log) -> Option<Node> {
        let place = self.table.place.at(row.line, 0);
        let (mut record, mut tiers) = (Value::Map(Vec::new()).at(place.clone()), Vec::new());
        let mut has_other_id = false;
        for (column, value) in &row.cells {
            let Some(at) = self.table.position(*column) else {
                continue;
            };
            let mut cell = || {
                let mut cell = value.clone().at(place.at(row.line, *column));
                if let Some(key) = &self.number_keys[at] {
                    read_within(key, &mut cell, &mut log.notation);
                }
                self.measures[at].apply(cell, &mut log.notation)
            };
            match &self.roles[at] {
                ColumnRole::Key(key) => record.add(self.layout.field(key), cell()),
                ColumnRole::Other(name) => record.add(name, cell()),
                ColumnRole::Tier(tier) => tiers.push((*tier, cell())),
                ColumnRole::Unread => {}
            }
            if self.is_other_id[at] {
                has_other_id = true;
                record
                    .aside_mut()
                    .other_ids
                    .extend(value.as_text().map(String::from));
            }
        }
        if record.fields().is_empty() && !has_other_id && tiers.is_empty() {
            return None;
        }
        for &(column, key) in self
            .keys
            .iter()
            .filter(|&&(column, _)| row.get(column).is_empty())
        {
            record.add(self.layout.field(key), self.table.cell(row, column));
        }
        side_by_side(tiers, &place)
            .into_iter()
            .for_each(|tier| record.append("breaks", tier));
        if let Some(unit) = self
            .unit
            .as_ref()
            .filter(|_| record.filled("unit").is_none())
        {
            record.set("unit", unit.clone());
        }
        if let Some(telling) = &self.telling {
            record.aside_mut().apart = self.table.apart(row, telling);
        }
        if self.is_book_value {
            record.aside_mut().is_book_value = true;
        }
        if self.is_in_stock {
            record.aside_mut().is_in_stock = true;
        }
        if self.is_per_unit {
            record.aside_mut().is_per_unit = true;
        }
        for &[size, cost, lot] in &self.lot_keys {
            if let [Some(cell), Some(_), None] = [size, cost, lot].map(|key| record.nonzero(key)) {
                record.set(lot, cell.clone());
            }
        }
        if self.is_less_reserved {
            record.remove(Qualifier::Reserved);
        }
        if self.sense_of("quantity") == Some(Sense::LessDelivered) {
            record.set(Qualifier::Delivered, Value::Number(0.0).at(place.clone()));
        }
        // A sum has a label somewhere, and lacks what every real row has.
        let is_blank = |key: &str| record.get(key).is_some_and(|node| node.value.is_empty());
        let (is_lacking, is_label): (bool, fn(&str) -> bool) = match self.layout {
            layout if layout.is_one_of(&[&RECIPES, &YIELDS, &ROUTINGS]) => {
                (is_blank("material") && !is_blank("amount"), mentions_total)
            }
            layout if layout.is(&BREAKS) => (is_blank("from"), mentions_total),
            layout if layout.is(&OFFERS) => (is_blank("item") || is_blank("supplier"), is_total),
            layout if layout.is_one_of(&[&CONSTRAINTS, &OBJECTIVES, &SCENARIOS, &SETTINGS]) => {
                (false, is_total)
            }
            _ => (is_blank(self.layout.keys[0]), mentions_total),
        };
        if is_lacking
            && let Some(label) = row
                .cells
                .iter()
                .filter_map(|(_, value)| value.as_text())
                .find(|text| is_label(text))
        {
            log.warn(
                &place,
                format!(
                    "`{}` is taken for a sum of the other rows, and is ignored",
                    excerpt(&label)
                ),
            );
            return None;
        }
        Some(record)
    }
}

/// The breaks in the cells of one row.
fn side_by_side(cells: Vec<(TierColumn, Node)>, row: &Place) -> Vec<Node> {
    let (mut numbered, mut breaks) = (BTreeMap::new(), Vec::new());
    for (tier, cell) in cells {
        let place = cell.place.clone();
        let (number, key) = match tier {
            TierColumn::From(number) => (number, "from"),
            TierColumn::Price(number) => (number, "price"),
            TierColumn::PriceFrom(_) if cell.value.is_nothing() && !cell.value.is_numeric() => {
                continue;
            }
            TierColumn::PriceFrom(from) => {
                breaks.push(
                    Value::map([
                        ("from", Value::Number(from).at(place.clone())),
                        ("price", cell),
                    ])
                    .at(place),
                );
                continue;
            }
        };
        numbered
            .entry(number)
            .or_insert_with(|| Value::Map(Vec::new()).at(place))
            .set(key, cell);
    }
    // Exports fill unused tiers with zeros.
    numbered.retain(|_, tier: &mut Node| {
        !tier
            .fields()
            .iter()
            .all(|(_, node)| node.value.is_nothing())
    });
    if let Some(first) = numbered
        .get_mut(&1)
        .filter(|first| first.get("from").is_none())
    {
        first.set("from", Value::Number(0.0).at(row.clone()));
    }
    breaks.extend(numbered.into_values());
    breaks
}

/// Reports each column that has values but no heading, other than `except`. In a matrix, every number counts.
pub(crate) fn check_unheaded(table: &Table, except: Option<u32>, is_matrix: bool, log: &mut Log) {
    let mut settled: HashSet<u32> = table
        .columns
        .iter()
        .map(|column| column.place.column)
        .chain(except)
        .collect();
    for row in &table.rows {
        for (column, value) in row
            .cells
            .iter()
            .filter(|(column, _)| settled.insert(*column))
        {
            let (place, text) = (
                table.place.at(row.line, *column),
                excerpt(&value.as_label().unwrap_or_default()),
            );
            if is_index(table, *column) {
                log.warn(
                    &place,
                    "this column has no heading and only numbers the rows, so it is ignored",
                );
            } else if value.is_numeric() && place.is_in_text_file() {
                let fault = format!(
                    "`{text}` is in a column with no heading; add one, or put quotes around a value that holds the separator"
                );
                log.error(&place, fault);
            } else if value.is_numeric() && is_matrix
                || log.is_strict && ValueKind::of_most([value].into_iter()).is_some()
            {
                log.error(
                    &place,
                    format!(
                        "`{text}` is in a column with no heading; add one, or remove the column"
                    ),
                );
            } else {
                log.warn(
                    &place,
                    format!("`{text}` is in a column with no heading, which is ignored"),
                );
            }
        }
    }
}

/// pandas writes its index first, with no heading. Filtering and sorting leave gaps in it.
pub(crate) fn is_index(table: &Table, column: u32) -> bool {
    let is_first = table
        .columns
        .first()
        .is_some_and(|first| first.place.column == column + 1);
    let is_count = |row: &GridRow| {
        row.get(column)
            .as_text()
            .is_some_and(|text| text.parse::<u32>().is_ok())
    };
    is_first && table.rows.iter().all(is_count)
}

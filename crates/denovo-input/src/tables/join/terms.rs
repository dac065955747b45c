//! Joins the tables that say one thing about an item: its batches, its storage and its stock.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::Joiner;
use crate::node::{Field, Node, Qualifier, Value};

use crate::tables::ids::Items;
use crate::tables::meaning::money::apply_currency_with_value;
use crate::tables::meaning::tally::Tally;
use crate::tables::meaning::units::Counted;
use crate::tables::nesting::{set_nested, set_once};

impl Joiner<'_> {
    /// Makes each row the nested table `part` of its item.
    pub(super) fn join_nested(&mut self, rows: Vec<Node>, table: &str, part: &str, items: &Items) {
        let mut seen = HashSet::new();
        for mut row in rows {
            let (subject, index) = match part {
                "batch" => (
                    "product",
                    items
                        .products
                        .named_in(&row, "product", self.log)
                        .map(|product| items.of_product(product)),
                ),
                _ => ("item", items.all.named_in(&row, "item", self.log)),
            };
            let Some(index) = index else { continue };
            let entry = items.entry(self.root, index);
            let item = Counted::of(entry);
            if !seen.insert(index) {
                self.log.error(
                    &row.place,
                    format!(
                        "`{}` is in the {table} table twice; give it one row",
                        item.id
                    ),
                );
            }
            row.remove(subject);
            let unit = row.take("unit");
            let sizes: &[_] = if part == "storage" {
                &["opening", "max", "closing", "min", "safety"]
            } else {
                &["max", "lot"]
            };
            for key in sizes {
                row.change(key, |cell| item.quantity(cell, unit.as_ref(), self.log));
            }
            for key in ["cost", "value"] {
                row.change(key, |cell| {
                    let (cell, stated) = item.split(cell);
                    let size = stated
                        .as_ref()
                        .or(unit.as_ref())
                        .map_or(1.0, |unit| item.size(unit, self.log));
                    let size = cell.with(Value::Number(size));
                    cell.over(size)
                });
            }
            apply_currency_with_value(&mut row, self.log);
            set_nested(entry, part, row, self.log);
        }
    }

    /// What a sheet has on hand or on order is there in later periods too.
    pub(super) fn let_stock_keep(&mut self) {
        let rows = self.root.items_of("receipts").iter();
        let on_order = HashSet::<String>::from_iter(rows.map(|row| row.label("item").into()));
        for table in ["products", "materials"]
            .into_iter()
            .filter(|_| self.periods.count() > 1)
        {
            for entry in self.root.items_mut(table) {
                let has_some = entry
                    .get("stock")
                    .is_some_and(|stock| table == "materials" && !stock.value.is_nothing())
                    || on_order.contains(&*entry.label("id"));
                if has_some
                    && (entry.aside().is_in_stock || entry.aside().is_from_master)
                    && entry.filled("storage").is_none()
                {
                    entry.set("storage", entry.with(Value::Map(Vec::new())));
                }
            }
        }
    }

    /// Gives each item what is on hand and not reserved, from its own row and from the `stock` table.
    pub(super) fn join_stock(&mut self, rows: Vec<Node>, items: &Items) {
        let mut tallies: IndexMap<usize, Tally> = IndexMap::new();
        for mut row in rows {
            let Some(index) = items.all.named_in(&row, "item", self.log) else {
                continue;
            };
            let (item, unit) = (Counted::of(items.get(self.root, index)), row.take("unit"));
            for key in [Field::from("stock"), Qualifier::Reserved.into()] {
                row.change(key, |cell| item.quantity(cell, unit.as_ref(), self.log));
            }
            if let Some(free) = take_free_stock(&mut row) {
                let twice = || format!("`{}` is in the stock table", item.id);
                items.entry(self.root, index).aside_mut().is_in_stock |= row.place.is_in_table();
                tallies
                    .entry(index)
                    .or_default()
                    .add(row.aside().apart, free, twice, self.log);
            }
        }
        let mut totals = Vec::new();
        for index in 0..items.all.all.len() {
            let entry = items.entry(self.root, index);
            // A product's `stock` is an attribute, except in an item master.
            let has_stock = items.locate(index).0 == "materials" || entry.aside().is_from_master;
            totals.extend(
                has_stock
                    .then(|| take_free_stock(entry))
                    .flatten()
                    .map(|free| (index, free)),
            );
        }
        totals.extend(
            tallies
                .into_iter()
                .filter_map(|(index, tally)| Some((index, tally.total(self.log)?))),
        );
        for (index, mut total) in totals {
            let entry = items.entry(self.root, index);
            let is_exported = total.value.is_worked_out()
                || entry.aside().is_from_master
                || total.place.is_in_result();
            if is_exported && total.value.rough_number().is_some_and(|total| total < 0.0) {
                self.log.warn(
                    &total.place,
                    format!(
                        "the free stock of `{}` is below 0, and is taken as 0",
                        entry.label("id")
                    ),
                );
                total = total.not_below_zero();
            }
            match items.locate(index).0 {
                "materials" => set_once(entry, "stock", total, self.log),
                _ if total.value.is_nothing() => {}
                _ => set_nested(
                    entry,
                    "storage",
                    total.clone().with(Value::map([("opening", total)])),
                    self.log,
                ),
            }
        }
    }
}

fn take_free_stock(row: &mut Node) -> Option<Node> {
    let reserved = row
        .take(Qualifier::Reserved)
        .filter(|reserved| !reserved.value.is_nothing());
    let stock = row
        .filled("stock")
        .is_some()
        .then(|| row.take("stock"))
        .flatten()?;
    Some(match reserved {
        Some(reserved) => stock.minus(reserved),
        None => stock,
    })
}

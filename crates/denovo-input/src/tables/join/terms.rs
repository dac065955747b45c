//! Joins the tables that say one thing about an item: its batches and its storage.

use std::collections::HashSet;

use super::Joiner;
use crate::node::{Node, Value};
use crate::tables::ids::Items;
use crate::tables::meaning::money::apply_currency_with_value;
use crate::tables::meaning::units::Counted;
use crate::tables::nesting::set_nested;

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
}

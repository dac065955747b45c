//! Gives each item its stock, less what is reserved for orders that the model does not have.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::Joiner;
use crate::node::{Field, Node, Qualifier, Value};
use crate::tables::ids::Items;
use crate::tables::meaning::tally::Tally;
use crate::tables::meaning::units::Counted;
use crate::tables::nesting::{set_nested, set_once};
use crate::text::some_of;

impl Joiner<'_> {
    /// `ordered` is how much of each product the model's sales orders ask for.
    pub(super) fn join_stock(
        &mut self,
        rows: Vec<Node>,
        items: &Items,
        mut ordered: HashMap<String, f64>,
    ) {
        for row in self.root.items_of("allocations") {
            let quantity = row.get("quantity").and_then(|cell| cell.figure());
            *ordered.entry(row.label("item").into()).or_default() += quantity.unwrap_or(0.0);
        }
        let mut reserved = HashMap::new();
        let mut for_own_orders = Vec::new();
        for (index, mut total) in self.free_stocks(rows, items, &mut reserved) {
            let entry = items.entry(self.root, index);
            let id = entry.label("id").into_owned();
            let is_exported = total.value.is_worked_out()
                || entry.aside().is_from_master
                || total.place.is_in_result();
            let both = reserved.get(&index).zip(ordered.get(&id));
            let own = both.map_or(0.0, |(reserved, ordered)| ordered.min(*reserved));
            if own > 0.0 {
                for_own_orders.push((id.clone(), total.place.clone()));
                total = total.clone().plus(total.with(Value::Number(own)));
            }
            if is_exported && total.value.rough_number().is_some_and(|total| total < 0.0) {
                let doubt = format!("the free stock of `{id}` is below 0, and is taken as 0");
                self.log.warn(&total.place, doubt);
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
        let (ids, places): (Vec<_>, Vec<_>) = for_own_orders.into_iter().unzip();
        if let Some(first) = places.first() {
            let doubt = format!(
                "what is reserved of {} is taken to be for the model's own orders, as far as they go, and is not subtracted",
                some_of(&ids)
            );
            self.log.warn(first, doubt);
        }
    }

    /// What is on hand and not reserved, from each item's own row and from the `stock` table.
    fn free_stocks(
        &mut self,
        rows: Vec<Node>,
        items: &Items,
        reserved: &mut HashMap<usize, f64>,
    ) -> Vec<(usize, Node)> {
        let mut take_free = |row: &mut Node, index: usize| {
            let held = row.take_nonzero(Qualifier::Reserved);
            row.filled("stock")?;
            let stock = row.take("stock")?;
            let Some(held) = held else { return Some(stock) };
            if !row.aside().apart.is_sum {
                *reserved.entry(index).or_default() += held.figure().unwrap_or(0.0);
            }
            Some(stock.minus(held))
        };
        let mut tallies: IndexMap<usize, Tally> = IndexMap::new();
        for mut row in rows {
            let Some(index) = items.all.named_in(&row, "item", self.log) else {
                continue;
            };
            let (item, unit) = (Counted::of(items.get(self.root, index)), row.take("unit"));
            for key in [Field::from("stock"), Qualifier::Reserved.into()] {
                row.change(key, |cell| item.quantity(cell, unit.as_ref(), self.log));
            }
            if let Some(free) = take_free(&mut row, index) {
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
            if items.locate(index).0 == "materials" || entry.aside().is_from_master {
                totals.extend(take_free(entry, index).map(|free| (index, free)));
            }
        }
        totals.extend(
            tallies
                .into_iter()
                .filter_map(|(index, tally)| Some((index, tally.total(self.log)?))),
        );
        totals
    }
}

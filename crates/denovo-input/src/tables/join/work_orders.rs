//! Allocates what an open work order has not yet taken.

use super::Joiner;
use crate::node::{Node, Qualifier, Value};
use crate::tables::ids::Items;
use crate::tables::names::is_begun;
use crate::text::date::DateOrder;
use crate::text::period::days_of;

impl Joiner<'_> {
    /// `orders` are receipts by now, each with the part that is done, if any. `inputs` are the items and the resources.
    pub(super) fn allocate_for_work(
        &mut self,
        orders: Vec<(Node, bool)>,
        order: DateOrder,
        inputs: &Items,
    ) {
        let mut unknown = Vec::new();
        for (row, is_partly_done) in orders {
            let Some(product) = inputs.products.find_id(&row.label("item")) else {
                continue;
            };
            let start = row
                .filled(Qualifier::Start)
                .and_then(|cell| cell.value.as_label());
            let day = start.as_ref().and_then(|start| days_of(start, Some(order)));
            let by_status = row
                .filled(Qualifier::Status)
                .and_then(|status| is_begun(&status.value.spelling()));
            let by_date = day
                .zip(self.periods.as_of)
                .map(|(day, today)| day.start < today);
            let Some(has_begun) = is_partly_done.then_some(true).or(by_status).or(by_date) else {
                unknown.push(row.place);
                continue;
            };
            let names = &self.periods.names;
            let due = names.iter().position(|name| *name == row.label("period"));
            let first = match start {
                Some(start) => due.and(self.periods.find_as(&start, Some(order)).or(Some(0))),
                None if has_begun => due.and(Some(0)),
                None => due,
            };
            // With no period of its own, an allocation has the receipt's fault.
            let periods = match first.zip(due) {
                Some((first, due)) => Vec::from_iter(
                    names[first.min(due)..=due]
                        .iter()
                        .map(|name| Some(row.with(Value::text(name)))),
                ),
                None => vec![row.get("period").cloned()],
            };
            let product = self.root.items_of("products")[product].clone();
            for (id, quantity) in self.still_needed(&row, &product, has_begun) {
                let is_resource = inputs
                    .all
                    .find_id(&id)
                    .is_some_and(|at| inputs.locate(at).0 == "resources");
                // Parts are taken at the start, and hours until the order is due.
                let periods = match is_resource {
                    true => &periods[..],
                    false if self.steps.contains(&id) || !has_begun => &periods[..1],
                    false => continue,
                };
                for period in periods {
                    let share = quantity.clone().times_number(1.0 / periods.len() as f64);
                    let mut allocation = row.with(Value::map([
                        ("item", row.with(Value::text(&id))),
                        ("quantity", share),
                    ]));
                    period
                        .iter()
                        .for_each(|period| allocation.set("period", period.clone()));
                    self.root.append("allocations", allocation);
                }
            }
        }
        if let Some(first) = unknown.first() {
            let doubt = format!(
                "it is not known whether this work order has begun, so it is taken to need no more parts or hours ({} in all); add a `status` or a `start date`, or list what it needs under `allocations`",
                unknown.len()
            );
            self.log.warn(first, doubt);
        }
    }

    /// What the open part of a work order takes of each item and resource. One that has begun is set up.
    fn still_needed(&mut self, row: &Node, product: &Node, has_begun: bool) -> Vec<(String, Node)> {
        let Some(open) = row.nonzero("quantity") else {
            return Vec::new();
        };
        let first_ways = product
            .items_of("either")
            .iter()
            .filter_map(|ways| ways.fields().first());
        if let Some((way, _)) = first_ways.clone().next() {
            self.log.warn(&row.place, format!("this work order is taken to use the first of its product's alternatives, such as `{way}`"));
        }
        let each = product
            .get("recipe")
            .into_iter()
            .flat_map(Node::fields)
            .chain(first_ways);
        let batch = |key| product.get("batch")?.filled(key);
        let lots = batch("lot").and_then(|lot| Some((open.figure()? / lot.figure()?).ceil()));
        let set_ups = lots.unwrap_or(1.0) - f64::from(has_begun);
        let once = batch("uses").into_iter().flat_map(Node::fields);
        // The product's own entry reports an amount that is faulty.
        let size = |amount: &Node| amount.figure().filter(|&size| size > 0.0);
        let each = each.filter_map(|(id, amount)| {
            Some((id.clone(), open.clone().times_number(size(amount)?)))
        });
        let once = once.filter_map(|(id, amount)| {
            Some((id.clone(), row.with(Value::Number(set_ups * size(amount)?))))
        });
        each.chain(once.filter(|_| set_ups > 0.0)).collect()
    }
}

//! Joins routings: run times go into the recipes, and the times of set-ups and loads into the batches.

use super::Joiner;
use crate::node::{Node, Qualifier, Value};
use crate::tables::ids::{Ids, Items};
use crate::tables::nesting::set_nested;
use crate::tables::recipes::{self, alternatives};

impl Joiner<'_> {
    pub(super) fn join_routings(&mut self, mut rows: Vec<Node>, inputs: &Items) {
        let resources = Ids::of_entries("resource", self.root.items_of("resources"));
        rows.retain(|row| {
            inputs.named(row, "material").is_some()
                || resources.named_in(row, "material", self.log).is_some()
        });
        alternatives::mark(&mut rows, self.log);
        let (mut per_batch, mut first_sized) = (Vec::new(), None);
        for row in &mut rows {
            let stated = |size: Node| Some(size).filter(|size| !size.value.is_nothing());
            let load = row.take(Qualifier::LoadSize).and_then(stated);
            let size = load
                .clone()
                .or(row.take(Qualifier::BatchSize).and_then(stated));
            let mut once = Vec::from_iter(self.take_set_up(row));
            match size
                .clone()
                .filter(|_| !row.aside().is_per_unit && row.filled("per").is_none())
            {
                Some(_) if load.is_some() => {
                    let mut run = row.clone();
                    run.aside_mut().apart = row.aside().apart.with("load");
                    once.push(run);
                    row.set("amount", row.with(Value::Number(0.0)));
                }
                Some(size) => {
                    first_sized.get_or_insert(size.place.clone());
                    row.set("per", size);
                }
                None => {}
            }
            if !once.is_empty() && row.filled(Qualifier::Group).is_some() {
                let fault = "this is one of several alternatives, which can have no time for a set-up or a load; work that into the time of a unit, or keep one alternative";
                self.log.error(row.locate(&["setup"]), fault);
                continue;
            }
            let product = inputs
                .products
                .find(&row.label("product"))
                .filter(|_| !once.is_empty());
            if let Some((product, size)) = product.zip(size) {
                self.set_batch(product, "lot", size);
            }
            per_batch.extend(once);
        }
        if let Some(place) = first_sized {
            self.log.warn(&place, "run times are taken to be for a whole batch of this size; if they are for one unit, head them so, as in `Minutes per unit`");
        }
        let periods = &self.periods.names;
        let run_times = recipes::by_product(rows, "recipe", inputs, periods, self.root, self.log);
        recipes::join(run_times, "recipe", self.root);
        for (product, amounts) in
            recipes::by_product(per_batch, "set-ups", inputs, periods, self.root, self.log)
        {
            let uses = self.root.items_of("products")[product].with(Value::Map(amounts));
            self.set_batch(product, "uses", uses);
        }
    }

    fn set_batch(&mut self, product: usize, key: &str, value: Node) {
        let place = value.place.clone();
        set_nested(
            &mut self.root.items_mut("products")[product],
            "batch",
            Value::map([(key, value)]).at(place),
            self.log,
        );
    }

    /// A row like this one, whose amount is its set-up.
    fn take_set_up(&mut self, row: &mut Node) -> Option<Node> {
        let mut setup = row
            .take("setup")
            .filter(|setup| !setup.value.is_nothing())?;
        let mut once = row.clone();
        if let Some(unit) = setup.take_unit() {
            once.set("unit", unit);
        }
        once.remove("per");
        once.set("amount", setup);
        if row.filled("amount").is_none() {
            let (product, resource) = (row.label("product"), row.label("material"));
            let doubt = format!(
                "`{product}` has a set-up on `{resource}` but no run time, so each unit counts as taking none; fill in its `amount`, even with 0"
            );
            self.log.doubt(row.locate(&["amount"]), doubt);
            row.set("amount", row.with(Value::Number(0.0)));
        }
        Some(once)
    }
}

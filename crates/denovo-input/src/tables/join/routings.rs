//! Joins routings: run times go into the recipes, and the times of set-ups and loads into the batches.

use std::collections::HashSet;

use super::Joiner;
use crate::node::{Node, Qualifier, Value};
use crate::tables::ids::{Ids, Items};
use crate::tables::nesting::set_nested;
use crate::tables::recipes::{self, alternatives};

/// A row of the routings, as the time of each unit and the times of each lot.
struct Operation {
    product: usize,
    run: Node,
    once: Vec<Node>,
    size: Option<Node>,
}

impl Joiner<'_> {
    /// `left_out` are the items that do not count.
    pub(super) fn join_routings(&mut self, mut rows: Vec<Node>, inputs: &Items, left_out: &[Node]) {
        if rows.is_empty() {
            return;
        }
        let resources = Ids::of_entries("resource", self.root.items_of("resources"));
        rows.retain(|row| {
            inputs.named(row, "material").is_some()
                || resources.named_in(row, "material", self.log).is_some()
        });
        let mut rows = recipes::of_default_versions(rows, "routing", inputs, self.log);
        alternatives::mark(&mut rows, self.log);
        let (mut operations, mut runs, mut first_sized) = (Vec::new(), Vec::new(), None);
        for row in rows {
            match inputs.products.find(&row.label("product")) {
                Some(product) => operations.push(self.operation(product, row, &mut first_sized)),
                None => runs.push(row),
            }
        }
        if let Some(row) = first_sized {
            self.log.warn(&row.place, "run times are taken to be for a whole batch of this size; if they are for one unit, head them so, as in `Minutes per unit`");
        }
        let is_per_period = |operation: &&Operation| {
            let is_alternative = operation.run.filled(Qualifier::Group).is_some();
            !operation.once.is_empty() && operation.size.is_none() && !is_alternative
        };
        let set_up_once = operations.iter().filter(is_per_period);
        let set_up_once = HashSet::<usize>::from_iter(set_up_once.map(|found| found.product));
        let mut per_lot = Vec::new();
        for mut operation in operations {
            if !self.takes_lots(&operation, set_up_once.contains(&operation.product)) {
                runs.push(self.make_step(&mut operation));
            }
            if let Some(size) = operation.size.filter(|_| !operation.once.is_empty()) {
                self.set_batch(operation.product, "lot", size);
            }
            // A row may only add a set-up to a line of the recipe.
            let recipe = self.root.items_of("products")[operation.product].get("recipe");
            let id = inputs
                .named(&operation.run, "material")
                .map(|at| &inputs.all.all[at]);
            let is_in_recipe = recipe
                .zip(id)
                .is_some_and(|(recipe, id)| recipe.get(id).is_some());
            if !(is_in_recipe
                && operation
                    .run
                    .filled("amount")
                    .is_some_and(|amount| amount.value.is_nothing()))
            {
                runs.push(operation.run);
            }
            per_lot.extend(operation.once);
        }
        let (inputs, periods) = (
            &Items::of(self.root, left_out).with_resources(self.root),
            &self.periods.names,
        );
        let run_times = recipes::by_product(runs, "recipe", inputs, periods, self.root, self.log);
        recipes::join(run_times, "recipe", self.root);
        for (product, amounts) in
            recipes::by_product(per_lot, "set-ups", inputs, periods, self.root, self.log)
        {
            let uses = self.root.items_of("products")[product].with(Value::Map(amounts));
            self.set_batch(product, "uses", uses);
        }
    }

    /// `first_sized` notes the first size that a run time is divided by.
    fn operation(
        &mut self,
        product: usize,
        mut run: Node,
        first_sized: &mut Option<Node>,
    ) -> Operation {
        let load = run.take_nonzero(Qualifier::LoadSize);
        let size = load.clone().or(run.take_nonzero(Qualifier::BatchSize));
        let mut once = Vec::from_iter(self.take_set_up(&mut run));
        match size
            .clone()
            .filter(|_| !run.aside().is_per_unit && run.filled("per").is_none())
        {
            Some(_) if load.is_some() => {
                let mut loaded = run.clone();
                loaded.aside_mut().apart = run.aside().apart.with("load");
                once.push(loaded);
                run.set("amount", run.with(Value::Number(0.0)));
            }
            Some(size) => {
                first_sized.get_or_insert(size.clone());
                run.set("per", size);
            }
            None => {}
        }
        Operation {
            product,
            run,
            once,
            size,
        }
    }

    /// Whether the product's own batch can hold an operation's times for each lot. It has one size, and no alternatives.
    fn takes_lots(&self, operation: &Operation, is_set_up_once: bool) -> bool {
        let batch = self.root.items_of("products")[operation.product].get("batch");
        match (&operation.size, batch.and_then(|batch| batch.filled("lot"))) {
            _ if operation.once.is_empty() => true,
            _ if operation.run.filled(Qualifier::Group).is_some() => false,
            (None, _) => true,
            (Some(size), Some(lot)) => size.value.spelling() == lot.value.spelling(),
            (Some(_), None) => !is_set_up_once,
        }
    }

    /// Moves an operation to a part of its own, which cannot be kept. Gives the line by which the product needs it.
    fn make_step(&mut self, operation: &mut Operation) -> Node {
        let (product, run) = (
            &self.root.items_of("products")[operation.product],
            &operation.run,
        );
        let name = format!("{} on {}", product.label("id"), run.label("material"));
        let (mut id, mut nth) = (name.clone(), 1);
        while self.steps.contains(&id) {
            nth += 1;
            id = format!("{name} ({nth})");
        }
        let text = |text: &str| run.with(Value::text(text));
        let mut step = run.with(Value::map([("id", text(&id))]));
        if let Some(flag) = product.filled("integer") {
            step.set("integer", flag.clone());
        }
        step.aside_mut().is_from_master = product.aside().is_from_master;
        let mut line = run.with(Value::map([
            ("product", text(&product.label("id"))),
            ("material", text(&id)),
            ("amount", run.with(Value::Number(1.0))),
        ]));
        if let Some(group) = run.filled(Qualifier::Group) {
            line.set(Qualifier::Group, group.clone());
        }
        if recipes::counts_products(self.root) {
            let fault = "this set-up or load needs a step of its own, which `count(products)` would count; work it into the time of a unit";
            self.log.error(&run.place, fault);
        } else if self.steps.is_empty() {
            let note = format!(
                "Operations with set-ups or loads of their own are planned as parts, such as `{id}`"
            );
            self.log.notes.push(note);
        }
        let lot = product.get("batch").and_then(|batch| batch.filled("lot"));
        operation.size = operation.size.take().or(lot.cloned());
        let named = text(&id);
        for row in operation.once.iter_mut().chain([&mut operation.run]) {
            row.set("product", named.clone());
            row.remove(Qualifier::Group);
        }
        operation.product = self.root.items_of("products").len();
        self.root.append("products", step);
        self.steps.insert(id);
        line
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
        let mut setup = row.take_nonzero("setup")?;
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

//! Joins resources and routings, with every time in the unit of its resource.

use super::Joiner;
use crate::log::Log;
use crate::node::{Node, Value};
use crate::tables::ids::{Ids, Items};
use crate::tables::layout::RESOURCES;
use crate::tables::meaning::money::apply_currency_with_value;
use crate::tables::meaning::units::{Counted, unit_of_cell};
use crate::tables::nesting::{nest, set_nested};
use crate::tables::periods::Periods;
use crate::tables::{recipes, subtotals};
use crate::text::duration::rate;
use crate::text::unit;

const AMOUNTS: [&str; 2] = ["capacity", "overtime.max"];
const PRICES: [&str; 2] = ["price", "overtime.price"];

impl Joiner<'_> {
    pub(super) fn read_resources(&mut self) {
        self.read(&RESOURCES, subtotals::without_plain_totals);
        self.keep_counting(&RESOURCES);
    }

    /// `lines` are those of recipes and routings, whose units tell that of a resource which states none.
    pub(super) fn convert_resources<'r>(&mut self, lines: impl Iterator<Item = &'r Node>) {
        let ids = Ids::of_entries("resource", self.root.items_of("resources"));
        let mut mentioned = vec![Vec::new(); ids.all.len()];
        for line in lines {
            if let Some(resource) = ids.find(&line.label("material")) {
                let in_cells = ["amount", "setup"]
                    .into_iter()
                    .filter_map(|key| unit_of_cell(line.get(key)?));
                mentioned[resource].extend(in_cells.chain(line.filled("unit").cloned()));
            }
        }
        for (entry, mut mentioned) in self.root.items_mut("resources").iter_mut().zip(mentioned) {
            AMOUNTS.into_iter().for_each(|key| {
                entry.change(key, |cell| per_period(cell, &self.periods, self.log))
            });
            mentioned.extend(
                AMOUNTS
                    .into_iter()
                    .chain(PRICES)
                    .filter_map(|key| unit_of_cell(entry.get(key)?)),
            );
            settle_unit(entry, &mentioned, self.log);
            let resource = Counted::of(entry);
            for key in AMOUNTS {
                entry.change(key, |cell| resource.quantity(cell, None, self.log));
            }
            for key in PRICES {
                entry.change(key, |cell| match resource.split(cell) {
                    (cell, Some(unit)) => {
                        cell.over(unit.with(Value::Number(resource.size(&unit, self.log))))
                    }
                    (cell, None) => cell,
                });
            }
            apply_currency_with_value(entry, self.log);
            nest(entry, self.log);
        }
    }

    /// Run times go into the recipes, and set-up times into the batches.
    pub(super) fn join_routings(&mut self, mut rows: Vec<Node>, inputs: &Items) {
        let resources = Ids::of_entries("resource", self.root.items_of("resources"));
        rows.retain(|row| {
            inputs.named(row, "material").is_some()
                || resources.named_in(row, "material", self.log).is_some()
        });
        let mut set_ups = Vec::new();
        for row in &mut rows {
            let Some(mut setup) = row.take("setup").filter(|setup| !setup.value.is_nothing())
            else {
                continue;
            };
            let mut once = row.clone();
            if let Some(unit) = setup.take_unit() {
                once.set("unit", unit);
            }
            once.remove("per");
            once.set("amount", setup);
            set_ups.push(once);
            if row.filled("amount").is_none() {
                let (product, resource) = (row.label("product"), row.label("material"));
                let doubt = format!(
                    "`{product}` has a set-up on `{resource}` but no run time, so each unit counts as taking none; fill in its `amount`, even with 0"
                );
                self.log.doubt(row.locate(&["amount"]), doubt);
                row.set("amount", row.with(Value::Number(0.0)));
            }
        }
        let periods = &self.periods.names;
        let run_times = recipes::by_product(rows, "recipe", inputs, periods, self.root, self.log);
        recipes::join(run_times, "recipe", self.root);
        for (at, amounts) in
            recipes::by_product(set_ups, "set-ups", inputs, periods, self.root, self.log)
        {
            let product = &mut self.root.items_mut("products")[at];
            let batch = product.with(Value::map([("uses", product.with(Value::Map(amounts)))]));
            set_nested(product, "batch", batch, self.log);
        }
    }
}

/// Hours a week, say, as hours in a period.
fn per_period(mut cell: Node, periods: &Periods, log: &mut Log) -> Node {
    let Some(written) = cell.value.headed_unit().cloned() else {
        return cell;
    };
    let name = written.value.spelling();
    let Some((unit, days)) = rate(&name) else {
        return cell;
    };
    let length = periods.length.unwrap_or_else(|| {
        log.error(
            &written.place,
            format!(
                "this is in `{name}`, but it is not known how long a period is; set `period_days`"
            ),
        );
        days
    });
    cell.take_unit();
    cell.times_number(length / days)
        .in_unit(written.with(Value::text(unit)))
}

/// A resource that states no unit has that of its capacity's heading. A bare capacity is in hours if all else is.
fn settle_unit(entry: &mut Node, mentioned: &[Node], log: &mut Log) {
    if entry.filled("unit").is_some() {
        return;
    }
    let is_plain = |stated: &&Node| unit::factor(&stated.value.spelling(), "h") == Some(1.0);
    let headed = entry.get("capacity").and_then(unit_of_cell);
    match (headed, mentioned.iter().find(|stated| !is_plain(stated))) {
        (None, Some(other)) => {
            let (id, other) = (entry.label("id"), other.value.spelling());
            let fault = format!(
                "`{id}` is used in `{other}`, but its `capacity` does not say what it counts; give it a `unit`, or a heading such as `Capacity (h)`"
            );
            log.error(entry.locate(&["capacity"]), fault);
        }
        (headed, _) => (headed.or(mentioned.first().cloned()).into_iter())
            .for_each(|unit| entry.set("unit", unit)),
    }
}

//! Joins resources, with every time in the unit of its resource.

use std::collections::HashMap;

use super::Joiner;
use crate::log::Log;
use crate::node::{Node, Qualifier, Value};
use crate::tables::ids::Ids;
use crate::tables::layout::RESOURCES;
use crate::tables::meaning::money::apply_currency_with_value;
use crate::tables::meaning::units::{Counted, clock_time, unit_of_cell};
use crate::tables::nesting::nest;
use crate::tables::periods::Periods;
use crate::tables::subtotals;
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
            let working_days = entry.take(Qualifier::WorkingDays);
            AMOUNTS.into_iter().for_each(|key| {
                entry.change(key, |cell| {
                    per_period(cell, working_days.as_ref(), &self.periods, self.log)
                })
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

    /// A resource at half its planned speed takes twice the time for everything.
    pub(super) fn apply_efficiencies(&mut self) {
        let stated = |entry: &Node| {
            Some((
                entry.label("id").into_owned(),
                entry.filled(Qualifier::Efficiency)?.clone(),
            ))
        };
        let mut shares = HashMap::new();
        for (id, cell) in self.root.items_of("resources").iter().filter_map(stated) {
            let quantity = cell
                .quantity()
                .ok()
                .filter(|quantity| quantity.misfit(true).is_none());
            match quantity
                .map(|quantity| quantity.number)
                .filter(|&share| share > 0.0)
            {
                Some(share) => drop(shares.insert(id, share)),
                None => self.log.error(
                    &cell.place,
                    "`efficiency` is a share above 0; write 85% or 0.85",
                ),
            }
        }
        let stretch = |cell: &mut Node, id: &str| {
            if let Some(share) = shares.get(id).filter(|_| !cell.value.is_empty()) {
                *cell = cell.clone().times_number(1.0 / share);
            }
        };
        let stretch_all = |table: Option<&mut Node>| {
            if let Some(Value::Map(lines)) = table.map(|table| &mut table.value) {
                lines
                    .iter_mut()
                    .for_each(|(id, amount)| stretch(amount, id));
            }
        };
        for product in self.root.items_mut("products") {
            stretch_all(product.get_mut("recipe"));
            stretch_all(
                product
                    .get_mut("batch")
                    .and_then(|batch| batch.get_mut("uses")),
            );
            product
                .items_mut("either")
                .iter_mut()
                .for_each(|ways| stretch_all(Some(ways)));
        }
        for entry in self.root.items_mut("calendar") {
            let key = entry.label("key").into_owned();
            if let Some(id) = ["recipe.", "batch.uses.", "either."]
                .iter()
                .find_map(|table| key.strip_prefix(table))
            {
                entry
                    .items_mut("values")
                    .iter_mut()
                    .for_each(|cell| stretch(cell, id));
            }
        }
    }
}

/// Hours a week, say, as hours in a period.
fn per_period(
    mut cell: Node,
    working_days: Option<&Node>,
    periods: &Periods,
    log: &mut Log,
) -> Node {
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
    if let Some(clock) = clock_time(&cell) {
        cell = cell.with(Value::Number(24.0 * clock));
    }
    let days = match working_days {
        _ if days >= 7.0 || cell.value.is_nothing() => days,
        Some(count)
            if count
                .value
                .rough_number()
                .is_some_and(|count| count > 0.0 && count <= 7.0) =>
        {
            cell = cell.times(count.clone());
            7.0
        }
        _ => {
            let fault = format!(
                "this is in `{name}`, but it is not known on how many days the resource works; give that, from 1 to 7, in a column `Days per week`"
            );
            log.error(&working_days.unwrap_or(&written).place, fault);
            days
        }
    };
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

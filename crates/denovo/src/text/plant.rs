//! How a plan changes its resources, and how full it keeps each.

use denovo_model::format::{capitalised, number};
use denovo_model::{CapacityRow, Model, Plan, Resource};
use denovo_tables::plan::{self, ByPeriod, ResourceChange};

use super::layout::{Text, heading_of, shown};

/// What all changes of resources are called together.
pub(super) fn changes_heading() -> String {
    capitalised(&plan::change_verbs().join(" and "))
}

impl Text {
    pub(super) fn resources(&mut self, model: &Model, plan: &Plan) {
        let changes = plan::resource_changes(model, plan);
        if let Some(changes) = &changes {
            self.heading(changes_heading());
            match changes.is_empty() {
                true => self.line(" nothing"),
                false => changes
                    .iter()
                    .for_each(|change| self.line(sentence(model, change))),
            }
        }
        let capacity = plan::capacity(model, plan);
        match model.period_count() {
            _ if capacity.rows.is_empty() => {}
            1 => self.loads(&capacity),
            _ => self.loads_by_period(model, &capacity, changes.is_some_and(|all| !all.is_empty())),
        }
    }

    /// Which way the units go, and in how many lots.
    pub(super) fn routes(&mut self, model: &Model, plan: &Plan) {
        let (title, routes) = ("Alternatives and lots", plan::routes(model, plan));
        let labels = plan::route_labels(model).into_iter().enumerate();
        let mut rows =
            Vec::from_iter(labels.map(|(at, label)| (label, routes.series(at, "quantity"))));
        if model.period_count() > 1 {
            return self.across("route", model, title, rows, true);
        }
        rows.retain(|(_, amounts)| amounts[0] > 0.0);
        if !rows.is_empty() {
            self.heading(title);
            self.table(
                &["route", "quantity"],
                1,
                rows.into_iter()
                    .map(|(label, amounts)| vec![label, number(amounts[0])]),
            );
        }
    }

    fn loads(&mut self, capacity: &ByPeriod<CapacityRow>) {
        let keys = ["resource", "owned", "available", "used", "overtime", "cost"];
        let lines = capacity.rows.iter().map(|row| {
            let amounts = keys[1..].iter().map(|key| shown(row, key));
            [with_unit(row.written())]
                .into_iter()
                .chain(amounts)
                .collect()
        });
        self.heading("Resources");
        self.table(&keys.map(|key| heading_of(&capacity.rows, key)), 1, lines);
    }

    fn loads_by_period(
        &mut self,
        model: &Model,
        capacity: &ByPeriod<CapacityRow>,
        has_changes: bool,
    ) {
        let mut table =
            |title, label: fn(&Resource) -> String, series: &dyn Fn(usize) -> Vec<f64>, sums| {
                let resources = model.resources().iter().enumerate();
                let rows = resources.map(|(r, resource)| (label(resource), series(r)));
                self.across("resource", model, title, rows.collect(), sums);
            };
        let name = |resource: &Resource| resource.label().into();
        if has_changes {
            table("Owned", name, &|r| capacity.series(r, "owned"), false);
        }
        let percent = |row: &CapacityRow| match row.available > 0.0 {
            true => (100.0 * row.used / row.available).round(),
            false => 0.0,
        };
        let loads = |r| capacity.of(r).map(|row| percent(row)).collect();
        table(
            "Load, in per cent of the capacity without overtime",
            name,
            &loads,
            false,
        );
        table(
            "Overtime",
            with_unit,
            &|r| capacity.series(r, "overtime"),
            true,
        );
    }
}

fn with_unit(resource: &Resource) -> String {
    let (name, unit) = (resource.label(), resource.unit.as_ref());
    unit.map_or_else(|| name.into(), |unit| format!("{name} ({unit})"))
}

fn sentence(model: &Model, change: &ResourceChange) -> String {
    let when = change
        .period
        .map_or(String::new(), |name| format!(" in {name}"));
    let ready = change.ready.map_or(String::new(), |period| {
        format!(", for use from {}", period.unwrap_or("after the end"))
    });
    let price = match change.cost {
        0.0 => String::new(),
        cost if cost < 0.0 => format!(", which brings in {}", model.money(-cost)),
        cost => format!(", at a cost of {}", model.money(cost)),
    };
    let (verb, count) = (capitalised(change.verb), number(change.count));
    format!(" {verb} {count} of {}{when}{ready}{price}.", change.name)
}

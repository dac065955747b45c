//! What a plan acquires and releases, and how full it keeps each resource.

use denovo_model::format::{money, number};
use denovo_model::{CapacityRow, Decision, Model, Plan};

use super::layout::Text;

impl Text {
    pub(super) fn resources(&mut self, model: &Model, plan: &Plan) {
        let rows = model.capacity(plan);
        if model
            .system()
            .adjustments()
            .any(|own| matches!(own.decision, Decision::Acquire(_) | Decision::Release(_)))
        {
            self.heading("Acquire and release");
            let changes: Vec<String> = rows.iter().flat_map(|row| changes(model, row)).collect();
            match changes.is_empty() {
                true => self.line(" nothing"),
                false => changes.iter().for_each(|line| self.line(line)),
            }
        }
        match model.period_count() {
            _ if rows.is_empty() => {}
            1 => self.loads(model, &rows),
            _ => self.loads_by_period(model, &rows),
        }
    }

    fn loads(&mut self, model: &Model, rows: &[CapacityRow]) {
        self.heading("Resources");
        let cells = |row: &CapacityRow| {
            let amounts = [row.owned, row.available, row.used, row.overtime].map(number);
            [label(model, row.resource_index)]
                .into_iter()
                .chain(amounts)
                .chain([money(row.cost)])
                .collect()
        };
        self.table(
            &["resource", "owned", "available", "used", "overtime", "cost"],
            1,
            rows.iter().map(cells),
        );
    }

    fn loads_by_period(&mut self, model: &Model, rows: &[CapacityRow]) {
        let count = model.resources().len();
        let by_resource = |amount: fn(&CapacityRow) -> f64| -> Vec<(String, Vec<f64>)> {
            let series = |r: usize| rows.iter().skip(r).step_by(count).map(amount).collect();
            (0..count).map(|r| (label(model, r), series(r))).collect()
        };
        let names = model
            .resources()
            .iter()
            .map(|resource| resource.label().to_owned());
        let unitless = |rows: Vec<(String, Vec<f64>)>| {
            names
                .clone()
                .zip(rows)
                .map(|(name, row)| (name, row.1))
                .collect()
        };
        if rows.iter().any(|row| row.acquired + row.released > 0.0) {
            self.across_of(
                "resource",
                model,
                "Owned",
                unitless(by_resource(|row| row.owned)),
                false,
            );
        }
        let percent = |row: &CapacityRow| {
            if row.available > 0.0 {
                (100.0 * row.used / row.available).round()
            } else {
                0.0
            }
        };
        self.across_of(
            "resource",
            model,
            "Load, in per cent of the capacity without overtime",
            unitless(by_resource(percent)),
            false,
        );
        self.across_of(
            "resource",
            model,
            "Overtime",
            by_resource(|row| row.overtime),
            true,
        );
    }
}

fn label(model: &Model, resource: usize) -> String {
    let resource = &model.resources()[resource];
    (resource.unit.as_ref()).map_or_else(
        || resource.label().into(),
        |unit| format!("{} ({unit})", resource.label()),
    )
}

/// A sentence for what is acquired, and one for what is released.
fn changes(model: &Model, row: &CapacityRow) -> impl Iterator<Item = String> {
    let (system, t, resource) = (model.system(), row.period_index, row.resource_index);
    let both = [
        ("Acquire", Decision::Acquire(resource), row.acquired),
        ("Release", Decision::Release(resource), row.released),
    ];
    both.into_iter()
        .filter(|own| own.2 > 0.0)
        .map(move |(verb, decision, count)| {
            let when = model
                .period_name(t)
                .map_or(String::new(), |name| format!(" in {name}"));
            let ready = match system.activity(decision).lead_time() {
                0 => String::new(),
                lag => format!(
                    ", for use from {}",
                    model.period_name(t + lag).unwrap_or("after the end")
                ),
            };
            let price = match count * system.terms(t, decision).price {
                0.0 => String::new(),
                cost if cost < 0.0 => format!(", which brings in {}", model.money(-cost)),
                cost => format!(", at a cost of {}", model.money(cost)),
            };
            format!(
                " {verb} {} of {}{when}{ready}{price}.",
                number(count),
                model.resources()[resource].label()
            )
        })
}

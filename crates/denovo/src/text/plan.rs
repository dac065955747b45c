//! Plans for a person: one in full, or several side by side.

use denovo_model::format::{money, number};
use denovo_model::{Material, Model, Objective, Plan, Purchase};

use super::layout::Text;
use crate::commands::solve::Solution;

/// `profit (max, kn)`.
pub(crate) fn objective_label(objective: &Objective) -> String {
    let unit = objective
        .unit
        .as_ref()
        .map_or(String::new(), |unit| format!(", {unit}"));
    format!(
        "{} ({}{unit})",
        objective.id,
        if objective.sign > 0.0 { "max" } else { "min" }
    )
}

impl Text {
    /// What to make, what to buy, the objectives, the money and the limits that bind.
    pub(crate) fn plan(&mut self, model: &Model, solution: &Solution) {
        let plan = &*solution.plan.plan;
        self.heading("Make");
        let made = model
            .products()
            .iter()
            .zip(&plan.quantities)
            .filter(|&(_, &quantity)| quantity != 0.0);
        let rows: Vec<_> = made
            .map(|(product, &made)| {
                vec![
                    product.id.clone(),
                    product.name.clone().unwrap_or_default(),
                    number(made),
                ]
            })
            .collect();
        if rows.is_empty() {
            self.line(" nothing")
        } else {
            self.table(&["product", "", "quantity"], 2, rows)
        }

        let used = model
            .materials()
            .iter()
            .zip(&plan.purchases)
            .filter(|(_, purchase)| purchase.used > 0.0);
        let rows: Vec<_> = used
            .map(|(material, purchase)| purchase_row(material, purchase))
            .collect();
        if !rows.is_empty() {
            self.heading("Buy");
            self.table(
                &[
                    "material",
                    "unit",
                    "quantity",
                    "tier",
                    "price",
                    "cost",
                    "left over",
                ],
                2,
                rows,
            );
        }

        self.heading("Objectives");
        let values = model.objectives().iter().zip(&plan.values);
        self.table(
            &["objective", "value"],
            1,
            values.map(|(goal, &value)| vec![objective_label(goal), goal.format(value)]),
        );
        self.heading("Money");
        let unspent = solution
            .budget
            .filter(|&budget| budget >= plan.spend)
            .map(|budget| budget - plan.spend);
        let unspent = unspent.map(|left| {
            format!(
                ", which leaves {} unspent",
                model.money((left * 100.0).round() / 100.0)
            )
        });
        self.line(format!(
            " The bill is {}{}.",
            model.money(plan.spend),
            unspent.unwrap_or_default()
        ));
        for material in model.materials() {
            let Some(cheaper) = solution.cheaper_with_surplus.get(&material.id) else {
                continue;
            };
            let (label, bought) = (material.label(), number(cheaper.bought));
            let saving = model.money(cheaper.saving);
            self.line(format!(
                " Buying {bought} of {label} would cost {saving} less; `surplus = true` allows it."
            ));
        }
        if !solution.binding.is_empty() {
            self.heading("Limits that bind");
            for limit in &solution.binding {
                self.line(format!(" {limit}"));
            }
        }
    }

    /// The objectives, the bill, the quantities and the purchases of each plan, in a column under its name.
    pub(crate) fn side_by_side(
        &mut self,
        model: &Model,
        ideal: Option<&[f64]>,
        plans: &[(&str, &Plan)],
    ) {
        let header = |first: &[&'static str]| {
            [
                first,
                &plans.iter().map(|&(name, _)| name).collect::<Vec<_>>(),
            ]
            .concat()
        };
        let row = |first: Vec<String>, cell: &dyn Fn(&Plan) -> String| -> Vec<String> {
            first
                .into_iter()
                .chain(plans.iter().map(|(_, plan)| cell(plan)))
                .collect()
        };
        let objectives = model.objectives().iter().enumerate().map(|(k, objective)| {
            let first = [objective_label(objective)]
                .into_iter()
                .chain(ideal.map(|ideal| objective.format(ideal[k])));
            row(first.collect(), &|plan| objective.format(plan.values[k]))
        });
        let bill = row(
            ["bill".into()]
                .into_iter()
                .chain(ideal.map(|_| String::new()))
                .collect(),
            &|plan| money(plan.spend),
        );
        self.heading("Objectives");
        self.table(
            &header(if ideal.is_some() {
                &["", "ideal"]
            } else {
                &[""]
            }),
            1,
            objectives.chain([bill]),
        );

        self.heading("Make");
        let products = model.products().iter().enumerate();
        let rows = products.map(|(j, product)| {
            row(vec![product.label().into()], &|plan| {
                number(plan.quantities[j])
            })
        });
        self.table(&header(&["product"]), 1, rows);
        if !model.materials().is_empty() {
            self.heading("Buy");
            let bought = |(i, material): (usize, &Material)| {
                row(vec![material.label().into()], &|plan| {
                    number(plan.purchases[i].bought)
                })
            };
            self.table(
                &header(&["material"]),
                1,
                model.materials().iter().enumerate().map(bought),
            );
        }
    }
}

fn purchase_row(material: &Material, purchase: &Purchase) -> Vec<String> {
    let (index, tiers) = (material.tier_of(purchase.bought), material.breaks.len() + 1);
    let tier = (purchase.bought > 0.0).then(|| material.tier_at(purchase.bought));
    vec![
        material.label().into(),
        material.unit.clone().unwrap_or_default(),
        number(purchase.bought),
        tier.map_or("stock".into(), |_| format!("{} of {tiers}", index + 1)),
        tier.map_or(String::new(), |tier| number(tier.price)),
        money(purchase.cost),
        number(material.left_over(purchase)),
    ]
}

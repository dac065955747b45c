//! Plans for a person: one in full, or several side by side.

use denovo_model::format::{money, number};
use denovo_model::{Model, Objective, Plan};

use super::futures::tail_name;
use super::layout::{Text, quoted};
use crate::commands::solve::Solution;

/// A limit can bind in every period, and a full list would push the plan off the screen.
const MOST_LIMITS_OF_PERIODS: usize = 24;

/// `profit (max, kn)`.
pub(crate) fn objective_label(objective: &Objective) -> String {
    let sense = if objective.sign > 0.0 { "max" } else { "min" };
    let notes = [
        Some(sense.into()),
        tail_name(objective),
        objective.unit.clone(),
    ];
    format!(
        "{} ({})",
        objective.id,
        Vec::from_iter(notes.into_iter().flatten()).join(", ")
    )
}

impl Text {
    /// What to make, what to buy, the objectives, the money and the limits that bind.
    pub(crate) fn plan(&mut self, model: &Model, solution: &Solution) {
        let plan = &*solution.plan.plan;
        if model.futures().is_empty() {
            self.decisions(model, plan);
            self.objectives(model, plan);
            return self.money_and_limits(model, plan, solution, &solution.binding);
        }
        self.commitments(model, &[("quantity", plan)]);
        self.outcomes(model, plan);
        self.objectives(model, plan);
        let Some(future) = solution.shown_future else {
            let likeliest = &model.futures()[model.likeliest_future()].id;
            return self.line(format!(
                "\nThe rest of the plan adapts to the future. To see it for one, add --future {}",
                quoted(likeliest.as_ref())
            ));
        };
        let certain = model.in_future(future);
        let part = model.part_of(plan, future, &certain);
        self.heading(format!(
            "The whole plan in the future {}",
            model.futures()[future].id
        ));
        self.decisions(&certain, &part);
        let binding = certain
            .usage(&part, solution.budget)
            .into_iter()
            .filter(|usage| usage.binds);
        let binding: Vec<_> = binding.map(|usage| certain.describe(usage.limit)).collect();
        self.money_and_limits(&certain, &part, solution, &binding);
    }

    fn decisions(&mut self, model: &Model, plan: &Plan) {
        self.resources(model, plan);
        match model.period_count() {
            1 => self.production(model, plan),
            _ => self.periods(model, plan),
        }
        match model.shopping_list() {
            Some(lists) => self.purchases(model, plan, lists),
            None => self.orders(model, plan, "Buy"),
        }
    }

    fn objectives(&mut self, model: &Model, plan: &Plan) {
        self.heading("Objectives");
        let values = model.objectives().iter().zip(&plan.values);
        self.table(
            &["objective", "value"],
            1,
            values.map(|(goal, &value)| vec![objective_label(goal), goal.format(value)]),
        );
    }

    fn money_and_limits(
        &mut self,
        model: &Model,
        plan: &Plan,
        solution: &Solution,
        binding: &[String],
    ) {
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
        self.bill_parts(model, plan);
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
        if !binding.is_empty() {
            self.heading("Limits that bind");
            let shown = match model.period_count() {
                1 => binding.len(),
                _ => binding.len().min(MOST_LIMITS_OF_PERIODS),
            };
            for limit in &binding[..shown] {
                self.line(format!(" {limit}"));
            }
            if let more @ 1.. = binding.len() - shown {
                self.line(format!(" and {more} more, which --json lists"));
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

        if !model.futures().is_empty() {
            return self.commitments(model, plans);
        }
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
            let rows = model.materials().iter().enumerate().map(|(i, material)| {
                row(vec![material.label().into()], &|plan| {
                    number(plan.purchases[i].bought)
                })
            });
            self.table(&header(&["material"]), 1, rows);
        }
        if !model.resources().is_empty() {
            self.heading("Owned at the end");
            let last = model.period_count() - 1;
            let rows = model.resources().iter().enumerate().map(|(r, resource)| {
                row(vec![resource.label().into()], &|plan| {
                    number(model.system().owned(last, r).at(plan))
                })
            });
            self.table(&header(&["resource"]), 1, rows);
        }
        if !model.suppliers().is_empty() {
            self.heading("Spend by supplier");
            let costs = plans.iter().map(|(_, plan)| model.supplier_costs(plan));
            let costs: Vec<_> = costs.collect();
            let rows = model.suppliers().iter().enumerate().map(|(s, supplier)| {
                let cells = costs.iter().map(|costs| money(costs[s]));
                [supplier.label().into()].into_iter().chain(cells).collect()
            });
            self.table(&header(&["supplier"]), 1, rows);
        }
    }

    fn bill_parts(&mut self, model: &Model, plan: &Plan) {
        let bill = model.bill_parts(plan);
        let parts = [
            (bill.orders, "orders"),
            (bill.supplier_charges, "suppliers' charges"),
            (bill.batches, "batches"),
            (bill.storage, "storage"),
            (bill.resources, "resources"),
            (bill.backlog, "late deliveries"),
        ];
        if parts[1..].iter().any(|&(cost, _)| cost != 0.0) {
            let paid = parts.iter().filter(|&&(cost, _)| cost != 0.0);
            let paid: Vec<_> = paid
                .map(|(cost, what)| format!("{} for {what}", money(*cost)))
                .collect();
            self.line(format!(" That is {}.", paid.join(", ")));
        }
    }
}

//! Plans for a person: one in full, or several side by side.

use denovo_model::format::{money, number};
use denovo_model::{Model, Objective, Plan, Status};

use super::futures::tail_name;
use super::layout::{TWO_SCREENS, Text, between, quoted};
use crate::commands::solve::Solution;

/// With more items times periods than this, a model is not small, however short its text.
const SMALL_MODEL: usize = 200;
/// A limit can bind in every period, and a full list would push a small plan off the screen.
const MOST_LIMITS_OF_PERIODS: usize = 24;

/// A small model's plan in full. A larger one gets an overview, and the whole plan only on request.
pub(super) fn describe(
    model: &Model,
    budget: Option<f64>,
    solution: &Solution,
    is_full: bool,
) -> Text {
    let (mut text, mut whole) = (Text::about(model, budget), Text::default());
    let Solution { plan, aim, .. } = solution;
    let aim = if plan.is_idle() {
        "no useful plan yet; allow more time"
    } else {
        aim
    };
    text.line(format!("Status: {} ({aim})", plan.status));
    if let Some(targets) = solution.targets {
        let least = |budget: f64| model.money(denovo_model::format::up_to_a_cent(budget));
        text.line(
            match (
                targets.budget_for_targets_status,
                targets.budget_for_targets,
            ) {
                (Status::Optimal, None) => "No budget meets every target.".into(),
                (Status::Optimal, Some(budget)) => format!(
                    "The least budget that meets every target is {}.",
                    least(budget)
                ),
                (_, found) => format!(
                    "The least budget that meets every target is {}.",
                    between([targets.budget_for_targets_bound, found], &least)
                ),
            },
        );
    }
    whole.plan(
        model,
        solution,
        if is_full {
            usize::MAX
        } else {
            MOST_LIMITS_OF_PERIODS
        },
    );
    let is_small = model.item_count() * model.period_count() <= SMALL_MODEL
        && whole.height(usize::MAX) + 5 <= TWO_SCREENS;
    if is_small && !is_full && plan.status == Status::Optimal {
        text.paragraph(&solution.certainty);
    } else if is_small && !is_full {
        text.plan_caveat("This plan", plan);
        if let (None, Some(bound)) = (plan.gap, solution.bound) {
            text.line(format!("No plan is better than {}.", number(bound)));
        }
    } else {
        text.overview(model, solution, is_full);
    }
    if is_small && !is_full {
        text.small_exceptions(model, &solution.overview);
    }
    if is_small || is_full || solution.shown_future.is_some() {
        text.append(whole);
    } else {
        text.line("\n--full prints the whole plan, and --out FILE.xlsx writes it with the purchase orders.");
    }
    text
}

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
    fn plan(&mut self, model: &Model, solution: &Solution, most_limits: usize) {
        let plan = &*solution.plan.plan;
        if model.futures().is_empty() {
            self.decisions(model, plan);
            self.objectives(model, plan);
            self.money(model, plan, solution);
            return self.binding(model, &solution.binding, most_limits);
        }
        self.commitments(model, &[("quantity", plan)]);
        self.outcomes(model, plan);
        self.objectives(model, plan);
        let Some(future) = solution.shown_future else {
            self.spent_budget(model, solution);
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
        self.money(&certain, &part, solution);
        self.binding(&certain, &binding, most_limits);
    }

    fn decisions(&mut self, model: &Model, plan: &Plan) {
        self.resources(model, plan);
        match model.period_count() {
            1 => self.production(model, plan),
            _ => self.periods(model, plan),
        }
        self.routes(model, plan);
        match model.has_one_purchase_list() {
            true => self.purchases(model, plan),
            false => self.orders(model, plan, "Buy"),
        }
    }

    pub(super) fn objectives(&mut self, model: &Model, plan: &Plan) {
        self.heading("Objectives");
        let values = model.objectives().iter().zip(&plan.values);
        self.table(
            &["objective", "value"],
            1,
            values.map(|(goal, &value)| vec![objective_label(goal), goal.format(value)]),
        );
    }

    fn money(&mut self, model: &Model, plan: &Plan, solution: &Solution) {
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
    }

    fn binding(&mut self, model: &Model, binding: &[String], most_of_periods: usize) {
        if !binding.is_empty() {
            self.heading("Limits that bind");
            let shown = match model.period_count() {
                1 => binding.len(),
                _ => binding.len().min(most_of_periods),
            };
            self.list(binding[..shown].iter().cloned());
            if let more @ 1.. = binding.len() - shown {
                self.line(format!(" and {more} more, which --full prints"));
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
        let products = model.products().iter().map(|product| product.label());
        self.amounts(
            "Make",
            &header(&["product"]),
            products,
            number,
            plans.iter().map(|(_, plan)| plan.quantities.clone()),
        );
        let bought = |plan: &Plan| {
            plan.purchases
                .iter()
                .map(|purchase| purchase.bought)
                .collect()
        };
        let materials = model.materials().iter().map(|material| material.label());
        self.amounts(
            "Buy",
            &header(&["material"]),
            materials,
            number,
            plans.iter().map(|(_, plan)| bought(plan)),
        );
        let owned = |plan: &Plan| {
            let rows = model.capacity(plan).into_iter();
            let at_the_end = rows.filter(|row| row.period_index + 1 == model.period_count());
            at_the_end.map(|row| row.owned).collect()
        };
        let resources = model.resources().iter().map(|resource| resource.label());
        self.amounts(
            "Owned at the end",
            &header(&["resource"]),
            resources,
            number,
            plans.iter().map(|(_, plan)| owned(plan)),
        );
        let suppliers = model.suppliers().iter().map(|supplier| supplier.label());
        let costs = plans.iter().map(|(_, plan)| model.supplier_costs(plan));
        self.amounts(
            "Spend by supplier",
            &header(&["supplier"]),
            suppliers,
            money,
            costs,
        );
    }

    /// A column of amounts for each plan. If it is cut short, the rows in which the plans differ most stay.
    pub(super) fn amounts<'a>(
        &mut self,
        heading: &str,
        header: &[&str],
        labels: impl ExactSizeIterator<Item = &'a str>,
        format: fn(f64) -> String,
        columns: impl Iterator<Item = Vec<f64>>,
    ) {
        if labels.len() == 0 {
            return;
        }
        let columns: Vec<_> = columns.collect();
        let rows = labels.enumerate().map(|(at, label)| {
            let amounts = || columns.iter().map(|column| column[at]);
            let (least, most) = (
                amounts().fold(f64::INFINITY, f64::min),
                amounts().fold(0.0, f64::max),
            );
            let cells = [label.into()].into_iter().chain(amounts().map(format));
            (most - least + 1e-6 * most, cells.collect())
        });
        self.heading(heading);
        self.ranked_table(header, 1, rows);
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

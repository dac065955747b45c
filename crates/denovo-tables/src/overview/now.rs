//! What a plan does in its first period.

use std::collections::HashSet;

use denovo_model::format::tidy;
use denovo_model::{Decision, FirstStep, Kind, Measure, Model, Plan};

pub(super) fn list(model: &Model, plan: &Plan, unit_costs: &[f64]) -> Vec<FirstStep> {
    let mut kinds = Vec::from_iter(Kind::all().filter(|kind| kind.row().can_be_held));
    kinds.sort_by_key(|kind| kind.row().subject);
    let mut all = Vec::new();
    for kind in kinds {
        let steps = dearest_first(steps_of(kind, model, plan, unit_costs));
        let charges = dearest_first(charges_of(&steps, model));
        all.extend(steps.into_iter().chain(charges));
    }
    all
}

fn dearest_first(mut steps: Vec<FirstStep>) -> Vec<FirstStep> {
    steps.sort_by(|a, b| b.cost.total_cmp(&a.cost));
    steps
}

fn steps_of(kind: Kind, model: &Model, plan: &Plan, unit_costs: &[f64]) -> Vec<FirstStep> {
    let (system, mut steps) = (model.system(), Vec::new());
    for activity in system.activities_of_kind(kind) {
        let (decision, store) = (activity.decision, activity.store);
        let quantity = plan.decisions.at(0, decision);
        if quantity <= 0.0 || (model.futures().len() > 1 && !system.is_committed(0, decision)) {
            continue;
        }
        let cost = match decision {
            Decision::Order(source) => Measure::Cost(0, source).at(plan),
            Decision::Make(j) => quantity * unit_costs[j],
            _ => quantity * system.terms(0, decision).price,
        };
        let supplier = activity.supplier.map(|at| &model.suppliers()[at]);
        steps.push(filled!(FirstStep {
            decision: kind.row().verb,
            id: model.store_id(store).into(),
            name: model.store_label(store).into(),
            supplier: supplier.map(|supplier| supplier.id.clone()),
            supplier_name: supplier.map(|supplier| supplier.label().into()),
            quantity,
            unit: model.item_unit(store).map(Into::into),
            cost: tidy(cost, cost.abs()),
            arrives: model.spec().periods.get(activity.lead_time()).cloned(),
        }));
    }
    steps
}

/// What the suppliers of these steps charge for an order.
fn charges_of(steps: &[FirstStep], model: &Model) -> Vec<FirstStep> {
    let named: HashSet<_> = steps
        .iter()
        .filter_map(|step| step.supplier.as_ref())
        .collect();
    let suppliers = model.suppliers().iter().enumerate();
    let charges = suppliers.map(|(at, supplier)| (supplier, model.system().charge(0, at)));
    let paid = charges.filter(|(supplier, cost)| *cost > 0.0 && named.contains(&supplier.id));
    paid.map(|(supplier, cost)| {
        filled!(FirstStep {
            decision: "charge",
            id: supplier.id.clone(),
            name: supplier.label().into(),
            supplier: Some(supplier.id.clone()),
            supplier_name: Some(supplier.label().into()),
            quantity: 1.0,
            cost: tidy(cost, cost),
        })
    })
    .collect()
}

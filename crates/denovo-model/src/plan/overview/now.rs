//! What a plan does in its first period.

use serde::Serialize;

use crate::format::tidy;
use crate::{Decision, Model, Plan};

const ORDER: [&str; 5] = ["acquire", "release", "order", "charge", "make"];

/// One thing to do in the first period. With futures, only what is committed is listed.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FirstStep {
    /// `acquire`, `release`, `order`, `make`, or `charge` for a supplier's own order cost.
    pub decision: &'static str,
    /// The id of the resource or the item, or for a charge, of the supplier.
    pub id: String,
    /// Its name for people.
    pub name: String,
    /// The id of the supplier, for an order on an offer and for a charge.
    pub supplier: Option<String>,
    /// The supplier's name for people.
    pub supplier_name: Option<String>,
    /// How much.
    pub quantity: f64,
    /// What that is counted in.
    pub unit: Option<String>,
    /// What it costs. Making counts at the product's unit cost.
    pub cost: f64,
    /// The period in which it arrives or is finished.
    pub arrives: Option<String>,
}

pub(super) fn list(model: &Model, plan: &Plan, unit_costs: &[f64]) -> Vec<FirstStep> {
    let (system, mut steps) = (&model.system, Vec::new());
    let mut is_ordered_from = vec![false; model.suppliers().len()];
    let step =
        |decision, (id, name): (&str, &str), supplier: Option<usize>, quantity, cost: f64| {
            let supplier = supplier.map(|at| &model.suppliers()[at]);
            FirstStep {
                decision,
                id: id.into(),
                name: name.into(),
                supplier: supplier.map(|own| own.id.clone()),
                supplier_name: supplier.map(|own| own.label().into()),
                quantity,
                unit: None,
                cost: tidy(cost, cost.abs()),
                arrives: None,
            }
        };
    for activity in system.activities() {
        let (decision, store) = (activity.decision, activity.store);
        let quantity = plan.decisions.at(0, decision);
        if quantity <= 0.0 || (model.futures().len() > 1 && !system.is_committed(0, decision)) {
            continue;
        }
        let at_its_price = quantity * system.terms(0, decision).price;
        let (kind, name, cost) = match decision {
            Decision::Acquire(r) => ("acquire", model.resources()[r].label(), at_its_price),
            Decision::Release(r) => ("release", model.resources()[r].label(), at_its_price),
            Decision::Order(source) => (
                "order",
                model.item_label(store),
                plan.books[0].costs[source],
            ),
            Decision::Make(j) => ("make", model.item_label(j), quantity * unit_costs[j]),
            _ => continue,
        };
        if let Some(supplier) = activity.supplier {
            is_ordered_from[supplier] = true;
        }
        steps.push(FirstStep {
            unit: model.item_unit(store).map(Into::into),
            arrives: model.spec.periods.get(activity.lead_time()).cloned(),
            ..step(
                kind,
                (model.store_id(store), name),
                activity.supplier,
                quantity,
                cost,
            )
        });
    }
    for (at, supplier) in model.suppliers().iter().enumerate() {
        if is_ordered_from[at] && system.charge(0, at) > 0.0 {
            let names = (&*supplier.id, supplier.label());
            steps.push(step("charge", names, Some(at), 1.0, system.charge(0, at)));
        }
    }
    let kind = |step: &FirstStep| ORDER.iter().position(|&own| own == step.decision);
    steps.sort_by(|a, b| kind(a).cmp(&kind(b)).then(b.cost.total_cmp(&a.cost)));
    steps
}

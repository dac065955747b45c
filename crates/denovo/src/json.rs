//! Plans and objective values as JSON.

use denovo_milp::Outcome;
use denovo_model::{Model, Plan, Status};
use serde_json::{Value, json};

/// The plan of an outcome, or null.
pub(crate) fn outcome(model: &Model, outcome: &Outcome) -> Value {
    let Some(found) = &outcome.plan else {
        return Value::Null;
    };
    let mut json = plan(model, found, outcome.status, outcome.gap);
    if let Some(reason) = outcome.reason.as_deref().filter(|_| !outcome.is_optimal()) {
        json["reason"] = reason.into();
    }
    json
}

pub(crate) fn plan(model: &Model, plan: &Plan, status: Status, gap: Option<f64>) -> Value {
    let materials = model
        .materials()
        .iter()
        .zip(&plan.purchases)
        .map(|(material, purchase)| {
            (
                &material.id,
                json!({"used": purchase.used, "bought": purchase.bought, "cost": purchase.cost}),
            )
        });
    json!({
        "status": status,
        "gap": gap,
        "spend": plan.spend,
        "objectives": by_objective(model, &plan.values),
        "products": by_product(model, &plan.quantities),
        "materials": materials.collect::<Value>(),
    })
}

pub(crate) fn by_objective(model: &Model, values: &[f64]) -> Value {
    model
        .objectives()
        .iter()
        .zip(values)
        .map(|(objective, &value)| (&objective.id, value))
        .collect()
}

pub(crate) fn by_product(model: &Model, quantities: &[f64]) -> Value {
    model
        .products()
        .iter()
        .zip(quantities)
        .map(|(product, &quantity)| (&product.id, quantity))
        .collect()
}

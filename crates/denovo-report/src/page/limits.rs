//! The limits that bind and what limits are worth, in the model's names.

use denovo_model::format::number;
use denovo_model::{Constraint, Limit, Model, Status};
use denovo_run::WorthRow;
use serde_json::{Value, json};

use crate::worth::{ranked, unknown};

/// A limit that binds: its `text`, and the `kind` and short `name` under which many of them are counted.
pub(super) fn binding(model: &Model, limit: Limit) -> Value {
    let (products, materials) = (model.products(), model.materials());
    let at = |kind, name: &str, key: &str, bound: Option<f64>| {
        let text = format!(
            "{name}, at its {key} of {}",
            number(bound.unwrap_or_default())
        );
        (kind, name.to_owned(), text)
    };
    let (kind, name, text) = match limit {
        Limit::Budget => ("budgets", String::new(), "The budget".into()),
        Limit::Rule(r) => {
            let Constraint { id, rule, .. } = &model.spec().constraints[r];
            ("rules", id.clone(), format!("Rule {id}: {rule}"))
        }
        Limit::Min(j) => at(
            "products at their min",
            products[j].label(),
            "min",
            Some(products[j].min),
        ),
        Limit::Max(j) => at(
            "products at their max",
            products[j].label(),
            "max",
            products[j].max,
        ),
        Limit::Supply(i) => at(
            "supply limits",
            materials[i].label(),
            "supply limit",
            materials[i].max,
        ),
        _ => ("other limits", String::new(), model.describe(limit)),
    };
    json!({"kind": kind, "name": name, "text": text})
}

/// The worth of the limits of one cell, or null if the run was not asked.
pub(super) fn worth(model: &Model, rows: &[WorthRow]) -> Value {
    let is_worthless = |row: &&WorthRow| row.worth == Some(0.0) && row.status == Status::Optimal;
    rows.first().map_or(Value::Null, |first| {
        json!({
            "objective": first.objective,
            "gains": ranked(model, rows),
            "worthless": rows.iter().filter(is_worthless).count(),
            "unknown": unknown(rows),
        })
    })
}

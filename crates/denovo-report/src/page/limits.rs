//! The limits that bind and what limits are worth, in the model's names.

use denovo_model::format::number;
use denovo_model::{Limit, LimitKind, Model, Status};
use denovo_run::WorthRow;
use serde_json::{Value, json};

use crate::worth::{ranked, unknown};

/// A limit that binds: its `text`, and the `kind` and short `name` under which many of them are counted.
pub(super) fn binding(model: &Model, limit: Limit, bound: f64) -> Value {
    let Some((kind, index, t)) = limit.parts() else {
        return json!({"kind": "budgets", "name": "", "text": "The budget"});
    };
    let period = model.period_name(t).map(|name| format!(" in {name}"));
    let at = |kind, name: String, key: &str| {
        let text = format!(
            "{name}, at its {key} of {}{}",
            number(bound),
            period.as_deref().unwrap_or_default()
        );
        (kind, name, text)
    };
    let item = || model.item_label(index).to_owned();
    let resource = || model.resources()[index].label().to_owned();
    let (kind, name, text) = match kind {
        LimitKind::Rule => {
            let text = model.describe(limit).replacen("rule", "Rule", 1);
            ("rules", model.spec().constraints[index].id.clone(), text)
        }
        LimitKind::Budget => (
            "budgets",
            String::new(),
            model.describe(limit).replacen("the", "The", 1),
        ),
        LimitKind::Min => at("sales at their min", item(), "min"),
        LimitKind::Max => at("sales at their max", item(), "max"),
        LimitKind::Supply => at(
            "supply limits",
            model.materials()[index].label().into(),
            "supply limit",
        ),
        LimitKind::OfferMax => at("supply limits", model.source_label(index), "supply limit"),
        LimitKind::MinOrder => at("minimum orders", model.source_label(index), "minimum order"),
        LimitKind::BatchMin => at("batch limits", item(), "smallest batch"),
        LimitKind::BatchMax => at("batch limits", item(), "largest batch"),
        LimitKind::StorageMax => at("stock limits", item(), "storage limit"),
        LimitKind::Closing => at("stock limits", item(), "closing stock"),
        LimitKind::StorageMin => at("stock limits", item(), "minimum stock"),
        LimitKind::Safety => at("stock limits", item(), "safety stock"),
        LimitKind::BacklogMax | LimitKind::BacklogClosing => {
            at("backlog limits", item(), "backlog limit")
        }
        LimitKind::Capacity => at("full resources", resource(), "capacity"),
        LimitKind::NormalTime => at(
            "resources on the edge of overtime",
            resource(),
            "normal time",
        ),
        LimitKind::OwnedMin => at("numbers owned", resource(), "min"),
        LimitKind::OwnedMax => at("numbers owned", resource(), "max"),
        _ => ("other limits", String::new(), model.describe(limit)),
    };
    let future = model
        .future_at(t)
        .and_then(|id| model.future_index(id).ok());
    json!({"kind": kind, "name": name, "text": text, "future": future})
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

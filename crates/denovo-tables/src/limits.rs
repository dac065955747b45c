//! The limits whose worth can be asked for, as people know them.

use denovo_model::{Limit, Model, MovableLimit};

/// Those of a model at a budget.
pub fn all(model: &Model, budget: Option<f64>) -> Vec<MovableLimit> {
    model.what_if().movable_limits(budget)
}

/// Its name for people, without its period.
pub fn name(model: &Model, row: &MovableLimit) -> String {
    let limit = row.limit;
    match (row.key, model.system().limited_source(limit), limit.parts()) {
        (Some(key), Some(source), _) => format!("{}, {key}", model.source_label(source)),
        (Some(key), _, Some((_, resource, _))) if row.kind == "resource" => {
            format!(
                "{}, {}",
                model.resources()[resource].label(),
                key.replace('_', " ")
            )
        }
        (Some(key), _, Some((_, item, _))) => format!("{}, {key}", model.item_label(item)),
        (_, _, Some(_)) => format!("Rule {}", row.id.as_deref().unwrap_or_default()),
        _ => "Budget".into(),
    }
}

/// What its number is counted in, if that is known.
pub fn unit<'a>(model: &'a Model, row: &MovableLimit) -> Option<&'a str> {
    let (limit, currency) = (row.limit, model.spec().currency.as_deref());
    if limit == Limit::Budget {
        return currency;
    }
    let (_, index, _) = limit.parts()?;
    if row.kind == "resource" {
        let is_use = row.key == Some("extra_capacity");
        return model.resources()[index].unit.as_deref().filter(|_| is_use);
    }
    if row.key.is_some() {
        return model.item_unit(
            model
                .system()
                .limited_source(limit)
                .map_or(index, |source| model.sources()[source].item),
        );
    }
    // A rule has a unit where its left side is one term.
    let left = model.spec().constraints[index]
        .rule
        .split(['<', '>', '='])
        .next()?
        .trim();
    match left.strip_suffix(')').and_then(|call| call.split_once('(')) {
        Some(("used" | "bought" | "stock", id)) => {
            let id = id.trim().trim_matches(denovo_model::QUOTES);
            model
                .materials()
                .iter()
                .find(|material| material.id == id)?
                .unit
                .as_deref()
        }
        Some(("cost", id)) if !id.contains(')') => currency,
        _ => currency.filter(|_| ["spend", "revenue", "profit"].contains(&left)),
    }
}

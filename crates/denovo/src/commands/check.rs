//! `denovo check`

use serde_json::json;

use super::sweep::Defaults;
use crate::answer::{Answer, Reply};
use crate::args::Source;
use crate::plan_text::objective_label;
use crate::text::{Text, count};

pub(super) fn run(source: &Source) -> Reply {
    let loaded = source.load()?;
    let (model, spec) = (&loaded.model, loaded.model.spec());
    Defaults::of(model)?;
    let with_breaks = spec
        .materials
        .iter()
        .filter(|material| !material.breaks.is_empty())
        .count();
    let scenarios: Vec<_> = spec
        .scenarios
        .iter()
        .map(|scenario| scenario.id.as_str())
        .collect();

    let mut text = Text::about(model, spec.budget);
    let [products, materials, rules] = [
        (spec.products.len(), "product"),
        (spec.materials.len(), "material"),
        (spec.constraints.len(), "rule"),
    ]
    .map(|(size, noun)| count(size, noun));
    text.line(format!(
        "{products}, {materials} ({with_breaks} with price breaks), {rules}"
    ));
    text.line(format!(
        "Objectives: {}",
        model
            .objectives()
            .iter()
            .map(objective_label)
            .collect::<Vec<_>>()
            .join(", ")
    ));
    if !scenarios.is_empty() {
        text.line(format!("Scenarios: {}", scenarios.join(", ")));
    }
    text.line(format!(
        "No errors, {}.",
        count(loaded.warnings.len(), "warning")
    ));
    let json = json!({
        "valid": true,
        "name": spec.name,
        "budget": spec.budget,
        "products": spec.products.len(),
        "materials": spec.materials.len(),
        "constraints": spec.constraints.len(),
        "objectives": model.objectives().iter().map(|objective| &objective.id).collect::<Vec<_>>(),
        "scenarios": scenarios,
        "problems": loaded.warnings,
    });
    Ok(Answer::new(json, text))
}

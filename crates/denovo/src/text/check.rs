//! The text of `denovo check`.

use super::layout::{Text, count};
use super::plan::objective_label;
use crate::commands::check::Summary;

pub(super) fn describe(summary: &Summary) -> Text {
    let (model, spec) = (&summary.model, summary.model.spec());
    let with_breaks = spec
        .materials
        .iter()
        .filter(|material| !material.breaks.is_empty())
        .count();
    let mut text = Text::about_in_full(model, spec.budget);
    let [products, materials, rules] = [
        (spec.products.len(), "product"),
        (spec.materials.len(), "material"),
        (spec.constraints.len(), "rule"),
    ]
    .map(|(size, noun)| count(size, noun));
    text.line(format!(
        "{products}, {materials} ({with_breaks} with price breaks), {rules}"
    ));
    let firm = [
        (model.suppliers().len(), "supplier"),
        (spec.offers.len(), "offer"),
        (spec.resources.len(), "resource"),
        (spec.receipts.len(), "receipt"),
        (spec.periods.len(), "period"),
        (model.futures().len(), "future"),
    ];
    let firm = firm.into_iter().filter(|&(size, _)| size > 0);
    let firm: Vec<_> = firm.map(|(size, noun)| count(size, noun)).collect();
    if !firm.is_empty() {
        text.line(firm.join(", "));
    }
    text.line(format!(
        "Objectives: {}",
        model
            .objectives()
            .iter()
            .map(objective_label)
            .collect::<Vec<_>>()
            .join(", ")
    ));
    let what_ifs = spec
        .scenarios
        .iter()
        .filter(|scenario| scenario.chance.is_none());
    let what_ifs: Vec<_> = what_ifs.map(|scenario| scenario.id.as_str()).collect();
    if !what_ifs.is_empty() {
        text.line(format!("Scenarios: {}", what_ifs.join(", ")));
    }
    for reading in &summary.tables {
        text.line(format!("Read {reading}"));
    }
    for note in &summary.notes {
        text.line(note);
    }
    text.line(format!(
        "No errors, {}.",
        count(summary.warnings.len(), "warning")
    ));
    text
}

//! What one plan does differently from another, in words.

use denovo_criteria::Feature;
use denovo_model::format::number;
use denovo_model::{Model, Plan};

/// A sentence names this many products, and counts the rest.
const MOST_PRODUCTS: usize = 3;

/// As in `acquires 1 of kiln in place of 2, does without pit, and makes 40 less of vase`.
pub(crate) fn differences(model: &Model, plan: &Plan, other: &Plan) -> String {
    let mut parts = Vec::new();
    for (r, resource) in model.resources().iter().enumerate() {
        let [before, after] = [plan, other].map(|plan| Feature::count_in(model, r, plan));
        parts.extend((before != after).then(|| {
            format!(
                "acquires {after} of {} in place of {before}",
                resource.label()
            )
        }));
    }
    for (s, supplier) in model.suppliers().iter().enumerate() {
        match [plan, other].map(|plan| Feature::Supplier(s).is_in(model, plan)) {
            [true, false] => parts.push(format!("does without {}", supplier.label())),
            [false, true] => parts.push(format!("also buys from {}", supplier.label())),
            _ => {}
        }
    }
    let change = |j: usize| other.quantities[j] - plan.quantities[j];
    let mut changed = Vec::from_iter(
        (0..model.products().len()).filter(|&j| change(j).abs() > 1e-9 * plan.quantities[j]),
    );
    changed.sort_by(|&a, &b| change(b).abs().total_cmp(&change(a).abs()));
    for (rank, &j) in changed.iter().take(MOST_PRODUCTS).enumerate() {
        let (verb, way) = (
            if rank == 0 { "makes " } else { "" },
            if change(j) > 0.0 { "more" } else { "less" },
        );
        parts.push(format!(
            "{verb}{} {way} of {}",
            number(change(j).abs()),
            model.products()[j].label()
        ));
    }
    if let more @ 1.. = changed.len().saturating_sub(MOST_PRODUCTS) {
        parts.push(format!(
            "differs in {}",
            denovo_model::format::count(more, "more product")
        ));
    }
    match &parts[..] {
        [] => "buys or times differently".into(),
        [only] => only.clone(),
        [first @ .., last] => format!("{} and {last}", first.join(", ")),
    }
}

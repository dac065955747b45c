//! The discounts, machines and suppliers that plans have, in words.

use denovo_criteria::Feature;
use denovo_model::format::{count, number};
use denovo_model::{Model, Plan};
use denovo_report::{Rated, ScenarioFindings};
use indexmap::IndexSet;

/// A design with more parts than this has them counted by kind.
const MOST_NAMED: usize = 8;

/// As in `the second new kiln`.
pub(crate) fn feature_name(model: &Model, feature: Feature) -> String {
    match feature {
        Feature::Discount(source, from) => format!(
            "the discount on {} from {}",
            model.source_label(source),
            number(from)
        ),
        Feature::Resource(resource, count) => format!(
            "the {} new {}",
            ordinal(count),
            model.resources()[resource].label()
        ),
        Feature::Supplier(supplier) => {
            format!("the supplier {}", model.suppliers()[supplier].label())
        }
    }
}

fn ordinal(count: usize) -> String {
    match (count, count % 10) {
        (1..=3, _) => ["first", "second", "third"][count - 1].into(),
        (_, last @ 1..=3) if count / 10 % 10 != 1 => {
            format!("{count}{}", ["st", "nd", "rd"][last - 1])
        }
        _ => format!("{count}th"),
    }
}

/// A kind, and the name of one of that kind.
type Part = (&'static str, String);

/// For each thing that can be had, how much of it a plan has.
fn features(model: &Model, all: &[Vec<Feature>], plan: &Plan) -> Vec<Option<Part>> {
    let part = |levels: &Vec<Feature>| {
        Some(
            match *levels.iter().rfind(|level| level.is_in(model, plan))? {
                Feature::Discount(source, from) => (
                    "discount",
                    format!(
                        "discount on {} from {}",
                        model.source_label(source),
                        number(from)
                    ),
                ),
                Feature::Resource(r, _) => (
                    "kind of machine",
                    format!(
                        "{}\u{a0}new {}",
                        Feature::count_in(model, r, plan),
                        model.resources()[r].label()
                    ),
                ),
                Feature::Supplier(supplier) => {
                    ("supplier", model.suppliers()[supplier].label().into())
                }
            },
        )
    };
    all.iter().map(part).collect()
}

fn products(model: &Model, plan: &Plan) -> Vec<Option<Part>> {
    let made = model.products().iter().zip(&plan.quantities);
    made.map(|(product, &made)| (made > 0.0).then(|| ("product", product.label().into())))
        .collect()
}

fn in_words<'a>(parts: impl Iterator<Item = &'a Part>) -> String {
    let parts = Vec::from_iter(parts);
    let kinds = IndexSet::<_>::from_iter(parts.iter().map(|part| part.0));
    let counted = |kind: &str| {
        count(parts.iter().filter(|part| part.0 == kind).count(), kind)
            .replace("kind of machines", "kinds of machine")
    };
    match parts.len() > MOST_NAMED {
        true => Vec::from_iter(kinds.into_iter().map(counted)),
        false => parts.iter().map(|part| part.1.clone()).collect(),
    }
    .join(", ")
}

/// Gives each winner its design. Where all have the same features, designs differ in the products that they make.
pub(crate) fn name_designs(model: &Model, found: &mut ScenarioFindings) {
    let mut winners: Vec<&mut Rated> = found
        .choices
        .values_mut()
        .flat_map(|choices| &mut choices.winners)
        .collect();
    let all = Feature::all(model);
    let mut sorted_by = |parts: &dyn Fn(&Plan) -> Vec<Option<Part>>| {
        let mut designs = IndexSet::new();
        (winners.iter_mut())
            .for_each(|winner| winner.design = designs.insert_full(parts(&winner.plan)).0);
        designs
    };
    let mut designs = sorted_by(&|plan| features(model, &all, plan));
    if designs.len() < 2 {
        designs = sorted_by(&|plan| products(model, plan));
    }
    let Some(first) = designs.first() else { return };
    let is_common = Vec::from_iter(
        (0..first.len()).map(|at| designs.iter().all(|design| design[at] == first[at])),
    );
    let named = |design: &[Option<Part>], common: bool| {
        in_words(
            design
                .iter()
                .zip(&is_common)
                .filter(|(_, is_common)| **is_common == common)
                .flat_map(|(part, _)| part),
        )
    };
    found.common = named(first, true);
    let adds = designs.iter().map(|design| named(design, false));
    found.designs = adds
        .map(|adds| {
            if adds.is_empty() {
                "nothing".into()
            } else {
                adds
            }
        })
        .collect();
}

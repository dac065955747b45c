//! Today's fixed system of a model whose orders are decisions.
//!
//! Each material's `given` amount is there in every period, and is paid for whether it is used or not. Each
//! resource stays at its `count`.

use denovo_milp::Outcome;
use denovo_model::{CalendarEntry, Constraint, Invalid, Measure, Model, Spec};

use crate::Study;

impl Study<'_> {
    /// The model with its materials' orders held to the cheapest way of buying the given amounts, and the search
    /// for that way; or why there is none.
    pub(crate) fn given_firm(&self) -> Result<Result<(Model, Outcome), Outcome>, Invalid> {
        let open = Model::new(with_given_amounts(self.model)?)?;
        let cheapest = self.of(&open).cheapest(&[]);
        let Some(plan) = &cheapest.plan else {
            return Ok(Err(self.of(&open).with_cause(cheapest)));
        };
        let mut orders = open.nothing_given();
        for (held, ordered) in orders.ordered.iter_mut().zip(&plan.decisions.ordered) {
            for (index, source) in open.sources().iter().enumerate() {
                held[index] = (source.item >= open.products().len()).then_some(ordered[index]);
            }
        }
        Ok(Ok((open.what_if().pinned(&orders), cheapest)))
    }
}

/// The model in which no resource is acquired or released.
pub(crate) fn with_todays_resources(model: &Model) -> Spec {
    let mut spec = model.spec().clone();
    for resource in &mut spec.resources {
        (
            resource.acquire,
            resource.release,
            resource.min,
            resource.max,
        ) = (None, None, None, None);
    }
    let is_of_number = |key: &str| ["min", "max", "acquire.cost", "release.cost"].contains(&key);
    (spec.calendar).retain(|entry| {
        !(entry.resource.is_some() && entry.key.as_deref().is_some_and(is_of_number))
    });
    spec
}

/// The model with no budget, in which each given amount must be bought, and no more than that may be used.
fn with_given_amounts(model: &Model) -> Result<Spec, Invalid> {
    model.what_if().check_given_amounts()?;
    let mut spec = with_todays_resources(model);
    (spec.budget, spec.surplus) = (None, true);
    for (index, material) in model.materials().iter().enumerate() {
        let (item, id) = (model.products().len() + index, &material.id);
        if !model.system().stores()[item].is_bought() {
            continue;
        }
        let given = material.given.unwrap_or(0.0);
        let periods = || 0..model.period_count();
        let name = quoted(id);
        add_rule(
            &mut spec,
            format!("given use of {id}"),
            format!("used({name}) <= {given}"),
        );
        // Stock counts towards the given amount, but what is in store at the start does not.
        let stock = |t: usize| {
            let keeping = model.system().keeping(t, item);
            keeping.free - keeping.opening()
        };
        let needs: Vec<f64> = periods().map(|t| (given - stock(t)).max(0.0)).collect();
        let rule = add_rule(
            &mut spec,
            format!("given order of {id}"),
            format!("bought({name}) >= {}", needs[0]),
        );
        if needs.iter().any(|&need| need != needs[0]) {
            let mut entry = CalendarEntry::default();
            (entry.constraint, entry.values) = (Some(rule), needs.into_iter().map(Some).collect());
            spec.calendar.push(entry);
        }
        // Today's supplies are already on their way, and what is idle in one period cannot be used in the next.
        for offer in spec.offers.iter_mut().filter(|offer| offer.item == *id) {
            offer.lead_time = None;
        }
        if !periods().any(|t| model.system().is_named(Measure::Stock(t, item))) {
            spec.materials[index].storage = None;
            spec.calendar.retain(|entry| {
                let is_of_storage = entry
                    .key
                    .as_ref()
                    .is_some_and(|key| key.starts_with("storage."));
                !(is_of_storage && entry.material.as_ref() == Some(id))
            });
        }
    }
    Ok(spec)
}

/// Returns the id that the rule got.
fn add_rule(spec: &mut Spec, mut id: String, rule: String) -> String {
    while spec.constraints.iter().any(|other| other.id == id) {
        id.push('_');
    }
    let mut constraint = Constraint::default();
    (constraint.id, constraint.rule) = (id.clone(), rule);
    spec.constraints.push(constraint);
    id
}

fn quoted(id: &str) -> String {
    let quote = ['"', '\'', '`']
        .into_iter()
        .find(|&quote| !id.contains(quote))
        .unwrap_or('"');
    format!("{quote}{id}{quote}")
}

//! No padded bill: of the plans that make and sell the same and are no worse, the one returned costs least.

use std::time::Instant;

use denovo_model::{Decision, Given, Linear, Measure, Model};

use crate::second_thought::choose_again;
use crate::{Outcome, Query};

/// Whether, of plans that make and sell the same, the one with the most of `gain` is the cheapest.
fn ranks_by_bill(gain: &Linear) -> bool {
    let is_plain = |&(measure, _): &(Measure, f64)| {
        matches!(
            measure,
            Measure::Made(..) | Measure::Sold(..) | Measure::AnyMade(..) | Measure::Spend(_)
        )
    };
    gain.spend_coefficient() < 0.0 && gain.terms.iter().all(is_plain)
}

/// `outcome` with its orders and resources chosen again by `answer`, unless they are already the cheapest. For an unproven plan
/// that search ends `soon`, if that is given.
pub(crate) fn without_padding(
    model: &Model,
    query: &Query,
    (outcome, soon): (Outcome, Option<Instant>),
    answer: impl Fn(&Model, &Query) -> Outcome,
) -> Outcome {
    let system = model.system();
    let orders_are_decisions = system.adjustments().next().is_some()
        || (0..system.source_count()).any(|source| !system.follows_use(source));
    let Some(plan) = outcome
        .plan
        .clone()
        .filter(|_| orders_are_decisions && !query.score.minima.is_empty())
    else {
        return outcome;
    };
    // Every method ends on a nondominated plan, which such an objective leaves no room to pad.
    let has_cost_objective = model
        .objectives()
        .iter()
        .any(|objective| ranks_by_bill(&objective.gain));
    let counts_bill = query
        .score
        .as_linear()
        .is_some_and(|linear| linear.spend_coefficient() < 0.0);
    if has_cost_objective && (outcome.is_optimal() || counts_bill) {
        return outcome;
    }
    let given = Given::of(system, |t, decision| match decision {
        Decision::Make(_) | Decision::Sell(_) => Some(plan.decisions.at(t, decision)),
        _ => system.pin(decision.at(t)),
    });
    // A smaller mean may take a larger bill in one future.
    let most = match system.has_futures() {
        true => query.budget,
        false => Some(plan.spend),
    };
    let mut cheapest = Query::new(system.spend().times(-1.0), most);
    if system.has_futures() {
        let mean = system.mean_gain(0);
        cheapest.floors.push((mean.clone(), mean.at(&plan)));
    }
    choose_again(
        &model.what_if().pinned(&given),
        cheapest,
        query,
        (outcome, soon),
        answer,
    )
}

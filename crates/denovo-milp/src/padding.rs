//! No padded bill: of the plans that make and sell the same and are no worse, the one returned costs least.

use std::sync::Arc;
use std::time::Instant;

use denovo_model::tolerance::GAP_OF_AN_UNPROVEN_BILL;
use denovo_model::{Decision, Given, Linear, Measure, Model, Status};

use crate::{Outcome, Query};

/// An unproven plan is not worth a long search for its cheapest orders.
const NODES_FOR_AN_UNPROVEN_PLAN: u32 = 50;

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
    let gains = model
        .objectives()
        .iter()
        .map(|objective| (objective.gain.clone(), objective.gain.at(&plan)));
    let cheapest = Query {
        floors: gains.chain(query.floors.iter().cloned()).collect(),
        start: Some(Arc::clone(&plan)),
        max_nodes: (!outcome.is_optimal()).then_some(NODES_FOR_AN_UNPROVEN_PLAN),
        gap: (!outcome.is_optimal()).then_some(GAP_OF_AN_UNPROVEN_BILL),
        deadline: query
            .deadline
            .into_iter()
            .chain(soon.filter(|_| !outcome.is_optimal()))
            .min(),
        ..Query::new(model.system().spend().times(-1.0), Some(plan.spend))
    };
    let trimmed = answer(&model.what_if().pinned(&given), &cheapest);
    let plan = trimmed.plan.clone().or(Some(plan));
    if outcome.is_optimal() && trimmed.is_cut_short {
        Outcome {
            status: Status::Feasible,
            plan,
            reason: trimmed.reason,
            is_cut_short: true,
            ..outcome
        }
    } else {
        Outcome { plan, ..outcome }
    }
}

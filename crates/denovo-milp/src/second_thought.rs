//! Trades a plan for one that is no worse in any objective, and better in something that was not asked for.

use std::sync::Arc;
use std::time::Instant;

use denovo_model::tolerance::GAP_OF_AN_UNPROVEN_BILL;
use denovo_model::{Model, Plan, Status};

use crate::search::noise;
use crate::{Deadline, Outcome, Query};

/// An unproven plan is not worth a long search.
const NODES_FOR_AN_UNPROVEN_PLAN: u32 = 50;

/// `outcome` of the query `asked`, with the plan of `pinned` that is best in `further`. For an unproven plan that search ends
/// `soon`, if that is given.
pub(crate) fn choose_again(
    pinned: &Model,
    further: Query,
    asked: &Query,
    (outcome, soon): (Outcome, Option<Instant>),
    answer: impl Fn(&Model, &Query) -> Outcome,
) -> Outcome {
    let Some(plan) = outcome.plan.clone() else {
        return outcome;
    };
    let gains = pinned
        .objectives()
        .iter()
        .map(|objective| (objective.gain.clone(), objective.gain.at(&plan)));
    let is_unproven = !outcome.is_optimal();
    let mut query = Query {
        floors: gains
            .chain(asked.floors.iter().chain(&further.floors).cloned())
            .collect(),
        start: Some(Arc::clone(&plan)),
        max_nodes: is_unproven.then_some(NODES_FOR_AN_UNPROVEN_PLAN),
        gap: is_unproven.then_some(GAP_OF_AN_UNPROVEN_BILL),
        deadline: asked.deadline.or_sooner(soon.filter(|_| is_unproven)),
        ..further
    };
    let reached = asked.score.at(&plan);
    let least = reached - noise(pinned.system(), &asked.score, &plan);
    let holds_score = |other: &Arc<Plan>| asked.score.at(other) >= least;
    let mut again = answer(pinned, &query);
    // Most scores follow from the objectives. One that does not, such as the largest bill, needs floors of its own.
    if !again.is_cut_short
        && !again.plan.as_ref().is_some_and(holds_score)
        && let Some(floors) = asked.score.floors_at(reached)
    {
        query.floors.extend(floors);
        again = answer(pinned, &query);
    }
    let plan = again.plan.clone().filter(holds_score).or(Some(plan));
    if outcome.is_optimal() && again.is_cut_short {
        Outcome {
            status: Status::Feasible,
            plan,
            reason: again.reason,
            is_cut_short: true,
            ..outcome
        }
    } else {
        Outcome { plan, ..outcome }
    }
}

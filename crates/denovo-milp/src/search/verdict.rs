//! Says no more of a search than it has proven.

use denovo_model::Status;
use denovo_model::size::LARGEST_PROVEN_QUANTITY;
use denovo_model::tolerance::telling_gap;

use super::best::Best;
use crate::Outcome;
use crate::highs::{Attempt, End};
use crate::program::Program;
use crate::settings::Stop;

const TOO_LARGE: &str = "whole quantities above ten million are too large for a floating-point proof; count them in \
                         larger units, or set `integer` false";

pub(super) fn conclude(best: &Best, end: End, stop: &Stop) -> Outcome {
    let end = match end {
        // A valid plan above the bound proves the solver wrong, as does "infeasible" when there is a plan.
        _ if best.score - best.bound > best.noise => End::DISAGREEMENT,
        End::Stopped | End::NodeLimit if best.is_good_enough(stop) => End::Solved,
        end => end,
    };
    let (status, reason) = match &end {
        End::Failed(fault) => (Status::Failed, fault.to_string()),
        End::Stopped if stop.is_interrupted() => (Status::Limit, "interrupted".into()),
        End::Stopped => (Status::Limit, "the time limit was reached".into()),
        End::NodeLimit => (Status::Limit, "the search was kept short".into()),
        _ if best.plan.is_some() => (
            Status::Feasible,
            "the search stopped within the allowed gap".into(),
        ),
        _ => (Status::Infeasible, "no plan keeps every rule".into()),
    };
    let is_cut_short = matches!(end, End::Failed(_) | End::Stopped);
    let unproven = Outcome {
        has_failed: status == Status::Failed,
        is_cut_short,
        ..Outcome::without_plan(status, &reason)
    };
    match &best.plan {
        Some(plan) if end == End::Solved && !best.falls_short(best.bound) => Outcome {
            bound: Some(best.score),
            is_checked: !best.falls_short(best.checked_bound),
            ..Outcome::optimal(plan.clone())
        },
        _ => with_bound(unproven, best, best.bound),
    }
}

fn with_bound(unproven: Outcome, best: &Best, bound: f64) -> Outcome {
    let bound = Some(bound).filter(|&bound| bound.is_finite() && bound >= best.score);
    let is_checked = match unproven.status {
        Status::Infeasible => best.checked_bound == f64::NEG_INFINITY,
        _ => bound == Some(best.checked_bound),
    };
    let unproven = Outcome {
        bound,
        is_checked,
        ..unproven
    };
    let Some(plan) = best.plan.clone() else {
        return unproven;
    };
    let gap = bound
        .map(|bound| (bound - best.score) / best.score.abs())
        .and_then(telling_gap);
    Outcome {
        status: Status::Feasible,
        plan: Some(plan),
        gap,
        ..unproven
    }
}

/// With huge whole quantities only the bound of the linear program is trusted.
pub(super) fn doubt_large_quantities(outcome: Outcome, program: &Program, best: &Best) -> Outcome {
    let values = best.values(program).unwrap_or_default();
    if !program
        .columns
        .iter()
        .zip(values)
        .any(|(column, value)| column.is_integer && value > LARGEST_PROVEN_QUANTITY)
    {
        return outcome;
    }
    let bound = Attempt::of(program)
        .relaxing(|_| true)
        .run(program, &best.grace())
        .bound;
    if !best.falls_short(bound) {
        return outcome;
    }
    let reason = outcome.reason.clone().or_else(|| Some(TOO_LARGE.into()));
    with_bound(Outcome { reason, ..outcome }, best, bound)
}

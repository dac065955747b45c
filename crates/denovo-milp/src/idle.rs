//! No future is left idle: of the plans that commit to the same and are no worse, the one returned is best in the mean
//! of the first objective. An objective with a tail does not care what its better futures do.

use std::time::Instant;

use denovo_model::Model;

use crate::second_thought::choose_again;
use crate::{Outcome, Query};

/// `outcome` with all that is not committed chosen again by `answer`, unless it is already the best in that mean.
pub(crate) fn without_idle_futures(
    model: &Model,
    query: &Query,
    (outcome, soon): (Outcome, Option<Instant>),
    answer: impl Fn(&Model, &Query) -> Outcome,
) -> Outcome {
    let is_open = model.futures().len() > 1 && !query.score.minima.is_empty();
    let Some(plan) = outcome.plan.clone().filter(|_| is_open) else {
        return outcome;
    };
    let mean = model.system().mean_gain(0);
    // Every method ends on a nondominated plan, which leaves no room in an objective of its own.
    let is_settled = match outcome.is_optimal() {
        true => mean == model.objectives()[0].gain,
        false => query.score.as_linear() == Some(&mean),
    };
    if is_settled {
        return outcome;
    }
    let (pinned, score) = (
        model.what_if().pinned(&model.commitments_of(&plan)),
        Query::new(mean, query.budget),
    );
    choose_again(&pinned, score, query, (outcome, soon), answer)
}

//! The design and the metaoptimum, found once so that a report can mark them without solving.

use denovo_criteria::{Payoff, Study, Turns};
use denovo_milp::Outcome;
use denovo_run::{Landmark, Landmarks};

/// A mark on a plot must not take longer than the run. One that is left unproven says so.
const MAX_NODES: u32 = 2_000;

/// `None` where there is nothing to design: with one objective, or nothing to buy.
pub(crate) fn reference_plans(study: Study, scenario: &str, payoff: &Payoff) -> Option<Landmarks> {
    let model = study.model();
    if model.materials().is_empty() || model.objectives().len() < 2 {
        return None;
    }
    let (study, turns) = (study.with_max_nodes(MAX_NODES), Turns::new(2, 2));
    let (design, metaoptimum) = rayon::join(
        || turns.take(study).design(payoff),
        || turns.take(study).cheapest_ideal(payoff),
    );
    let mark = |outcome: Outcome| {
        outcome
            .plan
            .map(|plan| Landmark::new(outcome.status, &plan))
    };
    let mut plans = Landmarks::default();
    (plans.scenario, plans.budget) = (scenario.into(), study.budget());
    (plans.design, plans.metaoptimum) = (mark(design), mark(metaoptimum));
    Some(plans)
}

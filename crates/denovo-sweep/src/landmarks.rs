//! The design and the metaoptimum, found once so that a report can mark them without solving.

use denovo_criteria::{Payoff, Study};
use denovo_milp::{Outcome, Query, Solve};
use denovo_model::Model;
use denovo_run::{Landmark, Landmarks};

use crate::journal::Recorded;

/// A mark on a plot must not take longer than the run. One that is left unproven says so.
const MAX_NODES: u32 = 2_000;

struct Brief<'a>(&'a dyn Solve);

impl Solve for Brief<'_> {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        let mut query = query.clone();
        query.max_nodes = Some(MAX_NODES);
        self.0.solve(model, &query)
    }
}

/// `None` where there is nothing to design: with one objective, or nothing to buy.
pub(crate) fn landmarks(
    solver: &Recorded,
    budget: Option<f64>,
    payoff: &Payoff,
) -> Option<Landmarks> {
    if solver.model.materials().is_empty() || solver.model.objectives().len() < 2 {
        return None;
    }
    let brief = Brief(solver);
    let study = Study::new(solver.model, &brief).at(budget);
    let (design, metaoptimum) =
        rayon::join(|| study.design(payoff), || study.cheapest_ideal(payoff));
    let mark = |outcome: Outcome| {
        outcome
            .plan
            .map(|plan| Landmark::new(outcome.status, &plan))
    };
    let mut landmarks = Landmarks::default();
    (landmarks.scenario, landmarks.budget) = (solver.scenario.into(), budget);
    (landmarks.design, landmarks.metaoptimum) = (mark(design), mark(metaoptimum));
    Some(landmarks)
}

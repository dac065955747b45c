//! For someone who cannot give weights: the plans that are best at some allowed weights, and the one with the least regret.
//!
//! The search weighs objectives over their ranges, and only its answers are in the user's scales.

mod rating;
mod search;
mod statements;
mod volume;

use std::sync::Arc;

use denovo_milp::Outcome;
use denovo_model::Plan;
use denovo_model::tolerance::SAME_WEIGHTED_SUM;

use crate::time::Timed;
use crate::{Estimate, Payoff, Scale, Study};
use search::Search;
pub use statements::Statement;

/// The shares of the time left: for the payoff table, for the corners, and for the safest plan.
const SHARES: [f64; 3] = [0.3, 0.3, 0.3];

/// A plan, and how it fares over the allowed weights.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// It has a plan.
    pub outcome: Outcome,
    /// The share of the allowed weights at which no known plan beats it.
    pub share: f64,
    /// No other plan does either.
    pub is_share_proven: bool,
    /// The centroid of those weights, if they have volume.
    pub centroid: Vec<f64>,
    /// Their corners.
    pub corners: Vec<Vec<f64>>,
    /// The most by which its score falls short of the best.
    pub regret: Estimate,
}

/// The answer of [`Study::choose`].
#[derive(Clone, Debug)]
pub struct Candidates {
    /// What each objective is divided by.
    pub scales: Vec<f64>,
    /// Those that are best on some volume of the weights, the largest first.
    pub plans: Vec<Candidate>,
    /// The plan with the least regret.
    pub safest: Candidate,
    /// A search that was not proven, unless `plans` is proven to be all.
    pub doubt: Option<Outcome>,
    /// At no allowed weights does another plan beat the best of `plans` by more than this score, where that is known.
    pub missed: Option<f64>,
}

impl Candidate {
    /// The plan of its outcome.
    pub fn plan(&self) -> &Arc<Plan> {
        plan_of(&self.outcome)
    }
}

impl Candidates {
    /// With two objectives: the worth of a unit of the second, in the first, between which a plan is best. That may be endless.
    pub fn rates(&self, candidate: &Candidate) -> Option<[f64; 2]> {
        let rate = |weights: &Vec<f64>| {
            let [first, second] = [0, 1].map(|k| weights[k] / self.scales[k]);
            if first > SAME_WEIGHTED_SUM * second {
                second / first
            } else {
                f64::INFINITY
            }
        };
        let rates = candidate
            .corners
            .iter()
            .filter(|weights| weights.len() == 2)
            .map(rate);
        let low = rates
            .clone()
            .reduce(f64::min)
            .filter(|low| low.is_finite())?;
        Some([low, rates.fold(low, f64::max)])
    }
}

/// Why nothing can be chosen.
#[derive(Debug)]
pub enum Undecidable {
    /// There is no payoff table.
    NoPlan(Outcome),
    /// The statements at these positions leave no weights.
    Contradiction(Vec<usize>),
}

impl Study<'_> {
    /// Searches the weights that keep the `statements`. However soon it is stopped, it rates the `known` plans, which are valid.
    pub fn choose(
        &self,
        statements: &[Statement],
        scale: Scale,
        known: &[Outcome],
    ) -> Result<Candidates, Undecidable> {
        let payoff = self
            .payoff_in(SHARES[0])
            .or_else(|none| self.payoff_among(known, none));
        let payoff = payoff.map_err(Undecidable::NoPlan)?;
        let scales = scale.of(self, Some(&payoff));
        let rules = Vec::from_iter(
            statements
                .iter()
                .map(|said| said.rules(&scales, &payoff.scales)),
        );
        if let Some(positions) = statements::contradiction(&rules, self.count()) {
            return Err(Undecidable::Contradiction(positions));
        }
        let mut search = Search::new(*self, &payoff, scales);
        rules
            .iter()
            .flatten()
            .for_each(|rule| search.envelope.restrict(rule));
        search.settle_corners(SHARES[1]);
        known.iter().for_each(|outcome| search.add(outcome));
        let mut safest = search.safest(known);
        search.add(&safest);
        search.settle_all();
        if safest.is_cut_short && self.has_time_left() {
            safest = search.safest(known);
        }
        Ok(search.answer(safest))
    }

    /// The table of the `known` plans, where the search for one ended with `none`.
    fn payoff_among(&self, known: &[Outcome], none: Outcome) -> Result<Payoff, Outcome> {
        let row = |k: usize| {
            let mut row = none.clone();
            row.plan = Payoff::best_for_row(self.model, k, known.iter().map(plan_of)).cloned();
            row
        };
        Payoff::new(self.model, (0..self.count()).map(row).collect())
    }
}

fn plan_of(outcome: &Outcome) -> &Arc<Plan> {
    outcome
        .plan
        .as_ref()
        .expect("only outcomes with plans are kept")
}

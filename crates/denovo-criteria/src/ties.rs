//! Where different trade-offs share a method's best score, the objectives decide in file order.

use std::sync::Arc;

use denovo_milp::Outcome;
use denovo_model::tolerance::FRONT_RESOLUTION;
use denovo_model::{Linear, Plan};

use crate::{Compromise, Shape};

impl Compromise<'_> {
    /// `outcome` at `weights` with the plan that this rule chooses, and whether there was a tie. Where that cannot be
    /// proven, the plan stays as it is.
    pub fn prefer_file_order(&self, outcome: Outcome, weights: &[f64]) -> (Outcome, Option<bool>) {
        let Some(plan) = outcome.plan.as_ref().filter(|_| outcome.is_optimal()) else {
            return (outcome, None);
        };
        if self.shape() == Shape::Stages || self.study().count() == 1 {
            return (outcome, Some(false));
        }
        let score = self.score_at(weights);
        let Some(floors) = score.floors_at(score.at(plan)) else {
            return (outcome, None);
        };
        match self.has_rival(plan, &floors) {
            Some(true) => match self.best_in_file_order(plan, floors) {
                Some(first) => (first.resting_on(&outcome), Some(true)),
                None => (outcome, None),
            },
            tie => (outcome, tie),
        }
    }

    /// The proven best in objective `k` of the plans that keep `floors`, as `start` does.
    fn best_above(&self, floors: &[(Linear, f64)], k: usize, start: &Arc<Plan>) -> Option<Outcome> {
        let study = self.study();
        let mut query = study.query(study.gain(k).clone(), &[], Some(start));
        (query.floors, query.breaks_ties) = (floors.to_vec(), true);
        Some(study.solver.solve(study.model, &query)).filter(Outcome::is_optimal)
    }

    /// Whether a plan that keeps `floors` beats `plan` in any objective.
    fn has_rival(&self, plan: &Arc<Plan>, floors: &[(Linear, f64)]) -> Option<bool> {
        let (study, ranges) = (self.study(), self.ranges(plan));
        for (k, range) in ranges.into_iter().enumerate() {
            let rival = self.best_above(floors, k, plan)?.plan?;
            let (current, other) = (study.gain_of(k, plan), study.gain_of(k, &rival));
            // Continuous quantities can trade the solver's tolerance on a floor for a little of another objective.
            let is_clear =
                study.model.system().is_whole() || other - current > FRONT_RESOLUTION * range;
            if is_clear && study.model.system().differ(k, current, other) {
                return Some(true);
            }
        }
        Some(false)
    }

    fn best_in_file_order(
        &self,
        start: &Arc<Plan>,
        mut floors: Vec<(Linear, f64)>,
    ) -> Option<Outcome> {
        let (study, mut best) = (self.study(), Outcome::optimal(Arc::clone(start)));
        best.is_checked = true;
        for k in 0..study.count() {
            best = self
                .best_above(&floors, k, best.plan.as_ref()?)?
                .resting_on(&best);
            floors.push((study.gain(k).clone(), study.gain_of(k, best.plan.as_ref()?)));
        }
        Some(best)
    }
}

//! Goal programming: the smallest weighted, scaled sum of missed targets. Passing a target earns nothing.

use denovo_milp::Score;
use denovo_model::Linear;

use super::{Definition, Shape, weighted_terms};
use crate::{ArgumentError, Payoff, Scale};

/// A target or none for each objective.
pub(super) struct GoalProgram<'a>(pub(super) &'a [Option<f64>]);

impl Definition for GoalProgram<'_> {
    fn name(&self) -> &'static str {
        "goal"
    }

    fn shape(&self) -> Shape {
        Shape::Sum
    }

    fn needs_payoff(&self, scale: Scale) -> bool {
        scale.needs_payoff()
    }

    fn check(&self, objectives: usize) -> Result<(), ArgumentError> {
        let are_finite = self.0.iter().flatten().all(|target| target.is_finite());
        (are_finite && self.0.len() == objectives)
            .then_some(())
            .ok_or(ArgumentError::Targets(objectives))
    }

    /// So each achievement is negative for a miss.
    fn reference(&self, k: usize, _: Option<&Payoff>) -> Option<f64> {
        self.0[k]
    }

    fn most_achievement(&self) -> f64 {
        0.0
    }

    fn score(&self, achievements: &[Linear], weights: &[f64]) -> Score {
        let capped = |term| vec![term, Linear::constant(self.most_achievement())];
        Score::sum_of_minima(weighted_terms(achievements, weights).map(capped))
    }
}

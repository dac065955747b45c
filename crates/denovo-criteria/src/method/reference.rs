//! The reference point: the smallest largest scaled miss of the targets. Where all can be passed, the gain is shared too.

use denovo_milp::{Outcome, Score};
use denovo_model::Linear;

use super::goal::GoalProgram;
use super::{Definition, Shape, weighted_terms};
use crate::{ArgumentError, Payoff, Scale, Study};

/// A target or none for each objective. One without a target only breaks ties.
pub(super) struct ReferencePoint<'a>(pub(super) &'a [Option<f64>]);

impl Definition for ReferencePoint<'_> {
    fn name(&self) -> &'static str {
        "reference"
    }

    fn shape(&self) -> Shape {
        Shape::Least
    }

    fn needs_payoff(&self, scale: Scale) -> bool {
        scale.needs_payoff()
    }

    fn takes_weights(&self) -> bool {
        false
    }

    fn check(&self, objectives: usize) -> Result<(), ArgumentError> {
        match self.0.iter().any(Option::is_some) {
            true => GoalProgram(self.0).check(objectives),
            false => Err(ArgumentError::Targets(objectives)),
        }
    }

    fn counts(&self, k: usize) -> bool {
        self.0.get(k).is_some_and(Option::is_some)
    }

    fn reference(&self, k: usize, _: Option<&Payoff>) -> Option<f64> {
        self.0[k]
    }

    fn score(&self, achievements: &[Linear], weights: &[f64]) -> Score {
        Score::sum_of_minima([weighted_terms(achievements, weights).collect()])
    }
}

impl Study<'_> {
    /// The cheapest plan that meets every target, with the budget lifted.
    #[doc(hidden)]
    pub fn cheapest_for(&self, targets: &[Option<f64>]) -> Outcome {
        let goals = self.model.objectives().iter().zip(targets).enumerate();
        let floors = goals.filter_map(|(k, (goal, &target))| Some((k, goal.sign * target?)));
        self.cheapest(&Vec::from_iter(floors))
    }
}

//! The smallest largest weighted, scaled distance from the ideal. Some weights reach any plan of the front.
//!
//! With equal weights this is also min-max goal programming, and with the second phase the fuzzy two-phase method.

use denovo_milp::Score;
use denovo_model::Linear;

use super::{Definition, Shape, weighted_terms};
use crate::{Payoff, Scale};

pub(super) struct Chebyshev;

impl Definition for Chebyshev {
    fn name(&self) -> &'static str {
        "chebyshev"
    }

    fn shape(&self) -> Shape {
        Shape::Least
    }

    fn needs_payoff(&self, _: Scale) -> bool {
        true
    }

    /// So each achievement is minus the scaled distance from the ideal.
    fn reference(&self, k: usize, payoff: Option<&Payoff>) -> Option<f64> {
        payoff.map(|payoff| payoff.ideal[k])
    }

    fn score(&self, achievements: &[Linear], weights: &[f64]) -> Score {
        Score::sum_of_minima([weighted_terms(achievements, weights).collect()])
    }
}

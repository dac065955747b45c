//! The weighted sum of scaled gains. It is quick, but finds only plans on the convex hull of the front.

use denovo_milp::Score;
use denovo_model::{Linear, tolerance};

use super::{Definition, Shape};
use crate::{Payoff, Scale};

pub(super) struct Weighted;

impl Definition for Weighted {
    fn name(&self) -> &'static str {
        "weighted"
    }

    fn shape(&self) -> Shape {
        Shape::Sum
    }

    fn needs_payoff(&self, scale: Scale) -> bool {
        scale.needs_payoff()
    }

    fn is_distance(&self) -> bool {
        false
    }

    fn reference(&self, _: usize, _: Option<&Payoff>) -> Option<f64> {
        Some(0.0)
    }

    fn score(&self, achievements: &[Linear], weights: &[f64]) -> Score {
        Linear::combine(weights.iter().copied().zip(achievements)).into()
    }

    /// The optimum is nondominated if every objective counts enough for the solver to notice.
    fn needs_second_phase(&self, influences: &[f64]) -> bool {
        let strongest = influences.iter().copied().fold(0.0, f64::max);
        let is_faint = |&influence: &f64| influence < tolerance::FAINT_WEIGHT * strongest;
        influences.iter().any(is_faint)
    }
}

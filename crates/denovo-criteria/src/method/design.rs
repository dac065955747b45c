//! The design: the plan within the budget whose largest shortfall from the ideal, as a share of it, is smallest.
//!
//! With flat prices, continuous quantities and no other rules it is Zeleny's scaled metaoptimum.

use denovo_milp::{Outcome, Score};
use denovo_model::{Linear, Model, Plan};

use super::chebyshev::Chebyshev;
use super::{Definition, Shape};
use crate::arguments::check_plan;
use crate::{Compromise, Method, Payoff, Scale, Study};

/// An ideal, or what is kept of a range, is small below this share of the range.
const SMALL_SHARE: f64 = 0.2;

/// Chebyshev's method with equal weights, and the ideals as scales.
pub(super) struct SmallestShortfall;

impl Definition for SmallestShortfall {
    fn name(&self) -> &'static str {
        "design"
    }

    fn shape(&self) -> Shape {
        Chebyshev.shape()
    }

    fn needs_payoff(&self, _: Scale) -> bool {
        true
    }

    fn takes_weights(&self) -> bool {
        false
    }

    fn scale(&self, _: Scale) -> Scale {
        Scale::Ideal
    }

    fn reference(&self, k: usize, payoff: Option<&Payoff>) -> Option<f64> {
        Chebyshev.reference(k, payoff)
    }

    fn score(&self, achievements: &[Linear], weights: &[f64]) -> Score {
        Chebyshev.score(achievements, weights)
    }
}

impl Study<'_> {
    /// The design for this study's payoff table.
    pub fn design(&self, payoff: &Payoff) -> Outcome {
        payoff.check(self.model).map_or_else(Outcome::from, |()| {
            Compromise::new(*self, &Method::Design, Scale::Range, payoff).solve_from_payoff(&[])
        })
    }
}

impl Payoff {
    /// One minus the largest shortfall of `plan`. Not a number if the table or the plan is of another model.
    pub fn attainment(&self, model: &Model, plan: &Plan) -> f64 {
        if self.check(model).and(check_plan(model, plan)).is_err() {
            return f64::NAN;
        }
        let misses = (self
            .ideal_gains(model)
            .into_iter()
            .zip(model.system().gains(plan)))
        .map(|(ideal, gain)| ideal - gain);
        1.0 - misses
            .zip(shortfall_scales(model, self))
            .map(|(miss, scale)| miss / scale)
            .fold(0.0, f64::max)
    }
}

/// The size of each ideal; where that is zero, the objective's scale.
pub(super) fn shortfall_scales(model: &Model, payoff: &Payoff) -> Vec<f64> {
    let size = |(k, &ideal): (usize, &f64)| {
        if model.system().differ(k, ideal, 0.0) {
            ideal.abs()
        } else {
            payoff.scales[k]
        }
    };
    payoff.ideal.iter().enumerate().map(size).collect()
}

/// A warning if one ideal is so small beside its range that the design with these `values` gives up nearly all of
/// another objective for it.
pub fn collapse_of_design(
    model: &Model,
    ideal: &[f64],
    nadir: &[f64],
    values: &[f64],
) -> Option<String> {
    let (goals, range) = (model.objectives(), |k: usize| (ideal[k] - nadir[k]).abs());
    let ranged = || {
        (0..ideal.len().min(nadir.len())).filter(|&k| model.system().differ(k, ideal[k], nadir[k]))
    };
    let is_small = |k: usize| {
        model.system().differ(k, ideal[k], 0.0) && ideal[k].abs() < SMALL_SHARE * range(k)
    };
    let small = ranged().find(|&k| is_small(k))?;
    let lost = ranged()
        .find(|&k| !is_small(k) && (ideal[k] - values[k]).abs() > (1.0 - SMALL_SHARE) * range(k))?;
    Some(format!(
        "the design measures each shortfall as a share of its ideal, and the ideal of {} is only {}, so {} falls from {} to {}; \
        for a balanced plan, use --method chebyshev",
        goals[small].id,
        goals[small].format(ideal[small]),
        goals[lost].id,
        goals[lost].format(ideal[lost]),
        goals[lost].format(values[lost]),
    ))
}

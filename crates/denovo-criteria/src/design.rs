//! The design: the plan within the budget whose largest shortfall from the ideal, as a share of it, is smallest.
//!
//! With flat prices, continuous quantities and no other rules it is Zeleny's scaled metaoptimum.

use denovo_milp::Outcome;
use denovo_model::{Model, Plan};

use crate::study::differ;
use crate::{Compromise, Method, Payoff, Scale, Study};

impl Study<'_> {
    /// The design for this study's payoff table.
    pub fn design(&self, payoff: &Payoff) -> Outcome {
        Compromise::new(*self, &Method::Design, Scale::Range, payoff)
            .solve(&vec![1.0; self.count()], None)
    }
}

impl Payoff {
    /// One minus the largest shortfall of `plan`.
    pub fn attainment(&self, model: &Model, plan: &Plan) -> f64 {
        let misses = self
            .ideal_gains(model)
            .into_iter()
            .zip(model.gains(plan))
            .map(|(ideal, gain)| ideal - gain);
        1.0 - misses
            .zip(shortfall_scales(model, self))
            .map(|(miss, scale)| miss / scale)
            .fold(0.0, f64::max)
    }
}

/// The size of each ideal; where that is zero, the objective's scale.
pub(crate) fn shortfall_scales(model: &Model, payoff: &Payoff) -> Vec<f64> {
    let size = |(k, &ideal): (usize, &f64)| {
        if differ(model, k, ideal, 0.0) {
            ideal.abs()
        } else {
            payoff.scales[k]
        }
    };
    payoff.ideal.iter().enumerate().map(size).collect()
}

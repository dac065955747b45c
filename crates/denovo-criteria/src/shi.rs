//! Shi's six optimum-path ratios, for models with flat prices, continuous quantities and no limit but the budget.

use denovo_model::{Plan, Workshop};

use crate::arguments::check_weights;
use crate::{Payoff, Study};

/// The synthetic plan and the ratios built on it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShiRatios {
    /// Each product at its largest quantity over the single-objective optima. It costs B**.
    pub synthetic: Plan,
    /// S, the weighted mean of what the single-objective optima spend.
    pub mean_spend: f64,
    /// All six.
    pub ratios: Vec<Ratio>,
}

/// One ratio.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ratio {
    /// Such as `B*/B**`.
    pub formula: &'static str,
    /// Its value.
    pub value: f64,
}

impl Study<'_> {
    /// The ratios, given the metaoptimum and a weight per objective. `None` where they are not defined.
    pub fn shi_ratios(
        &self,
        payoff: &Payoff,
        metaoptimum: &Plan,
        weights: &[f64],
    ) -> Option<ShiRatios> {
        let model = self.model;
        payoff
            .check(model)
            .and(check_weights(model, weights))
            .ok()?;
        let is_pure = model.workshop().is_some_and(Workshop::has_flat_prices)
            && model.system().is_linear()
            && model.limits().is_empty();
        let budget = self.budget.filter(|_| is_pure && metaoptimum.spend > 0.0)?;
        let largest = |j: usize| {
            payoff
                .plans()
                .map(|plan| plan.quantities[j])
                .fold(0.0, f64::max)
        };
        let synthetic = model.price((0..model.products().len()).map(largest).collect());
        let spent: f64 = payoff
            .plans()
            .zip(weights)
            .map(|(plan, weight)| weight * plan.spend)
            .sum();
        let mean_spend = spent / weights.iter().sum::<f64>();
        let ratios = [
            ("B*/B**", metaoptimum.spend / synthetic.spend),
            ("B/B**", budget / synthetic.spend),
            ("S/B**", mean_spend / synthetic.spend),
            ("B/B*", budget / metaoptimum.spend),
            ("S/B*", mean_spend / metaoptimum.spend),
            ("S/B", mean_spend / budget),
        ];
        Some(ShiRatios {
            synthetic,
            mean_spend,
            ratios: ratios
                .map(|(formula, value)| Ratio { formula, value })
                .into(),
        })
    }
}

//! What must be, and what may differ, among the plans that are nearly as good as a given one.

mod options;
mod ranges;
mod unlike;

use std::sync::Arc;

use denovo_model::Plan;

use crate::pool::Pool;
use crate::study::Floor;
use crate::time::Timed;
use crate::{Feature, Loss, Study};
pub use options::PlanOption;
pub use ranges::{Amount, AmountRange};

/// The shares of the time left: for the options, and for the ranges. Unlike plans get the rest.
const SHARES: [f64; 2] = [0.45, 0.8];

/// What makes a plan good, and what is asked of the good plans.
pub struct Leeway<'a> {
    /// At least one objective, each with what it may lose. Options are judged by the first.
    pub losses: &'a [(usize, Loss)],
    /// How many unlike plans to look for.
    pub count: usize,
    /// Whether the range of an amount is wanted.
    pub has_range: &'a (dyn Fn(Amount) -> bool + Sync),
    /// Whether the options for a resource or a supplier are.
    pub has_option: &'a (dyn Fn(Feature) -> bool + Sync),
}

/// The answer of [`Study::alternatives`].
#[derive(Clone, Debug)]
pub struct Alternatives {
    /// By entry of the losses: the worst value of a good plan.
    pub at_worst: Vec<f64>,
    /// The products, and then the materials.
    pub ranges: Vec<AmountRange>,
    /// The resources, and then the suppliers.
    pub options: Vec<PlanOption>,
    /// Good plans, each as unlike the given one and those before it as was found.
    pub plans: Vec<Arc<Plan>>,
}

/// The good plans around one plan.
struct Neighbourhood<'a> {
    plan: &'a Arc<Plan>,
    /// The objective that options are judged by. The first floor is its own.
    k: usize,
    floors: Vec<Floor>,
    pool: Pool,
}

impl Study<'_> {
    /// Searches the plans that lose no more against `plan` than `leeway` allows.
    pub fn alternatives(&self, plan: &Arc<Plan>, leeway: &Leeway) -> Alternatives {
        let floor =
            |&(k, loss): &(usize, Loss)| (k, self.gain_of(k, plan) - loss.given_up(plan.values[k]));
        let floors = Vec::from_iter(leeway.losses.iter().map(floor));
        let mut around = Neighbourhood {
            plan,
            k: floors[0].0,
            floors: self.floors_on_gains(&floors),
            pool: Pool::default(),
        };
        around.pool.add([Arc::clone(plan)]);
        Alternatives {
            at_worst: floors
                .iter()
                .map(|&(k, least)| self.model.objectives()[k].sign * least + 0.0)
                .collect(),
            options: around.options(&self.with_share(SHARES[0]), leeway.has_option),
            ranges: around.ranges(&self.with_share(SHARES[1]), leeway.has_range),
            plans: around.unlike(self, leeway.count),
        }
    }
}

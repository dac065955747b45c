//! The best plan with each number of machines, and without each supplier.

use std::sync::Arc;

use denovo_model::{Decision, Plan, System};

use super::Neighbourhood;
use crate::feature::{Part, growing};
use crate::time::Timed;
use crate::{Estimate, Feature, Study};

/// Exactly so many of a resource acquired, or a supplier done without.
#[derive(Clone, Debug)]
pub struct PlanOption {
    /// The resource with that number, or the supplier.
    pub feature: Feature,
    /// The given plan takes it.
    pub is_taken: bool,
    /// The best gain in the first objective with a loss, where the others keep theirs.
    pub best: Estimate,
    /// Whether a good plan takes it, where that is known.
    pub is_good: Option<bool>,
    /// From this period on, its best plan has taken in more cash than the best that acquires none.
    pub paid_back_in: Option<usize>,
    /// Both of those plans are proven.
    pub is_payback_known: bool,
    plan: Option<Arc<Plan>>,
}

impl Neighbourhood<'_> {
    pub(super) fn options(
        &mut self,
        study: &Study,
        is_wanted: &(dyn Fn(Feature) -> bool + Sync),
    ) -> Vec<PlanOption> {
        let (model, system) = (study.model, study.model.system());
        let counts = |r| {
            (0..=Feature::count_in(model, r, self.plan) + 1)
                .map(move |count| Feature::Resource(r, count))
        };
        let suppliers = (0..model.suppliers().len()).map(Feature::Supplier);
        let used = suppliers.filter(|supplier| supplier.is_in(model, self.plan));
        let asked = Vec::from_iter(
            growing(system)
                .flat_map(counts)
                .chain(used)
                .filter(|&feature| is_wanted(feature)),
        );
        let mut options = study.in_turns(asked.len(), |study, at| self.option(&study, asked[at]));
        for at in 0..options.len() {
            if let Feature::Resource(_, count @ 1..) = options[at].feature
                && let [Some(with), Some(none)] =
                    [at, at - count].map(|at| options[at].plan.as_ref())
                && options[at].best.is_proven
                && options[at - count].best.is_proven
            {
                (options[at].paid_back_in, options[at].is_payback_known) =
                    (paid_back_in(system, with, none), true);
            }
        }
        self.pool
            .add(options.iter().filter_map(|option| option.plan.clone()));
        options
    }

    fn option(&self, study: &Study, feature: Feature) -> PlanOption {
        let (model, gain) = (study.model, study.gain(self.k));
        let (part, is_taken) = match feature {
            Feature::Resource(r, count) => (
                Part::acquiring(model, r, count),
                count == Feature::count_in(model, r, self.plan),
            ),
            _ => (feature.without(model), false),
        };
        let floors = [&self.floors[1..], &part.floors].concat();
        let outcome = self
            .pool
            .ask(&study.within(&part.model), gain.clone(), &floors);
        let best = Estimate::of(&outcome, |plan| study.gain_of(self.k, plan));
        let is_endless = outcome.status == denovo_model::Status::Unbounded;
        let is_reached = is_endless
            || outcome
                .plan
                .as_ref()
                .is_some_and(|plan| study.keeps(plan, &self.floors[..1]));
        let is_ruled_out = best.is_proven || best.bound.is_some_and(|most| most < self.floors[0].1);
        PlanOption {
            feature,
            is_taken,
            best,
            is_good: (is_reached || is_ruled_out).then_some(is_reached),
            paid_back_in: None,
            is_payback_known: false,
            plan: outcome.plan,
        }
    }
}

/// Cash is revenue less the bill, as a mean over the futures. What is owned at the end does not count.
fn paid_back_in(system: &System, with: &Plan, none: &Plan) -> Option<usize> {
    let timeline = system.timeline();
    let cash = |plan: &Plan, t: usize| {
        let revenue =
            |j: usize| system.terms(t, Decision::Sell(j)).price * plan.decisions.sold[t][j];
        (0..system.product_count()).map(revenue).sum::<f64>()
            - denovo_model::Measure::Spend(t).at(plan)
    };
    let (mut lead, mut since) = (0.0, None);
    for t in timeline.path(0) {
        lead += (timeline.in_each_future(t))
            .map(|t| timeline.chance_at(t) * (cash(with, t) - cash(none, t)))
            .sum::<f64>();
        since = if lead > 0.0 { since.or(Some(t)) } else { None };
    }
    since
}

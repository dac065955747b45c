//! What each further sum makes possible: the budgets from which a discount, a machine or a supplier is within reach, and pays.

mod race;

use std::sync::Arc;

use denovo_milp::Outcome;
use denovo_model::{Plan, Status};
use rayon::prelude::*;

use crate::pool::Pool;
use crate::time::Timed;
use crate::{Estimate, Feature, Study};
use race::Race;

/// The shares of the time left: for the least budget, for the budgets that are enough, for the first turn of each step, and
/// where that leaves some open, for the ladder and for the upper ends.
const SHARES: [f64; 5] = [0.1, 0.25, 0.25, 0.25, 0.7];
/// The best plans at so many budgets are found once, and each open step looks among them for a budget at which it pays.
const RUNGS: u8 = 32;
const FURTHER_TURNS: usize = 2;
/// Where the objective grows without end, the search ends at this multiple of the model's budget, or of the least.
const REACH: f64 = 3.0;

/// The budgets at which a plan can have something. Each is the least, so its bound is below it.
#[derive(Clone, Debug)]
pub struct Step {
    /// What it is.
    pub feature: Feature,
    /// The least budget of a plan that has it.
    pub within_reach: Estimate,
    /// The least at which the best plan that has it beats every plan that does not.
    pub pays_from: Estimate,
}

impl Step {
    /// Whether both of its budgets are.
    pub fn is_proven(&self) -> bool {
        self.within_reach.is_proven && self.pays_from.is_proven
    }
}

/// The answer of [`Study::thresholds`].
#[derive(Clone, Debug)]
pub struct Thresholds {
    /// The least budget with a plan.
    pub least_budget: Estimate,
    /// By objective: the least budget at which it reaches its best value.
    pub enough: Vec<Estimate>,
    /// In the order in which they begin to pay.
    pub steps: Vec<Step>,
    /// No budget above this was looked at for the steps.
    pub searched_up_to: Option<f64>,
}

impl Study<'_> {
    /// The thresholds for objective `k`, between the ends of `budgets` that are given; or why there is no plan.
    pub fn thresholds(
        &self,
        k: usize,
        [low, high]: [Option<f64>; 2],
    ) -> Result<Thresholds, Outcome> {
        let mut cheapest = self.with_share(SHARES[0]).cheapest(&[]);
        if cheapest.status == Status::Limit && self.has_time_left() {
            cheapest = self.with_share(0.5).cheapest(&[]);
        }
        let Some(first) = cheapest.plan.clone() else {
            return Err(cheapest);
        };
        let bests = (self.at(None).with_share(SHARES[1]))
            .in_turns(self.count(), |study, k| study.enough(k));
        let mut pool = Pool::default();
        pool.add([first.clone()]);
        pool.add(bests.iter().filter_map(|(_, outcome)| outcome.plan.clone()));

        let (enough, best) = &bests[k];
        let usual = REACH
            * self
                .budget
                .unwrap_or(0.0)
                .max(first.needed_budget())
                .max(low.unwrap_or(0.0));
        let high = high.or((best.status == Status::Unbounded).then_some(usual));
        // What does not pay where money no longer helps, never will.
        let end = enough.found.map(|enough| enough.max(low.unwrap_or(0.0)));
        let ends = end.into_iter().chain(high);
        let found = best
            .plan
            .as_ref()
            .map_or(usual, |plan| plan.needed_budget());
        let race = Race {
            k,
            pool: &pool,
            low,
            high,
            end: ends.clone().reduce(f64::min).unwrap_or(found),
            is_end_final: ends.count() > 0,
        };
        let features = Feature::all(self.model);
        let mut steps = self
            .with_share(SHARES[2])
            .in_turns(features.len(), |study, at| {
                race.steps(&study, &features[at], &[])
            });
        if self.has_time_left() && !steps.iter().flatten().all(Step::is_proven) {
            let least = low.unwrap_or(0.0).max(first.needed_budget());
            let ladder = self
                .with_share(SHARES[3])
                .ladder(k, &pool, [least, race.end]);
            steps = self
                .with_share(SHARES[4])
                .in_turns(steps.len(), |study, at| {
                    let bounded = |step: &Step| race.bounded(study, step.clone(), &ladder);
                    steps[at].iter().map(bounded).collect()
                });
        }
        // What the quick ones left of their time goes to those that ran out of theirs.
        for _ in 0..FURTHER_TURNS {
            let open = (0..steps.len())
                .filter(|&at| self.has_time_left() && !steps[at].iter().all(Step::is_proven));
            let open = Vec::from_iter(open);
            let again = self.in_turns(open.len(), |study, at| {
                race.steps(&study, &features[open[at]], &steps[open[at]])
            });
            open.into_iter()
                .zip(again)
                .for_each(|(at, found)| steps[at] = found);
        }
        let mut steps = Vec::from_iter(steps.into_iter().flatten());
        let least_budget = Estimate::of_budget(&cheapest);
        let any_plan = Estimate::only_bound(least_budget.limit());
        for step in &mut steps {
            [step.within_reach, step.pays_from] =
                [step.within_reach, step.pays_from].map(|budget| budget.least_with(any_plan));
        }
        let order = |step: &Step| {
            [step.pays_from, step.within_reach].map(|budget| budget.found.unwrap_or(f64::MAX))
        };
        steps.sort_by(|a, b| {
            order(a)
                .partial_cmp(&order(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        Ok(Thresholds {
            least_budget,
            enough: bests.iter().map(|(enough, _)| *enough).collect(),
            steps,
            searched_up_to: high,
        })
    }

    /// The best plans found in objective `k` at budgets between the two, by rising bill. Most lie near the lower.
    fn ladder(&self, k: usize, pool: &Pool, [low, high]: [f64; 2]) -> Vec<Arc<Plan>> {
        // With its bits reversed, each rung halves a gap, so that any first few are spread out.
        let rung = |count: u8| f64::from(count.reverse_bits()) / 256.0;
        let best = |count: u8| {
            let study = self
                .at(Some(low + (high - low) * rung(count).powi(2)))
                .with_share(SHARES[3]);
            (!study.is_stopped()).then(|| pool.ask(&study, self.gain(k).clone(), &[]).plan)?
        };
        let mut plans: Vec<_> = (0..RUNGS).into_par_iter().filter_map(best).collect();
        plans.extend(
            pool.best(&self.at(Some(high)), &self.gain(k).clone().into(), &[])
                .cloned(),
        );
        plans.sort_by(|a, b| a.needed_budget().total_cmp(&b.needed_budget()));
        plans
    }

    /// The least budget for the best value of objective `k`, with the search for that value.
    fn enough(&self, k: usize) -> (Estimate, Outcome) {
        let best = self.with_share(0.5).ask(self.gain(k).clone(), &[], None);
        let Some(plan) = &best.plan else {
            return match best.status {
                Status::Unbounded => (Estimate::proven(None), best),
                _ => (Estimate::default(), best),
            };
        };
        let floors = self.floors_on_gains(&[(k, self.gain_of(k, plan))]);
        let cheapest = self.cheapest_after(Outcome::optimal(plan.clone()), &floors);
        let mut enough = Estimate::of_budget(&cheapest);
        if !best.is_optimal() {
            // A better value would cost at least as much as this one.
            enough = Estimate::only_bound(enough.limit());
        }
        (enough, best)
    }
}

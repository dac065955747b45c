//! What each further sum makes possible: the budgets from which a discount, a machine or a supplier is within reach, and pays.

mod race;

use denovo_milp::Outcome;
use denovo_model::Status;

use crate::pool::Pool;
use crate::time::Timed;
use crate::{Estimate, Feature, Study};
use race::Race;

/// The shares of the time left: for the least budget, and for the budgets that are enough.
const SHARES: [f64; 2] = [0.1, 0.25];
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
        let mut steps = self.in_turns(features.len(), |study, at| {
            race.steps(&study, &features[at], &[])
        });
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
        let order = |step: &Step| {
            [step.pays_from, step.within_reach].map(|budget| budget.found.unwrap_or(f64::MAX))
        };
        steps.sort_by(|a, b| {
            order(a)
                .partial_cmp(&order(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        Ok(Thresholds {
            least_budget: Estimate::of_budget(&cheapest),
            enough: bests.iter().map(|(enough, _)| *enough).collect(),
            steps,
            searched_up_to: high,
        })
    }

    /// The least budget for the best value of objective `k`, with the search for that value.
    fn enough(&self, k: usize) -> (Estimate, Outcome) {
        let best = self.with_share(0.5).ask(self.gain(k).clone(), &[], None);
        let Some(plan) = &best.plan else {
            let is_proven = best.status == Status::Unbounded;
            return (
                Estimate {
                    is_proven,
                    ..Estimate::default()
                },
                best,
            );
        };
        let floors = self.floors_on_gains(&[(k, self.gain_of(k, plan))]);
        let cheapest = self.cheapest_after(Outcome::optimal(plan.clone()), &floors);
        let mut enough = Estimate::of_budget(&cheapest);
        if !best.is_optimal() {
            // A better value would cost at least as much as this one.
            enough = Estimate {
                bound: enough.limit(),
                ..Estimate::default()
            };
        }
        (enough, best)
    }
}

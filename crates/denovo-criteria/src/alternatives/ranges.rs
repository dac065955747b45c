//! The least and the most that good plans make of each product, and use of each material.

use denovo_milp::{Outcome, Score};
use denovo_model::{Decision, Linear, Measure, Model, Plan};

use super::Neighbourhood;
use crate::time::Timed;
use crate::{Estimate, Study};

/// So many searches run side by side before their plans join the pool.
const ROUND: usize = 8;
/// A round gets at least the time left over this, since shorter ones would all end with nothing.
const MOST_ROUNDS: usize = 6;

/// A total over all periods, and a mean over the futures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amount {
    /// What is made of the product at this position.
    Made(usize),
    /// What is used of the material at this position.
    Used(usize),
}

/// How far an amount can differ among good plans.
#[derive(Clone, Debug)]
pub struct AmountRange {
    /// Which it is.
    pub amount: Amount,
    /// Its value in the given plan.
    pub in_plan: f64,
    /// Its least.
    pub least: Estimate,
    /// Its most.
    pub most: Estimate,
}

impl Amount {
    pub(super) fn linear(self, model: &Model) -> Linear {
        let system = model.system();
        let in_period = |t: usize| match self {
            Self::Made(j) => Linear::of([(Measure::Made(t, j), 1.0)]),
            Self::Used(i) => system.used(t, system.product_count() + i),
        };
        let periods = Vec::from_iter(
            system
                .periods()
                .map(|t| (system.timeline().chance_at(t), in_period(t))),
        );
        Linear::combine(periods.iter().map(|(chance, linear)| (*chance, linear)))
    }

    /// The revenue or the cost that it stands for.
    fn money(self, model: &Model, plan: &Plan) -> f64 {
        match self {
            Self::Made(j) => model.system().terms(0, Decision::Sell(j)).price * plan.quantities[j],
            Self::Used(i) => plan.purchases[i].cost,
        }
    }
}

/// The most that `linear` can be, by the limits of its own measures.
fn own_limit(study: &Study, linear: &Linear) -> f64 {
    -study
        .model
        .system()
        .lowest(&linear.times(-1.0), study.budget)
}

impl Neighbourhood<'_> {
    pub(super) fn ranges(
        &mut self,
        study: &Study,
        is_wanted: &(dyn Fn(Amount) -> bool + Sync),
    ) -> Vec<AmountRange> {
        let model = study.model;
        let all = (0..model.products().len())
            .map(Amount::Made)
            .chain((0..model.materials().len()).map(Amount::Used));
        let amounts = Vec::from_iter(all.filter(|&amount| is_wanted(amount)));
        let mut by_money = amounts.clone();
        by_money.sort_by(|a, b| {
            b.money(model, self.plan)
                .total_cmp(&a.money(model, self.plan))
        });

        // A material that goes into one product ranges as that does.
        let direction = |linear: &Linear| {
            let size = linear.largest_coefficient();
            let unit = Linear::of(linear.terms.iter().map(|&(measure, c)| (measure, c / size)));
            (unit, size)
        };
        let mut aims: Vec<Linear> = Vec::new();
        for aim in by_money.iter().flat_map(|amount| {
            [-1.0, 1.0].map(|sign| direction(&amount.linear(model).times(sign)).0)
        }) {
            aims.extend((!aims.contains(&aim)).then_some(aim));
        }
        let mut ends = Vec::new();
        for (round, asked) in aims.chunks(ROUND).enumerate() {
            let rounds = (aims.len().div_ceil(ROUND) - round).min(MOST_ROUNDS);
            let outcomes = (study.with_share(1.0 / rounds as f64))
                .in_turns(asked.len(), |study, at| self.most(&study, &asked[at]));
            ends.extend(
                outcomes
                    .iter()
                    .zip(asked)
                    .map(|(outcome, aim)| Estimate::of(outcome, |plan| aim.at(plan))),
            );
            self.pool
                .add(outcomes.into_iter().filter_map(|outcome| outcome.plan));
        }

        let good = Vec::from_iter(
            self.pool
                .plans
                .iter()
                .filter(|plan| study.keeps(plan, &self.floors)),
        );
        let end = |linear: Linear| {
            let (aim, size) = direction(&linear);
            let mut end = aims
                .iter()
                .position(|asked| *asked == aim)
                .map_or_else(Estimate::default, |at| ends[at].times(size));
            if !end.is_proven_none() {
                end.found = good
                    .iter()
                    .map(|plan| linear.tidy_at(plan))
                    .reduce(f64::max)
                    .or(end.found);
            }
            if !end.is_proven {
                let own_limit = Some(own_limit(study, &linear)).filter(|most| most.is_finite());
                end.bound = end.bound.into_iter().chain(own_limit).reduce(f64::min);
            }
            if !end.is_proven && end.bound.is_some() && end.bound <= end.found {
                Estimate::proven(end.found)
            } else {
                end
            }
        };
        let range = |amount: Amount| {
            let linear = amount.linear(model);
            AmountRange {
                amount,
                in_plan: linear.tidy_at(self.plan),
                least: end(linear.times(-1.0)).times(-1.0),
                most: end(linear),
            }
        };
        amounts.into_iter().map(range).collect()
    }

    fn most(&self, study: &Study, aim: &Linear) -> Outcome {
        if study.is_stopped() {
            return Outcome::without_plan(denovo_model::Status::Limit, "the search was stopped");
        }
        let own_limit = own_limit(study, aim);
        let known = self
            .pool
            .best(study, &Score::from(aim.clone()), &self.floors);
        if let Some(plan) = known.filter(|plan| aim.at(plan) >= own_limit) {
            return Outcome::optimal(plan.clone());
        }
        let model = study.model.what_if().aiming_at([aim.clone()]);
        study
            .within(&model)
            .ask_above(aim.clone(), &self.floors, known)
    }
}

//! An objective in each future, and the one linear function that sums the futures up.
//!
//! The mean of a tail is the most that `level - Σ chance · shortfall / tail` can be (Rockafellar and Uryasev). A program
//! chooses the level itself, and a plan's is worked out here.

use std::sync::{Arc, OnceLock};

use super::{System, Timeline};
use crate::Plan;
use crate::expression::{Linear, Measure};
use crate::plan::Spread;

#[derive(Clone, Debug)]
pub(crate) struct Outcomes {
    /// By future. More is better.
    pub(crate) gains: Arc<[Linear]>,
    /// By future: the numbers of the model that are now part of its gain's constant.
    pub(crate) data: Arc<[Linear]>,
    pub(crate) tail: f64,
    pub(super) unit: f64,
    pub(super) step: OnceLock<Option<f64>>,
}

impl Outcomes {
    pub(crate) fn spread(&self, timeline: &Timeline, plan: &Plan) -> Spread {
        let gains: Vec<f64> = self.gains.iter().map(|gain| gain.tidy_at(plan)).collect();
        Spread {
            level: timeline.level(&gains, self.tail),
            gains,
        }
    }
}

impl Timeline {
    /// The best of the worst `gains` that make up this share of the chances.
    fn level(&self, gains: &[f64], tail: f64) -> f64 {
        let mut worst_first: Vec<_> = gains.iter().zip(&self.chances).collect();
        worst_first.sort_by(|a, b| a.0.total_cmp(b.0));
        let (mut level, mut left) = (f64::NAN, tail);
        for (&gain, chance) in worst_first {
            (level, left) = (gain, left - chance);
            if left <= 0.0 {
                break;
            }
        }
        level
    }

    fn is_whole_tail(&self, tail: f64) -> bool {
        tail >= self.chances.iter().sum::<f64>().min(1.0)
    }

    /// What an objective with this `tail` comes to, given its gain in each future.
    pub fn summed_up(&self, gains: &[f64], tail: f64) -> f64 {
        let weighed = |amount: &dyn Fn(f64) -> f64| -> f64 {
            gains
                .iter()
                .zip(&self.chances)
                .map(|(&gain, chance)| chance * amount(gain))
                .sum()
        };
        match self.level(gains, tail) {
            _ if self.is_whole_tail(tail) => weighed(&|gain| gain),
            level if tail == 0.0 => level,
            level => level - weighed(&|gain| (level - gain).max(0.0)) / tail,
        }
    }

    /// The mean of one function for each future.
    fn mean_of(&self, each: &[Linear]) -> Linear {
        Linear::combine(self.chances.iter().copied().zip(each))
    }
}

impl System {
    /// Sums up one gain for each future. Returns that, and the numbers of the model that are part of its constant.
    pub(crate) fn sum_up(&mut self, mut gains: Vec<Linear>, tail: f64) -> (Linear, Linear) {
        let mut data: Vec<Linear> = gains.iter_mut().map(|gain| self.take_data(gain)).collect();
        if !self.has_futures() {
            return (gains.swap_remove(0), data.swap_remove(0));
        }
        let (timeline, k) = (&self.timeline, self.outcomes.len());
        let summed = if timeline.is_whole_tail(tail) {
            (timeline.mean_of(&gains), timeline.mean_of(&data))
        } else {
            let chances = timeline.chances.iter().enumerate().filter(|_| tail > 0.0);
            let shortfalls =
                chances.map(|(future, chance)| (Measure::Shortfall(future, k), -chance / tail));
            (
                Linear::of(shortfalls.chain([(Measure::Level(k), 1.0)])),
                Linear::default(),
            )
        };
        self.outcomes.push(Outcomes {
            gains: gains.into(),
            data: data.into(),
            tail,
            unit: 1.0,
            step: OnceLock::new(),
        });
        summed
    }

    /// How many functions have a value in each future.
    pub fn outcome_count(&self) -> usize {
        self.outcomes.len()
    }

    /// The gain of objective `k` as a mean over the futures, whatever its tail.
    pub fn mean_gain(&self, k: usize) -> Linear {
        match self.outcomes.get(k) {
            Some(outcomes) => self.timeline.mean_of(&outcomes.gains),
            None => self.objectives[k].gain.clone(),
        }
    }

    /// What ties the level at position `k` to the futures. By future: its shortfall, unless the tail is the worst future
    /// alone, and a function that is never above zero.
    pub fn below_level(&self, k: usize) -> impl Iterator<Item = (Option<Measure>, Linear)> {
        let outcomes = &self.outcomes[k];
        outcomes
            .gains
            .iter()
            .enumerate()
            .map(move |(future, gain)| {
                let shortfall = (outcomes.tail > 0.0).then_some(Measure::Shortfall(future, k));
                let reached = shortfall
                    .map(|measure| (measure, -1.0))
                    .into_iter()
                    .chain([(Measure::Level(k), 1.0)]);
                (
                    shortfall,
                    Linear::combine([(1.0, &Linear::of(reached)), (-1.0, gain)]),
                )
            })
    }

    /// What objective `k` gains in one future, or in all where there are none.
    pub fn gain_in(&self, k: usize, future: usize) -> Option<&Linear> {
        match self.outcomes.get(k) {
            Some(outcomes) => outcomes.gains.get(future),
            None => Some(&self.objectives.get(k)?.gain),
        }
    }

    /// A plan's bill, likewise.
    pub fn bill_in(&self, plan: &Plan, future: usize) -> f64 {
        *plan.bills.get(future).unwrap_or(&plan.spend)
    }
}

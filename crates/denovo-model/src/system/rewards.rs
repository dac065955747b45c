//! Which measures a model would like larger, and whether a program can follow it there exactly.
//!
//! A program may switch a charge on, or pay a dearer tier, without need. That is harmless until it is rewarded.

use std::collections::HashSet;

use super::{Decision, Flow, Route, System};
use crate::Kind;
use crate::expression::{Linear, Measure};

/// The measures that rules and objectives name.
#[derive(Clone, Debug, Default)]
pub(super) struct Directions {
    named: HashSet<Measure>,
    /// A larger value helps some rule or objective.
    rewarded: HashSet<Measure>,
}

impl Directions {
    pub(super) fn of(system: &System) -> Self {
        let mut directions = Self::default();
        for rule in &system.rules {
            directions.add(&rule.left, rule.low.is_finite(), rule.high.is_finite());
        }
        let in_futures = system
            .outcomes
            .iter()
            .flat_map(|outcome| outcome.gains.iter());
        for gain in system
            .objectives
            .iter()
            .map(|objective| &objective.gain)
            .chain(in_futures)
            .chain(&system.aims)
        {
            directions.add(gain, true, false);
        }
        directions
    }

    fn add(&mut self, linear: &Linear, has_floor: bool, has_cap: bool) {
        self.named
            .extend(linear.terms.iter().map(|&(measure, _)| measure));
        self.rewarded.extend(linear.rewarded(has_floor, has_cap));
    }
}

impl Linear {
    /// The measures whose growth helps it reach a floor, or stay under a cap.
    pub(crate) fn rewarded(&self, has_floor: bool, has_cap: bool) -> impl Iterator<Item = Measure> {
        let helps = move |&&(_, c): &&(Measure, f64)| if c > 0.0 { has_floor } else { has_cap };
        self.terms.iter().filter(helps).map(|&(measure, _)| measure)
    }
}

impl System {
    /// Whether a rule or an objective names `measure`.
    pub fn is_named(&self, measure: Measure) -> bool {
        self.directions.named.contains(&measure)
    }

    /// Whether a larger `measure` can help a rule or an objective, by itself or as a part of the bill.
    pub fn is_rewarded(&self, measure: Measure) -> bool {
        let rewarded = &self.directions.rewarded;
        let is_billed = match measure {
            // A set-up that takes an item is a way to be rid of it.
            Measure::AnyMade(_, j)
                if self
                    .activity(Decision::Make(j))
                    .inputs()
                    .any(Flow::is_per_batch) =>
            {
                return true;
            }
            Measure::Made(_, j) => !self.activity(Decision::Make(j)).loads.is_empty(),
            Measure::Sold(..)
            | Measure::Ordered(..)
            | Measure::Missing(..)
            | Measure::Adjusted(Kind::Discard, ..) => false,
            _ => true,
        };
        rewarded.contains(&measure)
            || (is_billed && rewarded.contains(&Measure::Spend(measure.parts().1)))
    }

    /// What keeps a program from following a reward on `measure` exactly, if anything: the measure itself, or an
    /// order of which a speck would earn the reward.
    pub(crate) fn inexact_reward(&self, measure: Measure) -> Option<Measure> {
        match measure {
            Measure::AnyMade(t, j) => (self.smallest_batch(t, j) == 0.0).then_some(measure),
            Measure::AnyOrdered(t, supplier) => (self.sources_from[supplier].iter())
                .find(|&&source| self.price_list(t, source).smallest_order() == 0.0)
                .map(|&source| Measure::Ordered(t, source)),
            Measure::Cost(t, source) => (!self.has_exact_cost(t, source)).then_some(measure),
            Measure::Spend(t) => (self.bill(t).terms.iter())
                .find_map(|&(part, _)| self.inexact_reward(part))
                .and(Some(measure)),
            Measure::Overtime(..) | Measure::Missing(..) => Some(measure),
            // A lot of a product that comes in any fraction could be run empty.
            Measure::Adjusted(Kind::Route, _, at) => {
                let Route { product, way } = self.routes[at];
                (way.is_none() && !self.activity(Decision::Make(product)).is_whole)
                    .then_some(measure)
            }
            _ => None,
        }
    }

    fn has_exact_cost(&self, t: usize, source: usize) -> bool {
        let list = self.price_list(t, source);
        if self.follows_use(source) {
            return self.costs_price_times_use(t, source);
        }
        list.breaks.is_empty()
            && (list.fixed_cost.unwrap_or(0.0) == 0.0 || list.smallest_order() > 0.0)
    }
}

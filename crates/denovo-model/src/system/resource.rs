//! What resources give in a period, and what they cost. The number owned of each is the stock of a store.

use super::{Flow, System};
use crate::Kind;
use crate::expression::{Linear, Measure};

/// What a resource gives in one period.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Capacity {
    /// For each one owned.
    pub each: f64,
    /// For each one owned, beyond that.
    pub overtime: f64,
    /// The cost of a unit used.
    pub price: f64,
    /// What a unit in overtime costs beyond `price`.
    pub premium: f64,
    /// Beyond what those owned give. It is 0 unless the worth of more is asked for, and `None` once the limit is lifted.
    pub(crate) extra: Option<f64>,
}

impl System {
    /// The positions of the resources.
    pub fn resources(&self) -> std::ops::Range<usize> {
        0..self.loads.len()
    }

    /// The store that holds the number owned of a resource.
    pub fn resource_store(&self, resource: usize) -> usize {
        self.item_count() + resource
    }

    /// The resource whose number a store holds, if it holds no item.
    pub fn resource_in(&self, store: usize) -> Option<usize> {
        store.checked_sub(self.item_count())
    }

    /// What a resource gives in a period.
    pub fn capacity(&self, t: usize, resource: usize) -> &Capacity {
        &self.timeline.periods[t].capacities[resource]
    }

    /// How many of a resource are owned in a period.
    pub fn owned(&self, t: usize, resource: usize) -> Measure {
        Measure::Stock(t, self.resource_store(resource))
    }

    /// Whether a plan can add to the number owned of a resource.
    pub fn can_grow(&self, resource: usize) -> bool {
        Kind::of_resources().any(|kind| kind.adds() && self.can(kind.of(resource)))
    }

    /// Whether a plan chooses a whole number of a resource.
    pub fn has_whole_choice(&self, resource: usize) -> bool {
        let mut changes = Kind::of_resources().map(|kind| self.activity(kind.of(resource)));
        changes.any(|change| change.is_whole && change.is_possible())
    }

    /// What all activities take of a resource's capacity.
    pub fn loads(&self, resource: usize) -> &[Flow] {
        &self.loads[resource]
    }

    /// What is used of a resource in a period, with its set-ups.
    pub fn load(&self, t: usize, resource: usize) -> Linear {
        let loads = self.caused(self.loads(resource).iter(), t);
        Linear::of(loads.map(|(measure, amount)| (measure, -amount)))
    }

    /// What a resource gives in a period, with this much more from each one owned.
    pub fn available(&self, t: usize, resource: usize, more: f64) -> Linear {
        let capacity = self.capacity(t, resource);
        Linear::of([(self.owned(t, resource), capacity.each + more)])
            .plus(capacity.extra.unwrap_or(0.0))
    }

    /// What is used of a resource beyond its normal time. Below 0, time is left.
    pub fn beyond_normal_time(&self, t: usize, resource: usize) -> Linear {
        Linear::combine([
            (1.0, &self.load(t, resource)),
            (-1.0, &self.available(t, resource, 0.0)),
        ])
    }

    /// The part of a resource's use that is overtime.
    pub fn overtime(&self, t: usize, resource: usize) -> Linear {
        let is_possible = self.capacity(t, resource).overtime > 0.0;
        Linear::of(is_possible.then_some((Measure::Overtime(t, resource), 1.0)))
    }

    /// All that a resource costs in a period.
    pub(crate) fn resource_cost(&self, t: usize, resource: usize) -> Linear {
        let capacity = self.capacity(t, resource);
        let storage = self.keeping(t, self.resource_store(resource)).storage;
        let upkeep = (
            self.owned(t, resource),
            storage.and_then(|owning| owning.cost).unwrap_or(0.0),
        );
        let changes = Kind::of_resources().map(|kind| kind.of(resource));
        let changes = changes.map(|change| (change.at(t), self.terms(t, change).price));
        Linear::combine([
            (capacity.price, &self.load(t, resource)),
            (capacity.premium, &self.overtime(t, resource)),
            (1.0, &Linear::of(changes.chain([upkeep]))),
        ])
    }

    /// The most that one of a resource sells for, in any period.
    pub(super) fn best_sale(&self, resource: usize) -> f64 {
        let sales = self
            .periods()
            .map(|t| -self.terms(t, Kind::Release.of(resource)).price);
        sales.fold(0.0, f64::max)
    }

    /// The most that selling resources can add to a budget. None sells for more than it was bought for.
    pub fn most_from_sales(&self) -> f64 {
        self.most_from_sales
    }
}

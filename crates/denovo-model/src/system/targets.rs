//! Safety stocks, and the penalties for missing them and for leaving demand unserved.

use super::{Activity, Decision, Flow, System};
use crate::expression::{Linear, Measure};

impl System {
    /// Whether any safety stock has a penalty.
    pub fn has_soft_safety(&self) -> bool {
        self.has_soft_safety
    }

    /// The safety stock of an item, whether or not it binds.
    pub fn safety_level(&self, t: usize, item: usize) -> Option<f64> {
        self.keeping(t, item)
            .storage?
            .safety
            .filter(|&level| level > 0.0)
    }

    /// That level and the charge for each unit below it, if there is such a charge.
    pub fn soft_safety(&self, t: usize, item: usize) -> Option<(f64, f64)> {
        let penalty = self
            .keeping(t, item)
            .penalty
            .filter(|&charge| charge > 0.0)?;
        Some((self.safety_level(t, item)?, penalty))
    }

    /// The stock beyond which no limit or penalty asks for more.
    pub fn wanted_stock(&self, t: usize, item: usize) -> f64 {
        let least = self.range(Measure::Stock(t, item), None).0;
        self.soft_safety(t, item)
            .map_or(least, |(level, _)| least.max(level))
    }

    /// What a period is charged for the targets that it misses.
    pub fn penalties(&self, t: usize) -> Linear {
        let missing = (0..self.item_count())
            .filter_map(|item| Some((Measure::Missing(t, item), self.soft_safety(t, item)?.1)));
        let unserved = (0..self.product_count).filter_map(|j| {
            let charge = self
                .demand(t, j)
                .and(self.terms(t, Decision::Sell(j)).penalty)?;
            Some([(Measure::Datum(t, j), charge), (self.sold(t, j), -charge)])
        });
        Linear::of(missing.chain(unserved.flatten()))
    }

    /// By item: the first period of the calendar that new supply can reach, or `usize::MAX` if there is none.
    pub(super) fn first_reach(&self, is_made: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut reach = vec![usize::MAX; self.item_count()];
        loop {
            let ready = |activity: &Activity| {
                let inputs = activity.inputs().map(|flow| reach[flow.store]);
                inputs.max().unwrap_or(0)
            };
            let start = |j: usize| {
                let lots =
                    (self.routes_of(j).iter()).filter(|route| self.entry_of(route).is_none());
                let soonest =
                    (self.alternatives(j)).filter_map(|ways| ways.iter().map(ready).min());
                let making = ready(self.activity(Decision::Make(j)));
                lots.map(ready).chain(soonest).fold(making, usize::max)
            };
            let arrival = |flow: &Flow| match flow.cause {
                Decision::Order(_) => Some(flow.lag),
                Decision::Make(j) if flow.fills() && is_made(j) => {
                    Some(start(j).saturating_add(flow.lag))
                }
                _ => None,
            };
            let stores = self.stores[..self.item_count()].iter();
            let sooner = Vec::from_iter(stores.map(|store| {
                store
                    .flows
                    .iter()
                    .filter_map(arrival)
                    .min()
                    .unwrap_or(usize::MAX)
            }));
            if sooner == reach {
                return reach;
            }
            reach = sooner;
        }
    }

    /// The value of all that is in store at the end of a period: at `storage.value`, or else at the lowest list cost.
    pub(crate) fn stock_value(&self, t: usize) -> Linear {
        let mut costs = vec![0.0; self.stores.len()];
        self.resources()
            .for_each(|r| costs[self.resource_store(r)] = self.capacity(t, r).price);
        for item in self.users_first().rev() {
            let of = |activity: &Activity| -> f64 {
                let each = activity
                    .inputs()
                    .chain(&activity.loads)
                    .filter(|flow| !flow.is_per_batch());
                each.map(|flow| -self.timeline.amount(flow, t) * costs[flow.store])
                    .sum()
            };
            let making = (item < self.product_count && !self.is_never_made(item)).then(|| {
                let ways = self.cheapest_ways(item, of);
                of(self.activity(Decision::Make(item))) + ways.sum::<f64>()
            });
            let lists = self.stores[item]
                .sources()
                .map(|source| self.price_list(t, source));
            let prices = lists.filter(|list| list.has_price).map(|list| list.price);
            costs[item] = prices.chain(making).reduce(f64::min).unwrap_or(0.0);
        }
        let value = |item: usize| {
            Some((
                Measure::Stock(t, item),
                self.keeping(t, item).storage?.value.unwrap_or(costs[item]),
            ))
        };
        Linear::of((0..self.item_count()).filter_map(value))
    }
}

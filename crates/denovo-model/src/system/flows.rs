//! What comes, goes and is paid in a period, as functions of a plan.

use crate::Model;
use crate::expression::{Linear, Measure};

impl Model {
    /// Whether an order placed in period `t` arrives within the horizon.
    #[doc(hidden)]
    pub fn arrives_in_time(&self, t: usize, source: usize) -> bool {
        self.sources()[source].lead_time < self.period_count() - t
    }

    /// The orders of an item that arrive in period `t`: the period of each, and its source.
    #[doc(hidden)]
    pub fn arrivals(&self, t: usize, item: usize) -> impl Iterator<Item = (usize, usize)> {
        let placed =
            move |&source: &usize| Some((t.checked_sub(self.sources()[source].lead_time)?, source));
        self.network.sources_of[item].iter().filter_map(placed)
    }

    /// What comes of an item in a period, less what is used and sold. It ends in store or is left over.
    #[doc(hidden)]
    pub fn net_flow(&self, t: usize, item: usize) -> Linear {
        let mut flow = Linear::of(self.flows(t, item));
        flow.constant = self.periods[t].items[item].free;
        flow
    }

    /// The terms of [`Model::net_flow`], unsorted and without what is free.
    pub(crate) fn flows(&self, t: usize, item: usize) -> impl Iterator<Item = (Measure, f64)> {
        let network = &self.network;
        let own = (item < self.products().len()).then(|| {
            [
                (Measure::Made(t, item), 1.0),
                (Measure::Sold(t, item), -1.0),
            ]
        });
        (self
            .arrivals(t, item)
            .map(|(placed, source)| (Measure::Ordered(placed, source), 1.0)))
        .chain(
            network.yielders[item]
                .iter()
                .map(move |&(j, amount)| (Measure::Made(t, j), amount)),
        )
        .chain(
            network.users[item]
                .iter()
                .map(move |&(j, amount)| (Measure::Made(t, j), -amount)),
        )
        .chain(own.into_iter().flatten())
    }

    /// The bill of a period, in its parts: orders, storage, set-ups and suppliers' charges.
    #[doc(hidden)]
    pub fn bill(&self, t: usize) -> Linear {
        let period = &self.periods[t];
        let is_needed = |&source: &usize| {
            !self.follows_use[source] || !self.network.users[self.sources()[source].item].is_empty()
        };
        let orders = (0..period.lists.len())
            .filter(is_needed)
            .map(|source| (Measure::Cost(t, source), 1.0));
        Linear::of(orders.chain(self.overheads(t)))
    }

    /// What a period pays beside its orders.
    pub(crate) fn overheads(&self, t: usize) -> impl Iterator<Item = (Measure, f64)> {
        let period = &self.periods[t];
        let storage = period
            .items
            .iter()
            .enumerate()
            .filter_map(move |(item, keeping)| {
                Some((Measure::Stock(t, item), keeping.storage?.cost?))
            });
        let batches = period
            .products
            .iter()
            .enumerate()
            .filter_map(move |(j, making)| Some((Measure::AnyMade(t, j), making.batch.cost?)));
        let charges = period
            .charges
            .iter()
            .enumerate()
            .map(move |(supplier, &charge)| (Measure::AnyOrdered(t, supplier), charge));
        storage.chain(batches).chain(charges)
    }

    /// The smallest amount above zero that a product can be made in, or 0 if any speck can.
    #[doc(hidden)]
    pub fn smallest_batch(&self, t: usize, j: usize) -> f64 {
        let batch = self.periods[t].products[j].batch;
        [batch.min, batch.multiple]
            .into_iter()
            .flatten()
            .fold(f64::from(self.products()[j].integer), f64::max)
    }

    /// Whether a source's cost in a period is simply its price times the use of its item.
    #[doc(hidden)]
    pub fn costs_price_times_use(&self, t: usize, source: usize) -> bool {
        let period = &self.periods[t];
        self.follows_use[source]
            && period.lists[source].is_flat()
            && period.items[self.sources()[source].item].free == 0.0
    }
}

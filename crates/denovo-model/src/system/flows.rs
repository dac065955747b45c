//! What comes, goes and is paid in a period, as functions of a plan.
//!
//! Each flow of an item is stated once, in [`flows_by_item`]. Pricing, steps, rows, bounds and cuts all read that list.

use crate::Model;
use crate::expression::{Linear, Measure};

use super::network::Network;

/// Why an item comes or goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlowKind {
    /// An order arrives.
    Arrival,
    /// A product gives it beside itself.
    Yield,
    /// A product's recipe takes it.
    Use,
    /// It is made.
    Output,
    /// It is sold.
    Sale,
}

/// What one unit of a decision brings of an item, or takes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Flow {
    /// Why.
    pub kind: FlowKind,
    /// The position of the source or the product that is decided on.
    pub of: usize,
    /// The periods from the decision to the flow.
    pub lag: usize,
    /// Below 0 if it takes.
    pub amount: f64,
}

impl Flow {
    /// The decision that causes it in period `t`, unless that would come before the first period.
    pub fn cause(&self, t: usize) -> Option<Measure> {
        let t = t.checked_sub(self.lag)?;
        Some(match self.kind {
            FlowKind::Arrival => Measure::Ordered(t, self.of),
            FlowKind::Yield | FlowKind::Use | FlowKind::Output => Measure::Made(t, self.of),
            FlowKind::Sale => Measure::Sold(t, self.of),
        })
    }

    /// The product whose making causes it.
    pub fn maker(&self) -> Option<usize> {
        match self.cause(self.lag)? {
            Measure::Made(_, j) => Some(j),
            _ => None,
        }
    }

    /// Whether it brings the item.
    pub fn fills(&self) -> bool {
        self.amount > 0.0
    }
}

pub(super) fn flows_by_item(network: &Network) -> Vec<Vec<Flow>> {
    let at_once = |kind, of, amount| Flow {
        kind,
        of,
        lag: 0,
        amount,
    };
    let of_item = |item: usize| {
        let arrivals = network.sources_of[item].iter().map(|&source| Flow {
            lag: network.sources[source].lead_time,
            ..at_once(FlowKind::Arrival, source, 1.0)
        });
        let yields = network.yielders[item]
            .iter()
            .map(|&(j, amount)| at_once(FlowKind::Yield, j, amount));
        let uses = network.users[item]
            .iter()
            .map(|&(j, amount)| at_once(FlowKind::Use, j, -amount));
        let own = [
            at_once(FlowKind::Output, item, 1.0),
            at_once(FlowKind::Sale, item, -1.0),
        ];
        let own = own.into_iter().filter(|_| item < network.recipes.len());
        arrivals.chain(yields).chain(uses).chain(own).collect()
    };
    (0..network.users.len()).map(of_item).collect()
}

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
    pub(crate) fn net_flow(&self, t: usize, item: usize) -> Linear {
        let mut flow = Linear::of(self.flows(t, item));
        flow.constant = self.periods[t].items[item].free;
        flow
    }

    /// The terms of [`Model::net_flow`], unsorted and without what is free.
    pub(crate) fn flows(&self, t: usize, item: usize) -> impl Iterator<Item = (Measure, f64)> {
        let flows = self.network.flows[item].iter();
        flows.filter_map(move |flow| Some((flow.cause(t)?, flow.amount)))
    }

    /// What there is of an item in a period and does not go into store. It is left over, and never below 0.
    #[doc(hidden)]
    pub fn left_over(&self, t: usize, item: usize) -> Linear {
        let net = self.net_flow(t, item);
        if self.periods[t].items[item].storage.is_none() {
            return net;
        }
        let before = t
            .checked_sub(1)
            .map(|before| (Measure::Stock(before, item), 1.0));
        let change = Linear::of(before.into_iter().chain([(Measure::Stock(t, item), -1.0)]));
        Linear::combine([(1.0, &net), (1.0, &change)])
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

//! Where an item is counted: what fills and drains it, and what becomes of the rest.

use super::{Decision, Flow};
use crate::Storage;

/// One product or material, or the number owned of a resource. Its numbers in a period are its [`Keeping`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Store {
    /// The flows of all activities that touch it.
    pub flows: Vec<Flow>,
    /// Something is already on its way.
    pub(crate) has_receipts: bool,
    /// The source whose order follows the use of this item, if there is one.
    pub(crate) bought_as_used: Option<usize>,
    /// The size that counts as one unit of it. It is at most 1.
    pub(crate) unit: f64,
}

impl Store {
    /// The ways to buy it.
    pub fn sources(&self) -> impl Iterator<Item = usize> {
        self.flows.iter().filter_map(|flow| match flow.cause {
            Decision::Order(source) if flow.is_own() => Some(source),
            _ => None,
        })
    }

    /// What decisions on other items take of it.
    pub fn uses(&self) -> impl Iterator<Item = &Flow> {
        (self.flows.iter()).filter(|flow| !flow.is_own() && !flow.fills())
    }

    /// What decisions on other items bring of it.
    pub fn yields(&self) -> impl Iterator<Item = &Flow> {
        (self.flows.iter()).filter(|flow| !flow.is_own() && flow.fills())
    }

    /// Each product whose making can take it, with the largest amount for a unit or a batch.
    pub fn users(&self) -> impl Iterator<Item = (usize, f64)> {
        self.uses()
            .filter_map(|flow| Some((flow.maker?, -flow.amount)))
    }

    /// Whether it goes into anything.
    pub fn is_used(&self) -> bool {
        self.uses().next().is_some()
    }

    /// Whether it can be bought.
    pub fn is_bought(&self) -> bool {
        self.sources().next().is_some()
    }

    /// Whether it can be had without making it.
    pub(crate) fn comes_otherwise(&self) -> bool {
        self.is_bought() || self.yields().next().is_some()
    }

    /// The source whose order is no decision, but the cheapest that covers the period's use.
    pub fn bought_as_used(&self) -> Option<usize> {
        self.bought_as_used
    }
}

/// What comes of an item for free in a period, and what becomes of what is neither used nor sold.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Keeping {
    /// What arrives at no cost: `stock`, receipts, and the opening stock.
    pub free: f64,
    /// What was sold before the first period, and is due in this one.
    pub owed: f64,
    /// Its `opening` is set in the first period only, and its `closing` in the last.
    pub storage: Option<Storage>,
    /// The safety stock, where it binds.
    pub(crate) safety: Option<f64>,
    /// For each unit below `storage.safety`.
    pub(crate) penalty: Option<f64>,
    /// The part of the opening stock whose shelf life has not ended by the end of this period.
    pub(crate) fresh_opening: f64,
    /// Some may be thrown away. Never true with storage.
    pub may_leave_over: bool,
    /// It is a part that no recipe uses, and leaves nothing of itself.
    pub is_process: bool,
}

impl Keeping {
    /// The part of `free` that was in store before the first period.
    pub fn opening(&self) -> f64 {
        (self.storage.and_then(|storage| storage.opening)).unwrap_or(0.0)
    }
}

//! A model as stores, and activities that fill and drain them over a timeline.
//!
//! Pricing, judging, steps, rows, bounds and cuts read only this, and never the model as written.

mod activity;
mod balance;
mod classify;
mod compile;
mod ranges;
mod rewards;
mod step;
mod store;
mod terms;
mod timeline;
mod units;

pub(crate) use activity::SetBy;
pub use activity::{Activity, Decision, Flow, FlowKind};
pub use ranges::Bound;
pub use store::{Keeping, Store};
pub use terms::{Purchase, Terms, Tier};
pub use timeline::Timeline;

use crate::expression::{Linear, Measure};
use crate::{Given, Objective};

/// What a plan can do, what that brings and takes, and what it must keep to.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) timeline: Timeline,
    /// By item: products first, then materials.
    pub(crate) stores: Vec<Store>,
    /// Making by product, selling by product, and then ordering by source.
    pub(crate) activities: Vec<Activity>,
    pub(crate) product_count: usize,
    /// By supplier.
    pub(crate) sources_from: Vec<Vec<usize>>,
    /// Every product, each before those in its recipe. Products in or below a circle are missing.
    pub(crate) users_first: Vec<usize>,
    /// By constraint, and then by period.
    pub(crate) rules: Vec<Rule>,
    pub(crate) objectives: Vec<Objective>,
    /// The budget as written. It only tells how large the quantities are.
    pub(crate) usual_budget: Option<f64>,
    pub(crate) pins: Option<Given>,
    directions: rewards::Directions,
    money_unit: f64,
    is_whole: bool,
}

/// A constraint in one period or over the horizon, as `low <= left <= high`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The position of its constraint in the spec.
    pub constraint: usize,
    /// `None` for a rule over the horizon.
    pub period: Option<usize>,
    /// The side that depends on the plan. It has no constant term.
    pub left: Linear,
    /// The lower bound, or minus infinity.
    pub low: f64,
    /// The upper bound, or infinity.
    pub high: f64,
}

impl System {
    /// The periods, and which follows which.
    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    /// The positions of the periods.
    pub fn periods(&self) -> std::ops::Range<usize> {
        0..self.timeline.periods.len()
    }

    /// By item: products first, then materials.
    pub fn stores(&self) -> &[Store] {
        &self.stores
    }

    /// All that a plan decides in each period.
    pub fn activities(&self) -> &[Activity] {
        &self.activities
    }

    /// How many of the stores hold products.
    pub fn product_count(&self) -> usize {
        self.product_count
    }

    /// How many ways there are to buy.
    pub fn source_count(&self) -> usize {
        self.activities.len() - 2 * self.product_count
    }

    /// By supplier: its sources.
    pub fn sources_by_supplier(&self) -> &[Vec<usize>] {
        &self.sources_from
    }

    /// Every store, each before those that go into it.
    pub fn users_first(&self) -> impl DoubleEndedIterator<Item = usize> {
        let materials = self.product_count..self.stores.len();
        self.users_first.iter().copied().chain(materials)
    }

    pub(crate) fn position(&self, decision: Decision) -> usize {
        match decision {
            Decision::Make(j) => j,
            Decision::Sell(j) => self.product_count + j,
            Decision::Order(source) => 2 * self.product_count + source,
        }
    }

    /// What a decision does.
    pub fn activity(&self, decision: Decision) -> &Activity {
        &self.activities[self.position(decision)]
    }

    /// The amounts and prices that hold for a decision in a period.
    pub fn terms(&self, t: usize, decision: Decision) -> &Terms {
        &self.timeline.periods[t].terms[self.position(decision)]
    }

    pub(crate) fn terms_mut(&mut self, t: usize, decision: Decision) -> &mut Terms {
        let position = self.position(decision);
        &mut self.timeline.periods[t].terms[position]
    }

    /// The terms of an order.
    pub fn price_list(&self, t: usize, source: usize) -> &Terms {
        self.terms(t, Decision::Order(source))
    }

    /// How a store keeps in a period.
    pub fn keeping(&self, t: usize, store: usize) -> &Keeping {
        &self.timeline.periods[t].keeping[store]
    }

    /// What is paid in a period if anything is ordered from a supplier.
    pub fn charge(&self, t: usize, supplier: usize) -> f64 {
        self.timeline.periods[t].charges[supplier]
    }

    /// The constraints, each once per period or once for the horizon.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// At least one objective.
    pub fn objectives(&self) -> &[Objective] {
        &self.objectives
    }

    /// The value that a decision is held to.
    pub fn pin(&self, measure: Measure) -> Option<f64> {
        let pins = self.pins.as_ref()?;
        let cell =
            |table: &[Vec<Option<f64>>], t: usize, index: usize| *table.get(t)?.get(index)?;
        match measure {
            Measure::Made(t, j) if self.sells_what_it_makes(j) => {
                cell(&pins.made, t, j).or(cell(&pins.sold, t, j))
            }
            Measure::Made(t, j) => cell(&pins.made, t, j),
            Measure::Sold(t, j) => cell(&pins.sold, t, j),
            Measure::Ordered(t, source) => cell(&pins.ordered, t, source),
            _ => None,
        }
    }
}

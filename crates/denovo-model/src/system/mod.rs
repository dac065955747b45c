//! A model as stores, and activities that fill and drain them over a timeline.
//!
//! Pricing, judging, steps, rows, bounds and cuts read only this, and never the model as written.

mod activity;
mod balance;
mod classify;
mod commitments;
mod compile;
mod conditions;
mod flows;
mod kinds;
mod linearity;
mod mixing;
mod outcomes;
mod ranges;
mod resource;
mod rewards;
mod routes;
mod step;
mod store;
mod targets;
mod terms;
mod timeline;
mod units;

use std::sync::{Arc, OnceLock};

pub(crate) use activity::SetBy;
pub use activity::{Activity, Flow, FlowKind};
pub use conditions::Condition;
pub use kinds::{Decision, KINDS, Kind, KindRow, Subject};
pub(crate) use outcomes::Outcomes;
pub use ranges::Bound;
pub use resource::Capacity;
pub use routes::Route;
pub use store::{Keeping, Store};
pub use terms::{Purchase, Terms, Tier};
pub use timeline::Timeline;

use crate::expression::{Linear, Measure};
use crate::{Given, Objective};

/// What a plan can do, what that brings and takes, and what it must keep to.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) timeline: Timeline,
    /// Products, then materials, then resources.
    pub(crate) stores: Vec<Store>,
    /// In the order of their decisions. A kind that the model has at all has one for each product, item or resource.
    pub(crate) activities: Vec<Activity>,
    /// Where each kind begins among them, and last, their number.
    starts: [usize; KINDS.len() + 1],
    /// By resource: what all activities take of its capacity.
    loads: Vec<Vec<Flow>>,
    pub(crate) product_count: usize,
    /// By product, with its alternatives before its lots.
    routes: Vec<Route>,
    /// Some safety stock has a penalty.
    pub(crate) has_soft_safety: bool,
    /// By supplier.
    pub(crate) sources_from: Vec<Vec<usize>>,
    /// Every product, each before those in its recipe. Products in or below a circle are missing.
    pub(crate) users_first: Vec<usize>,
    /// By constraint, and then by period.
    pub(crate) rules: Vec<Rule>,
    pub(crate) objectives: Vec<Objective>,
    /// With futures: those of each objective, and then of each bound on one.
    pub(crate) outcomes: Vec<Outcomes>,
    /// The budget as written. It only tells how large the quantities are.
    pub(crate) usual_budget: Option<f64>,
    /// What one search is held to.
    pub(crate) pins: Option<Given>,
    /// What one search bounds or maximises, beside the rules and the objectives.
    pub(crate) aims: Vec<Linear>,
    /// What every plan is held to.
    pub(crate) kept: Option<Given>,
    conditions: Vec<Condition>,
    /// By period. They are worked out once, since every solve asks for the step of the bill.
    pub(crate) bill_increments: Vec<OnceLock<Option<Vec<f64>>>>,
    most_from_sales: f64,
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
    /// The first period that it covers, unless it covers all futures.
    pub start: Option<usize>,
    /// The number on its right as written, if there is nothing else there.
    pub(crate) written_bound: Option<f64>,
    /// The side that depends on the plan. It has no constant term.
    pub left: Linear,
    /// The lower bound, or minus infinity.
    pub low: f64,
    /// The upper bound, or infinity.
    pub high: f64,
    /// The numbers of the model that its left side held, and that are now part of its bounds.
    pub(crate) data: Linear,
}

impl Rule {
    /// For each finite bound: a function that no valid plan takes above zero.
    pub fn excesses(&self) -> impl Iterator<Item = Linear> {
        let sides = [(1.0, self.high), (-1.0, self.low)].into_iter();
        let finite = sides.filter(|(_, bound)| bound.is_finite());
        finite.map(|(sign, bound)| self.left.plus(-bound).times(sign))
    }
}

impl System {
    /// The periods, and which follows which.
    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    /// Whether its paths are futures. There may be just one.
    pub fn has_futures(&self) -> bool {
        !self.timeline.chances.is_empty()
    }

    /// The positions of the periods, in all futures.
    pub fn periods(&self) -> std::ops::Range<usize> {
        0..self.timeline.periods.len()
    }

    /// Products, then materials, then resources.
    pub fn stores(&self) -> &[Store] {
        &self.stores
    }

    /// How many of the stores hold products and materials.
    pub fn item_count(&self) -> usize {
        self.stores.len() - self.loads.len()
    }

    /// One for each subject, or none if the model lacks the kind.
    pub fn activities_of_kind(&self, kind: Kind) -> &[Activity] {
        &self.activities[self.starts[kind as usize]..self.starts[kind as usize + 1]]
    }

    /// Making, selling and ordering.
    pub fn trade(&self) -> &[Activity] {
        &self.activities[..self.starts[Kind::Order as usize + 1]]
    }

    /// The activities of the other kinds, as far as they are possible.
    pub fn adjustments(&self) -> impl Iterator<Item = &Activity> {
        self.activities[self.trade().len()..]
            .iter()
            .filter(|activity| activity.is_possible())
    }

    /// Whether the model has this decision, and it can ever be above 0.
    pub fn can(&self, decision: Decision) -> bool {
        let (kind, index) = decision.parts();
        self.activities_of_kind(kind)
            .get(index)
            .is_some_and(Activity::is_possible)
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
        self.activities_of_kind(Kind::Order).len()
    }

    /// By supplier: its sources.
    pub fn sources_by_supplier(&self) -> &[Vec<usize>] {
        &self.sources_from
    }

    /// Every item, each before those that go into it.
    pub fn users_first(&self) -> impl DoubleEndedIterator<Item = usize> {
        let materials = self.product_count..self.item_count();
        self.users_first.iter().copied().chain(materials)
    }

    /// That of a decision among the activities.
    pub fn position(&self, decision: Decision) -> usize {
        let (kind, index) = decision.parts();
        self.starts[kind as usize] + index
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
        &mut Arc::make_mut(&mut self.timeline.periods[t].terms)[position]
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
        let held = |given: &Given| {
            let (t, decision) = Decision::behind(measure)?;
            given.at(t, decision).or_else(|| match decision {
                Decision::Make(j) if self.sells_what_it_makes(j) => given.at(t, Decision::Sell(j)),
                _ => None,
            })
        };
        self.pins.iter().chain(&self.kept).find_map(held)
    }
}

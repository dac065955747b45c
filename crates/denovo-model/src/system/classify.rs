//! Works out which activities follow from others, and so need no decision of their own.

use std::ops::Range;

use super::rewards::Directions;
use super::{Activity, Decision, Flow, SetBy, System};
use crate::Kind;
use crate::expression::Measure;

impl System {
    /// Expressions rest on this, so it is settled once, before they are read.
    pub(super) fn classify_sales(&mut self) {
        for j in 0..self.product_count {
            let is_direct = |t: usize| {
                let keeping = self.keeping(t, j);
                self.is_sold(t, j) && keeping.storage.is_none() && !keeping.may_leave_over
            };
            let is_own = |flow: &Flow| {
                [Decision::Make(j), Decision::Sell(j)].contains(&flow.cause)
                    && flow.is_own()
                    && flow.lag == 0
            };
            if self.stores[j].flows.iter().all(is_own) && self.periods().all(is_direct) {
                let position = self.position(Decision::Sell(j));
                self.activities[position].set_by = SetBy::Making;
            }
        }
    }

    /// Works out what follows from the terms, the rules, the objectives and the pins. It is due after any change.
    pub(crate) fn classify(&mut self) {
        self.directions = Directions::of(self);
        (self.stores.iter_mut()).for_each(|store| store.bought_as_used = None);
        for source in 0..self.source_count() {
            let follows_use = self.is_decided_by_use(source);
            let position = self.position(Decision::Order(source));
            let activity = &mut self.activities[position];
            activity.set_by = SetBy::Choice;
            if follows_use {
                activity.set_by = SetBy::Use;
                self.stores[activity.store].bought_as_used = Some(source);
            }
        }
        self.classify_whole();
        self.conditions = self.list_conditions();
        let first_sales = |r| {
            let unbought = |path: Range<usize>| {
                path.map(|t| self.keeping(t, self.resource_store(r)).free)
                    .sum()
            };
            self.best_sale(r) * self.timeline.paths().map(unbought).fold(0.0, f64::max)
        };
        self.most_from_sales = self.resources().map(first_sales).sum();
        self.bill_increments = vec![Default::default(); self.periods().len()];
        (self.outcomes.iter_mut()).for_each(|outcome| outcome.step = Default::default());
        self.measure_units();
    }

    /// Backlog and waste may be any amount. They count as whole where that loses nothing and leaves nothing continuous.
    fn classify_whole(&mut self) {
        let is_slack = |activity: &Activity| activity.decision.kind().is_slack();
        let is_whole = self.activities.iter().all(|activity| {
            let is_packed = |t| self.terms(t, activity.decision).multiple.is_some();
            activity.set_by != SetBy::Choice
                || match activity.decision {
                    Decision::Order(_) => self.periods().all(is_packed),
                    _ if is_slack(activity) => self.settles_on_whole_units(activity.store),
                    _ => activity.is_whole,
                }
        });
        self.is_whole = is_whole;
        (self
            .activities
            .iter_mut()
            .filter(|activity| is_slack(activity)))
        .for_each(|activity| activity.is_whole = is_whole);
    }

    /// Whether all else that comes and goes of an item is whole, and nothing favours more in store or owed. Then the
    /// least backlog, or the most waste, is best in every respect, and is whole too.
    fn settles_on_whole_units(&self, item: usize) -> bool {
        let is_whole = |number: f64| number.fract() == 0.0;
        let slack = Vec::from_iter(
            Kind::slack()
                .map(|kind| kind.of(item))
                .filter(|&decision| self.can(decision)),
        );
        let is_whole_in = |t: usize| {
            let (keeping, stock) = (self.keeping(t, item), Measure::Stock(t, item));
            let (least, most) = self.range(stock, None);
            let step = |flow: &Flow| match (flow.cause, self.timeline.earlier(t, flow.lag)) {
                (Decision::Order(source), Some(placed)) => self.price_list(placed, source).multiple,
                (Decision::Adjust(Kind::Allocate, _), _) => self.terms(t, flow.cause).min,
                (_, Some(decided)) => Some(self.timeline.amount(flow, decided)),
                (_, None) => Some(0.0),
            };
            let is_free = |decision: &Decision| {
                self.pin(decision.at(t)).is_none() && !self.is_rewarded(decision.at(t))
            };
            [
                keeping.free,
                keeping.fresh_opening,
                keeping.opening(),
                keeping.owed,
                least,
                most.min(f64::MAX),
            ]
            .into_iter()
            .all(is_whole)
                && self.stores[item]
                    .flows
                    .iter()
                    .all(|flow| step(flow).is_some_and(is_whole))
                && slack.iter().all(is_free)
                && !self.is_rewarded(stock)
                && self.soft_safety(t, item).is_none()
        };
        slack.len() < 2 && self.periods().all(is_whole_in)
    }

    /// Whether nothing speaks for any order but the cheapest that covers the period's use.
    fn is_decided_by_use(&self, source: usize) -> bool {
        let activity = self.activity(Decision::Order(source));
        let is_own_or_use = |flow: &Flow| match flow.is_own() {
            true => flow.cause == activity.decision && flow.lag == 0,
            false => !flow.fills(),
        };
        let is_watched = |t: usize| {
            let order = Measure::Ordered(t, source);
            self.is_named(order)
                || self.is_named(Measure::Cost(t, source))
                || self.pin(order).is_some()
        };
        activity.supplier.is_none()
            && activity.committed_periods == 0
            && self.stores[activity.store].flows.iter().all(is_own_or_use)
            && !self.is_stored(activity.store)
            && !self.periods().any(is_watched)
    }

    /// Whether no decision is continuous.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// Whether a source's order is no decision, but the cheapest that covers the period's use.
    pub fn follows_use(&self, source: usize) -> bool {
        self.activity(Decision::Order(source)).set_by == SetBy::Use
    }

    /// Whether nothing else brings or takes a product, so that one decision is both made and sold.
    pub fn sells_what_it_makes(&self, j: usize) -> bool {
        self.activity(Decision::Sell(j)).set_by == SetBy::Making
    }

    /// Whether a product can be sold in a period. A part cannot.
    pub fn is_sold(&self, t: usize, j: usize) -> bool {
        !self.terms(t, Decision::Sell(j)).is_barred
    }

    /// The most that can be sold of a product in a period, if it is on sale and has a `max`.
    pub fn demand(&self, t: usize, j: usize) -> Option<f64> {
        self.terms(t, Decision::Sell(j))
            .max
            .filter(|_| self.is_sold(t, j))
    }

    /// Whether a product has no recipe, and comes from offers or yields.
    pub fn is_never_made(&self, j: usize) -> bool {
        self.terms(0, Decision::Make(j)).is_barred
    }

    /// Whether an item keeps from one period to the next.
    pub fn is_stored(&self, store: usize) -> bool {
        self.keeping(0, store).storage.is_some()
    }

    /// The measure of what is sold of a product in a period.
    pub fn sold(&self, t: usize, j: usize) -> Measure {
        match self.sells_what_it_makes(j) {
            true => Measure::Made(t, j),
            false => Measure::Sold(t, j),
        }
    }

    /// Whether it has one period, in which all else follows from what is made. Any other system is a firm's.
    pub(crate) fn is_workshop(&self) -> bool {
        let mut others = self.activities[self.product_count..].iter();
        self.periods().len() == 1
            && !self.has_futures()
            && others.all(|activity| ![SetBy::Choice, SetBy::Model].contains(&activity.set_by))
            && self.penalties(0).terms.is_empty()
            && self.loads.is_empty()
            && !self.stores.iter().any(|store| store.has_receipts)
            && !self.activities.iter().any(Activity::has_set_up_uses)
    }
}

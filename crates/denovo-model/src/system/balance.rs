//! What comes, goes and is paid in a period, as functions of a plan.

use super::{Decision, Flow, System};
use crate::expression::{Linear, Measure};
use crate::{Kind, Limit, LimitKind};

impl System {
    /// Each of `flows` that can come about in period `t`, as the amount that causes it and its factor.
    pub fn caused<'a>(
        &self,
        flows: impl Iterator<Item = &'a Flow>,
        t: usize,
    ) -> impl Iterator<Item = (Measure, f64)> {
        flows.filter_map(move |flow| self.timeline.term(flow, t))
    }

    /// Whether what is decided in period `t` comes about within the horizon.
    pub fn ends_in_time(&self, t: usize, decision: Decision) -> bool {
        let lag = self.activity(decision).lead_time();
        self.timeline.later(t, lag).is_some()
    }

    /// What recipes consume of an item in a period.
    pub fn used(&self, t: usize, store: usize) -> Linear {
        let uses = self.caused(self.stores[store].uses(), t);
        Linear::of(uses.map(|(measure, amount)| (measure, -amount)))
    }

    /// What comes of an item in a period, less what is used and sold. It ends in store or is left over.
    pub(crate) fn net_flow(&self, t: usize, store: usize) -> Linear {
        let mut flow = Linear::of(self.caused(self.stores[store].flows.iter(), t));
        flow.constant = self.keeping(t, store).free - self.keeping(t, store).owed;
        flow
    }

    /// What there is of an item in a period and does not go into store. It is left over, and never below 0.
    pub fn left_over(&self, t: usize, store: usize) -> Linear {
        let net = self.net_flow(t, store);
        if !self.is_stored(store) {
            return net;
        }
        let before = (self.timeline.before(t)).map(|before| (Measure::Stock(before, store), 1.0));
        let change = Linear::of(before.into_iter().chain([(Measure::Stock(t, store), -1.0)]));
        Linear::combine([(1.0, &net), (1.0, &change)])
    }

    /// Whether an item's balance holds by itself in a period.
    pub fn needs_no_balance(&self, t: usize, store: usize) -> bool {
        let is_covered =
            |source| self.costs_price_times_use(t, source) || self.is_never_needed(source);
        (store < self.product_count && self.sells_what_it_makes(store))
            || self.keeping(t, store).is_process
            || self.stores[store].bought_as_used.is_some_and(is_covered)
    }

    /// Whether a source's order follows a use that there never is.
    pub fn is_never_needed(&self, source: usize) -> bool {
        self.follows_use(source) && !self.stores[self.store_of(source)].is_used()
    }

    /// The source that is an item's own price, and no offer.
    pub fn own_source(&self, store: usize) -> Option<usize> {
        let first = self.stores[store].sources().next();
        first.filter(|&source| self.activity(Decision::Order(source)).supplier.is_none())
    }

    /// The item that a source sells.
    pub fn store_of(&self, source: usize) -> usize {
        self.activity(Decision::Order(source)).store
    }

    /// Whether a source's cost in a period is simply its price times the use of its item.
    pub fn costs_price_times_use(&self, t: usize, source: usize) -> bool {
        self.follows_use(source)
            && self.price_list(t, source).is_flat()
            && self.keeping(t, self.store_of(source)).free == 0.0
    }

    /// What is ordered from a source, in measures that leave the order to follow the use where it must.
    pub fn order_size(&self, t: usize, source: usize) -> Linear {
        let store = self.store_of(source);
        let keeping = self.keeping(t, store);
        let is_use = self.costs_price_times_use(t, source)
            || (self.follows_use(source) && !keeping.may_leave_over && keeping.free == 0.0);
        match is_use {
            true => self.used(t, store),
            false => Linear::of([(Measure::Ordered(t, source), 1.0)]),
        }
    }

    /// The bill of all periods, as a mean over the futures.
    pub fn spend(&self) -> Linear {
        Linear::of(
            self.periods()
                .map(|t| (Measure::Spend(t), self.timeline.chance_at(t))),
        )
    }

    /// The bill of all periods in each future, with the limit that the budget is there.
    pub fn bills(&self) -> impl Iterator<Item = (Limit, Linear)> {
        self.timeline.paths().map(|path| {
            let limit = match self.has_futures() {
                true => self.limit(LimitKind::Budget, 0, path.start),
                false => Limit::Budget,
            };
            (limit, Linear::of(path.map(|t| (Measure::Spend(t), 1.0))))
        })
    }

    /// The bill of a period, in its parts: orders, overheads and resources.
    pub fn bill(&self, t: usize) -> Linear {
        let orders = (0..self.source_count())
            .filter(|&source| !self.is_never_needed(source))
            .map(|source| (Measure::Cost(t, source), 1.0));
        Linear::of(
            orders
                .chain(self.overheads(t))
                .chain(self.resource_costs(t)),
        )
    }

    /// What the value of all that is stored and owned gains in a period.
    pub fn revaluation(&self, t: usize) -> Linear {
        let (mut terms, mut opening) = (Vec::new(), 0.0);
        for store in 0..self.stores.len() {
            let keeping = self.keeping(t, store);
            let Some(value) = keeping.storage.and_then(|storage| storage.value) else {
                continue;
            };
            terms.push((Measure::Stock(t, store), value));
            match (self.timeline.before(t), self.resource_in(store)) {
                (Some(before), _) => terms.push((Measure::Stock(before, store), -value)),
                (None, Some(_)) => terms.push((Measure::Datum(t, store), -value)),
                (None, None) => opening += value * keeping.opening(),
            }
        }
        Linear::of(terms).plus(-opening)
    }

    /// What a period pays for its resources.
    pub(crate) fn resource_costs(&self, t: usize) -> impl Iterator<Item = (Measure, f64)> {
        self.resources()
            .flat_map(move |resource| self.resource_cost(t, resource).terms)
    }

    /// What a period pays for storage, set-ups, suppliers' charges and backlog.
    pub(crate) fn overheads(&self, t: usize) -> impl Iterator<Item = (Measure, f64)> {
        let storage = (0..self.item_count()).filter_map(move |store| {
            Some((
                Measure::Stock(t, store),
                self.keeping(t, store).storage?.cost?,
            ))
        });
        let set_ups = (0..self.product_count).filter_map(move |j| {
            Some((
                Measure::AnyMade(t, j),
                self.terms(t, Decision::Make(j)).fixed_cost?,
            ))
        });
        let charges = (0..self.sources_from.len())
            .map(move |supplier| (Measure::AnyOrdered(t, supplier), self.charge(t, supplier)));
        let owing = (0..self.product_count)
            .map(|j| Kind::Owe.of(j))
            .filter(|&owe| self.can(owe));
        let backlog = owing.map(move |owe| (owe.at(t), self.terms(t, owe).price));
        let routes = self
            .activities_of_kind(Kind::Route)
            .iter()
            .map(|route| route.decision);
        let lots = routes.map(move |route| (route.at(t), self.terms(t, route).price));
        storage
            .chain(set_ups)
            .chain(lots)
            .chain(charges)
            .chain(backlog)
    }
}

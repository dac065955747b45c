//! Prices decisions. Every number of a plan that a user sees comes from here.

use std::borrow::Cow;
use std::ops::Range;

use crate::format::{tidy, tidy_sum};
use crate::plan::Book;
use crate::tolerance::SAME_QUANTITY;
use crate::{Decisions, Invalid, Kind, Measure, Model, Plan, Purchase, System};

impl Model {
    /// Decisions that make, sell and order nothing.
    pub fn idle(&self) -> Decisions {
        self.system.idle()
    }

    /// Works out the stocks, the bill and the objectives. It does not check the limits: see [`Model::usage`].
    pub fn evaluate(&self, decisions: Decisions) -> Result<Plan, Invalid> {
        decisions.check_shape(&self.system)?;
        Ok(self.system.priced(decisions))
    }

    /// Whether a plan's bill keeps to a budget, in every future.
    pub fn affords(&self, plan: &Plan, budget: Option<f64>) -> bool {
        self.system.affords(plan, budget)
    }

    /// What objective `k` is divided by before it is weighted: its range, or where that is 0, the size of its ideal.
    pub fn scale(&self, k: usize, ideal: f64, nadir: f64) -> f64 {
        self.system.scale(k, ideal, nadir)
    }

    /// Whether any mixture of two valid plans is valid too, and worth the same mixture of their values.
    pub fn is_mixable(&self) -> bool {
        self.system.is_mixable()
    }

    /// What a plan uses and buys of an item, which may be a product.
    pub fn purchase(&self, plan: &Plan, item: usize) -> Purchase {
        self.system.purchase(item, &self.system.with_books(plan))
    }

    /// The plan that makes and sells `quantities`, one per product, and buys the cheapest that covers them.
    ///
    /// That is a whole plan only if the model [is plain](Model::is_plain); others need [`Model::evaluate`]. With the
    /// wrong number of quantities its numbers are NaN, and no limit allows it.
    pub fn price(&self, quantities: Vec<f64>) -> Plan {
        self.system.price(quantities)
    }
}

impl System {
    /// Decisions that make, sell and order nothing.
    pub fn idle(&self) -> Decisions {
        Decisions::of(self, |_, _| 0.0)
    }

    /// What is in a store or left over at the end of a period, or below zero, what is missing.
    pub fn at_the_end(&self, plan: &Plan, t: usize, store: usize) -> f64 {
        plan.books[t].spare[store]
    }

    fn price(&self, mut quantities: Vec<f64>) -> Plan {
        if quantities.len() != self.product_count {
            quantities = vec![f64::NAN; self.product_count];
        }
        let mut decisions = self.idle();
        decisions.sold[0] = (quantities.iter().enumerate())
            .map(|(j, &made)| if self.is_sold(0, j) { made } else { 0.0 })
            .collect();
        decisions.made[0] = quantities;
        self.settle(decisions)
    }

    /// Like [`Model::evaluate`], but it fills in the orders that follow the use. The shape must be right.
    pub fn settle(&self, mut decisions: Decisions) -> Plan {
        self.drop_spare_lots(&mut decisions);
        self.allocate(&mut decisions);
        let mut open = Plan {
            decisions,
            ..Plan::default()
        };
        for t in self.periods() {
            for (item, store) in self.stores.iter().enumerate() {
                let Some(source) = store.bought_as_used else {
                    continue;
                };
                let (used, keeping) = (self.used_in(&open, t, item), self.keeping(t, item));
                open.decisions.ordered[t][source] = (self.price_list(t, source)).cheapest_order(
                    used,
                    keeping.free,
                    keeping.may_leave_over,
                );
            }
        }
        self.priced(open.decisions)
    }

    /// What recipes consume of an item in a period of a plan.
    pub fn used_in(&self, plan: &Plan, t: usize, item: usize) -> f64 {
        let uses = self.caused(self.stores[item].uses(), t);
        let used: f64 = uses
            .map(|(measure, amount)| -amount * measure.at(plan))
            .sum();
        tidy(used, used.abs())
    }

    /// A plan's objective values, each turned so that more is better.
    pub fn gains(&self, plan: &Plan) -> Vec<f64> {
        (self.objectives.iter().zip(&plan.values))
            .map(|(objective, value)| objective.sign * value)
            .collect()
    }

    fn allocate(&self, decisions: &mut Decisions) {
        for decision in self
            .activities_of_kind(Kind::Allocate)
            .iter()
            .map(|activity| activity.decision)
        {
            self.periods()
                .for_each(|t| *decisions.at_mut(t, decision) = self.range(decision.at(t), None).0);
        }
    }

    pub(crate) fn priced(&self, mut decisions: Decisions) -> Plan {
        self.allocate(&mut decisions);
        let mut plan = Plan {
            decisions,
            ..Plan::default()
        };
        for t in self.periods() {
            let book = self.book(t, &plan);
            plan.books.push(book);
            plan.books[t].overtime = self
                .resources()
                .map(|r| self.overtime_in(&plan, t, r))
                .collect();
            let items = (0..self.item_count()).take_while(|_| self.has_soft_safety);
            plan.books[t].missing = items
                .map(|item| self.below_safety(&plan, t, item))
                .collect();
            let orders: f64 = plan.books[t].costs.iter().sum();
            let paid = |(measure, cost): (Measure, f64)| cost * measure.at(&plan);
            let overheads = orders + self.overheads(t).map(paid).sum::<f64>();
            let (bill, size) = (self.resource_costs(t).map(paid))
                .fold((overheads, overheads), |(bill, size), cost| {
                    (bill + cost, size + cost.abs())
                });
            plan.books[t].spend = tidy(bill, size);
        }
        plan.quantities = (0..self.product_count)
            .map(|j| self.mean(|t| [plan.decisions.made[t][j]]))
            .collect();
        plan.purchases = (self.product_count..self.item_count())
            .map(|item| self.purchase(item, &plan))
            .collect();
        plan.spend = self.mean(|t| [plan.books[t].spend]);
        if self.has_futures() {
            let bill =
                |path: Range<usize>| tidy_sum(plan.books[path].iter().map(|book| book.spend));
            plan.bills = self.timeline.paths().map(bill).collect();
            plan.spreads = self
                .outcomes
                .iter()
                .map(|outcome| outcome.spread(&self.timeline, &plan))
                .collect();
        }
        plan.values = (self.objectives.iter())
            .map(|goal| goal.sign * goal.gain.tidy_at(&plan) + 0.0)
            .collect();
        plan
    }

    /// The sum over all periods of what `amounts` gives for each, as a mean over the futures.
    pub fn mean<T: IntoIterator<Item = f64>>(&self, amounts: impl Fn(usize) -> T) -> f64 {
        let weighed = |t| {
            amounts(t)
                .into_iter()
                .map(move |amount| self.timeline.chance_at(t) * amount)
        };
        tidy_sum(self.periods().flat_map(weighed))
    }

    /// The book of period `t` but for its overtime and its bill. `plan` has those of the periods before.
    fn book(&self, t: usize, plan: &Plan) -> Book {
        let ordered = &plan.decisions.ordered[t];
        let is_ordered = |sources: &Vec<usize>| sources.iter().any(|&source| ordered[source] > 0.0);
        Book {
            costs: (ordered.iter().enumerate())
                .map(|(source, &quantity)| self.price_list(t, source).cost(quantity))
                .collect(),
            spare: (0..self.stores.len())
                .map(|item| self.spare(t, item, plan))
                .collect(),
            is_ordered_from: self.sources_from.iter().map(is_ordered).collect(),
            overtime: Vec::new(),
            missing: Vec::new(),
            spend: 0.0,
        }
    }

    /// How far an item's stock is below its safety stock at the end of a period, whether or not that binds.
    pub fn below_safety(&self, plan: &Plan, t: usize, item: usize) -> f64 {
        let level = self.safety_level(t, item).unwrap_or(0.0);
        let missing = tidy(level - Measure::Stock(t, item).at(plan), level);
        if missing > self.balance_tolerance(item, 10.0 * level) {
            missing
        } else {
            0.0
        }
    }

    fn overtime_in(&self, plan: &Plan, t: usize, resource: usize) -> f64 {
        let beyond = self.beyond_normal_time(t, resource);
        let is_over = self.capacity(t, resource).overtime > 0.0
            && beyond.at(plan) > self.tolerance(&beyond, plan);
        if is_over { beyond.tidy_at(plan) } else { 0.0 }
    }

    /// What is in store or left over at the end of a period, or below zero, what is missing.
    fn spare(&self, t: usize, item: usize, plan: &Plan) -> f64 {
        let (store, keeping) = (&self.stores[item], self.keeping(t, item));
        let kept = (keeping.storage.and(self.timeline.before(t)))
            .map_or(0.0, |before| plan.books[before].spare[item].max(0.0));
        let flows = self.caused(store.flows.iter(), t);
        let (net, size) = (flows.map(|(measure, amount)| amount * measure.at(plan)))
            .chain([kept, keeping.free, -keeping.owed])
            .fold((0.0, 0.0), |(net, size), flow| {
                (net + flow, size + flow.abs())
            });
        let tolerance = match store.bought_as_used {
            Some(_) => SAME_QUANTITY * size,
            None => self.balance_tolerance(item, size),
        };
        if keeping.is_process || net.abs() <= tolerance {
            0.0
        } else {
            tidy(net, size)
        }
    }

    fn purchase(&self, item: usize, plan: &Plan) -> Purchase {
        let sources: Vec<usize> = self.stores[item].sources().collect();
        let total = |measure: fn(usize, usize) -> Measure| {
            self.mean(|t| {
                sources
                    .iter()
                    .map(move |&source| measure(t, source).at(plan))
            })
        };
        Purchase::new(
            self.mean(|t| [self.used_in(plan, t, item)]),
            total(Measure::Ordered),
            total(Measure::Cost),
        )
    }

    /// `plan` with its books, which one that was put together by hand lacks.
    pub fn with_books<'a>(&self, plan: &'a Plan) -> Cow<'a, Plan> {
        let made = &plan.decisions.made;
        let has_books = plan.books.len() == made.len()
            && plan.books.iter().all(|book| {
                book.spare.len() == self.stores.len()
                    && book.is_ordered_from.len() == self.sources_from.len()
            });
        let is_edited = !self.has_futures() && made.len() == 1 && made[0] != plan.quantities;
        match plan.decisions.check_shape(self).is_ok() && !is_edited {
            true if has_books => Cow::Borrowed(plan),
            true => Cow::Owned(self.priced(plan.decisions.clone())),
            false => Cow::Owned(self.price(plan.quantities.clone())),
        }
    }
}

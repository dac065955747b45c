//! The columns and rows that place one order, and that open a supplier.
//!
//! They allow every order that the model allows, so the program's bill is never below the model's, and equals it
//! wherever a larger bill would hurt.

use std::borrow::Cow;

use denovo_model::tolerance::BOUND_MARGIN;
use denovo_model::{Decision, Measure, System, Terms, Tier};
use good_lp::{Expression, Variable};

use super::Audience;
use super::builder::{Builder, TierColumns};
use crate::program::{Role, RowName, TierAt};

/// One order's place in the model.
struct OrderSlot<'a> {
    t: usize,
    source: usize,
    /// With the first future's prices, and the limits of all that share the order.
    list: Cow<'a, Terms>,
    has_threshold: bool,
    /// The switch of its supplier, if that has one.
    supplier: Option<Variable>,
    /// The most that can be ordered at all.
    most: f64,
    /// More than this is ordered only to reach a tier or fill a pack: proven, and by demand alone.
    needs: [f64; 2],
    /// The smallest amount of the item that counts.
    unit: f64,
    may_exceed_need: bool,
    /// Its bounds are rounded to whole packs. An exported program keeps the plain ones.
    is_tight: bool,
}

impl OrderSlot<'_> {
    /// Each tier with where it ends: at the next break, or at the supply limit.
    fn tiers(&self) -> impl Iterator<Item = (TierAt, Tier, f64)> {
        let ends = self
            .list
            .breaks
            .iter()
            .map(|step| step.from)
            .chain([f64::INFINITY]);
        let at = |tier| TierAt {
            period: self.t,
            source: self.source,
            tier,
        };
        self.list
            .tiers()
            .zip(ends)
            .enumerate()
            .map(move |(k, (tier, end))| (at(k), tier, end.min(self.most)))
    }

    fn worth_ordering(&self, least: f64) -> [f64; 2] {
        let beyond = |need: f64| {
            if self.may_exceed_need {
                need.max(least)
            } else {
                need
            }
        };
        self.needs.map(|need| match self.is_tight {
            true => self.list.in_whole_packs(beyond(need)),
            false => beyond(need) + self.list.multiple.unwrap_or(0.0),
        })
    }
}

/// By period of the calendar and by supplier: whether any future needs its switch.
pub(super) fn switched_suppliers(system: &System) -> Vec<Vec<bool>> {
    let in_period = |t: usize| {
        let is_switched = |supplier| {
            system
                .timeline()
                .in_each_future(t)
                .any(|t| system.needs_switch(t, supplier))
        };
        (0..system.sources_by_supplier().len())
            .map(is_switched)
            .collect()
    };
    system.timeline().path(0).map(in_period).collect()
}

impl<'a> Builder<'a> {
    pub(super) fn supplier_switches(
        &mut self,
        t: usize,
        are_switched: &[bool],
    ) -> Vec<Option<Variable>> {
        let switch = |(supplier, &is_switched): (usize, &bool)| {
            is_switched.then(|| self.measure_column(Measure::AnyOrdered(t, supplier), 1.0, true))
        };
        are_switched.iter().enumerate().map(switch).collect()
    }

    /// Where it would pay to open a supplier without ordering, that is ruled out.
    pub(super) fn earn_suppliers(
        &mut self,
        t: usize,
        switches: &[Option<Variable>],
        orders: &[Vec<Variable>],
    ) {
        for (supplier, (switch, orders)) in switches.iter().zip(orders).enumerate() {
            if let Some(switch) =
                switch.filter(|_| self.system.is_rewarded(Measure::AnyOrdered(t, supplier)))
            {
                self.row(
                    RowName::Earned(t, supplier),
                    orders.iter().sum::<Expression>().geq(switch),
                );
            }
        }
    }

    /// Adds the order from `source` in period `t`, and returns its switches.
    pub(super) fn buy(
        &mut self,
        t: usize,
        source: usize,
        supplier: Option<Variable>,
    ) -> Vec<Variable> {
        let (system, item) = (self.system, self.system.store_of(source));
        let (list, ordered) = (system.price_list(t, source), Measure::Ordered(t, source));
        if system.is_never_needed(source) || !system.ends_in_time(t, Decision::Order(source)) {
            if let Some(pin) = system.pin(ordered).filter(|&pin| pin > 0.0) {
                self.row(RowName::Given(t, source), Expression::default().eq(pin));
            }
            return Vec::new();
        } else if system.costs_price_times_use(t, source) {
            let used = self.expression(&system.used(t, item));
            if let Some(max) = list.max {
                self.row(RowName::Supply(t, source), used.clone().leq(max));
            }
            self.define(Measure::Cost(t, source), used * list.price);
            return Vec::new();
        }
        let tiers = match self.shared_orders.get(&system.first_of(ordered)).cloned() {
            Some(tiers) => {
                self.tie_to_supplier(t, source, &tiers, supplier);
                tiers
            }
            None => self.place(t, source, supplier),
        };
        let (mut quantity, mut cost) = (Expression::default(), Expression::default());
        let prices: Vec<Tier> = list.tiers().collect();
        for slice in &tiers {
            let Tier { price, offset, .. } = prices[slice.tier];
            quantity += slice.quantity;
            cost += price * slice.quantity;
            cost +=
                slice.switch.iter().sum::<Expression>() * (offset + list.fixed_cost.unwrap_or(0.0));
        }
        if let Some(pin) = system.pin(ordered) {
            self.row(RowName::Given(t, source), quantity.clone().eq(pin));
        }
        self.define(ordered, quantity);
        self.define(Measure::Cost(t, source), cost);
        tiers.iter().filter_map(|tier| tier.switch).collect()
    }

    /// The columns of an order, for all futures that share it.
    fn place(&mut self, t: usize, source: usize, supplier: Option<Variable>) -> Vec<TierColumns> {
        let (system, order) = (self.system, self.order(t, source, supplier));
        let from = system
            .activity(Decision::Order(source))
            .supplier
            .filter(|_| supplier.is_some());
        let needs_choice = |t: usize| {
            !system.price_list(t, source).is_convex()
                || from.is_some_and(|s| system.is_rewarded(Measure::AnyOrdered(t, s)))
        };
        let tiers = match system.sharing(t, Decision::Order(source)).any(needs_choice) {
            true => self.choice_of_tier(&order),
            false => self.stretches(&order),
        };
        if let Some(pack) = order.list.multiple {
            let quantity: Expression = tiers.iter().map(|tier| tier.quantity).sum();
            let packs = self.count_column(Role::Packs(t, source), self.highest(&quantity) / pack);
            self.row(RowName::WholePacks(t, source), quantity.eq(pack * packs));
        }
        if system.is_shared(Measure::Ordered(t, source)) {
            self.shared_orders
                .insert(Measure::Ordered(t, source), tiers.clone());
        }
        tiers
    }

    /// A shared order opens its supplier in a later future too, unless they share that switch.
    fn tie_to_supplier(
        &mut self,
        t: usize,
        source: usize,
        tiers: &[TierColumns],
        switch: Option<Variable>,
    ) {
        let from = self.system.activity(Decision::Order(source)).supplier;
        let Some(switch) = switch
            .filter(|_| from.is_some_and(|s| !self.system.is_shared(Measure::AnyOrdered(t, s))))
        else {
            return;
        };
        if tiers.iter().any(|tier| tier.switch.is_some()) {
            let chosen: Expression = tiers.iter().filter_map(|tier| tier.switch).sum();
            return self.row(RowName::OneTier(t, source), chosen.leq(switch));
        }
        for slice in tiers {
            let at = TierAt {
                period: t,
                source,
                tier: slice.tier,
            };
            self.link(
                RowName::TierUpTo(at),
                [slice.quantity, switch],
                slice.bounds,
                slice.unit,
            );
        }
    }

    fn order(&self, t: usize, source: usize, supplier: Option<Variable>) -> OrderSlot<'a> {
        let (system, ordered) = (self.system, Measure::Ordered(t, source));
        let (item, mut list) = (
            system.store_of(source),
            Cow::Borrowed(system.price_list(t, source)),
        );
        let lists = system
            .sharing(t, Decision::Order(source))
            .map(|t| system.price_list(t, source));
        for other in lists.clone().skip(1) {
            let list = list.to_mut();
            list.max = list.max.into_iter().chain(other.max).reduce(f64::min);
            list.min_lot = list
                .min_lot
                .into_iter()
                .chain(other.min_lot)
                .reduce(f64::max);
        }
        let amounts = system.stores()[item]
            .users()
            .map(|(j, amount)| amount * system.unit_of(Measure::Made(t, j)));
        let is_tight = self.audience == Audience::Solver;
        let largest = match is_tight {
            true => list.largest_order(),
            false => list.max.unwrap_or(f64::INFINITY),
        };
        let own_unit = (item < system.product_count()).then(|| system.unit_of(ordered));
        OrderSlot {
            t,
            source,
            has_threshold: lists.clone().any(Terms::has_threshold),
            list,
            supplier,
            most: largest.min(self.reach.most[ordered]),
            is_tight,
            needs: [&self.reach, &self.useful].map(|reach| reach.need[ordered]),
            unit: amounts.chain(own_unit).reduce(f64::min).unwrap_or(1.0),
            may_exceed_need: !system.follows_use(source) || system.keeping(t, item).may_leave_over,
        }
    }

    fn stretches(&mut self, order: &OrderSlot) -> Vec<TierColumns> {
        let mut tiers = Vec::new();
        for (at, tier, end) in order.tiers() {
            let width = (end - tier.from).max(0.0);
            let quantity = self.column(Role::Stretch(at), 0.0, width, false);
            let bounds = order
                .worth_ordering(0.0)
                .map(|most| (most - tier.from).clamp(0.0, width));
            if let Some(supplier) = order.supplier {
                self.link(
                    RowName::TierUpTo(at),
                    [quantity, supplier],
                    bounds,
                    order.unit,
                );
            }
            tiers.push(TierColumns {
                tier: at.tier,
                quantity,
                switch: None,
                bounds,
                unit: order.unit,
            });
        }
        tiers
    }

    fn choice_of_tier(&mut self, order: &OrderSlot) -> Vec<TierColumns> {
        let (list, follows_use) = (&order.list, self.system.follows_use(order.source));
        // With no threshold, buying nothing lies in the first tier, and the equation saves the solver a column.
        let must_choose = !order.has_threshold && order.supplier.is_none() && order.needs[0] >= 0.0;
        let mut tiers = Vec::new();
        for (at, tier, end) in order.tiers() {
            let fixed_cost = tier.offset + list.fixed_cost.unwrap_or(0.0);
            let smallest = if follows_use || must_choose {
                list.min_lot.unwrap_or(0.0)
            } else {
                list.smallest_order()
            };
            let least = tier.from.max(smallest);
            let affordable = match tier.price {
                0.0 if fixed_cost > self.most_per_order * (1.0 + BOUND_MARGIN) => continue,
                0.0 => f64::INFINITY,
                price => (self.most_per_order - fixed_cost) / price,
            };
            let bounds = order
                .worth_ordering(least)
                .map(|useful| end.min(useful).min(affordable));
            if bounds[0] < least * (1.0 - BOUND_MARGIN) {
                continue;
            }
            let bounds = bounds.map(|most| most.max(least));
            let quantity = self.column(Role::Buy(at), 0.0, bounds[0], false);
            let switch = self.column(Role::Choose(at, must_choose), 0.0, 1.0, true);
            if least > 0.0 {
                self.row(RowName::TierFrom(at), (least * switch).leq(quantity));
            }
            self.link(
                RowName::TierUpTo(at),
                [quantity, switch],
                bounds,
                order.unit,
            );
            tiers.push(TierColumns {
                tier: at.tier,
                quantity,
                switch: Some(switch),
                bounds,
                unit: order.unit,
            });
        }
        let name = RowName::OneTier(order.t, order.source);
        let chosen: Expression = tiers.iter().filter_map(|tier| tier.switch).sum();
        match order.supplier {
            Some(supplier) => self.row(name, chosen.leq(supplier)),
            None if must_choose => self.row(name, chosen.eq(1)),
            None => self.row(name, chosen.leq(1)),
        }
        tiers
    }
}

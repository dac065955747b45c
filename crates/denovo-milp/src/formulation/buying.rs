//! The columns and rows that place one order, and that open a supplier.
//!
//! They allow every order that the model allows, so the program's bill is never below the model's, and equals it
//! wherever a larger bill would hurt.

use denovo_model::tolerance::BOUND_MARGIN;
use denovo_model::{Decision, Measure, Pricing, System, Terms, Tier};
use good_lp::{Expression, Variable};

use super::Audience;
use super::builder::Builder;
use super::making::needs_set_up;
use crate::program::{Role, RowName, TierAt};

/// Whether the model is a plain linear program: no whole units, and nothing that needs a yes or no.
pub fn is_continuous(system: &System) -> bool {
    let is_smooth = |t: usize| {
        let has_batches = (0..system.product_count()).any(|j| {
            needs_set_up(system, t, j) || system.terms(t, Decision::Make(j)).multiple.is_some()
        });
        (0..system.source_count())
            .map(|source| system.price_list(t, source))
            .all(|list| is_convex(list) && list.multiple.is_none())
            && !has_batches
            && !(0..system.sources_by_supplier().len())
                .any(|supplier| needs_switch(system, t, supplier))
    };
    system
        .activities()
        .iter()
        .all(|activity| !(activity.is_whole && activity.is_possible()))
        && system.periods().all(is_smooth)
}

/// Whether each further unit costs at least as much as the last, so that cheaper tiers fill first unaided.
fn is_convex(list: &Terms) -> bool {
    let rises = list.pricing == Some(Pricing::Incremental)
        && list.tiers().map(|tier| tier.price).is_sorted();
    (list.breaks.is_empty() || rises) && !has_threshold(list)
}

fn has_threshold(list: &Terms) -> bool {
    list.min_lot.unwrap_or(0.0) > 0.0 || list.fixed_cost.unwrap_or(0.0) > 0.0
}

fn needs_switch(system: &System, t: usize, supplier: usize) -> bool {
    system.charge(t, supplier) > 0.0 || system.is_named(Measure::AnyOrdered(t, supplier))
}

/// One order's place in the model.
struct OrderSlot<'a> {
    t: usize,
    source: usize,
    list: &'a Terms,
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

/// The quantity and the cost of an order, and switches of which one is on if it is placed.
type Placed = (Expression, Expression, Vec<Variable>);

impl<'a> Builder<'a> {
    pub(super) fn supplier_switches(&mut self, t: usize) -> Vec<Option<Variable>> {
        let system = self.system;
        let switch = |supplier| {
            needs_switch(system, t, supplier)
                .then(|| self.measure_column(Measure::AnyOrdered(t, supplier), 1.0, true))
        };
        (0..system.sources_by_supplier().len())
            .map(switch)
            .collect()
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
        let order = self.order(t, source, supplier);
        let must_earn = system
            .activity(Decision::Order(source))
            .supplier
            .is_some_and(|s| system.is_rewarded(Measure::AnyOrdered(t, s)));
        let needs_choice = !is_convex(list) || (must_earn && supplier.is_some());
        let (quantity, cost, switches) = if needs_choice {
            self.choice_of_tier(&order)
        } else {
            self.stretches(&order)
        };
        if let Some(pack) = list.multiple {
            let packs = self.count_column(Role::Packs(t, source), self.highest(&quantity) / pack);
            self.row(
                RowName::WholePacks(t, source),
                quantity.clone().eq(pack * packs),
            );
        }
        if let Some(pin) = system.pin(ordered) {
            self.row(RowName::Given(t, source), quantity.clone().eq(pin));
        }
        self.define(ordered, quantity);
        self.define(Measure::Cost(t, source), cost);
        switches
    }

    fn order(&self, t: usize, source: usize, supplier: Option<Variable>) -> OrderSlot<'a> {
        let (system, ordered) = (self.system, Measure::Ordered(t, source));
        let (item, list) = (system.store_of(source), system.price_list(t, source));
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
            list,
            supplier,
            most: largest.min(self.reach.most[ordered]),
            is_tight,
            needs: [&self.reach, &self.useful].map(|reach| reach.need[ordered]),
            unit: amounts.chain(own_unit).reduce(f64::min).unwrap_or(1.0),
            may_exceed_need: !system.follows_use(source) || system.keeping(t, item).may_leave_over,
        }
    }

    fn stretches(&mut self, order: &OrderSlot) -> Placed {
        let (mut bought, mut cost) = (Expression::default(), Expression::default());
        for (at, tier, end) in order.tiers() {
            let width = (end - tier.from).max(0.0);
            let quantity = self.column(Role::Stretch(at), 0.0, width, false);
            if let Some(supplier) = order.supplier {
                let bounds = order
                    .worth_ordering(0.0)
                    .map(|most| (most - tier.from).clamp(0.0, width));
                self.link(
                    RowName::TierUpTo(at),
                    [quantity, supplier],
                    bounds,
                    order.unit,
                );
            }
            bought += quantity;
            cost += tier.price * quantity;
        }
        (bought, cost, Vec::new())
    }

    fn choice_of_tier(&mut self, order: &OrderSlot) -> Placed {
        let (list, follows_use) = (order.list, self.system.follows_use(order.source));
        // With no threshold, buying nothing lies in the first tier, and the equation saves the solver a column.
        let must_choose = !has_threshold(list) && order.supplier.is_none() && order.needs[0] >= 0.0;
        let (mut bought, mut cost, mut switches) =
            (Expression::default(), Expression::default(), Vec::new());
        for (at, tier, end) in order.tiers() {
            let fixed_cost = tier.offset + list.fixed_cost.unwrap_or(0.0);
            let smallest = if follows_use || must_choose {
                list.min_lot.unwrap_or(0.0)
            } else {
                list.smallest_order()
            };
            let least = tier.from.max(smallest);
            let affordable = match tier.price {
                0.0 if fixed_cost > self.budget * (1.0 + BOUND_MARGIN) => continue,
                0.0 => f64::INFINITY,
                price => (self.budget - fixed_cost) / price,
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
            bought += quantity;
            cost += tier.price * quantity + fixed_cost * switch;
            switches.push(switch);
        }
        let (name, chosen) = (
            RowName::OneTier(order.t, order.source),
            switches.iter().sum::<Expression>(),
        );
        match order.supplier {
            Some(supplier) => self.row(name, chosen.leq(supplier)),
            None if must_choose => self.row(name, chosen.eq(1)),
            None => self.row(name, chosen.leq(1)),
        }
        (bought, cost, switches)
    }
}

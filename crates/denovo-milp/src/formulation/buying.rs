//! The columns and rows that place one order, and that open a supplier.
//!
//! They allow every order that the model allows, so the program's bill is never below the model's, and equals it
//! wherever a larger bill would hurt.

use denovo_model::tolerance::BOUND_MARGIN;
use denovo_model::{Measure, Model, PriceList, Pricing, Tier};
use good_lp::{Expression, Variable};

use super::builder::Builder;
use crate::program::{Role, RowName, TierAt};

/// Whether the model is a plain linear program: no whole units, and nothing that needs a yes or no.
pub fn is_continuous(model: &Model) -> bool {
    let is_smooth = |t: usize| {
        let period = model.period(t);
        let has_batches = period.products.iter().enumerate().any(|(j, making)| {
            let sizes = [making.batch.min, making.batch.multiple, making.batch.cost];
            sizes.into_iter().flatten().any(|size| size > 0.0)
                || model.is_named(Measure::AnyMade(t, j))
        });
        period
            .lists
            .iter()
            .all(|list| is_convex(list) && list.pack.is_none())
            && !has_batches
            && !(0..model.suppliers().len()).any(|supplier| needs_switch(model, t, supplier))
    };
    model.products().iter().all(|product| !product.integer)
        && (0..model.period_count()).all(is_smooth)
}

/// Whether each further unit costs at least as much as the last, so that cheaper tiers fill first unaided.
fn is_convex(list: &PriceList) -> bool {
    let rises = list.pricing == Some(Pricing::Incremental)
        && list.tiers().map(|tier| tier.price).is_sorted();
    (list.breaks.is_empty() || rises) && !has_threshold(list)
}

fn has_threshold(list: &PriceList) -> bool {
    list.min_order.unwrap_or(0.0) > 0.0 || list.order_cost.unwrap_or(0.0) > 0.0
}

fn needs_switch(model: &Model, t: usize, supplier: usize) -> bool {
    model.period(t).charges[supplier] > 0.0 || model.is_named(Measure::AnyOrdered(t, supplier))
}

/// One order's place in the model.
struct Order<'a> {
    t: usize,
    source: usize,
    list: &'a PriceList,
    /// The switch of its supplier, if that has one.
    supplier: Option<Variable>,
    /// The most that can be ordered at all.
    most: f64,
    /// More than this is ordered only to reach a tier or fill a pack: proven, and by demand alone.
    needs: [f64; 2],
    /// The smallest amount of the item that counts.
    unit: f64,
    may_exceed_need: bool,
}

impl Order<'_> {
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
        self.needs
            .map(|need| beyond(need) + self.list.pack.unwrap_or(0.0))
    }
}

/// The quantity and the cost of an order, and switches of which one is on if it is placed.
type Placed = (Expression, Expression, Vec<Variable>);

impl<'a> Builder<'a> {
    pub(super) fn supplier_switches(&mut self, t: usize) -> Vec<Option<Variable>> {
        let model = self.model;
        let switch = |supplier| {
            needs_switch(model, t, supplier)
                .then(|| self.measure_column(Measure::AnyOrdered(t, supplier), 1.0, true))
        };
        (0..model.suppliers().len()).map(switch).collect()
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
                switch.filter(|_| self.model.is_rewarded(Measure::AnyOrdered(t, supplier)))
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
        let (model, item) = (self.model, self.model.sources()[source].item);
        let (list, ordered) = (model.price_list(t, source), Measure::Ordered(t, source));
        let is_unused = model.follows_use(source) && model.network().users[item].is_empty();
        if is_unused || !model.arrives_in_time(t, source) {
            return Vec::new();
        } else if model.costs_price_times_use(t, source) {
            let used = self.expression(&model.network().used(t, item));
            if let Some(max) = list.max {
                self.row(RowName::Supply(t, source), used.clone().leq(max));
            }
            self.define(Measure::Cost(t, source), used * list.price);
            return Vec::new();
        }
        let order = self.order(t, source, supplier);
        let must_earn = model.sources()[source]
            .supplier
            .is_some_and(|s| model.is_rewarded(Measure::AnyOrdered(t, s)));
        let needs_choice = !is_convex(list) || (must_earn && supplier.is_some());
        let (quantity, cost, switches) = if needs_choice {
            self.choice_of_tier(&order)
        } else {
            self.stretches(&order)
        };
        if let Some(pack) = list.pack {
            let packs = self.column(Role::Packs(t, source), 0.0, f64::INFINITY, true);
            self.row(
                RowName::WholePacks(t, source),
                quantity.clone().eq(pack * packs),
            );
        }
        if let Some(pin) = model.pin(ordered) {
            self.row(RowName::Given(t, source), quantity.clone().eq(pin));
        }
        self.define(ordered, quantity);
        self.define(Measure::Cost(t, source), cost);
        switches
    }

    fn order(&self, t: usize, source: usize, supplier: Option<Variable>) -> Order<'a> {
        let (model, ordered) = (self.model, Measure::Ordered(t, source));
        let (item, list) = (model.sources()[source].item, model.price_list(t, source));
        let amounts = model.network().users[item]
            .iter()
            .map(|&(j, amount)| amount * Measure::Made(t, j).unit_size(model));
        let own_unit = (item < model.products().len()).then(|| ordered.unit_size(model));
        Order {
            t,
            source,
            list,
            supplier,
            most: list
                .max
                .unwrap_or(f64::INFINITY)
                .min(self.reach.most[ordered]),
            needs: [&self.reach, &self.useful].map(|reach| reach.need[ordered]),
            unit: amounts.chain(own_unit).reduce(f64::min).unwrap_or(1.0),
            may_exceed_need: !model.follows_use(source)
                || model.period(t).items[item].may_leave_over,
        }
    }

    fn stretches(&mut self, order: &Order) -> Placed {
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

    fn choice_of_tier(&mut self, order: &Order) -> Placed {
        let (list, follows_use) = (order.list, self.model.follows_use(order.source));
        // With no threshold, buying nothing lies in the first tier, and the equation saves the solver a column.
        let must_choose = !has_threshold(list) && order.supplier.is_none() && order.needs[0] >= 0.0;
        let (mut bought, mut cost, mut switches) =
            (Expression::default(), Expression::default(), Vec::new());
        for (at, tier, end) in order.tiers() {
            let fixed_cost = tier.offset + list.order_cost.unwrap_or(0.0);
            let smallest = if follows_use || must_choose {
                list.min_order.unwrap_or(0.0)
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

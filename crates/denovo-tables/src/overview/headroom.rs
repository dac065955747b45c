//! How much more of each item could be had in each period without taking from anything else that the plan does.
//!
//! Each figure is an upper bound, since two parts of one product may count on the same spare hours. So where it is
//! zero, it is certain that the plan has no room.

use std::ops::Range;

use denovo_model::tolerance::SAME_QUANTITY;
use denovo_model::{Activity, Decision, Flow, FlowKind, Kind, Measure, Plan, System};

use super::obstacle::Obstacle;
use super::slack::Slack;

/// What counts as settled when room is looked for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leeway {
    /// What is committed cannot grow.
    HeldToCommitments,
    /// Each unit stays on its route.
    Usual,
    /// What takes one of several alternatives may move to another, so its present way counts as free.
    Rerouting,
}

/// For one future.
pub(super) struct Headroom<'a> {
    system: &'a System,
    plan: &'a Plan,
    slack: &'a Slack,
    path: Range<usize>,
    leeway: Leeway,
    /// By resource, by item and by activity, and then by period of the calendar.
    spare_capacity: Vec<Vec<f64>>,
    items: Vec<Vec<f64>>,
    activities: Vec<Vec<f64>>,
}

/// The flows that bring an item and that a plan can ask more of.
pub(super) fn supplies(system: &System, t: usize, item: usize) -> impl Iterator<Item = &Flow> {
    system.stores()[item].flows.iter().filter(move |flow| {
        (flow.is_supply() || flow.kind == FlowKind::Yield) && !system.terms(t, flow.cause).is_barred
    })
}

/// What alternatives take through these flows in a period, if they may move.
fn movable(system: &System, plan: &Plan, leeway: Leeway, t: usize, flows: &[Flow]) -> f64 {
    let is_way = |flow: &&Flow| matches!(flow.cause, Decision::Adjust(Kind::Route, at) if system.routes()[at].way.is_some());
    let ways = flows
        .iter()
        .take_while(|_| leeway == Leeway::Rerouting)
        .filter(is_way);
    system.caused(ways, t).fold(0.0, |sum, (measure, amount)| {
        sum - amount * measure.at(plan)
    })
}

impl<'a> Headroom<'a> {
    pub(super) fn new(
        system: &'a System,
        plan: &'a Plan,
        slack: &'a Slack,
        path: Range<usize>,
        leeway: Leeway,
    ) -> Self {
        let spare = |t: usize, r: usize| {
            let available = system.available(t, r, system.capacity(t, r).overtime);
            let spare = available.at(plan) * (1.0 + SAME_QUANTITY) - system.load(t, r).at(plan);
            spare.max(0.0) + movable(system, plan, leeway, t, system.loads(r))
        };
        let by_period = |r| path.clone().map(|t| spare(t, r)).collect();
        let unknown = |count: usize| vec![vec![f64::INFINITY; path.len()]; count];
        let mut headroom = Self {
            system,
            plan,
            slack,
            leeway,
            spare_capacity: system.resources().map(by_period).collect(),
            items: unknown(system.item_count()),
            activities: unknown(system.trade().len()),
            path,
        };
        for item in super::inputs_first(system) {
            let inflows = headroom.path.clone().map(|t| headroom.inflow(t, item));
            let inflows: Vec<f64> = inflows.collect();
            headroom.items[item] = headroom.with_stock(item, &inflows);
        }
        headroom
    }

    pub(super) fn of_resource(&self, t: usize, resource: usize) -> f64 {
        self.spare_capacity[resource][t - self.path.start]
    }

    pub(super) fn of_item(&self, t: usize, item: usize) -> f64 {
        self.items[item][t - self.path.start]
    }

    /// Of a batch or an order.
    pub(super) fn of_supply(&self, t: usize, decision: Decision) -> f64 {
        self.activities[self.system.position(decision)][t - self.path.start]
    }

    /// How much more of a product could be owed at the end of a period.
    pub(super) fn of_backlog(&self, t: usize, j: usize) -> f64 {
        match self.system.can(Kind::Owe.of(j)) {
            true => self.of_measure(Kind::Owe.at(t, j)),
            false => 0.0,
        }
    }

    /// How much more of a product could be sold in a period, if there were the demand.
    pub(super) fn of_sale(&self, t: usize, j: usize) -> f64 {
        // What comes later serves too, as far as it may be owed until then.
        let periods = (t..self.path.end).rev();
        let room = periods.fold(f64::INFINITY, |later, t| {
            self.of_item(t, j) + later.min(self.of_backlog(t, j))
        });
        room.min(self.under_rules(self.system.sold(t, j)))
    }

    fn under_rules(&self, measure: Measure) -> f64 {
        let is_rule = |obstacle| matches!(obstacle, Obstacle::Rule(_));
        (self.slack).room(measure, 1.0, |row| row.is_firm && is_rule(row.obstacle))
    }

    /// Of a stock or a backlog.
    fn of_measure(&self, measure: Measure) -> f64 {
        let by_limits = self.system.range(measure, None).1 - measure.at(self.plan);
        by_limits.min(self.under_rules(measure)).max(0.0)
    }

    fn with_stock(&self, item: usize, inflows: &[f64]) -> Vec<f64> {
        let (system, plan) = (self.system, self.plan);
        if !system.is_stored(item) {
            let cells = inflows.iter().zip(self.path.clone());
            return (cells.map(|(room, t)| room + system.at_the_end(plan, t, item).max(0.0)))
                .collect();
        }
        let stock = |at: usize| Measure::Stock(self.path.start + at, item);
        // Stock that is needed later may be taken only as far as it can be replaced by then.
        let (mut rooms, mut later) = (vec![0.0; inflows.len()], f64::INFINITY);
        for at in (0..rooms.len()).rev() {
            let free = stock(at).at(plan) - system.range(stock(at), None).0;
            rooms[at] = free.max(0.0).min(later);
            later = rooms[at] + inflows[at];
        }
        let mut carried = 0.0;
        for (at, room) in rooms.iter_mut().enumerate() {
            carried += inflows[at];
            *room += carried;
            carried = carried.min(self.of_measure(stock(at)));
            if let Some(life) = system.life(self.path.start + at, item) {
                let fresh: f64 = inflows[..=at].iter().rev().take(life).sum();
                let older =
                    (self.slack).room(stock(at), 1.0, |row| row.obstacle == Obstacle::Life(item));
                carried = carried.min(fresh + older);
            }
        }
        rooms
    }

    /// How much more of an item could arrive in a period, by all its ways together.
    fn inflow(&mut self, t: usize, item: usize) -> f64 {
        let system = self.system;
        let mut total = self.plan.decisions.at(t, Kind::Discard.of(item));
        total += movable(
            system,
            self.plan,
            self.leeway,
            t,
            &system.stores()[item].flows,
        );
        for flow in supplies(system, t, item) {
            if let Some(start) = system.timeline().earlier(t, flow.lag) {
                let (room, each) = (
                    self.growth(start, flow.cause),
                    system.timeline().amount(flow, start),
                );
                self.activities[system.position(flow.cause)][start - self.path.start] = room;
                total += if each > 0.0 { each * room } else { 0.0 };
            }
        }
        total
    }

    /// How many more units a way could take, beside those that it has.
    pub(super) fn of_way(&self, t: usize, way: &Activity) -> f64 {
        self.growth(t, way.decision)
    }

    /// How many more of a product its alternatives and its lots leave room for.
    fn on_routes(&self, t: usize, j: usize) -> f64 {
        let (system, amount) = (self.system, |decision| self.plan.decisions.at(t, decision));
        // The room of a way that may move includes what it has.
        let counted = f64::from(self.leeway == Leeway::Rerouting) * amount(Decision::Make(j));
        let of_way = |way: &Activity| match self.leeway {
            Leeway::Rerouting if self.under_rules(way.decision.at(t)).is_finite() => f64::INFINITY,
            _ => self.of_way(t, way),
        };
        let pools = system
            .alternatives(j)
            .map(|ways| ways.iter().map(of_way).sum::<f64>() - counted);
        let lots = system.lots(t, j).map(|(lots, size)| {
            size * (amount(lots.decision) + self.growth(t, lots.decision))
                - amount(Decision::Make(j))
        });
        pools.chain(lots).fold(f64::INFINITY, f64::min).max(0.0)
    }

    fn growth(&self, t: usize, decision: Decision) -> f64 {
        let (system, measure) = (self.system, decision.at(t));
        let (activity, terms) = (system.activity(decision), system.terms(t, decision));
        let switch = match decision {
            Decision::Make(j) => Some(Measure::AnyMade(t, j)),
            _ => (activity.supplier).map(|supplier| Measure::AnyOrdered(t, supplier)),
        };
        let is_closed = switch
            .is_some_and(|switch| switch.at(self.plan) == 0.0 && self.under_rules(switch) < 1.0);
        let is_held = system.pin(measure).is_some()
            || (self.leeway == Leeway::HeldToCommitments && system.is_committed(t, decision));
        if is_closed || is_held {
            return 0.0;
        }
        let amount = measure.at(self.plan);
        let mut room = (terms.largest_order() - amount).min(self.under_rules(measure));
        if let Decision::Make(j) = decision {
            room = room.min(self.on_routes(t, j));
        }
        for flow in activity.inputs().chain(&activity.loads) {
            let there = match system.resource_in(flow.store) {
                Some(resource) => self.of_resource(t, resource),
                None => self.of_item(t, flow.store),
            };
            let need = -system.timeline().amount(flow, t);
            if !flow.is_per_batch() && need > 0.0 {
                room = room.min(there / need);
            } else if amount == 0.0 && there < need * (1.0 - SAME_QUANTITY) {
                return 0.0;
            }
        }
        let mut most = (amount + room) * (1.0 + SAME_QUANTITY);
        for step in terms
            .multiple
            .into_iter()
            .chain(activity.is_whole.then_some(1.0))
        {
            most = (most / step * (1.0 + SAME_QUANTITY)).floor() * step;
        }
        let is_lot =
            most >= terms.min_lot.unwrap_or(0.0) && most > amount * (1.0 + 4.0 * SAME_QUANTITY);
        if is_lot { most - amount } else { 0.0 }
    }
}

//! How much more of each item could be had in each period without taking from anything else that the plan does.
//!
//! Each figure is an upper bound, since two parts of one product may count on the same spare hours. So where it is
//! zero, it is certain that the plan has no room, and the obstacle is what stands in the way.

use std::collections::HashMap;
use std::ops::Range;

use crate::plan::room::RuleRoom;
use crate::tolerance::SAME_QUANTITY;
use crate::{Decision, Flow, FlowKind, Measure, Plan, System};

/// What keeps an amount from growing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Obstacle {
    /// An order or a batch would have had to start before the first period.
    LeadTime(Decision),
    /// The item can be neither made nor bought.
    NoSource(usize),
    /// The `max` of an order or of a batch.
    Max(Decision),
    Resource(usize),
    /// More could be had earlier, but the store of this item is full.
    Storage(usize),
    /// By position among the rules.
    Rule(usize),
    /// The amount is held to that of an earlier plan.
    Kept(Decision),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    pub(super) amount: f64,
    pub(super) obstacle: Obstacle,
}

impl Room {
    fn new(amount: f64, obstacle: Obstacle) -> Self {
        Self {
            amount: amount.max(0.0),
            obstacle,
        }
    }

    fn least(self, other: Self) -> Self {
        if other.amount < self.amount {
            other
        } else {
            self
        }
    }

    fn plus(self, amount: f64) -> Self {
        Self::new(self.amount + amount, self.obstacle)
    }
}

/// For one future.
pub(super) struct Headroom<'a> {
    system: &'a System,
    plan: &'a Plan,
    rules: &'a HashMap<Measure, RuleRoom>,
    path: Range<usize>,
    /// By resource, and then by period of the calendar.
    spare_capacity: Vec<Vec<f64>>,
    /// By item, and then by period of the calendar.
    rooms: Vec<Vec<Room>>,
}

impl<'a> Headroom<'a> {
    pub(super) fn new(
        system: &'a System,
        plan: &'a Plan,
        rules: &'a HashMap<Measure, RuleRoom>,
        path: Range<usize>,
    ) -> Self {
        let spare = |t: usize, r: usize| {
            let available = system.available(t, r, system.capacity(t, r).overtime);
            // A plan that has let some go had room, and chose not to pay for it.
            match system
                .timeline
                .up_to(t)
                .any(|t| plan.decisions.released[t][r] > 0.0)
            {
                true => f64::INFINITY,
                false => available.at(plan) - system.load(t, r).at(plan),
            }
        };
        let by_period = |r| path.clone().map(|t| spare(t, r)).collect();
        let spare_capacity = system.resources().map(by_period).collect();
        let unknown = |item| vec![Room::new(f64::INFINITY, Obstacle::NoSource(item)); path.len()];
        let rooms = (0..system.item_count()).map(unknown).collect();
        let mut headroom = Self {
            system,
            plan,
            rules,
            path,
            spare_capacity,
            rooms,
        };
        for item in super::inputs_first(system) {
            headroom.rooms[item] = headroom.of_item(item);
        }
        headroom
    }

    /// How much more of a product could be sold in a period, if there were the demand.
    pub(super) fn for_sale(&self, t: usize, j: usize) -> Room {
        let (system, rooms) = (self.system, &self.rooms[j]);
        let mut room = rooms[system.timeline.in_calendar(t)];
        if system.can(Decision::Owe(j)) {
            // What comes later serves too, as far as it may be owed until then.
            let mut later = f64::INFINITY;
            for t in (t..self.path.end).rev() {
                let (owed, next) = (
                    Measure::Late(t, j),
                    rooms.get(system.timeline.in_calendar(t) + 1),
                );
                later += next.map_or(0.0, |next| next.amount);
                later = later.min(system.range(owed, None).1 - owed.at(self.plan));
            }
            room = room.plus(later);
        }
        self.within_rules(room, self.system.sold(t, j))
    }

    fn within_rules(&self, room: Room, measure: Measure) -> Room {
        let of_rule = |own: &RuleRoom| room.least(Room::new(own.amount, Obstacle::Rule(own.rule)));
        self.rules.get(&measure).map_or(room, of_rule)
    }

    fn of_item(&self, item: usize) -> Vec<Room> {
        let (system, plan) = (self.system, self.plan);
        let inflows: Vec<Room> = self.path.clone().map(|t| self.inflow(t, item)).collect();
        if !system.is_stored(item) {
            let cells = inflows.iter().zip(self.path.clone());
            return cells
                .map(|(room, t)| room.plus(plan.books[t].spare[item]))
                .collect();
        }
        let stock = |at: usize| {
            let stock = Measure::Stock(self.path.start + at, item);
            (stock.at(plan), system.range(stock, None))
        };
        // Stock that is needed later may be taken only as far as it can be replaced by then.
        let mut rooms = inflows.clone();
        for at in (0..rooms.len()).rev() {
            let (held, (least, _)) = stock(at);
            let now = Room::new(held - least, inflows[at].obstacle);
            let later = rooms
                .get(at + 1)
                .map(|later| later.plus(inflows[at + 1].amount));
            rooms[at] = later.map_or(now, |later| now.least(later));
        }
        let (mut carried, mut is_store_full) = (0.0, false);
        for (at, room) in rooms.iter_mut().enumerate() {
            let (held, (_, most)) = stock(at);
            carried += inflows[at].amount;
            *room = room.plus(carried);
            if is_store_full {
                room.obstacle = Obstacle::Storage(item);
            }
            is_store_full = carried > 0.0 && held >= most * (1.0 - SAME_QUANTITY);
            carried = carried.min((most - held).max(0.0));
        }
        rooms
    }

    /// How much more of an item could arrive in a period, by all its ways together.
    fn inflow(&self, t: usize, item: usize) -> Room {
        let (system, store) = (self.system, &self.system.stores[item]);
        let mut total = Room::new(
            self.plan.decisions.at(t, Decision::Discard(item)),
            Obstacle::NoSource(item),
        );
        let is_open = |flow: &&Flow| {
            (flow.is_supply() || flow.kind == FlowKind::Yield)
                && !system.terms(t, flow.cause).is_barred
        };
        for flow in store.flows.iter().filter(is_open) {
            let room = match system.timeline.earlier(t, flow.lag) {
                Some(start) => {
                    let (room, each) = (
                        self.for_decision(start, flow.cause),
                        system.timeline.amount(flow, start),
                    );
                    Room::new(
                        if each > 0.0 { each * room.amount } else { 0.0 },
                        room.obstacle,
                    )
                }
                None => Room::new(0.0, Obstacle::LeadTime(flow.cause)),
            };
            // A way that is full says more than one that is too slow, and of those the quickest says most.
            total = match (total.obstacle, room.obstacle) {
                (Obstacle::LeadTime(other), Obstacle::LeadTime(own))
                    if system.activity(own).lead_time() >= system.activity(other).lead_time() =>
                {
                    total.plus(room.amount)
                }
                (Obstacle::NoSource(_) | Obstacle::LeadTime(_), _) => room.plus(total.amount),
                _ => total.plus(room.amount),
            };
        }
        total
    }

    fn for_decision(&self, t: usize, decision: Decision) -> Room {
        let (system, activity) = (self.system, self.system.activity(decision));
        let (measure, at) = (decision.at(t), system.timeline.in_calendar(t));
        let amount = measure.at(self.plan);
        let mut room = match system.pin(measure) {
            Some(_) => Room::new(0.0, Obstacle::Kept(decision)),
            None => Room::new(
                system.terms(t, decision).largest_order() - amount,
                Obstacle::Max(decision),
            ),
        };
        room = self.within_rules(room, measure);
        let switch = match decision {
            Decision::Make(j) => Some(Measure::AnyMade(t, j)),
            _ => activity
                .supplier
                .map(|supplier| Measure::AnyOrdered(t, supplier)),
        };
        let closed = switch
            .filter(|switch| switch.at(self.plan) == 0.0)
            .and_then(|switch| self.rules.get(&switch));
        if let Some(own) = closed.filter(|own| own.amount < 1.0) {
            room = room.least(Room::new(0.0, Obstacle::Rule(own.rule)));
        }
        for flow in activity.inputs().chain(&activity.loads) {
            let there = match system.resource_in(flow.store) {
                Some(r) => Room::new(self.spare_capacity[r][at], Obstacle::Resource(r)),
                None => self.rooms[flow.store][at],
            };
            let need = -system.timeline.amount(flow, t);
            if !flow.is_per_batch() && need > 0.0 {
                room = room.least(Room::new(there.amount / need, there.obstacle));
            } else if amount == 0.0 && there.amount < need * (1.0 - SAME_QUANTITY) {
                room = room.least(Room::new(0.0, there.obstacle));
            }
        }
        if activity.is_whole {
            room.amount = (room.amount * (1.0 + SAME_QUANTITY) + SAME_QUANTITY * amount).floor();
        }
        room
    }
}

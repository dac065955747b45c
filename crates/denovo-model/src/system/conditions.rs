//! The limits that tie several amounts together and that no user wrote as a rule: capacities, shelf lives, backlogs and routes.
//!
//! Each is stated here once, for judging, for the program's rows and for its bounds.

use super::{Decision, FlowKind, System};
use crate::expression::{Linear, Measure};
use crate::{Kind, Limit, LimitKind};

/// `load <= room`, or `load = room` if it [is exact](Condition::is_exact).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// Which limit it is.
    pub limit: Limit,
    /// What is held down.
    pub load: Linear,
    /// What holds it down.
    pub room: Linear,
}

impl Condition {
    /// A function that no valid plan takes above zero.
    pub fn excess(&self) -> Linear {
        Linear::combine([(1.0, &self.load), (-1.0, &self.room)])
    }

    /// Whether its excess is never below zero either.
    pub fn is_exact(&self) -> bool {
        self.kind() == LimitKind::Either
    }

    /// What it restricts.
    pub fn kind(&self) -> LimitKind {
        self.limit
            .parts()
            .map_or(LimitKind::Rule, |(kind, ..)| kind)
    }
}

impl System {
    /// By period.
    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    pub(super) fn list_conditions(&self) -> Vec<Condition> {
        let mut all = Vec::new();
        for t in self.periods() {
            let mut add = |kind, index, load, room| {
                all.push(Condition {
                    limit: self.limit(kind, index, t),
                    load,
                    room,
                });
            };
            for resource in self.resources() {
                let (capacity, load) = (self.capacity(t, resource), self.load(t, resource));
                if capacity.overtime > 0.0 {
                    let normal =
                        Linear::combine([(1.0, &load), (-1.0, &self.overtime(t, resource))]);
                    add(
                        LimitKind::NormalTime,
                        resource,
                        normal,
                        self.available(t, resource, 0.0),
                    );
                }
                if capacity.extra.is_some() {
                    add(
                        LimitKind::Capacity,
                        resource,
                        load,
                        self.available(t, resource, capacity.overtime),
                    );
                }
            }
            for j in (0..self.product_count).filter(|&j| self.can(Kind::Owe.of(j))) {
                let before = self
                    .timeline
                    .before(t)
                    .map(|before| (Kind::Owe.at(before, j), 1.0));
                let due = Linear::of(before.into_iter().chain([(Measure::Sold(t, j), 1.0)]));
                let late = Linear::of([(Kind::Owe.at(t, j), 1.0)]);
                add(
                    LimitKind::Delivered,
                    j,
                    late,
                    due.plus(self.keeping(t, j).owed),
                );
            }
            for item in (0..self.item_count()).filter(|&item| self.can(Kind::Discard.of(item))) {
                if let Some(life) = self.life(t, item) {
                    let stock = Linear::of([(Measure::Stock(t, item), 1.0)]);
                    add(LimitKind::Life, item, stock, self.fresh(t, item, life));
                }
            }
            for item in (0..self.item_count()).filter(|_| self.has_soft_safety) {
                if let Some((level, _)) = self.soft_safety(t, item) {
                    let counted = Linear::of([
                        (Measure::Stock(t, item), 1.0),
                        (Measure::Missing(t, item), 1.0),
                    ]);
                    add(
                        LimitKind::SafetyTarget,
                        item,
                        Linear::constant(level),
                        counted,
                    );
                }
            }
            for j in self
                .routes
                .chunk_by(|a, b| a.product == b.product)
                .map(|own| own[0].product)
            {
                let made = || Linear::of([(Measure::Made(t, j), 1.0)]);
                for ways in self.alternatives(j) {
                    let routed = Linear::of(ways.iter().map(|way| (way.decision.at(t), 1.0)));
                    add(
                        LimitKind::Either,
                        ways[0].decision.parts().1,
                        routed,
                        made(),
                    );
                }
                if let Some((lots, size)) = self.lots(t, j) {
                    let count = Linear::of([(lots.decision.at(t), 1.0)]);
                    add(LimitKind::Lot, j, made(), count.times(size));
                    if self.activity(Decision::Make(j)).is_whole {
                        add(LimitKind::EmptyLot, j, count, made());
                    }
                }
            }
        }
        all
    }

    /// The periods that an item keeps for, if they are limited.
    pub fn life(&self, t: usize, item: usize) -> Option<usize> {
        Some(self.keeping(t, item).storage?.life? as usize)
    }

    /// What has come of an item in the `life` periods up to `t`.
    fn fresh(&self, t: usize, item: usize, life: usize) -> Linear {
        let window = || self.timeline.up_to(t).rev().take(life);
        let fills = || {
            (self.stores[item].flows.iter())
                .filter(|flow| flow.fills() && flow.kind != FlowKind::Backlog)
        };
        let came = Linear::of(window().flat_map(|t| self.caused(fills(), t)));
        came.plus(self.fresh_for_free(t, item, life))
    }

    /// The part of that which comes whatever is decided, with the opening stock that is still fresh.
    pub fn fresh_for_free(&self, t: usize, item: usize, life: usize) -> f64 {
        let window = self
            .timeline
            .up_to(t)
            .rev()
            .take(life)
            .map(|t| self.keeping(t, item));
        window
            .map(|keeping| keeping.free - keeping.opening())
            .sum::<f64>()
            + self.keeping(t, item).fresh_opening
    }
}

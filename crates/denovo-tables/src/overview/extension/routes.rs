//! Chooses where an extension gets an item from: the cheapest way that has room, or else the most telling one that has none.

use denovo_model::tolerance::SAME_QUANTITY;
use denovo_model::{Decision, Flow, FlowKind, Kind, Measure};

use super::Draft;
use crate::overview::headroom::supplies;
use crate::overview::obstacle::Obstacle;

pub(super) enum Route {
    /// More is made or ordered, or less thrown away.
    Decide {
        start: usize,
        decision: Decision,
        amount: f64,
    },
    /// It is taken from stock that ought to stay.
    SafetyStock,
    /// More is made or ordered now, as if it took no time.
    Hasten {
        decision: Decision,
        amount: f64,
    },
    None,
}

/// What stands in the way of a route. The earlier, the more it tells.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Hindrance {
    Nothing,
    /// It has room for only a part.
    Size,
    Commitment,
    /// There is room in an earlier period, but the item cannot be kept until it is needed.
    Keeping,
    NoRoom,
}

impl Draft<'_> {
    /// For what is `missing` of an item in period `t`. A decision that was `tried` has no room left.
    pub(super) fn route(
        &self,
        t: usize,
        item: usize,
        missing: f64,
        tried: &[(usize, Decision)],
    ) -> Route {
        let system = self.evidence.system;
        let arrivals = system.timeline().up_to(t).rev();
        let arrivals = arrivals.take(if system.is_stored(item) {
            usize::MAX
        } else {
            1
        });
        let mut best: Option<((Hindrance, f64), Route)> = None;
        let (mut storing, mut keeps_fresh, mut keeps_old) = (0.0, true, true);
        for arrival in arrivals {
            if arrival < t {
                let [fresh, old] = self.can_store(arrival, item, missing);
                (keeps_fresh, keeps_old) = (keeps_fresh && fresh, keeps_old && old);
                storing += missing
                    * system
                        .keeping(arrival, item)
                        .storage
                        .and_then(|storage| storage.cost)
                        .unwrap_or(0.0);
            }
            let is_fresh = system.life(t, item).is_none_or(|life| t - arrival <= life);
            let mut offer = |start, decision, amount: f64, hindrance, cost: f64| {
                let keeps = keeps_old || (keeps_fresh && is_fresh && amount > 0.0);
                let rank = match (hindrance, keeps) {
                    // Of the ways that have no room, the latest tells most.
                    (Hindrance::NoRoom, _) => (hindrance, (t - arrival) as f64),
                    (_, false) => (Hindrance::Keeping, (t - arrival) as f64),
                    _ => (hindrance, cost + storing),
                };
                if best.as_ref().is_none_or(|(other, _)| rank < *other) {
                    best = Some((
                        rank,
                        Route::Decide {
                            start,
                            decision,
                            amount,
                        },
                    ));
                }
            };
            let discard = Kind::Discard.of(item);
            let waste = if system.can(discard) {
                self.value(discard.at(arrival))
            } else {
                0.0
            };
            if waste > 0.0 && !tried.contains(&(arrival, discard)) {
                offer(
                    arrival,
                    discard,
                    -waste.min(missing),
                    Hindrance::Nothing,
                    0.0,
                );
            }
            for flow in supplies(system, arrival, item) {
                let Some(start) = system.timeline().earlier(arrival, flow.lag) else {
                    continue;
                };
                let each = system.timeline().amount(flow, start);
                if each > 0.0 {
                    let is_tried = tried.contains(&(start, flow.cause));
                    let (amount, hindrance) =
                        self.size(start, flow.cause, missing / each, is_tried);
                    offer(
                        start,
                        flow.cause,
                        amount,
                        hindrance,
                        self.cost(start, flow.cause, amount),
                    );
                }
            }
        }
        best.map_or_else(|| self.last_resort(t, item, missing), |(_, route)| route)
    }

    /// Whether so much more can be in store at the end of a period: if it is fresh, and if it is not.
    fn can_store(&self, t: usize, item: usize, amount: f64) -> [bool; 2] {
        let (evidence, stock) = (self.evidence, Measure::Stock(t, item));
        let more = self.gained(t, item) + amount;
        let fits = stock.at(evidence.plan) + more <= evidence.system.range(stock, None).1;
        [false, true].map(|ages| {
            let room = (evidence.slack).room(stock, 1.0, |row| {
                ages || row.obstacle != Obstacle::Life(item)
            });
            fits && more <= room
        })
    }

    /// By how much to raise a decision that is `wanted` larger, in its own lots.
    fn size(&self, t: usize, decision: Decision, wanted: f64, is_tried: bool) -> (f64, Hindrance) {
        let (evidence, now) = (self.evidence, self.value(decision.at(t)));
        let terms = evidence.system.terms(t, decision);
        let mut total = terms.in_whole_packs((now + wanted).max(terms.min_lot.unwrap_or(0.0)));
        if evidence.system.activity(decision).is_whole {
            total = (total * (1.0 - SAME_QUANTITY)).ceil();
        }
        let taken = now - decision.at(t).at(evidence.plan);
        let free = evidence.room.of_supply(t, decision) - taken;
        let held = evidence
            .held
            .as_ref()
            .map_or(free, |held| held.of_supply(t, decision) - taken);
        let least = (total - now) * (1.0 - SAME_QUANTITY);
        match () {
            _ if held >= least => (total - now, Hindrance::Nothing),
            _ if held > 0.0 && !is_tried => (held, Hindrance::Size),
            _ if free >= least => (total - now, Hindrance::Commitment),
            _ => (total - now, Hindrance::NoRoom),
        }
    }

    /// About what so much more of a decision costs.
    fn cost(&self, t: usize, decision: Decision, amount: f64) -> f64 {
        let (system, now) = (self.evidence.system, self.value(decision.at(t)));
        let (activity, terms) = (system.activity(decision), system.terms(t, decision));
        let further = match (decision, activity.supplier) {
            (Decision::Make(j), _) => amount * self.evidence.unit_costs[j],
            (_, Some(at)) => (1.0 - self.value(Measure::AnyOrdered(t, at))) * system.charge(t, at),
            _ => 0.0,
        };
        terms.cost(now + amount) - terms.cost(now) + further
    }

    /// Where nothing can arrive in time.
    fn last_resort(&self, t: usize, item: usize, missing: f64) -> Route {
        let Self { evidence, .. } = self;
        let there = evidence.system.at_the_end(evidence.plan, t, item) + self.gained(t, item);
        if evidence.system.is_stored(item) && there >= -SAME_QUANTITY * missing {
            return Route::SafetyStock;
        }
        let each = |flow: &Flow| evidence.system.timeline().amount(flow, t);
        let ways = supplies(evidence.system, t, item).filter(|flow| each(flow) > 0.0);
        let quickest = ways.min_by_key(|flow| (flow.lag, flow.kind == FlowKind::Yield));
        quickest.map_or(Route::None, |flow| Route::Hasten {
            decision: flow.cause,
            amount: self.size(t, flow.cause, missing / each(flow), true).0,
        })
    }
}

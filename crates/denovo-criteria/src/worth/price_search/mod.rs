//! Finds how far one price can move in one direction before the plan is unaffordable or beaten.
//!
//! For each plan, the gain and every limit are linear in the price. So the plan stands on a whole stretch if it is
//! best, at both ends, among all plans that are allowed anywhere on it. A plan that beats it there shortens or splits
//! the stretch.

mod challenge;
mod margins;

use std::sync::Arc;

use denovo_model::size::LARGE_QUANTITY;
use denovo_model::tolerance::{BINDING, CLEARLY_OVER, PRICE_RESOLUTION};
use denovo_model::{Model, Plan, Price, Status};

use super::Baseline;
use super::rivals::{Rivals, Window};
use challenge::Verdict;
use margins::Condition;

/// Beside a tie the stretches start at the resolution and only double, and each is found by halving.
const MOST_ROUNDS: usize = 1000;

/// How far a price can move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Room {
    pub(super) distance: f64,
    pub(super) status: Status,
}

impl Default for Room {
    fn default() -> Self {
        Self {
            distance: 0.0,
            status: Status::Limit,
        }
    }
}

pub(super) struct PriceSearch<'a> {
    baseline: Baseline<'a>,
    model: &'a Model,
    price: &'a Price,
    direction: f64,
    conditions: Vec<Condition>,
    rivals: &'a Rivals,
    /// The baseline's plan at today's price, with the order that is cheapest on the stretch at hand.
    plan: Arc<Plan>,
}

impl<'a> PriceSearch<'a> {
    pub(super) fn new(
        baseline: Baseline<'a>,
        price: &'a Price,
        direction: f64,
        rivals: &'a Rivals,
    ) -> Self {
        let model = baseline.study.model;
        Self {
            baseline,
            model,
            price,
            direction,
            conditions: Condition::all(&baseline.study, price, direction),
            rivals,
            plan: Arc::clone(baseline.plan),
        }
    }

    /// The room, where it follows from the plan alone.
    pub(super) fn without_solving(&self) -> Option<Room> {
        let distance = self.allowed_distance();
        let is_plain = distance == 0.0 || (!self.loosens() && self.profits_most());
        (is_plain && self.next_order(0.0).is_none()).then_some(Room {
            distance,
            status: Status::Optimal,
        })
    }

    /// The room, going on from what an earlier search that ran out of time has `settled`.
    pub(super) fn run(mut self, settled: f64) -> Room {
        // That search may have left doubts within the gap, which its status no longer tells.
        let may_doubt = settled > 0.0 && self.baseline.study.allowed_gap() > 0.0;
        let mut room = Room {
            distance: 0.0,
            status: if may_doubt {
                Status::Feasible
            } else {
                Status::Optimal
            },
        };
        if self.baseline.bound.is_infinite() {
            return Room::default();
        }
        loop {
            let allowed = self.allowed_distance();
            let next = self
                .next_order(room.distance)
                .filter(|&(at, _)| at <= allowed);
            let far = next.as_ref().map_or(allowed, |&(at, _)| at);
            room.distance = room.distance.max(settled.min(far));
            room = self.stands_until(room, far);
            match next {
                Some((_, plan)) if room.distance >= far => self.plan = Arc::new(plan),
                _ => return room,
            }
        }
    }

    /// Extends a room that is proven towards `far`.
    fn stands_until(&self, mut proven: Room, mut far: f64) -> Room {
        let (mut target, mut seen) = (far, 0);
        // What lies between this and the proven distance counts only once the plan stands beyond it too.
        let mut before_tie = None;
        if let Some(little) = self.least_move_that_frees() {
            let nearby = [proven.distance, far.min(proven.distance + little)];
            if matches!(self.challenge(nearby), Verdict::Beaten(_)) {
                return proven;
            }
        }
        for _ in 0..MOST_ROUNDS {
            let near = proven.distance;
            for rival in self.rivals.since(seen) {
                seen += 1;
                if let Window::Opens { at, .. } = self.window(&rival, [near, far]) {
                    far = far.min(at.max(near));
                }
            }
            if far - near <= PRICE_RESOLUTION * (self.price.value + near) {
                return Room {
                    distance: before_tie.unwrap_or(far),
                    ..proven
                };
            }
            target = target.min(far);
            match self.challenge([near, target]) {
                Verdict::Stands(status) => {
                    let status = if status == Status::Optimal {
                        proven.status
                    } else {
                        status
                    };
                    proven = Room {
                        distance: target,
                        status,
                    };
                    before_tie = None;
                    if target >= far {
                        return proven;
                    }
                    target = far;
                }
                Verdict::Beaten(rival) => match self.window(&rival, [near, target]) {
                    Window::Opens { at, is_by_limit } if at < target => {
                        let half = (near + target) / 2.0;
                        far = far.min(at.max(near));
                        if is_by_limit && at > half {
                            far = far
                                .min(self.earlier_opening(&rival, [near, target]).unwrap_or(far));
                            target = half;
                        }
                    }
                    Window::Split { at, blur } if at.is_finite() && at - near > 2.0 * blur => {
                        target = if at < target - blur { at } else { at - blur };
                    }
                    // The rival only ties, at the one price at which it meets a limit. No split shuts that out.
                    Window::Split { at, blur } if at.is_finite() && blur > 0.0 => {
                        before_tie = before_tie.or(Some(near));
                        (proven.distance, target) = (far.min(at + blur), far);
                    }
                    // No finite price mends it, but the infinite stretch cannot tell.
                    _ if target.is_infinite() => {
                        target = near + LARGE_QUANTITY * (1.0 + self.price.value)
                    }
                    _ => break,
                },
                Verdict::Unbounded(at) if at < target => far = at.max(near),
                Verdict::Unbounded(_) => break,
                Verdict::Open(status) => {
                    return Room {
                        status,
                        distance: before_tie.unwrap_or(near),
                    };
                }
            }
        }
        Room {
            status: Status::Failed,
            distance: before_tie.unwrap_or(proven.distance),
        }
    }

    /// With continuous quantities, the least that is freed of a limit that the plan is at is mostly put to use.
    fn least_move_that_frees(&self) -> Option<f64> {
        let margins = self
            .margins(&self.plan)
            .into_iter()
            .filter(|_| !self.model.system().is_whole());
        let freed =
            margins.filter(|margin| margin.rate > 0.0 && margin.today <= BINDING * margin.size);
        freed
            .map(|margin| 100.0 * CLEARLY_OVER * margin.size / margin.rate)
            .reduce(f64::min)
    }
}

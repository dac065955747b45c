//! Finds why some units go unsold in one future, and whether that is established.
//!
//! An extension shows what stands in the way of one more sale, or what it would earn. Bounds show that no other way does better.

use denovo_model::tolerance::SAME_QUANTITY;
use denovo_model::{Decision, Measure};

use super::costs::LeastCost;
use super::evidence::Evidence;
use super::extension::Extension;
use super::obstacle::Obstacle;

/// The step of a product that is not in whole units, as a share of what is missing.
const FRACTIONAL_STEP: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reason {
    /// Even the least that a unit can cost is above its price.
    BelowCost,
    /// There is room, and the cheapest way found to use it loses money.
    NotWorthIt,
    /// With a second obstacle, if there is one.
    Blocked(Obstacle, Option<Obstacle>),
    /// There is room for a part, which does not pay.
    NearlyBlocked(Obstacle),
    /// Less than a whole unit is missing.
    Fraction,
    Objectives,
    Unknown,
}

impl Evidence<'_> {
    /// The smallest further sale of a product of which so much is `missing`.
    fn step(&self, j: usize, missing: f64) -> f64 {
        match self.system.activity(Decision::Sell(j)).is_whole {
            true => 1.0,
            false => FRACTIONAL_STEP * missing,
        }
    }

    /// The least that the next unit can cost. Later ones find less to spare, and cost no less.
    pub(super) fn least_cost(&self, j: usize, missing: f64) -> LeastCost {
        self.floor.of(j, self.step(j, missing))
    }

    /// Why so much of product `j` is `missing` in period `t`, and whether that is established.
    pub(super) fn reason(
        &self,
        t: usize,
        j: usize,
        missing: f64,
        least: LeastCost,
    ) -> (Reason, bool) {
        let is_wanted_at = |cost: f64| {
            self.gains.iter().any(|gain| {
                let of = |measure| gain.coefficient(measure);
                of(Measure::Sold(t, j)) + of(Measure::Made(t, j)) + cost * of(Measure::Spend(t))
                    > 0.0
            })
        };
        let is_below_cost = self.system.terms(t, Decision::Sell(j)).price < least.each;
        if !is_wanted_at(0.0) {
            return (Reason::Objectives, false);
        } else if is_below_cost && least.is_sure && !is_wanted_at(least.each) {
            return (Reason::BelowCost, true);
        }
        let step = self.step(j, missing);
        let next = Extension::selling(self, t, j, [step, missing]);
        if let Some((first, second)) = in_the_way(&next) {
            let is_certain = self.rules_out(first, (t, j), step, least);
            return (Reason::Blocked(first, second), is_certain);
        }
        let moves = |way: &Extension, sign: f64| {
            self.gains
                .iter()
                .any(|gain| sign * way.change_of(gain) > 0.0)
        };
        // A set-up or an order cost may pay only for many units.
        let all = (!moves(&next, 1.0) && missing > step)
            .then(|| Extension::selling(self, t, j, [missing; 2]));
        let best = all.as_ref().filter(|all| moves(all, 1.0)).unwrap_or(&next);
        let reason = match in_the_way(best) {
            Some((obstacle, _)) => Reason::NearlyBlocked(obstacle),
            None if !moves(best, 1.0) && best.change_of(&self.profit) < 0.0 => Reason::NotWorthIt,
            None if moves(best, -1.0) => Reason::Objectives,
            None => Reason::Unknown,
        };
        (reason, false)
    }

    /// Whether it is certain that no way at all has room for a `step` more, where one way meets this obstacle.
    fn rules_out(
        &self,
        obstacle: Obstacle,
        (t, j): (usize, usize),
        step: f64,
        least: LeastCost,
    ) -> bool {
        let on_bills = |t| self.slack.room(Measure::Spend(t), 1.0, |row| row.is_firm);
        let money = self.unspent.min(self.path.clone().map(on_bills).sum());
        let room = match (obstacle, &self.held) {
            // The next lot is the least that can be made, and nothing else takes any.
            (Obstacle::Lot(item), _) => return item == j && self.system.sells_what_it_makes(j),
            _ if let Some(rerouted) = &self.rerouted => rerouted,
            (Obstacle::Committed(_), Some(held)) => held,
            _ => &self.room,
        };
        room.of_sale(t, j) < step * (1.0 - SAME_QUANTITY)
            || (least.is_sure && money < step * least.each)
    }
}

/// The first two obstacles. A commitment is a choice, so it counts only where no limit stands behind it.
fn in_the_way(extension: &Extension) -> Option<(Obstacle, Option<Obstacle>)> {
    let all = || extension.obstacles.iter().copied();
    let mut limits = all().filter(|obstacle| !matches!(obstacle, Obstacle::Committed(_)));
    Some((limits.next().or(all().next())?, limits.next()))
}

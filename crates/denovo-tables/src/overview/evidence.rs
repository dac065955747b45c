//! Finds why some units go unsold in one future, and whether that is established.
//!
//! An extension shows what stands in the way of one more sale, or what it would earn. Bounds show that no other way does better.

use std::ops::Range;

use super::costs::{CostFloor, LeastCost};
use super::extension::{Extension, Obstacle};
use super::headroom::Headroom;
use super::slack::Slack;
use denovo_model::tolerance::SAME_QUANTITY;
use denovo_model::{Decision, Linear, Measure, Plan, System};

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

/// What all futures share.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub(super) system: &'a System,
    pub(super) plan: &'a Plan,
    pub(super) budget: Option<f64>,
    /// The positions of the objectives that the plan was chosen for.
    pub(super) aim: &'a [usize],
    pub(super) unit_costs: &'a [f64],
    pub(super) slack: &'a Slack,
}

/// What the reasons in one future rest on.
pub(super) struct Evidence<'a> {
    pub(super) system: &'a System,
    pub(super) plan: &'a Plan,
    pub(super) path: Range<usize>,
    pub(super) unit_costs: &'a [f64],
    pub(super) slack: &'a Slack,
    /// If the commitments could grow, and with other futures to agree with, if they cannot.
    pub(super) room: Headroom<'a>,
    pub(super) held: Option<Headroom<'a>>,
    /// By item: its position among users first.
    pub(super) ranks: Vec<usize>,
    /// By period of the calendar.
    pub(super) bills: Vec<Linear>,
    /// Of the budget. Without one it is infinite.
    pub(super) unspent: f64,
    floor: CostFloor<'a>,
    gains: Vec<&'a Linear>,
    profit: Linear,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(question: Question<'a>, future: usize) -> Self {
        let Question {
            system,
            plan,
            slack,
            ..
        } = question;
        let path = system.timeline().path(future);
        let headroom = |is_held| Headroom::new(system, plan, slack, path.clone(), is_held);
        let mut ranks = vec![0; system.item_count()];
        (system.users_first().enumerate()).for_each(|(rank, item)| ranks[item] = rank);
        let earnings = path.clone().flat_map(|t| {
            let sale = move |j| {
                (
                    Measure::Sold(t, j),
                    system.terms(t, Decision::Sell(j)).price,
                )
            };
            (0..system.product_count())
                .map(sale)
                .chain(system.revaluation(t).terms)
                .chain([(Measure::Spend(t), -1.0)])
        });
        let bill = &system.bill_in(plan, future);
        let gain = |&k: &usize| system.gain_in(k, future);
        Self {
            system,
            plan,
            unit_costs: question.unit_costs,
            slack,
            room: headroom(false),
            held: (system.timeline().paths().len() > 1).then(|| headroom(true)),
            ranks,
            bills: path.clone().map(|t| system.bill(t)).collect(),
            unspent: (question.budget).map_or(f64::INFINITY, |budget| {
                (budget - bill).max(0.0) + SAME_QUANTITY * budget
            }),
            floor: CostFloor::new(system, plan, path.clone()),
            gains: question.aim.iter().filter_map(gain).collect(),
            profit: Linear::of(earnings),
            path,
        }
    }

    /// What the plan has to spare of an item at the end of a period.
    pub(super) fn free(&self, t: usize, item: usize) -> f64 {
        let (stock, spare) = (
            Measure::Stock(t, item),
            self.system.at_the_end(self.plan, t, item),
        );
        let above_least = spare - self.system.range(stock, None).0;
        above_least
            .min(self.slack.room(stock, -1.0, |_| true))
            .max(0.0)
    }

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

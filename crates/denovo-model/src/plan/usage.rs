//! Judges a plan: which limits it breaks, and which hold it back.

use crate::tolerance::{BINDING, FLOAT_ERROR, SAME_QUANTITY, SPENT};
use crate::{Decision, Limit, LimitKind, Model, Plan, System};

/// How a plan stands against one limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Usage {
    /// Which limit.
    pub limit: Limit,
    /// The plan's side of it.
    pub value: f64,
    /// The bound nearest to `value`.
    pub bound: f64,
    /// The plan is on the wrong side.
    pub is_broken: bool,
    /// The plan is at the bound. The budget binds when less than a thousandth is left, or too little for one more of
    /// any product that has room to grow.
    pub binds: bool,
}

impl Usage {
    fn within(limit: Limit, value: f64, low: f64, high: f64, tolerance: f64) -> Self {
        let bound = if (value - low).abs() < (value - high).abs() {
            low
        } else {
            high
        };
        let is_broken = !(low - tolerance..=high + tolerance).contains(&value);
        Self {
            limit,
            value,
            bound,
            is_broken,
            binds: !is_broken && (value - bound).abs() <= tolerance,
        }
    }

    fn at_least(limit: Limit, value: f64, low: f64, tolerance: f64) -> Self {
        Self::within(limit, value, low, f64::INFINITY, tolerance)
    }

    fn at_most(limit: Limit, value: f64, high: f64, tolerance: f64) -> Self {
        Self::within(limit, value, f64::NEG_INFINITY, high, tolerance)
    }

    /// A limit of the all-or-nothing kind, which is listed only where it is broken.
    fn unless_equal(limit: Limit, value: f64, wanted: f64, tolerance: f64) -> Option<Self> {
        Some(Self::within(limit, value, wanted, wanted, tolerance)).filter(|usage| usage.is_broken)
    }

    fn unless_multiple(limit: Limit, value: f64, step: f64) -> Option<Self> {
        Self::unless_equal(
            limit,
            value,
            (value / step).round() * step,
            SAME_QUANTITY * value.abs(),
        )
    }
}

impl Model {
    /// Whether `plan` keeps every limit.
    pub fn allows(&self, plan: &Plan, budget: Option<f64>) -> bool {
        self.system.allows(plan, budget)
    }

    /// How `plan` stands against the budget and every other limit.
    pub fn usage(&self, plan: &Plan, budget: Option<f64>) -> Vec<Usage> {
        self.system.usage(plan, budget)
    }
}

impl System {
    /// Whether `plan` is within `budget`.
    pub fn affords(&self, plan: &Plan, budget: Option<f64>) -> bool {
        budget.is_none_or(|budget| {
            plan.needed_budget() <= budget
                || self
                    .against_budget(plan, budget)
                    .all(|usage| !usage.is_broken)
        })
    }

    /// For each future.
    fn against_budget(&self, plan: &Plan, budget: f64) -> impl Iterator<Item = Usage> {
        self.bills()
            .enumerate()
            .map(move |(future, (limit, bill))| {
                let spent = plan.bills.get(future).copied().unwrap_or(plan.spend);
                Usage::at_most(limit, spent, budget, self.tolerance(&bill, plan))
            })
    }

    /// Whether `plan` keeps every limit.
    pub fn allows(&self, plan: &Plan, budget: Option<f64>) -> bool {
        self.affords(plan, budget) && !self.usage(plan, None).iter().any(|usage| usage.is_broken)
    }

    fn usage(&self, plan: &Plan, budget: Option<f64>) -> Vec<Usage> {
        let (plan, mut all) = (&*self.with_books(plan), Vec::new());
        if let Some(bound) = budget {
            let too_little = self.cheapest_step(plan).max(SPENT * bound);
            all.extend(self.against_budget(plan, bound).map(|usage| Usage {
                binds: !usage.is_broken && bound - usage.value < too_little,
                ..usage
            }));
        }
        for rule in &self.rules {
            let (value, tolerance) = (rule.left.tidy_at(plan), self.tolerance(&rule.left, plan));
            all.push(Usage::within(
                self.rule_limit(rule),
                value,
                rule.low,
                rule.high,
                tolerance,
            ));
        }
        for t in self.periods() {
            (0..self.product_count).for_each(|j| self.judge_product(plan, t, j, &mut all));
            (0..self.source_count()).for_each(|source| self.judge_order(plan, t, source, &mut all));
            (0..self.item_count()).for_each(|item| self.judge_balance(plan, t, item, &mut all));
            self.resources()
                .for_each(|resource| self.judge_owned(plan, t, resource, &mut all));
            self.judge_adjustments(plan, t, &mut all);
            self.judge_kept(plan, t, &mut all);
            self.judge_commitments(plan, t, &mut all);
        }
        for condition in self.conditions() {
            let tolerance =
                self.tolerance(&condition.load, plan) + self.tolerance(&condition.room, plan);
            let (load, room) = (condition.load.tidy_at(plan), condition.room.tidy_at(plan));
            let least = if condition.is_exact() {
                room
            } else {
                f64::NEG_INFINITY
            };
            let mut usage = Usage::within(condition.limit, load, least, room, tolerance);
            // A resource that is not owned has no capacity to fill.
            usage.binds &= usage.bound > 0.0;
            let is_telling = match condition.kind() {
                LimitKind::Capacity | LimitKind::NormalTime => true,
                LimitKind::Life => usage.value > 0.0,
                LimitKind::SafetyTarget => continue,
                _ => false,
            };
            all.extend((is_telling || usage.is_broken).then_some(usage));
        }
        all
    }

    fn judge_owned(&self, plan: &Plan, t: usize, resource: usize, all: &mut Vec<Usage>) {
        let store = self.resource_store(resource);
        let (owned, owning) = (
            plan.books[t].spare[store],
            self.keeping(t, store).storage.unwrap_or_default(),
        );
        let (limit, slack) = (
            |kind| self.limit(kind, resource, t),
            self.balance_tolerance(store, 10.0 * owned.abs()),
        );
        let least = (owning.min.filter(|&min| min > 0.0)).or((owned < 0.0).then_some(0.0));
        all.extend(least.map(|min| Usage::at_least(limit(LimitKind::OwnedMin), owned, min, slack)));
        all.extend(
            (owning.max.filter(|_| owned > 0.0))
                .map(|max| Usage::at_most(limit(LimitKind::OwnedMax), owned, max, slack)),
        );
    }

    fn judge_adjustments(&self, plan: &Plan, t: usize, all: &mut Vec<Usage>) {
        for activity in &self.activities[self.trade().len()..] {
            let (decision, index) = (activity.decision, activity.decision.parts().1);
            let (terms, value) = (self.terms(t, decision), plan.decisions.at(t, decision));
            let Some(kind) = decision.kind().row().limit else {
                continue;
            };
            let is_whole = activity.is_whole && !decision.kind().is_slack();
            let allowed = match terms.is_barred || !self.ends_in_time(t, decision) {
                true => 0.0,
                false if is_whole => value.round().max(0.0),
                false => value.max(0.0),
            };
            all.extend(Usage::unless_equal(
                self.limit(kind, index, t),
                value,
                allowed,
                0.0,
            ));
            for (kind, most) in [
                (LimitKind::BacklogMax, terms.max),
                (LimitKind::BacklogClosing, terms.closing),
            ] {
                let usage = most.map(|most| {
                    Usage::at_most(
                        self.limit(kind, index, t),
                        value,
                        most,
                        SAME_QUANTITY * most,
                    )
                });
                all.extend(usage.filter(|usage| usage.value > 0.0));
            }
        }
    }

    fn judge_kept(&self, plan: &Plan, t: usize, all: &mut Vec<Usage>) {
        let Some(kept) = &self.kept else { return };
        for (position, activity) in self.activities.iter().enumerate() {
            let (limit, value) = (
                self.limit(LimitKind::Kept, position, t),
                plan.decisions.at(t, activity.decision),
            );
            let held = kept.at(t, activity.decision);
            all.extend(held.and_then(|held| {
                Usage::unless_equal(
                    limit,
                    value,
                    held,
                    self.balance_tolerance(activity.store, held),
                )
            }));
        }
    }

    fn judge_commitments(&self, plan: &Plan, t: usize, all: &mut Vec<Usage>) {
        let first = self.timeline.in_calendar(t);
        let committed = self
            .committed()
            .take(if t > first { usize::MAX } else { 0 });
        for activity in committed.filter(|activity| self.is_committed(t, activity.decision)) {
            let [value, wanted] = [t, first].map(|t| plan.decisions.at(t, activity.decision));
            let limit = self.limit(LimitKind::Commit, self.position(activity.decision), t);
            all.extend(Usage::unless_equal(
                limit,
                value,
                wanted,
                SAME_QUANTITY * wanted,
            ));
        }
    }

    fn judge_product(&self, plan: &Plan, t: usize, j: usize, all: &mut Vec<Usage>) {
        let [making, selling] = [Decision::Make(j), Decision::Sell(j)].map(|d| self.terms(t, d));
        let limit = |kind| self.limit(kind, j, t);
        let (made, sold) = (plan.decisions.made[t][j], plan.decisions.sold[t][j]);
        let slack = |size: f64| 10.0 * FLOAT_ERROR * size.abs();
        if selling.min > Some(0.0) || !(0.0..).contains(&sold) || made < 0.0 {
            all.push(Usage::at_least(
                limit(LimitKind::Min),
                if made < 0.0 { made } else { sold },
                selling.min.unwrap_or(0.0),
                slack(sold),
            ));
        }
        all.extend(
            selling
                .max
                .map(|max| Usage::at_most(limit(LimitKind::Max), sold, max, slack(max))),
        );
        if self.activity(Decision::Make(j)).is_whole {
            let fraction = [made, sold]
                .into_iter()
                .find(|quantity| quantity.fract() != 0.0);
            all.extend(fraction.and_then(|value| {
                Usage::unless_equal(limit(LimitKind::Whole), value, value.round(), 0.0)
            }));
        }
        if selling.is_barred {
            all.extend(Usage::unless_equal(
                limit(LimitKind::NotSold),
                sold,
                0.0,
                0.0,
            ));
        }
        if making.is_barred {
            all.extend(Usage::unless_equal(
                limit(LimitKind::NotMade),
                made,
                0.0,
                0.0,
            ));
        }
        if !self.ends_in_time(t, Decision::Make(j)) {
            all.extend(Usage::unless_equal(
                limit(LimitKind::BatchLeadTime),
                made,
                0.0,
                0.0,
            ));
        }
        let least = making.min_lot.filter(|_| made > 0.0);
        all.extend(least.map(|min| {
            Usage::at_least(limit(LimitKind::BatchMin), made, min, SAME_QUANTITY * min)
        }));
        all.extend(
            making.max.map(|max| {
                Usage::at_most(limit(LimitKind::BatchMax), made, max, SAME_QUANTITY * max)
            }),
        );
        all.extend(
            making.multiple.and_then(|step| {
                Usage::unless_multiple(limit(LimitKind::BatchMultiple), made, step)
            }),
        );
    }

    fn judge_order(&self, plan: &Plan, t: usize, source: usize, all: &mut Vec<Usage>) {
        let (list, value) = (
            self.price_list(t, source),
            plan.decisions.ordered[t][source],
        );
        if let Some(bound) = list.max {
            let is_broken = !list.can_supply(value);
            let binds = !is_broken && value >= bound * (1.0 - BINDING);
            all.push(Usage {
                limit: self.order_limit(source, t),
                value,
                bound,
                is_broken,
                binds,
            });
        }
        if value == 0.0 {
            return;
        }
        let (least, limit) = (list.min_lot.unwrap_or(0.0), |kind| {
            self.limit(kind, source, t)
        });
        let size = Usage::at_least(
            limit(LimitKind::MinOrder),
            value,
            least,
            2.0 * SAME_QUANTITY * least,
        );
        all.extend(Some(size).filter(|usage| usage.is_broken));
        all.extend(
            list.multiple
                .and_then(|pack| Usage::unless_multiple(limit(LimitKind::Pack), value, pack)),
        );
        if !self.ends_in_time(t, Decision::Order(source)) {
            all.extend(Usage::unless_equal(
                limit(LimitKind::LeadTime),
                value,
                0.0,
                0.0,
            ));
        }
    }

    fn judge_balance(&self, plan: &Plan, t: usize, item: usize, all: &mut Vec<Usage>) {
        let (keeping, spare) = (self.keeping(t, item), plan.books[t].spare[item]);
        let limit = |kind| self.limit(kind, item, t);
        if spare < 0.0 {
            all.push(Usage::at_most(limit(LimitKind::Shortage), -spare, 0.0, 0.0));
        } else if keeping.storage.is_none() && !keeping.may_leave_over {
            all.extend(Usage::unless_equal(
                limit(LimitKind::LeftOver),
                spare,
                0.0,
                0.0,
            ));
        }
        let (storage, stock) = (keeping.storage.unwrap_or_default(), spare.max(0.0));
        let slack = |bound: f64| self.balance_tolerance(item, 10.0 * bound);
        all.extend(
            storage
                .max
                .map(|max| Usage::at_most(limit(LimitKind::StorageMax), stock, max, slack(max))),
        );
        for (kind, least) in [
            (LimitKind::Closing, storage.closing),
            (LimitKind::StorageMin, storage.min),
            (LimitKind::Safety, keeping.safety),
        ] {
            all.extend(least.map(|least| Usage::at_least(limit(kind), stock, least, slack(least))));
        }
    }
}

//! Judges a plan: which limits it breaks, and which hold it back.

use crate::tolerance::{BINDING, FLOAT_ERROR, SAME_QUANTITY};
use crate::{Limit, LimitKind, Model, Plan};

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
    /// The plan is at the bound. The budget binds when what is left would not pay for the cheapest product.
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
    /// Whether `plan` is within `budget`.
    #[doc(hidden)]
    pub fn affords(&self, plan: &Plan, budget: Option<f64>) -> bool {
        budget.is_none_or(|budget| {
            plan.spend <= budget || plan.spend <= budget + self.tolerance(&self.spend(), plan)
        })
    }

    /// Whether `plan` keeps every limit.
    pub fn allows(&self, plan: &Plan, budget: Option<f64>) -> bool {
        self.affords(plan, budget) && !self.usage(plan, None).iter().any(|usage| usage.is_broken)
    }

    /// How `plan` stands against the budget and every other limit.
    pub fn usage(&self, plan: &Plan, budget: Option<f64>) -> Vec<Usage> {
        let (plan, mut all) = (&*self.own(plan), Vec::new());
        if let Some(bound) = budget {
            let is_broken = !self.affords(plan, budget);
            let binds =
                !is_broken && bound - plan.spend < self.cheapest_step(plan).max(BINDING * bound);
            all.push(Usage {
                limit: Limit::Budget,
                value: plan.spend,
                bound,
                is_broken,
                binds,
            });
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
        for t in 0..self.period_count() {
            (0..self.products().len()).for_each(|j| self.judge_product(plan, t, j, &mut all));
            (0..self.sources().len())
                .for_each(|source| self.judge_order(plan, t, source, &mut all));
            (0..self.item_count()).for_each(|item| self.judge_balance(plan, t, item, &mut all));
        }
        all
    }

    fn judge_product(&self, plan: &Plan, t: usize, j: usize, all: &mut Vec<Usage>) {
        let (making, limit) = (self.periods[t].products[j], |kind| self.limit(kind, j, t));
        let (made, sold) = (plan.decisions.made[t][j], plan.decisions.sold[t][j]);
        let slack = |size: f64| 10.0 * FLOAT_ERROR * size.abs();
        if making.min > 0.0 || !(0.0..).contains(&sold) || made < 0.0 {
            all.push(Usage::at_least(
                limit(LimitKind::Min),
                if made < 0.0 { made } else { sold },
                making.min,
                slack(sold),
            ));
        }
        all.extend(
            making
                .max
                .map(|max| Usage::at_most(limit(LimitKind::Max), sold, max, slack(max))),
        );
        if self.products()[j].integer {
            let fraction = [made, sold]
                .into_iter()
                .find(|quantity| quantity.fract() != 0.0);
            all.extend(fraction.and_then(|value| {
                Usage::unless_equal(limit(LimitKind::Whole), value, value.round(), 0.0)
            }));
        }
        if !making.is_sold {
            all.extend(Usage::unless_equal(
                limit(LimitKind::NotSold),
                sold,
                0.0,
                0.0,
            ));
        }
        if self.network.is_never_made[j] {
            all.extend(Usage::unless_equal(
                limit(LimitKind::NotMade),
                made,
                0.0,
                0.0,
            ));
        }
        let batch = making.batch;
        let least = batch.min.filter(|_| made > 0.0);
        all.extend(least.map(|min| {
            Usage::at_least(limit(LimitKind::BatchMin), made, min, SAME_QUANTITY * min)
        }));
        all.extend(
            batch.max.map(|max| {
                Usage::at_most(limit(LimitKind::BatchMax), made, max, SAME_QUANTITY * max)
            }),
        );
        all.extend(
            batch.multiple.and_then(|step| {
                Usage::unless_multiple(limit(LimitKind::BatchMultiple), made, step)
            }),
        );
    }

    fn judge_order(&self, plan: &Plan, t: usize, source: usize, all: &mut Vec<Usage>) {
        let (list, value) = (
            &self.periods[t].lists[source],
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
        let (least, limit) = (list.min_order.unwrap_or(0.0), |kind| {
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
            list.pack
                .and_then(|pack| Usage::unless_multiple(limit(LimitKind::Pack), value, pack)),
        );
        if !self.arrives_in_time(t, source) {
            all.extend(Usage::unless_equal(
                limit(LimitKind::LeadTime),
                value,
                0.0,
                0.0,
            ));
        }
    }

    fn judge_balance(&self, plan: &Plan, t: usize, item: usize, all: &mut Vec<Usage>) {
        let (keeping, spare) = (self.periods[t].items[item], plan.books[t].spare[item]);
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
        all.extend(
            storage.closing.map(|least| {
                Usage::at_least(limit(LimitKind::Closing), stock, least, slack(least))
            }),
        );
    }

    /// The least that one more unit of any product costs at the prices `plan` pays; 0 for a continuous product.
    fn cheapest_step(&self, plan: &Plan) -> f64 {
        let (network, count) = (&self.network, self.products().len());
        let mut cheapest: Option<f64> = None;
        for (period, ordered) in self.periods.iter().zip(&plan.decisions.ordered) {
            let price = |&source: &usize| period.lists[source].tier_at(ordered[source]).price;
            let lowest =
                |sources: &Vec<usize>| sources.iter().map(price).reduce(f64::min).unwrap_or(0.0);
            let mut costs: Vec<f64> = network.sources_of.iter().map(lowest).collect();
            for &j in network
                .users_first
                .iter()
                .rev()
                .filter(|&&j| !network.is_never_made[j])
            {
                costs[j] = network.recipes[j]
                    .iter()
                    .map(|&(item, amount)| amount * costs[item])
                    .sum();
            }
            let sold = (0..count).filter(|&j| period.products[j].is_sold && costs[j] > 0.0);
            let steps = sold.map(|j| {
                if self.products()[j].integer {
                    costs[j]
                } else {
                    0.0
                }
            });
            cheapest = steps.chain(cheapest).reduce(f64::min);
        }
        cheapest.unwrap_or(0.0)
    }
}

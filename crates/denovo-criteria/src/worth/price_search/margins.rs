//! What follows from a plan alone as one price moves: what it has to spare in each limit, and its lead.

use denovo_model::tolerance::{SAME_QUANTITY, VERTEX_ERROR};
use denovo_model::{Limit, Linear, Measure, Plan, Price};

use super::PriceSearch;
use crate::Study;
use crate::worth::rivals::{Margin, Rival, Window};

/// One side of a limit that the price enters.
pub(super) struct Condition {
    limit: Limit,
    /// The position of its rule, unless it is the budget.
    pub(super) rule: Option<usize>,
    /// What a plan has to spare at today's price.
    pub(super) spare: Linear,
    /// What that gains per unit of distance and of quantity.
    pub(super) rate: f64,
}

impl Condition {
    pub(super) fn all(study: &Study, price: &Price, direction: f64) -> Vec<Self> {
        let model = study.model;
        let budget = price.source.and(study.budget).map(|budget| Condition {
            limit: Limit::Budget,
            rule: None,
            spare: model.system().spend().times(-1.0).plus(budget),
            rate: -direction,
        });
        let rules = price.rule_slopes.iter().flat_map(|&(r, slope)| {
            let rule = &model.system().rules()[r];
            let sides = [(rule.low, 1.0), (rule.high, -1.0)].into_iter();
            sides
                .filter(|(bound, _)| bound.is_finite())
                .map(move |(bound, sign)| Condition {
                    limit: model.system().rule_limit(rule),
                    rule: Some(r),
                    spare: rule.left.plus(-bound).times(sign),
                    rate: sign * slope * direction,
                })
        });
        budget.into_iter().chain(rules).collect()
    }
}

impl PriceSearch<'_> {
    pub(in crate::worth) fn quantity(&self) -> f64 {
        self.price.quantity.at(&self.plan)
    }

    /// What the gain grows by, per unit of distance and of quantity.
    pub(super) fn gain_rate(&self) -> f64 {
        self.direction * self.price.gain_slope
    }

    pub(super) fn margins(&self, plan: &Plan) -> Vec<Margin> {
        let quantity = self.price.quantity.at(plan);
        let margin = |condition: &Condition| {
            let (today, size) = (condition.spare.at(plan), condition.spare.size_at(plan));
            let today = if today.abs() <= VERTEX_ERROR * size {
                0.0
            } else {
                today
            };
            Margin {
                today,
                rate: condition.rate * quantity,
                size,
            }
        };
        self.conditions.iter().map(margin).collect()
    }

    /// A rival must make up for what the baseline's gap leaves open.
    pub(super) fn lead(&self, plan: &Plan) -> Margin {
        let gain = self.baseline.study.gain(self.baseline.k);
        let (theirs, ours) = (self.price.quantity.at(plan), self.quantity());
        let more = if (theirs - ours).abs() <= SAME_QUANTITY * ours {
            0.0
        } else {
            theirs - ours
        };
        Margin {
            today: gain.at(plan) - gain.at(&self.plan) - (self.baseline.bound - self.baseline.gain),
            rate: self.gain_rate() * more,
            size: gain.size_at(plan),
        }
    }

    /// How far the price can go before it is 0, or the plan breaks a limit.
    pub(in crate::worth) fn allowed_distance(&self) -> f64 {
        let margins = self
            .margins(&self.plan)
            .into_iter()
            .filter(|margin| margin.rate < 0.0);
        let most = if self.direction < 0.0 {
            self.price.greatest_fall
        } else {
            f64::INFINITY
        };
        margins
            .map(|margin| margin.zero().max(0.0))
            .fold(most, f64::min)
    }

    pub(super) fn loosens(&self) -> bool {
        self.conditions.iter().any(|condition| condition.rate > 0.0)
    }

    /// Whether the move frees one of the `scarce` limits of a linear program, and tightens none.
    pub(in crate::worth) fn frees_only(&self, scarce: &[Limit]) -> bool {
        let mut conditions = self.conditions.iter();
        self.quantity() > 0.0
            && conditions.clone().all(|condition| condition.rate > 0.0)
            && conditions.any(|condition| scarce.contains(&condition.limit))
    }

    /// Whether no plan can profit more from the move than this one, by the limits of the quantity alone.
    pub(super) fn profits_most(&self) -> bool {
        let loss = self.price.quantity.times(-self.gain_rate());
        loss.at(&self.plan) <= self.model.system().lowest(&loss, None)
    }

    /// Where another order becomes the cheapest for the same use, and the plan with it.
    pub(super) fn next_order(&self, near: f64) -> Option<(f64, Plan)> {
        let source = self
            .price
            .source
            .filter(|&source| self.model.system().follows_use(source))?;
        let (t, item) = (self.price.period, self.price.item);
        let (list, keeping) = (
            self.model.system().price_list(t, source),
            self.model.system().keeping(t, item),
        );
        let (used, ordered) = (
            self.model.system().used_in(&self.plan, t, item),
            Measure::Ordered(t, source).at(&self.plan),
        );
        let smallest = list.cheapest_order(used, keeping.free, false);
        let larger = list
            .breaks
            .iter()
            .map(|step| list.in_whole_packs(step.from));
        let larger = larger.filter(|&order| {
            keeping.may_leave_over && smallest > 0.0 && order > smallest && list.can_supply(order)
        });
        let (at, order) = (larger.chain([smallest]))
            .filter(|&order| self.direction * (ordered - order) > SAME_QUANTITY * ordered)
            .map(|order| {
                (
                    (list.cost(order) - list.cost(ordered)) / (ordered - order).abs(),
                    order,
                )
            })
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        let mut decisions = self.plan.decisions.clone();
        decisions.ordered[t][source] = order;
        Some((at.max(near), self.model.evaluate(decisions).ok()?))
    }

    pub(super) fn window(&self, rival: &Rival, stretch: [f64; 2]) -> Window {
        let may_mend = |limit: &Limit| {
            self.conditions
                .iter()
                .any(|condition| condition.limit == *limit)
        };
        match rival.broken.iter().all(may_mend) {
            true => Window::of(
                self.lead(&rival.plan),
                &self.margins(&rival.plan),
                self.baseline.noise(&rival.plan),
                stretch,
            ),
            false => Window::Shut,
        }
    }
}

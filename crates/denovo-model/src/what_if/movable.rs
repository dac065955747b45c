//! The limits whose worth can be asked for, and the model with some of them moved.

use crate::expression::bound_of;
use crate::{Limit, LimitKind, Linear, Measure, Model, Rule};

/// A limit that is one number.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MovableLimit {
    /// Which limit.
    pub limit: Limit,
    /// `budget`, `constraint`, `product`, `material` or `offer`.
    pub kind: &'static str,
    /// Whose limit it is.
    pub id: Option<String>,
    /// Which of its limits, such as `max`.
    pub key: Option<&'static str>,
    /// The position of the period, unless it holds over the horizon.
    pub period: Option<usize>,
    /// The number. For a rule it is the one right of the relation, or 0.
    pub value: f64,
    /// 1 if a larger number loosens it or it is an equation, and else -1.
    pub loosening: f64,
}

impl Model {
    /// The budget, each rule, and each `min` and `max`.
    #[doc(hidden)]
    pub fn movable_limits(&self, budget: Option<f64>) -> Vec<MovableLimit> {
        let budget = budget.map(|value| MovableLimit {
            limit: Limit::Budget,
            kind: "budget",
            id: None,
            key: None,
            period: None,
            value,
            loosening: 1.0,
        });
        let rules = self.rules.iter().map(|rule| MovableLimit {
            limit: self.rule_limit(rule),
            kind: "constraint",
            id: Some(self.spec.constraints[rule.constraint].id.clone()),
            key: None,
            period: rule.period,
            value: self.right_side(rule),
            loosening: if rule.high.is_finite() { 1.0 } else { -1.0 },
        });
        let others = self.limits().into_iter().filter_map(|l| self.movable(l));
        budget.into_iter().chain(rules).chain(others).collect()
    }

    fn right_side(&self, rule: &Rule) -> f64 {
        let constraint = &self.spec.constraints[rule.constraint];
        let mut calendar = self.spec.calendar.iter();
        let entry = calendar.find(|entry| entry.constraint.as_ref() == Some(&constraint.id));
        // Most rules end in a plain number, which saves parsing a long left side.
        let plain = || {
            let number: f64 = constraint.rule.rsplit('=').next()?.trim().parse().ok()?;
            (number == rule.low || number == rule.high).then_some(number)
        };
        (entry.and_then(|entry| entry.values[rule.period?]))
            .or_else(plain)
            .or_else(|| bound_of(&constraint.rule)?.1)
            .unwrap_or(0.0)
    }

    fn movable(&self, limit: Limit) -> Option<MovableLimit> {
        let (kind, index, t) = limit.parts()?;
        let period = &self.periods[t];
        let item = |item: usize| match item < self.products().len() {
            true => ("product", self.item_id(item)),
            false => ("material", self.item_id(item)),
        };
        let ((subject, id), key, value) = match kind {
            LimitKind::Min => (item(index), "min", period.products[index].min),
            LimitKind::Max => (item(index), "max", period.products[index].max?),
            LimitKind::BatchMin => (item(index), "batch.min", period.products[index].batch.min?),
            LimitKind::BatchMax => (item(index), "batch.max", period.products[index].batch.max?),
            LimitKind::StorageMax => (
                item(index),
                "storage.max",
                period.items[index].storage?.max?,
            ),
            LimitKind::Supply | LimitKind::OfferMax => {
                let source = self
                    .limited_source(limit)
                    .filter(|&s| self.has_price(t, s))?;
                (
                    self.source_subject(source),
                    "max",
                    period.lists[source].max?,
                )
            }
            _ => return None,
        };
        Some(MovableLimit {
            limit,
            kind: subject,
            id: Some(id.into()),
            key: Some(key),
            period: Some(t),
            value,
            loosening: if key.ends_with("min") { -1.0 } else { 1.0 },
        })
    }

    /// The source whose `max` a limit is.
    #[doc(hidden)]
    pub fn limited_source(&self, limit: Limit) -> Option<usize> {
        match limit.parts()? {
            (LimitKind::Supply, material, _) => self.own_source(material),
            (LimitKind::OfferMax, source, _) => Some(source),
            _ => None,
        }
    }

    /// This model with each step added to its limit. The budget is not the model's to move.
    #[doc(hidden)]
    pub fn with_limits_moved(&self, steps: impl IntoIterator<Item = (Limit, f64)>) -> Self {
        let mut model = self.clone();
        for (limit, step) in steps {
            let Some((kind, index, t)) = limit.parts() else {
                continue;
            };
            let period = &mut model.periods[t];
            let number = match kind {
                LimitKind::Rule => {
                    let position = self.rules.partition_point(|rule| rule.constraint < index) + t;
                    model.rules[position].low += step;
                    Some(&mut model.rules[position].high)
                }
                LimitKind::Min => Some(&mut period.products[index].min),
                LimitKind::Max => period.products[index].max.as_mut(),
                LimitKind::BatchMin => period.products[index].batch.min.as_mut(),
                LimitKind::BatchMax => period.products[index].batch.max.as_mut(),
                LimitKind::StorageMax => {
                    (period.items[index].storage.as_mut()).and_then(|storage| storage.max.as_mut())
                }
                _ => (self.limited_source(limit)).and_then(|s| period.lists[s].max.as_mut()),
            };
            if let Some(number) = number {
                *number = crate::format::tidy(*number + step, number.abs() + step.abs());
            }
        }
        model.classify();
        model
    }

    /// This model with other rules, which may be more than it has, and with `gain` as its aim.
    ///
    /// The bill is its second objective, so that a solver spends no second search on it.
    #[doc(hidden)]
    pub fn restated(mut self, rules: Vec<Rule>, gain: Linear) -> Self {
        let usual = self.objectives[0].clone();
        let aim = |gain| crate::Objective {
            sign: 1.0,
            gain,
            ..usual.clone()
        };
        self.objectives = vec![aim(gain), aim(self.spend().times(-1.0))];
        self.rules = rules;
        self.classify();
        self
    }

    /// What is ordered from a source, in measures that leave the order to follow the use where it must.
    #[doc(hidden)]
    pub fn order_size(&self, t: usize, source: usize) -> Linear {
        let item = self.sources()[source].item;
        let keeping = &self.periods[t].items[item];
        let is_use = self.costs_price_times_use(t, source)
            || (self.follows_use[source] && !keeping.may_leave_over && keeping.free == 0.0);
        match is_use {
            true => self.network.used(t, item),
            false => Linear::of([(Measure::Ordered(t, source), 1.0)]),
        }
    }
}

//! The limits whose worth can be asked for, and the model with some of them moved.

use super::WhatIf;
use crate::expression::bound_of;
use crate::format::tidy;
use crate::{Bound, Limit, LimitKind, LimitNumber, Linear, Measure, Model, Rule};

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

impl WhatIf<'_> {
    /// The budget, each rule, and each `min` and `max`.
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
        let rules = self.0.system.rules.iter().map(|rule| MovableLimit {
            limit: self.0.system.rule_limit(rule),
            kind: "constraint",
            id: Some(self.0.spec.constraints[rule.constraint].id.clone()),
            key: None,
            period: rule.period,
            value: self.right_side(rule),
            loosening: if rule.high.is_finite() { 1.0 } else { -1.0 },
        });
        let others = self.0.limits().into_iter().filter_map(|l| self.movable(l));
        budget.into_iter().chain(rules).chain(others).collect()
    }

    fn right_side(&self, rule: &Rule) -> f64 {
        let constraint = &self.0.spec.constraints[rule.constraint];
        let mut calendar = self.0.spec.calendar.iter();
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
        let LimitNumber {
            key,
            measure,
            bound,
        } = self.0.system.number_of(limit)?;
        let (_, t, index) = measure.parts();
        let (kind, id) = match (measure, bound) {
            (Measure::Ordered(..), Bound::Max) if self.0.system.price_list(t, index).has_price => {
                self.0.source_subject(index)
            }
            (Measure::Ordered(..), _) | (Measure::Stock(..), Bound::Min) | (_, Bound::Multiple) => {
                return None;
            }
            _ if index < self.0.products().len() => ("product", self.0.item_id(index)),
            _ => ("material", self.0.item_id(index)),
        };
        Some(MovableLimit {
            limit,
            kind,
            id: Some(id.into()),
            key: Some(key),
            period: Some(t),
            value: self.0.system.bound(measure, bound)?,
            loosening: if bound == Bound::Max { 1.0 } else { -1.0 },
        })
    }

    /// This model with each step added to its limit. The budget is not the model's to move.
    pub fn with_limits_moved(&self, steps: impl IntoIterator<Item = (Limit, f64)>) -> Model {
        let mut model = self.0.clone();
        let system = &mut model.system;
        for (limit, step) in steps {
            let number = match (limit.parts(), system.number_of(limit)) {
                (Some((LimitKind::Rule, constraint, t)), _) => {
                    let position = system.rule_position(constraint, t);
                    system.rules[position].low += step;
                    Some(&mut system.rules[position].high)
                }
                (_, own) => own.and_then(|own| system.bound_mut(own.measure, own.bound)?.as_mut()),
            };
            if let Some(number) = number {
                *number = tidy(*number + step, number.abs() + step.abs());
            }
        }
        system.classify();
        model
    }

    /// This model with other rules, which may be more than it has, and with `gain` as its aim.
    ///
    /// The bill is its second objective, so that a solver spends no second search on it.
    pub fn restated(&self, rules: Vec<Rule>, gain: Linear) -> Model {
        let mut model = self.0.clone();
        let system = &mut model.system;
        let usual = system.objectives[0].clone();
        let aim = |gain| crate::Objective {
            sign: 1.0,
            gain,
            ..usual.clone()
        };
        system.objectives = vec![aim(gain), aim(system.spend().times(-1.0))];
        system.rules = rules;
        system.classify();
        model
    }
}

//! The limits whose worth can be asked for, and the model with some of them moved.

use std::collections::HashSet;
use std::sync::Arc;

use super::WhatIf;
use super::changing::Changing;
use crate::changes::Subject;
use crate::format::tidy;
use crate::{Bound, Limit, LimitKind, LimitNumber, Linear, Measure, Model, Rule, System};

/// A limit that is one number.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MovableLimit {
    /// Which limit.
    pub limit: Limit,
    /// `budget`, `constraint`, `product`, `material`, `offer` or `resource`.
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
    /// The usual step is a share of this.
    pub size: f64,
    /// Moving it does more than to loosen it, so that it may do harm, and has no shadow price.
    pub has_side_effects: bool,
}

/// What a limit is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LimitGroup {
    /// The money.
    Budget,
    /// The capacity or the number of a resource.
    Resource,
    /// A constraint.
    Rule,
    /// What can be bought from one source.
    Supply,
    /// What is sold, made or stored of one item.
    Item,
}

impl MovableLimit {
    /// What it is on.
    pub fn group(&self) -> LimitGroup {
        match (self.kind, self.limit.parts()) {
            ("budget", _) => LimitGroup::Budget,
            ("resource", _) => LimitGroup::Resource,
            ("constraint", _) => LimitGroup::Rule,
            (_, Some((LimitKind::Supply | LimitKind::OfferMax, ..))) => LimitGroup::Supply,
            _ => LimitGroup::Item,
        }
    }

    /// Whether `name` is its id, or a pattern that matches that. The budget is called `budget`.
    pub fn is_named(&self, name: &str) -> bool {
        crate::is_named(self.id.as_deref().unwrap_or(self.kind), name)
    }

    fn new(limit: Limit, kind: &'static str, value: f64) -> Self {
        Self {
            limit,
            kind,
            id: None,
            key: None,
            period: None,
            value,
            loosening: 1.0,
            size: value.abs(),
            has_side_effects: false,
        }
    }
}

impl WhatIf<'_> {
    /// The budget, each rule, each resource's capacity and count, and each `min` and `max`. With futures they are those
    /// of the unchanged model.
    pub fn movable_limits(&self, budget: Option<f64>) -> Vec<MovableLimit> {
        let system = &self.0.system;
        if system.has_futures() {
            return self.0.forecast().what_if().movable_limits(budget);
        }
        let budget = budget.map(|value| MovableLimit::new(Limit::Budget, "budget", value));
        let is_of_model = |rule: &&Rule| !self.0.spec.constraints[rule.constraint].asked;
        let rules = system
            .rules
            .iter()
            .filter(is_of_model)
            .map(|rule| MovableLimit {
                id: Some(self.0.spec.constraints[rule.constraint].id.clone()),
                period: rule.period,
                loosening: if rule.high.is_finite() { 1.0 } else { -1.0 },
                ..MovableLimit::new(
                    system.rule_limit(rule),
                    "constraint",
                    rule.written_bound.unwrap_or(0.0),
                )
            });
        let resources = system
            .resources()
            .flat_map(|resource| self.of_resource(resource));
        let data = (system.rules.iter().map(|rule| &rule.data))
            .chain(system.objectives.iter().map(|objective| &objective.data));
        let in_expressions: HashSet<Measure> = data
            .flat_map(|data| data.terms.iter().map(|term| term.0))
            .collect();
        let others = self.0.limits().into_iter().filter_map(|limit| {
            let is_named = matches!(limit.parts(), Some((LimitKind::Max, j, t)) if in_expressions.contains(&Measure::Datum(t, j)));
            Some(MovableLimit { has_side_effects: is_named, ..self.movable(limit)? })
        });
        budget
            .into_iter()
            .chain(rules)
            .chain(resources)
            .chain(others)
            .collect()
    }

    /// One more from the start, and in each period, one more unit of use.
    fn of_resource(&self, resource: usize) -> impl Iterator<Item = MovableLimit> {
        let (system, row) = (&self.0.system, &self.0.resources()[resource]);
        let limit = move |kind, key, t, value| MovableLimit {
            id: Some(row.id.clone()),
            key: Some(key),
            ..MovableLimit::new(system.limit(kind, resource, t), "resource", value)
        };
        let count = MovableLimit {
            has_side_effects: true,
            size: 0.0,
            ..limit(LimitKind::Count, "count", 0, row.count_at_start())
        };
        let capacities = system.periods().map(move |t| MovableLimit {
            period: Some(t),
            size: system.capacity(t, resource).each,
            ..limit(LimitKind::Capacity, "extra_capacity", t, 0.0)
        });
        std::iter::once(count).chain(capacities)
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
            (Measure::Ordered(..), _) | (_, Bound::Closing | Bound::Multiple) => return None,
            _ if index >= self.0.item_count() => ("resource", self.0.store_id(index)),
            _ if index < self.0.products().len() => ("product", self.0.item_id(index)),
            _ => ("material", self.0.item_id(index)),
        };
        Some(MovableLimit {
            id: Some(id.into()),
            key: Some(key),
            period: Some(t),
            loosening: if bound == Bound::Max { 1.0 } else { -1.0 },
            ..MovableLimit::new(limit, kind, self.0.system.bound(measure, bound)?)
        })
    }

    /// What a limit of the unchanged model becomes in each future, and how far that moves for a step of 1. A future's
    /// changes come on top of the step, as they would if it were written into the model.
    pub fn moved_with(&self, limit: Limit) -> impl Iterator<Item = (Limit, f64)> {
        let (model, number) = (self.0, self.as_written(limit));
        let factors = model.futures.as_ref().map(|futures| {
            let lists = futures.all.iter().map(|future| &future.changes[..]);
            (futures.factors).get_or_init(|| Changing::factors(&futures.unchanged, lists))
        });
        let factor = move |in_future: Limit| {
            let (timeline, (.., t)) = (&model.system.timeline, in_future.parts()?);
            let by_period = factors?[timeline.future_of(t)].get(number.as_ref()?)?;
            Some(by_period[timeline.in_calendar(t)])
        };
        (model.system.in_each_future(limit))
            .map(move |in_future| (in_future, factor(in_future).unwrap_or(1.0)))
    }

    /// The row and the key under which a change reaches a limit.
    fn as_written(&self, limit: Limit) -> Option<(Subject, String)> {
        let (system, spec) = (&self.0.system, &self.0.spec);
        let of_store = |store: usize| match store.checked_sub(system.product_count) {
            _ if store >= system.item_count() => Subject::Resource(store - system.item_count()),
            Some(material) => Subject::Material(material),
            None => Subject::Product(store),
        };
        let (subject, key) = match (limit.parts()?, system.number_of(limit)) {
            ((LimitKind::Rule, constraint, _), _) => (Subject::Constraint(constraint), "bound"),
            ((LimitKind::Count, resource, _), _) => (Subject::Resource(resource), "count"),
            (_, number) => match (number?.measure, number?.key) {
                (Measure::Ordered(_, source), key) => {
                    // The offers are the last of the sources.
                    let offer = (source + spec.offers.len()).checked_sub(system.source_count());
                    let subject = offer.map_or(of_store(system.store_of(source)), Subject::Offer);
                    (subject, key)
                }
                (measure, key) => (of_store(measure.parts().2), key),
            },
        };
        Some((subject, key.into()))
    }

    /// This model with each step added to its limit. The budget is not the model's to move.
    pub fn with_limits_moved(&self, steps: impl IntoIterator<Item = (Limit, f64)>) -> Model {
        let mut model = self.0.clone();
        let system = &mut model.system;
        let steps = steps.into_iter().flat_map(|(limit, step)| {
            self.moved_with(limit)
                .map(move |(in_future, factor)| (in_future, factor * step))
        });
        for (limit, step) in steps {
            if let Some((LimitKind::Max, j, t)) = limit.parts() {
                system.move_datum(Measure::Datum(t, j), step);
            }
            let number = match (limit.parts(), system.number_of(limit)) {
                (Some((LimitKind::Rule, constraint, t)), _) => {
                    let position = system.rule_position(constraint, t);
                    system.rules[position].low += step;
                    Some(&mut system.rules[position].high)
                }
                (Some((LimitKind::Capacity, resource, t)), _) => system.timeline.periods[t]
                    .capacities[resource]
                    .extra
                    .as_mut(),
                (Some((LimitKind::Count, resource, t)), _) => {
                    system.add_to_count(resource, t, step);
                    None
                }
                (_, stated) => stated
                    .and_then(|stated| system.bound_mut(stated.measure, stated.bound)?.as_mut()),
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

impl System {
    /// A limit of the unchanged model, as it stands in each future.
    pub fn in_each_future(&self, limit: Limit) -> impl Iterator<Item = Limit> {
        let is_each = |&(kind, index, _): &_| match kind {
            LimitKind::Rule => self.rules[self.rule_position(index, 0)].start.is_some(),
            _ => true,
        };
        let parts = limit.parts().filter(|_| self.has_futures()).filter(is_each);
        let each = parts.into_iter().flat_map(move |(kind, index, t)| {
            self.timeline
                .in_each_future(t)
                .map(move |t| self.limit(kind, index, t))
        });
        each.chain(parts.is_none().then_some(limit))
    }

    /// Makes the rules and objectives that hold a number of the model follow it.
    fn move_datum(&mut self, datum: Measure, step: f64) {
        for rule in &mut self.rules {
            let change = rule.data.coefficient(datum) * step;
            (rule.low, rule.high) = (rule.low - change, rule.high - change);
        }
        for objective in &mut self.objectives {
            objective.gain.constant += objective.data.coefficient(datum) * step;
        }
        let future = self.timeline.future_of(datum.parts().1);
        for outcomes in &mut self.outcomes {
            Arc::make_mut(&mut outcomes.gains)[future].constant +=
                outcomes.data[future].coefficient(datum) * step;
        }
    }

    /// In the future that begins with period `first`. Its `max` rises only as far as it must to hold the new count.
    fn add_to_count(&mut self, resource: usize, first: usize, step: f64) {
        let store = self.resource_store(resource);
        let count = self.keeping(first, store).opening();
        for t in self.timeline.path(self.timeline.future_of(first)) {
            let keeping = self.timeline.keeping_mut(t, store);
            keeping.free += f64::from(t == first) * step;
            if let Some(owning) = &mut keeping.storage {
                let holding = |max: f64| {
                    if max < count {
                        max
                    } else {
                        max.max(count + step)
                    }
                };
                (owning.opening, owning.max) = (
                    owning.opening.map(|count| count + step),
                    owning.max.map(holding),
                );
            }
            self.move_datum(Measure::Datum(t, store), step);
        }
    }
}

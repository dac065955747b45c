//! The limits on a plan: which there are, what each restricts, and what they are called.

use crate::format::number;
use crate::{Bound, Decision, Measure, Model, Rule, System};

/// One thing that restricts a plan. Indices are positions in the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The budget.
    Budget,
    /// A constraint of a model with one period, or one over the horizon.
    Rule(usize),
    /// A product's `min`, in a model with one period.
    Min(usize),
    /// A product's `max`, in a model with one period.
    Max(usize),
    /// A product comes in whole units.
    Whole(usize),
    /// A material's `max`, in a model with one period.
    Supply(usize),
    /// Any other limit, in one period.
    InPeriod {
        /// What is limited.
        kind: LimitKind,
        /// The position of the constraint, product, material, source or item, as `kind` says.
        index: usize,
        /// The position of the period.
        period: usize,
    },
}

/// What a limit restricts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LimitKind {
    /// A constraint.
    Rule,
    /// A product's `min`.
    Min,
    /// A product's `max`.
    Max,
    /// A product comes in whole units.
    Whole,
    /// The `max` of a material's own price.
    Supply,
    /// The `max` of a source that is an offer.
    OfferMax,
    /// A source's `min_order`.
    MinOrder,
    /// A source's `pack`.
    Pack,
    /// A source's `lead_time`.
    LeadTime,
    /// A product's `batch.min`.
    BatchMin,
    /// A product's `batch.max`.
    BatchMax,
    /// A product's `batch.multiple`.
    BatchMultiple,
    /// A product with no recipe, which is bought or yielded, is not made.
    NotMade,
    /// A part is not sold.
    NotSold,
    /// An item's `storage.max`.
    StorageMax,
    /// An item's `storage.closing`.
    Closing,
    /// No more of an item is used and sold than there is.
    Shortage,
    /// None of an item is left over.
    LeftOver,
}

impl Limit {
    /// Its kind, index and period, whichever variant it is. `None` for the budget.
    pub fn parts(self) -> Option<(LimitKind, usize, usize)> {
        Some(match self {
            Self::Budget => return None,
            Self::Rule(index) => (LimitKind::Rule, index, 0),
            Self::Min(index) => (LimitKind::Min, index, 0),
            Self::Max(index) => (LimitKind::Max, index, 0),
            Self::Whole(index) => (LimitKind::Whole, index, 0),
            Self::Supply(index) => (LimitKind::Supply, index, 0),
            Self::InPeriod {
                kind,
                index,
                period,
            } => (kind, index, period),
        })
    }
}

/// The amount or the stock of a period and a position.
type MeasureAt = fn(usize, usize) -> Measure;

/// Each kind of limit that is one number, in the order in which they are listed: its key, and what it restricts.
const NUMBERS: [(LimitKind, &str, MeasureAt, Bound); 10] = [
    (LimitKind::Min, "min", Measure::Sold, Bound::Min),
    (LimitKind::Max, "max", Measure::Sold, Bound::Max),
    (LimitKind::OfferMax, "max", Measure::Ordered, Bound::Max),
    (
        LimitKind::MinOrder,
        "min_order",
        Measure::Ordered,
        Bound::MinLot,
    ),
    (LimitKind::Pack, "pack", Measure::Ordered, Bound::Multiple),
    (
        LimitKind::BatchMin,
        "batch.min",
        Measure::Made,
        Bound::MinLot,
    ),
    (LimitKind::BatchMax, "batch.max", Measure::Made, Bound::Max),
    (
        LimitKind::BatchMultiple,
        "batch.multiple",
        Measure::Made,
        Bound::Multiple,
    ),
    (
        LimitKind::StorageMax,
        "storage.max",
        Measure::Stock,
        Bound::Max,
    ),
    (
        LimitKind::Closing,
        "storage.closing",
        Measure::Stock,
        Bound::Min,
    ),
];

/// A limit that is one number.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LimitNumber {
    /// As a model file spells it.
    pub key: &'static str,
    /// What it restricts.
    pub measure: Measure,
    /// How.
    pub bound: Bound,
}

impl System {
    pub(crate) fn limit(&self, kind: LimitKind, index: usize, period: usize) -> Limit {
        match (kind, self.periods().len()) {
            (LimitKind::Rule, 1) => Limit::Rule(index),
            (LimitKind::Min, 1) => Limit::Min(index),
            (LimitKind::Max, 1) => Limit::Max(index),
            (LimitKind::Whole, 1) => Limit::Whole(index),
            (LimitKind::Supply, 1) => Limit::Supply(index),
            _ => Limit::InPeriod {
                kind,
                index,
                period,
            },
        }
    }

    /// The limit that a rule is.
    pub fn rule_limit(&self, rule: &Rule) -> Limit {
        rule.period.map_or(Limit::Rule(rule.constraint), |t| {
            self.limit(LimitKind::Rule, rule.constraint, t)
        })
    }

    /// The limit that the `max` of a source is.
    pub(crate) fn order_limit(&self, source: usize, t: usize) -> Limit {
        let activity = self.activity(Decision::Order(source));
        match activity.supplier {
            Some(_) => self.limit(LimitKind::OfferMax, source, t),
            None => self.limit(LimitKind::Supply, activity.store - self.product_count, t),
        }
    }

    /// A least amount of 0, which a moved limit may be, rules nothing out.
    fn has_bound(&self, measure: Measure, bound: Bound) -> bool {
        match (measure, bound, self.bound(measure, bound)) {
            (Measure::Sold(..), Bound::Min, Some(least)) => least > 0.0,
            (.., number) => number.is_some(),
        }
    }

    /// How many there are of what `measure` is about.
    fn count_like(&self, measure: Measure) -> usize {
        match measure {
            Measure::Ordered(..) => self.source_count(),
            Measure::Stock(..) => self.stores.len(),
            _ => self.product_count,
        }
    }

    /// `None` for a limit that is no single number, or is one of another model.
    pub fn number_of(&self, limit: Limit) -> Option<LimitNumber> {
        let (kind, index, t) = match limit.parts()? {
            (LimitKind::Supply, material, t) => {
                let item = Some(self.product_count + material).filter(|&i| i < self.stores.len());
                (LimitKind::OfferMax, self.own_source(item?)?, t)
            }
            parts => parts,
        };
        let &(_, key, at, bound) = NUMBERS.iter().find(|number| number.0 == kind)?;
        let measure = at(t, index);
        let exists = index < self.count_like(measure) && self.periods().contains(&t);
        exists.then_some(LimitNumber {
            key,
            measure,
            bound,
        })
    }

    /// The source whose `max` a limit is.
    pub fn limited_source(&self, limit: Limit) -> Option<usize> {
        match self.number_of(limit)? {
            LimitNumber {
                measure: Measure::Ordered(_, source),
                bound: Bound::Max,
                ..
            } => Some(source),
            _ => None,
        }
    }

    /// The position among the rules of a constraint in a period.
    pub(crate) fn rule_position(&self, constraint: usize, t: usize) -> usize {
        self.rules
            .partition_point(|rule| rule.constraint < constraint)
            + t
    }

    /// Every limit that a user wrote and that can rule out a plan, except the budget.
    pub fn limits(&self) -> Vec<Limit> {
        let mut limits: Vec<Limit> = self
            .rules
            .iter()
            .map(|rule| self.rule_limit(rule))
            .collect();
        for t in self.periods() {
            for (kind, _, at, bound) in NUMBERS {
                // An order that follows the use is simply rounded up.
                let can_bind = |index| match (at(t, index), bound) {
                    (Measure::Ordered(..), Bound::MinLot | Bound::Multiple) => {
                        !self.follows_use(index)
                    }
                    _ => true,
                };
                let given = (0..self.count_like(at(t, 0)))
                    .filter(|&index| self.has_bound(at(t, index), bound) && can_bind(index));
                limits.extend(given.map(|index| match kind {
                    LimitKind::OfferMax => self.order_limit(index, t),
                    _ => self.limit(kind, index, t),
                }));
                if (kind, t) == (LimitKind::Pack, 0) {
                    let late = (0..self.source_count())
                        .filter(|&source| self.activity(Decision::Order(source)).lead_time() > 0);
                    limits.extend(late.map(|source| self.limit(LimitKind::LeadTime, source, t)));
                }
            }
        }
        limits
    }
}

impl Model {
    /// Every limit that a user wrote and that can rule out a plan, except the budget.
    pub fn limits(&self) -> Vec<Limit> {
        self.system.limits()
    }

    /// A limit in the user's own names.
    pub fn describe(&self, limit: Limit) -> String {
        let Some((kind, index, t)) = limit.parts() else {
            return "the budget".into();
        };
        let Some(what) = self
            .describe_number(limit)
            .or_else(|| self.describe_other(kind, index, t))
        else {
            return "a limit of another model".into();
        };
        match (limit, self.period_name(t)) {
            (Limit::InPeriod { .. }, Some(name)) if kind != LimitKind::LeadTime => {
                format!("{what} in {name}")
            }
            _ => what,
        }
    }

    fn describe_number(&self, limit: Limit) -> Option<String> {
        let LimitNumber {
            key,
            measure,
            bound,
        } = self.system.number_of(limit)?;
        let (key, id) = match (measure, bound) {
            (Measure::Ordered(_, source), Bound::Max) => ("supply limit", self.source_name(source)),
            (Measure::Ordered(_, source), _) => (key, self.source_name(source)),
            _ => (key, self.item_id(measure.parts().2)),
        };
        let unset = if key == "min" { 0.0 } else { f64::INFINITY };
        let value = self.system.bound(measure, bound).unwrap_or(unset);
        Some(format!("{key} {} of {id}", number(value)))
    }

    fn describe_other(&self, kind: LimitKind, index: usize, t: usize) -> Option<String> {
        self.system.periods().contains(&t).then_some(())?;
        let item = (index < self.item_count()).then(|| self.item_id(index));
        Some(match kind {
            LimitKind::Rule => self.describe_rule(index, t)?,
            LimitKind::Whole => format!("whole units of {}", item?),
            LimitKind::LeadTime => {
                let periods = number(self.sources().get(index)?.lead_time as f64);
                format!("lead_time {periods} of {}", self.source_name(index))
            }
            LimitKind::NotMade => format!("no recipe to make {}", item?),
            LimitKind::NotSold => format!("no sales of the part {}", item?),
            LimitKind::Shortage => format!("no shortage of {}", item?),
            LimitKind::LeftOver => format!("nothing left over of {}", item?),
            _ => return None,
        })
    }

    fn describe_rule(&self, index: usize, t: usize) -> Option<String> {
        let constraint = self.spec.constraints.get(index)?;
        let entry = self
            .spec
            .calendar
            .iter()
            .find(|entry| entry.constraint.as_ref() == Some(&constraint.id));
        let text = match (
            entry.and_then(|entry| *entry.values.get(t)?),
            crate::expression::bound_of(&constraint.rule),
        ) {
            (Some(bound), Some((before, _))) => format!("{before} {bound}"),
            _ => constraint.rule.clone(),
        };
        Some(format!("rule {} ({text})", constraint.id))
    }
}

//! The limits on a plan: which there are, what they are called, and how to lift them.

use crate::Model;
use crate::format::{money, number};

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

impl Model {
    pub(crate) fn limit(&self, kind: LimitKind, index: usize, period: usize) -> Limit {
        match (kind, self.period_count()) {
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
    #[doc(hidden)]
    pub fn rule_limit(&self, rule: &crate::Rule) -> Limit {
        rule.period.map_or(Limit::Rule(rule.constraint), |t| {
            self.limit(LimitKind::Rule, rule.constraint, t)
        })
    }

    /// The limit that the `max` of a source is.
    pub(crate) fn order_limit(&self, source: usize, t: usize) -> Limit {
        match &self.sources()[source] {
            offer if offer.id.is_some() => self.limit(LimitKind::OfferMax, source, t),
            own => self.limit(LimitKind::Supply, own.item - self.products().len(), t),
        }
    }

    /// Every limit that a user wrote and that can rule out a plan, except the budget.
    pub fn limits(&self) -> Vec<Limit> {
        use LimitKind::*;
        let mut limits: Vec<Limit> = self
            .rules
            .iter()
            .map(|rule| self.rule_limit(rule))
            .collect();
        for (t, period) in self.periods.iter().enumerate() {
            let mut add = |kind, count: usize, has: &dyn Fn(usize) -> bool| {
                limits.extend(
                    (0..count)
                        .filter(|&index| has(index))
                        .map(|index| match kind {
                            OfferMax => self.order_limit(index, t),
                            _ => self.limit(kind, index, t),
                        }),
                );
            };
            let (products, lists, items) = (&period.products, &period.lists, &period.items);
            add(Min, products.len(), &|j| products[j].min > 0.0);
            add(Max, products.len(), &|j| products[j].max.is_some());
            add(OfferMax, lists.len(), &|source| lists[source].max.is_some());
            add(MinOrder, lists.len(), &|source| {
                lists[source].min_order.is_some() && !self.follows_use[source]
            });
            add(Pack, lists.len(), &|source| {
                lists[source].pack.is_some() && !self.follows_use[source]
            });
            add(LeadTime, lists.len(), &|source| {
                t == 0 && self.sources()[source].lead_time > 0
            });
            add(BatchMin, products.len(), &|j| {
                products[j].batch.min.is_some()
            });
            add(BatchMax, products.len(), &|j| {
                products[j].batch.max.is_some()
            });
            add(BatchMultiple, products.len(), &|j| {
                products[j].batch.multiple.is_some()
            });
            add(StorageMax, items.len(), &|item| {
                items[item]
                    .storage
                    .is_some_and(|storage| storage.max.is_some())
            });
            add(Closing, items.len(), &|item| {
                items[item]
                    .storage
                    .is_some_and(|storage| storage.closing.is_some())
            });
        }
        limits
    }

    /// This model with the given limits lifted. Positions do not change.
    #[doc(hidden)]
    pub fn without(&self, limits: impl IntoIterator<Item = Limit>) -> Self {
        let mut model = self.clone();
        for limit in limits {
            match limit.parts() {
                None => model.spec.budget = None,
                Some((kind, index, t)) => model.lift(kind, index, t),
            }
        }
        model.classify();
        model
    }

    fn lift(&mut self, kind: LimitKind, index: usize, t: usize) {
        let own_source = (kind == LimitKind::Supply)
            .then(|| self.own_source(index))
            .flatten();
        let period = &mut self.periods[t];
        match kind {
            LimitKind::Rule => {
                let position = self.rules.partition_point(|rule| rule.constraint < index) + t;
                (self.rules[position].low, self.rules[position].high) =
                    (f64::NEG_INFINITY, f64::INFINITY);
            }
            LimitKind::Min => period.products[index].min = 0.0,
            LimitKind::Max => period.products[index].max = None,
            LimitKind::Whole => self.spec.products[index].integer = false,
            LimitKind::Supply => own_source
                .into_iter()
                .for_each(|source| period.lists[source].max = None),
            LimitKind::OfferMax => period.lists[index].max = None,
            LimitKind::MinOrder => period.lists[index].min_order = None,
            LimitKind::Pack => period.lists[index].pack = None,
            LimitKind::LeadTime => self.network.drop_lead_time(index),
            LimitKind::BatchMin => period.products[index].batch.min = None,
            LimitKind::BatchMax => period.products[index].batch.max = None,
            LimitKind::BatchMultiple => period.products[index].batch.multiple = None,
            LimitKind::StorageMax => period.items[index]
                .storage
                .iter_mut()
                .for_each(|storage| storage.max = None),
            LimitKind::Closing => period.items[index]
                .storage
                .iter_mut()
                .for_each(|storage| storage.closing = None),
            LimitKind::LeftOver => {
                period.items[index].may_leave_over = period.items[index].storage.is_none()
            }
            LimitKind::NotMade | LimitKind::NotSold | LimitKind::Shortage => {}
        }
    }

    /// A limit in the user's own names.
    pub fn describe(&self, limit: Limit) -> String {
        let Some((kind, index, t)) = limit.parts() else {
            return "the budget".into();
        };
        let Some(what) = self.describe_kind(kind, index, t) else {
            return "a limit of another model".into();
        };
        match (limit, self.period_name(t)) {
            (Limit::InPeriod { .. }, Some(name)) if kind != LimitKind::LeadTime => {
                format!("{what} in {name}")
            }
            _ => what,
        }
    }

    fn describe_kind(&self, kind: LimitKind, index: usize, t: usize) -> Option<String> {
        let period = self.periods.get(t)?;
        let item = (index < self.item_count()).then(|| self.item_id(index));
        let source = (index < self.sources().len()).then(|| self.source_name(index));
        let (making, list) = (period.products.get(index), period.lists.get(index));
        let storage = period.items.get(index).and_then(|keeping| keeping.storage);
        let named = |key: &str, value: Option<f64>, id: Option<&str>| {
            Some(format!(
                "{key} {} of {}",
                number(value.unwrap_or(f64::INFINITY)),
                id?
            ))
        };
        match kind {
            LimitKind::Rule => self.describe_rule(index, t),
            LimitKind::Min => named("min", Some(making?.min), item),
            LimitKind::Max => named("max", making?.max, item),
            LimitKind::Whole => Some(format!("whole units of {}", item?)),
            LimitKind::Supply => {
                let id = &self.materials().get(index)?.id;
                named(
                    "supply limit",
                    period.lists[self.own_source(index)?].max,
                    Some(id),
                )
            }
            LimitKind::OfferMax => named("supply limit", list?.max, source),
            LimitKind::MinOrder => named("min_order", list?.min_order, source),
            LimitKind::Pack => named("pack", list?.pack, source),
            LimitKind::LeadTime => named(
                "lead_time",
                Some(self.sources().get(index)?.lead_time as f64),
                source,
            ),
            LimitKind::BatchMin => named("batch.min", making?.batch.min, item),
            LimitKind::BatchMax => named("batch.max", making?.batch.max, item),
            LimitKind::BatchMultiple => named("batch.multiple", making?.batch.multiple, item),
            LimitKind::NotMade => Some(format!("no recipe to make {}", item?)),
            LimitKind::NotSold => Some(format!("no sales of the part {}", item?)),
            LimitKind::StorageMax => named("storage.max", storage?.max, item),
            LimitKind::Closing => named("storage.closing", storage?.closing, item),
            LimitKind::Shortage => Some(format!("no shortage of {}", item?)),
            LimitKind::LeftOver => Some(format!("nothing left over of {}", item?)),
        }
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

    /// A sum of money with the model's currency.
    #[doc(hidden)]
    pub fn money(&self, amount: f64) -> String {
        self.spec.currency.as_ref().map_or_else(
            || money(amount),
            |currency| format!("{} {currency}", money(amount)),
        )
    }
}

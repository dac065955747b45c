//! The limits on a plan: which there are, and what each restricts.

use crate::{Bound, Decision, Kind, Measure, Rule, System};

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
        /// The position of the constraint, product, material, source, item or resource, as `kind` says.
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
    /// A product's `batch.lead_time`.
    BatchLeadTime,
    /// An item's `storage.min`.
    StorageMin,
    /// An item's `storage.life`.
    Life,
    /// Only an item with a shelf life is thrown away from its store.
    Discard,
    /// Only a product with a `backlog` is delivered late.
    Backlog,
    /// A product's `backlog.max`.
    BacklogMax,
    /// A product's `backlog.closing`.
    BacklogClosing,
    /// No more of a product is owed than was sold.
    Delivered,
    /// What a resource gives, with its overtime.
    Capacity,
    /// What a resource gives before overtime begins. No plan breaks it.
    NormalTime,
    /// A resource's `count`. No plan breaks it.
    Count,
    /// A resource's `min`.
    OwnedMin,
    /// A resource's `max`.
    OwnedMax,
    /// A resource is acquired only as its `acquire` and `integer` allow.
    Acquire,
    /// A resource is released only as its `release` and `integer` allow.
    Release,
    /// A decision is kept from an earlier plan. The index only tells such limits apart.
    Kept,
    /// The budget, in the future that begins with this period.
    Budget,
    /// A decision is the same in all futures. The index only tells such limits apart.
    Commit,
    /// An item's `storage.safety`, where it binds.
    Safety,
    /// An item's `storage.safety`, where it has a penalty. No plan breaks it.
    SafetyTarget,
    /// The ways of an entry of `either` add up to what is made. The index only tells such limits apart.
    Either,
    /// A product's `batch.lot`.
    Lot,
    /// Each lot of a product holds at least a unit.
    EmptyLot,
    /// Lots are whole, and so are the units of a whole product on each way. The index only tells such limits apart.
    Route,
    /// What is allocated of an item or a resource. The index only tells such limits apart.
    Allocation,
}

impl Limit {
    /// Whether it is the budget, in any future.
    pub fn is_budget(self) -> bool {
        matches!(self.parts(), None | Some((LimitKind::Budget, ..)))
    }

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

/// What a kind of limit restricts.
#[derive(Clone, Copy)]
enum Of {
    Sales,
    Orders,
    Making,
    Stock,
    Backlog,
    Owned,
}

/// Each kind of limit that is one number, in the order in which they are listed: its key, and what it restricts.
#[rustfmt::skip]
const NUMBERS: [(LimitKind, &str, Of, Bound); 16] = [
    (LimitKind::Min, "min", Of::Sales, Bound::Min),
    (LimitKind::Max, "max", Of::Sales, Bound::Max),
    (LimitKind::OfferMax, "max", Of::Orders, Bound::Max),
    (LimitKind::MinOrder, "min_order", Of::Orders, Bound::MinLot),
    (LimitKind::Pack, "pack", Of::Orders, Bound::Multiple),
    (LimitKind::BatchMin, "batch.min", Of::Making, Bound::MinLot),
    (LimitKind::BatchMax, "batch.max", Of::Making, Bound::Max),
    (LimitKind::BatchMultiple, "batch.multiple", Of::Making, Bound::Multiple),
    (LimitKind::StorageMax, "storage.max", Of::Stock, Bound::Max),
    (LimitKind::Closing, "storage.closing", Of::Stock, Bound::Closing),
    (LimitKind::StorageMin, "storage.min", Of::Stock, Bound::Min),
    (LimitKind::Safety, "storage.safety", Of::Stock, Bound::Safety),
    (LimitKind::BacklogMax, "backlog.max", Of::Backlog, Bound::Max),
    (LimitKind::BacklogClosing, "backlog.closing", Of::Backlog, Bound::Closing),
    (LimitKind::OwnedMin, "min", Of::Owned, Bound::Min),
    (LimitKind::OwnedMax, "max", Of::Owned, Bound::Max),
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
        let t = rule.period.or(rule.start.filter(|_| self.has_futures()));
        t.map_or(Limit::Rule(rule.constraint), |t| {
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

    /// The measure in a period of each that there is to restrict.
    fn restricted(&self, of: Of, t: usize, index: usize) -> Option<Measure> {
        let (measure, count) = match of {
            Of::Sales => (Measure::Sold(t, index), self.product_count),
            Of::Orders => (Measure::Ordered(t, index), self.source_count()),
            Of::Making => (Measure::Made(t, index), self.product_count),
            Of::Stock => (Measure::Stock(t, index), self.item_count()),
            Of::Backlog => (
                Kind::Owe.at(t, index),
                self.activities_of_kind(Kind::Owe).len(),
            ),
            Of::Owned => (self.owned(t, index), self.resources().len()),
        };
        (index < count && self.periods().contains(&t)).then_some(measure)
    }

    /// `None` for a limit that is no single number, or is one of another model.
    pub fn number_of(&self, limit: Limit) -> Option<LimitNumber> {
        let (kind, index, t) = match limit.parts()? {
            (LimitKind::Supply, material, t) => {
                let item = Some(self.product_count + material).filter(|&i| i < self.item_count());
                (LimitKind::OfferMax, self.own_source(item?)?, t)
            }
            parts => parts,
        };
        let &(_, key, of, bound) = NUMBERS.iter().find(|number| number.0 == kind)?;
        Some(LimitNumber {
            key,
            measure: self.restricted(of, t, index)?,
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
        let is_no_later =
            |rule: &Rule| (rule.constraint, rule.start.unwrap_or(0)) <= (constraint, t);
        self.rules.partition_point(is_no_later).saturating_sub(1)
    }

    /// Every limit that a user wrote and that can rule out a plan, except the budget.
    pub fn limits(&self) -> Vec<Limit> {
        let mut limits: Vec<Limit> = self
            .rules
            .iter()
            .map(|rule| self.rule_limit(rule))
            .collect();
        for t in self.periods() {
            for (kind, _, of, bound) in NUMBERS {
                // An order that follows the use is simply rounded up.
                let can_bind = |index| match (of, bound) {
                    (Of::Orders, Bound::MinLot | Bound::Multiple) => !self.follows_use(index),
                    _ => true,
                };
                let all = (0..).map_while(|index| Some((index, self.restricted(of, t, index)?)));
                let given = all
                    .filter(|&(index, measure)| self.has_bound(measure, bound) && can_bind(index));
                limits.extend(given.map(|(index, _)| match kind {
                    LimitKind::OfferMax => self.order_limit(index, t),
                    _ => self.limit(kind, index, t),
                }));
                if (kind, t) == (LimitKind::Pack, 0) {
                    limits.extend(self.lead_times());
                }
            }
            let allocations = 0..self.activities_of_kind(Kind::Allocate).len();
            let promised =
                allocations.filter(|&at| self.range(Kind::Allocate.at(t, at), None).0 > 0.0);
            limits.extend(promised.map(|at| self.limit(LimitKind::Allocation, at, t)));
            let is_kept = |&position: &usize| {
                let kept = self.kept.as_ref();
                kept.is_some_and(|kept| kept.at(t, self.activities[position].decision).is_some())
            };
            let kept = (0..self.activities.len()).filter(is_kept);
            limits.extend(kept.map(|position| self.limit(LimitKind::Kept, position, t)));
        }
        let conditions = self.conditions().iter();
        let written = conditions
            .filter(|condition| matches!(condition.kind(), LimitKind::Capacity | LimitKind::Life));
        limits.extend(written.map(|condition| condition.limit));
        limits
    }

    /// Each holds for all periods, and stands under the first.
    fn lead_times(&self) -> impl Iterator<Item = Limit> {
        let delayed = self
            .trade()
            .iter()
            .filter(|activity| activity.lead_time() > 0);
        delayed.map(|activity| match activity.decision {
            Decision::Order(source) => self.limit(LimitKind::LeadTime, source, 0),
            _ => self.limit(LimitKind::BatchLeadTime, activity.store, 0),
        })
    }
}

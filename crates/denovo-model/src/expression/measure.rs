//! The numbers of a plan that expressions are made of.

use crate::{KINDS, Kind, Plan};

/// One number of a plan. The first number is the period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Measure {
    /// What is made of a product.
    Made(usize, usize),
    /// What is sold of a product. Where all that is made must be sold, expressions use `Made` instead.
    Sold(usize, usize),
    /// What is ordered from a source.
    Ordered(usize, usize),
    /// What the order from a source costs.
    Cost(usize, usize),
    /// What is in store of an item that has storage, or in a resource's store, how many are owned.
    Stock(usize, usize),
    /// 1 if any of a product is made.
    AnyMade(usize, usize),
    /// 1 if anything is ordered from a supplier.
    AnyOrdered(usize, usize),
    /// The amount of a decision of any other kind, from [`Kind::at`].
    Adjusted(Kind, usize, usize),
    /// What is used of a resource beyond its capacity.
    Overtime(usize, usize),
    /// How far an item is below a safety stock that has a penalty.
    Missing(usize, usize),
    /// A number of the model that an expression holds: by store, a product's `max` or a resource's `count`. Once the
    /// expression is read, it is part of the constant.
    Datum(usize, usize),
    /// By position among the outcomes: the gain at which their tail ends. There is no period.
    Level(usize),
    /// By future, and position among the outcomes: how far that future's gain is below the level.
    Shortfall(usize, usize),
    /// The bill.
    Spend(usize),
}

impl Measure {
    /// How many numbers [`Measure::parts`] gives to variants.
    pub const VARIANTS: usize = 10 + KINDS.len();

    /// A number for its variant, which stored runs rely on, its period, and its position in the model.
    pub fn parts(self) -> (usize, usize, usize) {
        match self {
            Self::Made(t, j) => (0, t, j),
            Self::Sold(t, j) => (1, t, j),
            Self::Ordered(t, source) => (2, t, source),
            Self::Cost(t, source) => (3, t, source),
            Self::Stock(t, item) => (4, t, item),
            Self::AnyMade(t, j) => (5, t, j),
            Self::AnyOrdered(t, supplier) => (6, t, supplier),
            Self::Spend(t) => (7, t, 0),
            Self::Adjusted(kind, t, index) => (Self::number_of(kind), t, index),
            Self::Overtime(t, resource) => (12, t, resource),
            Self::Level(k) => (13, 0, k),
            Self::Shortfall(future, k) => (14, future, k),
            Self::Datum(t, store) => (15, t, store),
            Self::Missing(t, item) => (16, t, item),
        }
    }

    /// The number of an adjustment's variant. Those of kinds that stored runs do not know come after all others.
    fn number_of(kind: Kind) -> usize {
        match 8 + kind as usize - Kind::Owe as usize {
            number @ ..12 => number,
            number => number + 5,
        }
    }

    /// Its value in `plan`, or NaN if that is a plan of another model.
    pub fn at(self, plan: &Plan) -> f64 {
        let cell = |table: &[Vec<f64>], t: usize, index: usize| table.get(t)?.get(index).copied();
        let (decisions, book) = (&plan.decisions, |t: usize| plan.books.get(t));
        let value = || match self {
            Self::Made(t, j) => cell(&decisions.made, t, j),
            Self::Sold(t, j) => cell(&decisions.sold, t, j),
            Self::Ordered(t, source) => cell(&decisions.ordered, t, source),
            Self::Cost(t, source) => book(t)?.costs.get(source).copied(),
            Self::Stock(t, item) => Some(book(t)?.spare.get(item)?.max(0.0)),
            Self::AnyMade(t, j) => Some(f64::from(cell(&decisions.made, t, j)? > 0.0)),
            Self::AnyOrdered(t, supplier) => {
                Some(f64::from(*book(t)?.is_ordered_from.get(supplier)?))
            }
            Self::Adjusted(kind, t, index) => cell(decisions.tables()[kind as usize], t, index),
            Self::Overtime(t, resource) => book(t)?.overtime.get(resource).copied(),
            Self::Missing(t, item) => book(t)?.missing.get(item).copied(),
            Self::Level(k) => Some(plan.spreads.get(k)?.level),
            Self::Shortfall(future, k) => {
                let spread = plan.spreads.get(k)?;
                Some((spread.level - spread.gains.get(future)?).max(0.0))
            }
            Self::Datum(..) => None,
            Self::Spend(t) => Some(book(t)?.spend),
        };
        value().unwrap_or(f64::NAN)
    }
}

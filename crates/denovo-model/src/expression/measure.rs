//! The numbers of a plan that expressions are made of.

use crate::Plan;

/// One number of a plan. The first position is the period.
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
    /// What is in store of an item that has storage.
    Stock(usize, usize),
    /// 1 if any of a product is made.
    AnyMade(usize, usize),
    /// 1 if anything is ordered from a supplier.
    AnyOrdered(usize, usize),
    /// The bill.
    Spend(usize),
}

impl Measure {
    /// The position of its variant, its period, and its position in the model.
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
            Self::Spend(t) => Some(book(t)?.spend),
        };
        value().unwrap_or(f64::NAN)
    }
}

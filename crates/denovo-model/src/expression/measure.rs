//! The numbers of a plan that expressions are made of.

use crate::{Model, Plan};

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

    /// The least and the most that its own limits and the budget allow.
    pub fn range(self, model: &Model, budget: Option<f64>) -> (f64, f64) {
        let or_none = |limit: Option<f64>| limit.unwrap_or(f64::INFINITY);
        match self {
            Self::Made(t, j) => {
                let making = &model.periods[t].products[j];
                match model.network.sells_what_it_makes[j] {
                    true => (
                        making.min,
                        or_none(making.max).min(or_none(making.batch.max)),
                    ),
                    false if model.network.is_never_made[j] => (0.0, 0.0),
                    false => (0.0, or_none(making.batch.max)),
                }
            }
            Self::Sold(t, j) => {
                let making = &model.periods[t].products[j];
                (
                    making.min,
                    if making.is_sold {
                        or_none(making.max)
                    } else {
                        0.0
                    },
                )
            }
            Self::Ordered(t, source) if !model.arrives_in_time(t, source) => (0.0, 0.0),
            Self::Ordered(t, source) => (0.0, or_none(model.periods[t].lists[source].max)),
            Self::Stock(t, item) => {
                let storage = model.periods[t].items[item].storage.unwrap_or_default();
                (storage.closing.unwrap_or(0.0), or_none(storage.max))
            }
            Self::AnyMade(..) | Self::AnyOrdered(..) => (0.0, 1.0),
            Self::Cost(..) | Self::Spend(_) => (0.0, or_none(budget)),
        }
    }

    /// Whether it rests on a decision that may be any fraction.
    pub(crate) fn is_continuous(self, model: &Model) -> bool {
        match self {
            Self::Made(_, j) | Self::Sold(_, j) => !model.products()[j].integer,
            Self::AnyMade(..) | Self::AnyOrdered(..) => false,
            Self::Ordered(..) | Self::Cost(..) | Self::Stock(..) | Self::Spend(_) => {
                !model.is_whole()
            }
        }
    }

    /// 1, or less where its values are so small that a solver's tolerance must be measured against them.
    pub fn unit_size(self, model: &Model) -> f64 {
        match self {
            Self::Made(_, item) | Self::Sold(_, item) | Self::Stock(_, item) => {
                model.units.items[item]
            }
            Self::Ordered(_, source) => model.units.items[model.network.sources[source].item],
            Self::AnyMade(..) | Self::AnyOrdered(..) => 1.0,
            Self::Cost(..) | Self::Spend(_) => model.units.money,
        }
    }
}

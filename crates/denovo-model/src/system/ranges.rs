//! The values that a measure's own limits allow.

use super::{Decision, System};
use crate::Kind;
use crate::expression::{Linear, Measure};

/// One of the numbers that limit an amount or a stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// It is at least this.
    Min,
    /// A stock is at least this, as a safety stock.
    Safety,
    /// It is at most this.
    Max,
    /// At the very end, a stock is at least this, and a backlog at most this.
    Closing,
    /// It is nothing, or at least this.
    MinLot,
    /// It is a multiple of this.
    Multiple,
}

impl System {
    /// One of the limits of `measure`, if it has it.
    pub fn bound(&self, measure: Measure, bound: Bound) -> Option<f64> {
        if let Measure::Stock(t, store) = measure {
            let storage = self.keeping(t, store).storage?;
            return match bound {
                Bound::Min => storage.min,
                Bound::Safety => self.keeping(t, store).safety,
                Bound::Closing => storage.closing,
                Bound::Max => storage.max,
                Bound::MinLot | Bound::Multiple => None,
            };
        }
        let (t, decision) = Decision::behind(measure)?;
        let terms = self.terms(t, decision);
        match bound {
            Bound::Min => terms.min,
            Bound::Safety => None,
            Bound::Max => terms.max,
            Bound::Closing => terms.closing,
            Bound::MinLot => terms.min_lot,
            Bound::Multiple => terms.multiple,
        }
    }

    pub(crate) fn bound_mut(&mut self, measure: Measure, bound: Bound) -> Option<&mut Option<f64>> {
        if let Measure::Stock(t, store) = measure {
            let keeping = self.timeline.keeping_mut(t, store);
            let storage = keeping.storage.as_mut()?;
            return match bound {
                Bound::Min => Some(&mut storage.min),
                Bound::Safety => Some(&mut keeping.safety),
                Bound::Closing => Some(&mut storage.closing),
                Bound::Max => Some(&mut storage.max),
                Bound::MinLot | Bound::Multiple => None,
            };
        }
        let (t, decision) = Decision::behind(measure)?;
        let terms = self.terms_mut(t, decision);
        Some(match bound {
            Bound::Min => &mut terms.min,
            Bound::Safety => return None,
            Bound::Max => &mut terms.max,
            Bound::Closing => &mut terms.closing,
            Bound::MinLot => &mut terms.min_lot,
            Bound::Multiple => &mut terms.multiple,
        })
    }

    /// The least and the most that its own limits and the budget allow `measure` to be.
    pub fn range(&self, measure: Measure, budget: Option<f64>) -> (f64, f64) {
        let bounded = |measure| {
            let low = self.bound(measure, Bound::Min).unwrap_or(0.0);
            let is_barred = Decision::behind(measure).is_some_and(|(t, decision)| {
                self.terms(t, decision).is_barred || !self.ends_in_time(t, decision)
            });
            let high = is_barred.then_some(0.0).or(self.bound(measure, Bound::Max));
            (low, high.unwrap_or(f64::INFINITY))
        };
        match measure {
            Measure::Made(t, j) if self.sells_what_it_makes(j) => {
                let (low, high) = bounded(Measure::Sold(t, j));
                (low, high.min(bounded(measure).1))
            }
            Measure::AnyMade(..) | Measure::AnyOrdered(..) => (0.0, 1.0),
            Measure::Level(_) => (f64::NEG_INFINITY, f64::INFINITY),
            Measure::Spend(_) if self.resources().any(|r| self.best_sale(r) > 0.0) => {
                (f64::NEG_INFINITY, f64::INFINITY)
            }
            Measure::Cost(..) | Measure::Spend(_) => {
                (0.0, budget.unwrap_or(f64::INFINITY) + self.most_from_sales)
            }
            Measure::Stock(..) => {
                let (low, high) = bounded(measure);
                let floors =
                    [Bound::Closing, Bound::Safety].map(|bound| self.bound(measure, bound));
                (floors.into_iter().flatten().fold(low, f64::max), high)
            }
            Measure::Adjusted(Kind::Owe, ..) => {
                let ((low, high), closing) =
                    (bounded(measure), self.bound(measure, Bound::Closing));
                (low, closing.map_or(high, |most| high.min(most)))
            }
            _ => bounded(measure),
        }
    }

    /// A value that `linear` is never below, by each measure's own limits and the budget.
    pub fn lowest(&self, linear: &Linear, budget: Option<f64>) -> f64 {
        let worst = |&(measure, c): &(Measure, f64)| {
            let (low, high) = self.range(measure, budget);
            c * if c > 0.0 { low } else { high }
        };
        linear.constant + linear.terms.iter().map(worst).sum::<f64>()
    }

    /// The number of the model that a [`Measure::Datum`] stands for.
    fn datum(&self, t: usize, store: usize) -> f64 {
        match self.resource_in(store) {
            Some(_) => self.keeping(t, store).opening(),
            None => self.terms(t, Decision::Sell(store)).max.unwrap_or(0.0),
        }
    }

    /// Moves the numbers of the model in `linear` into its constant, and returns their terms.
    pub fn take_data(&self, linear: &mut Linear) -> Linear {
        let data = Linear::of(
            linear
                .terms
                .extract_if(.., |term| matches!(term.0, Measure::Datum(..))),
        );
        for &(measure, c) in &data.terms {
            linear.constant += c * self.datum(measure.parts().1, measure.parts().2);
        }
        data
    }

    /// Whether `measure` is an amount that comes in whole units.
    pub fn is_in_whole_units(&self, measure: Measure) -> bool {
        Decision::behind(measure).is_some_and(|(_, decision)| self.activity(decision).is_whole)
    }

    /// The smallest amount above zero that a product can be made in, or 0 if any speck can.
    pub fn smallest_batch(&self, t: usize, j: usize) -> f64 {
        let (terms, activity) = (
            self.terms(t, Decision::Make(j)),
            self.activity(Decision::Make(j)),
        );
        let lots = [terms.min_lot, terms.multiple].into_iter().flatten();
        lots.fold(f64::from(activity.is_whole), f64::max)
    }
}

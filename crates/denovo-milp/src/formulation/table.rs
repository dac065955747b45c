//! A dense table with a cell for every measure.

use std::ops::{Index, IndexMut};

use denovo_model::{Kind, Linear, Measure, Subject, System};

/// A value for every measure of a model.
#[derive(Clone)]
pub(crate) struct ByMeasure<T> {
    values: Vec<T>,
    /// Where each kind of measure begins within a period, and last, the length of a period.
    starts: [usize; Measure::VARIANTS + 1],
}

impl<T: Clone> ByMeasure<T> {
    pub(crate) fn new(system: &System, value: T) -> Self {
        let (products, resources) = (system.product_count(), system.resources().len());
        let is_adjusted = system.adjustments().next().is_some();
        let decisions = Kind::all().map(|kind| {
            let width = match kind.row().subject {
                _ if kind.is_slack() && !is_adjusted => 0,
                Subject::Product => products,
                Subject::Item => system.item_count(),
                Subject::Source => system.source_count(),
                Subject::Resource => resources,
                Subject::Route | Subject::Promised => system.activities_of_kind(kind).len(),
            };
            (kind.at(0, 0), width)
        });
        let others = [
            (Measure::Cost(0, 0), system.source_count()),
            (Measure::Stock(0, 0), system.stores().len()),
            (Measure::AnyMade(0, 0), products),
            (
                Measure::AnyOrdered(0, 0),
                system.sources_by_supplier().len(),
            ),
            (Measure::Spend(0), 1),
            (Measure::Overtime(0, 0), resources),
            (
                Measure::Missing(0, 0),
                usize::from(system.has_soft_safety()) * system.item_count(),
            ),
            (Measure::Level(0), system.outcome_count()),
            (Measure::Shortfall(0, 0), system.outcome_count()),
        ];
        let mut widths = [0; Measure::VARIANTS + 1];
        for (first, width) in decisions.chain(others) {
            widths[first.parts().0 + 1] = width;
        }
        let starts: [usize; Measure::VARIANTS + 1] =
            std::array::from_fn(|kind| widths[..=kind].iter().sum());
        Self {
            values: vec![value; starts[Measure::VARIANTS] * system.periods().len()],
            starts,
        }
    }
}

impl ByMeasure<f64> {
    /// The value of `linear` at these amounts.
    pub(crate) fn sum(&self, linear: &Linear) -> f64 {
        let terms = linear.terms.iter().map(|&(measure, c)| c * self[measure]);
        linear.constant + terms.sum::<f64>()
    }
}

impl<T> ByMeasure<T> {
    fn position(&self, measure: Measure) -> usize {
        let (kind, t, index) = measure.parts();
        t * self.starts[Measure::VARIANTS] + self.starts[kind] + index
    }
}

impl<T> Index<Measure> for ByMeasure<T> {
    type Output = T;

    fn index(&self, measure: Measure) -> &T {
        &self.values[self.position(measure)]
    }
}

impl<T> IndexMut<Measure> for ByMeasure<T> {
    fn index_mut(&mut self, measure: Measure) -> &mut T {
        let position = self.position(measure);
        &mut self.values[position]
    }
}

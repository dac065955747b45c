//! A dense table with a cell for every measure.

use std::ops::{Index, IndexMut};

use denovo_model::{Linear, Measure, System};

/// The kinds of measures that a plan has. `widths` lists them in the order of [`Measure::parts`].
const KINDS: usize = 15;

/// A value for every measure of a model.
#[derive(Clone)]
pub(crate) struct ByMeasure<T> {
    values: Vec<T>,
    /// Where each kind of measure begins within a period, and last, the length of a period.
    starts: [usize; KINDS + 1],
}

impl<T: Clone> ByMeasure<T> {
    pub(crate) fn new(system: &System, value: T) -> Self {
        let (products, sources) = (system.product_count(), system.source_count());
        let (resources, is_adjusted) = (
            system.resources().len(),
            usize::from(system.adjustments().next().is_some()),
        );
        let widths: [usize; KINDS + 1] = [
            0,
            products,
            products,
            sources,
            sources,
            system.stores().len(),
            products,
            system.sources_by_supplier().len(),
            1,
            is_adjusted * products,
            is_adjusted * system.item_count(),
            resources,
            resources,
            resources,
            system.outcome_count(),
            system.outcome_count(),
        ];
        let starts: [usize; KINDS + 1] = std::array::from_fn(|kind| widths[..=kind].iter().sum());
        Self {
            values: vec![value; starts[KINDS] * system.periods().len()],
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
        t * self.starts[KINDS] + self.starts[kind] + index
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

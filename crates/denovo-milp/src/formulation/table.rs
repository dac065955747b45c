//! A dense table with a cell for every measure.

use std::ops::{Index, IndexMut};

use denovo_model::{Measure, Model};

/// A value for every measure of a model.
#[derive(Clone)]
pub(super) struct Table<T> {
    values: Vec<T>,
    /// Where each kind of measure begins within a period, and last, the length of a period.
    starts: [usize; 9],
}

impl<T: Clone> Table<T> {
    pub(super) fn new(model: &Model, value: T) -> Self {
        let (products, sources) = (model.products().len(), model.sources().len());
        let widths = [
            0,
            products,
            products,
            sources,
            sources,
            model.item_count(),
            products,
            model.suppliers().len(),
            1,
        ];
        let starts: [usize; 9] = std::array::from_fn(|kind| widths[..=kind].iter().sum());
        Self {
            values: vec![value; starts[8] * model.period_count()],
            starts,
        }
    }
}

impl<T> Table<T> {
    fn position(&self, measure: Measure) -> usize {
        let (kind, t, index) = measure.parts();
        t * self.starts[8] + self.starts[kind] + index
    }
}

impl<T> Index<Measure> for Table<T> {
    type Output = T;

    fn index(&self, measure: Measure) -> &T {
        &self.values[self.position(measure)]
    }
}

impl<T> IndexMut<Measure> for Table<T> {
    fn index_mut(&mut self, measure: Measure) -> &mut T {
        let position = self.position(measure);
        &mut self.values[position]
    }
}

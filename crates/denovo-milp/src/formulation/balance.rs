//! The one row that joins making, buying, selling and keeping an item.

use denovo_model::{Measure, Model};

use super::builder::Builder;
use crate::program::RowName;

/// Whether an item's balance holds by itself.
pub(super) fn needs_no_balance(model: &Model, t: usize, item: usize) -> bool {
    let network = model.network();
    let is_bought_as_used = |&source: &usize| {
        model.costs_price_times_use(t, source)
            || (model.follows_use(source) && network.users[item].is_empty())
    };
    network.sells_what_it_makes.get(item) == Some(&true)
        || model.period(t).items[item].is_process
        || network.sources_of[item].iter().any(is_bought_as_used)
}

impl Builder<'_> {
    pub(super) fn balance(&mut self, t: usize, item: usize) {
        let keeping = self.model.period(t).items[item];
        if needs_no_balance(self.model, t, item) {
            return;
        } else if keeping.storage.is_some() {
            self.measure_column(Measure::Stock(t, item), f64::INFINITY, false);
        }
        let left = self.expression(&self.model.left_over(t, item));
        self.row(
            RowName::Cover(t, item),
            if keeping.may_leave_over {
                left.geq(0)
            } else {
                left.eq(0)
            },
        );
    }
}

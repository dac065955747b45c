//! The columns and rows that make and sell products.

use denovo_model::Measure;
use good_lp::{Expression, Variable};

use super::builder::Builder;
use crate::program::{Role, RowName};

impl Builder<'_> {
    pub(super) fn make_and_sell(&mut self) {
        let (model, products) = (self.model, self.model.products());
        let cells =
            || (0..model.period_count()).flat_map(|t| (0..products.len()).map(move |j| (t, j)));
        let is_direct = |j: usize| model.network().sells_what_it_makes[j];
        let made: Vec<Variable> = cells()
            .map(|(t, j)| {
                // Sales have limits of their own. What else is made is bounded, so that HiGHS need not guess.
                let most = Some(self.reach.most[Measure::Made(t, j)]).filter(|_| !is_direct(j));
                let most =
                    most.filter(|&most| most <= denovo_model::size::LARGEST_SWITCHED_QUANTITY);
                self.measure_column(
                    Measure::Made(t, j),
                    most.unwrap_or(f64::INFINITY),
                    products[j].integer,
                )
            })
            .collect();
        for ((t, j), made) in cells().zip(made) {
            let sold = Measure::Sold(t, j);
            if is_direct(j) {
                self.define(sold, made.into());
            } else if model.period(t).products[j].is_sold {
                self.measure_column(sold, f64::INFINITY, products[j].integer);
            }
            self.batch(t, j, made);
        }
    }

    fn batch(&mut self, t: usize, j: usize, made: Variable) {
        let (model, measure, any) = (self.model, Measure::Made(t, j), Measure::AnyMade(t, j));
        let batch = model.period(t).products[j].batch;
        if let Some(multiple) = batch.multiple {
            let count = self.column(Role::Multiples(t, j), 0.0, f64::INFINITY, true);
            self.row(
                RowName::Multiple(t, j),
                Expression::from(made).eq(multiple * count),
            );
        }
        if [batch.min, batch.cost]
            .into_iter()
            .flatten()
            .all(|value| value == 0.0)
            && !model.is_named(any)
        {
            return;
        }
        let switch = self.measure_column(any, 1.0, true);
        let bounds = [self.reach.most[measure], self.useful.most[measure]];
        self.link(
            RowName::SetUp(t, j),
            [made, switch],
            bounds,
            measure.unit_size(model),
        );
        if batch.min.is_some() || model.is_rewarded(any) {
            self.row(
                RowName::BatchMin(t, j),
                (model.smallest_batch(t, j) * switch).leq(made),
            );
        }
    }
}

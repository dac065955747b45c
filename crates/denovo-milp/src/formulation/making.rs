//! The columns and rows that make and sell products.

use denovo_model::{Decision, Measure};
use good_lp::{Expression, Variable};

use super::builder::Builder;
use crate::program::{Role, RowName};

impl Builder<'_> {
    pub(super) fn make_and_sell(&mut self) {
        let system = self.system;
        let is_whole = |decision| system.activity(decision).is_whole;
        let cells = || {
            system
                .periods()
                .flat_map(|t| (0..system.product_count()).map(move |j| (t, j)))
        };
        let is_direct = |j: usize| system.sells_what_it_makes(j);
        let made: Vec<Variable> = cells()
            .map(|(t, j)| {
                // Sales have limits of their own. What else is made is bounded, so that HiGHS need not guess.
                let made = Measure::Made(t, j);
                let most = if is_direct(j) {
                    f64::INFINITY
                } else {
                    self.usable_bound(made)
                };
                self.measure_column(made, most, is_whole(Decision::Make(j)))
            })
            .collect();
        for ((t, j), made) in cells().zip(made) {
            let sold = Measure::Sold(t, j);
            if is_direct(j) {
                self.define(sold, made.into());
            } else if system.is_sold(t, j) {
                self.measure_column(sold, f64::INFINITY, is_whole(Decision::Sell(j)));
            }
            self.batch(t, j, made);
        }
    }

    /// A batch that futures share is stated with the first of them, and keeps the limits of all.
    fn batch(&mut self, t: usize, j: usize, made: Variable) {
        let (system, measure) = (self.system, Measure::Made(t, j));
        if system.first_of(measure) != measure {
            return;
        }
        let sharing = system.sharing(t, Decision::Make(j));
        if let Some(multiple) = system.terms(t, Decision::Make(j)).multiple {
            let count =
                self.count_column(Role::Multiples(t, j), self.reach.most[measure] / multiple);
            self.row(
                RowName::Multiple(t, j),
                Expression::from(made).eq(multiple * count),
            );
        }
        if !sharing.clone().any(|t| system.needs_set_up(t, j)) {
            return;
        }
        let switch = self.measure_column(Measure::AnyMade(t, j), 1.0, true);
        sharing
            .clone()
            .for_each(|t| self.define(Measure::AnyMade(t, j), switch.into()));
        let bounds = [self.reach.most[measure], self.useful.most[measure]];
        self.link(
            RowName::SetUp(t, j),
            [made, switch],
            bounds,
            system.unit_of(measure),
        );
        let has_least = |&t: &usize| {
            system.terms(t, Decision::Make(j)).min_lot.is_some()
                || system.is_rewarded(Measure::AnyMade(t, j))
        };
        if let Some(least) = sharing
            .filter(has_least)
            .map(|t| system.smallest_batch(t, j))
            .reduce(f64::max)
        {
            self.row(RowName::BatchMin(t, j), (least * switch).leq(made));
        }
    }
}

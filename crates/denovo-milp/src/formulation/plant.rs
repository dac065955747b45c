//! The columns for backlog, waste, routes and resources.

use denovo_model::size::LARGEST_SWITCHED_QUANTITY;
use denovo_model::{Linear, Measure};

use super::builder::Builder;
use crate::program::{Role, RowName};

impl Builder<'_> {
    /// The decisions other than making, selling and ordering.
    pub(super) fn adjust(&mut self) {
        let system = self.system;
        for t in system.periods() {
            for activity in &system.activities()[system.trade().len()..] {
                let measure = activity.decision.at(t);
                if system.is_shared(measure)
                    || system.range(measure, None).1 > 0.0
                    || system.pin(measure) > Some(0.0)
                {
                    self.measure_column(measure, self.usable_bound(measure), activity.is_whole);
                }
            }
            // Lots that are larger than the need cost the relaxation little. With the switch, cuts make it pay for the first.
            for (j, (lots, _)) in
                (0..system.product_count()).filter_map(|j| Some((j, system.lots(t, j)?)))
            {
                let beyond =
                    Linear::of([(Measure::AnyMade(t, j), 1.0), (lots.decision.at(t), -1.0)]);
                self.row(RowName::FirstLot(t, j), self.expression(&beyond).leq(0));
            }
        }
    }

    /// The number owned of a resource, with its balance, and its overtime.
    pub(super) fn add_owned(&mut self, t: usize, resource: usize) {
        let (system, owned) = (self.system, self.system.owned(t, resource));
        let (low, high) = system.range(owned, None);
        let high = high.min(self.usable_bound(owned));
        let column = self.column(
            Role::Owned(t, resource),
            low,
            high,
            system.has_whole_choice(resource),
        );
        self.define(owned, column.into());
        self.cover(t, system.resource_store(resource));
        for (overtime, _) in system.overtime(t, resource).terms {
            self.measure_column(overtime, f64::INFINITY, false);
        }
    }

    /// The most that some best plan has of `measure`, unless that is too large to be of use to HiGHS.
    pub(super) fn usable_bound(&self, measure: Measure) -> f64 {
        Some(self.reach.most[measure])
            .filter(|&most| most <= LARGEST_SWITCHED_QUANTITY)
            .unwrap_or(f64::INFINITY)
    }
}

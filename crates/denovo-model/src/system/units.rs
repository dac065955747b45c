//! How small a model's quantities are, so that a change of units changes no tolerance.

use crate::Model;
use crate::Plan;
use crate::expression::{Linear, Measure};
use crate::tolerance::{FLOAT_ERROR, ROW_ERROR, VERTEX_ERROR};

/// Quantities of at least this size are measured against 1.
const ORDINARY: f64 = 0.01;

/// The size that counts as one unit of each item, and of money. It is at most 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct UnitSizes {
    pub(crate) items: Vec<f64>,
    pub(crate) money: f64,
}

fn unit_for(size: f64) -> f64 {
    if size > 0.0 {
        (size / ORDINARY).min(1.0)
    } else {
        1.0
    }
}

impl UnitSizes {
    pub(crate) fn new(model: &Model) -> Self {
        let (network, first) = (&model.network, &model.periods[0]);
        let mut smallest = vec![f64::INFINITY; model.products().len()];
        let mut note = |j: usize, size: Option<f64>| {
            smallest[j] = size
                .filter(|&size| size > 0.0)
                .map_or(smallest[j], |size| size.min(smallest[j]));
        };
        for (j, making) in first.products.iter().enumerate() {
            note(j, making.max.or(making.batch.max).or(Some(making.min)));
        }
        for (source, list) in network.sources.iter().zip(&first.lists) {
            for &(j, amount) in &network.users[source.item] {
                note(
                    j,
                    list.max
                        .map(|max| (max + first.items[source.item].free) / amount),
                );
                note(
                    j,
                    model
                        .spec
                        .budget
                        .map(|budget| budget / (amount * list.price)),
                );
            }
        }
        for rule in &model.rules {
            let bound = if rule.high.is_finite() {
                rule.high
            } else {
                rule.low
            };
            for &(measure, c) in &rule.left.terms {
                if let Measure::Made(_, j) | Measure::Sold(_, j) = measure {
                    note(j, Some((bound / c).abs()));
                }
            }
        }
        let of_product = |(product, size): (&crate::Product, f64)| {
            if product.integer { 1.0 } else { unit_for(size) }
        };
        let mut items: Vec<f64> = model
            .products()
            .iter()
            .zip(smallest)
            .map(of_product)
            .collect();
        for users in &network.users[items.len()..] {
            items.push(unit_for(
                users
                    .iter()
                    .map(|&(j, amount)| amount * items[j])
                    .fold(0.0, f64::max),
            ));
        }
        let costs = network
            .sources
            .iter()
            .zip(&first.lists)
            .map(|(source, list)| list.price * items[source.item]);
        Self {
            money: unit_for(costs.fold(0.0, f64::max)),
            items,
        }
    }
}

impl Model {
    /// The most that one unit of any measure changes `linear` by.
    #[doc(hidden)]
    pub fn unit_size(&self, linear: &Linear) -> f64 {
        linear
            .terms
            .iter()
            .map(|&(measure, c)| c.abs() * measure.unit_size(self))
            .fold(0.0, f64::max)
    }

    /// How far `linear` may miss a bound at `plan` through float error alone.
    #[doc(hidden)]
    pub fn tolerance(&self, linear: &Linear, plan: &Plan) -> f64 {
        let continuous = linear
            .terms
            .iter()
            .filter(|(measure, _)| measure.is_continuous(self));
        // A continuous quantity is only as exact as the solver that found it.
        match continuous
            .map(|&(measure, c)| c.abs() * measure.unit_size(self))
            .reduce(f64::max)
        {
            Some(unit) => VERTEX_ERROR * linear.size_at(plan) + ROW_ERROR * unit.min(1.0),
            None => FLOAT_ERROR * linear.size_at(plan),
        }
    }

    /// How far an item's balance may be off, where `size` of it comes and goes.
    pub(crate) fn balance_tolerance(&self, item: usize, size: f64) -> f64 {
        VERTEX_ERROR * size
            + if self.is_whole {
                0.0
            } else {
                ROW_ERROR * self.units.items[item]
            }
    }
}

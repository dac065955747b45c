//! How small a model's quantities are, so that a change of units changes no tolerance.

use super::{Decision, System};
use crate::expression::{Linear, Measure};
use crate::tolerance::{FLOAT_ERROR, ROW_ERROR, SAME_VALUE, SAME_VALUE_IN_UNITS, VERTEX_ERROR};
use crate::{Kind, Plan};

/// Quantities of at least this size are measured against 1.
const ORDINARY: f64 = 0.01;

fn unit_for(size: f64) -> f64 {
    if size > 0.0 {
        (size / ORDINARY).min(1.0)
    } else {
        1.0
    }
}

impl System {
    /// Sets the size that counts as one unit of each item, and of money.
    pub(super) fn measure_units(&mut self) {
        for (j, size) in self.smallest_limits().into_iter().enumerate() {
            let is_whole = self.activity(Decision::Make(j)).is_whole;
            self.stores[j].unit = if is_whole { 1.0 } else { unit_for(size) };
        }
        for item in self.product_count..self.stores.len() {
            let uses = self.stores[item].users();
            let largest =
                (uses.map(|(j, amount)| amount * self.stores[j].unit)).fold(0.0, f64::max);
            self.stores[item].unit = unit_for(largest);
        }
        let costs = (0..self.source_count()).map(|source| {
            self.price_list(0, source).price * self.stores[self.store_of(source)].unit
        });
        self.money_unit = unit_for(costs.fold(0.0, f64::max));
        for k in 0..self.outcomes.len() {
            let sizes = self.outcomes[k]
                .gains
                .iter()
                .map(|gain| self.unit_size(gain));
            self.outcomes[k].unit = sizes
                .filter(|&size| size > 0.0)
                .reduce(f64::max)
                .unwrap_or(1.0);
        }
    }

    /// By product: the smallest quantity above zero at which it meets a limit.
    fn smallest_limits(&self) -> Vec<f64> {
        let mut smallest = vec![f64::INFINITY; self.product_count];
        let mut note = |j: usize, size: Option<f64>| {
            if let Some(size) = size.filter(|&size| size > 0.0) {
                smallest[j] = size.min(smallest[j]);
            }
        };
        for j in 0..self.product_count {
            let [making, selling] =
                [Decision::Make(j), Decision::Sell(j)].map(|d| self.terms(0, d));
            note(j, selling.max.or(making.max).or(selling.min));
        }
        for source in 0..self.source_count() {
            let (list, item) = (self.price_list(0, source), self.store_of(source));
            let free = self.keeping(0, item).free;
            for (j, amount) in self.stores[item].users() {
                note(j, list.max.map(|max| (max + free) / amount));
                note(j, self.usual_budget.map(|sum| sum / (amount * list.price)));
            }
        }
        for resource in self.resources() {
            for load in self.loads(resource) {
                let most = Some(self.capacity(0, resource).each / -load.amount);
                load.maker.into_iter().for_each(|j| note(j, most));
            }
        }
        for rule in &self.rules {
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
        smallest
    }

    /// 1, or less where the values of `measure` are so small that a solver's tolerance must be set against them.
    pub fn unit_of(&self, measure: Measure) -> f64 {
        match measure {
            Measure::Made(_, item)
            | Measure::Sold(_, item)
            | Measure::Stock(_, item)
            | Measure::Missing(_, item) => self.stores[item].unit,
            Measure::Adjusted(kind, _, item) if kind.is_slack() => self.stores[item].unit,
            Measure::Adjusted(Kind::Route, _, at) if self.routes[at].way.is_some() => {
                self.stores[self.routes[at].product].unit
            }
            Measure::Adjusted(Kind::Allocate, _, at) => {
                self.stores[self.activity(Kind::Allocate.of(at)).store].unit
            }
            Measure::Ordered(_, source) => self.stores[self.store_of(source)].unit,
            Measure::Cost(..) | Measure::Spend(_) => self.money_unit,
            Measure::Level(k) | Measure::Shortfall(_, k) => self.outcomes[k].unit,
            _ => 1.0,
        }
    }

    /// The most that one unit of any measure changes `linear` by.
    pub fn unit_size(&self, linear: &Linear) -> f64 {
        let sizes = linear.terms.iter();
        (sizes.map(|&(measure, c)| c.abs() * self.unit_of(measure))).fold(0.0, f64::max)
    }

    /// Whether `measure` rests on a decision that may be any fraction.
    fn is_continuous(&self, measure: Measure) -> bool {
        match measure {
            Measure::Made(..) | Measure::Sold(..) => !self.is_in_whole_units(measure),
            Measure::AnyMade(..) | Measure::AnyOrdered(..) => false,
            _ => !self.is_whole,
        }
    }

    /// How far `linear` may miss a bound at `plan` through float error alone.
    pub fn tolerance(&self, linear: &Linear, plan: &Plan) -> f64 {
        let continuous = linear
            .terms
            .iter()
            .filter(|term| self.is_continuous(term.0));
        // A continuous quantity is only as exact as the solver that found it.
        match (continuous.map(|&(measure, c)| c.abs() * self.unit_of(measure))).reduce(f64::max) {
            Some(unit) => VERTEX_ERROR * linear.size_at(plan) + ROW_ERROR * unit.min(1.0),
            None => FLOAT_ERROR * linear.size_at(plan),
        }
    }

    /// Whether each function comes to its least value at `plan`, but for float error.
    pub fn reaches(&self, plan: &Plan, floors: &[(Linear, f64)]) -> bool {
        (floors.iter())
            .all(|(linear, least)| linear.at(plan) >= least - self.tolerance(linear, plan))
    }

    /// Whether two values of objective `k` differ by more than float error and the solver's tolerance.
    pub fn differ(&self, k: usize, a: f64, b: f64) -> bool {
        let size = a.abs().max(b.abs());
        let noise = match self.is_whole() {
            true => FLOAT_ERROR * size,
            false => {
                let unit = self.unit_size(&self.objectives[k].gain).min(1.0);
                SAME_VALUE_IN_UNITS * unit + SAME_VALUE * size
            }
        };
        (a - b).abs() > noise
    }

    /// The range of objective `k`, or where that is zero, the size of its ideal and at least 1.
    pub fn scale(&self, k: usize, ideal: f64, nadir: f64) -> f64 {
        match self.differ(k, ideal, nadir) {
            true => (ideal - nadir).abs(),
            false => ideal.abs().max(1.0),
        }
    }

    /// How far an item's balance may be off, where `size` of it comes and goes.
    pub(crate) fn balance_tolerance(&self, item: usize, size: f64) -> f64 {
        let of_solver = ROW_ERROR * self.stores[item].unit;
        VERTEX_ERROR * size + if self.is_whole { 0.0 } else { of_solver }
    }
}

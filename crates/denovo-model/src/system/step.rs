//! The step between the values that a function can take on whole-unit plans.

use super::System;
use crate::Kind;
use crate::expression::{Linear, Measure};
use crate::tolerance::WHOLE_ON_PAPER;

impl System {
    /// A number that the values of `linear` at any two plans differ by a whole multiple of.
    ///
    /// `None` if it depends on a continuous decision, or its coefficients share no step of at most nine decimals.
    pub fn step(&self, linear: &Linear) -> Option<f64> {
        let mut parts = Vec::new();
        for &(measure, coefficient) in &linear.terms {
            self.add_increments(measure, coefficient, &mut parts)?;
        }
        common_step(&parts)
    }

    /// Adds numbers that every value of `measure` times `factor` is a sum of whole multiples of.
    fn add_increments(&self, measure: Measure, factor: f64, parts: &mut Vec<f64>) -> Option<()> {
        match measure {
            Measure::Made(..) | Measure::Sold(..) => {
                parts.push(self.is_in_whole_units(measure).then_some(factor)?)
            }
            Measure::AnyMade(..) | Measure::AnyOrdered(..) => parts.push(factor),
            Measure::Adjusted(Kind::Allocate, ..) => {
                parts.push(factor * self.range(measure, None).0)
            }
            Measure::Missing(t, item) => {
                parts.push(factor * self.safety_level(t, item)?);
                self.add_increments(Measure::Stock(t, item), factor, parts)?;
            }
            Measure::Adjusted(..) => {
                if self.range(measure, None).1 > 0.0 {
                    parts.push(self.is_in_whole_units(measure).then_some(factor)?);
                }
            }
            Measure::Overtime(t, resource) => {
                let beyond = self.beyond_normal_time(t, resource);
                parts.push(beyond.constant * factor);
                for &(measure, amount) in &beyond.terms {
                    self.add_increments(measure, amount * factor, parts)?;
                }
            }
            Measure::Level(k) | Measure::Shortfall(_, k) => {
                let outcomes = &self.outcomes[k];
                parts.push(
                    factor
                        * (*outcomes
                            .step
                            .get_or_init(|| self.step_of_all(&outcomes.gains)))?,
                );
            }
            Measure::Datum(..) => return None,
            Measure::Ordered(t, source) => parts.push(self.order_step(t, source)? * factor),
            Measure::Cost(t, source) => {
                let (list, size) = (self.price_list(t, source), self.order_step(t, source)?);
                let costs = list
                    .tiers()
                    .flat_map(|tier| [tier.price * size, tier.offset]);
                parts.extend(costs.chain(list.fixed_cost).map(|cost| cost * factor));
            }
            Measure::Stock(t, item) => {
                for period in self.timeline.up_to(t) {
                    let flow = self.net_flow(period, item);
                    parts.push(flow.constant * factor);
                    for &(measure, amount) in &flow.terms {
                        self.add_increments(measure, amount * factor, parts)?;
                    }
                }
            }
            Measure::Spend(t) => {
                let increments = self.bill_increments[t].get_or_init(|| self.bill_increments(t));
                parts.extend(increments.as_ref()?.iter().map(|cost| cost * factor));
            }
        }
        Some(())
    }

    /// A number that every value of each of `gains` is a whole multiple of.
    fn step_of_all(&self, gains: &[Linear]) -> Option<f64> {
        let mut parts: Vec<f64> = gains.iter().map(|gain| gain.constant).collect();
        for &(measure, coefficient) in gains.iter().flat_map(|gain| &gain.terms) {
            self.add_increments(measure, coefficient, &mut parts)?;
        }
        common_step(&parts)
    }

    fn bill_increments(&self, t: usize) -> Option<Vec<f64>> {
        let mut parts = Vec::new();
        for &(measure, cost) in &self.bill(t).terms {
            self.add_increments(measure, cost, &mut parts)?;
        }
        parts.sort_by(f64::total_cmp);
        parts.dedup();
        Some(parts)
    }

    /// An order is some packs. One that follows the use is otherwise the need, the minimum order or a break.
    fn order_step(&self, t: usize, source: usize) -> Option<f64> {
        let (list, item) = (self.price_list(t, source), self.store_of(source));
        if let Some(pack) = list.multiple {
            return common_step(&[pack]);
        }
        let uses = || self.stores[item].uses();
        if !self.follows_use(source) || uses().any(|flow| !self.activity(flow.cause).is_whole) {
            return None;
        }
        let sizes = (uses().map(|flow| self.timeline.amount(flow, t)))
            .chain(list.breaks.iter().map(|step| step.from))
            .chain(list.min_lot)
            .chain([self.keeping(t, item).free]);
        common_step(&sizes.collect::<Vec<_>>())
    }
}

/// The greatest common divisor of decimals, or of thirds and sevenths of decimals as `/ 60` and `/ 7` give.
fn common_step(numbers: &[f64]) -> Option<f64> {
    let mut denominators = [1.0, 63.0]
        .into_iter()
        .flat_map(|odd| (0..=9).map(move |digits| odd * 10f64.powi(digits)));
    denominators.find_map(|denominator| {
        let divisor = numbers.iter().try_fold(0, |divisor, number| {
            let scaled = (number * denominator).abs();
            // Past 1e11 a float is too coarse to tell a whole number from a near one.
            let is_whole = (scaled - scaled.round()).abs() <= WHOLE_ON_PAPER * scaled
                && (scaled < 1e11 || denominator == 1.0);
            is_whole.then(|| gcd(divisor, scaled.round() as u64))
        })?;
        Some(divisor.max(1) as f64 / denominator)
    })
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::common_step;

    #[test]
    fn finds_the_largest_shared_step() {
        assert_eq!(common_step(&[55.0, 15.0, 0.0]), Some(5.0));
        assert_eq!(common_step(&[0.7 * 3.0, 0.06, 12.0]), Some(0.06));
        assert_eq!(common_step(&[1.0 / 3.0, 1.0]), Some(1.0 / 3.0));
        assert_eq!(common_step(&[1.0, std::f64::consts::PI]), None);
    }
}

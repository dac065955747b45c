//! The step between the values that a function can take on whole-unit plans.

use crate::{Linear, Model};

impl Model {
    /// A number that the values of `linear` at any two plans differ by a whole multiple of.
    ///
    /// `None` if it depends on a continuous product, or its coefficients share no step of at most nine decimals.
    #[doc(hidden)]
    pub fn step(&self, linear: &Linear) -> Option<f64> {
        let whole = |linear: &Linear| {
            linear
                .terms
                .iter()
                .all(|&(j, _)| self.products()[j].integer)
        };
        let mut parts: Vec<f64> = linear.terms.iter().map(|&(_, c)| c).collect();
        if linear.spend != 0.0 {
            for (material, uses) in self
                .materials()
                .iter()
                .zip(&self.uses)
                .filter(|(_, uses)| !uses.terms.is_empty())
            {
                // An order is some packs, or else the need, the minimum order or a break quantity.
                let sizes: Vec<f64> = match material.pack {
                    Some(pack) => vec![pack],
                    None => (uses.terms.iter().map(|&(_, amount)| amount))
                        .chain(material.breaks.iter().map(|step| step.from))
                        .chain([material.stock, material.min_order].into_iter().flatten())
                        .collect(),
                };
                if material.pack.is_none() && !whole(uses) {
                    return None;
                }
                let size = common_step(&sizes)?;
                let costs = material.tiers().map(|tier| tier.price * size);
                let offsets = material.tiers().map(|tier| tier.offset);
                parts.extend(
                    costs
                        .chain(offsets)
                        .chain(material.order_cost)
                        .map(|cost| cost * linear.spend),
                );
            }
        }
        whole(linear).then(|| common_step(&parts))?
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
            let is_whole = (scaled - scaled.round()).abs() <= 2e-14 * scaled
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

//! When one list of gains is better than another. More is better in each.

use crate::tolerance::DOMINANCE_IN_A_RUN;

/// Whether `gains` is as good as `others` everywhere.
pub fn covers(gains: &[f64], others: &[f64]) -> bool {
    gains.iter().zip(others).all(|(gain, other)| gain >= other)
}

/// Whether it is also better somewhere, by more than float dust.
pub fn dominates(gains: &[f64], others: &[f64]) -> bool {
    let is_better = |(gain, other): (&f64, &f64)| {
        gain - other > DOMINANCE_IN_A_RUN * gain.abs().max(other.abs())
    };
    covers(gains, others) && gains.iter().zip(others).any(is_better)
}

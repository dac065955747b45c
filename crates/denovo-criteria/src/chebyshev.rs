//! The smallest largest weighted, scaled distance from the ideal. Some weights reach any plan of the front.
//!
//! With equal weights this is also min-max goal programming, and with the second phase the fuzzy two-phase method.

use denovo_milp::Score;
use denovo_model::Linear;

/// Each merit is minus the scaled distance from the ideal.
pub(crate) fn score(merits: &[Linear], weights: &[f64]) -> Score {
    let counted = merits
        .iter()
        .zip(weights)
        .filter(|&(_, &weight)| weight > 0.0);
    Score::sum_of_minima([counted
        .map(|(merit, &weight)| merit.times(weight))
        .collect()])
}

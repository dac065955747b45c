//! Goal programming: the smallest weighted, scaled sum of missed targets. Passing a target earns nothing.

use denovo_milp::Score;
use denovo_model::Linear;

/// Each merit is the scaled distance past the target, and so negative for a miss.
pub(crate) fn score(merits: &[Linear], weights: &[f64]) -> Score {
    let counted = merits
        .iter()
        .zip(weights)
        .filter(|&(_, &weight)| weight > 0.0);
    Score::sum_of_minima(
        counted.map(|(merit, &weight)| vec![merit.times(weight), Linear::constant(0.0)]),
    )
}

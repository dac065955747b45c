//! The weighted sum of scaled gains. It is quick, but finds only plans on the convex hull of the front.

use denovo_milp::Score;
use denovo_model::Linear;

pub(crate) fn score(merits: &[Linear], weights: &[f64]) -> Score {
    Linear::combine(weights.iter().copied().zip(merits)).into()
}

/// Whether the optimum is surely nondominated: every objective pulls hard enough for the solver to notice.
pub(crate) fn needs_no_second_phase(pulls: &[f64]) -> bool {
    let strongest = pulls.iter().copied().fold(0.0, f64::max);
    pulls.iter().all(|&pull| pull >= 1e-3 * strongest)
}

//! Whether a weight vector lies between others.

use good_lp::Expression;

use crate::Settings;
use crate::adapter::{Attempt, End};
use crate::program::{Name, Program};

/// Whether it is proven that `point` is a sum of `corners` with factors that are not negative.
pub fn is_mixture(point: &[f64], corners: &[&[f64]]) -> bool {
    let mut program = Program::default();
    program.objective_scale = 1.0;
    let shares: Vec<_> =
        corners.iter().map(|_| program.continuous(Name::Other("share"), 0.0, f64::INFINITY, 0.0)).collect();
    for (k, &wanted) in point.iter().enumerate() {
        let mixed: Expression = shares.iter().zip(corners).map(|(&share, corner)| corner[k] * share).sum();
        program.row(Name::Other("mix"), mixed.eq(wanted));
    }
    let claim = Attempt { is_strict: true, ..Attempt::of(&program) }.run(&program, &Settings::default());
    let reproduces = |shares: Vec<f64>| {
        let mixed =
            |k: usize| shares.iter().zip(corners).map(|(share, corner)| share.max(0.0) * corner[k]).sum::<f64>();
        point.iter().enumerate().all(|(k, &wanted)| (mixed(k) - wanted).abs() <= 1e-15 + 1e-12 * wanted)
    };
    claim.end == End::Solved && claim.columns.is_some_and(reproduces)
}

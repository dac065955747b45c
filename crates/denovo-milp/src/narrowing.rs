//! Narrows whole quantities to those that can match a known plan, by the reduced costs of the relaxation.
//!
//! HiGHS does the same, but only after its slow set-up of wide columns.

use crate::Settings;
use crate::adapter::{Attempt, End};
use crate::program::{Column, Program};

/// Tightens the columns of `attempt`, keeping every plan whose score is at least `known_score`.
pub(crate) fn narrow(
    attempt: &mut Attempt,
    program: &Program,
    settings: &Settings,
    known_score: f64,
) {
    if !attempt.columns.iter().any(Column::is_wide) {
        return;
    }
    let mut relaxed = Attempt {
        without_presolve: true,
        ..attempt.clone()
    };
    relaxed
        .columns
        .iter_mut()
        .for_each(|column| column.is_integer = false);
    let claim = relaxed.run(program, settings);
    let Some(values) = claim.columns.filter(|_| claim.end == End::Solved) else {
        return;
    };
    // The margins are far beyond the solver's tolerances.
    let room = 1.1 * (claim.score - known_score).max(0.0) + 1e-7 * claim.score.abs();
    for ((column, value), cost) in attempt
        .columns
        .iter_mut()
        .zip(values)
        .zip(claim.reduced_costs)
    {
        if column.is_integer && cost.abs() > 1e-4 {
            let reach = (room * program.objective_scale / cost.abs()).ceil() + 1.0;
            column.low = column.low.max((value - reach).min(column.start).floor());
            column.high = column.high.min((value + reach).max(column.start).ceil());
        }
    }
}

//! Narrows whole quantities to those that can match a known plan, by the reduced costs of the relaxation.
//!
//! HiGHS does the same, but only after its slow set-up of wide columns. The proof rests on this step, so its margins
//! are far beyond the solver's tolerances.

use denovo_model::tolerance::{REAL_REDUCED_COST, SOLVED_BOUND_MARGIN};

use crate::highs::{Attempt, End};
use crate::program::{Column, Program};
use crate::search::best::Best;
use crate::settings::Stop;

/// Tightens the columns of `attempt`, keeping every plan that is as good as the best.
pub(super) fn narrow(attempt: &mut Attempt, program: &Program, best: &Best, stop: &Stop) {
    if !attempt.columns.iter().any(Column::is_wide) || best.is_good_enough(stop) {
        return;
    }
    let Some(known) = best.values(program) else {
        return;
    };
    let claim = attempt.clone().relaxing(|_| true).run(program, stop);
    let Some(values) = claim.values.filter(|_| claim.end == End::Solved) else {
        return;
    };
    let room = 1.1 * (claim.score - best.score).max(0.0) + SOLVED_BOUND_MARGIN * claim.score.abs();
    for (position, column) in attempt.columns.iter_mut().enumerate() {
        let (value, cost) = (values[position], claim.reduced_costs[position].abs());
        if column.is_integer && cost > REAL_REDUCED_COST {
            let reach = (room * program.objective_scale / cost).ceil() + 1.0;
            column.restrict(
                (value - reach).min(known[position]).floor(),
                (value + reach).max(known[position]).ceil(),
            );
        }
    }
}

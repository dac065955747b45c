//! Lowers the relaxation's bound by adding the rows that it breaks.

use denovo_model::tolerance::{BROKEN_CUT, SOLVED_BOUND_MARGIN, WORTH_A_ROUND_OF_CUTS};

use crate::formulation::Cuts;
use crate::highs::{End, Relaxation};
use crate::program::{Program, Row, sum_at};
use crate::search::best::Best;
use crate::settings::Stop;

/// Of the time left. A firm's dive needs far more of it than a price list's, and adds rows as it goes.
const SHARE: f64 = 0.3;
const SHARE_FOR_A_FIRM: f64 = 0.08;
const MOST_ROUNDS: usize = 40;
/// Shares of the way from the best plan to the relaxation, at which a plan is tried.
const BLENDS: [f64; 7] = [1.0, 0.995, 0.985, 0.97, 0.94, 0.85, 0.6];

/// Returns the added rows that bind, or `None` if the relaxation has no optimum in time.
pub(super) fn tighten(
    relaxation: &mut Relaxation,
    program: &Program,
    cuts: &Cuts,
    best: &mut Best,
    stop: &Stop,
) -> Option<Vec<Row>> {
    let until = stop.after_share(if program.is_of_firm {
        SHARE_FOR_A_FIRM
    } else {
        SHARE
    });
    let latest = stop.after_share(SHARE);
    if relaxation.solve() != End::Solved {
        return None;
    }
    let mut added = Vec::new();
    offer_blend(program, &relaxation.values, best);
    let mut last = f64::INFINITY;
    for round in 0.. {
        let score = relaxation.score;
        best.bound = best.bound.min(score + SOLVED_BOUND_MARGIN * score.abs());
        best.report(f64::NEG_INFINITY, f64::INFINITY);
        // The first two rounds give most of the gain.
        let is_late = if round < 2 { latest } else { until }.is_reached();
        let has_stalled = last - score < WORTH_A_ROUND_OF_CUTS * score.abs();
        if has_stalled || round == MOST_ROUNDS || is_late || best.is_good_enough(stop) {
            break;
        }
        let broken = cuts.broken_by(&relaxation.values);
        relaxation.add_rows(&broken);
        last = score;
        let is_done = broken.is_empty() || relaxation.solve() != End::Solved;
        added.extend(broken);
        if is_done {
            break;
        }
        let binds: Vec<bool> = added
            .iter()
            .map(|row| binds(row, &relaxation.values))
            .collect();
        relaxation.keep_last_rows(&binds);
        let mut binds = binds.into_iter();
        added.retain(|_| binds.next() == Some(true));
    }
    offer_blend(program, &relaxation.values, best);
    Some(added)
}

fn binds(row: &Row, values: &[f64]) -> bool {
    row.bound - sum_at(&row.terms, values) <= BROKEN_CUT * (1.0 + row.bound.abs())
}

/// Where the bill follows from the quantities, those of the relaxation are a plan once they are trimmed to the budget.
fn offer_blend(program: &Program, relaxed: &[f64], best: &mut Best) {
    let Some(known) = best.values(program).filter(|_| best.model.is_plain()) else {
        return;
    };
    for share in BLENDS {
        let blend = |(column, (known, relaxed)): (&crate::program::Column, (&f64, &f64))| {
            let value = known + share * (relaxed - known);
            if column.is_integer && super::is_fraction(value) {
                value.floor()
            } else {
                value
            }
        };
        let values: Vec<f64> = program
            .columns
            .iter()
            .zip(known.iter().zip(relaxed))
            .map(blend)
            .collect();
        if best.consider(program, &values) {
            return;
        }
    }
}

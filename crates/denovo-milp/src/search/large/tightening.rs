//! Lowers the relaxation's bound by adding the rows that it breaks.

use denovo_model::tolerance::{BROKEN_CUT, WORTH_A_ROUND_OF_CUTS, WORTH_A_SLOW_ROUND};

use crate::formulation::Cuts;
use crate::highs::{End, Relaxation};
use crate::program::{Program, Row, sum_at};
use crate::search::best::Best;
use crate::settings::Stop;

/// Of the time left. A firm's dive needs far more of it than a price list's, and adds rows as it goes.
const SHARE: f64 = 0.3;
const SHARE_FOR_A_FIRM: f64 = 0.08;
/// Where there is a plan to improve instead, a round is given up after this share.
const SHARE_AT_MOST: f64 = 0.4;
const MOST_ROUNDS: usize = 40;
/// Rounds in a row that may gain nothing. After one, the next solution often breaks rows that do.
const MOST_STALLS: usize = 2;
/// Shares of the way from the best plan to the relaxation, at which a plan is tried.
const BLENDS: [f64; 7] = [1.0, 0.995, 0.985, 0.97, 0.94, 0.85, 0.6];

/// Starts from a solved relaxation. Returns the added rows that bind, and whether it is solved with them.
pub(super) fn tighten(
    relaxation: &mut Relaxation,
    program: &Program,
    cuts: &Cuts,
    has_first_plan: bool,
    best: &mut Best,
    stop: &Stop,
) -> (Vec<Row>, bool) {
    let until = stop.after_share(if program.is_of_firm {
        SHARE_FOR_A_FIRM
    } else {
        SHARE
    });
    let latest = stop.after_share(SHARE);
    let cut_off = stop.after_share(if has_first_plan { SHARE_AT_MOST } else { 1.0 });
    let (mut added, mut is_solved) = (Vec::new(), true);
    offer_blend(program, &relaxation.values, best);
    let (mut last, mut stalls) = (f64::INFINITY, 0);
    for round in 0.. {
        let score = relaxation.score;
        best.take_bound_of(relaxation);
        let gains_much = round < 2 || last - score > WORTH_A_SLOW_ROUND * score.abs();
        let is_late = if gains_much { latest } else { until }.is_reached();
        stalls = if last - score < WORTH_A_ROUND_OF_CUTS * score.abs() {
            stalls + 1
        } else {
            0
        };
        let has_stalled = stalls >= MOST_STALLS;
        if has_stalled || round == MOST_ROUNDS || is_late || best.is_good_enough(stop) {
            break;
        }
        let broken = cuts.broken_by(&relaxation.values);
        relaxation.add_rows(&broken);
        last = score;
        if broken.is_empty() {
            break;
        }
        added.extend(broken);
        if relaxation.solve_by(cut_off.deadline) != End::Solved {
            is_solved = false;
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
    (added, is_solved)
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

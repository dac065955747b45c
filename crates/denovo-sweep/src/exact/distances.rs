//! Settles the rows of a Chebyshev sweep where a proof exists.
//!
//! If no weight falls below some share of its old value, no plan's largest weighted distance does either. So each
//! solve puts a bound on the score at every other row, and a known plan that reaches its row's bound is optimal.

use denovo_model::tolerance::MEETS_BOUND;
use denovo_run::Proof;

use super::open_cell::OpenCell;

pub(super) fn settle(cell: &mut OpenCell) {
    // A score is minus a distance, so 0 is the first bound.
    let first = |row| (row, 0.0, true);
    // Each with its bound, and whether that was checked.
    let mut open: Vec<(usize, f64, bool)> = cell.open_rows().into_iter().map(first).collect();
    let mut solves = 0;
    loop {
        open.retain(|&(row, bound, is_checked)| {
            let proven = cell
                .best_known(row)
                .filter(|best| best.score >= bound * (1.0 + MEETS_BOUND));
            proven
                .inspect(|best| cell.prove(row, best.plan, Proof::Weights, is_checked))
                .is_none()
        });
        if open.is_empty() || !cell.can_prove() {
            return;
        }
        // Rows far apart seldom settle each other, so a spread of them can be solved at once.
        let stride = open.len().div_ceil((solves / 8).clamp(4, 256));
        let batch: Vec<usize> = open
            .iter()
            .skip(stride / 2)
            .step_by(stride)
            .map(|&(row, ..)| row)
            .collect();
        open.retain(|(row, ..)| batch.binary_search(row).is_err());
        solves += batch.len();
        let outcomes = cell.solve_all(&batch);
        for (&solved, outcome) in batch.iter().zip(&outcomes) {
            cell.take(solved, outcome);
            let Some(plan) = outcome.plan.as_ref().filter(|_| outcome.is_optimal()) else {
                continue;
            };
            let old = &cell.vectors.all[solved];
            let best = cell
                .compromise
                .score(&cell.compromise.achievements(plan), old);
            for (row, bound, is_checked) in &mut open {
                let shares = cell.vectors.all[*row]
                    .iter()
                    .zip(&**old)
                    .filter(|&(_, &old)| old > 0.0);
                let share = shares
                    .map(|(new, old)| new / old)
                    .fold(f64::INFINITY, f64::min);
                if best * share < *bound {
                    (*bound, *is_checked) = (best * share, outcome.is_checked);
                }
            }
        }
    }
}

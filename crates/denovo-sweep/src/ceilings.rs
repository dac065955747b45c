//! Settles the rows of a Chebyshev sweep where a proof exists.
//!
//! If no weight falls below some share of its old value, no plan's largest weighted distance does either. So each
//! solve puts a ceiling on the rank at every other row, and a known plan that reaches its row's ceiling is optimal.

use denovo_run::Proof;
use rayon::prelude::*;

use crate::board::Board;

pub(crate) fn settle(board: &mut Board) {
    // A rank is minus a distance, so 0 is the first ceiling.
    let mut open: Vec<(usize, f64)> = board
        .open_rows()
        .into_iter()
        .map(|row| (row, 0.0))
        .collect();
    let mut solves = 0;
    loop {
        open.retain(|&(row, ceiling)| {
            let proven = board
                .leader(row)
                .filter(|leader| leader.rank >= ceiling * (1.0 + 1e-12));
            proven
                .inspect(|leader| board.prove(row, leader.plan, Proof::Weights))
                .is_none()
        });
        if open.is_empty() || !board.can_prove() {
            return;
        }
        // Rows far apart seldom settle each other, so a spread of them can be solved at once.
        let stride = open.len().div_ceil((solves / 8).clamp(4, 256));
        let batch: Vec<usize> = open
            .iter()
            .skip(stride / 2)
            .step_by(stride)
            .map(|&(row, _)| row)
            .collect();
        open.retain(|(row, _)| batch.binary_search(row).is_err());
        solves += batch.len();
        let outcomes: Vec<_> = batch.par_iter().map(|&row| board.solve(row)).collect();
        for (&solved, outcome) in batch.iter().zip(&outcomes) {
            board.take(solved, outcome);
            let Some(plan) = outcome.plan.as_ref().filter(|_| outcome.is_optimal()) else {
                continue;
            };
            let old = &board.vectors.all[solved];
            let best = board.compromise.rank(&board.compromise.merits(plan), old);
            for (row, ceiling) in &mut open {
                let shares = board.vectors.all[*row]
                    .iter()
                    .zip(&**old)
                    .filter(|&(_, &old)| old > 0.0);
                *ceiling = ceiling.min(
                    best * shares
                        .map(|(new, old)| new / old)
                        .fold(f64::INFINITY, f64::min),
                );
            }
        }
    }
}

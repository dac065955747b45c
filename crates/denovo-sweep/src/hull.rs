//! Settles the rows of a method that is linear in its weights, with few solves.
//!
//! A plan that is optimal at some weights is optimal at every mixture of them. So each row goes to the best known
//! plan, and only the corners of each plan's rows are solved, until none of them finds a better one. The corners are
//! found by Clarkson's method, which works for any number of objectives and for weights off a lattice.

use denovo_milp::{Outcome, direction_out};
use denovo_run::Proof;
use rayon::prelude::*;

use crate::board::Board;

/// What was found out about the rows that one plan leads.
#[derive(Default)]
struct Survey {
    solved: Vec<(usize, Outcome)>,
    proven: Vec<usize>,
}

pub(crate) fn settle(board: &mut Board) {
    crate::borders::solve(board);
    while board.can_prove() {
        let regions = board.regions();
        if regions.is_empty() {
            return;
        }
        let surveys: Vec<_> = regions
            .into_par_iter()
            .map(|(plan, rows)| (plan, survey(board, plan, rows)))
            .collect();
        for (plan, survey) in &surveys {
            for &row in &survey.proven {
                board.prove(
                    row,
                    *plan,
                    if survey.solved.is_empty() {
                        board.proof(row, *plan)
                    } else {
                        Proof::Weights
                    },
                );
            }
        }
        for (row, outcome) in surveys.iter().flat_map(|(_, survey)| &survey.solved) {
            board.take(*row, outcome);
        }
    }
}

/// Solves at the corners of `rows` until `plan` is proven for them all, or is beaten at one.
fn survey(board: &Board, plan: usize, rows: Vec<usize>) -> Survey {
    let (known, weights) = (&board.plans[plan], &board.vectors.all);
    let is_inner = |&row: &usize| {
        board
            .vectors
            .is_between(row, |neighbour| board.holder(neighbour) == Some(plan))
    };
    let (inner, mut rim): (Vec<_>, Vec<_>) = rows.into_iter().partition(is_inner);
    let mut corners = known.corners.clone();
    let mut survey = Survey::default();
    while let Some(&next) = rim.last() {
        let Some(direction) = direction_out(&weights[next], &corners) else {
            survey.proven.extend(rim.pop());
            continue;
        };
        let reach = |place: &usize| reach(&weights[rim[*place]], &direction);
        let farthest = (0..rim.len())
            .max_by(|a, b| reach(a).total_cmp(&reach(b)))
            .unwrap_or_default();
        let row = rim.remove(farthest);
        let outcome = board.solve(row);
        let holds = outcome.is_optimal() && outcome.plan.as_ref() == Some(&known.plan);
        survey.solved.push((row, outcome));
        if !holds {
            return survey;
        }
        corners.push(weights[row].to_vec());
    }
    survey.proven.extend(inner);
    survey
}

/// How far `weights` lie along `direction`. The slight curve breaks ties in favour of a corner.
fn reach(weights: &[f64], direction: &[f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    weights
        .iter()
        .zip(direction)
        .map(|(weight, along)| weight / total * (along + 1e-7 * weight / total))
        .sum()
}

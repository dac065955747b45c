//! Settles the rows of a method that is linear in its weights, with few solves.
//!
//! A plan that is optimal at some weights is optimal at every average of them. So each row goes to the best known
//! plan, and only the corners of each plan's rows are solved, until none of them finds a better one. The corners are
//! found by Clarkson's method, which works for any number of objectives and for weights off a lattice.

use denovo_milp::{Outcome, direction_out};
use denovo_model::tolerance::CORNER_PREFERENCE;
use denovo_run::Proof;
use rayon::prelude::*;

use super::open_cell::OpenCell;

/// What was found out about the rows that one plan leads.
#[derive(Default)]
struct RegionCheck {
    solved: Vec<(usize, Outcome)>,
    proven: Vec<usize>,
}

pub(super) fn settle(cell: &mut OpenCell) {
    super::borders::solve(cell);
    while cell.can_prove() {
        let regions = cell.regions();
        if regions.is_empty() {
            return;
        }
        let checks: Vec<_> = Vec::from_iter(regions)
            .into_par_iter()
            .with_max_len(1)
            .map(|(plan, rows)| (plan, check_region(cell, plan, rows)))
            .collect();
        for (plan, check) in &checks {
            for &row in &check.proven {
                let proof = match check.solved.is_empty() {
                    true => cell.proof(row, *plan),
                    false => Proof::Weights,
                };
                cell.prove(row, *plan, proof, true);
            }
        }
        for (row, outcome) in checks.iter().flat_map(|(_, check)| &check.solved) {
            cell.take(*row, outcome);
        }
    }
}

/// Solves at the corners of `rows` until `plan` is proven for them all, or is beaten at one.
fn check_region(cell: &OpenCell, plan: usize, rows: Vec<usize>) -> RegionCheck {
    let (known, weights) = (&cell.plans[plan], &cell.vectors.all);
    let is_inner = |&row: &usize| {
        !cell.is_late()
            && cell
                .vectors
                .is_between(row, |neighbour| cell.plan_of(neighbour) == Some(plan))
    };
    let (inner, mut edge): (Vec<_>, Vec<_>) = rows.into_iter().partition(is_inner);
    let mut corners = known.corners.clone();
    let mut check = RegionCheck::default();
    while let Some(&next) = edge.last() {
        if cell.is_late() {
            return check;
        }
        let Some(direction) = direction_out(&weights[next], &corners) else {
            check.proven.extend(edge.pop());
            continue;
        };
        let reach = |place: &usize| reach(&weights[edge[*place]], &direction);
        let farthest = (0..edge.len())
            .max_by(|a, b| reach(a).total_cmp(&reach(b)))
            .unwrap_or_default();
        let row = edge.remove(farthest);
        let outcome = cell.solve(row);
        let holds = outcome.is_optimal() && outcome.plan.as_ref() == Some(&known.plan);
        check.solved.push((row, outcome));
        if !holds {
            return check;
        }
        corners.push(weights[row].to_vec());
    }
    check.proven.extend(inner);
    check
}

/// How far `weights` lie along `direction`. The slight curve breaks ties in favour of a corner.
fn reach(weights: &[f64], direction: &[f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    weights
        .iter()
        .zip(direction)
        .map(|(weight, along)| weight / total * (along + CORNER_PREFERENCE * weight / total))
        .sum()
}

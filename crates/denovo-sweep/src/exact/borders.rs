//! Solves where the regions of known plans meet, before any row is solved.
//!
//! The rows of a large region have a ragged edge with many corners. The region itself has few, and shares each with
//! its neighbours, so one solve there serves several plans.

use denovo_criteria::meeting_points;
use denovo_milp::direction_out;
use rayon::prelude::*;

use super::open_cell::OpenCell;

/// A region with fewer rows is settled sooner by its own.
const LARGE_REGION: usize = 15;
/// These solves may find plans that win at no row, and there can be very many of those.
const MOST_ROUNDS: usize = 16;
/// Meeting points grow quickly in number with the plans and the objectives.
const MOST_PLANS_TIMES_OBJECTIVES: usize = 400;
const MOST_OBJECTIVES: usize = 8;

pub(super) fn solve(cell: &mut OpenCell) {
    let mut allowance = cell.open_rows().len() / 8;
    for _ in 0..MOST_ROUNDS {
        let regions = cell.regions();
        let is_large = |plan: &usize| {
            regions
                .get(plan)
                .is_some_and(|rows| rows.len() >= LARGE_REGION)
        };
        let achievements: Vec<&[f64]> = cell
            .plans
            .iter()
            .filter_map(|known| known.achievements.as_deref())
            .collect();
        if cell.is_late()
            || !regions.keys().any(is_large)
            || achievements[0].len() > MOST_OBJECTIVES
            || achievements.len() * achievements[0].len() > MOST_PLANS_TIMES_OBJECTIVES
        {
            return;
        }
        let mut points = meeting_points(&achievements);
        points.retain(|point| {
            let is_unproven =
                |plan: usize| direction_out(point, &cell.plans[plan].corners).is_some();
            !cell.is_late()
                && cell
                    .best_at(point)
                    .into_iter()
                    .filter(is_large)
                    .any(is_unproven)
        });
        if points.is_empty() || points.len() > allowance {
            return;
        }
        // Points solved together often find the same new plan.
        points.truncate((points.len() / 3).max(2));
        allowance -= points.len();
        let start = |point: &[f64]| {
            cell.best_at(point)
                .first()
                .map(|&plan| &cell.plans[plan].plan)
        };
        let outcomes: Vec<_> = points
            .par_iter()
            .with_max_len(1)
            .map(|point| cell.solve_at(point, start(point)))
            .collect();
        for (point, outcome) in points.iter().zip(&outcomes) {
            cell.learn_optimum(outcome, point);
        }
        if !outcomes.iter().all(|outcome| outcome.is_optimal()) {
            return;
        }
    }
}

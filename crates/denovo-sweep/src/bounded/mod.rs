//! Gives every open row the best plan known and a bound, and then solves the loosest rows until all are close enough.
//!
//! Each solve helps other rows too: its plan is a candidate wherever it fits, and its bound carries over to other
//! weights and to smaller budgets.

mod cell;
mod cell_bounds;
mod interpolation;

use denovo_criteria::Timed;
use std::time::Instant;

use rayon::prelude::*;

use crate::context::{ROWS_SHARE, Stages};
use crate::findings::ProvenBound;
use crate::payoffs::CellPayoff;
use crate::recorded::Recorded;
use crate::rows::CellRows;
use cell::BoundedCell;

/// How many rows are solved side by side, at first and at most. Without a time limit it does not depend on threads.
const ROUND: (usize, usize) = (8, 256);
/// A row's first turn is at least the time for all rows over this. Fewer good solves are worth more than many poor.
const MOST_TURNS: usize = 64;
/// After a stop, rows are compared with plans or bounds about this many times in all, so that the run ends soon.
/// With more than three objectives each comparison takes longer, and there are fewer.
const LAST_COMPARISONS: usize = 10_000_000;

/// Closes the open `rows` of the `cells` of each scenario. Returns whether all are settled.
pub(crate) fn settle(
    stages: &Stages,
    cells: &[Vec<CellPayoff>],
    rows: &mut [Vec<CellRows>],
) -> bool {
    let (mut open, mut own_plans, mut targets) = (Vec::new(), Vec::new(), Vec::new());
    for ((series, cells), rows) in stages.series.iter().zip(cells).zip(rows) {
        let solver = &series.solver;
        let has_work = |(cell, rows): (&CellPayoff, &CellRows)| {
            rows.has_open_rows() && cell.compromise(stages.sweep).is_ok()
        };
        if !cells.iter().zip(rows.iter()).any(has_work) {
            continue;
        }
        // Larger budgets come first, since their bounds hold for the smaller ones.
        for (cell, rows) in cells.iter().zip(rows).rev() {
            report(stages, solver, cell, rows);
            if let (true, Ok(compromise)) = (rows.has_open_rows(), cell.compromise(stages.sweep)) {
                let plans = cell.payoff.iter().flat_map(|payoff| payoff.plans());
                own_plans.push(
                    plans
                        .map(|plan| solver.findings().add_plan(plan, None))
                        .collect::<Vec<_>>(),
                );
                open.push(BoundedCell::new(stages, solver, compromise, rows));
                targets.push(rows);
            }
        }
    }
    let open_rows: usize = open.iter().map(|cell| cell.unsettled).sum();
    let is_stopped = open_rows == 0 || !tighten(stages, &mut open, &own_plans);
    let latest = if is_stopped {
        LAST_COMPARISONS / open_rows.max(1) / stages.vectors.all[0].len().pow(2).div_ceil(9)
    } else {
        usize::MAX
    };
    let finish = |((mut cell, of_table), rows): ((BoundedCell, Vec<usize>), &mut CellRows)| {
        cell.catch_up(latest, &of_table);
        cell.finish(rows)
    };
    open.into_par_iter()
        .zip(own_plans)
        .zip(targets)
        .map(finish)
        .reduce(|| true, |a, b| a && b)
}

/// Adds what the earlier stages found at a cell to the findings.
fn report(stages: &Stages, solver: &Recorded, cell: &CellPayoff, rows: &CellRows) {
    cell.report_to(solver);
    let mut findings = solver.findings();
    findings.has_unchecked |= rows.has_unchecked;
    for plan in &rows.plans {
        findings.add_plan(plan, None);
    }
    for &id in &rows.nondominated {
        findings.add_plan(&rows.plans[id], Some(cell.study.budget()));
    }
    if let Ok(compromise) = cell.compromise(stages.sweep) {
        let bound = |&(row, most): &(usize, f64)| {
            ProvenBound::on_score(&compromise, &stages.vectors.all[row], most)
        };
        findings.bounds.extend(rows.bounds.iter().filter_map(bound));
    }
}

/// Solves the loosest rows in rounds. Returns whether it got to the end.
fn tighten(stages: &Stages, cells: &mut [BoundedCell], own_plans: &[Vec<usize>]) -> bool {
    let time = stages.time_left().map(|left| left.mul_f64(ROWS_SHARE));
    let (began, threads) = (Instant::now(), rayon::current_num_threads());
    let left = || time.map(|time| time.saturating_sub(began.elapsed()));
    let is_stopped = || {
        stages.series[0]
            .solver
            .study()
            .for_at_most(left())
            .is_stopped()
    };
    let (mut solves, mut turn) = (0, None);
    while !is_stopped() {
        let size = (solves / 8)
            .min(ROUND.1)
            .max(if time.is_some() { threads } else { ROUND.0 });
        // Without a time limit only the total counts, so the smaller budgets wait for the bounds of the larger.
        let (mut unsettled, mut round) = (0, Vec::new());
        for (index, (cell, of_table)) in cells.iter_mut().zip(own_plans).enumerate() {
            if cell.unsettled > 0 && (time.is_some() || unsettled < size) && !is_stopped() {
                cell.catch_up(usize::MAX, of_table);
                unsettled += cell.unsettled;
                round.extend(
                    cell.loosest()
                        .into_iter()
                        .map(|(urgency, place)| (urgency, index, place)),
                );
            }
        }
        if round.is_empty() {
            return !is_stopped();
        }
        round.sort_by(|a, b| b.0.total_cmp(&a.0));
        round.truncate(size);
        turn = turn.or(time.map(|time| time / unsettled.div_ceil(threads).min(MOST_TURNS) as u32));
        let outcomes: Vec<_> = (round.par_iter())
            .map(|&(_, index, place)| cells[index].solve(place, turn, left()))
            .collect();
        solves += round.len();
        let mut has_helped = false;
        for (&(_, index, place), outcome) in round.iter().zip(outcomes) {
            has_helped |= cells[index].take(place, outcome);
        }
        // On a large model a short turn may end before the solver has anything to show.
        if !has_helped {
            turn = turn.map(|turn| turn.saturating_add(turn / 2));
        }
    }
    false
}

//! The worth of the limits in each cell of a sweep, for its best plan in the first objective.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use denovo_criteria::{LimitWorth, Study};
use denovo_milp::{Outcome, Query, Solve};
use denovo_model::{Model, Status};
use denovo_run::{Run, WorthRow};

use crate::journal::Journal;

/// The share of a time limit for the rows of a sweep that is also asked for the worth of limits.
pub(crate) const SHARE_BEFORE_WORTH: f64 = 0.6;
/// The share of a cell's time for its best plan.
const PLAN_SHARE: f64 = 0.2;

/// A solver that may use only a share of another's time, and counts its solves.
pub(crate) struct TimeShare<'a> {
    solver: &'a dyn Solve,
    deadline: Option<Instant>,
    solves: AtomicUsize,
}

impl<'a> TimeShare<'a> {
    pub(crate) fn new(solver: &'a dyn Solve, share: f64) -> Self {
        let now = Instant::now();
        let deadline =
            (solver.deadline()).map(|end| now + end.saturating_duration_since(now).mul_f64(share));
        Self {
            solver,
            deadline,
            solves: AtomicUsize::new(0),
        }
    }
}

impl Solve for TimeShare<'_> {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        self.solves
            .fetch_add(usize::from(!self.is_stopped()), Relaxed);
        let mut query = query.clone();
        query.deadline = query.deadline.into_iter().chain(self.deadline).min();
        self.solver.solve(model, &query)
    }

    fn is_stopped(&self) -> bool {
        self.solver.is_stopped() || self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    fn gap(&self) -> f64 {
        self.solver.gap()
    }
}

/// Fills in `run.worth`. These solves are of changed models, so the journal cannot hold them.
pub(crate) fn add_worth(
    run: &mut Run,
    scenarios: &[(&str, &Model)],
    solver: &dyn Solve,
    journal: &Journal,
) {
    let solver = TimeShare::new(solver, 1.0);
    let cells = run.cells.iter().filter(|cell| !cell.ideal.is_empty());
    let cells = cells.filter_map(|cell| {
        Some((
            cell,
            scenarios.iter().find(|(id, _)| *id == cell.scenario)?.1,
        ))
    });
    let cells: Vec<_> = cells.collect();
    let mut rows = Vec::new();
    for (position, &(cell, model)) in cells.iter().enumerate() {
        let study = Study::new(model, &solver)
            .at(cell.budget)
            .with_share(1.0 / (cells.len() - position) as f64);
        let plans = cell.rows.iter().filter_map(|row| run.plans.get(row.plan?));
        let start = plans.max_by(|a, b| model.gains(a)[0].total_cmp(&model.gains(b)[0]));
        let best = study.with_share(PLAN_SHARE).best_in_from(0, start);
        let limits = study.worth_of_limits(0, &best);
        let is_open = |row: &LimitWorth| {
            row.is_cut_short || matches!(row.status, Status::Limit | Status::Failed)
        };
        journal
            .was_cut_short
            .fetch_or(best.is_cut_short || limits.iter().any(is_open), Relaxed);
        rows.extend(limits.iter().map(|limit| {
            let mut row = worth_row(model, 0, limit);
            (row.scenario, row.budget) = (cell.scenario.clone(), cell.budget);
            row
        }));
    }
    run.worth = rows;
    journal
        .solved
        .fetch_add(solver.solves.into_inner(), Relaxed);
}

/// The worth of a limit to objective `k`, as it is stored. Its scenario and budget are yet to be set.
pub fn worth_row(model: &Model, k: usize, found: &LimitWorth) -> WorthRow {
    let limit = &found.limit;
    let mut row = WorthRow::new(
        &model.objectives()[k].id,
        limit.kind,
        limit.value,
        found.status,
    );
    (row.id, row.key) = (limit.id.clone(), limit.key.map(Into::into));
    row.period = limit
        .period
        .and_then(|t| model.period_name(t))
        .map(Into::into);
    (row.step, row.worth) = (found.step, found.worth);
    [row.from, row.to] = found.range;
    row
}

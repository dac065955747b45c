//! The worth of the limits in each cell of a sweep, for its best plan in the first objective.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use denovo_criteria::{LimitWorth, Study};
use denovo_milp::Solve;
use denovo_model::{Model, Plan};
use denovo_run::{Cell, Run, WorthRow};

use crate::journal::Journal;
use crate::time_share::TimeShare;
use crate::worth_note::WorthNote;

/// The share of a time limit for the rows of a sweep that is also asked for the worth of limits.
pub(crate) const SHARE_BEFORE_WORTH: f64 = 0.6;
/// Time that a pass over the cells leaves goes to another, over what is still open.
const MOST_PASSES: usize = 8;

/// The limits of one cell.
struct CellLimits<'a> {
    cell: &'a Cell,
    model: &'a Model,
    rows: Vec<LimitWorth>,
}

impl CellLimits<'_> {
    fn is_open(&self) -> bool {
        self.rows.iter().any(|row| row.is_cut_short)
    }

    fn settle(&mut self, plans: &[Arc<Plan>], solver: &TimeShare, journal: &Journal) {
        let (cell, model) = (self.cell, self.model);
        let plans = cell.rows.iter().filter_map(|row| plans.get(row.plan?));
        let start =
            plans.max_by(|a, b| model.system().gains(a)[0].total_cmp(&model.system().gains(b)[0]));
        let study = Study::new(model, solver).at(cell.budget);
        let keep = |limit, row: &LimitWorth| journal.write(&WorthNote::of(cell, limit, row));
        study.settle_limits(0, start, &mut self.rows, &keep);
    }
}

/// Fills in `run.worth`, going on from the rows that the journal holds.
pub(crate) fn add_worth(
    run: &mut Run,
    scenarios: &[(&str, &Model)],
    solver: &dyn Solve,
    journal: &Journal,
) {
    let mut notes: HashMap<_, Vec<&WorthNote>> = HashMap::new();
    for note in &journal.worth {
        let cell = (&note.scenario, note.budget.map(f64::to_bits));
        notes.entry(cell).or_default().push(note);
    }
    let cells = run.cells.iter().filter(|cell| !cell.ideal.is_empty());
    let cells = cells.filter_map(|cell| {
        let model = scenarios.iter().find(|(id, _)| *id == cell.scenario)?.1;
        let mut rows = Study::new(model, solver).at(cell.budget).open_limits();
        let known = notes.get(&(&cell.scenario, cell.budget.map(f64::to_bits)));
        for note in known.into_iter().flatten() {
            if let Some(row) = rows.get_mut(note.limit) {
                note.restore(row);
            }
        }
        Some(CellLimits { cell, model, rows })
    });
    let mut cells: Vec<_> = cells.collect();
    for _ in 0..solver.deadline().map_or(1, |_| MOST_PASSES) {
        let open: Vec<_> = cells.iter_mut().filter(|cell| cell.is_open()).collect();
        for (waiting, cell) in (1..=open.len()).rev().zip(open) {
            let turn = TimeShare::new(solver, 1.0 / waiting as f64);
            if !turn.is_stopped() && journal.write_error.get().is_none() {
                cell.settle(&run.plans, &turn, journal);
            }
            journal.solved.fetch_add(turn.solves.into_inner(), Relaxed);
        }
    }
    (journal.was_cut_short).fetch_or(cells.iter().any(CellLimits::is_open), Relaxed);
    let stored = cells.iter().flat_map(|CellLimits { cell, model, rows }| {
        rows.iter().map(|limit| {
            let mut row = worth_row(model, 0, limit);
            (row.scenario, row.budget) = (cell.scenario.clone(), cell.budget);
            row
        })
    });
    run.worth = stored.collect();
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
    [row.at_least, row.at_most] = found.bounds;
    row
}

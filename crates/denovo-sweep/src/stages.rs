//! The stages of a sweep, and how they share a time limit: payoff tables, rows, and what describes each cell.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use denovo_criteria::Timed;
use denovo_criteria::{Method, Payoff, Shape, Study, Turns};
use denovo_milp::Outcome;
use denovo_model::Status;
use denovo_run::{Cell, Design, Landmarks, Row, Run};
use rayon::prelude::*;

use crate::context::{ScenarioCells, Stages};
use crate::payoffs::{CellPayoff, Payoffs};
use crate::recorded::Recorded;
use crate::reference_plans::reference_plans;
use crate::rows::{CellRows, solved_row};
use crate::{bounded, exact};

/// The share of a time limit for the payoff tables.
const PAYOFF_SHARE: f64 = 0.25;
/// Their share of what is left, if the rows are done early and the tables are not.
const RESUMED_PAYOFF_SHARE: f64 = 0.7;

/// How often the rows are measured again against tables that they have beaten.
const MOST_RAISES: usize = 4;

/// All of a cell but the rows that have a plan.
#[derive(Default)]
struct Description {
    cell: Cell,
    /// Why no row has a plan.
    none: Option<Outcome>,
    reference_plans: Option<Landmarks>,
}

impl<'a> Stages<'a> {
    pub(crate) fn run(&self, run: &mut Run) {
        let mut cells = self.payoffs(PAYOFF_SHARE, &[]);
        let is_proven = |cell: &CellPayoff| cell.payoff.as_ref().map_or(true, Payoff::is_proven);
        let ((rows, are_settled), descriptions) = if self.time_left().is_none()
            && cells.iter().flatten().all(is_proven)
        {
            rayon::join(|| self.rows(&cells), || self.describe(&cells))
        } else {
            let is_cut_short =
                |cells: &[Vec<CellPayoff>]| cells.iter().flatten().any(CellPayoff::is_cut_short);
            let mut rows = self.rows(&cells);
            if self.time_left().is_some() {
                if rows.1 && is_cut_short(&cells) && !self.job.solver.is_stopped() {
                    cells = self.payoffs(RESUMED_PAYOFF_SHARE, &cells);
                    rows = self.rows(&cells);
                }
                // A solve that ran out of its share has since been done again, or shows in an unsettled row.
                self.journal
                    .was_cut_short
                    .store(is_cut_short(&cells), Relaxed);
            }
            for _ in 0..MOST_RAISES {
                if !self.raise_tables(&mut cells, &mut rows.0) {
                    break;
                }
                rows.1 &= bounded::settle(self, &cells, &mut rows.0);
            }
            (rows, self.describe(&cells))
        };
        self.journal.was_cut_short.fetch_or(!are_settled, Relaxed);
        let payoffs = cells.iter().flatten();
        for ((cell, rows), description) in payoffs.zip(rows.into_iter().flatten()).zip(descriptions)
        {
            self.store(run, cell, rows, description);
        }
        self.series
            .iter()
            .for_each(|series| raise_ideals(run, &series.solver));
        // The rows are what a gap is asked for. Whatever else ran out of time, they need no further run.
        let is_within_gap = |row: &Row| match row.status {
            Status::Feasible => row.gap.is_some_and(|gap| gap <= self.job.gap),
            status => ![Status::Limit, Status::Failed].contains(&status),
        };
        let mut rows = run.cells.iter().flat_map(|cell| &cell.rows);
        if self.job.gap > 0.0 && rows.all(is_within_gap) {
            self.journal.was_cut_short.store(false, Relaxed);
        }
    }

    /// A row's plan may beat a table that is not proven. The table then takes it, and the rows that are measured
    /// against it are open again. Returns whether any are.
    fn raise_tables(&self, cells: &mut [Vec<CellPayoff>], rows: &mut [Vec<CellRows>]) -> bool {
        let mut is_any_open = false;
        for (cells, rows) in cells.iter_mut().zip(rows) {
            let plans: Vec<_> = rows
                .iter()
                .flat_map(|rows| rows.plans.iter().cloned())
                .collect();
            for (cell, rows) in cells.iter_mut().zip(rows) {
                if cell.raise(plans.iter())
                    && !matches!(self.sweep.method, Method::Lexicographic(_))
                {
                    rows.rows.fill(None);
                    // They were found on the old scales, and the findings have them in the model's own units.
                    rows.bounds.clear();
                    is_any_open = true;
                }
            }
        }
        is_any_open
    }

    fn payoffs(&self, share: f64, earlier: &[Vec<CellPayoff>]) -> Vec<Vec<CellPayoff<'a>>> {
        let objectives = self.vectors.all[0].len();
        let cells: usize = self.series.iter().map(|series| series.budgets.len()).sum();
        let turns = Turns::new(cells * objectives, objectives);
        let searches: Vec<_> = (self.series.iter())
            .map(|series| Payoffs {
                solver: &series.solver,
                stage: series.solver.study().with_share(share),
                turns: &turns,
                reuse: self.sweep.reuse,
            })
            .collect();
        let search = |(index, search): (usize, &Payoffs<'a, '_>)| {
            search.at(
                self.series[index].budgets,
                earlier.get(index).map_or(&[], |cells| cells),
            )
        };
        searches.par_iter().enumerate().map(search).collect()
    }

    /// The rows of every cell, and whether all are settled.
    fn rows(&self, cells: &[Vec<CellPayoff>]) -> (Vec<Vec<CellRows>>, bool) {
        let is_timed = self.time_left().is_some();
        let carries_bounds = self.sweep.reuse && self.sweep.method.takes_weights();
        let is_exact = self.job.gap == 0.0 || !(carries_bounds || is_timed);
        let exactly = || {
            cells
                .par_iter()
                .map(|cells| exact::settle(self, cells))
                .collect()
        };
        let mut rows: Vec<Vec<CellRows>> = if is_exact {
            exactly()
        } else if self.journal.has_format_0() {
            // The program that wrote this journal searched exactly at every gap, so that search finds its answers.
            self.journal.only_replays.store(true, Relaxed);
            let rows = exactly();
            self.journal.only_replays.store(false, Relaxed);
            rows
        } else {
            let open = |_| CellRows::open(self.vectors.all.len());
            cells
                .iter()
                .map(|cells| cells.iter().map(open).collect())
                .collect()
        };
        let are_settled = bounded::settle(self, cells, &mut rows);
        (rows, are_settled)
    }

    fn describe(&self, cells: &[Vec<CellPayoff>]) -> Vec<Description> {
        let describe_series = |(series, cells): (&ScenarioCells, &Vec<CellPayoff>)| {
            // Why small budgets have no plan. It is the same for them all.
            let cause = OnceLock::new();
            let describe = |cell| self.describe_cell(series.solver.scenario, cell, &cause);
            cells.par_iter().map(describe).collect::<Vec<_>>()
        };
        self.series
            .par_iter()
            .zip(cells)
            .flat_map_iter(describe_series)
            .collect()
    }

    fn describe_cell(
        &self,
        scenario: &str,
        found: &CellPayoff,
        cause: &OnceLock<String>,
    ) -> Description {
        let (study, mut description) = (found.study, Description::default());
        let cell = &mut description.cell;
        (cell.scenario, cell.budget) = (scenario.into(), study.budget());
        if let Ok(payoff) = &found.payoff {
            (cell.ideal, cell.nadir) = (payoff.ideal.clone(), payoff.nadir.clone());
            cell.is_proven = payoff.is_proven();
            cell.is_nadir_proven = payoff.is_nadir_proven();
            if self.sweep.method == Method::Design {
                cell.design = optimum_path(&study, payoff);
            }
            if self.marked_budget == Some(study.budget()) {
                description.reference_plans = reference_plans(study, scenario, payoff);
            }
        } else if let Err(none) = found.compromise(self.sweep) {
            let equal = vec![1.0; study.model().objectives().len()];
            let none = study.without_ideal(none.clone(), &self.sweep.method, &equal);
            description.none = Some(with_cause(none, || {
                cause.get_or_init(|| study.explain().reason).clone()
            }));
            (self.progress)(self.vectors.all.len());
        }
        description
    }

    fn store(&self, run: &mut Run, found: &CellPayoff, rows: CellRows, description: Description) {
        let Description {
            mut cell,
            none,
            reference_plans,
        } = description;
        let (method, CellRows { rows, plans, .. }) = (&self.sweep.method, rows);
        cell.rows = match none {
            Some(none) => vec![solved_row(&none, None); rows.len()],
            None => rows.into_iter().flatten().collect(),
        };
        if let (Method::Design, Ok(payoff)) = (method, &found.payoff) {
            let plan = cell.rows[0].plan.map(|id| &plans[id]);
            cell.design.attainment = plan.map(|plan| payoff.attainment(found.study.model(), plan));
        }
        for (row, weights) in cell.rows.iter_mut().zip(&self.vectors.all) {
            row.weights = method.takes_weights().then(|| Arc::clone(weights));
        }
        if let Ok(compromise) = found.compromise(self.sweep)
            && compromise.shape() != Shape::Stages
        {
            let achievements =
                Vec::from_iter(plans.iter().map(|plan| compromise.achievements(plan)));
            for (row, weights) in cell.rows.iter_mut().zip(&self.vectors.all) {
                row.score = row
                    .plan
                    .and_then(|id| compromise.formula(&achievements[id], weights));
            }
            cell.scales = compromise.scales().into();
        }
        run.manifest.landmarks.extend(reference_plans);
        run.push_with(cell, &plans);
    }
}

/// The last search may have beaten a row of a table that is not proven. No stored ideal stays below such a plan.
pub(crate) fn raise_ideals(run: &mut Run, solver: &Recorded) {
    let is_own = |cell: &Cell| cell.scenario == solver.scenario;
    if run.cells.iter().all(|cell| cell.is_proven || !is_own(cell)) {
        return;
    }
    let rows = run
        .cells
        .iter()
        .filter(|cell| is_own(cell))
        .flat_map(|cell| &cell.rows);
    let plans: BTreeSet<usize> = rows.filter_map(|row| row.plan).collect();
    for cell in run
        .cells
        .iter_mut()
        .filter(|cell| is_own(cell) && !cell.is_proven)
    {
        let plans = plans.iter().map(|&id| &run.plans[id]);
        for plan in plans.filter(|plan| solver.model.affords(plan, cell.budget)) {
            for ((ideal, &value), objective) in cell
                .ideal
                .iter_mut()
                .zip(&plan.values)
                .zip(solver.model.objectives())
            {
                if objective.sign * value > objective.sign * *ideal {
                    *ideal = value;
                }
            }
        }
    }
}

/// B* and the ratio. The columns have no status of their own, so they hold only proven values.
fn optimum_path(study: &Study, payoff: &Payoff) -> Design {
    let mut design = Design::default();
    if payoff.is_proven() {
        let metaoptimum = study.cheapest_ideal(payoff);
        let proven = metaoptimum
            .plan
            .as_ref()
            .filter(|_| metaoptimum.is_optimal());
        design.metaoptimal_budget = proven.map(|plan| plan.needed_budget());
        design.ratio = proven.and_then(|plan| study.optimum_path_ratio(plan.needed_budget()));
    }
    design
}

/// `none`, with `cause` as its reason if it is infeasible.
pub(crate) fn with_cause(mut none: Outcome, cause: impl FnOnce() -> String) -> Outcome {
    if none.status == Status::Infeasible {
        none.reason = Some(cause().into());
    }
    none
}

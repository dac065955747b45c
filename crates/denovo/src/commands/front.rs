//! `denovo front`

use std::path::PathBuf;

use denovo_criteria::Extent;
use denovo_model::{Model, Status};
use denovo_run::Run;
use denovo_sweep::FrontRun;
use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::sweep::{Destination, rising};
use crate::answer::path_text;
use crate::effort::Effort;
use crate::error::Error;
use crate::rows::by_objective;
use crate::workbench::{Case, Workbench};

/// A stored Pareto front.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FrontAnswer {
    /// How many points it has.
    pub points: usize,
    /// It is proven that none is missing.
    pub complete: bool,
    /// Every proof behind it was checked apart from the solver.
    pub checked: bool,
    /// How many solves this call made.
    pub solves: usize,
    /// `optimal` if the search ended and every point is proven.
    pub status: Status,
    /// Why it is not complete, or has no plan.
    pub reason: Option<String>,
    /// The search got to its end. Otherwise the same call goes on with it.
    pub finished: bool,
    /// The points are the corners of a continuous front.
    pub corners: bool,
    /// Per objective, the smallest difference that was told apart.
    pub resolution: IndexMap<String, f64>,
    /// No plan beats its nearest point by more than this share of an objective's range.
    pub largest_gap: Option<f64>,
    /// The share of the box from just past the worst values to the ideal that the points dominate.
    pub hypervolume: Option<f64>,
    /// The run folder.
    #[serde(serialize_with = "path_text")]
    pub out: PathBuf,
    /// What was doubtful in the model's files.
    pub warnings: Vec<String>,
    /// What the model guesses or leaves out.
    pub assumptions: Vec<String>,
    /// All that the folder holds.
    #[serde(skip)]
    pub run: Run,
    #[serde(skip)]
    pub(crate) model: Model,
    #[serde(skip)]
    pub(crate) budget: Option<f64>,
}

impl Workbench {
    /// Finds the Pareto front, or goes on with a search that was stopped.
    pub fn front(
        &self,
        case: &Case,
        extent: Extent,
        destination: &Destination,
        effort: &Effort,
    ) -> Result<FrontAnswer, Error> {
        self.fronts(case, &[], &[], extent, destination, effort)
    }

    /// Like [`Workbench::front`], with a front for each of these scenarios at each of these budgets, in one run. Where a
    /// list is empty, that of `case` holds. The fronts share a time limit evenly.
    pub fn fronts(
        &self,
        case: &Case,
        scenarios: &[String],
        budgets: &[f64],
        extent: Extent,
        destination: &Destination,
        effort: &Effort,
    ) -> Result<FrontAnswer, Error> {
        if matches!(extent, Extent::AtMost(0)) {
            return Err(Error::usage("a front needs at least one point"));
        } else if (case.budget.is_some() && !budgets.is_empty())
            || (case.scenario.is_some() && !scenarios.is_empty())
        {
            return Err(Error::usage(
                "give one budget or scenario, or a list of them, not both",
            ));
        }
        let model = self.narrowed(&case.objectives, &case.require)?;
        let model = case.with_futures_meant(&model).clone();
        let mut request = FrontRun::new(&model);
        request.scenario = case.scenario_id().into();
        request.budget = case.checked_budget()?.or(request.budget);
        request.extent = extent;
        let scenarios: IndexSet<_> = scenarios.iter().map(|id| id.trim().to_owned()).collect();
        request.scenarios = scenarios.into_iter().collect();
        if !budgets.is_empty() {
            request.budgets = rising(budgets)?;
        }
        let done = self.store(&model, destination, None, effort, |job| {
            request.run(&model, job)
        })?;

        let (run, finished) = (&done.run, done.run.manifest.finished);
        let front = run.manifest.front.clone().unwrap_or_default();
        let rows = run.cells.iter().flat_map(|cell| &cell.rows);
        let is_settled = |status: Status| {
            status == Status::Optimal || (status == Status::Infeasible && !run.plans.is_empty())
        };
        let doubt = rows
            .map(|row| row.status)
            .find(|&status| !is_settled(status));
        Ok(FrontAnswer {
            points: run
                .cells
                .iter()
                .flat_map(|cell| &cell.rows)
                .filter(|row| row.plan.is_some())
                .count(),
            complete: front.complete && !run.plans.is_empty(),
            checked: front.checked,
            solves: done.solves,
            status: doubt.unwrap_or(crate::answer::status(finished)),
            reason: front.note,
            finished,
            corners: front.corners,
            resolution: by_objective(&model, &front.resolution),
            largest_gap: front.largest_gap,
            hypervolume: front.hypervolume,
            out: destination.out.clone(),
            warnings: self.warnings_for(&case.objectives),
            assumptions: self.assumptions(),
            budget: run.cells.first().and_then(|cell| cell.budget),
            run: done.run,
            model,
        })
    }
}

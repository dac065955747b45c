//! Stores a Pareto front as a run.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use denovo_criteria::{Extent, Payoff, Study, Timed};
use denovo_milp::solver_version;
use denovo_model::{BASE_SCENARIO, Model, Status};
use denovo_run::{Cell, FrontSummary, Kind, Manifest, Run};
use serde_json::json;

use crate::recorded::Recorded;
use crate::reference_plans::reference_plans;
use crate::rows::solved_row;
use crate::stages::{raise_ideals, with_cause};
use crate::{Done, Error, Job};

/// The front of one scenario at one budget, or one front for each of several.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FrontRun {
    /// The scenario's id.
    pub scenario: String,
    /// The most that a plan may spend.
    pub budget: Option<f64>,
    /// How much of the front to find.
    pub extent: Extent,
    /// If there are any, these scenarios take the place of `scenario`.
    pub scenarios: Vec<String>,
    /// If there are any, these budgets take the place of `budget`. They must rise.
    pub budgets: Vec<f64>,
}

impl FrontRun {
    /// A sample of the model's front at its own budget.
    pub fn new(model: &Model) -> Self {
        Self {
            scenario: BASE_SCENARIO.into(),
            budget: model.spec().budget,
            extent: Extent::Sample,
            scenarios: Vec::new(),
            budgets: Vec::new(),
        }
    }

    /// Searches the front, or goes on with a search that was stopped. With no plan, the one row says why.
    pub fn run(&self, model: &Model, job: &Job) -> Result<Done, Error> {
        let ids = match self.scenarios.is_empty() {
            true => std::slice::from_ref(&self.scenario),
            false => &self.scenarios,
        };
        let mut budgets: Vec<_> = self.budgets.iter().copied().map(Some).collect();
        budgets.extend(budgets.is_empty().then_some(self.budget));
        let scenarios = ids
            .iter()
            .map(|id| model.scenario(id))
            .collect::<Result<Vec<_>, _>>()?;
        let marked = (budgets
            .iter()
            .find(|&&budget| budget == model.spec().budget))
        .or(budgets.last())
        .copied();
        let points = match self.extent {
            Extent::AtMost(limit) => json!(limit),
            Extent::All => json!("all"),
            _ => json!("sample"),
        };
        let settings = json!({
            "method": "front", "scenarios": ids, "budgets": budgets, "points": points, "gap": job.gap,
        });
        let manifest = Manifest::new(
            Kind::Front,
            model.spec().clone(),
            settings,
            solver_version(),
        );
        job.run(manifest, |journal, run| {
            let mut summaries = Vec::new();
            for (id, scenario) in ids.iter().zip(&scenarios) {
                let solver = Recorded::new(journal, job.solver, id, scenario);
                for &budget in &budgets {
                    let open = ids.len() * budgets.len() - summaries.len();
                    let study = solver.study().at(budget);
                    let study = if open > 1 {
                        study.with_share(1.0 / open as f64)
                    } else {
                        study
                    };
                    summaries.push(self.add_cell(run, id, study, Some(budget) == marked, job));
                }
                raise_ideals(run, &solver);
            }
            run.manifest.front = summaries.into_iter().reduce(joined);
        })
    }

    fn add_cell(
        &self,
        run: &mut Run,
        scenario: &str,
        study: Study,
        has_landmarks: bool,
        job: &Job,
    ) -> FrontSummary {
        let (mut cell, mut summary) = (Cell::default(), FrontSummary::default());
        (cell.scenario, cell.budget) = (scenario.into(), study.budget());
        let told = AtomicUsize::new(0);
        let progress =
            |points: usize| (job.progress)(points.saturating_sub(told.fetch_max(points, Relaxed)));
        match study.front(self.extent, &progress) {
            Ok(front) => {
                for point in &front.points {
                    let plan = point.plan.as_ref().map(|plan| run.plan_id(scenario, plan));
                    cell.rows.push(solved_row(point, plan));
                }
                (cell.ideal, cell.nadir) = (front.payoff.ideal.clone(), front.payoff.nadir.clone());
                (cell.is_proven, cell.scales) =
                    (front.payoff.is_proven(), front.payoff.scales.clone());
                cell.is_nadir_proven = front.is_complete || front.payoff.is_nadir_proven();
                if front.is_complete {
                    cell.nadir = Payoff::nadir_of(study.model(), &front.points);
                }
                if has_landmarks && front.stopped_by.is_none() {
                    run.manifest
                        .landmarks
                        .extend(reference_plans(study, scenario, &front.payoff));
                }
                (summary.complete, summary.corners, summary.note) =
                    (front.is_complete, front.has_corners, front.note);
                summary.checked = front.is_checked;
                (summary.resolution, summary.largest_gap) = (front.resolution, front.largest_gap);
                (summary.hypervolume, summary.reference_point) =
                    (front.hypervolume, front.reference_point);
            }
            Err(none) => {
                let none = with_cause(none, || study.explain().reason);
                // Among several fronts, one that is proven empty leaves nothing open.
                summary.complete = none.status == Status::Infeasible
                    && self.scenarios.len().max(self.budgets.len()) > 1;
                summary.checked = none.is_checked;
                summary.note = none.reason.as_deref().map(Into::into);
                cell.rows.push(solved_row(&none, None));
            }
        }
        run.push(cell);
        summary
    }
}

/// What holds of two fronts together. A hypervolume is of one box, and so has no meaning there.
fn joined(mut one: FrontSummary, other: FrontSummary) -> FrontSummary {
    let gap = |summary: &FrontSummary| summary.largest_gap.or(summary.complete.then_some(0.0));
    one.largest_gap = gap(&one).zip(gap(&other)).map(|(a, b)| a.max(b));
    let has_points = |summary: &FrontSummary| !summary.resolution.is_empty();
    one.note = match (one.complete, other.complete) {
        (true, true) if has_points(&one) || has_points(&other) => None,
        (true, _) => other.note,
        _ => one.note,
    };
    (one.complete, one.corners) = (one.complete && other.complete, one.corners || other.corners);
    one.checked &= other.checked;
    one.resolution
        .resize(one.resolution.len().max(other.resolution.len()), 0.0);
    one.resolution
        .iter_mut()
        .zip(other.resolution)
        .for_each(|(finest, other)| *finest = finest.max(other));
    (one.hypervolume, one.reference_point) = (None, Vec::new());
    one
}

//! Stores a Pareto front as a run.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use denovo_criteria::{Extent, Front};
use denovo_milp::solver_version;
use denovo_model::{BASE_SCENARIO, Model};
use denovo_run::{Cell, FrontSummary, Kind, Manifest};
use serde_json::json;

use crate::recorded::Recorded;
use crate::reference_plans::reference_plans;
use crate::rows::solved_row;
use crate::stages::{raise_ideals, with_cause};
use crate::{Done, Error, Job};

/// The front of one scenario at one budget.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FrontRun {
    /// The scenario's id.
    pub scenario: String,
    /// The most that a plan may spend.
    pub budget: Option<f64>,
    /// How much of the front to find.
    pub extent: Extent,
}

impl FrontRun {
    /// A sample of the model's front at its own budget.
    pub fn new(model: &Model) -> Self {
        Self {
            scenario: BASE_SCENARIO.into(),
            budget: model.spec().budget,
            extent: Extent::Sample,
        }
    }

    /// Searches the front, or goes on with a search that was stopped. With no plan, the one row says why.
    pub fn run(&self, model: &Model, job: &Job) -> Result<Done, Error> {
        let scenario = model.scenario(&self.scenario)?;
        let points = match self.extent {
            Extent::AtMost(limit) => json!(limit),
            Extent::All => json!("all"),
            _ => json!("sample"),
        };
        let settings = json!({
            "method": "front", "scenarios": [self.scenario], "budgets": [self.budget], "points": points, "gap": job.gap,
        });
        job.run(
            Manifest::new(
                Kind::Front,
                model.spec().clone(),
                settings,
                solver_version(),
            ),
            |journal, run| {
                let solver = Recorded::new(journal, job.solver, &self.scenario, &scenario);
                let study = solver.study().at(self.budget);
                let mut cell = Cell::default();
                (cell.scenario, cell.budget) = (self.scenario.clone(), self.budget);
                let told = AtomicUsize::new(0);
                let progress = |points: usize| {
                    (job.progress)(points.saturating_sub(told.fetch_max(points, Relaxed)))
                };
                match study.front(self.extent, &progress) {
                    Ok(front) => {
                        for point in &front.points {
                            let plan = point
                                .plan
                                .as_ref()
                                .map(|plan| run.plan_id(&self.scenario, plan));
                            cell.rows.push(solved_row(point, plan));
                        }
                        (cell.ideal, cell.nadir) =
                            (front.payoff.ideal.clone(), front.payoff.nadir.clone());
                        cell.is_proven = front.payoff.is_proven();
                        if front.stopped_by.is_none() {
                            run.manifest.landmarks.extend(reference_plans(
                                study,
                                &self.scenario,
                                &front.payoff,
                            ));
                        }
                        run.manifest.front = Some(summary(front));
                    }
                    Err(none) => {
                        let none = with_cause(none, || study.explain().reason);
                        let mut summary = FrontSummary::default();
                        summary.note = none.reason.as_deref().map(Into::into);
                        run.manifest.front = Some(summary);
                        cell.rows.push(solved_row(&none, None));
                    }
                }
                run.push(cell);
                raise_ideals(run, &solver);
            },
        )
    }
}

fn summary(front: Front) -> FrontSummary {
    let mut summary = FrontSummary::default();
    (summary.complete, summary.corners, summary.note) =
        (front.is_complete, front.has_corners, front.note);
    (summary.resolution, summary.largest_gap) = (front.resolution, front.largest_gap);
    (summary.hypervolume, summary.reference_point) = (front.hypervolume, front.reference_point);
    summary
}

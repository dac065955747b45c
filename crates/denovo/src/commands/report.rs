//! `denovo report`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use denovo_model::{Model, Status};
use denovo_report::{Findings, ONE_PLAN, Options};
use denovo_run::{Cell, Kind, Manifest, Row, Run};
use serde::{Serialize, Serializer};

use crate::answer::NamedPlan;
use crate::effort::Effort;
use crate::error::Error;
use crate::findings;
use crate::workbench::{Case, Workbench};

/// The figures and the page of a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// What was written.
    #[serde(serialize_with = "paths")]
    pub files: Vec<PathBuf>,
    /// What was doubtful in the model's files, and whether the run is unfinished.
    pub warnings: Vec<String>,
    /// What the model guesses or leaves out.
    pub assumptions: Vec<String>,
    /// Every share of the weights and every threshold that it looked for is proven.
    pub proven: bool,
}

fn paths<S: Serializer>(files: &[PathBuf], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(files.iter().map(|file| file.to_string_lossy()))
}

/// Draws the run in `folder` into `out`, or into that folder. `svg` adds each figure as SVG.
pub fn report(folder: &Path, out: Option<&Path>, svg: bool) -> Result<Report, Error> {
    let mut options = Options::default();
    options.svg = svg;
    report_with(folder, out, &options)
}

/// Like [`report`], with a size for the figures, or without their titles.
pub fn report_with(folder: &Path, out: Option<&Path>, options: &Options) -> Result<Report, Error> {
    report_within(folder, out, options, &Effort::default())
}

/// Like [`report_with`]. `effort` is for the exact shares of the weights and thresholds of the budget. Without a time
/// limit it gets 5 seconds, or none if the run has unproven rows.
pub fn report_within(
    folder: &Path,
    out: Option<&Path>,
    options: &Options,
    effort: &Effort,
) -> Result<Report, Error> {
    options.check()?;
    if folder.is_file() {
        return Err(Error::usage(format!(
            "{} is a file; name a folder that `denovo sweep` or `denovo front` wrote, or for one plan, the model and then the plan",
            folder.display()
        )));
    }
    let run = Run::open(folder)?;
    let mut warnings = run.manifest.warnings.clone();
    if !run.manifest.finished {
        warnings.push(
            "this run is not finished, and its report says so; run its command again to go on"
                .into(),
        );
    }
    let findings = findings::find(&run, effort)?;
    let files = denovo_report::write_with(&run, &findings, out.unwrap_or(folder), options)?;
    Ok(Report {
        files,
        warnings,
        assumptions: run.manifest.model.assumptions.clone(),
        proven: !findings::is_open(&findings),
    })
}

/// Each figure of a run with its name, as SVG.
pub fn figures(run: &Run) -> Result<Vec<(String, String)>, Error> {
    Ok(denovo_report::figures_with(
        run,
        &findings::find(run, &Effort::default())?,
    )?)
}

impl Workbench {
    /// Draws the page and the figures of the plan in a CSV file or workbook into `out`. It is read as
    /// [`Workbench::evaluate`] does, and must keep every limit.
    pub fn report_plan(
        &self,
        case: &Case,
        plan: &Path,
        out: &Path,
        options: &Options,
        effort: &Effort,
    ) -> Result<Report, Error> {
        options.check()?;
        let answer = self.evaluate(case, plan, effort)?;
        let refuse =
            |fault: String| Error::usage(format!("{} has no report: {fault}", plan.display()));
        let found = answer.found.map_err(|none| refuse(none.reason))?;
        if let Some(broken) = found.broken.first() {
            return Err(refuse(format!(
                "it breaks {}; `denovo evaluate` lists all that it breaks, and finds a valid plan",
                broken.limit
            )));
        }
        let mut plan = found.plan;
        match (&found.better, found.status) {
            (None, Status::Optimal) => plan.status = Status::Optimal,
            (None, _) => plan.reason = found.reason,
            (Some(_), _) => {
                plan.reason = Some("another plan is better, which `denovo evaluate` shows".into())
            }
        }
        let run = run_of(&answer.model, answer.budget, &plan, &answer.warnings);
        let files = denovo_report::write_with(&run, &Findings::new(), out, options)?;
        Ok(Report {
            files,
            warnings: answer.warnings,
            assumptions: answer.assumptions,
            proven: true,
        })
    }
}

/// A run of one row. `model` has its scenario applied.
pub(super) fn run_of(
    model: &Model,
    budget: Option<f64>,
    plan: &NamedPlan,
    warnings: &[String],
) -> Run {
    let settings = serde_json::json!({"method": ONE_PLAN});
    let mut manifest = Manifest::new(
        Kind::Sweep,
        model.spec().clone(),
        settings,
        denovo_milp::solver_version(),
    );
    (manifest.finished, manifest.warnings) = (true, warnings.into());
    let (mut run, mut cell, mut row) = (Run::new(manifest), Cell::default(), Row::new(plan.status));
    (row.plan, row.gap, row.reason) = (Some(0), plan.gap, plan.reason.as_deref().map(Into::into));
    (cell.scenario, cell.budget, cell.rows) =
        (denovo_model::BASE_SCENARIO.into(), budget, vec![row]);
    run.push_with(cell, &[Arc::clone(&plan.plan)]);
    run
}

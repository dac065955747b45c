//! One plan of a stored run, as `solve` would give it.

use std::sync::Arc;

use denovo_model::Status;
use denovo_run::Run;

use super::solve::Solution;
use crate::answer::{Answer, NamedPlan};
use crate::error::Error;

/// The plan that a run's tables call `id`. Its status, gap and budget are those of the first row that has it, and of a
/// proven one if there is any.
pub fn stored_plan(run: &Run, id: usize) -> Result<Answer<Solution>, Error> {
    let rows = run
        .cells
        .iter()
        .flat_map(|cell| cell.rows.iter().map(move |row| (cell, row)));
    let found = rows
        .filter(|(_, row)| row.plan == Some(id))
        .min_by_key(|(_, row)| row.status != Status::Optimal);
    let ((cell, row), plan) = found.zip(run.plans.get(id)).ok_or_else(|| {
        Error::usage(format!(
            "the run has no plan {id}; take one from the column `plan` of its results"
        ))
    })?;
    let model = run.model(&cell.scenario)?;
    let plan = NamedPlan {
        gap: row.gap,
        reason: row.reason.as_deref().map(Into::into),
        checked: row.checked,
        ..NamedPlan::new(&model, &Arc::clone(plan), row.status)
    };
    let has_weight = |&k: &usize| row.weights.as_ref().is_none_or(|weights| weights[k] > 0.0);
    let asked: Vec<_> = (0..model.objectives().len()).filter(has_weight).collect();
    let solution = Solution {
        aim: format!("plan {id} of the run"),
        ..Solution::new(&model, plan, cell.budget, &asked)
    };
    Ok(Answer {
        found: Ok(solution),
        warnings: run.manifest.warnings.clone(),
        assumptions: run.manifest.model.assumptions.clone(),
        budget: cell.budget,
        model,
    })
}

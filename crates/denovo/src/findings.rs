//! What a report solves for: each plan's exact share of the weights, the safest plan, and the thresholds of the budget.

use std::collections::BTreeMap;
use std::sync::Arc;

use denovo_criteria::{Candidate, Candidates, Scale, Study, Timed};
use denovo_milp::Outcome;
use denovo_model::tolerance::SAME_IN_A_REPORT;
use denovo_model::{Model, Plan, Status};
use denovo_report::{
    Choices, Findings, ProvenThresholds, Rated, ScenarioFindings, focus_of, scales_of,
};
use denovo_run::{Cell, Run};
use rayon::prelude::*;

use crate::designs::{feature_name, name_designs};
use crate::effort::Effort;
use crate::error::Error;

/// The time limit unless one is given, in seconds.
const USUAL_LIMIT: f64 = 5.0;
/// The shares of the time left: for the budget in focus, for the thresholds, and for any other budget.
const SHARES: [f64; 3] = [0.5, 0.5, 0.5];
/// Of a scenario with more budgets, so many are chosen evenly.
const MOST_BUDGETS: usize = 200;
/// The regions of more objectives have too many corners.
const MOST_OBJECTIVES: usize = 4;

/// A run whose own search left rows unproven is not solved for, unless `effort` has a time limit.
pub(crate) fn find(run: &Run, effort: &Effort) -> Result<Findings, Error> {
    let mut rows = run.cells.iter().flat_map(|cell| &cell.rows);
    let is_hard = rows.any(|row| {
        matches!(
            row.status,
            Status::Feasible | Status::Limit | Status::Failed
        )
    });
    let mut effort = effort.clone();
    effort
        .time_limit
        .get_or_insert(if is_hard { 0.0 } else { USUAL_LIMIT });
    let scenarios = Vec::from_iter(run.cells.chunk_by(|a, b| a.scenario == b.scenario));
    let models = scenarios.iter().map(|cells| run.model(&cells[0].scenario));
    let models = models.collect::<Result<Vec<_>, _>>()?;
    let Some(first) = models.first().filter(|_| run.is_consistent()) else {
        return Ok(Findings::new());
    };
    effort.run(first, |solver| {
        effort.monitor.hide_values();
        let (mut findings, mut next_id) = (Findings::new(), run.plans.len());
        for (at, (cells, model)) in scenarios.iter().zip(&models).enumerate() {
            let study = Study::new(model, solver).with_share(1.0 / (models.len() - at) as f64);
            findings.insert(
                cells[0].scenario.clone(),
                of_scenario(run, cells, study, &mut next_id),
            );
        }
        Ok(findings)
    })
}

/// Whether more time could add to a report.
pub(crate) fn is_open(findings: &Findings) -> bool {
    findings.values().any(|found| {
        found
            .choices
            .values()
            .any(|choices| !(choices.is_complete && choices.is_safest_proven))
            || found
                .thresholds
                .as_ref()
                .is_some_and(|thresholds| thresholds.open > 0)
    })
}

fn of_scenario(run: &Run, cells: &[Cell], study: Study, next_id: &mut usize) -> ScenarioFindings {
    let (model, focus, mut found) = (
        study.model(),
        focus_of(run, cells),
        ScenarioFindings::default(),
    );
    let has_choice = (2..=MOST_OBJECTIVES).contains(&model.objectives().len())
        && (run.manifest.front.is_some() || cells.iter().any(|cell| cell.rows.len() > 1));
    let choose =
        |at: usize, share: f64| Some((at, candidates(run, &cells[at], study.with_share(share))?));
    let share = if cells.len() > 1 { SHARES[0] } else { 1.0 };
    let mut all = BTreeMap::from_iter(has_choice.then(|| choose(focus, share)).flatten());
    if cells.len() > 1 {
        found.thresholds = thresholds(
            cells,
            study.with_share(if has_choice { SHARES[1] } else { 1.0 }),
        );
    }
    let others = (0..cells.len()).step_by(cells.len().div_ceil(MOST_BUDGETS));
    let others = Vec::from_iter(others.filter(|&at| has_choice && at != focus));
    all.par_extend(
        others
            .into_par_iter()
            .filter_map(|at| choose(at, SHARES[2])),
    );

    let mut unstored = Vec::new();
    for (at, candidates) in all {
        let id = |plan: &Arc<Plan>| {
            stored_id(run, cells, at, model, plan).unwrap_or_else(|| {
                let known = unstored
                    .iter()
                    .find(|(_, other): &&(usize, Arc<Plan>)| other.decisions == plan.decisions)
                    .map(|&(id, _)| id);
                known.unwrap_or_else(|| {
                    unstored.push((*next_id, Arc::clone(plan)));
                    *next_id += 1;
                    *next_id - 1
                })
            })
        };
        let mut choices = choices(&candidates, id);
        for rated in choices.winners.iter_mut().chain([&mut choices.safest]) {
            rated.plan = Arc::clone(run.plans.get(rated.id).unwrap_or(&rated.plan));
        }
        found.choices.insert(at, choices);
    }
    if model.objectives().len() == 2 && cells.len() > 1 {
        name_designs(model, &mut found);
    }
    found
}

/// It starts from the plans of the cell's rows.
fn candidates(run: &Run, cell: &Cell, study: Study) -> Option<Candidates> {
    let mut proofs = BTreeMap::new();
    for row in cell.rows.iter().filter(|row| row.pareto) {
        *proofs.entry(row.plan?).or_insert(false) |= row.status == Status::Optimal;
    }
    let known = Vec::from_iter(proofs.into_iter().map(|(id, is_proven)| {
        let mut outcome = Outcome::optimal(Arc::clone(&run.plans[id]));
        outcome.status = crate::answer::status(is_proven);
        outcome
    }));
    let scales = scales_of(run, study.model(), cell);
    let study = study.at(cell.budget).with_scales(&scales);
    (!known.is_empty() && !scales.is_empty())
        .then(|| study.choose(&[], Scale::Given, &known).ok())?
}

/// A plan of the run with the same values that the budget of the cell `at` can pay for, and best one of that cell.
fn stored_id(run: &Run, cells: &[Cell], at: usize, model: &Model, plan: &Plan) -> Option<usize> {
    let is_alike = |&id: &usize| {
        let mut pairs = run.plans[id].values.iter().zip(&plan.values);
        pairs.all(|(a, b)| (a - b).abs() <= SAME_IN_A_REPORT * a.abs().max(b.abs()))
            && model.affords(&run.plans[id], cells[at].budget)
    };
    let rows = [&cells[at]]
        .into_iter()
        .chain(cells)
        .flat_map(|cell| &cell.rows);
    rows.filter_map(|row| row.plan).find(is_alike)
}

/// `id` numbers each plan.
pub(crate) fn choices(found: &Candidates, mut id: impl FnMut(&Arc<Plan>) -> usize) -> Choices {
    let mut rated = |candidate: &Candidate| Rated {
        id: id(candidate.plan()),
        plan: Arc::clone(candidate.plan()),
        status: candidate.outcome.status,
        share: candidate.share,
        is_share_proven: candidate.is_share_proven,
        corners: candidate.corners.clone(),
        rates: found.rates(candidate),
        regret: candidate.regret.found.unwrap_or_default(),
        design: 0,
    };
    Choices {
        scales: found.scales.clone(),
        winners: found.plans.iter().map(&mut rated).collect(),
        safest: rated(&found.safest),
        is_safest_proven: found.safest.outcome.is_optimal(),
        is_complete: found.doubt.is_none(),
    }
}

fn thresholds(cells: &[Cell], study: Study) -> Option<ProvenThresholds> {
    let last = cells.iter().rfind(|cell| !cell.ideal.is_empty())?.budget?;
    let first = cells[0].budget;
    let found = (!study.is_stopped()).then(|| study.thresholds(0, [first, Some(last)]).ok())??;
    let proven = |least: denovo_criteria::Estimate| least.found.filter(|_| least.is_proven);
    let steps = found.steps.iter().filter_map(|step| {
        Some((
            feature_name(study.model(), step.feature),
            proven(step.pays_from)?,
        ))
    });
    Some(ProvenThresholds {
        least: proven(found.least_budget),
        enough: found.enough.iter().copied().map(proven).collect(),
        steps: steps.filter(|&(_, budget)| Some(budget) > first).collect(),
        open: found
            .steps
            .iter()
            .filter(|step| !step.pays_from.is_proven)
            .count(),
    })
}

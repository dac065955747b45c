//! `denovo risk`

use denovo_criteria::Risk;
use denovo_milp::Outcome;
use denovo_model::format::tidy;
use denovo_model::{Model, Status};
use indexmap::IndexMap;
use serde::Serialize;

use crate::answer::{Answer, NamedPlan, NoPlan, is_settled, reason, status};
use crate::effort::Effort;
use crate::error::Error;
use crate::workbench::{Case, Workbench};

/// What planning for several futures is worth, in one objective.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RiskAnswer {
    /// `optimal` if every figure is proven, and otherwise `feasible`.
    pub status: Status,
    /// Why one is not proven.
    pub reason: Option<String>,
    /// The objective's id.
    pub objective: String,
    /// The best plan.
    pub plan: NamedPlan,
    /// The best value of the unchanged model, which is what planning for the forecast promises.
    pub forecast_value: Option<f64>,
    /// The commitments that are best for the unchanged model, adapted to each future.
    pub forecast_plan: Option<NamedPlan>,
    /// The futures that have no plan with those commitments.
    pub breaks_in: Vec<String>,
    /// By future: the best value, had it been known.
    pub hindsight: IndexMap<String, Option<f64>>,
    /// How much better `plan` is than `forecast_plan`.
    pub value_of_hedging: Option<f64>,
    /// How much better hindsight is than `plan`, summed up by the objective's tail.
    pub value_of_information: Option<f64>,
    #[serde(skip)]
    pub(crate) k: usize,
}

impl Workbench {
    /// Sets the best plan for all futures against the forecast's, and against hindsight, in the named objective or the first.
    pub fn risk(
        &self,
        case: &Case,
        objective: Option<&str>,
        effort: &Effort,
    ) -> Result<Answer<RiskAnswer>, Error> {
        self.study(case, effort, |study| {
            let model = study.model();
            let k = objective.map_or(Ok(0), |id| model.objective_index(id))?;
            Ok(match study.risk(k)? {
                Ok(risk) => named(model, k, &risk).ok_or_else(|| NoPlan::of(&risk.best)),
                Err(none) => Err(NoPlan::explained(study, &none)),
            })
        })
    }
}

fn named(model: &Model, k: usize, risk: &Risk) -> Option<RiskAnswer> {
    let (objective, plan) = (&model.objectives()[k], NamedPlan::of(model, &risk.best)?);
    let value = |outcome: &Outcome| Some(outcome.plan.as_ref()?.values[k]);
    let lead = |better: f64, worse: f64| {
        tidy(
            objective.sign * (better - worse),
            better.abs() + worse.abs(),
        ) + 0.0
    };
    let (best, ids) = (
        plan.plan.values[k],
        model.futures().iter().map(|future| future.id.clone()),
    );
    let mut steps = [&risk.best, &risk.forecast]
        .into_iter()
        .chain(&risk.adapted)
        .chain(&risk.hindsight);
    let is_unadapted =
        risk.forecast.plan.is_some() && risk.adapted.is_none() && risk.breaks_in.is_empty();
    let doubt = steps
        .find(|step| !is_settled(step) && step.status != Status::Unbounded)
        .map(reason);
    let doubt = doubt
        .or(is_unadapted.then_some("the forecast's commitments were not adapted to all futures"));
    Some(RiskAnswer {
        status: status(doubt.is_none()),
        reason: doubt.map(Into::into),
        objective: objective.id.clone(),
        forecast_value: value(&risk.forecast),
        forecast_plan: risk
            .adapted
            .as_ref()
            .and_then(|adapted| NamedPlan::of(model, adapted)),
        breaks_in: risk
            .breaks_in
            .iter()
            .map(|&at| model.futures()[at].id.clone())
            .collect(),
        hindsight: ids.zip(risk.hindsight.iter().map(value)).collect(),
        value_of_hedging: risk
            .adapted
            .as_ref()
            .and_then(value)
            .map(|adapted| lead(best, adapted)),
        // A bound may be harder to keep in each future than over all. Knowledge can then be left unused.
        value_of_information: risk
            .with_hindsight(model, k)
            .map(|known| lead(known, best).max(0.0)),
        plan,
        k,
    })
}

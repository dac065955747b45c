//! `denovo risk`

use denovo_criteria::{Estimate, Risk};
use denovo_milp::Outcome;
use denovo_model::format::tidy;
use denovo_model::tolerance::SAME_VALUE;
use denovo_model::{FutureRow, Model, Plan, Status};
use indexmap::IndexMap;
use serde::Serialize;

use crate::answer::{Answer, NamedPlan, NoPlan, is_settled, reason, status};
use crate::effort::Effort;
use crate::error::Error;
use crate::table_files::{HasTables, TableFiles};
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
    /// `hedge` if `plan` is proven better than any with the forecast's commitments, `same` if it is proven that no plan is,
    /// and otherwise `undecided`.
    pub verdict: &'static str,
    /// What each figure lies between. An end is missing where it is not known.
    pub intervals: Vec<IntervalRow>,
    #[serde(skip)]
    pub(crate) k: usize,
    #[serde(skip)]
    by_future: Vec<RiskRow>,
}

denovo_tables::record! {
    /// What one figure of `risk` lies between.
    #[derive(Clone, Debug, PartialEq, Serialize)]
    IntervalRow in "intervals" {
        /// `plan`, `forecast_plan`, `hindsight`, `value_of_hedging` or `value_of_information`.
        figure: &'static str, "Figure" Text;
        /// The least that it can be, where known.
        at_least: Option<f64>, "At least" Number in Objective;
        /// The most. Both are the same if it is proven.
        at_most: Option<f64>, "At most" Number in Objective;
    }
}

denovo_tables::record! {
    /// What the plans come to in one future.
    #[derive(Clone, Debug)]
    RiskRow in "risk" {
        /// The future's id.
        future: String, "Future" Text;
        /// How likely it is.
        chance: f64, "Chance" Share;
        /// The objective's value in the best plan found.
        plan: f64, "Best plan" Number in Objective;
        /// Its value with the forecast's commitments, if they have a plan.
        forecast_plan: Option<f64>, "Forecast's plan" Number in Objective;
        /// The best value found, had the future been known.
        hindsight: Option<f64>, "Had it been known" Number in Objective;
        /// `optimal` if that is proven.
        hindsight_status: Status, "Status" Text;
    }
}

impl HasTables for RiskAnswer {
    fn tables(&self, files: &mut TableFiles) -> Result<(), Error> {
        files.add(&self.by_future)?;
        files.add(&self.intervals)?;
        let model = files.model;
        files.add(&denovo_tables::plan::committed(model, &self.plan.plan))
    }
}

/// The verdict, and the intervals behind it.
fn weighed(model: &Model, k: usize, risk: &Risk) -> (&'static str, Vec<IntervalRow>) {
    let (sign, [best, adapted, hindsight]) = (model.objectives()[k].sign, risk.estimates(model, k));
    let value = |figure, gain: Estimate| {
        let [at_least, at_most] = gain.interval(sign);
        IntervalRow {
            figure,
            at_least,
            at_most,
        }
    };
    let lead = |figure, better: Estimate, worse: Estimate| {
        let between =
            |a: Option<f64>, b: Option<f64>| Some(tidy(a? - b?, a?.abs() + b?.abs()).max(0.0));
        let least =
            between(better.found, worse.limit()).or(better.found.and(worse.found).and(Some(0.0)));
        IntervalRow {
            figure,
            at_least: least,
            at_most: between(better.limit(), worse.found),
        }
    };
    let hedging = lead("value_of_hedging", best, adapted);
    let is_real = |worth: f64| worth > SAME_VALUE * best.found.unwrap_or(0.0).abs();
    let verdict = match (hedging.at_least, hedging.at_most) {
        _ if !risk.breaks_in.is_empty() => "hedge",
        (Some(least), _) if is_real(least) => "hedge",
        (_, Some(most)) if !is_real(most) => "same",
        _ => "undecided",
    };
    let values = [
        value("plan", best),
        value("forecast_plan", adapted),
        value("hindsight", hindsight),
    ];
    (
        verdict,
        [
            &values[..],
            &[hedging, lead("value_of_information", hindsight, best)],
        ]
        .concat(),
    )
}

fn by_future(model: &Model, k: usize, risk: &Risk, best: &Plan) -> Vec<RiskRow> {
    let adapted = risk
        .adapted
        .as_ref()
        .and_then(|adapted| adapted.plan.as_ref())
        .map(|plan| model.outcomes(plan));
    let rows = model
        .outcomes(best)
        .into_iter()
        .zip(&risk.hindsight)
        .enumerate();
    let row = |(at, (row, known)): (usize, (FutureRow, &Outcome))| RiskRow {
        future: row.future.into(),
        chance: row.chance,
        plan: row.values[k],
        forecast_plan: adapted.as_ref().map(|rows| rows[at].values[k]),
        hindsight: known.plan.as_ref().map(|plan| plan.values[k]),
        hindsight_status: known.status,
    };
    rows.map(row).collect()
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
    let (verdict, intervals) = weighed(model, k, risk);
    Some(RiskAnswer {
        verdict,
        intervals,
        by_future: by_future(model, k, risk, &plan.plan),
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

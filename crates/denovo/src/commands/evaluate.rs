//! `denovo evaluate`

use std::path::Path;
use std::sync::Arc;

use denovo_criteria::Study;
use denovo_model::{Model, Plan, Status};
use serde::Serialize;

use crate::answer::{Answer, NamedPlan, is_settled, reason};
use crate::effort::Effort;
use crate::error::Error;
use crate::workbench::{Case, Workbench};

/// The user's own plan, priced and checked.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// It is `feasible` if it keeps every limit, or else `infeasible`.
    pub plan: NamedPlan,
    /// The limits that it breaks.
    pub broken: Vec<BrokenLimit>,
    /// A valid plan that is no worse in any objective, and is better in one or replaces an invalid one.
    pub better: Option<NamedPlan>,
    /// How the search for that plan ended.
    pub status: Status,
    /// Why that search proves nothing, if so.
    pub reason: Option<String>,
    /// Whether `better` gains in an objective.
    #[serde(skip)]
    pub(crate) gains: bool,
}

/// A limit that a plan breaks.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BrokenLimit {
    /// The limit, in the model's own names.
    pub limit: String,
    /// What the plan comes to.
    pub value: f64,
    /// What the limit allows.
    pub bound: f64,
}

impl Workbench {
    /// Prices the plan in a CSV file or workbook, and looks for a better one.
    pub fn evaluate(
        &self,
        case: &Case,
        plan: &Path,
        effort: &Effort,
    ) -> Result<Answer<Evaluation>, Error> {
        self.study(case, effort, |study| {
            let model = study.model();
            let own = model.price(denovo_input::read_plan(plan, model, &self.options)?);
            Ok(Ok(judge(study, &Arc::new(own))))
        })
    }
}

fn judge(study: &Study, own: &Arc<Plan>) -> Evaluation {
    let model = study.model();
    let usage = model.usage(own, study.budget()).into_iter();
    let broken: Vec<_> = (usage.filter(|usage| usage.is_broken))
        .map(|usage| BrokenLimit {
            limit: model.describe(usage.limit),
            value: usage.value,
            bound: usage.bound,
        })
        .collect();
    let search = study.improve(own);
    let gains = (search.plan.as_ref()).is_some_and(|found| gains_on(model, found, own));
    let status = match broken.is_empty() {
        true => Status::Feasible,
        false => Status::Infeasible,
    };
    Evaluation {
        plan: NamedPlan::new(model, own, status),
        better: NamedPlan::of(model, &search).filter(|_| gains || !broken.is_empty()),
        broken,
        status: search.status,
        reason: (!is_settled(&search)).then(|| reason(&search).into()),
        gains,
    }
}

fn gains_on(model: &Model, found: &Plan, own: &Plan) -> bool {
    let mut objectives = model.objectives().iter().enumerate();
    objectives.any(|(k, goal)| {
        goal.sign * (found.values[k] - own.values[k]) > model.tolerance(&goal.gain, own)
    })
}

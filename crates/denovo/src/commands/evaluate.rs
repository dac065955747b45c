//! `denovo evaluate`

use std::path::Path;
use std::sync::Arc;

use denovo_criteria::Study;
use denovo_milp::{Outcome, complete};
use denovo_model::{Given, Plan, Status};
use serde::Serialize;

use crate::answer::{Answer, NamedPlan, NoPlan, is_settled, reason};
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
    /// The file left orders out, and `plan` has the best ones in their place.
    pub orders_chosen: bool,
    /// How the search for that plan ended.
    pub status: Status,
    /// Why that search proves nothing, if so.
    pub reason: Option<String>,
    /// Whether `better` gains in an objective.
    #[serde(skip)]
    pub(crate) gains: bool,
}

denovo_tables::record! {
    /// A limit that a plan breaks.
    #[derive(Clone, Debug, PartialEq, Serialize)]
    BrokenLimit in "broken" {
        /// The limit, in the model's own names.
        limit: String, "Limit" Text;
        /// What the plan comes to.
        value: f64, "Value" Number in Limit;
        /// What the limit allows.
        bound: f64, "Bound" Number in Limit;
    }
}

impl Workbench {
    /// Prices the plan in a CSV file or workbook, and looks for a better one.
    ///
    /// Orders and sales that the file leaves out are chosen as well as possible.
    pub fn evaluate(
        &self,
        case: &Case,
        plan: &Path,
        effort: &Effort,
    ) -> Result<Answer<Evaluation>, Error> {
        let (model, budget) = self.resolve(case)?;
        let (given, doubts) = denovo_input::read_given(plan, &model, &self.options)?;
        let found = effort.run(&model, |solver| {
            let study = Study::new(&model, solver).at(budget);
            Ok(match study.decided_by(&given) {
                Some(plan) => Ok(judge(&study, &Arc::new(plan))),
                None => judge_completed(&study, &given, &complete(&model, solver, &given, budget)),
            })
        })?;
        let mut warnings = self.warnings_for(&case.objectives);
        warnings.extend(doubts.iter().map(ToString::to_string));
        Ok(Answer {
            found,
            warnings,
            assumptions: self.assumptions(),
            model,
            budget,
        })
    }
}

fn judge_completed(
    study: &Study,
    given: &Given,
    completed: &Outcome,
) -> Result<Evaluation, NoPlan> {
    let Some(whole) = &completed.plan else {
        let mut none = NoPlan::of(completed);
        none.reason = format!(
            "what your plan leaves out was not filled in: {}",
            none.reason
        );
        return Err(none);
    };
    let mut evaluation = judge(study, whole);
    let orders = given.ordered.iter().flatten();
    let mut orders = orders.zip(whole.decisions.ordered.iter().flatten());
    evaluation.orders_chosen = orders.any(|(given, &ordered)| given.is_none() && ordered > 0.0);
    if !completed.is_optimal() && evaluation.orders_chosen {
        let why = reason(completed);
        evaluation.plan.reason = Some(format!("the chosen orders are not proven the best: {why}"));
    }
    Ok(evaluation)
}

fn judge(study: &Study, users_plan: &Arc<Plan>) -> Evaluation {
    let model = study.model();
    let usage = model.usage(users_plan, study.budget()).into_iter();
    let broken: Vec<_> = (usage.filter(|usage| usage.is_broken))
        .map(|usage| BrokenLimit {
            limit: model.describe(usage.limit),
            value: usage.value,
            bound: usage.bound,
        })
        .collect();
    let search = study.improve(users_plan);
    let gains = (search.plan.as_ref()).is_some_and(|found| study.gains_on(found, users_plan));
    let status = match broken.is_empty() {
        true => Status::Feasible,
        false => Status::Infeasible,
    };
    Evaluation {
        plan: NamedPlan::new(model, users_plan, status),
        better: NamedPlan::of(model, &search).filter(|_| gains || !broken.is_empty()),
        broken,
        orders_chosen: false,
        status: search.status,
        reason: (!is_settled(&search)).then(|| reason(&search).into()),
        gains,
    }
}

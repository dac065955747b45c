//! How sure a plan is, in words and in money.

use denovo_criteria::{Compromise, Method};
use denovo_milp::Outcome;
use denovo_model::{Model, Status};
use serde::Serialize;

use crate::answer::NamedPlan;
use crate::shares::gap_in_brackets;

/// The most that a better plan could gain in one objective. After a weighted sum, that is among the plans that are as
/// good in the other objectives.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stake {
    /// The objective's id.
    pub objective: String,
    /// In the objective's unit.
    pub amount: f64,
}

impl Stake {
    /// `None` for a method whose bound says nothing of any one objective.
    pub(crate) fn of(
        model: &Model,
        method: &Method,
        compromise: Option<&Compromise>,
        weights: &[f64],
        asked: &[usize],
        outcome: &Outcome,
    ) -> Option<Self> {
        let (goals, plan) = (model.objectives(), outcome.plan.as_ref()?);
        let bound = outcome.bound.filter(|_| !outcome.is_optimal())?;
        let (k, amount) = match method {
            Method::Lexicographic(_) if asked.len() == 1 => (
                asked[0],
                bound - goals[asked[0]].sign * plan.values[asked[0]],
            ),
            Method::Weighted => {
                let k = *asked
                    .iter()
                    .find(|&&k| goals[k].is_money)
                    .unwrap_or(&asked[0]);
                let sum = compromise?;
                let open = bound - sum.score(&sum.achievements(plan), weights);
                (k, open * sum.scales()[k] / weights[k])
            }
            _ => return None,
        };
        let is_telling = amount.is_finite() && amount > 1e-9 * plan.values[k].abs();
        is_telling.then(|| Self {
            objective: goals[k].id.clone(),
            amount,
        })
    }
}

pub(crate) fn certainty(
    model: &Model,
    plan: &NamedPlan,
    stake: Option<&Stake>,
    is_compromise: bool,
) -> String {
    if plan.status == Status::Optimal {
        let proof = match plan.checked {
            true => "The proof was checked apart from the solver",
            false => "The proof rests on the solver's word",
        };
        return format!("This plan is proven optimal. {proof}.");
    }
    let gap = gap_in_brackets(plan.gap);
    let reason = plan.reason.as_deref().unwrap_or("a step was not proven");
    let at_most = stake.and_then(|Stake { objective, amount }| {
        let goal = &model.objectives()[model.objective_index(objective).ok()?];
        let unit = goal
            .unit
            .as_ref()
            .map(|unit| format!(" {unit}"))
            .unwrap_or_default();
        let rivals = if is_compromise {
            " that is as good in the other objectives"
        } else {
            ""
        };
        Some(format!(
            " No plan{rivals} is better in {objective} by more than {}{unit}.",
            goal.format(*amount)
        ))
    });
    let unknown = plan
        .gap
        .is_none()
        .then_some(" How much better a plan could be is not known.");
    format!(
        "This plan keeps every limit, but is not proven optimal{gap}: {reason}.{}",
        at_most.as_deref().or(unknown).unwrap_or_default()
    )
}

/// What to add about other trade-offs with the same score, unless it is proven that there are none.
pub(crate) fn on_ties(model: &Model, tie: Option<bool>) -> Option<String> {
    let ids: Vec<_> = model.objectives().iter().map(|goal| &goal.id[..]).collect();
    match tie {
        Some(false) => None,
        Some(true) => Some(format!(
            " There was a tie: other trade-offs have the same score, and this one is best in {}.",
            ids.join(", then ")
        )),
        None => Some(" Whether other trade-offs have the same score is not known.".into()),
    }
}

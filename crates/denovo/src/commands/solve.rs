//! `denovo solve`

use std::path::Path;

use denovo_criteria::{
    Compromise, Estimate, Loss, Method, Payoff, Scale, Study, Timed, collapse_of_design,
};
use denovo_milp::Outcome;
use denovo_model::{Model, Overview, Status};
use denovo_tables::plan_file::{self, PlanNotes};
use denovo_tables::{
    overview,
    plan::{Handed, MissedDiscount, handover, missed_discounts, owned},
    write,
};
use indexmap::IndexMap;
use serde::Serialize;

use crate::answer::{Answer, NamedPlan, NoPlan};
use crate::certainty::{Stake, certainty, on_ties};
use crate::choice::{Choice, MethodName, scales, weights};
use crate::effort::Effort;
use crate::error::Error;
use crate::rows::by_objective;
use crate::workbench::{Case, Workbench};

/// The share of a time limit for the reference method, before the budget for its targets is looked for.
const SHARE_BEFORE_TARGETS: f64 = 0.8;

/// One plan, with what holds it back.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// How sure it is, in words.
    pub certainty: String,
    /// Whether another trade-off has the same score, where that is known. The plan is then the one that is best in the
    /// objectives in file order.
    pub tie: Option<bool>,
    /// What a better plan could gain at most, where it is not proven and that is known.
    pub at_stake: Option<Stake>,
    /// The value of the method's formula. The lexicographic method has none.
    pub score: Option<f64>,
    /// What each objective was divided by, if the method uses scales.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scales: Option<IndexMap<String, f64>>,
    /// With a payoff table: where each objective lies from its nadir, at 0, to its ideal, at 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub membership: Option<IndexMap<String, f64>>,
    /// For the reference method: what the targets would cost.
    #[serde(flatten)]
    pub targets: Option<TargetsBudget>,
    /// What it earns, what it leaves unserved and why, and what to do now.
    pub overview: Overview,
    /// What to make and what to buy.
    #[serde(flatten)]
    pub plan: NamedPlan,
    /// What each period leaves to the next, in a model with periods.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub handover: Vec<Handed>,
    /// The budget that it was found for.
    pub budget: Option<f64>,
    /// No plan is better than this in the objective that comes first, where the plan is not proven and that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<f64>,
    /// The limits that it reaches.
    pub binding: Vec<String>,
    /// Materials that would cost less if more were bought than is used.
    pub cheaper_with_surplus: IndexMap<String, MissedDiscount>,
    #[serde(skip)]
    pub(crate) budget_binds: bool,
    /// What the plan is best in, such as `best profit`.
    #[serde(skip)]
    pub(crate) aim: String,
    /// The future whose whole plan the text shows.
    #[serde(skip)]
    pub(crate) shown_future: Option<usize>,
}

/// The least budget that meets every target.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TargetsBudget {
    /// The least that was found. If it is proven that there is none, no budget meets them.
    pub budget_for_targets: Option<f64>,
    /// `optimal` if that is proven.
    pub budget_for_targets_status: Status,
    /// Otherwise, no smaller budget than this does.
    pub budget_for_targets_bound: Option<f64>,
}

/// The plan that a [`Choice`] leads to, and how.
pub(super) struct Chosen {
    pub(super) outcome: Outcome,
    method: Method,
    weights: Vec<f64>,
    scale: Scale,
    given_scales: Vec<f64>,
    table: Option<Payoff>,
    tie: Option<bool>,
}

impl Chosen {
    /// The objective that `choice` puts first, or where it weighs them, the model's first.
    pub(super) fn optimised(choice: &Choice, model: &Model) -> Result<usize, Error> {
        Ok(match method(choice, model)? {
            Method::Lexicographic(order) => order.first().map_or(0, |&(k, _)| k),
            _ => 0,
        })
    }

    pub(super) fn find(study: &Study, choice: &Choice) -> Result<Self, Error> {
        let model = study.model();
        let (method, weights) = (
            method(choice, model)?,
            weights(choice.weights.as_deref(), model)?,
        );
        let (scale, given_scales) = scales(choice.scale, choice.scales.as_deref(), model)?;
        let study = study.with_scales(&given_scales);
        let (outcome, table) = study.solve_with_table(&method, &weights, scale);
        let (outcome, tie) = match Compromise::with_table(study, &method, scale, table.as_ref()) {
            Some(compromise) => compromise.prefer_file_order(outcome, &weights),
            None => (outcome, None),
        };
        Ok(Self {
            outcome,
            method,
            weights,
            scale,
            given_scales,
            table,
            tie,
        })
    }
}

impl Solution {
    /// For a plan that was chosen for the objectives at the positions in `asked`.
    pub(crate) fn new(
        model: &Model,
        plan: NamedPlan,
        budget: Option<f64>,
        asked: &[usize],
    ) -> Self {
        let mut binding = model.usage(&plan.plan, budget);
        binding.retain(|usage| usage.binds);
        Self {
            certainty: certainty(model, &plan, None, asked.len() > 1),
            tie: None,
            score: None,
            scales: None,
            membership: None,
            targets: None,
            at_stake: None,
            overview: overview::of(model, &plan.plan, budget, asked),
            budget,
            bound: None,
            handover: owned(&handover(model, &plan.plan)),
            budget_binds: binding.iter().any(|usage| usage.limit.is_budget()),
            binding: binding
                .iter()
                .map(|usage| model.describe(usage.limit))
                .collect(),
            cheaper_with_surplus: missed_discounts(model, &plan.plan),
            aim: String::new(),
            shown_future: None,
            plan,
        }
    }
}

impl Workbench {
    /// Finds one plan.
    pub fn solve(
        &self,
        case: &Case,
        choice: &Choice,
        effort: &Effort,
    ) -> Result<Answer<Solution>, Error> {
        let mut collapse = None;
        let mut answer = self.study(case, effort, |study| {
            let model = study.model();
            let shown_future = case
                .future
                .as_deref()
                .map(|id| model.future_index(id))
                .transpose()?;
            let is_reference = choice.method == Some(MethodName::Reference);
            let share = if is_reference {
                SHARE_BEFORE_TARGETS
            } else {
                1.0
            };
            let Chosen {
                outcome,
                method,
                weights,
                scale,
                given_scales,
                table,
                tie,
            } = Chosen::find(&study.with_share(share), choice)?;
            let study = &study.with_scales(&given_scales);
            let Some(mut plan) = NamedPlan::of(model, &outcome) else {
                return Ok(Err(NoPlan::explained(study, &outcome)));
            };
            self.add_objectives_left_out(case, &mut plan)?;
            if plan.is_idle() {
                let why = plan.reason.take().unwrap_or_default();
                plan.reason = Some(format!(
                    "all that was found is a plan that makes nothing; {why}"
                ));
            }
            if let (Method::Design, Some(table)) = (&method, &table) {
                collapse = collapse_of_design(model, &table.ideal, &table.nadir, &plan.plan.values);
            }
            let asked = asked_for(&method, &weights);
            let compromise = Compromise::with_table(*study, &method, scale, table.as_ref());
            let at_stake = Stake::of(
                model,
                &method,
                compromise.as_ref(),
                &weights,
                &asked,
                &outcome,
            );
            let first = &model.objectives()[asked[0]];
            let has_bound = matches!(method, Method::Lexicographic(_)) && !outcome.is_optimal();
            let mut certainty = certainty(model, &plan, at_stake.as_ref(), asked.len() > 1);
            certainty.extend(on_ties(model, tie).filter(|_| outcome.is_optimal()));
            let score = compromise
                .as_ref()
                .and_then(|made| made.formula(&made.achievements(&plan.plan), &weights));
            let targets = match &method {
                Method::Reference(targets) => {
                    Some(Estimate::of_budget(&study.cheapest_for(targets)))
                }
                _ => None,
            };
            Ok(Ok(Solution {
                certainty,
                tie,
                score,
                scales: score
                    .and(compromise)
                    .map(|made| by_objective(model, made.scales())),
                membership: table
                    .as_ref()
                    .map(|table| by_objective(model, &table.membership(model, &plan.plan))),
                targets: targets.map(|budget| TargetsBudget {
                    budget_for_targets: budget.found,
                    budget_for_targets_status: budget.status(),
                    budget_for_targets_bound: budget.bound,
                }),
                at_stake,
                bound: outcome
                    .bound
                    .filter(|_| has_bound)
                    .map(|bound| first.sign * bound + 0.0),
                aim: aim(&method, model),
                shown_future,
                ..Solution::new(model, plan, study.budget(), &asked)
            }))
        })?;
        let lost = answer
            .found
            .iter()
            .filter_map(|found| overview::lost_stock(&answer.model, &found.plan.plan));
        answer.warnings.extend(collapse.into_iter().chain(lost));
        Ok(answer)
    }

    /// Not for a plain model: programs written for its answer count on finding only the chosen objectives.
    fn add_objectives_left_out(&self, case: &Case, plan: &mut NamedPlan) -> Result<(), Error> {
        if !case.objectives.is_empty() && !self.model().is_plain() {
            let whole = case.applied_to(self.model())?;
            let priced = whole.evaluate(plan.plan.decisions.clone())?;
            plan.objectives.extend(by_objective(&whole, &priced.values));
            for (future, row) in plan.futures.iter_mut().zip(whole.outcomes(&priced)) {
                future.objectives.extend(by_objective(&whole, &row.values));
            }
        }
        Ok(())
    }

    /// Writes the plan of an answer as `.xlsx` or `.csv`, or its page as `.html`, but never over the model.
    pub fn write_plan(&self, answer: &Answer<Solution>, path: &Path) -> Result<(), Error> {
        self.check_plan_path(path)?;
        let solution = (answer.found.as_ref())
            .map_err(|none| Error::usage(format!("there is no plan to write: {}", none.reason)))?;
        if write::extension(path) == "html" {
            let run = super::report::run_of(
                &answer.model,
                answer.budget,
                &solution.plan,
                &answer.warnings,
            );
            return Ok(denovo_report::write_page(&run, path)?);
        }
        let notes = PlanNotes {
            status: solution.plan.status,
            gap: solution.plan.gap,
            bound: solution.bound,
            certainty: Some(&solution.certainty),
            overview: &solution.overview,
            warnings: &answer.warnings,
        };
        Ok(plan_file::write(
            path,
            &answer.model,
            &solution.plan.plan,
            &notes,
        )?)
    }

    /// Refuses a path that [`Workbench::write_plan`] would, so that no long solve is made for it.
    pub fn check_plan_path(&self, path: &Path) -> Result<(), Error> {
        self.check_not_read(path)?;
        if write::extension(path) != "html" {
            write::check_path(path)?;
        }
        Ok(())
    }
}

fn method(choice: &Choice, model: &Model) -> Result<Method, Error> {
    let default = match choice.weights {
        Some(_) => MethodName::Weighted,
        None => MethodName::Lexicographic,
    };
    let method = choice.method(model, default)?;
    if choice.weights.is_some() && !method.takes_weights() {
        return Err(Error::usage(format!(
            "the {} method takes no --weights; leave them out",
            method.name()
        )));
    }
    Ok(method)
}

/// The positions of the objectives that the plan is chosen for, beyond breaking ties. There is at least one.
fn asked_for(method: &Method, weights: &[f64]) -> Vec<usize> {
    match method {
        Method::Lexicographic(order) => {
            let gives_way =
                |&(_, loss): &(usize, Loss)| ![Loss::Amount(0.0), Loss::Share(0.0)].contains(&loss);
            let first = order.first().map_or(0, |&(k, _)| k);
            let others = (0..weights.len()).filter(|&k| k != first && order.iter().any(gives_way));
            [first].into_iter().chain(others).collect()
        }
        Method::Reference(targets) => (0..targets.len())
            .filter(|&k| targets[k].is_some())
            .collect(),
        _ => (0..weights.len()).filter(|&k| weights[k] > 0.0).collect(),
    }
}

fn aim(method: &Method, model: &Model) -> String {
    let best = |k: usize| format!("best {}", model.objectives()[k].id);
    match method {
        Method::Lexicographic(order) if order.is_empty() => best(0),
        Method::Lexicographic(order) if order[..] == [(order[0].0, Loss::Amount(0.0))] => {
            best(order[0].0)
        }
        _ => format!("{} method", method.name()),
    }
}

//! `denovo thresholds`

use denovo_criteria::{Feature, Step, Thresholds};
use denovo_model::{Model, Status};
use indexmap::IndexMap;
use serde::Serialize;

use crate::answer::{Answer, NoPlan, status};
use crate::effort::Effort;
use crate::error::{Error, amount};
use crate::table_files::{HasTables, TableFiles};
use crate::workbench::{Case, Workbench};

/// By default, the first objective at any budget.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ThresholdsQuestion {
    /// The objective that says which plan is better.
    pub objective: Option<String>,
    /// The least and the most budget to look at.
    pub budgets: [Option<f64>; 2],
}

/// What each further sum makes possible.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ThresholdsAnswer {
    /// `optimal` if every figure is proven, and otherwise `feasible`.
    pub status: Status,
    /// The id of the objective that says which plan is better.
    pub objective: String,
    /// The least budget with which a plan was found.
    pub least_budget: Option<f64>,
    /// For each objective, the least budget found at which it reaches its best value.
    pub enough: IndexMap<String, Option<f64>>,
    /// The same figures, each with its status and bound.
    pub budgets: Vec<BudgetRow>,
    /// In the order in which they begin to pay.
    pub steps: Vec<StepRow>,
    /// No budget below this was looked at for what pays.
    pub searched_from: Option<f64>,
    /// No budget above this was looked at for the steps.
    pub searched_up_to: Option<f64>,
    #[serde(skip)]
    pub(crate) found: Thresholds,
}

denovo_tables::record! {
    /// The least budget for a plan, or for the best value of an objective.
    #[derive(Clone, Debug, PartialEq, Serialize)]
    BudgetRow in "budgets" {
        /// The objective whose best value it reaches, or null for the least budget with any plan.
        objective: Option<String>, "Objective" Text;
        /// The least that was found. If it is proven that there is none, the objective has no best value.
        budget: Option<f64>, "Budget" Money in Currency;
        /// `optimal` if that is proven.
        status: Status, "Status" Text;
        /// Otherwise, no smaller budget than this does.
        bound: Option<f64>, "At least" Money in Currency;
    }
}

denovo_tables::record! {
    /// The budgets at which a plan can have something.
    #[derive(Clone, Debug, PartialEq, Serialize)]
    StepRow in "steps" {
        /// `discount`, `resource` or `supplier`.
        kind: &'static str, "Kind" Text;
        /// The id of the material or offer, the resource or the supplier.
        id: String, "Id" Text;
        /// The order from which the discount applies, or the number acquired.
        level: Option<f64>, "Level" Number;
        /// The least budget found of a plan that has it.
        within_reach: Option<f64>, "Within reach" Money in Currency;
        /// The least found at which the best plan that has it beats every plan that does not.
        pays_from: Option<f64>, "Pays from" Money in Currency;
        /// `optimal` if both are proven. A null then means that there is no such budget.
        status: Status, "Status" Text;
        /// If `within_reach` is not proven: the least that it can be.
        within_reach_bound: Option<f64>, "Within reach, at least" Money in Currency;
        /// If `pays_from` is not proven: the least that it can be.
        pays_from_bound: Option<f64>, "Pays from, at least" Money in Currency;
    }
}

impl HasTables for ThresholdsAnswer {
    fn tables(&self, files: &mut TableFiles) -> Result<(), Error> {
        files.add(&self.steps)?;
        files.add(&self.budgets)
    }
}

impl ThresholdsQuestion {
    /// Reads the ends of the budgets, as in `2000:9000`, `2000:` or `:9000`.
    pub fn parse_budgets(text: &str) -> Result<[Option<f64>; 2], Error> {
        let ends = super::choose::ends(text);
        ends.ok_or_else(|| {
            Error::usage("write LOW:HIGH, such as 2000:9000; either end may be left out")
        })
    }
}

impl Workbench {
    /// Finds the budgets from which each discount, resource and supplier is within reach, and pays.
    pub fn thresholds(
        &self,
        case: &Case,
        question: &ThresholdsQuestion,
        effort: &Effort,
    ) -> Result<Answer<ThresholdsAnswer>, Error> {
        let [low, high] = question.budgets;
        (low.iter().chain(&high))
            .try_for_each(|&end| amount("an end of --budgets", end).map(drop))?;
        if low.zip(high).is_some_and(|(low, high)| low > high) {
            return Err(Error::usage(
                "--budgets: its ends are the wrong way round; write the lower first",
            ));
        } else if case.budget.is_some() {
            return Err(Error::usage(
                "thresholds lifts the budget; to limit the search, give --budgets LOW:HIGH",
            ));
        }
        self.study(case, effort, |study| {
            let model = study.model();
            let k = question
                .objective
                .as_ref()
                .map_or(Ok(0), |id| model.objective_index(id))?;
            effort.monitor.hide_values();
            Ok(match study.thresholds(k, question.budgets) {
                Ok(found) => Ok(named(model, k, low, found)),
                Err(none) => Err(NoPlan::explained(&study.at(None), &none)),
            })
        })
    }
}

/// Its kind and its id.
pub(crate) fn feature_names(model: &Model, feature: Feature) -> (&'static str, &str) {
    match feature {
        Feature::Discount(source, _) => ("discount", model.source_name(source)),
        Feature::Resource(resource, _) => ("resource", &model.resources()[resource].id),
        Feature::Supplier(supplier) => ("supplier", &model.suppliers()[supplier].id),
    }
}

fn step_row(model: &Model, step: &Step) -> StepRow {
    let (kind, id) = feature_names(model, step.feature);
    StepRow {
        kind,
        id: id.into(),
        level: match step.feature {
            Feature::Discount(_, from) => Some(from),
            Feature::Resource(_, count) => Some(count as f64),
            Feature::Supplier(_) => None,
        },
        within_reach: step.within_reach.found,
        pays_from: step.pays_from.found,
        status: status(step.is_proven()),
        within_reach_bound: step.within_reach.bound,
        pays_from_bound: step.pays_from.bound,
    }
}

fn named(
    model: &Model,
    k: usize,
    searched_from: Option<f64>,
    found: Thresholds,
) -> ThresholdsAnswer {
    let ids = model.objectives().iter().map(|goal| goal.id.clone());
    let budgets = [(None, &found.least_budget)]
        .into_iter()
        .chain(ids.clone().map(Some).zip(&found.enough));
    let budgets = Vec::from_iter(budgets.map(|(objective, budget)| BudgetRow {
        objective,
        budget: budget.found,
        status: budget.status(),
        bound: budget.bound,
    }));
    let steps = Vec::from_iter(found.steps.iter().map(|step| step_row(model, step)));
    let mut statuses = budgets
        .iter()
        .map(|row| row.status)
        .chain(steps.iter().map(|row| row.status));
    ThresholdsAnswer {
        status: status(statuses.all(|status| status == Status::Optimal)),
        objective: model.objectives()[k].id.clone(),
        least_budget: found.least_budget.found,
        enough: ids
            .zip(found.enough.iter().map(|budget| budget.found))
            .collect(),
        budgets,
        steps,
        searched_from,
        searched_up_to: found.searched_up_to,
        found,
    }
}

//! What the answers of several commands share: a plan by ids, or why there is none.

use std::sync::Arc;

use denovo_criteria::Study;
use denovo_milp::Outcome;
use denovo_model::{Model, Plan, Status};
use denovo_tables::plan::{
    self as tables, Committed, ItemBalance, NamedOrder, NamedRoute, ResourceLoad, owned,
};
use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use crate::rows::{FutureOutcome, MaterialTotals, by_objective, by_product};

/// What a command found for one scenario at one budget. In JSON, the keys of `found` stand beside `warnings`.
#[derive(Clone, Debug, Serialize)]
#[serde(bound = "T: Serialize")]
#[non_exhaustive]
pub struct Answer<T> {
    /// The result, or why there is none.
    #[serde(flatten, serialize_with = "either")]
    pub found: Result<T, NoPlan>,
    /// What was doubtful in the files.
    pub warnings: Vec<String>,
    /// What the model guesses or leaves out.
    pub assumptions: Vec<String>,
    #[serde(skip)]
    pub(crate) model: Model,
    #[serde(skip)]
    pub(crate) budget: Option<f64>,
}

fn either<T: Serialize, S: Serializer>(
    found: &Result<T, NoPlan>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match found {
        Ok(found) => found.serialize(serializer),
        Err(none) => none.serialize(serializer),
    }
}

/// Why there is no plan.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NoPlan {
    /// `infeasible`, `unbounded`, `limit` or `failed`.
    pub status: Status,
    /// A sentence in the model's own names.
    pub reason: String,
    /// The proof that there is no plan was checked apart from the solver.
    pub checked: bool,
    /// For an infeasible model: the least budget with a plan, if money is all that is missing.
    pub least_budget: Option<f64>,
    /// Otherwise a few limits that no plan keeps together.
    pub conflict: Vec<String>,
}

impl NoPlan {
    /// For an outcome whose reason says all.
    pub(crate) fn of(none: &Outcome) -> Self {
        Self {
            status: none.status,
            reason: none.reason.as_deref().unwrap_or_default().into(),
            checked: none.is_checked && none.status == Status::Infeasible,
            least_budget: None,
            conflict: Vec::new(),
        }
    }

    /// If the study is infeasible, this looks for the cause.
    pub(crate) fn explained(study: &Study, none: &Outcome) -> Self {
        if none.status != Status::Infeasible {
            return Self::of(none);
        }
        let cause = study.explain();
        let conflict = cause.conflict.iter();
        Self {
            conflict: conflict
                .map(|&limit| study.model().describe(limit))
                .collect(),
            least_budget: cause.least_budget,
            reason: cause.reason,
            ..Self::of(none)
        }
    }
}

/// A priced plan, by the ids of its model.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NamedPlan {
    /// How much is proven about it.
    pub status: Status,
    /// The relative distance to the bound, where known.
    pub gap: Option<f64>,
    /// Its status and gap rest only on bounds that were checked apart from the solver.
    pub checked: bool,
    /// The bill.
    pub spend: f64,
    /// The value of each objective.
    pub objectives: IndexMap<String, f64>,
    /// How much of each product is made, over all periods.
    pub products: IndexMap<String, f64>,
    /// What is used and bought of each material, over all periods and suppliers.
    pub materials: IndexMap<String, MaterialTotals>,
    /// Every order above zero.
    pub orders: Vec<NamedOrder>,
    /// A row per period and item.
    pub schedule: Vec<ItemBalance>,
    /// A row per period and resource.
    pub capacity: Vec<ResourceLoad>,
    /// A row per period, and alternative or product with lots.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub routes: Vec<NamedRoute>,
    /// With futures: what is decided for all of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub committed: Option<Vec<Committed>>,
    /// What it comes to in each future. The totals above are then means.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub futures: Vec<FutureOutcome>,
    /// Why it is not proven optimal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip)]
    pub(crate) plan: Arc<Plan>,
}

impl NamedPlan {
    pub(crate) fn new(model: &Model, plan: &Arc<Plan>, status: Status) -> Self {
        let materials = model.materials().iter().zip(&plan.purchases);
        let materials = materials.map(|(material, purchase)| {
            let (used, bought, cost) = (purchase.used, purchase.bought, purchase.cost);
            (material.id.clone(), MaterialTotals { used, bought, cost })
        });
        Self {
            status,
            gap: None,
            checked: false,
            spend: plan.spend,
            objectives: by_objective(model, &plan.values),
            products: by_product(model, &plan.quantities),
            materials: materials.collect(),
            orders: owned(&tables::orders(model, plan)),
            schedule: owned(&tables::schedule(model, plan).rows),
            capacity: owned(&tables::capacity(model, plan).rows),
            routes: owned(&tables::routes(model, plan).rows),
            committed: (!model.futures().is_empty())
                .then(|| owned(&tables::committed(model, plan))),
            futures: model
                .outcomes(plan)
                .into_iter()
                .map(|row| FutureOutcome::of(model, &row))
                .collect(),
            reason: None,
            plan: Arc::clone(plan),
        }
    }

    /// The plan of an outcome, if it has one.
    pub(crate) fn of(model: &Model, outcome: &Outcome) -> Option<Self> {
        let reason = outcome.reason.as_deref().filter(|_| !outcome.is_optimal());
        Some(Self {
            gap: outcome.gap,
            checked: outcome.is_checked,
            reason: reason.map(Into::into),
            ..Self::new(model, outcome.plan.as_ref()?, outcome.status)
        })
    }

    /// Whether it makes nothing, and is not known to be near the best.
    pub(crate) fn is_idle(&self) -> bool {
        self.status == Status::Feasible
            && self.gap.is_none()
            && self.products.values().all(|&made| made == 0.0)
    }
}

/// The status of an answer made of several plans.
pub(crate) fn status(is_proven: bool) -> Status {
    match is_proven {
        true => Status::Optimal,
        false => Status::Feasible,
    }
}

/// Whether a search ended with a proof, of a plan or that there is none.
pub(crate) fn is_settled(outcome: &Outcome) -> bool {
    matches!(outcome.status, Status::Optimal | Status::Infeasible)
}

pub(crate) fn reason(outcome: &Outcome) -> &str {
    outcome.reason.as_deref().unwrap_or("a step was not proven")
}

/// A path in JSON is text, even where the system's name is not Unicode.
pub(crate) fn path_text<S: Serializer>(
    path: &std::path::Path,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&path.to_string_lossy())
}

//! The parts of a plan's JSON that are keyed by ids, and so are no rows of a table.

use denovo_model::{FutureRow, Model};
use indexmap::IndexMap;
use serde::Serialize;

/// One material in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MaterialTotals {
    /// What recipes consume.
    pub used: f64,
    /// What is ordered.
    pub bought: f64,
    /// What those orders cost.
    pub cost: f64,
}

/// What a plan comes to in one future.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FutureOutcome {
    /// The future's id.
    pub future: String,
    /// How likely it is.
    pub chance: f64,
    /// The bill.
    pub spend: f64,
    /// The value of each objective's expression.
    pub objectives: IndexMap<String, f64>,
}

impl FutureOutcome {
    pub(crate) fn of(model: &Model, row: &FutureRow) -> Self {
        Self {
            future: row.future.into(),
            chance: row.chance,
            spend: row.spend,
            objectives: by_objective(model, &row.values),
        }
    }
}

pub(crate) fn by_objective(model: &Model, values: &[f64]) -> IndexMap<String, f64> {
    let ids = model.objectives().iter().map(|goal| goal.id.clone());
    ids.zip(values.iter().copied()).collect()
}

pub(crate) fn by_product(model: &Model, quantities: &[f64]) -> IndexMap<String, f64> {
    let ids = model.products().iter().map(|product| product.id.clone());
    ids.zip(quantities.iter().copied()).collect()
}

//! A priced plan, and how much is proven about it.

mod decisions;
pub(crate) mod evaluate;
pub(crate) mod handover;
mod limit_names;
pub(crate) mod limits;
pub(crate) mod overview;
mod room;
pub(crate) mod statement;
pub(crate) mod usage;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Purchase;
pub use decisions::{Decisions, Given};

/// Equal exactly for two plans that decide the same.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PlanKey(Box<[u64]>);

/// What follows from the decisions of one period.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Book {
    /// By source.
    pub(crate) costs: Vec<f64>,
    /// By store: what is in it or left over at the end, or below zero, what is missing.
    pub(crate) spare: Vec<f64>,
    /// By supplier.
    pub(crate) is_ordered_from: Vec<bool>,
    /// By resource.
    pub(crate) overtime: Vec<f64>,
    /// By item. It is empty unless some safety stock has a penalty.
    pub(crate) missing: Vec<f64>,
    pub(crate) spend: f64,
}

/// What one objective comes to in each future.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Spread {
    pub(crate) gains: Vec<f64>,
    /// The best of the gains in its tail.
    pub(crate) level: f64,
}

/// Decisions, with everything that follows from them. Lists are in the model's order.
///
/// With several futures, the quantities, the purchases and the bill are means.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// How much of each product is made, over all periods.
    pub quantities: Vec<f64>,
    /// What is used and bought of each material.
    pub purchases: Vec<Purchase>,
    /// The bill.
    pub spend: f64,
    /// The value of each objective.
    pub values: Vec<f64>,
    /// What it decides in each period.
    pub decisions: Decisions,
    pub(crate) books: Vec<Book>,
    /// By future. Both are empty in a model without futures.
    pub(crate) bills: Vec<f64>,
    pub(crate) spreads: Vec<Spread>,
}

impl Plan {
    /// The least budget that it keeps to: its bill, or the largest of any future.
    pub fn needed_budget(&self) -> f64 {
        self.bills
            .iter()
            .copied()
            .reduce(f64::max)
            .unwrap_or(self.spend)
    }

    /// What tells this plan from others of its model.
    pub fn key(&self) -> PlanKey {
        let numbers = self.decisions.tables().into_iter().flatten().flatten();
        PlanKey(numbers.map(|number| (number + 0.0).to_bits()).collect())
    }
}

/// How a search for a plan ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// There is a plan, and it is proven that none is better.
    Optimal,
    /// There is a valid plan, but a limit stopped the proof.
    Feasible,
    /// It is proven that no plan keeps every rule.
    Infeasible,
    /// Plans get better without end.
    Unbounded,
    /// A limit stopped the search before it had a plan.
    Limit,
    /// The solver failed, or gave an answer that the model rejects.
    Failed,
}

impl Status {
    /// The name used in JSON and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Limit => "limit",
            Self::Failed => "failed",
        }
    }

    /// The status with this name.
    pub fn named(name: &str) -> Option<Self> {
        let all = [
            Self::Optimal,
            Self::Feasible,
            Self::Infeasible,
            Self::Unbounded,
            Self::Limit,
            Self::Failed,
        ];
        all.into_iter().find(|status| status.name() == name)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

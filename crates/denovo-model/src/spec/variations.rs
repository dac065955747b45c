//! The what-ifs and sweep defaults that a model carries.

use serde::{Deserialize, Serialize};

/// A named variation of the model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Scenario {
    /// Its name on the command line and in results.
    pub id: String,
    /// What differs, applied in order.
    pub changes: Vec<Change>,
}

/// One changed number. A valid change names one subject, which may be a pattern such as `BK-*`, and one operation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Change {
    /// The id of the product to change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub product: Option<String>,
    /// The id of the material to change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub material: Option<String>,
    /// The id of the offer to change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offer: Option<String>,
    /// The id of the supplier to change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supplier: Option<String>,
    /// The id of the resource to change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resource: Option<String>,
    /// The id of the constraint whose bound changes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constraint: Option<String>,
    /// The numeric key or attribute to change. A constraint has only `bound`, which may be left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key: Option<String>,
    /// The new value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub set: Option<f64>,
    /// A factor on the old value. On a material's price it applies to the break prices too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub times: Option<f64>,
    /// An amount added to the old value. On a material's price it applies to the break prices too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub add: Option<f64>,
    /// The periods in which it holds. Empty means all.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub periods: Vec<String>,
}

/// Defaults for a sweep, each written as on the command line.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SweepSettings {
    /// `first:last:step`, or a comma list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budgets: Option<String>,
    /// Weights are multiples of one over this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight_steps: Option<u32>,
    /// The name of a method.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<String>,
    /// `range` or `none`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<String>,
    /// The objectives to keep. Empty means all.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub objectives: Vec<String>,
    /// The scenarios to run. Empty means the base and every scenario.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub scenarios: Vec<String>,
}

/// When a command stops, unless it is told otherwise. It is no part of what makes two models the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct EffortSettings {
    /// The seconds that a whole command may take.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_limit: Option<f64>,
    /// A plan this close to the bound is good enough.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
}

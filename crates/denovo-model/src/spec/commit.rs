//! The decisions that are the same in all futures.

use serde::{Deserialize, Serialize};

/// What must be decided before the future is known. All else adapts to it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Commit {
    /// What is acquired and released of these resources, in every period.
    pub resources: Selection,
    /// The orders of these items or from these suppliers, in every period.
    pub orders: Selection,
    /// What is made of these products, in every period.
    pub making: Selection,
    /// All three, for everything, up to and including this period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<String>,
    /// The model is one future of another, taken alone. What that one commits may be left over here too.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub alone: bool,
}

/// Some rows of a table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Selection {
    /// All, or none.
    All(bool),
    /// Those with one of these ids, which may be patterns.
    Named(Vec<String>),
}

impl Default for Selection {
    fn default() -> Self {
        Self::All(false)
    }
}

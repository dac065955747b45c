//! The what-ifs and sweep defaults that a model carries.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Spec;
use crate::format::number;

/// A named variation of the model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Scenario {
    /// Its name on the command line and in results.
    pub id: String,
    /// How likely it is. With one it is a future, and without one a what-if.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chance: Option<f64>,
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

impl fmt::Display for Change {
    /// `max of BK-* times 0.8 in jul, aug`.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let subjects = [
            &self.product,
            &self.material,
            &self.offer,
            &self.supplier,
            &self.resource,
            &self.constraint,
        ];
        let subject = subjects
            .into_iter()
            .find_map(Option::as_deref)
            .unwrap_or_default();
        write!(f, "{} of {subject}", self.key.as_deref().unwrap_or("bound"))?;
        match (self.set, self.times, self.add) {
            (Some(value), ..) => write!(f, " set to {}", number(value))?,
            (_, Some(factor), _) => write!(f, " times {}", number(factor))?,
            (.., Some(less)) if less < 0.0 => write!(f, " less {}", number(-less))?,
            (.., more) => write!(f, " plus {}", number(more.unwrap_or(0.0)))?,
        }
        match self.periods.is_empty() {
            true => Ok(()),
            false => write!(f, " in {}", self.periods.join(", ")),
        }
    }
}

impl Spec {
    /// The first few changes of a scenario in words, or nothing for the unchanged model.
    pub fn changes_of(&self, scenario: &str) -> String {
        let found = self.scenarios.iter().find(|known| known.id == scenario);
        Change::summary(found.map_or(&[], |known| &known.changes))
    }
}

impl Change {
    /// The first few in words, and a count of the rest.
    pub fn summary(changes: &[Self]) -> String {
        const MOST_SHOWN: usize = 3;
        let shown = changes.iter().take(MOST_SHOWN).map(ToString::to_string);
        let rest = (changes.len() > MOST_SHOWN)
            .then(|| format!("and {} more", changes.len() - MOST_SHOWN));
        Vec::from_iter(shown.chain(rest)).join("; ")
    }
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
    /// `range`, `ideal`, `fixed` or `none`.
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

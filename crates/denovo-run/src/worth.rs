//! What limits are worth, as rows of a table.

use denovo_model::Status;

/// What one limit is worth to one objective, at one scenario and budget.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WorthRow {
    /// The scenario's id.
    pub scenario: String,
    /// The budget, if there is one.
    pub budget: Option<f64>,
    /// The objective's id.
    pub objective: String,
    /// `budget`, `constraint`, `product`, `material` or `offer`.
    pub kind: String,
    /// Whose limit it is.
    pub id: Option<String>,
    /// Which of its limits, such as `max`.
    pub key: Option<String>,
    /// The period's name, if the limit holds in one.
    pub period: Option<String>,
    /// The limit as it stands.
    pub value: f64,
    /// How far the limit was moved. `None` for a shadow price.
    pub step: Option<f64>,
    /// The objective's change per unit added to `value`, where known.
    pub worth: Option<f64>,
    /// The lowest value at which a shadow price holds.
    pub from: Option<f64>,
    /// The highest value at which a shadow price holds.
    pub to: Option<f64>,
    /// `optimal` if `worth` is proven.
    pub status: Status,
    /// What the row is about, in words. A run folder leaves it out.
    pub name: Option<String>,
    /// The least that an unproven worth can be.
    pub at_least: Option<f64>,
    /// The most.
    pub at_most: Option<f64>,
    /// For a price, how much the plan sells or buys at it.
    pub quantity: Option<f64>,
    /// The shadow price if fractions were allowed everywhere. A run folder leaves it out.
    pub estimate: Option<f64>,
}

impl WorthRow {
    /// A row of the base scenario with no budget, whose other fields are yet to be set.
    pub fn new(objective: &str, kind: &str, value: f64, status: Status) -> Self {
        Self {
            scenario: denovo_model::BASE_SCENARIO.into(),
            budget: None,
            objective: objective.into(),
            kind: kind.into(),
            id: None,
            key: None,
            period: None,
            value,
            step: None,
            worth: None,
            from: None,
            to: None,
            status,
            name: None,
            at_least: None,
            at_most: None,
            quantity: None,
            estimate: None,
        }
    }
}

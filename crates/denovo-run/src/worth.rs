//! What limits are worth, as rows of a table.

use denovo_model::Status;

denovo_tables::record! {
    /// What one limit is worth to one objective, at one scenario and budget.
    #[derive(Clone, Debug, PartialEq)]
    WorthRow in "worth" {
        /// The scenario's id.
        scenario: String, "Scenario" Text;
        /// The budget, if there is one.
        budget: Option<f64>, "Budget" Money in Currency;
        /// The objective's id.
        objective: String, "Objective" Text;
        /// `budget`, `constraint`, `product`, `material`, `offer` or `resource`.
        kind: String, "Kind" Text;
        /// Whose limit it is.
        id: Option<String>, "Id" Text;
        /// Which of its limits, such as `max`, or `price`.
        key: Option<String>, "Key" Text;
        /// The period, if the limit holds in one.
        period: Option<String>, "Period" Text in Period;
        /// The limit as it stands.
        value: f64, "Now" Number in Limit;
        /// How far the limit was moved. A shadow price has no step.
        step: Option<f64>, "Step" Number in Limit;
        /// The objective's change per unit added to `value`, where known.
        worth: Option<f64>, "Worth" Number in Objective;
        /// The lowest value at which a shadow price holds.
        from: Option<f64>, "From" Number in Limit;
        /// The highest.
        to: Option<f64>, "To" Number in Limit;
        /// `optimal` if `worth` is proven.
        status: Status, "Status" Text;
        /// What the row is about, in words. Only `worth --out` fills it.
        name: Option<String>, "Name" Text;
        /// The least that an unproven worth can be.
        at_least: Option<f64>, "At least" Number in Objective;
        /// The most.
        at_most: Option<f64>, "At most" Number in Objective;
        /// For a price, how much the plan sells or buys at it. Only `worth --out` fills it.
        quantity: Option<f64>, "Quantity" Number in Item;
        /// The shadow price if fractions were allowed everywhere. Only `worth --out` fills it.
        estimate: Option<f64>, "Estimate" Number in Objective;
    }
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

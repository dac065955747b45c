//! What a plan commits to for all futures, and what each then brings.

use denovo_model::{Commitment, FutureRow, Model, Plan};

use super::{Line, lines};

columns_with_record! {
    /// An amount above zero that is the same in all futures.
    Committed in "committed" of Line<'_, Commitment<'_>>, |row| {
        /// The period, in a model with periods.
        period: Option<String>, "Period" Text in Period = row.period;
        /// What is done, such as `order` or `make`.
        decision: &'static str, "Decision" Text = row.decision;
        /// The id of the resource or the item.
        id: String, "Id" Text = row.id;
        /// Its name, or else its id.
        name "Of" Text, shown = row.label;
        /// The supplier, for an order on an offer.
        supplier: Option<String>, "From" Text = row.supplier;
        /// How much.
        quantity: f64, "Quantity" Number in Item = row.quantity;
    }
}

/// By period, and with the resources first.
pub fn committed<'a>(model: &'a Model, plan: &'a Plan) -> Vec<Line<'a, Commitment<'a>>> {
    lines(model, plan, model.commitments(plan))
}

columns! {
    "futures" of Line<'_, FutureRow<'_>>, |row| {
        /// The future's id.
        future "Future" Text = row.future;
        /// How likely it is.
        chance "Chance" Number = row.chance;
        /// The bill in that future.
        spend "Bill" Money in Currency = row.spend;
        /// The value of each objective's expression in that future.
        objective_<id> "Objective" Number in Objective = &row.values[..];
    }
}

/// A row for each future.
pub fn futures<'a>(model: &'a Model, plan: &'a Plan) -> Vec<Line<'a, FutureRow<'a>>> {
    lines(model, plan, model.outcomes(plan))
}

/// By source: in how many periods from the first its orders are the same in all futures.
pub fn committed_periods(model: &Model) -> Vec<usize> {
    let is_committed = |t: usize, source: usize| {
        model
            .system()
            .is_committed(t, denovo_model::Decision::Order(source))
    };
    let periods = |source| {
        (0..model.period_count())
            .filter(|&t| is_committed(t, source))
            .count()
    };
    (0..model.sources().len()).map(periods).collect()
}

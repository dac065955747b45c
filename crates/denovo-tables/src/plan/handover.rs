//! What each period leaves to the next, from which a later plan can start.

use denovo_model::{Handover, Holding, Model, Plan};

use super::{Line, lines};

/// The state of a period that leaves nothing. It has a row all the same, so that the table lists every period.
pub const NOTHING: &str = "nothing";

/// A period, and one thing that it leaves.
#[derive(Clone, Copy)]
pub struct Left(usize, Option<Handover>);

columns_with_record! {
    /// One thing that a period leaves to the next.
    Handed in "handover" of Line<'_, Left>, |row| {
        /// The future, in a model with futures.
        future: Option<String>, "Future" Text in Future = row.model.future_at(row.0);
        /// The period at whose end this holds.
        period: Option<String>, "Period" Text in Period = row.model.period_name(row.0);
        /// `stock`, `owed`, `owned`, `coming`, or `nothing` for a period that leaves none of these.
        state: &'static str, "State" Text = row.1.map_or(NOTHING, |left| state_name(left.holding));
        /// The id of the item or the resource.
        of: Option<String>, "Of" Text = row.1.map(|left| row.model.store_id(left.store));
        /// How much.
        amount: Option<f64>, "Amount" Number in Item = row.1.map(|left| left.quantity);
        /// For stock with a shelf life: 1 if it came in this period, 2 if in the one before, and so on.
        age: Option<f64>, "Age" Number = row.age();
        /// For what is coming: the period in which it does.
        due: Option<String>, "Due" Text in Period = row.due();
    }
}

/// A holding's `state` in the table.
pub fn state_name(holding: Holding) -> &'static str {
    match holding {
        Holding::Stock(_) => "stock",
        Holding::Owed => "owed",
        Holding::Owned => "owned",
        Holding::Coming(_) => "coming",
    }
}

impl<'a> Line<'a, Left> {
    fn age(&self) -> Option<f64> {
        let Holding::Stock(age) = self.1?.holding else {
            return None;
        };
        age
    }

    fn due(&self) -> Option<&'a str> {
        let Holding::Coming(due) = self.1?.holding else {
            return None;
        };
        self.model.period_name(due)
    }
}

/// At least one row for each period, or none in a model without periods.
pub fn handover<'a>(model: &'a Model, plan: &'a Plan) -> Vec<Line<'a, Left>> {
    let whole = model.system().with_books(plan);
    let periods = model
        .system()
        .periods()
        .filter(|_| !model.spec().periods.is_empty());
    let rows = periods.flat_map(|t| {
        let left = model.handover(&whole, t);
        let nothing = left.is_empty().then_some(None);
        left.into_iter()
            .map(Some)
            .chain(nothing)
            .map(move |left| Left(t, left))
    });
    lines(model, plan, rows)
}

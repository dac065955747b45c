//! From a plan's tables back to its decisions. Every file and frame that holds a plan is read through [`Amounts`].

mod completion;
mod stored;

use denovo_model::{Decision, Decisions, Given, Model};
pub use denovo_model::{Kind, Subject};

pub use completion::{agreed, closed, for_all_futures, held, with_one_path};
pub use stored::{Positions, is_stored, stored_keys};

/// The key of the column that names a subject, in a plan's file.
pub fn subject_key(subject: Subject) -> &'static str {
    match subject {
        Subject::Resource => "resource",
        Subject::Product => "product",
        Subject::Source | Subject::Item | Subject::Promised => "item",
        Subject::Route => "via",
    }
}

/// What has been read of one plan so far.
pub struct Amounts<'a> {
    model: &'a Model,
    /// NaN where nothing is said, since a run may have too many plans for twice the memory.
    said: Decisions,
}

/// Why an amount is not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    /// Another row has given it.
    Twice,
    /// The model has no such decision, for lack of this key.
    Needs(&'static str),
}

impl<'a> Amounts<'a> {
    /// With nothing said yet.
    pub fn new(model: &'a Model) -> Self {
        let said = Decisions::of(model.system(), |_, _| f64::NAN);
        Self { model, said }
    }

    /// The model that the plan is of.
    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// Takes the amount of the subject at `index` in period `t`.
    pub fn enter(&mut self, t: usize, kind: Kind, index: usize, amount: f64) -> Result<(), Misfit> {
        if !has_place(self.model, kind.of(index)) {
            return Err(Misfit::Needs(kind.row().needs.unwrap_or_default()));
        }
        match std::mem::replace(self.said.at_mut(t, kind.of(index)), amount) {
            earlier if earlier.is_nan() => Ok(()),
            _ => Err(Misfit::Twice),
        }
    }

    /// What is said so far.
    pub fn given(&self) -> Given {
        let said = |t, decision| Some(self.said.at(t, decision)).filter(|amount| !amount.is_nan());
        Given::of(self.model.system(), said)
    }

    /// What is said to be made of a product in all periods.
    pub fn made_in_all(&self, product: usize) -> f64 {
        let made = self.said.made.iter().map(|period| period[product]);
        made.filter(|made| !made.is_nan())
            .fold(0.0, |sum, made| sum + made)
    }

    /// All decisions, or `None` if one is not said. Only an order of nothing and an allocation have no row.
    pub fn whole(mut self) -> Option<Decisions> {
        let system = self.model.system();
        for t in system.periods() {
            for decision in system.activities().iter().map(|activity| activity.decision) {
                let amount = self.said.at_mut(t, decision);
                if amount.is_nan() {
                    let has_row = ![Kind::Order, Kind::Allocate].contains(&decision.kind())
                        && has_place(self.model, decision);
                    *amount = (!has_row).then_some(0.0)?;
                }
            }
        }
        Some(self.said)
    }
}

/// A resource's row says 0 for what cannot be done, and a plan that says otherwise is judged, not refused.
fn has_place(model: &Model, decision: Decision) -> bool {
    decision.kind().is_of_resources() || model.system().can(decision)
}

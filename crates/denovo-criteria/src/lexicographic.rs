//! Objectives in order of priority. Each is optimised while those before it keep their best, less an allowed loss.

use std::fmt;

use denovo_milp::Outcome;
use denovo_model::Status;

use crate::Study;
use crate::study::{follow, own_scales};

/// How much of an objective's best value may be given up for those after it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Loss {
    /// In the objective's own unit.
    Amount(f64),
    /// As a share of the best value: 0.05 is five per cent.
    Share(f64),
}

impl Loss {
    pub(crate) fn given_up(self, best: f64) -> f64 {
        match self {
            Self::Amount(amount) => amount,
            Self::Share(share) => share * best.abs(),
        }
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Amount(amount) => write!(f, "{amount}"),
            Self::Share(share) => write!(f, "{}%", 100.0 * share),
        }
    }
}

impl Study<'_> {
    /// Objectives that `priorities` leaves out follow in file order, with no loss.
    pub(crate) fn lexicographic(&self, priorities: &[(usize, Loss)]) -> Outcome {
        let unlisted =
            (0..self.count()).filter(|k| priorities.iter().all(|(listed, _)| listed != k));
        let order: Vec<_> = priorities
            .iter()
            .copied()
            .chain(unlisted.map(|k| (k, Loss::Amount(0.0))))
            .collect();
        let (mut floors, mut has_slack) = (Vec::new(), false);
        let mut outcome = Outcome::without_plan(Status::Failed, "there is no objective");
        for (k, loss) in order {
            let stage = self.ask(self.gain(k).clone(), &floors, outcome.plan.as_ref());
            outcome = if floors.is_empty() {
                stage
            } else {
                follow(&outcome, stage)
            };
            let Some(plan) = &outcome.plan else {
                return outcome;
            };
            let best = self.gain_of(k, plan);
            let given_up = loss.given_up(best);
            has_slack |= given_up > 0.0;
            floors.push((k, best - given_up));
            // Ties with an unproven value are slow to break, and breaking them would prove nothing.
            let only_ties_remain = !has_slack && floors.len() >= priorities.len();
            if outcome.is_cut_short || (only_ties_remain && !outcome.is_optimal()) {
                return outcome;
            }
        }
        match outcome.plan.as_deref().map(own_scales) {
            Some(scales) if has_slack => self.undominated(outcome, &scales),
            _ => outcome,
        }
    }
}

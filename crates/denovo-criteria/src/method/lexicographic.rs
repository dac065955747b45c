//! Objectives in order of priority. Each is optimised while those before it keep their best, less an allowed loss.

use std::fmt;
use std::sync::Arc;

use denovo_milp::{Outcome, Score};
use denovo_model::{Linear, Plan, Status};

use super::{Definition, Shape};
use crate::study::{follow, own_scales, settle_ties};
use crate::time::Timed;
use crate::{ArgumentError, Compromise, Payoff, Scale, Start, Study};

/// The share of the time left for a priority with no allowed loss, since those after it only break its ties.
const SHARE_BEFORE_TIES: f64 = 0.8;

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

    fn is_zero(self) -> bool {
        self.given_up(1.0) == 0.0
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

/// Objectives by position, each with its allowed loss. Those left out follow in file order, with no loss.
pub(super) struct Lexicographic<'a>(pub(super) &'a [(usize, Loss)]);

impl Definition for Lexicographic<'_> {
    fn name(&self) -> &'static str {
        "lexicographic"
    }

    fn shape(&self) -> Shape {
        Shape::Stages
    }

    fn needs_payoff(&self, _: Scale) -> bool {
        false
    }

    fn takes_weights(&self) -> bool {
        false
    }

    fn check(&self, objectives: usize) -> Result<(), ArgumentError> {
        self.0.iter().try_for_each(|&(k, loss)| {
            if k >= objectives {
                Err(ArgumentError::UnknownObjective(k))
            } else if !(0.0..f64::INFINITY).contains(&loss.given_up(1.0)) {
                Err(ArgumentError::Loss)
            } else {
                Ok(())
            }
        })
    }

    fn scale(&self, _: Scale) -> Scale {
        Scale::None
    }

    /// Only the first priority counts in the score.
    fn reference(&self, k: usize, _: Option<&Payoff>) -> Option<f64> {
        (k == self.0.first().map_or(0, |&(first, _)| first)).then_some(0.0)
    }

    fn score(&self, achievements: &[Linear], weights: &[f64]) -> Score {
        Linear::combine(weights.iter().copied().zip(achievements)).into()
    }

    /// An allowed loss is measured from a best value, which moves with the budget.
    fn holds_at_smaller_budgets(&self) -> bool {
        self.0.iter().all(|(_, loss)| loss.is_zero())
    }

    fn search(&self, compromise: &Compromise, _: &[f64], start: Start) -> Outcome {
        let unproven = match start {
            Start::Unproven(plan) => Some(plan),
            _ => None,
        };
        self.solve(&compromise.study(), unproven)
    }
}

impl Lexicographic<'_> {
    /// The outcome's bound is on the first priority.
    fn solve(&self, study: &Study, start: Option<&Arc<Plan>>) -> Outcome {
        let unlisted = (0..study.count()).filter(|k| self.0.iter().all(|(listed, _)| listed != k));
        let order: Vec<_> = (self.0.iter().copied())
            .chain(unlisted.map(|k| (k, Loss::Amount(0.0))))
            .collect();
        let (mut floors, mut has_slack, mut bound) = (Vec::new(), false, None);
        let mut outcome = Outcome::without_plan(Status::Failed, "there is no objective");
        for (stage, &(k, loss)) in order.iter().enumerate() {
            let share = self.share_of_time(stage, order.len());
            let ask = |study: Study, start| study.ask(study.gain(k).clone(), &floors, start);
            if stage == 0 {
                outcome = ask(study.with_share(share), start);
                if outcome.status == Status::Limit && outcome.is_cut_short && study.has_time_left()
                {
                    outcome = ask(*study, start);
                }
                bound = outcome.bound;
            } else {
                let breaks_ties = !has_slack && stage >= self.0.len();
                let mut query = study.with_share(share).query(
                    study.gain(k).clone(),
                    &floors,
                    outcome.plan.as_ref(),
                );
                query.breaks_ties = !has_slack && outcome.is_optimal();
                let next = study.solver.solve(study.model, &query);
                outcome = if breaks_ties { settle_ties } else { follow }(&outcome, next);
            }
            outcome.bound = bound;
            let Some(plan) = &outcome.plan else {
                return outcome;
            };
            let best = study.gain_of(k, plan);
            let given_up = loss.given_up(best);
            has_slack |= given_up > 0.0;
            floors.push((k, best - given_up));
            // Ties with an unproven value are slow to break, and breaking them would prove nothing.
            let only_ties_remain = !has_slack && floors.len() >= self.0.len();
            let cannot_go_on = outcome.is_cut_short && !study.has_time_left();
            if cannot_go_on || (only_ties_remain && !outcome.is_optimal()) {
                return outcome;
            }
        }
        match outcome.plan.as_deref().map(own_scales) {
            Some(scales) if has_slack => study.undominated(outcome, &scales),
            _ => outcome,
        }
    }

    /// Each stage that follows an allowed loss makes a real choice, and so gets an equal share.
    fn share_of_time(&self, stage: usize, stages: usize) -> f64 {
        let losses = self.0.iter().take(stages - 1).skip(stage);
        match losses.filter(|(_, loss)| !loss.is_zero()).count() {
            0 if stage + 1 < self.0.len() => SHARE_BEFORE_TIES,
            choices => 1.0 / (1 + choices) as f64,
        }
    }
}

impl Study<'_> {
    /// The plan that is best in objective `k`, with ties broken by the others in file order.
    pub fn best_in(&self, k: usize) -> Outcome {
        self.best_in_from(k, None)
    }

    /// Like [`Study::best_in`], and no worse in that objective than a valid `start`.
    #[doc(hidden)]
    pub fn best_in_from(&self, k: usize, start: Option<&Arc<Plan>>) -> Outcome {
        let method = Lexicographic(&[(k, Loss::Amount(0.0))]);
        (method.check(self.count())).map_or_else(Outcome::from, |()| method.solve(self, start))
    }
}

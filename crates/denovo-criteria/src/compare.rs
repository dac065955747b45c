//! Today's fixed resources against a portfolio designed for the same money.

use denovo_milp::Outcome;
use denovo_model::{Invalid, Status};

use crate::{Payoff, Study};

/// Both systems at their best. Plans of the given system have a bill of 0, since all is paid for already.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// What the given amounts cost.
    pub given_spend: f64,
    /// The payoff table of the given system.
    pub given: Payoff,
    /// The design of the given system: its most balanced plan.
    pub given_plan: Outcome,
    /// The budget of the designed system: the study's, or else `given_spend`.
    pub budget: f64,
    /// The payoff table of the designed system.
    pub designed: Payoff,
    /// The design within that budget.
    pub design: Outcome,
    /// The cheapest design that reaches the given system's whole ideal. Infeasible if there is none.
    pub matching: Outcome,
}

impl Study<'_> {
    /// Compares the two systems. The inner error says which has no plan, and why.
    pub fn compare(&self) -> Result<Result<Comparison, Outcome>, Invalid> {
        let (fixed, given_spend) = self.model.given_system()?;
        let budget = self.budget.unwrap_or(given_spend);
        let (today, de_novo) = (Study::new(&fixed, self.solver), self.at(Some(budget)));
        let payoff = |study: Study, side: &str| {
            study.payoff().map_err(|none| {
                let explained = (none.status == Status::Infeasible).then(|| study.explain().reason);
                let reason =
                    explained.unwrap_or_else(|| none.reason.as_deref().unwrap_or_default().into());
                Outcome::without_plan(none.status, &format!("{side}: {reason}"))
            })
        };
        Ok(
            payoff(today, "with the given amounts as supply limits").and_then(|given| {
                let designed = payoff(de_novo, "in the designed system")?;
                let matching = self.cheapest_ideal(&given);
                let (given_plan, design) = (today.design(&given), de_novo.design(&designed));
                Ok(Comparison {
                    given_spend,
                    given,
                    given_plan,
                    budget,
                    designed,
                    design,
                    matching,
                })
            }),
        )
    }
}

//! Today's fixed resources against a portfolio designed for the same money.

use denovo_milp::Outcome;
use denovo_model::{Invalid, Status};

use crate::{Payoff, Study};

/// The share of the time left for the payoff table of the given system, which has no price lists to choose from.
const GIVEN_SHARE: f64 = 0.25;
/// The share of the time left after that for the table of the designed system. Three single plans share the rest.
const DESIGNED_SHARE: f64 = 0.5;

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
        let (today, de_novo) = (self.of(&fixed), self.at(Some(budget)));
        let payoff = |study: Study, share: f64, side: &str| {
            study.payoff_in(share).map_err(|none| {
                let explained = (none.status == Status::Infeasible).then(|| study.explain().reason);
                let reason =
                    explained.unwrap_or_else(|| none.reason.as_deref().unwrap_or_default().into());
                Outcome::without_plan(none.status, &format!("{side}: {reason}"))
            })
        };
        Ok(payoff(
            today,
            GIVEN_SHARE,
            "with the given amounts as supply limits",
        )
        .and_then(|given| {
            let designed = payoff(de_novo, DESIGNED_SHARE, "in the designed system")?;
            let matching = self.with_share(1.0 / 3.0).cheapest_ideal(&given);
            let given_plan = today.with_share(0.5).design(&given);
            let design = de_novo.design(&designed);
            Ok(Comparison {
                given_spend,
                given,
                given_plan,
                budget,
                designed,
                design,
                matching,
            })
        }))
    }
}

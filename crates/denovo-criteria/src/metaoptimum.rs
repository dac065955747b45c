//! The metaoptimum: the cheapest plan, budget lifted, that reaches the ideal in every objective at once.

use denovo_milp::{Outcome, Score};
use denovo_model::{Decisions, Limit, Plan, Status};

use crate::{Payoff, Study, Turns};

/// The metaoptimum, or what stands in its way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Metaoptimum {
    /// Its plan costs B*. It is infeasible if no budget reaches the whole ideal.
    pub outcome: Outcome,
    /// The optimum-path ratio B / B*, given a budget and a B* above zero.
    pub ratio: Option<f64>,
    /// With no metaoptimum: objectives whose ideals cannot be reached together.
    pub conflict: Vec<usize>,
    /// The limits that the metaoptimum, scaled by the ratio, would break.
    pub scaling_breaks: Vec<Limit>,
}

impl Study<'_> {
    /// The payoff table with its metaoptimum and design, which share a time limit; or why there is no table.
    pub fn metaoptimum_and_design(&self) -> Result<(Payoff, Metaoptimum, Outcome), Outcome> {
        let (payoff, (metaoptimum, design)) = self.with_payoff(|payoff| {
            let turns = Turns::new(2, 2);
            rayon::join(
                || turns.take(*self).metaoptimum(payoff),
                || turns.take(*self).design(payoff),
            )
        })?;
        Ok((payoff, metaoptimum, design))
    }

    /// The metaoptimum for this study's payoff table.
    pub fn metaoptimum(&self, payoff: &Payoff) -> Metaoptimum {
        if let Err(error) = payoff.check(self.model) {
            return Metaoptimum {
                outcome: error.into(),
                ratio: None,
                conflict: Vec::new(),
                scaling_breaks: Vec::new(),
            };
        }
        let mut floors: Vec<_> = payoff
            .ideal_gains(self.model)
            .into_iter()
            .enumerate()
            .collect();
        let mut outcome = self.cheapest_ideal(payoff);
        let mut conflict = Vec::new();
        if outcome.status == Status::Infeasible {
            for k in 0..self.count() {
                let others: Vec<_> = floors
                    .iter()
                    .copied()
                    .filter(|&(other, _)| other != k)
                    .collect();
                if others.len() > 1
                    && self.at(None).ask(Score::default(), &others, None).status
                        == Status::Infeasible
                {
                    floors = others;
                }
            }
            conflict = floors.iter().map(|&(k, _)| k).collect();
            let ids: Vec<_> = conflict
                .iter()
                .map(|&k| self.model.objectives()[k].id.as_str())
                .collect();
            outcome.reason = Some(
                format!(
                    "no budget reaches the ideals of {} together",
                    ids.join(" and ")
                )
                .into(),
            );
        }
        let ratio = outcome
            .plan
            .as_ref()
            .and_then(|plan| self.optimum_path_ratio(plan.needed_budget()));
        let scaled =
            (outcome.plan.as_ref().zip(ratio)).map(|(plan, ratio)| self.scaled(plan, ratio));
        let usage = scaled
            .iter()
            .flat_map(|plan| self.model.usage(plan, self.budget));
        let scaling_breaks = usage
            .filter(|usage| usage.is_broken)
            .map(|usage| usage.limit)
            .collect();
        Metaoptimum {
            outcome,
            ratio,
            conflict,
            scaling_breaks,
        }
    }

    /// `plan` with every decision times `ratio`. Orders that follow the use are bought anew.
    fn scaled(&self, plan: &Plan, ratio: f64) -> Plan {
        let system = self.model.system();
        system.settle(Decisions::of(system, |t, decision| {
            ratio * plan.decisions.at(t, decision)
        }))
    }

    /// The cheapest plan that reaches the whole ideal of `payoff`, with no search for why there may be none.
    #[doc(hidden)]
    pub fn cheapest_ideal(&self, payoff: &Payoff) -> Outcome {
        let floors: Vec<_> = payoff
            .ideal_gains(self.model)
            .into_iter()
            .enumerate()
            .collect();
        let cheapest = self.cheapest(&floors);
        payoff.mark(
            self.at(cheapest.plan.as_ref().map(|plan| plan.needed_budget()))
                .undominated(cheapest, &payoff.scales),
        )
    }

    /// The budget over B*, given a budget and a B* above zero.
    #[doc(hidden)]
    pub fn optimum_path_ratio(&self, metaoptimal_budget: f64) -> Option<f64> {
        self.budget
            .map(|budget| budget / metaoptimal_budget)
            .filter(|ratio| ratio.is_finite())
    }
}

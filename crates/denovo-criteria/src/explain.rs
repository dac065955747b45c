//! Why a model has no plan: the least budget that would do, or a few limits that conflict.

use denovo_milp::{Outcome, Score};
use denovo_model::{Limit, Status, tolerance};

use crate::Study;

/// The least budget of a firm is a full search, which a reason must not wait for. Unproven, it is said to be so.
const MAX_NODES: u32 = 100;
/// A reason names this many limits, each with all its periods, and counts the rest.
const MOST_NAMED: usize = 12;

/// The cause of an infeasible study.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// A sentence in the user's own names.
    pub reason: String,
    /// The least budget with a plan, if money is all that is missing.
    pub least_budget: Option<f64>,
    /// Otherwise limits that no plan keeps together, though lifting any one of them would let a plan keep the rest.
    pub conflict: Vec<Limit>,
}

impl Study<'_> {
    /// Explains a study that was found infeasible.
    pub fn explain(&self) -> Explanation {
        let brief = if self.model.is_plain() {
            *self
        } else {
            self.with_max_nodes(MAX_NODES)
        };
        let cheapest = brief.cheapest(&[]);
        if let Some(plan) = &cheapest.plan {
            // Rounded up, so that the sum shown really is enough.
            let enough = self
                .model
                .money((plan.spend * 100.0 - tolerance::WHOLE_CENT).ceil() / 100.0);
            let reason = match cheapest.is_optimal() {
                true => format!("the budget is too small: the least that would do is {enough}"),
                false => format!("the budget is too small: {enough} would do, and perhaps less"),
            };
            return Explanation {
                reason,
                least_budget: cheapest.is_optimal().then_some(plan.spend),
                ..Default::default()
            };
        }
        let conflict =
            (cheapest.status == Status::Infeasible).then(|| self.narrow(&[], &self.model.limits()));
        let Some(conflict) = conflict.filter(|_| !self.is_stopped()) else {
            return Explanation {
                reason: "no plan keeps every rule; the search for the cause was stopped".into(),
                ..Default::default()
            };
        };
        let names = self.names(&conflict);
        let is_whole = self.model.products().iter().any(|product| product.integer);
        let fractional = self
            .model
            .without((0..self.model.products().len()).map(Limit::Whole));
        let in_fractions = self.of(&fractional);
        let units = if is_whole && !in_fractions.rules_out(&conflict) {
            " in whole units"
        } else {
            ""
        };
        let reason = match names.as_slice() {
            [one] if conflict.len() == 1 => {
                format!("at any budget, no plan{units} keeps {one}; change it")
            }
            _ => format!(
                "at any budget, no plan{units} keeps all of these: {}; loosen one",
                names.join("; ")
            ),
        };
        Explanation {
            reason,
            conflict,
            ..Default::default()
        }
    }

    /// `none`, with its cause as the reason if it is infeasible.
    pub(crate) fn with_cause(&self, mut none: Outcome) -> Outcome {
        if none.status == Status::Infeasible {
            none.reason = Some(self.explain().reason.into());
        }
        none
    }

    /// The limits in the user's own names. One that stands in several periods is named once.
    fn names(&self, limits: &[Limit]) -> Vec<String> {
        let subject = |limit: &Limit| limit.parts().map(|(kind, index, _)| (kind, index));
        let mut groups: Vec<Vec<Limit>> = Vec::new();
        for limit in limits {
            match groups
                .iter_mut()
                .find(|group| subject(&group[0]) == subject(limit))
            {
                Some(group) => group.push(*limit),
                None => groups.push(vec![*limit]),
            }
        }
        let period = |limit: &Limit| limit.parts().map_or(0, |(.., period)| period);
        let name = |group: &Vec<Limit>| {
            let first = self.model.describe(group[0]);
            let later: Vec<_> = group[1..]
                .iter()
                .filter_map(|limit| self.model.period_name(period(limit)))
                .collect();
            let is_unbroken =
                period(&group[later.len()]).abs_diff(period(&group[0])) == later.len();
            match later.as_slice() {
                [] => first,
                [_, _, .., last] if is_unbroken => {
                    format!("{first}, and its like in each period to {last}")
                }
                _ => format!("{first}, and its like in {}", later.join(", ")),
            }
        };
        let mut names: Vec<_> = groups.iter().take(MOST_NAMED).map(name).collect();
        if groups.len() > MOST_NAMED {
            names.push(format!("and {} more", groups.len() - MOST_NAMED));
        }
        names
    }

    /// Junker's QuickXplain: a minimal part of `suspects` that conflicts together with `kept`.
    fn narrow(&self, kept: &[Limit], suspects: &[Limit]) -> Vec<Limit> {
        if suspects.len() <= 1 || self.is_stopped() {
            return suspects.to_vec();
        }
        let needed = |with: &[Limit], among: &[Limit]| {
            let kept = [kept, with].concat();
            if !with.is_empty() && self.rules_out(&kept) {
                Vec::new()
            } else {
                self.narrow(&kept, among)
            }
        };
        let (early, late) = suspects.split_at(suspects.len() / 2);
        let from_late = needed(early, late);
        [needed(&from_late, early), from_late].concat()
    }

    /// Whether it is proven that these limits alone leave no plan.
    fn rules_out(&self, limits: &[Limit]) -> bool {
        let kept: std::collections::HashSet<_> = limits.iter().collect();
        let loosened = self.model.without(
            self.model
                .limits()
                .into_iter()
                .filter(|limit| !kept.contains(limit)),
        );
        self.of(&loosened)
            .at(None)
            .ask(Score::default(), &[], None)
            .status
            == Status::Infeasible
    }
}

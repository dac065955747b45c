//! Why a model has no plan: the least budget that would do, or a few limits that conflict.

use denovo_milp::Score;
use denovo_model::{Limit, Status, tolerance};

use crate::Study;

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
        let cheapest = self.cheapest(&[]);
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
        let names: Vec<_> = conflict
            .iter()
            .map(|&limit| self.model.describe(limit))
            .collect();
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
            [one] => format!("at any budget, no plan{units} keeps {one}; change it"),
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

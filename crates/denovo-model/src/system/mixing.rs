//! Whether the plans between two plans are plans too.

use super::{Activity, Decision, System};
use crate::Plan;

impl System {
    /// Whether every mixture of two valid plans is valid, costs at most the mixture of their bills, and gains at least
    /// the mixture of their gains. That holds if they agree in all that is whole, switched or priced by tier.
    pub fn can_mix(&self, one: &Plan, other: &Plan) -> bool {
        let mixes = |t: usize, activity: &Activity| {
            let (decision, terms) = (activity.decision, self.terms(t, activity.decision));
            let [a, b] = [one, other].map(|plan| plan.decisions.at(t, decision));
            let has_switch = match decision {
                Decision::Make(j) => self.needs_set_up(t, j),
                _ => (activity.supplier).is_some_and(|supplier| self.needs_switch(t, supplier)),
            };
            let is_one_piece = (terms.is_convex() && !has_switch)
                || (a > 0.0 && b > 0.0 && terms.tier_of(a) == terms.tier_of(b));
            a == b || (!activity.is_whole && terms.multiple.is_none() && is_one_piece)
        };
        (self.periods()).all(|t| self.activities.iter().all(|activity| mixes(t, activity)))
    }

    /// Whether any product can be made in any fraction.
    pub fn has_continuous_making(&self) -> bool {
        let is_continuous = |j: usize| {
            let making = Decision::Make(j);
            !self.activity(making).is_whole && self.terms(0, making).multiple.is_none()
        };
        (0..self.product_count).any(is_continuous)
    }
}

impl crate::Model {
    /// The plan that lies this `share` of the way from one plan to another. It need not be valid.
    #[doc(hidden)]
    pub fn mixture(&self, from: &Plan, to: &Plan, share: f64) -> Plan {
        let between = |from: f64, to: f64| from + share * (to - from);
        if self.workshop().is_some() {
            return self.price(
                (from.quantities.iter().zip(&to.quantities))
                    .map(|(&from, &to)| between(from, to))
                    .collect(),
            );
        }
        let amount =
            |t, decision| between(from.decisions.at(t, decision), to.decisions.at(t, decision));
        self.system
            .priced(crate::Decisions::of(&self.system, amount))
    }
}

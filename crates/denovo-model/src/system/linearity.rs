//! Whether a model needs whole numbers at all.

use super::{Activity, Decision, System, Terms};
use crate::{Measure, Pricing};

impl Terms {
    /// Whether each further unit costs at least as much as the last, so that cheaper tiers fill first unaided.
    pub fn is_convex(&self) -> bool {
        let rises = self.pricing == Some(Pricing::Incremental)
            && self.tiers().map(|tier| tier.price).is_sorted();
        (self.breaks.is_empty() || rises) && !self.has_threshold()
    }

    /// Whether the first unit takes more than the others: a least amount, or a fixed cost.
    pub fn has_threshold(&self) -> bool {
        self.min_lot.unwrap_or(0.0) > 0.0 || self.fixed_cost.unwrap_or(0.0) > 0.0
    }
}

impl System {
    /// Whether it is a plain linear program: no whole units, and nothing that needs a yes or no.
    pub fn is_linear(&self) -> bool {
        self.has_no_switch() && self.whole_activities().next().is_none()
    }

    /// Whether every mix of two plans is a plan too. Unlike a linear program, it may have whole amounts that are fixed.
    pub fn is_mixable(&self) -> bool {
        let is_fixed = |activity: &Activity| {
            self.periods().all(|t| {
                let (least, most) = self.range(activity.decision.at(t), None);
                least.ceil() >= most.floor()
            })
        };
        !self.is_whole() && self.has_no_switch() && self.whole_activities().all(is_fixed)
    }

    /// Whether anything turns on whether a product is made at all.
    pub fn needs_set_up(&self, t: usize, j: usize) -> bool {
        self.terms(t, Decision::Make(j)).has_threshold()
            || self.is_named(Measure::AnyMade(t, j))
            || self.activity(Decision::Make(j)).has_set_up_uses()
            || self.lots(t, j).is_some()
    }

    /// Whether anything turns on whether a supplier gets an order at all.
    pub fn needs_switch(&self, t: usize, supplier: usize) -> bool {
        self.charge(t, supplier) > 0.0 || self.is_named(Measure::AnyOrdered(t, supplier))
    }

    fn whole_activities(&self) -> impl Iterator<Item = &Activity> {
        (self.activities.iter()).filter(|activity| activity.is_whole && activity.is_possible())
    }

    fn has_no_switch(&self) -> bool {
        self.periods().all(|t| {
            let has_batches =
                |j| self.needs_set_up(t, j) || self.terms(t, Decision::Make(j)).multiple.is_some();
            let mut lists = (0..self.source_count()).map(|source| self.price_list(t, source));
            lists.all(|list| list.is_convex() && list.multiple.is_none())
                && !(0..self.product_count).any(has_batches)
                && !(0..self.sources_from.len()).any(|supplier| self.needs_switch(t, supplier))
        })
    }
}

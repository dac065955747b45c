//! Models for asking about a part of the plans: those that have something, and those that do without it.

use super::WhatIf;
use crate::{Decision, Linear, Model};

impl WhatIf<'_> {
    /// This model, fit for queries that want more of these functions. A program leaves out the plans that no rule or
    /// objective could want, such as those that make more than can be sold.
    pub fn aiming_at(&self, aims: impl IntoIterator<Item = Linear>) -> Model {
        let mut model = self.0.clone();
        model.system.aims.extend(aims);
        model.system.classify();
        model
    }

    /// This model with no order above `most` from these sources, and without their breaks from there on.
    pub fn with_orders_up_to(&self, sources: &[usize], most: f64) -> Model {
        let mut model = self.0.clone();
        for t in model.system.periods() {
            for &source in sources {
                let list = model.system.terms_mut(t, Decision::Order(source));
                list.max = Some(list.max.map_or(most, |max| max.min(most)));
                list.breaks.retain(|step| step.from < most);
            }
        }
        model.system.classify();
        model
    }
}

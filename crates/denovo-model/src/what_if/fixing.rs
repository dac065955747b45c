//! Models in which part of the plan is already decided.

use super::WhatIf;
use crate::{Decision, Given, Invalid, Kept, Model};

impl Model {
    /// Decisions that are all left open.
    pub fn nothing_given(&self) -> Given {
        Given::of(&self.system, |_, _| None)
    }

    /// Whether today's system is only its resources, since no material has a `given` amount.
    pub fn has_only_plant_given(&self) -> bool {
        !self.resources().is_empty()
            && self
                .materials()
                .iter()
                .all(|material| material.given.is_none())
    }

    /// This model, in which every plan makes, orders and changes resources as `given` says. With futures, what is
    /// given for the first holds in all.
    pub fn keeping(&self, given: &Given) -> Result<Self, Invalid> {
        given.check_shape(&self.system)?;
        let mut spec = self.spec.clone();
        for t in 0..self.period_count() {
            let mut kept = Kept::default();
            for activity in self.system.activities() {
                let name = match activity.decision {
                    Decision::Order(_) if activity.supplier.is_none() => "bought",
                    decision => decision.kind().row().done,
                };
                if let (Some(table), Some(amount)) =
                    (kept.table_mut(name), given.at(t, activity.decision))
                {
                    table.insert(self.subject_id(activity.decision).into(), amount);
                }
            }
            if kept != Kept::default() {
                kept.period = self.period_name(t).map(Into::into);
                spec.kept.push(kept);
            }
        }
        Self::new(spec)
    }
}

impl WhatIf<'_> {
    /// This model, with a solver held to what is `given`.
    pub fn pinned(&self, given: &Given) -> Model {
        let mut model = self.0.clone();
        model.system.pins = Some(given.clone());
        model.system.classify();
        model
    }

    /// Refuses a model in which a material that is used and bought has no `given` amount.
    pub fn check_given_amounts(&self) -> Result<(), Invalid> {
        let count = self.0.products().len();
        let needed = self.0.materials().iter().zip(count..).filter(|&(_, item)| {
            self.0.system.stores[item].is_used() && self.0.system.stores[item].is_bought()
        });
        let missing: Vec<_> = needed
            .filter(|(m, _)| m.given.is_none())
            .map(|(m, _)| format!("`{}`", m.id))
            .collect();
        if self.0.materials().is_empty() {
            return Err(Invalid::because(
                "the model has no materials, so there is no given system".into(),
            ));
        } else if !missing.is_empty() {
            let (count, named) = (missing.len(), missing[..missing.len().min(5)].join(", "));
            let fault = format!(
                "`given` is missing on {count} of the materials ({named}); add today's amounts, even 0"
            );
            return Err(Invalid::because(fault));
        }
        Ok(())
    }
}

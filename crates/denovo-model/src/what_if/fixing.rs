//! Models in which part of the plan is already decided.

use super::WhatIf;
use crate::{Given, Invalid, Model};

impl Model {
    /// Decisions that are all left open.
    pub fn nothing_given(&self) -> Given {
        let table = |width: usize| vec![vec![None; width]; self.period_count()];
        Given {
            made: table(self.products().len()),
            sold: table(self.products().len()),
            ordered: table(self.sources().len()),
        }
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

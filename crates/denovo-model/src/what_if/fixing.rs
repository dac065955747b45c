//! Models in which part of the plan is already decided.

use crate::expression::{Linear, Measure};
use crate::format::tidy;
use crate::{Given, Invalid, Material, Model, PriceList};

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

    /// Refuses decisions of another shape than this model's.
    #[doc(hidden)]
    pub fn check_given(&self, given: &Given) -> Result<(), Invalid> {
        if self.fits(&given.made, &given.sold, &given.ordered) {
            Ok(())
        } else {
            Err(self.misfit())
        }
    }

    /// This model, with a solver held to what is `given`.
    #[doc(hidden)]
    pub fn pinned(&self, given: &Given) -> Self {
        let mut model = Self {
            pins: Some(given.clone()),
            ..self.clone()
        };
        model.classify();
        model
    }

    /// The value that a decision is held to.
    #[doc(hidden)]
    pub fn pin(&self, measure: Measure) -> Option<f64> {
        let pins = self.pins.as_ref()?;
        let cell =
            |table: &[Vec<Option<f64>>], t: usize, index: usize| *table.get(t)?.get(index)?;
        match measure {
            Measure::Made(t, j) if self.network.sells_what_it_makes[j] => {
                cell(&pins.made, t, j).or(cell(&pins.sold, t, j))
            }
            Measure::Made(t, j) => cell(&pins.made, t, j),
            Measure::Sold(t, j) => cell(&pins.sold, t, j),
            Measure::Ordered(t, source) => cell(&pins.ordered, t, source),
            _ => None,
        }
    }

    /// Refuses a model in which a material that is used and bought has no `given` amount.
    #[doc(hidden)]
    pub fn check_given_amounts(&self) -> Result<(), Invalid> {
        let count = self.products().len();
        let needed = self.materials().iter().zip(count..).filter(|&(_, item)| {
            !self.network.users[item].is_empty() && !self.network.sources_of[item].is_empty()
        });
        let missing: Vec<_> = needed
            .filter(|(m, _)| m.given.is_none())
            .map(|(m, _)| format!("`{}`", m.id))
            .collect();
        if self.materials().is_empty() {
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

    /// Today's fixed system of a plain model, and what it costs: each material is capped at its `given` amount and
    /// already paid for. The returned model's bill holds no material, and its rules and objectives count their cost.
    #[doc(hidden)]
    pub fn given_system(&self) -> Result<(Self, f64), Invalid> {
        self.check_given_amounts()?;
        let count = self.products().len();
        if !self.is_plain() {
            return Err(Invalid::because(
                "the orders of this model are decisions, so its given system must be solved for"
                    .into(),
            ));
        }
        let (mut fixed, mut cost) = (self.clone(), 0.0);
        for (i, material) in fixed.spec.materials.iter_mut().enumerate() {
            let given = material.given.unwrap_or(0.0);
            cost += material.purchase(given, self.spec.surplus).cost;
            let Material {
                id,
                name,
                unit,
                attributes,
                ..
            } = std::mem::take(material);
            *material = Material {
                id,
                name,
                unit,
                attributes,
                price: Some(0.0),
                max: Some(given),
                ..Default::default()
            };
            fixed.periods[0].lists[i] = PriceList {
                max: Some(given),
                ..PriceList::default()
            };
            fixed.periods[0].items[count + i].free = 0.0;
        }
        let cost = tidy(cost, cost);
        fixed.spec.budget = None;
        let has_set_ups = fixed.overheads(0).any(|(_, cost)| cost > 0.0);
        let pay = |linear: &mut Linear| {
            let paid = linear.spend_coefficient() * cost;
            linear
                .terms
                .retain(|&(measure, _)| has_set_ups || measure != Measure::Spend(0));
            paid
        };
        for rule in &mut fixed.rules {
            let paid = pay(&mut rule.left);
            (rule.low, rule.high) = (rule.low - paid, rule.high - paid);
        }
        for objective in &mut fixed.objectives {
            objective.gain.constant += pay(&mut objective.gain);
        }
        fixed.classify();
        Ok((fixed, cost))
    }
}

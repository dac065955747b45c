//! What holds only of a workshop: a model of one period, in which the quantities made decide all else.
//!
//! Its plans are stored and shown in a shorter form than a firm's. Whoever needs that form gets it here.

use crate::expression::{Linear, Measure};
use crate::format::tidy;
use crate::tolerance::SAME_BILL;
use crate::{Decision, Given, Invalid, Material, Model, Plan, Purchase, Terms};

/// A model that is known to be a workshop's.
#[derive(Clone, Copy)]
pub struct Workshop<'a>(&'a Model);

impl Model {
    /// Whether the quantities made decide a plan, so that [`Model::price`] gives all of it.
    pub fn is_plain(&self) -> bool {
        self.system.is_workshop()
    }

    /// Whether it is [plain](Model::is_plain) and names no supplier, so that all it buys is one list of materials.
    pub fn has_one_purchase_list(&self) -> bool {
        self.is_plain() && self.suppliers().is_empty()
    }

    /// `None` for a firm.
    #[doc(hidden)]
    pub fn workshop(&self) -> Option<Workshop<'_>> {
        self.is_plain().then_some(Workshop(self))
    }
}

impl Workshop<'_> {
    /// The plan that makes `quantities`, if there is one for each product.
    pub fn plan(self, quantities: &[f64]) -> Option<Plan> {
        (quantities.len() == self.0.products().len()).then(|| self.0.price(quantities.to_vec()))
    }

    /// The quantities that `given` makes, if it gives them all and nothing else.
    pub fn quantities(self, given: &Given) -> Option<Vec<f64>> {
        let mut others = given.sold.iter().chain(&given.ordered).flatten();
        let made = given.made.first()?.iter().copied();
        others.all(Option::is_none).then(|| made.collect())?
    }

    /// Whether every material costs simply its price times its use.
    pub fn has_flat_prices(self) -> bool {
        let system = &self.0.system;
        (0..system.source_count()).all(|source| system.costs_price_times_use(0, source))
    }

    /// Each material of which more than `plan` buys would cost less, with that amount and the saving.
    pub fn missed_discounts(self, plan: &Plan) -> Vec<(String, f64, f64)> {
        let missed = |(material, purchase): (&Material, &Purchase)| {
            let cheapest = material.purchase(purchase.used, true);
            let saving = ((purchase.cost - cheapest.cost) / SAME_BILL).round() / SAME_BILL.recip();
            (saving > 0.0).then(|| (material.id.clone(), cheapest.bought, saving))
        };
        // A calendar overrides the prices that a material's row gives.
        let materials = self
            .0
            .materials()
            .iter()
            .filter(|_| self.0.spec.calendar.is_empty());
        materials.zip(&plan.purchases).filter_map(missed).collect()
    }

    /// Today's fixed system, and what it costs: each material is capped at its `given` amount and
    /// already paid for. The returned model's bill holds no material, and its rules and objectives count their cost.
    pub fn given_system(&self) -> Result<(Model, f64), Invalid> {
        self.0.what_if().check_given_amounts()?;
        let count = self.0.products().len();
        let (mut fixed, mut cost) = (self.0.clone(), 0.0);
        for (i, material) in fixed.spec.materials.iter_mut().enumerate() {
            let given = material.given.unwrap_or(0.0);
            cost += material.purchase(given, self.0.spec.surplus).cost;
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
            *fixed.system.terms_mut(0, Decision::Order(i)) = Terms {
                has_price: true,
                max: Some(given),
                ..Terms::default()
            };
            fixed.system.timeline.keeping_mut(0, count + i).free = 0.0;
        }
        let cost = tidy(cost, cost);
        (fixed.spec.budget, fixed.system.usual_budget) = (None, None);
        let has_set_ups = fixed.system.overheads(0).any(|(_, cost)| cost > 0.0);
        let pay = |linear: &mut Linear| {
            let paid = linear.spend_coefficient() * cost;
            linear
                .terms
                .retain(|&(measure, _)| has_set_ups || measure != Measure::Spend(0));
            paid
        };
        for rule in &mut fixed.system.rules {
            let paid = pay(&mut rule.left);
            (rule.low, rule.high) = (rule.low - paid, rule.high - paid);
        }
        for objective in &mut fixed.system.objectives {
            objective.gain.constant += pay(&mut objective.gain);
        }
        fixed.system.classify();
        Ok((fixed, cost))
    }
}

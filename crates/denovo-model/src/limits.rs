//! The limits on a plan: which it breaks, and which hold it back.

use crate::format::{money, number};
use crate::{Linear, Model, Plan};

/// One thing that restricts a plan. Indices are positions in the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The budget.
    Budget,
    /// A constraint.
    Rule(usize),
    /// A product's `min`.
    Min(usize),
    /// A product's `max`.
    Max(usize),
    /// A product comes in whole units.
    Whole(usize),
    /// A material's `max`.
    Supply(usize),
}

/// How a plan stands against one limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Usage {
    /// Which limit.
    pub limit: Limit,
    /// The plan's side of it.
    pub value: f64,
    /// The bound nearest to `value`.
    pub bound: f64,
    /// The plan is on the wrong side.
    pub is_broken: bool,
    /// The plan is at the bound. The budget binds when what is left would not pay for the cheapest product.
    pub binds: bool,
}

impl Model {
    /// Every limit that a user wrote, except the budget.
    pub fn limits(&self) -> Vec<Limit> {
        let products = || self.products().iter().enumerate();
        let supplies = self
            .materials()
            .iter()
            .enumerate()
            .filter(|(_, material)| material.max.is_some());
        ((0..self.rules.len()).map(Limit::Rule))
            .chain(
                products()
                    .filter(|(_, product)| product.min > 0.0)
                    .map(|(j, _)| Limit::Min(j)),
            )
            .chain(
                products()
                    .filter(|(_, product)| product.max.is_some())
                    .map(|(j, _)| Limit::Max(j)),
            )
            .chain(supplies.map(|(i, _)| Limit::Supply(i)))
            .collect()
    }

    /// This model with the given limits lifted. Positions do not change.
    #[doc(hidden)]
    pub fn without(&self, limits: impl IntoIterator<Item = Limit>) -> Self {
        let mut model = self.clone();
        for limit in limits {
            match limit {
                Limit::Budget => model.spec.budget = None,
                Limit::Rule(r) => {
                    (model.rules[r].low, model.rules[r].high) = (f64::NEG_INFINITY, f64::INFINITY)
                }
                Limit::Min(j) => model.spec.products[j].min = 0.0,
                Limit::Max(j) => model.spec.products[j].max = None,
                Limit::Whole(j) => model.spec.products[j].integer = false,
                Limit::Supply(i) => model.spec.materials[i].max = None,
            }
        }
        model
    }

    /// A limit in the user's own names.
    pub fn describe(&self, limit: Limit) -> String {
        let (products, bound) = (self.products(), |bound: Option<f64>| {
            number(bound.unwrap_or(f64::INFINITY))
        });
        match limit {
            Limit::Budget => "the budget".into(),
            Limit::Rule(r) => format!(
                "rule {} ({})",
                self.spec.constraints[r].id, self.spec.constraints[r].rule
            ),
            Limit::Min(j) => format!("min {} of {}", number(products[j].min), products[j].id),
            Limit::Max(j) => format!("max {} of {}", bound(products[j].max), products[j].id),
            Limit::Whole(j) => format!("whole units of {}", products[j].id),
            Limit::Supply(i) => {
                format!(
                    "supply limit {} of {}",
                    bound(self.materials()[i].max),
                    self.materials()[i].id
                )
            }
        }
    }

    /// A sum of money with the model's currency.
    #[doc(hidden)]
    pub fn money(&self, amount: f64) -> String {
        self.spec.currency.as_ref().map_or_else(
            || money(amount),
            |currency| format!("{} {currency}", money(amount)),
        )
    }

    /// How far `linear` may miss a bound at `plan` through float error alone.
    #[doc(hidden)]
    pub fn tolerance(&self, linear: &Linear, plan: &Plan) -> f64 {
        let products = self.products();
        let continuous = linear.terms.iter().any(|&(j, _)| !products[j].integer)
            || (linear.spend != 0.0 && products.iter().any(|product| !product.integer));
        let size = linear.size_at(&plan.quantities, plan.spend);
        // A continuous quantity is only as exact as the solver that found it.
        if continuous {
            1e-11 * size + 2e-7 * linear.largest_coefficient().min(1.0)
        } else {
            1e-13 * size
        }
    }

    /// Whether `plan` is within `budget`.
    #[doc(hidden)]
    pub fn affords(&self, plan: &Plan, budget: Option<f64>) -> bool {
        budget.is_none_or(|budget| plan.spend <= budget + self.tolerance(&Linear::spend(), plan))
    }

    /// Whether `plan` keeps every limit.
    pub fn allows(&self, plan: &Plan, budget: Option<f64>) -> bool {
        self.affords(plan, budget) && !self.usage(plan, None).iter().any(|usage| usage.is_broken)
    }

    /// How `plan` stands against the budget and every other limit.
    pub fn usage(&self, plan: &Plan, budget: Option<f64>) -> Vec<Usage> {
        let within = |limit, value: f64, low: f64, high: f64, tolerance: f64| {
            let bound = if (value - low).abs() < (value - high).abs() {
                low
            } else {
                high
            };
            let is_broken = value < low - tolerance || value > high + tolerance;
            Usage {
                limit,
                value,
                bound,
                is_broken,
                binds: !is_broken && (value - bound).abs() <= tolerance,
            }
        };
        let mut all = Vec::new();
        if let Some(bound) = budget {
            let is_broken = !self.affords(plan, budget);
            let binds =
                !is_broken && bound - plan.spend < self.cheapest_step(plan).max(1e-9 * bound);
            all.push(Usage {
                limit: Limit::Budget,
                value: plan.spend,
                bound,
                is_broken,
                binds,
            });
        }
        for (r, rule) in self.rules.iter().enumerate() {
            let value = rule.left.tidy_at(&plan.quantities, plan.spend);
            all.push(within(
                Limit::Rule(r),
                value,
                rule.low,
                rule.high,
                self.tolerance(&rule.left, plan),
            ));
        }
        for (j, (product, &made)) in self.products().iter().zip(&plan.quantities).enumerate() {
            if product.min > 0.0 || made < 0.0 {
                all.push(within(
                    Limit::Min(j),
                    made,
                    product.min,
                    f64::INFINITY,
                    1e-12 * made.abs(),
                ));
            }
            if let Some(max) = product.max {
                all.push(within(
                    Limit::Max(j),
                    made,
                    f64::NEG_INFINITY,
                    max,
                    1e-12 * max,
                ));
            }
            if product.integer && made.fract() != 0.0 {
                all.push(within(
                    Limit::Whole(j),
                    made,
                    made.round(),
                    made.round(),
                    0.0,
                ));
            }
        }
        for (i, (material, purchase)) in self.materials().iter().zip(&plan.purchases).enumerate() {
            if let Some(bound) = material.max {
                let is_broken = !material.can_supply(purchase.bought);
                let binds = !is_broken && purchase.bought >= bound * (1.0 - 1e-9);
                all.push(Usage {
                    limit: Limit::Supply(i),
                    value: purchase.bought,
                    bound,
                    is_broken,
                    binds,
                });
            }
        }
        all
    }

    /// The least that one more unit of any product costs at the prices `plan` pays; 0 for a continuous product.
    fn cheapest_step(&self, plan: &Plan) -> f64 {
        let mut costs = vec![0.0; self.products().len()];
        for ((material, purchase), uses) in
            self.materials().iter().zip(&plan.purchases).zip(&self.uses)
        {
            let price = material.tier_at(purchase.bought).price;
            for &(j, amount) in &uses.terms {
                costs[j] += amount * price;
            }
        }
        let steps = self
            .products()
            .iter()
            .zip(costs)
            .filter(|&(_, cost)| cost > 0.0);
        steps
            .map(|(product, cost)| if product.integer { cost } else { 0.0 })
            .reduce(f64::min)
            .unwrap_or(0.0)
    }
}

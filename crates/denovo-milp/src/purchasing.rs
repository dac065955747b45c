//! The columns and rows that buy one material.
//!
//! They allow every purchase that the model allows, so the program's bill is never below the model's, and equals
//! it wherever a larger bill would hurt.

use denovo_model::{Material, Model, Pricing, Purchase};
use good_lp::Expression;

use crate::program::{Name, OpenTier, Program};

/// Whether the model is a plain linear program: no whole units, and no purchase that needs a yes or no.
pub fn is_continuous(model: &Model) -> bool {
    let is_smooth = |material: &Material| is_convex(material) && material.pack.is_none();
    model.products().iter().all(|product| !product.integer)
        && model.materials().iter().all(is_smooth)
}

/// Whether each further unit costs at least as much as the last, so that cheaper tiers fill first unaided.
fn is_convex(material: &Material) -> bool {
    let rises = material.pricing == Some(Pricing::Incremental)
        && material.tiers().map(|tier| tier.price).is_sorted();
    (material.breaks.is_empty() || rises) && !has_threshold(material)
}

fn has_threshold(material: &Material) -> bool {
    material.min_order.unwrap_or(0.0) > 0.0 || material.order_cost.unwrap_or(0.0) > 0.0
}

/// One material's place in a query.
pub(crate) struct Order<'a> {
    pub(crate) index: usize,
    pub(crate) material: &'a Material,
    pub(crate) used: Expression,
    pub(crate) most_used: f64,
    pub(crate) may_leave_over: bool,
    pub(crate) budget: f64,
    /// A tier whose bound is larger is left open, since a switch within tolerance of 0 would let too much through.
    pub(crate) largest_safe_bound: f64,
    pub(crate) start: Purchase,
}

impl Order<'_> {
    /// Adds the purchase to `program`, and returns its cost.
    pub(crate) fn add_to(self, program: &mut Program) -> Expression {
        let (material, i) = (self.material, self.index);
        let stock = material.stock.unwrap_or(0.0);
        if material.is_flat() {
            if let Some(max) = material.max {
                program.row(Name::Material("supply", i), self.used.clone().leq(max));
            }
            return self.used * material.price.unwrap_or(0.0);
        }
        let (bought, cost) = if is_convex(material) {
            self.stretches(program)
        } else {
            self.choice_of_tier(program)
        };
        if let Some(pack) = material.pack {
            let packs = program.integer(
                Name::Material("packs", i),
                0.0,
                f64::INFINITY,
                (self.start.bought / pack).round(),
            );
            program.row(
                Name::Material("whole_packs", i),
                bought.clone().eq(pack * packs),
            );
        }
        let spare = bought + stock - self.used;
        program.row(
            Name::Material("cover", i),
            if self.may_leave_over {
                spare.geq(0)
            } else {
                spare.eq(0)
            },
        );
        cost
    }

    /// Where each tier ends: at the next break, or at the supply limit.
    fn ends(&self) -> impl Iterator<Item = f64> {
        let supply = self.material.max.unwrap_or(f64::INFINITY);
        self.material
            .breaks
            .iter()
            .map(|step| step.from)
            .chain([f64::INFINITY])
            .map(move |end| end.min(supply))
    }

    fn stretches(&self, program: &mut Program) -> (Expression, Expression) {
        let (mut bought, mut cost) = (Expression::default(), Expression::default());
        for (t, (tier, end)) in self.material.tiers().zip(self.ends()).enumerate() {
            let width = (end - tier.from).max(0.0);
            let start = (self.start.bought - tier.from).clamp(0.0, width);
            let quantity = program.continuous(Name::Tier("buy", self.index, t), 0.0, width, start);
            bought += quantity;
            cost += tier.price * quantity;
        }
        (bought, cost)
    }

    fn choice_of_tier(&self, program: &mut Program) -> (Expression, Expression) {
        let (material, i) = (self.material, self.index);
        let most_needed = self.most_used - material.stock.unwrap_or(0.0);
        let (mut bought, mut cost, mut chosen) = (
            Expression::default(),
            Expression::default(),
            Expression::default(),
        );
        for (t, (tier, end)) in material.tiers().zip(self.ends()).enumerate() {
            let fixed_cost = tier.offset + material.order_cost.unwrap_or(0.0);
            let least = tier.from.max(material.min_order.unwrap_or(0.0));
            let useful = if self.may_leave_over {
                most_needed.max(least)
            } else {
                most_needed
            };
            let affordable = if tier.price > 0.0 {
                (self.budget - fixed_cost) / tier.price
            } else {
                f64::INFINITY
            };
            let most = end
                .min(useful + material.pack.unwrap_or(0.0))
                .min(affordable);
            if most < least * (1.0 - 1e-9) {
                continue;
            }
            let most = most.max(least);
            let has_order = self.start.bought > 0.0 || !has_threshold(material);
            let is_start = f64::from(has_order && material.tier_of(self.start.bought) == t);
            let quantity = program.continuous(
                Name::Tier("buy", i, t),
                0.0,
                most,
                is_start * self.start.bought,
            );
            let switch = program.integer(Name::Tier("choose", i, t), 0.0, 1.0, is_start);
            if least > 0.0 {
                program.row(Name::Tier("from", i, t), (least * switch).leq(quantity));
            }
            if most <= self.largest_safe_bound {
                program.row(Name::Tier("up_to", i, t), (most * switch).geq(quantity));
            } else {
                let switch = program.columns.len() - 1;
                program.open_tiers.push(OpenTier {
                    quantity: switch - 1,
                    switch,
                });
            }
            bought += quantity;
            cost += tier.price * quantity + fixed_cost * switch;
            chosen += switch;
        }
        // With no threshold, buying nothing lies in the first tier, and the equation saves the solver a column.
        let must_choose = !has_threshold(material) && most_needed >= 0.0;
        program.row(
            Name::Material("one_tier", i),
            if must_choose {
                chosen.eq(1)
            } else {
                chosen.leq(1)
            },
        );
        (bought, cost)
    }
}

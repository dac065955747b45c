//! The terms of an activity: the amounts it comes in, what it costs, and the cheapest order that covers a use.

use crate::format::tidy;
use crate::tolerance::{FLOAT_ERROR, SAME_QUANTITY};
use crate::{Break, Material, Offer, Pricing};

/// A stretch of a price schedule. Buying `q` in it costs `offset + price * q`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tier {
    /// The first quantity in the tier.
    pub from: f64,
    /// The price of one more unit.
    pub price: f64,
    /// What the units below `from` cost beyond this tier's price.
    pub offset: f64,
}

/// What a plan needs of one material, over all periods and suppliers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Purchase {
    /// The amount consumed, from stock or bought.
    pub used: f64,
    /// The amount bought.
    pub bought: f64,
    /// What it costs, with the order cost.
    pub cost: f64,
}

impl Purchase {
    /// A purchase of these amounts.
    pub fn new(used: f64, bought: f64, cost: f64) -> Self {
        Self { used, bought, cost }
    }
}

/// The amounts and prices that hold for one activity in one period.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Terms {
    /// What a unit below the first break costs, or when it is sold, earns.
    pub price: f64,
    /// False where `price` is 0 only because none is written.
    pub has_price: bool,
    /// How the breaks apply.
    pub pricing: Option<Pricing>,
    /// Quantities at which the price changes, smallest first.
    pub breaks: Vec<Break>,
    /// The least that must be done.
    pub min: Option<f64>,
    /// The most that can be done.
    pub max: Option<f64>,
    /// The most that can be done, as the last period has it: a `backlog.closing`.
    pub closing: Option<f64>,
    /// The amount is nothing, or at least this: a `min_order` or a `batch.min`.
    pub min_lot: Option<f64>,
    /// The amount is a multiple of this: a `pack` or a `batch.multiple`.
    pub multiple: Option<f64>,
    /// The most that one lot holds: a `batch.lot`.
    pub lot: Option<f64>,
    /// What each unit of `max` that is not sold is charged.
    pub penalty: Option<f64>,
    /// Paid once for any amount above zero: an `order_cost` or a `batch.cost`.
    pub fixed_cost: Option<f64>,
    /// It cannot be done at all, as selling a part or making what has no recipe.
    pub is_barred: bool,
}

fn tiers(price: f64, pricing: Option<Pricing>, breaks: &[Break]) -> impl Iterator<Item = Tier> {
    let first = Tier {
        from: 0.0,
        price,
        offset: 0.0,
    };
    let later = breaks.iter().scan(first, move |tier, step| {
        let offset = match pricing {
            Some(Pricing::Incremental) => tier.offset + (tier.price - step.price) * step.from,
            _ => 0.0,
        };
        *tier = Tier {
            from: step.from,
            price: step.price,
            offset,
        };
        Some(*tier)
    });
    std::iter::once(first).chain(later)
}

impl Terms {
    /// The price schedule, starting at quantity 0.
    pub fn tiers(&self) -> impl Iterator<Item = Tier> {
        tiers(self.price, self.pricing, &self.breaks)
    }

    /// The index of the tier that an order of this size falls in.
    pub fn tier_of(&self, quantity: f64) -> usize {
        self.breaks
            .partition_point(|step| step.from <= quantity * (1.0 + SAME_QUANTITY))
    }

    /// The tier that an order of this size falls in.
    pub fn tier_at(&self, quantity: f64) -> Tier {
        self.tiers()
            .nth(self.tier_of(quantity))
            .expect("there is a tier for each break, and one below them")
    }

    /// The index of the tier that the last unit of an order pays. An incremental order that ends at a break stays below it.
    pub fn last_tier_of(&self, quantity: f64) -> usize {
        let is_incremental = self.pricing == Some(Pricing::Incremental);
        self.tier_of(quantity * (1.0 - f64::from(is_incremental) * 3.0 * SAME_QUANTITY))
    }

    /// What the last unit of an order pays.
    pub fn last_unit_price(&self, quantity: f64) -> f64 {
        let tier = self.last_tier_of(quantity).checked_sub(1);
        tier.map_or(self.price, |at| self.breaks[at].price)
    }

    /// What an order of this size costs, with the order cost.
    pub fn cost(&self, quantity: f64) -> f64 {
        if quantity == 0.0 {
            return 0.0;
        }
        let tier = self.tier_at(quantity);
        let cost = self.cost_in(tier, quantity);
        tidy(cost, cost + tier.offset.abs())
    }

    /// The smallest order above zero, or 0 if any speck can be ordered.
    pub fn smallest_order(&self) -> f64 {
        self.in_whole_packs(
            self.min_lot
                .unwrap_or(0.0)
                .max(self.multiple.unwrap_or(0.0)),
        )
    }

    /// The largest amount that is allowed, which may be infinite.
    pub fn largest_order(&self) -> f64 {
        match (self.max, self.multiple) {
            (Some(max), Some(pack)) => {
                tidy((max / pack * (1.0 + SAME_QUANTITY)).floor() * pack, max)
            }
            (max, _) => max.unwrap_or(f64::INFINITY),
        }
    }

    /// Whether only some amounts are allowed, so that one may be more than is needed.
    pub fn has_lots(&self) -> bool {
        self.min_lot.or(self.multiple).is_some()
    }

    /// The lowest price of any unit.
    pub fn lowest_price(&self) -> f64 {
        self.tiers()
            .map(|tier| tier.price)
            .fold(f64::INFINITY, f64::min)
    }

    /// Whether any quantity can be ordered, at price times quantity.
    pub fn is_flat(&self) -> bool {
        self.breaks.is_empty()
            && self.smallest_order() == 0.0
            && self.fixed_cost.unwrap_or(0.0) == 0.0
    }

    /// The smallest allowed multiple of the pack that is at least `quantity`.
    pub fn in_whole_packs(&self, quantity: f64) -> f64 {
        self.multiple.map_or(quantity, |pack| {
            let whole = (quantity / pack * (1.0 - SAME_QUANTITY)).ceil() * pack;
            tidy(whole, whole)
        })
    }

    /// The cheapest allowed order that covers `used` beyond `stock`, and on a tie the smallest.
    ///
    /// If none fits the supply limit, this is the smallest that covers it, so that a plan which breaks the limit
    /// still has a price.
    pub fn cheapest_order(&self, used: f64, stock: f64, may_leave_over: bool) -> f64 {
        let need = tidy(used - stock, used);
        if need <= SAME_QUANTITY * used {
            return 0.0;
        }
        let smallest = self.in_whole_packs(need.max(self.min_lot.unwrap_or(0.0)));
        let (first_tier, mut best) = (self.tier_of(smallest), (smallest, f64::INFINITY));
        let choices = if may_leave_over { usize::MAX } else { 1 };
        for (index, tier) in self.tiers().enumerate().skip(first_tier).take(choices) {
            let order = if index == first_tier {
                smallest
            } else {
                self.in_whole_packs(tier.from)
            };
            let cost = self.cost_in(tier, order);
            let is_allowed =
                index == first_tier || (self.can_supply(order) && self.tier_of(order) == index);
            if is_allowed && cost < best.1 * (1.0 - FLOAT_ERROR) {
                best = (order, cost);
            }
        }
        best.0
    }

    /// Whether an order of this size is within `max`.
    pub fn can_supply(&self, quantity: f64) -> bool {
        self.max
            .is_none_or(|max| quantity <= max * (1.0 + SAME_QUANTITY))
    }

    fn cost_in(&self, tier: Tier, quantity: f64) -> f64 {
        tier.offset + tier.price * quantity + self.fixed_cost.unwrap_or(0.0)
    }
}

/// The terms of an offer or a material, whose keys are the same.
macro_rules! terms_of {
    ($row:expr) => {
        Terms {
            price: $row.price.unwrap_or(0.0),
            has_price: $row.price.is_some(),
            pricing: $row.pricing,
            breaks: $row.breaks.clone(),
            max: $row.max,
            min_lot: $row.min_order,
            multiple: $row.pack,
            fixed_cost: $row.order_cost,
            ..Terms::default()
        }
    };
}

impl Offer {
    pub(crate) fn terms(&self) -> Terms {
        terms_of!(self)
    }
}

/// These speak of a material's own price as written, without its offers and the calendar.
impl Material {
    pub(crate) fn terms(&self) -> Terms {
        terms_of!(self)
    }

    /// The price schedule, starting at quantity 0.
    pub fn tiers(&self) -> impl Iterator<Item = Tier> {
        tiers(self.price.unwrap_or(0.0), self.pricing, &self.breaks)
    }

    /// The index of the tier that an order of this size falls in.
    pub fn tier_of(&self, bought: f64) -> usize {
        self.terms().tier_of(bought)
    }

    /// The tier that an order of this size falls in.
    pub fn tier_at(&self, bought: f64) -> Tier {
        self.terms().tier_at(bought)
    }

    /// What remains after `purchase`, stock included.
    pub fn left_over(&self, purchase: &Purchase) -> f64 {
        let available = self.stock.unwrap_or(0.0) + purchase.bought;
        if available <= purchase.used * (1.0 + SAME_QUANTITY) {
            0.0
        } else {
            tidy(available - purchase.used, available)
        }
    }

    /// The cheapest allowed purchase that covers `used`, and on a tie the smallest.
    ///
    /// If none fits the supply limit, this is the smallest that covers `used`, so that a plan which breaks the
    /// limit still has a price.
    pub fn purchase(&self, used: f64, surplus: bool) -> Purchase {
        let list = self.terms();
        let may_leave_over = surplus || self.stock.or(self.pack).or(self.min_order).is_some();
        let bought = list.cheapest_order(used, self.stock.unwrap_or(0.0), may_leave_over);
        Purchase::new(used, bought, list.cost(bought))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn buy(material: &str, used: f64, surplus: bool) -> (f64, f64) {
        let purchase = serde_json::from_str::<Material>(material)
            .unwrap()
            .purchase(used, surplus);
        (purchase.bought, purchase.cost)
    }

    #[test]
    fn buys_up_to_a_discount_only_when_allowed() {
        let beads = r#"{"price": 0.04, "pricing": "all-units", "breaks": [{"from": 25000, "price": 0.02}]}"#;
        assert_eq!(buy(beads, 22920.0, false), (22920.0, 916.8));
        assert_eq!(buy(beads, 22920.0, true), (25000.0, 500.0));
        assert_eq!(
            buy(beads, 12500.0, true),
            (12500.0, 500.0),
            "a tie takes the smaller order"
        );
        assert_eq!(
            buy(&beads.replacen('{', r#"{"max": 24000,"#, 1), 22920.0, true),
            (22920.0, 916.8)
        );
    }

    #[test]
    fn incremental_breaks_price_only_the_units_past_them() {
        let spacers = r#"{"price": 0.06, "pricing": "incremental", "breaks": [{"from": 30000, "price": 0.08}]}"#;
        assert_eq!(buy(spacers, 31200.0, true), (31200.0, 1896.0));
    }

    #[test]
    fn stock_packs_and_minimum_orders_combine() {
        let boxed = r#"{"price": 2, "stock": 10, "pack": 12, "min_order": 20, "order_cost": 5}"#;
        assert_eq!(buy(boxed, 10.0, false), (0.0, 0.0));
        assert_eq!(buy(boxed, 11.0, false), (24.0, 53.0));
        assert_eq!(buy(boxed, 35.0, false), (36.0, 77.0));
        assert_eq!(
            buy(r#"{"price": 5, "pack": 0.3}"#, 3.0 * 0.1, false),
            (0.3, 1.5)
        );
    }
}

//! Price lists: what an order costs, and the cheapest allowed order that covers a use.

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
    /// A purchase as stored.
    #[doc(hidden)]
    pub fn new(used: f64, bought: f64, cost: f64) -> Self {
        Self { used, bought, cost }
    }
}

/// The terms of an order from one source in one period.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PriceList {
    /// The unit price below the first break.
    pub price: f64,
    /// How the breaks apply.
    pub pricing: Option<Pricing>,
    /// Quantities at which the price changes, smallest first.
    pub breaks: Vec<Break>,
    /// The largest order.
    pub max: Option<f64>,
    /// Orders are multiples of this.
    pub pack: Option<f64>,
    /// An order is nothing, or at least this.
    pub min_order: Option<f64>,
    /// Paid once for each order.
    pub order_cost: Option<f64>,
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

impl PriceList {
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

    /// What the last unit of an order pays. No unit of an incremental order that ends at a break pays its price.
    pub fn last_unit_price(&self, quantity: f64) -> f64 {
        let is_incremental = self.pricing == Some(Pricing::Incremental);
        self.tier_at(if is_incremental {
            quantity * (1.0 - 3.0 * SAME_QUANTITY)
        } else {
            quantity
        })
        .price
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
    #[doc(hidden)]
    pub fn smallest_order(&self) -> f64 {
        self.in_whole_packs(self.min_order.unwrap_or(0.0).max(self.pack.unwrap_or(0.0)))
    }

    /// The lowest price of any unit.
    #[doc(hidden)]
    pub fn lowest_price(&self) -> f64 {
        self.tiers()
            .map(|tier| tier.price)
            .fold(f64::INFINITY, f64::min)
    }

    /// Whether any quantity can be ordered, at price times quantity.
    #[doc(hidden)]
    pub fn is_flat(&self) -> bool {
        self.breaks.is_empty()
            && self.smallest_order() == 0.0
            && self.order_cost.unwrap_or(0.0) == 0.0
    }

    /// The smallest allowed multiple of the pack that is at least `quantity`.
    #[doc(hidden)]
    pub fn in_whole_packs(&self, quantity: f64) -> f64 {
        self.pack.map_or(quantity, |pack| {
            let whole = (quantity / pack * (1.0 - SAME_QUANTITY)).ceil() * pack;
            tidy(whole, whole)
        })
    }

    /// The cheapest allowed order that covers `used` beyond `stock`, and on a tie the smallest.
    ///
    /// If none fits the supply limit, this is the smallest that covers it, so that a plan which breaks the limit
    /// still has a price.
    #[doc(hidden)]
    pub fn cheapest_order(&self, used: f64, stock: f64, may_leave_over: bool) -> f64 {
        let need = tidy(used - stock, used);
        if need <= SAME_QUANTITY * used {
            return 0.0;
        }
        let smallest = self.in_whole_packs(need.max(self.min_order.unwrap_or(0.0)));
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
    #[doc(hidden)]
    pub fn can_supply(&self, quantity: f64) -> bool {
        self.max
            .is_none_or(|max| quantity <= max * (1.0 + SAME_QUANTITY))
    }

    fn cost_in(&self, tier: Tier, quantity: f64) -> f64 {
        tier.offset + tier.price * quantity + self.order_cost.unwrap_or(0.0)
    }
}

impl Offer {
    pub(crate) fn price_list(&self) -> PriceList {
        let &Self {
            pricing,
            max,
            pack,
            min_order,
            order_cost,
            ..
        } = self;
        let (price, breaks) = (self.price.unwrap_or(0.0), self.breaks.clone());
        PriceList {
            price,
            pricing,
            breaks,
            max,
            pack,
            min_order,
            order_cost,
        }
    }
}

/// These speak of a material's own price as written, without its offers and the calendar.
impl Material {
    pub(crate) fn price_list(&self) -> PriceList {
        let &Self {
            price,
            pricing,
            max,
            pack,
            min_order,
            order_cost,
            ..
        } = self;
        Offer {
            price,
            pricing,
            breaks: self.breaks.clone(),
            max,
            pack,
            min_order,
            order_cost,
            ..Offer::default()
        }
        .price_list()
    }

    /// The price schedule, starting at quantity 0.
    pub fn tiers(&self) -> impl Iterator<Item = Tier> {
        tiers(self.price.unwrap_or(0.0), self.pricing, &self.breaks)
    }

    /// The index of the tier that an order of this size falls in.
    pub fn tier_of(&self, bought: f64) -> usize {
        self.price_list().tier_of(bought)
    }

    /// The tier that an order of this size falls in.
    pub fn tier_at(&self, bought: f64) -> Tier {
        self.price_list().tier_at(bought)
    }

    /// Whether its cost is simply price times use.
    #[doc(hidden)]
    pub fn is_flat(&self) -> bool {
        self.price_list().is_flat() && self.stock.unwrap_or(0.0) == 0.0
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
        let list = self.price_list();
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

//! The cheapest allowed purchase that covers a use.

use crate::linear::tidy;
use crate::{Material, Pricing};

/// Quantities this close, relatively, are equal on paper: 3 x 0.7 reaches a break at 2.1.
const SAME: f64 = 1e-10;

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

/// What a plan needs of one material.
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

impl Material {
    /// The price schedule, starting at quantity 0.
    pub fn tiers(&self) -> impl Iterator<Item = Tier> {
        let first = Tier {
            from: 0.0,
            price: self.price.unwrap_or(0.0),
            offset: 0.0,
        };
        let incremental = self.pricing == Some(Pricing::Incremental);
        let later = self.breaks.iter().scan(first, move |tier, step| {
            let offset = if incremental {
                tier.offset + (tier.price - step.price) * step.from
            } else {
                0.0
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

    /// The index of the tier that an order of this size falls in.
    pub fn tier_of(&self, bought: f64) -> usize {
        self.breaks
            .partition_point(|step| step.from <= bought * (1.0 + SAME))
    }

    /// The tier that an order of this size falls in.
    pub fn tier_at(&self, bought: f64) -> Tier {
        self.tiers()
            .nth(self.tier_of(bought))
            .expect("there is a tier for each break, and one below them")
    }

    /// Whether its cost is simply price times use.
    #[doc(hidden)]
    pub fn is_flat(&self) -> bool {
        let extras = [self.stock, self.pack, self.min_order, self.order_cost];
        self.breaks.is_empty() && extras.iter().flatten().all(|&extra| extra == 0.0)
    }

    /// Whether more may be bought than is needed, given the model's `surplus` setting.
    #[doc(hidden)]
    pub fn may_leave_over(&self, surplus: bool) -> bool {
        surplus || self.stock.is_some() || self.pack.is_some() || self.min_order.is_some()
    }

    /// What remains after `purchase`, stock included.
    pub fn left_over(&self, purchase: &Purchase) -> f64 {
        let available = self.stock.unwrap_or(0.0) + purchase.bought;
        if available <= purchase.used * (1.0 + SAME) {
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
        let need = tidy(used - self.stock.unwrap_or(0.0), used);
        if need <= SAME * used {
            return Purchase::new(used, 0.0, 0.0);
        }
        let smallest = self.in_whole_packs(need.max(self.min_order.unwrap_or(0.0)));
        let mut best = Purchase::new(used, smallest, f64::INFINITY);
        let first_tier = self.tier_of(smallest);
        let choices = if self.may_leave_over(surplus) {
            usize::MAX
        } else {
            1
        };
        for (index, tier) in self.tiers().enumerate().skip(first_tier).take(choices) {
            let bought = if index == first_tier {
                smallest
            } else {
                self.in_whole_packs(tier.from)
            };
            let cost = tier.offset + tier.price * bought + self.order_cost.unwrap_or(0.0);
            let allowed =
                index == first_tier || (self.can_supply(bought) && self.tier_of(bought) == index);
            if allowed && cost < best.cost * (1.0 - 1e-13) {
                best = Purchase::new(used, bought, tidy(cost, cost + tier.offset.abs()));
            }
        }
        best
    }

    pub(crate) fn can_supply(&self, bought: f64) -> bool {
        self.max.is_none_or(|max| bought <= max * (1.0 + SAME))
    }

    fn in_whole_packs(&self, quantity: f64) -> f64 {
        self.pack.map_or(quantity, |pack| {
            let whole = (quantity / pack * (1.0 - SAME)).ceil() * pack;
            tidy(whole, whole)
        })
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

//! What a plan buys: each order, and the totals by item.

use denovo_model::{Material, Model, Order, Plan, Purchase, Spec};
use indexmap::IndexMap;
use serde::Serialize;

use super::{Line, lines};

columns_with_record! {
    /// One order in a plan.
    NamedOrder in "orders" of Line<'_, Order<'_>>, |row| {
        /// The future, in a model with futures.
        future: Option<String>, "Future" Text in Future = row.future;
        /// When it is placed and paid, in a model with periods.
        period: Option<String>, "Period" Text in Period = row.period;
        /// The id of what is ordered.
        item: String, "Item" Text = row.item;
        /// Its name, or else its id.
        name "Name" Text, shown = row.model.item_label(row.item_index);
        /// The supplier, unless a material is bought at its own `price`.
        supplier: Option<String>, "Supplier" Text = row.supplier;
        /// The id of that supplier's offer.
        offer: Option<String>, "Offer" Text = row.offer;
        /// How much is ordered.
        quantity: f64, "Quantity" Number in Item = row.quantity;
        /// What that is counted in.
        unit "Unit" Text, shown = row.model.item_unit(row.item_index);
        /// The price of the last unit.
        tier_price "Tier price" Number in CurrencyEach, shown = row.reached().price;
        /// What it costs, without the supplier's own charge.
        cost: f64, "Cost" Money in Currency = row.cost;
        /// The period in which it arrives.
        arrives "Arrives" Text in Period, shown = row.arrives();
    }
}

/// The orders above zero, by period and then by source.
pub fn orders<'a>(model: &'a Model, plan: &'a Plan) -> Vec<Line<'a, Order<'a>>> {
    lines(model, plan, model.orders(plan))
}

impl<'a> Line<'a, Order<'_>> {
    /// How far it gets in its price list.
    pub fn reached(&self) -> Reached {
        reached(self.model, self.period_index, self.source, self.quantity)
    }

    fn arrives(&self) -> Option<&'a str> {
        let lead_time = self.model.sources()[self.source].lead_time;
        let timeline = self.model.system().timeline();
        self.model
            .period_name(timeline.later(self.period_index, lead_time)?)
    }
}

/// The tier of a price list that an order's last unit is in.
#[derive(Clone, Copy)]
pub struct Reached {
    /// Counted from 1.
    pub tier: usize,
    /// How many the list has.
    pub tiers: usize,
    /// The price of that unit.
    pub price: f64,
    /// The quantity from which that price holds.
    pub from: Option<f64>,
}

/// For an order of this quantity from a source in a period.
pub fn reached(model: &Model, t: usize, source: usize, quantity: f64) -> Reached {
    let list = model.system().price_list(t, source);
    let price = list.last_unit_price(quantity);
    let passed = list.tiers().take(list.tier_of(quantity) + 1);
    Reached {
        tier: list.last_tier_of(quantity) + 1,
        tiers: list.breaks.len() + 1,
        price,
        from: passed
            .filter(|tier| tier.price == price)
            .last()
            .map(|tier| tier.from),
    }
}

/// What a supplier charges in a period if anything is ordered.
pub fn charge(model: &Model, t: usize, supplier: usize) -> f64 {
    model.system().charge(t, supplier)
}

columns! {
    "purchases" of (&Material, &Purchase), |(material, purchase)| {
        /// The material's id.
        material "Material" Text = &material.id;
        /// What recipes consume in all periods.
        used "Used" Number in Item = purchase.used;
        /// What is ordered in all periods and from all suppliers.
        bought "Bought" Number in Item = purchase.bought;
        /// What those orders cost.
        cost "Cost" Money in Currency = purchase.cost;
    }
}

/// A row for each material.
pub fn purchases<'a>(spec: &'a Spec, plan: &'a Plan) -> Vec<(&'a Material, &'a Purchase)> {
    spec.materials.iter().zip(&plan.purchases).collect()
}

/// What is bought of one item in all.
pub struct PurchaseLine {
    /// The position of the item.
    pub item: usize,
    /// Some source offers it.
    pub is_offered: bool,
    /// Its totals.
    pub purchase: Purchase,
    /// `None` unless it can be bought only once and only at its own price. A sum of several orders is in no one tier.
    pub reached: Option<Reached>,
    /// `None` for a product.
    pub left_over: Option<f64>,
}

columns! {
    "purchase list" of Line<'_, PurchaseLine>, |row| {
        /// The id of the material, or of a product that is bought.
        material "Material" Text, shown = row.model.item_id(row.item);
        /// Its name, or else its id.
        name "Name" Text, shown = row.model.item_label(row.item);
        /// What is ordered in all periods and from all suppliers.
        quantity "Quantity" Number in Item, shown = row.purchase.bought;
        /// What that is counted in.
        unit "Unit" Text, shown = row.model.item_unit(row.item);
        /// What recipes consume.
        used "Used" Number in Item, shown = row.purchase.used;
        /// In a workshop: the tier of the last unit, counted from 1.
        tier "Tier" Number, shown = row.paid().map(|reached| reached.tier);
        /// The price of that unit.
        tier_price "Tier price" Number in CurrencyEach, shown = row.paid().map(|reached| reached.price);
        /// What the orders cost.
        cost "Cost" Money in Currency, shown = row.purchase.cost;
        /// What is neither used nor stored.
        left_over "Left over" Number in Item, shown = row.left_over;
    }
}

impl PurchaseLine {
    /// The tier that was paid, if anything is bought.
    pub fn paid(&self) -> Option<Reached> {
        self.reached.filter(|_| self.purchase.bought > 0.0)
    }
}

/// A row for each item, with the products first.
pub fn purchase_list<'a>(model: &'a Model, plan: &'a Plan) -> Vec<Line<'a, PurchaseLine>> {
    let (system, products) = (model.system(), model.products().len());
    let mut left_over = vec![0.0; model.item_count()];
    for row in model.schedule(plan) {
        left_over[row.item_index] += model.chance_at(row.period_index) * row.left_over;
    }
    let line = |item: usize| {
        let material = item.checked_sub(products);
        let purchase = material.map_or_else(|| model.purchase(plan, item), |i| plan.purchases[i]);
        let source = system.own_source(item).filter(|_| model.is_plain());
        PurchaseLine {
            item,
            is_offered: system.stores()[item].is_bought(),
            purchase,
            reached: source.map(|source| reached(model, 0, source, purchase.bought)),
            left_over: material.map(|i| match model.is_plain() {
                true => model.materials()[i].left_over(&purchase),
                false => left_over[item],
            }),
        }
    };
    lines(model, plan, (0..model.item_count()).map(line))
}

/// A larger purchase that costs less, which `surplus = false` forbids.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MissedDiscount {
    /// Its quantity.
    pub bought: f64,
    /// How much less it costs.
    pub saving: f64,
}

/// By material, in a workshop.
pub fn missed_discounts(model: &Model, plan: &Plan) -> IndexMap<String, MissedDiscount> {
    let missed = model.workshop().map(|shop| shop.missed_discounts(plan));
    let named = |(id, bought, saving)| (id, MissedDiscount { bought, saving });
    missed.into_iter().flatten().map(named).collect()
}

//! What is made, and what becomes of each item in each period.

use denovo_model::format::tidy;
use denovo_model::{Decision, Model, Plan, Product, ScheduleRow, Spec};

use super::{ByPeriod, Line, lines};

columns! {
    "production" of (&Product, f64), |(product, made)| {
        /// The product's id.
        product "Product" Text = &product.id;
        /// Its name, or else its id.
        name "Name" Text, shown = product.label();
        /// What is made of it in all periods.
        quantity "Quantity" Number in Item = made;
    }
}

/// A row for each product.
pub fn production<'a>(spec: &'a Spec, plan: &Plan) -> Vec<(&'a Product, f64)> {
    spec.products
        .iter()
        .zip(plan.quantities.iter().copied())
        .collect()
}

columns_with_record! {
    /// What comes in and goes out of one item in one period.
    ItemBalance in "schedule" of Line<'_, ScheduleRow<'_>>, |row| {
        /// The future, in a model with futures.
        future: Option<String>, "Future" Text in Future = row.future;
        /// The period, in a model with periods.
        period: Option<String>, "Period" Text in Period = row.period;
        /// The item's id.
        item: String, "Item" Text = row.item;
        /// Its name, or else its id.
        name "Name" Text, shown = row.model.item_label(row.item_index);
        /// `product` or `material`.
        kind: &'static str, "Kind" Text = row.kind;
        /// What is made, in the period in which its batch starts.
        made: f64, "Made" Number in Item = row.made;
        /// What is ordered in this period.
        bought "Bought" Number in Item, shown = row.bought();
        /// What comes in: orders, receipts, a material's `stock` and by-products.
        arrived: f64, "Arrived" Number in Item = row.arrived;
        /// What recipes and allocations take.
        used: f64, "Used" Number in Item = row.used;
        /// What is sold.
        sold: f64, "Sold" Number in Item = row.sold;
        /// What is in store at the end.
        stock: f64, "Stock" Number in Item = row.stock;
        /// The safety stock, if there is one.
        safety "Safety stock" Number in Item, shown = row.model.system().safety_level(row.period_index, row.item_index);
        /// What is neither used, sold nor stored.
        left_over: f64, "Left over" Number in Item = row.left_over;
        /// The most that could be sold, if there is a `max`.
        demand: Option<f64>, "Demand" Number in Item = row.demand;
        /// What of that is not sold.
        unserved "Unserved demand" Number in Item, shown = row.unserved();
        /// What is sold and still owed at the end.
        late: f64, "Late" Number in Item = row.late;
    }
}

/// A row for each period and item.
pub fn schedule<'a>(model: &'a Model, plan: &'a Plan) -> ByPeriod<'a, ScheduleRow<'a>> {
    ByPeriod {
        model,
        rows: lines(model, plan, model.schedule(plan)),
        subjects: model.item_count(),
    }
}

impl Line<'_, ScheduleRow<'_>> {
    fn bought(&self) -> f64 {
        let sources = self.model.system().stores()[self.item_index].sources();
        let ordered = &self.plan.decisions.ordered[self.period_index];
        sources.fold(0.0, |sum, source| sum + ordered[source])
    }

    fn unserved(&self) -> f64 {
        let is_sold = || {
            self.model
                .system()
                .is_sold(self.period_index, self.item_index)
        };
        let demand = self.demand.filter(|_| is_sold());
        demand.map_or(0.0, |most| tidy(most - self.sold, 1e5 * most).max(0.0))
    }

    /// What is in store, and what is owed, before the first period.
    pub fn opening(&self) -> [f64; 2] {
        let keeping = self.model.system().keeping(0, self.item_index);
        [keeping.opening(), keeping.owed]
    }
}

/// How a product is offered, in any period.
pub struct OnSale {
    /// It is more than a part of other products.
    pub is_sold: bool,
    /// 0 if it has no price.
    pub highest_price: f64,
}

/// How the product at this position is offered.
pub fn on_sale(model: &Model, j: usize) -> OnSale {
    let system = model.system();
    let prices = system
        .periods()
        .map(|t| system.terms(t, Decision::Sell(j)).price);
    OnSale {
        is_sold: system.periods().any(|t| system.is_sold(t, j)),
        highest_price: prices.fold(0.0, f64::max),
    }
}

//! What a plan buys: by material where each has one price list, and otherwise by supplier.

use std::collections::BTreeMap;

use denovo_model::format::{money, number, tidy};
use denovo_model::{Model, Order, Plan, Terms};

use super::layout::Text;

impl Text {
    pub(super) fn purchases<'a>(
        &mut self,
        model: &Model,
        plan: &Plan,
        lists: impl Iterator<Item = &'a Terms>,
    ) {
        let (schedule, products) = (model.schedule(plan), model.products().len());
        let materials = model
            .materials()
            .iter()
            .zip(&plan.purchases)
            .zip(lists)
            .enumerate();
        let used =
            materials.filter(|(_, ((_, purchase), _))| purchase.used + purchase.bought > 0.0);
        let rows = used.map(|(i, ((material, purchase), list))| {
            let paid = (purchase.bought > 0.0).then(|| last_paid(list, purchase.bought));
            let [tier, price] = paid.unwrap_or(["stock".into(), String::new()]);
            vec![
                material.label().into(),
                material.unit.clone().unwrap_or_default(),
                number(purchase.bought),
                tier,
                price,
                money(purchase.cost),
                number(schedule[products + i].left_over),
            ]
        });
        let rows: Vec<_> = rows.collect();
        if !rows.is_empty() {
            self.heading("Buy");
            let header = [
                "material",
                "unit",
                "quantity",
                "tier",
                "price",
                "cost",
                "left over",
            ];
            self.table(&header, 2, rows);
        }
    }

    /// A table for each supplier. The orders of several periods are summed.
    pub(super) fn orders(&mut self, model: &Model, plan: &Plan, title: &str) {
        let mut by_supplier: BTreeMap<_, BTreeMap<_, Vec<_>>> = BTreeMap::new();
        for order in model.orders(plan) {
            let supplier = model.sources()[order.source].supplier;
            let sources = by_supplier.entry(supplier).or_default();
            sources.entry(order.source).or_default().push(order);
        }
        let totals = model.supplier_costs(plan);
        let header = match model.period_count() {
            1 => ["item", "unit", "quantity", "tier", "price", "cost"],
            _ => [
                "item",
                "unit",
                "quantity",
                "orders",
                "cost per unit",
                "cost",
            ],
        };
        for (supplier, sources) in by_supplier {
            let goods: f64 = sources.values().flatten().map(|order| order.cost).sum();
            let total = supplier.map_or(goods, |s| totals[s]);
            let place = match supplier {
                Some(s) => format!(" from {}", model.suppliers()[s].label()),
                None if totals.is_empty() => String::new(),
                None => " at the materials' own prices".into(),
            };
            self.heading(format!("{title}{place}, for {}", model.money(total)));
            let charge = Some(tidy(total - goods, total)).filter(|&charge| charge > 0.0);
            let charge = charge.map(|charge| {
                let labels = ["the supplier's charge", "", "", "", ""].map(String::from);
                labels.into_iter().chain([money(charge)]).collect()
            });
            let rows = sources.values().map(|orders| order_row(model, orders));
            self.table(&header, 2, rows.chain(charge));
        }
    }
}

/// The item's name, with the offer's id where the model gives it one.
pub(super) fn source_label(model: &Model, index: usize) -> String {
    let source = &model.sources()[index];
    let (label, item) = (model.item_label(source.item), model.item_id(source.item));
    match (&source.id, source.supplier) {
        (Some(id), Some(s)) if *id != format!("{item}@{}", model.suppliers()[s].id) => {
            format!("{label} ({id})")
        }
        _ => label.into(),
    }
}

/// One or more orders from one source.
fn order_row(model: &Model, orders: &[Order]) -> Vec<String> {
    let first = &orders[0];
    let quantity: f64 = orders.iter().map(|order| order.quantity).sum();
    let cost: f64 = orders.iter().map(|order| order.cost).sum();
    let material = first.item_index.checked_sub(model.products().len());
    let unit = material.and_then(|i| model.materials()[i].unit.clone());
    let terms = match model.period_count() {
        1 => last_paid(model.system().price_list(0, first.source), quantity),
        _ => [orders.len().to_string(), number(cost / quantity)],
    };
    let what = [
        source_label(model, first.source),
        unit.unwrap_or_default(),
        number(tidy(quantity, quantity)),
    ];
    [&what[..], &terms, &[money(cost)]].concat()
}

/// The tier and the price of an order's last unit.
fn last_paid(list: &Terms, quantity: f64) -> [String; 2] {
    let (tier, price) = (
        list.last_tier_of(quantity) + 1,
        list.last_unit_price(quantity),
    );
    [
        format!("{tier} of {}", list.breaks.len() + 1),
        number(price),
    ]
}

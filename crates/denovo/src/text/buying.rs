//! What a plan buys: by material where each has one price list, and otherwise by supplier.

use std::collections::BTreeMap;

use denovo_model::format::{money, number, tidy};
use denovo_model::{Model, Order, Plan};
use denovo_tables::plan::{self, Line, Reached};

use super::layout::{Text, shown};

impl Text {
    pub(super) fn purchases(&mut self, model: &Model, plan: &Plan) {
        let (list, schedule) = (
            plan::purchase_list(model, plan),
            plan::schedule(model, plan).rows,
        );
        let materials = list[model.products().len()..].iter();
        let used = materials.filter(|row| row.purchase.used + row.purchase.bought > 0.0);
        let rows = used.map(|row| {
            let [tier, price] = row
                .paid()
                .map_or(["stock".into(), String::new()], last_paid);
            let [name, unit, quantity, cost] =
                ["name", "unit", "quantity", "cost"].map(|key| shown(row, key));
            vec![
                name,
                unit,
                quantity,
                tier,
                price,
                cost,
                shown(&schedule[row.item], "left_over"),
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
        for order in plan::orders(model, plan) {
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
fn order_row(model: &Model, orders: &[Line<Order>]) -> Vec<String> {
    let first = &orders[0];
    let quantity: f64 = orders.iter().map(|order| order.quantity).sum();
    let cost: f64 = orders.iter().map(|order| order.cost).sum();
    let terms = match model.period_count() {
        1 => last_paid(first.reached()),
        _ => [orders.len().to_string(), number(cost / quantity)],
    };
    let what = [
        source_label(model, first.source),
        shown(first, "unit"),
        number(tidy(quantity, quantity)),
    ];
    [&what[..], &terms, &[money(cost)]].concat()
}

/// The tier and the price of an order's last unit.
fn last_paid(
    Reached {
        tier, tiers, price, ..
    }: Reached,
) -> [String; 2] {
    [format!("{tier} of {tiers}"), number(price)]
}

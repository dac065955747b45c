//! Plans in the compact form that the page reads.

use std::collections::BTreeSet;

use denovo_model::{CapacityRow, Model, Order, Plan, Purchase};
use serde::ser::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::flows::{self, Flows, is_idle};
use crate::scenario::ScenarioRun;

/// The plans of a scenario by id. Each is made only as it is written, since there may be very many.
pub(super) struct Plans<'a>(pub(super) &'a ScenarioRun<'a>);

impl Serialize for Plans<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ScenarioRun {
            run, model, cells, ..
        } = self.0;
        let rows = cells.iter().flat_map(|cell| &cell.rows);
        let ids: BTreeSet<usize> = rows.filter_map(|row| row.plan).collect();
        serializer.collect_map(ids.into_iter().map(|id| (id, plan(model, &run.plans[id]))))
    }
}

fn plan(model: &Model, plan: &Plan) -> Value {
    let flows = flows::of(model, plan);
    let (products, materials) = flows.split_at(model.products().len());
    let lists = model
        .shopping_list()
        .filter(|_| model.spec().periods.is_empty());
    let lists: Option<Vec<_>> = lists.map(Iterator::collect);
    let line = |(i, purchase): (usize, &Purchase)| {
        let Purchase { bought, cost, .. } = *purchase;
        let price = match &lists {
            Some(lists) => Some(lists[i].last_unit_price(bought)),
            None => (bought > 0.0).then(|| cost / bought),
        };
        json!([bought, price, cost, materials[i].left_over])
    };
    let buy: Vec<_> = plan.purchases.iter().enumerate().map(line).collect();
    let mut data =
        json!({"values": plan.values, "spend": plan.spend, "make": plan.quantities, "buy": buy});
    if lists.is_none() {
        let bill = model.bill_parts(plan);
        data["sold"] = products
            .iter()
            .map(|flows| flows.sold.iter().sum::<f64>())
            .collect();
        data["orders"] = model
            .orders(plan)
            .iter()
            .map(|line| order(model, line))
            .collect();
        data["supplier_costs"] = model.supplier_costs(plan).into();
        data["bill"] = json!([
            ["for orders", bill.orders],
            ["in suppliers' charges", bill.supplier_charges],
            ["for set-ups", bill.batches],
            ["for storage", bill.storage],
            ["for resources", bill.resources],
            ["for late deliveries", bill.backlog],
        ]);
    }
    if !model.spec().periods.is_empty() {
        let tables: [fn(&Flows) -> &[f64]; 5] = [
            |f| &f.made,
            |f| &f.bought,
            |f| &f.sold,
            |f| &f.stock,
            |f| &f.late,
        ];
        let rows = |series: fn(&Flows) -> &[f64]| {
            let rows = flows.iter().map(series);
            rows.map(|row| (!is_idle(row)).then_some(row))
                .collect::<Vec<_>>()
        };
        data["flows"] = json!(tables.map(rows));
    }
    if !model.resources().is_empty() {
        let line = |row: &CapacityRow| {
            [
                row.owned,
                row.acquired,
                row.released,
                row.available,
                row.used,
                row.overtime,
                row.cost,
            ]
        };
        let loads = flows::loads(model, plan).into_iter();
        data["capacity"] = loads
            .map(|rows| json!(Vec::from_iter(rows.iter().map(line))))
            .collect();
    }
    data
}

fn order(model: &Model, order: &Order) -> Value {
    let Order {
        period_index,
        item_index,
        source,
        quantity,
        cost,
        offer,
        ..
    } = *order;
    let price = model
        .system()
        .price_list(period_index, source)
        .last_unit_price(quantity);
    let supplier = model.sources()[source].supplier;
    json!([
        period_index,
        item_index,
        supplier,
        quantity,
        price,
        cost,
        offer
    ])
}

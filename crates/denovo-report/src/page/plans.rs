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
        let detailed = detailed_futures(model, ids.len());
        let data = |id: usize| match model.futures() {
            [] => plan(model, &run.plans[id]),
            _ => with_futures(model, &run.plans[id], &detailed),
        };
        serializer.collect_map(ids.into_iter().map(|id| (id, data(id))))
    }
}

/// The page holds whole plans for at most so many futures, and so many items and periods of all plans together.
const MOST_DETAILED: usize = 100;
const MOST_CELLS: usize = 1_000_000;

/// The most likely futures, each with its position and its model.
fn detailed_futures(model: &Model, plans: usize) -> Vec<(usize, Model)> {
    let mut futures: Vec<usize> = (0..model.futures().len()).collect();
    futures.sort_by(|&a, &b| {
        model.futures()[b]
            .chance
            .total_cmp(&model.futures()[a].chance)
    });
    let room = MOST_CELLS / (plans * model.item_count() * model.period_count()).max(1);
    futures.truncate(room.clamp(1, MOST_DETAILED));
    futures
        .into_iter()
        .map(|at| (at, model.in_future(at)))
        .collect()
}

/// The totals are means, and `parts` has whole plans by future.
fn with_futures(model: &Model, whole: &Plan, detailed: &[(usize, Model)]) -> Value {
    let committed = model.commitments(whole).into_iter().map(|row| {
        json!([
            row.period,
            row.decision,
            row.id,
            row.label,
            row.supplier,
            row.quantity
        ])
    });
    let outcomes = model
        .outcomes(whole)
        .into_iter()
        .map(|row| json!([row.spend, row.values]));
    let parts = detailed.iter().map(|(at, certain)| {
        (
            at.to_string(),
            plan(certain, &model.part_of(whole, *at, certain)),
        )
    });
    json!({
        "values": whole.values,
        "spend": whole.spend,
        "needed": whole.needed_budget(),
        "make": whole.quantities,
        "buy": whole.purchases.iter().map(|own| json!([own.bought, null, own.cost])).collect::<Value>(),
        "supplier_costs": model.supplier_costs(whole),
        "acquired": acquired(model, whole),
        "committed": committed.collect::<Value>(),
        "outcomes": outcomes.collect::<Value>(),
        "parts": parts.collect::<Value>(),
    })
}

fn acquired(model: &Model, plan: &Plan) -> Value {
    let loads = flows::loads(model, plan).into_iter();
    loads
        .map(|rows| flows::mean_total(model, &rows, |row| row.acquired))
        .collect()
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
        data["acquired"] = acquired(model, plan);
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

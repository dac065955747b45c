//! Plans in the compact form that the page reads.

use std::collections::BTreeMap;

use denovo_model::{Model, Order, Plan};
use denovo_tables::Row;
use denovo_tables::plan::{self, Line, PurchaseLine};
use denovo_tables::read_back::Kind;
use serde::ser::{Serialize, Serializer};
use serde_json::{Value, json};

use super::tables::{CAPACITY, COMMITTED, ORDERS};
use crate::scenario::ScenarioRun;

/// The columns of the schedule that are sent, each as a list by period for every item that has any.
const FLOWS: [&str; 9] = [
    "made",
    "bought",
    "sold",
    "stock",
    "late",
    "arrived",
    "used",
    "left_over",
    "unserved",
];

/// The plans of a scenario by id. Each is made only as it is written, since there may be very many.
pub(super) struct Plans<'a>(pub(super) &'a ScenarioRun<'a>);

impl Serialize for Plans<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (scenario, plans) = (self.0, all(self.0));
        let detailed = detailed_futures(&scenario.model, plans.len());
        let data = |plan: &Plan| {
            let mut data = numbers(&scenario.model, plan, &detailed);
            data["overview"] = super::overview::of_plan(&scenario.model, plan);
            shorten(&mut data);
            data
        };
        serializer.collect_map(plans.into_iter().map(|(id, plan)| (id, data(plan))))
    }
}

fn all<'a>(scenario: &ScenarioRun<'a>) -> BTreeMap<usize, &'a Plan> {
    let stored = scenario
        .proofs
        .keys()
        .map(|&id| (id, &*scenario.run.plans[id]));
    stored
        .chain(scenario.rated().map(|rated| (rated.id, &*rated.plan)))
        .collect()
}

fn numbers(model: &Model, plan: &Plan, detailed: &[(usize, Model)]) -> Value {
    match model.futures() {
        [] => without_futures(model, plan, false),
        _ => with_futures(model, plan, detailed),
    }
}

/// A further plan of the scenario.
pub(super) fn without_overview(scenario: &ScenarioRun, plan: &Plan) -> Value {
    numbers(
        &scenario.model,
        plan,
        &detailed_futures(&scenario.model, all(scenario).len()),
    )
}

/// Writes whole numbers without a decimal point, which makes the page smaller.
pub(super) fn shorten(value: &mut Value) {
    match value {
        Value::Array(cells) => cells.iter_mut().for_each(shorten),
        Value::Object(fields) => fields.values_mut().for_each(shorten),
        _ => {
            if let Some(whole) = value
                .as_f64()
                .filter(|number| number.fract() == 0.0 && number.abs() < 1e15)
            {
                *value = (whole as i64).into();
            }
        }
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
    let committed = plan::committed(model, whole);
    let outcomes = model
        .outcomes(whole)
        .into_iter()
        .map(|row| json!([row.spend, row.values]));
    let parts = detailed.iter().map(|(at, certain)| {
        (
            at.to_string(),
            without_futures(certain, &model.part_of(whole, *at, certain), true),
        )
    });
    let purchases = plan::purchase_list(model, whole);
    json!({
        "values": whole.values,
        "spend": whole.spend,
        "needed": whole.needed_budget(),
        "make": whole.quantities,
        "buy": purchases.iter().map(|row| json!([row.purchase.bought, null, row.purchase.cost])).collect::<Value>(),
        "supplier_costs": model.supplier_costs(whole),
        "added": added(model, whole),
        "committed": committed.iter().map(|row| COMMITTED.row(&[], row)).collect::<Value>(),
        "committed_orders": plan::committed_periods(model),
        "outcomes": outcomes.collect::<Value>(),
        "parts": parts.collect::<Value>(),
    })
}

/// By resource and period: how many more the plan gets, as a mean over the futures.
fn added(model: &Model, plan: &Plan) -> Value {
    let mut added = vec![vec![0.0; model.period_count()]; model.resources().len()];
    for row in plan::capacity(model, plan).rows {
        let kinds = Kind::of_resources().filter(|kind| kind.adds());
        let count: f64 = kinds.map(|kind| row.number(kind.row().stored_in.1)).sum();
        added[row.resource_index][row.period_index % model.period_count()] +=
            model.chance_at(row.period_index) * count;
    }
    json!(added)
}

/// The part of a plan with futures always lists its orders, since some may be committed.
fn without_futures(model: &Model, plan: &Plan, is_part: bool) -> Value {
    let (schedule, products) = (plan::schedule(model, plan), model.products().len());
    let total = |item, key| schedule.series(item, key).iter().sum::<f64>();
    let is_one_list = model.has_one_purchase_list() && model.spec().periods.is_empty() && !is_part;
    let line = |row: &Line<PurchaseLine>| {
        let (bought, cost) = (row.purchase.bought, row.purchase.cost);
        let price = match row.reached.filter(|_| is_one_list) {
            Some(reached) => Some(reached.price),
            None => (bought > 0.0).then(|| cost / bought),
        };
        (row.is_offered || row.item >= products)
            .then(|| json!([bought, price, cost, total(row.item, "left_over")]))
    };
    let buy: Vec<_> = plan::purchase_list(model, plan).iter().map(line).collect();
    let mut data =
        json!({"values": plan.values, "spend": plan.spend, "make": plan.quantities, "buy": buy});
    if !is_one_list {
        data["sold"] = (0..products).map(|j| total(j, "sold")).collect();
        data["orders"] = plan::orders(model, plan)
            .iter()
            .map(|row| order(model, row))
            .collect();
        data["supplier_costs"] = model.supplier_costs(plan).into();
        let charges =
            |s| Vec::from_iter((0..model.period_count()).map(|t| plan::charge(model, t, s)));
        data["charges"] = (0..model.suppliers().len()).map(charges).collect();
    }
    if !model.is_plain() {
        let by_item = |key| {
            let rows =
                (0..model.item_count()).map(|item| (item.to_string(), schedule.series(item, key)));
            rows.filter(|(_, amounts)| amounts.iter().any(|&amount| amount != 0.0))
                .collect::<Value>()
        };
        data["flows"] = FLOWS.into_iter().map(|key| (key, by_item(key))).collect();
        let first_period = &schedule.rows[..model.item_count()];
        data["start"] = first_period
            .iter()
            .map(|row| json!(row.opening()))
            .collect();
    }
    if let labels @ [_, ..] = &plan::route_labels(model)[..] {
        let routes = plan::routes(model, plan);
        data["routes"] = labels
            .iter()
            .enumerate()
            .map(|(at, label)| json!([label, routes.series(at, "quantity")]))
            .collect();
    }
    if !model.resources().is_empty() {
        let capacity = plan::capacity(model, plan);
        let rows = |r| {
            capacity
                .of(r)
                .map(|row| CAPACITY.row(&[], row))
                .collect::<Value>()
        };
        data["added"] = added(model, plan);
        data["capacity"] = (0..model.resources().len()).map(rows).collect();
    }
    data
}

fn order(model: &Model, order: &Line<Order>) -> Value {
    let supplier = model.sources()[order.source].supplier;
    ORDERS.row(
        &[
            Some(order.period_index),
            Some(order.item_index),
            supplier,
            Some(order.source),
        ],
        order,
    )
}

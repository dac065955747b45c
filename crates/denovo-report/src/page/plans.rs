//! Plans in the compact form that the page reads.

use std::collections::BTreeSet;

use denovo_model::{CapacityRow, Model, Order, Plan, Purchase};
use serde::ser::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::flows::{self, Flows, is_idle};
use crate::scenario::ScenarioRun;

type Series = fn(&Flows) -> &[f64];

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
        let data = |id: usize| {
            let mut data = match model.futures() {
                [] => plan(model, &run.plans[id]),
                _ => with_futures(model, &run.plans[id], &detailed),
            };
            data["overview"] = super::overview::of_plan(model, &run.plans[id]);
            shorten(&mut data);
            data
        };
        serializer.collect_map(ids.into_iter().map(|id| (id, data(id))))
    }
}

/// Writes whole numbers without a decimal point, which makes the page smaller.
pub(super) fn shorten(value: &mut Value) {
    match value {
        Value::Array(cells) => cells.iter_mut().for_each(shorten),
        Value::Object(fields) => fields.values_mut().for_each(shorten),
        _ => {
            if let Some(whole) = value
                .as_f64()
                .filter(|own| own.fract() == 0.0 && own.abs() < 1e15)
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
        "buy": purchases(model, whole).map(|own| json!([own.bought, null, own.cost])).collect::<Value>(),
        "supplier_costs": model.supplier_costs(whole),
        "acquired": acquired(model, whole),
        "committed": committed.collect::<Value>(),
        "outcomes": outcomes.collect::<Value>(),
        "parts": parts.collect::<Value>(),
    })
}

/// By item, since a product may be bought too.
fn purchases(model: &Model, plan: &Plan) -> impl Iterator<Item = Purchase> {
    let products = (0..model.products().len()).map(|j| model.purchase(plan, j));
    products.chain(plan.purchases.iter().copied())
}

fn acquired(model: &Model, plan: &Plan) -> Value {
    let loads = flows::loads(model, plan).into_iter();
    loads
        .map(|rows| flows::mean_total(model, &rows, |row| row.acquired))
        .collect()
}

fn plan(model: &Model, plan: &Plan) -> Value {
    let flows = flows::of(model, plan);
    let products = &flows[..model.products().len()];
    let lists = model
        .shopping_list()
        .filter(|_| model.spec().periods.is_empty());
    let lists: Option<Vec<_>> = lists.map(Iterator::collect);
    let line = |(item, Purchase { bought, cost, .. }): (usize, Purchase)| {
        let price = match (&lists, item.checked_sub(products.len())) {
            (Some(lists), Some(i)) => Some(lists[i].last_unit_price(bought)),
            _ => (bought > 0.0).then(|| cost / bought),
        };
        let can_be_bought = model.system().stores()[item].is_bought() || item >= products.len();
        can_be_bought.then(|| {
            json!([
                bought,
                price,
                cost,
                flows[item].left_over.iter().sum::<f64>()
            ])
        })
    };
    let buy: Vec<_> = purchases(model, plan).enumerate().map(line).collect();
    let mut data =
        json!({"values": plan.values, "spend": plan.spend, "make": plan.quantities, "buy": buy});
    if lists.is_none() {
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
        let periods = 0..model.period_count();
        let charges = |s| Vec::from_iter(periods.clone().map(|t| model.system().charge(t, s)));
        data["charges"] = (0..model.suppliers().len()).map(charges).collect();
    }
    if !model.is_plain() {
        let tables: [(&str, Series); 9] = [
            ("made", |f| &f.made),
            ("bought", |f| &f.bought),
            ("sold", |f| &f.sold),
            ("stock", |f| &f.stock),
            ("late", |f| &f.late),
            ("arrived", |f| &f.arrived),
            ("used", |f| &f.used),
            ("left_over", |f| &f.left_over),
            ("unserved", |f| &f.unserved),
        ];
        let rows = |series: Series| {
            let rows = flows
                .iter()
                .map(series)
                .enumerate()
                .filter(|(_, row)| !is_idle(row));
            rows.map(|(item, row)| (item.to_string(), json!(row)))
                .collect::<Value>()
        };
        data["flows"] = tables
            .map(|(name, series)| (name, rows(series)))
            .into_iter()
            .collect();
        let keepings = (0..model.item_count()).map(|item| model.system().keeping(0, item));
        data["start"] = keepings
            .map(|own| json!([own.opening(), own.owed]))
            .collect();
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

//! A plan as planners read it: for each item and resource, a number per period.

use denovo_model::format::tidy;
use denovo_model::{CapacityRow, Model, Plan};

/// What becomes of one item.
#[derive(Clone)]
pub(crate) struct Flows {
    pub(crate) made: Vec<f64>,
    /// In the period of ordering.
    pub(crate) bought: Vec<f64>,
    pub(crate) sold: Vec<f64>,
    pub(crate) used: Vec<f64>,
    /// At the period's end.
    pub(crate) stock: Vec<f64>,
    /// Owed at the period's end.
    pub(crate) late: Vec<f64>,
    /// Orders, receipts and by-products.
    pub(crate) arrived: Vec<f64>,
    pub(crate) left_over: Vec<f64>,
    /// Of the demand.
    pub(crate) unserved: Vec<f64>,
}

/// By item: products first, then materials.
pub(crate) fn of(model: &Model, plan: &Plan) -> Vec<Flows> {
    let zeros = || vec![0.0; model.period_count()];
    let idle = Flows {
        made: zeros(),
        bought: zeros(),
        sold: zeros(),
        used: zeros(),
        stock: zeros(),
        late: zeros(),
        arrived: zeros(),
        left_over: zeros(),
        unserved: zeros(),
    };
    let mut items = vec![idle; model.item_count()];
    for row in model.schedule(plan) {
        let (item, t) = (&mut items[row.item_index], row.period_index);
        (item.made[t], item.sold[t]) = (row.made, row.sold);
        (item.used[t], item.stock[t]) = (row.used, row.stock);
        (item.late[t], item.arrived[t], item.left_over[t]) = (row.late, row.arrived, row.left_over);
        let demand = row
            .demand
            .filter(|_| model.system().is_sold(t, row.item_index));
        item.unserved[t] = demand.map_or(0.0, |most| tidy(most - row.sold, 1e5 * most).max(0.0));
    }
    for order in model.orders(plan) {
        items[order.item_index].bought[order.period_index] += order.quantity;
    }
    items
}

pub(crate) fn is_idle(series: &[f64]) -> bool {
    series.iter().all(|&value| value == 0.0)
}

/// By resource, and then by period.
pub(crate) fn loads<'a>(model: &'a Model, plan: &Plan) -> Vec<Vec<CapacityRow<'a>>> {
    let mut loads = vec![Vec::new(); model.resources().len()];
    for row in model.capacity(plan) {
        loads[row.resource_index].push(row);
    }
    loads
}

/// The sum over all periods of one resource's rows, as a mean over the futures.
pub(crate) fn mean_total(
    model: &Model,
    rows: &[CapacityRow],
    amount: fn(&CapacityRow) -> f64,
) -> f64 {
    let timeline = model.system().timeline();
    let weighed: f64 = rows
        .iter()
        .map(|row| timeline.chance_at(row.period_index) * amount(row))
        .sum();
    let mean = weighed
        / timeline
            .paths()
            .map(|path| timeline.chance_at(path.start))
            .sum::<f64>();
    tidy(mean, mean)
}

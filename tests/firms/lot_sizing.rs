//! Lot sizing over a year, against dynamic programming on the stock.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::enumeration::{for_seeds, seeds};
use crate::support::Desk;

pub(super) const PERIODS: usize = 12;

/// The least cost of meeting `demand`, where `supply(t, amount)` is what it costs to have an amount come in period t.
pub(super) fn least_cost(
    demand: &[usize],
    keeping: usize,
    room: usize,
    supply: impl Fn(usize, usize) -> Option<usize>,
) -> Option<usize> {
    let mut by_stock = vec![Some(0)];
    for (t, &need) in demand.iter().enumerate() {
        let reach = |after: usize| {
            let from = |before: usize| {
                Some(by_stock[before]? + supply(t, (after + need).checked_sub(before)?)?)
            };
            Some((0..by_stock.len()).filter_map(from).min()? + keeping * after)
        };
        by_stock = (0..=room).map(reach).collect();
    }
    by_stock.into_iter().flatten().min()
}

pub(super) fn draw(random: &mut Rng, range: std::ops::Range<usize>) -> Vec<usize> {
    (0..PERIODS).map(|_| random.usize(range.clone())).collect()
}

/// Adds the periods and the demand for `pump`, and compares the least bill.
fn assert_least(mut model: Value, demand: &[usize], expected: Option<usize>) {
    model["periods"] = (1..=PERIODS).map(|month| format!("M{month}")).collect();
    model["objectives"] = json!([{"id": "cost", "minimize": "spend"}]);
    let due = ["min", "max"].map(|key| json!({"product": "pump", "key": key, "values": demand}));
    model["calendar"].as_array_mut().unwrap().extend(due);
    let desk = Desk::new();
    desk.write("model.json", model.to_string());
    let plan = desk.json_with_exit("solve model.json", if expected.is_some() { 0 } else { 3 });
    let status = if expected.is_some() {
        "optimal"
    } else {
        "infeasible"
    };
    assert_eq!(plan["status"], status, "{model}");
    assert_eq!(
        plan["spend"].as_f64(),
        expected.map(|cost| cost as f64),
        "{model}"
    );
}

#[test]
fn batches_trade_set_ups_against_stock() {
    for_seeds(seeds(6), |seed| {
        let random = &mut Rng::with_seed(seed);
        let (demand, set_up, keeping) = (
            draw(random, 0..20),
            draw(random, 20..120),
            random.usize(1..4),
        );
        let mut pump =
            json!({"id": "pump", "price": 1, "storage": {"cost": keeping}, "batch": {"cost": 50}});
        let (mut batch, mut room) = (0..=usize::MAX, demand.iter().sum());
        if seed % 2 == 1 {
            (batch, room) = (10..=30, 25);
            (
                pump["batch"]["min"],
                pump["batch"]["max"],
                pump["storage"]["max"],
            ) = (json!(10), json!(30), json!(25));
        }
        let make = |t: usize, amount| {
            if amount == 0 {
                Some(0)
            } else {
                batch.contains(&amount).then_some(set_up[t])
            }
        };
        let model = json!({"products": [pump], "calendar": [{"product": "pump", "key": "batch.cost", "values": set_up}]});
        assert_least(model, &demand, least_cost(&demand, keeping, room, make));
    });
}

#[test]
fn orders_trade_discounts_and_lead_times_against_stock() {
    for_seeds(seeds(6), |seed| {
        let random = &mut Rng::with_seed(seed);
        let (mut demand, price, lead_time) =
            (draw(random, 1..20), draw(random, 6..11), seed as usize % 3);
        // At every sixth seed some demand is due before an order can arrive.
        demand[..lead_time - usize::from(seed % 6 == 5)].fill(0);
        let (pack, charge, from, room) = (
            random.usize(1..7),
            random.usize(10..60),
            random.usize(20..45),
            60,
        );
        let buy = |t: usize, amount: usize| match amount {
            0 => Some(0),
            _ if !amount.is_multiple_of(pack) => None,
            _ => Some(
                charge
                    + amount * (price[t.checked_sub(lead_time)?] - 2 * usize::from(amount >= from)),
            ),
        };
        let model = json!({
            "products": [{"id": "pump", "price": 1, "storage": {"cost": 1, "max": room}}],
            "suppliers": [{"id": "works", "order_cost": charge}],
            "offers": [{
                "item": "pump", "supplier": "works", "price": 8, "pricing": "all-units", "breaks": [{"from": from, "price": 6}],
                "pack": pack, "lead_time": lead_time,
            }],
            "calendar": [{"offer": "pump@works", "key": "price", "values": price}],
        });
        assert_least(model, &demand, least_cost(&demand, 1, room, buy));
    });
}

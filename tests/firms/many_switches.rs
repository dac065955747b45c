//! Programs with enough switches for the bound, the dive and the neighbourhoods, against dynamic programming.

use fastrand::Rng;
use serde_json::{Value, json};

use super::lot_sizing::{PERIODS, draw, least_cost};
use crate::enumeration::{for_seeds, seeds};
use crate::support::Desk;

const PRODUCTS: usize = 8;
const ROOM: usize = 60;

/// A year of products that share nothing, so that its least bill is the sum of theirs. It has 96 set-ups.
fn year(seed: u64) -> (Value, f64) {
    let random = &mut Rng::with_seed(seed);
    let (mut products, mut materials, mut calendar, mut least) = (vec![], vec![], vec![], 0);
    for j in 0..PRODUCTS {
        let (id, steel) = (format!("pump{j}"), format!("steel{j}"));
        let (demand, set_up) = (draw(random, 0..20), draw(random, 20..120));
        let (keeping, smallest) = (random.usize(1..4), random.usize(1..15));
        let (pack, charge) = (random.usize(1..4), random.usize(5..30));
        let make = |t: usize, amount: usize| match amount {
            0 => Some(0),
            _ => {
                (amount >= smallest).then(|| set_up[t] + charge + 2 * amount.next_multiple_of(pack))
            }
        };
        least += least_cost(&demand, keeping, ROOM, make).unwrap();
        materials.push(json!({"id": steel, "price": 2, "pack": pack, "order_cost": charge}));
        products.push(json!({
            "id": id, "price": 1, "recipe": {&steel: 1},
            "storage": {"cost": keeping, "max": ROOM}, "batch": {"cost": 1, "min": smallest},
        }));
        let rows = [("min", &demand), ("max", &demand), ("batch.cost", &set_up)];
        calendar
            .extend(rows.map(|(key, values)| json!({"product": id, "key": key, "values": values})));
    }
    let periods: Vec<_> = (1..=PERIODS).map(|month| format!("M{month}")).collect();
    let model = json!({
        "periods": periods, "products": products, "materials": materials, "calendar": calendar,
        "objectives": [{"id": "cost", "minimize": "spend"}, {"id": "sold", "maximize": "units"}],
    });
    (model, least as f64)
}

fn solve(model: &Value, gap: f64) -> Value {
    let desk = Desk::new();
    desk.write("model.json", model.to_string());
    desk.json(&format!("solve model.json --objectives cost --gap {gap}"))
}

#[test]
fn a_stated_gap_holds_the_least_bill() {
    for_seeds(seeds(3), |seed| {
        let (model, least) = year(seed);
        for allowed in [0.2, 0.01] {
            let plan = solve(&model, allowed);
            let [spend, gap] = ["spend", "gap"].map(|key| plan[key].as_f64().unwrap());
            assert!(gap <= allowed, "seed {seed}: a gap of {gap}");
            let bound = spend * (1.0 - gap) - 1e-6;
            assert!(
                (bound..=spend).contains(&least),
                "seed {seed}: {least} is not within {gap} of {spend}"
            );
        }
    });
}

#[test]
fn the_added_rows_lose_no_optimum() {
    for_seeds(seeds(2), |seed| {
        let (model, least) = year(seed);
        let plan = solve(&model, 0.0);
        assert_eq!(
            (&plan["status"], &plan["spend"]),
            (&json!("optimal"), &json!(least))
        );
    });
}

#[test]
fn objectives_that_are_left_out_are_still_priced() {
    let (model, _) = year(0);
    let due = model["calendar"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|row| row["key"] == "min");
    let demand: f64 = due
        .flat_map(|row| row["values"].as_array().unwrap())
        .filter_map(Value::as_f64)
        .sum();
    assert_eq!(solve(&model, 0.2)["objectives"]["sold"], demand);
}

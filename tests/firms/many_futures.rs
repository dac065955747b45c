//! Models with too many futures for our own tree, whose answers are worked out by hand.

use serde_json::{Value, json};

use crate::support::{Desk, assert_close, numbers};

/// Demand is 10 or 30, at a price of 10. The small press earns 100 - 50 in each future, and the large one 100 - 150 or
/// 300 - 150. So they tie at a mean of 50, and the two together earn nothing.
fn two_presses(second: Value) -> Value {
    let press = |id, capacity, upkeep| json!({"id": id, "capacity": capacity, "count": 0, "max": 1, "upkeep": upkeep, "acquire": {"cost": 0}});
    let run = |id: &str| json!({"id": format!("on_{id}"), "integer": false, "recipe": {id: 1}, "yields": {"book": 1}});
    let future = |number: usize| {
        let changes = json!([{"product": "book", "key": "max", "set": 10 + 20 * (number % 2)}]);
        json!({"id": format!("f{number}"), "chance": 1.0 / 128.0, "changes": changes})
    };
    json!({
        "products": [{"id": "book", "price": 10, "max": 10, "integer": false}, run("small"), run("large")],
        "resources": [press("small", 10, 50), press("large", 30, 150)],
        "commit": {"resources": true},
        "scenarios": Vec::from_iter((0..128).map(future)),
        "objectives": [{"id": "profit", "maximize": "profit"}, second],
    })
}

#[test]
fn a_tie_goes_to_the_commitment_that_is_best_in_the_next_objective() {
    let worst = json!({"id": "worst", "maximize": "profit", "tail": 0});
    let sales = json!({"id": "sales", "maximize": "revenue"});
    for (second, best) in [(worst, 50.0), (sales, 200.0)] {
        let desk = Desk::new();
        desk.write("model.json", two_presses(second).to_string());
        let plan = desk.json("solve model.json");
        assert_eq!(plan["status"], "optimal");
        assert_close(&numbers(&plan["objectives"]), &[50.0, best], 1e-5);
    }
}

/// Four products sell 10 a month. A set-up costs 25 and a month in store 1, so each is best made every other month, at a cost
/// of 105. Future `n` has a price of 4 + n / 8 from the second month on, and 5 before.
fn lots_at_many_prices(tail: f64) -> Value {
    let product = |j| json!({"id": format!("p{j}"), "price": 5, "min": 10, "max": 10, "batch": {"cost": 25}, "storage": {"cost": 1}});
    let future = |number: u8| {
        let change = json!({"product": "*", "key": "price", "set": 4.0 + f64::from(number) / 8.0, "periods": ["2", "3", "4", "5", "6"]});
        json!({"id": format!("f{number}"), "chance": 1.0 / 16.0, "changes": [change]})
    };
    json!({
        "periods": ["1", "2", "3", "4", "5", "6"],
        "products": Vec::from_iter((0..4).map(product)),
        "commit": {"until": "1"},
        "scenarios": Vec::from_iter((0..16).map(future)),
        "objectives": [{"id": "profit", "maximize": "profit", "tail": tail}],
    })
}

#[test]
fn hedging_and_pegging_alone_come_near_the_best_mean_and_the_best_tail() {
    for (tail, mean_number) in [(1.0, 7.5), (0.25, 1.5), (0.0, 0.0)] {
        let best = 4.0 * (50.0 + 50.0 * (4.0 + mean_number / 8.0) - 105.0);
        let desk = Desk::new();
        desk.write("model.json", lots_at_many_prices(tail).to_string());
        let plan =
            desk.json("solve model.json --gap 0.03 --skip-steps relaxation,cuts,moves,proof");
        let (profit, gap) = (
            numbers(&plan["objectives"])[0],
            plan["gap"].as_f64().unwrap(),
        );
        assert!(gap <= 0.03, "a gap of {gap} at a tail of {tail}");
        assert!(
            (profit - 1e-6..=profit * (1.0 + gap) + 1e-6).contains(&best),
            "{best} is not within {gap} of {profit}"
        );
    }
}

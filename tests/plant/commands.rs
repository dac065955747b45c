//! What each command says of a plant.

use serde_json::{Value, json};

use super::{PRESS, column, desk, profit};
use crate::support::{Desk, assert_says};

#[test]
fn a_plan_says_what_to_acquire_and_when() {
    let desk = desk(PRESS);
    let plan = desk.json("solve m.toml");
    assert_eq!((profit(&plan), &plan["orders"]), (20500.0, &json!([])));
    assert_eq!(
        plan["capacity"][0],
        json!({"period": "may", "resource": "press", "owned": 1.0, "acquired": 1.0, "released": 0.0,
            "available": 100.0, "used": 100.0, "overtime": 0.0, "cost": 2500.0})
    );
    assert_says(
        &desk.text("solve m.toml"),
        &["Acquire 1 of Brake press in may, for use from jun"],
    );
}

#[test]
fn worth_prices_an_hour_and_a_further_machine() {
    let worth = desk(PRESS).json("worth m.toml --budget 3000");
    let of = |key: &str, period: Value| {
        let mut rows = worth["limits"].as_array().unwrap().iter();
        rows.find(|row| row["key"] == key && row["period"] == period)
            .unwrap()["worth"]
            .clone()
    };
    // A free second press sells all 500 for 3,000 of upkeep.
    assert_eq!(of("count", Value::Null), 22000.0 - 15100.0);
    assert_eq!(
        [
            of("extra_capacity", json!("may")),
            of("extra_capacity", json!("jun"))
        ],
        [0.0, 50.0]
    );
}

#[test]
fn a_further_machine_that_would_only_cost_is_not_said_to_hold_the_plan_back() {
    let text = desk(&PRESS.replace("200, 200", "50, 50")).text("worth m.toml");
    assert!(!text.contains("Brake press, count"), "{text}");
}

#[test]
fn compare_sets_todays_count_against_the_designed_plant() {
    let answer = desk(PRESS).json("compare m.toml --budget 5000");
    let ideals = ["given", "de_novo"].map(|side| answer[side]["ideal"]["profit"].clone());
    assert_eq!(ideals, [15100.0, 20500.0], "{answer}");
}

#[test]
fn the_reason_for_no_plan_names_the_capacity() {
    let model = PRESS.replace(
        "price = 50,",
        "price = 50, min = 100, batch = { uses = { press = 21 } },",
    );
    let answer = desk(&model).json_with_exit("solve m.toml", 3);
    assert_says(
        &answer["conflict"].to_string(),
        &["capacity 100 and overtime 20", "min 100 of gate"],
    );
}

/// The plan buys a press, delivers late, and throws old paint away.
const EVERYTHING: &str = r#"
periods = ["may", "jun", "jul"]
products = [{ id = "gate", price = 50, recipe = { press = 1, paint = 1 }, backlog = { cost = 1, max = 50 } }]
materials = [{ id = "paint", price = 2, storage = { opening = 500, life = 1 } }]
resources = [{ id = "press", capacity = 100, acquire = { cost = 900, lead_time = 1 }, release = { cost = -300 } }]
calendar = [{ product = "gate", key = "max", values = [150, 150, 0] }]
"#;

#[test]
fn evaluate_reads_back_all_that_a_plan_decides() {
    let desk = desk(EVERYTHING);
    for file in ["plan.xlsx", "plan.csv"] {
        let plan = desk.json(&format!("solve m.toml --out {file}"));
        let total = |table: &str, key: &str| column(&plan[table], key).iter().sum::<f64>();
        assert!(
            total("schedule", "late") > 0.0
                && total("schedule", "left_over") > 0.0
                && total("capacity", "released") > 0.0
        );
        let answer = desk.json(&format!("evaluate m.toml {file}"));
        assert_eq!(
            (&answer["broken"], &answer["better"]),
            (&json!([]), &Value::Null)
        );
        for table in ["schedule", "capacity", "orders"] {
            assert_eq!(answer["plan"][table], plan[table], "{file}");
        }
    }
}

#[test]
fn evaluate_holds_a_plan_to_the_machines_that_it_lists() {
    let desk = desk(PRESS);
    desk.write(
        "plan.csv",
        "period,product,quantity,resource,acquired\njun,gate,200,,\nmay,,,press,0\n",
    );
    assert_says(
        &desk.json("evaluate m.toml plan.csv")["broken"].to_string(),
        &["capacity 100"],
    );
}

#[test]
fn a_run_stores_the_plant_and_draws_it() {
    let desk = desk(PRESS);
    desk.json("sweep m.toml --budgets 3000,5000 --out run");
    let rows = Value::from(desk.rows("run", "capacity"));
    assert_eq!(column(&rows, "overtime"), [0.0, 20.0, 20.0, 0.0, 0.0, 0.0]);
    assert_eq!(column(&rows, "owned"), [1.0, 1.0, 1.0, 1.0, 2.0, 2.0]);
    desk.json("report run --svg");
    assert_says(&desk.read("run/load.svg"), &["Brake press (h)"]);
    assert_says(
        &desk.read("run/investments.svg"),
        &["+1 Brake press", "+5,400"],
    );
}

#[test]
fn the_locker_works_takes_on_a_shift_before_it_buys_a_machine() {
    let desk = Desk::with("lockers");
    let acquired = |budget: u32| {
        let plan = desk.json(&format!(
            "solve lockers --objectives profit --budget {budget}"
        ));
        let all = column(&plan["capacity"], "acquired");
        [0, 1].map(|resource| all.iter().skip(resource).step_by(2).sum::<f64>())
    };
    assert_eq!(
        [300_000, 400_000, 700_000].map(acquired),
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]
    );
}

//! The souvenir workshop against the paper, and the answers when there is no plan.

use serde_json::{Value, json};

use crate::support::{Desk, assert_says, numbers};

const MADE: [u32; 13] = [
    900, 900, 6000, 600, 120, 180, 120, 120, 80, 500, 500, 250, 250,
];
const BOUGHT: [u32; 26] = [
    48860, 9900, 5220, 36880, 19200, 10960, 31200, 22920, 5600, 10400, 852, 4160, 1120, 2060, 4380,
    480, 1800, 600, 600, 120, 120, 2000, 1000, 3000, 8900, 18760,
];

#[track_caller]
pub(crate) fn assert_table_five(plan: &Value) {
    assert_eq!(
        [
            &plan["status"],
            &plan["objectives"]["profit"],
            &plan["spend"]
        ],
        [&json!("optimal"), &json!(228_682.2), &json!(79_317.8)]
    );
    assert_eq!(numbers(&plan["products"]), MADE.map(f64::from));
    let bought: Vec<_> = plan["materials"]
        .as_object()
        .unwrap()
        .values()
        .map(|line| line["bought"].as_f64().unwrap())
        .collect();
    assert_eq!(bought, BOUGHT.map(f64::from));
}

#[test]
fn the_best_profit_is_table_five() {
    assert_table_five(&Desk::with("souvenirs").json("solve souvenirs"));
}

#[test]
fn the_model_as_printed_spends_its_budget() {
    let plan = Desk::with("souvenirs-open").json("solve souvenirs-open");
    assert_eq!(plan["objectives"]["profit"], 322_615.93);
    assert_eq!(plan["binding"][0], "the budget");
}

#[test]
fn a_person_sees_the_plan_and_the_discount_that_surplus_would_earn() {
    let desk = Desk::with("souvenirs");
    let phrases = [
        "228,682.20",
        "20,112.20 kn unspent",
        "rule crowns",
        "Buying 25,000 of Metal bead 4 mm would cost 416.80 kn less",
    ];
    assert_says(&desk.text("solve souvenirs"), &phrases);
    desk.replace("souvenirs/model.toml", "surplus = false", "");
    let plan = desk.json("solve souvenirs");
    assert_eq!(
        [
            &plan["objectives"]["profit"],
            &plan["materials"]["bead_4"]["bought"]
        ],
        [229_099.0, 25_000.0]
    );
}

#[test]
fn a_budget_too_small_is_answered_with_the_least_that_would_do() {
    let desk = Desk::with("souvenirs");
    for command in ["solve", "ideal", "metaoptimum", "front"] {
        let answer = desk.json_with_exit(&format!("{command} souvenirs --budget 72693.79"), 3);
        assert_eq!(answer["status"], "infeasible");
        assert_says(answer["reason"].as_str().unwrap(), &["72,693.80 kn"]);
    }
    assert_eq!(
        desk.json("solve souvenirs --budget 72693.80")["spend"],
        72_693.8
    );
}

#[test]
fn an_infeasible_model_names_the_few_limits_that_conflict() {
    let answer =
        Desk::with("souvenirs").json_with_exit("solve souvenirs --require 'CRB >= 200'", 3);
    assert_eq!(
        answer["conflict"],
        json!([
            "rule crowns (CRS + CRB <= 720)",
            "rule required_1 (CRB >= 200)",
            "min 600 of CRS"
        ])
    );
}

#[test]
fn an_unbounded_model_names_the_product_that_grows() {
    let desk = Desk::new();
    desk.write(
        "free.toml",
        r#"products = [{ id = "capped", price = 5, max = 3 }, { id = "endless", price = 1 }]"#,
    );
    let answer = desk.json_with_exit("solve free.toml", 3);
    assert_eq!(answer["status"], "unbounded");
    assert_says(
        answer["reason"].as_str().unwrap(),
        &["endless can grow for ever"],
    );
}

#[test]
fn a_rule_that_rewards_spending_is_exact_with_flat_prices_and_refused_with_breaks() {
    let desk = Desk::with("souvenirs");
    assert_says(
        &desk.refusal("solve souvenirs --require 'spend >= 79400'"),
        &["spend >= 79400", "rewards a larger bill"],
    );
    desk.write(
        "flat.toml",
        r#"products = [{ id = "a", recipe = { m = 3 } }]
        materials = [{ id = "m", price = 7 }]
        objectives = [{ id = "few", minimize = "a" }]"#,
    );
    assert_eq!(
        desk.json("solve flat.toml --require 'spend >= 500'")["spend"],
        504.0
    );
}

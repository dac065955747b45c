//! The worth of limits and the ranges of prices, against examples worked by hand and against enumeration.

use serde_json::{Value, json};

use crate::support::cases::workshop;
use crate::support::oracle::Case;
use crate::support::{Desk, assert_close, assert_says};

/// Hillier and Lieberman's glass works, with the hours of its third plant.
fn glass_works(hours: u32) -> Desk {
    let model = json!({
        "products": [{"id": "doors", "price": 3, "integer": false}, {"id": "windows", "price": 5, "integer": false}],
        "constraints": [
            {"id": "one", "rule": "doors <= 4"},
            {"id": "two", "rule": "2 * windows <= 12"},
            {"id": "three", "rule": format!("3 * doors + 2 * windows <= {hours}")},
        ],
    });
    let desk = Desk::new();
    desk.write("m.json", model.to_string());
    desk
}

/// These keys of every row, with -1 for null.
fn cells(rows: &Value, keys: &[&str]) -> Vec<f64> {
    let rows = rows.as_array().unwrap().iter();
    rows.flat_map(|row| keys.iter().map(|key| row[key].as_f64().unwrap_or(-1.0)))
        .collect()
}

#[test]
fn a_linear_program_has_the_textbook_shadow_prices_and_ranges() {
    let answer = glass_works(18).json("worth m.json");
    let limits = [0.0, 2.0, -1.0, 1.5, 6.0, 18.0, 1.0, 12.0, 24.0];
    assert_close(
        &cells(&answer["limits"], &["worth", "from", "to"]),
        &limits,
        1e-9,
    );
    assert_close(
        &cells(&answer["prices"], &["from", "to"]),
        &[-1.0, 7.5, 2.0, -1.0],
        1e-9,
    );
}

#[test]
fn at_a_degenerate_corner_each_shadow_price_is_that_of_loosening() {
    // All three plants are full at 4 doors and 6 windows. Only the second gains alone: a door less, 1.5 windows more.
    let answer = glass_works(24).json("worth m.json");
    let limits = [0.0, 4.0, -1.0, 1.5, 12.0, 24.0, 0.0, 24.0, -1.0];
    assert_close(
        &cells(&answer["limits"], &["worth", "from", "to"]),
        &limits,
        1e-9,
    );
    assert_close(&cells(&answer["prices"], &["from", "to"]), &[-1.0; 4], 1e-9);
}

#[test]
fn more_money_reaches_a_discount_and_every_file_is_written() {
    // 95 buys 9 at 10. Twenty cost 100, and earn 200 where nine earn 45.
    let model = json!({
        "budget": 95,
        "products": [{"id": "stool", "price": 15, "recipe": {"oak": 1}}],
        "materials": [{"id": "oak", "price": 10, "pricing": "all-units", "breaks": [{"from": 20, "price": 5}]}],
    });
    let desk = Desk::new();
    desk.write("m.json", model.to_string());
    let answer = desk
        .json("worth m.json --step 5 --out w.csv --out w.xlsx --out w.png --out out/worth.parquet");
    assert_close(&cells(&answer["limits"], &["worth"]), &[31.0], 1e-9);
    assert_close(
        &cells(&answer["discounts"], &["more_money", "change"]),
        &[5.0, 155.0],
        1e-9,
    );
    // At 0.25 less the twenty are affordable, and at 5 / 9 more the nine are not.
    assert_close(
        &cells(&answer["prices"], &["from", "to"])[2..],
        &[9.75, 95.0 / 9.0],
        1e-6,
    );
    assert_says(&desk.read("w.csv"), &["budget,,,,Budget,95,5,31,"]);
    assert_eq!(desk.rows("out", "worth").len(), 3);
    assert!(desk.path("w.xlsx").exists() && desk.path("w.png").exists());
    assert_says(&desk.refusal("worth m.json --step 0"), &["above 0"]);

    desk.json("sweep m.json --budgets 95,99 --worth --out run");
    assert_close(
        &cells(&desk.rows("run", "worth").into(), &["budget", "worth"]),
        &[95.0, 0.0, 99.0, 155.0],
        1e-9,
    );
}

fn best_gain(case: &Case, budget: f64) -> f64 {
    let plans = case.plans(budget).into_iter();
    plans
        .map(|plan| plan.gains[0])
        .fold(f64::NEG_INFINITY, f64::max)
}

#[test]
fn the_worth_of_the_budget_and_of_rules_agrees_with_enumeration() {
    let mut checked = 0;
    for case in (0..12).map(workshop) {
        let now = best_gain(&case, case.budget);
        if now.is_infinite() {
            continue;
        }
        let desk = Desk::new();
        desk.write("m.json", case.json().to_string());
        let answer = desk.json("worth m.json --step 3");
        let looser_rules = (0..case.rules.len()).map(|r| {
            let mut looser = case.clone();
            looser.rules[r].2 -= 3.0;
            best_gain(&looser, case.budget)
        });
        let gains = [best_gain(&case, case.budget + 3.0)]
            .into_iter()
            .chain(looser_rules);
        let expected: Vec<f64> = gains
            .map(|gain| case.objectives[0].0 * (gain - now) / 3.0)
            .collect();
        assert_close(
            &cells(&answer["limits"], &["worth"])[..expected.len()],
            &expected,
            1e-6,
        );
        checked += 1;
    }
    assert!(checked > 3);
}

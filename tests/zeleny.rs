//! The De Novo methods on Zeleny's examples and on the workshop.

use serde_json::{Value, json};

use crate::support::{Desk, assert_close, assert_says, numbers};

fn at(answer: &Value, pointers: &[&str]) -> Vec<f64> {
    pointers
        .iter()
        .map(|pointer| answer.pointer(pointer).unwrap().as_f64().unwrap())
        .collect()
}

#[test]
fn in_the_linear_case_the_design_is_the_scaled_metaoptimum() {
    for (name, cost, ratio, design) in [
        (
            "machines",
            6616.3067,
            0.704132,
            &[92.4812, 20.8964, 55.6097][..],
        ),
        ("suits", 2952.2426, 0.880686, &[4.4002, 2.7575]),
    ] {
        let answer = Desk::with(name).json(&format!("metaoptimum {name}"));
        assert_close(&at(&answer, &["/metaoptimal_budget"]), &[cost], 1e-3);
        assert_close(&at(&answer, &["/ratio", "/attainment"]), &[ratio; 2], 1e-6);
        assert_close(&numbers(&answer["design"]["products"]), design, 1e-4);
        assert_eq!(
            [&answer["status"], &answer["scaling_breaks"]],
            [&json!("optimal"), &json!([])]
        );
    }
}

#[test]
fn shis_ratios_come_with_their_formulas() {
    let desk = Desk::with("machines");
    let shi = &desk.json("metaoptimum machines")["shi"];
    assert_close(&at(shi, &["/synthetic_budget"]), &[13_976.25], 1e-4);
    // Each optimum spends the whole budget on a different product, so S is B and B** is 3 B.
    assert_close(
        &numbers(&shi["ratios"]),
        &[0.473396, 1.0 / 3.0, 1.0 / 3.0, 0.704132, 0.704132, 1.0],
        1e-6,
    );
    assert_says(&desk.text("metaoptimum machines"), &["B*/B**   0.473396"]);
}

#[test]
fn the_workshop_has_a_metaoptimum_only_without_stone() {
    let desk = Desk::with("souvenirs-open");
    let two = desk.json("metaoptimum souvenirs-open --objectives profit,units");
    assert_eq!(
        [&two["metaoptimal_budget"], &two["shi"]],
        [&json!(99_951.68), &Value::Null]
    );
    assert_says(
        &desk.text("metaoptimum souvenirs-open --objectives profit,units"),
        &["gives no valid plan"],
    );
    let three = desk.json("metaoptimum souvenirs-open");
    assert_eq!(
        [&three["metaoptimum"], &three["conflict"]],
        [&Value::Null, &json!(["units", "stone"])]
    );
    assert_close(&at(&three, &["/attainment"]), &[0.814380], 1e-6);
}

#[test]
fn a_designed_portfolio_beats_the_given_one_with_or_without_a_budget() {
    let desk = Desk::with("suits");
    let with_budget = desk.json("compare suits");
    desk.replace("suits/model.toml", "budget = 2600", "");
    for answer in [with_budget, desk.json("compare suits")] {
        assert_close(&numbers(&answer["given"]["ideal"]), &[2375.0, 44.5], 1e-6);
        assert_close(
            &numbers(&answer["de_novo"]["ideal"]),
            &[2937.853, 55.026],
            1e-3,
        );
        assert_close(&numbers(&answer["gain"]), &[562.853, 10.526], 1e-3);
        assert_close(
            &at(
                &answer,
                &[
                    "/given/spend",
                    "/match/spend",
                    "/materials/golden_thread/idle",
                ],
            ),
            &[2600.0, 2387.143, 0.0],
            1e-3,
        );
    }
    assert_says(
        &Desk::with("souvenirs").refusal("compare souvenirs"),
        &["`given` is missing", "stone_8"],
    );
}

#[test]
fn equal_weight_chebyshev_balances_the_machines() {
    let plan = Desk::with("machines").json("solve machines --method chebyshev");
    assert_close(
        &numbers(&plan["products"]),
        &[98.1248, 6.6907, 72.1166],
        1e-4,
    );
}

#[test]
fn a_design_sweep_has_one_row_per_budget_with_its_optimum_path() {
    let desk = Desk::with("machines");
    desk.json("sweep machines --method design --budgets 4658.75,9317.5 --out run");
    let rows = desk.rows("run", "results");
    assert_eq!(rows.len(), 2);
    for (row, factor) in rows.iter().zip([1.0, 2.0]) {
        assert_close(
            &at(row, &["/metaoptimal_budget"]),
            &[factor * 6616.3067],
            1e-3,
        );
        assert_close(&at(row, &["/ratio", "/attainment"]), &[0.704132; 2], 1e-6);
    }
}

#[test]
fn a_mistaken_choice_is_refused_with_its_fix() {
    let desk = Desk::with("suits");
    for (flags, phrase) in [
        ("--weights proft=1", "did you mean `profit`"),
        ("--weights profit=0", "every weight is 0"),
        ("--weights profit=-1", "from 0"),
        ("--weights profit=0,7", "at `7`: write OBJECTIVE=WEIGHT"),
        ("--method goal", "needs --targets"),
        ("--method design --weights profit=1", "takes no --weights"),
        ("--method chebyshev --order profit", "--order is for"),
        ("--order profit,profit", "named twice"),
        ("--require 'suit * dress <= 1'", "not linear"),
        ("--scenario dear", "no scenario `dear`"),
        ("--budget -5", "from 0"),
        ("--out plan.pdf", ".xlsx or .csv"),
    ] {
        assert_says(&desk.refusal(&format!("solve suits {flags}")), &[phrase]);
    }
}

#[test]
fn stock_counts_on_both_sides_of_a_comparison() {
    let desk = Desk::new();
    desk.write(
        "model.toml",
        r#"products = [{ id = "a", price = 10, recipe = { m = 1 } }]
        materials = [{ id = "m", price = 2, stock = 6, given = 10 }]"#,
    );
    let answer = desk.json("compare model.toml");
    assert_eq!(
        at(
            &answer,
            &[
                "/given/spend",
                "/materials/m/designed",
                "/materials/m/change"
            ]
        ),
        [8.0, 10.0, 0.0]
    );
}

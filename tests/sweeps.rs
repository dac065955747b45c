//! `denovo sweep`: its grid, its scenarios and its tables.

use std::collections::HashSet;

use serde_json::json;

use crate::support::{Desk, assert_close, assert_says, columns};

#[test]
fn a_fine_grid_takes_few_solves_and_finds_few_plans() {
    let desk = Desk::with("souvenirs-open");
    let answer = desk.json("sweep souvenirs-open --budgets 99430 --weight-steps 200 --out run");
    assert_eq!(
        [
            &answer["rows"],
            &answer["plans"],
            &answer["statuses"]["optimal"]
        ],
        [20_301, 5, 20_301]
    );
    assert!(answer["solves"].as_u64().unwrap() < 100);
    assert_says(
        &desk.text("sweep souvenirs-open --budgets 99430 --weight-steps 200 --out run"),
        &["--method chebyshev"],
    );
}

#[test]
fn the_tables_agree_with_solve_and_keep_their_columns_when_empty() {
    let desk = Desk::with("souvenirs");
    assert_eq!(
        desk.json("sweep souvenirs --budgets 60000,99430 --weight-steps 2 --out run")["statuses"],
        json!({"infeasible": 6, "optimal": 6})
    );
    let [results, production, purchases, ideals] =
        ["results", "production", "purchases", "ideals"].map(|table| desk.rows("run", table));
    assert!(
        results[..6]
            .iter()
            .all(|row| row["plan"].is_null() && row["pareto"] == false)
    );
    assert_eq!(
        (
            columns(&results[6], "weight_"),
            &results[6]["objective_profit"]
        ),
        (vec![1.0, 0.0, 0.0], &json!(228_682.2))
    );
    let plan = desk.json("solve souvenirs");
    for row in production
        .iter()
        .filter(|row| row["plan"] == results[6]["plan"])
    {
        assert_eq!(
            row["quantity"],
            plan["products"][row["product"].as_str().unwrap()]
        );
    }
    for row in purchases
        .iter()
        .filter(|row| row["plan"] == results[6]["plan"])
    {
        assert_eq!(
            row["cost"],
            plan["materials"][row["material"].as_str().unwrap()]["cost"]
        );
    }
    assert_eq!(
        [&ideals[3]["objective"], &ideals[3]["ideal"]],
        [&json!("profit"), &json!(228_682.2)]
    );

    desk.json("sweep souvenirs --budgets 100 --out empty");
    desk.json("front souvenirs --max-points 3 --out front");
    assert!(desk.rows("empty", "production").is_empty());
    for table in ["results", "production", "purchases", "ideals"] {
        let [full, empty, front] =
            ["run", "empty", "front"].map(|run| desk.frame(run, table).schema().clone());
        assert_eq!([&empty, &front], [&full, &full]);
    }
}

const STALL: &str = r#"
    budget = 100
    products = [{ id = "pie", price = 10, max = 30, recipe = { flour = 2 } }]
    materials = [{ id = "flour", price = 1 }]
    constraints = [{ id = "oven", rule = "pie <= 25" }]
    scenarios = [
        { id = "dear", changes = [{ material = "flour", key = "price", times = 2.5 }] },
        { id = "short", changes = [{ material = "flour", key = "max", set = 20 }] },
        { id = "quiet", changes = [{ product = "pie", key = "max", add = -25 }] },
        { id = "bigger", changes = [{ constraint = "oven", set = 28 }] },
    ]
    sweep = { budgets = "40,100" }"#;

#[test]
fn a_model_with_its_own_settings_sweeps_every_scenario() {
    let desk = Desk::new();
    desk.write("stall.toml", STALL);
    desk.json("sweep stall.toml");
    let rows = desk.rows("stall-sweep", "results");
    let expected = [
        ("base", 160, 200),
        ("dear", 40, 100),
        ("short", 80, 80),
        ("quiet", 40, 40),
        ("bigger", 160, 224),
    ];
    assert_eq!(rows.len(), 10);
    // The plan for a quiet season costs 10, so it carries over to the smaller budget.
    assert_eq!(
        [0, 1, 6, 7].map(|row| &rows[row]["proof"]),
        ["solved", "solved", "budget", "solved"]
    );
    for (pair, (scenario, poor, rich)) in rows.chunks(2).zip(expected) {
        assert_eq!(pair[0]["scenario"], scenario);
        assert_eq!(
            [&pair[0]["objective_profit"], &pair[1]["objective_profit"]],
            [poor, rich].map(f64::from).each_ref()
        );
        assert_eq!(
            desk.json(&format!("solve stall.toml --scenario {scenario}"))["objectives"]["profit"],
            f64::from(rich)
        );
    }
}

#[test]
fn weights_can_come_from_a_file() {
    let desk = Desk::with("machines");
    desk.write(
        "weights.csv",
        "Quality;Profit;note\n0,5;0,5;even\n0;3;money only\n",
    );
    desk.json("sweep machines --budgets 4658.75 --weights-file weights.csv --out run");
    let rows = desk.rows("run", "results");
    assert_eq!(
        rows.iter()
            .map(|row| columns(row, "weight_"))
            .collect::<Vec<_>>(),
        [[0.5, 0.5, 0.0], [3.0, 0.0, 0.0]]
    );
    assert_close(
        &columns(&rows[1], "objective_profit"),
        &[4658.75 / 42.675 * 100.0],
        1e-6,
    );
}

#[test]
fn a_dry_run_gives_the_size_and_a_huge_grid_is_refused() {
    let desk = Desk::with("souvenirs-open");
    assert_eq!(
        desk.json("sweep souvenirs-open --weight-steps 50 --dry-run --out run")["rows"],
        17_238
    );
    assert_says(
        &desk.refusal("sweep souvenirs-open --weight-steps 1000 --out run"),
        &["6,519,513 rows", "5,000,000"],
    );
    assert!(!desk.path("run").exists());
}

#[test]
fn a_gap_is_never_passed_off_as_proof() {
    let desk = Desk::with("souvenirs-open");
    let text = desk
        .text("sweep souvenirs-open --budgets 90000,99430 --weight-steps 3 --gap 0.2 --out run");
    let rows = desk.rows("run", "results");
    let gaps = rows.iter().map(|row| row["gap"].as_f64().unwrap());
    let (_, stated) = text.split_once("The largest gap is ").unwrap();
    let stated: f64 = stated.split_once('%').unwrap().0.parse().unwrap();
    assert!((stated - 100.0 * gaps.fold(0.0, f64::max)).abs() <= 0.005);
    let kinds: HashSet<_> = rows
        .iter()
        .map(|row| {
            (
                row["status"].as_str().unwrap(),
                row["proof"].as_str().unwrap(),
            )
        })
        .collect();
    assert!(kinds.contains(&("feasible", "solved")));
    assert!(kinds.iter().all(|&(status, _)| status == "feasible"));
}

#[test]
fn another_run_is_refused_and_overwrite_spares_other_files() {
    let desk = Desk::with("suits");
    desk.json("sweep suits --out run");
    desk.json("report run");
    desk.write("run/notes.png", "mine");
    assert_eq!(desk.json("sweep suits --out run")["solves"], 0);
    assert_says(
        &desk.refusal("sweep suits --weight-steps 3 --out run"),
        &["run: it holds a different run", "weight_steps"],
    );
    assert_says(&desk.refusal("front suits --out run"), &["different run"]);
    assert!(desk.path("run/report.html").exists());
    assert_eq!(
        desk.json("sweep suits --budgets 2600 --weight-steps 3 --out run --overwrite")["rows"],
        4
    );
    assert_eq!(desk.read("run/notes.png"), "mine");
    assert!(!desk.path("run/report.html").exists() && !desk.path("run/budget.png").exists());
}

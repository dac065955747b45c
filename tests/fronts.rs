//! `denovo front` on the kinds of model that brute force cannot list.

use serde_json::json;

use crate::support::cases::knapsack;
use crate::support::{Desk, assert_close, assert_says, columns};

fn points(desk: &Desk, run: &str) -> Vec<f64> {
    desk.rows(run, "results")
        .iter()
        .flat_map(|row| columns(row, "objective_"))
        .collect()
}

#[test]
fn a_continuous_front_is_its_corners() {
    let desk = Desk::with("machines");
    let answer = desk.json("front machines --out run");
    assert_eq!([&answer["complete"], &answer["corners"]], [true, true]);
    // With a budget as the only limit, each corner spends it all on one product.
    let corner = |unit_cost: f64, values: [f64; 3]| values.map(|value| value * 4658.75 / unit_cost);
    let corners = [
        corner(23.475, [50.0, 92.0, 25.0]),
        corner(42.675, [100.0, 75.0, 100.0]),
        corner(28.7, [17.5, 50.0, 75.0]),
    ];
    assert_close(
        &points(&desk, "run"),
        &[corners[1], corners[0], corners[2]].concat(),
        1e-4,
    );
    assert!(
        desk.rows("run", "results")
            .iter()
            .all(|row| row["corner"] == true && row["weight_profit"].is_null())
    );
}

const POLYGON: &str = r#"
    products = [{ id = "x", integer = false, max = 9 }, { id = "y", integer = false, max = 8 }]
    constraints = [{ id = "a", rule = "x + 3 * y <= 27" }, { id = "b", rule = "x + y <= 13" }, { id = "c", rule = "3 * x + y <= 29" }]
    objectives = [{ id = "x", maximize = "x" }, { id = "y", minimize = "10 - y" }]"#;

#[test]
fn corners_between_the_extremes_are_found() {
    let desk = Desk::new();
    desk.write("model.toml", POLYGON);
    assert_eq!(desk.json("front model.toml --out run")["complete"], true);
    assert_close(
        &points(&desk, "run"),
        &[9.0, 8.0, 8.0, 5.0, 6.0, 3.0, 3.0, 2.0],
        1e-7,
    );
}

#[test]
fn a_mixed_model_gives_a_sample_and_says_so() {
    let desk = Desk::with("suits");
    desk.replace("suits/model.toml", "integer = false", "integer = true");
    desk.write(
        "suits/model.toml",
        desk.read("suits/model.toml") + "[[objectives]]\nid = 'dresses'\nminimize = 'dress'\n",
    );
    let answer = desk.json("front suits --max-points 12 --out run");
    assert_eq!(
        [&answer["points"], &answer["complete"], &answer["corners"]],
        [&json!(12), &json!(false), &json!(false)]
    );
    assert_says(
        answer["reason"].as_str().unwrap(),
        &["continuous quantities meet whole ones"],
    );
}

#[test]
fn an_objective_that_is_unbounded_on_its_bad_side_is_no_obstacle() {
    let desk = Desk::new();
    desk.write(
        "model.toml",
        r#"products = [{ id = "a", max = 2 }, { id = "waste" }]
        constraints = [{ id = "scrap", rule = "waste >= 2 * a" }]
        objectives = [{ id = "a", maximize = "a" }, { id = "waste", minimize = "0.05 * waste" }, { id = "same", maximize = "4" }]"#,
    );
    let answer = desk.json("front model.toml --all --out run");
    assert_eq!(
        [&answer["complete"], &answer["resolution"]["waste"]],
        [&json!(true), &json!(0.05)]
    );
    assert_eq!(
        points(&desk, "run"),
        [2.0, 0.2, 4.0, 1.0, 0.1, 4.0, 0.0, 0.0, 4.0]
    );
}

#[test]
fn a_front_is_the_same_for_any_number_of_threads() {
    let desk = Desk::new();
    desk.write("model.json", knapsack(18, 3, 5).json().to_string());
    let [one, five] = [1, 5].map(|threads| {
        assert_eq!(
            desk.json(&format!(
                "front model.json --all --threads {threads} --out {threads}"
            ))["complete"],
            true
        );
        desk.tables(&threads.to_string())
    });
    assert!(one["results"].len() > 10);
    assert_eq!(one, five);
}

#[test]
fn a_sample_of_the_workshop_is_spread_evenly() {
    let desk = Desk::with("souvenirs-open");
    let answer = desk.json("front souvenirs-open --max-points 30 --out run");
    assert_eq!(
        [&answer["points"], &answer["complete"]],
        [&json!(30), &json!(false)]
    );
    let profits: Vec<_> = desk
        .rows("run", "results")
        .iter()
        .map(|row| row["objective_profit"].as_f64().unwrap())
        .collect();
    assert_eq!([profits[0], profits[29]], [322_615.93, 211_906.2]);
    assert!(
        profits
            .windows(2)
            .all(|pair| pair[0] - pair[1] < 3.0 * (profits[0] - profits[29]) / 29.0),
        "{profits:?}"
    );
}

#[test]
fn a_time_limit_leaves_a_valid_folder_marked_incomplete() {
    let desk = Desk::with("souvenirs-open");
    let answer = desk.json("front souvenirs-open --all --time-limit 3 --out run");
    assert_eq!(
        [&answer["complete"], &desk.manifest("run")["finished"]],
        [false, false]
    );
    let rows = desk.rows("run", "results");
    assert!(rows.iter().all(|row| !row["plan"].is_null()));
    // The ends of the front come first, in a small part of the time.
    let profits: Vec<_> = rows.iter().map(|row| &row["objective_profit"]).collect();
    assert!(
        answer["points"] == rows.len() && rows.len() >= 3,
        "{answer}"
    );
    assert!(
        [322_615.93, 211_906.2]
            .iter()
            .all(|end| profits.contains(&&json!(end)))
    );
    desk.json("report run");
}

#[test]
fn a_front_of_one_point_has_no_hypervolume_to_speak_of() {
    let desk = Desk::new();
    desk.write(
        "model.toml",
        POLYGON.replace("minimize = \"10 - y\"", "maximize = \"2 * x\""),
    );
    let text = desk.text("front model.toml --out run");
    assert!(
        text.contains("1 corner") && !text.contains("Hypervolume"),
        "{text}"
    );
}

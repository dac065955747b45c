//! The worth of limits and the ranges of prices, against examples worked by hand and against enumeration.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use denovo_criteria::Study;
use denovo_milp::{Outcome, Query, Solve, Solver};
use denovo_model::{Model, Status};
use denovo_sweep::{Job, Sweep};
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

/// Chairs earn 9 and benches 5, until the revenue reaches its cap.
fn capped_revenue(are_chairs_whole: bool) -> Value {
    json!({
        "products": [
            {"id": "chair", "price": 10, "integer": are_chairs_whole, "recipe": {"oak": 1}},
            {"id": "bench", "price": 10, "max": 3, "recipe": {"oak": 5}},
        ],
        "materials": [{"id": "oak", "price": 1}],
        "constraints": [{"id": "cap", "rule": "revenue <= 100"}],
    })
}

#[test]
fn a_plan_that_only_ties_at_a_cap_on_revenue_ends_no_range() {
    // Ten chairs earn 90. A bench at 50 and five chairs tie with them, at the cap. With fractions of chairs any higher
    // price then pays. With whole ones a chair has to go, and the bench must make up for its 9.
    for are_chairs_whole in [true, false] {
        let desk = Desk::new();
        desk.write("m.json", capped_revenue(are_chairs_whole).to_string());
        let answer = desk.json("worth m.json");
        assert_eq!(answer["status"], "optimal", "{answer}");
        let end = if are_chairs_whole { 59.0 } else { 50.0 };
        assert_close(&cells(&answer["prices"], &["to"])[1..2], &[end], 1e-4);
    }
}

/// Cuts short each solve for whose number `is_cut` holds.
struct Hurried<F> {
    solver: Solver,
    solves: AtomicUsize,
    is_cut: F,
    deadline: Option<Instant>,
}

impl<F: Fn(usize) -> bool + Sync> Hurried<F> {
    fn new(deadline: Option<Instant>, is_cut: F) -> Self {
        Self {
            solver: Solver::default(),
            solves: AtomicUsize::new(0),
            is_cut,
            deadline,
        }
    }
}

impl<F: Fn(usize) -> bool + Sync> Solve for Hurried<F> {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        match (self.is_cut)(self.solves.fetch_add(1, Relaxed)) {
            true => Outcome::without_plan(Status::Limit, "its turn is over"),
            false => self.solver.solve(model, query),
        }
    }

    fn deadline(&self) -> Option<Instant> {
        self.deadline
    }
}

/// Product n earns n, and at most 10 of each of the five are sold.
fn five_products() -> Value {
    let product =
        |n| json!({"id": format!("p{n}"), "price": n + 1, "max": 10, "recipe": {"oak": 1}});
    json!({
        "budget": 60,
        "products": (1..=5).map(product).collect::<Vec<_>>(),
        "materials": [{"id": "oak", "price": 1}],
    })
}

fn model_of(json: Value) -> Model {
    Model::new(serde_json::from_value(json).unwrap()).unwrap()
}

#[test]
fn time_that_is_left_goes_to_the_figures_that_were_cut_short() {
    let model = model_of(five_products());
    let in_an_hour = Instant::now() + Duration::from_secs(3600);
    let solver = Hurried::new(Some(in_an_hour), |solve| (2..20).contains(&solve));
    let worth = Study::new(&model, &solver)
        .worth(
            0,
            denovo_criteria::WorthScope {
                step: None,
                has_limit: &|_| true,
                has_prices: true,
            },
            &|_, _| (),
        )
        .unwrap();
    let limits: Vec<_> = worth.limits.iter().map(|row| row.worth).collect();
    assert_eq!(limits, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(Some));
    assert!(worth.prices.iter().all(|row| row.status == Status::Optimal));
    // No product pays below the price of its oak.
    assert!(
        worth.prices[..5]
            .iter()
            .all(|row| row.range == [Some(1.0), None])
    );
}

#[test]
fn a_resumed_sweep_keeps_the_worth_that_it_had_found() {
    let (model, desk) = (model_of(five_products()), Desk::new());
    let mut sweep = Sweep::new(&model);
    (sweep.budgets, sweep.worth) = (vec![45.0, 60.0], true);
    let run = |name: &str, solves: usize| {
        let solver = Hurried::new(None, move |solve| solve >= solves);
        sweep
            .run(&model, &Job::new(&solver, &desk.path(name)))
            .unwrap()
    };
    let whole = run("whole", usize::MAX);
    let broken = run("resumed", whole.solves - 2);
    assert!(!broken.run.manifest.finished && broken.run.worth != whole.run.worth);
    // With no solve at all, it knows as much as before.
    assert_eq!(run("resumed", 0).run.worth, broken.run.worth);
    let resumed = run("resumed", usize::MAX);
    assert!(
        resumed.run.manifest.finished && resumed.solves <= 4,
        "{}",
        resumed.solves
    );
    assert_eq!(resumed.run.worth, whole.run.worth);
}

#[test]
fn merged_shards_have_the_worth_of_each_budget_once() {
    let desk = Desk::new();
    let mut model = five_products();
    model["objectives"] =
        json!([{"id": "profit", "maximize": "profit"}, {"id": "bill", "minimize": "spend"}]);
    desk.write("m.json", model.to_string());
    let sweep = "sweep m.json --budgets 45,60 --weight-steps 2 --worth";
    // At 45, one more of a product takes the place of one p1. Five shards share budgets, and two do not.
    let expected = [1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0];
    for count in [2, 5] {
        for index in 1..=count {
            desk.json(&format!(
                "{sweep} --shard {index}/{count} --out of-{count}/{index}"
            ));
        }
        desk.json(&format!("merge of-{count} --out merged-{count}"));
        let rows = desk.rows(&format!("merged-{count}"), "worth");
        assert_close(&cells(&rows.into(), &["worth"]), &expected, 1e-9);
    }
}

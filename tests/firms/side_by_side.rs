//! Tiny firms that share only the budget make one large firm, whose optimum follows from the lists of their plans.
//!
//! It takes suppliers, lead times, parts and yields through the bounds, the added rows and the dive.

use fastrand::Rng;
use serde_json::{Value, json};

use super::every_plan::every_plan;
use super::firm::{Firm, list};
use super::generator::{Shape, draw};
use super::hedging::{FUTURES, Hedging};
use crate::enumeration::{for_seeds, seeds};
use crate::support::large::{
    assert_bounds_hold, assert_gaps_hold, assert_memory_holds, best_within_a_budget,
};
use crate::support::oracle::most;
use crate::support::{Desk, assert_close, assert_says, numbers};

const FIRMS: usize = 16;
const TABLES: [&str; 7] = [
    "products",
    "materials",
    "resources",
    "suppliers",
    "offers",
    "calendar",
    "receipts",
];

/// The firms take turns at having each of these.
const FEATURES: [fn(&Value) -> bool; 4] = [
    |firm| {
        list(&firm["offers"])
            .iter()
            .any(|offer| offer["lead_time"] == 1)
    },
    |firm| firm["products"][0]["recipe"]["b"] == 1,
    |firm| {
        list(&firm["products"])
            .iter()
            .any(|product| product["yields"].is_object())
    },
    |firm| {
        list(&firm["materials"])
            .iter()
            .any(|material| material["storage"].is_object())
    },
];

/// Or else at having each of these.
const PLANT_FEATURES: [fn(&Value) -> bool; 6] = [
    |firm| firm["resources"][0]["acquire"].is_object(),
    |firm| firm["products"][0]["backlog"].is_object(),
    |firm| firm["products"][0]["batch"]["lead_time"] == 1,
    |firm| firm["products"][0]["batch"]["uses"].is_object(),
    |firm| firm.to_string().contains("\"life\":"),
    |firm| firm.to_string().contains("\"value\":"),
];

/// A firm that can make a profit, with the bill and the profit of each of its plans.
fn tiny_firm(
    random: &mut Rng,
    feature: impl Fn(&Value) -> bool,
    (surplus, is_plant): (bool, bool),
) -> (Value, Vec<(f64, f64)>) {
    let shape = Shape {
        periods: 2,
        is_packed: true,
        is_plant,
    };
    loop {
        let mut firm = draw(random, shape);
        firm["calendar"]
            .as_array_mut()
            .unwrap()
            .retain(|entry| entry["constraint"].is_null());
        (firm["constraints"], firm["surplus"]) = (json!([]), json!(surplus));
        firm["objectives"] = json!([{"id": "profit", "maximize": "profit"}]);
        let plans = feature(&firm).then(|| every_plan(&Firm::read(&firm, "base")));
        let points: Vec<_> = plans
            .iter()
            .flatten()
            .flatten()
            .map(|plan| (plan.bill, plan.gains[0]))
            .collect();
        if points.iter().any(|&(_, profit)| profit > 0.0)
            && points.iter().all(|&(bill, _)| bill >= 0.0)
        {
            return (firm, points);
        }
    }
}

/// A row with the number of its firm after every id.
fn numbered(row: &Value, number: usize) -> Value {
    let mut row = row.clone();
    for (key, value) in row.as_object_mut().unwrap() {
        match (key.as_str(), &*value) {
            (
                "id" | "item" | "product" | "material" | "offer" | "supplier" | "resource",
                Value::String(id),
            ) => {
                *value = json!(format!("{id}_{number}"));
            }
            ("batch", _) => *value = numbered(value, number),
            ("recipe" | "yields" | "uses", Value::Object(amounts)) => {
                *value = amounts
                    .iter()
                    .map(|(id, amount)| (format!("{id}_{number}"), amount.clone()))
                    .collect();
            }
            _ => {}
        }
    }
    row
}

/// A model whose budget binds, and its best profit.
fn large_firm(seed: u64, is_plant: bool) -> (Value, f64) {
    let (mut model, points) = side_by_side(seed, is_plant, FIRMS, |_| true);
    let (budget, best) = best_within_a_budget(points.into_iter());
    model["budget"] = json!(budget);
    (model, best)
}

/// So many firms in one model with no budget, and the bill and the profit of each one's plans.
fn side_by_side(
    seed: u64,
    is_plant: bool,
    count: usize,
    is_wanted: fn(&Value) -> bool,
) -> (Value, Vec<Vec<(f64, f64)>>) {
    let random = &mut Rng::with_seed(seed);
    let features = if is_plant {
        &PLANT_FEATURES[..]
    } else {
        &FEATURES
    };
    let features = features.iter().copied().cycle().take(count);
    let (firms, points): (Vec<_>, Vec<_>) = features
        .map(|feature| {
            tiny_firm(
                random,
                |firm| feature(firm) && is_wanted(firm),
                (seed.is_multiple_of(2), is_plant),
            )
        })
        .unzip();
    let mut model = json!({"periods": firms[0]["periods"], "surplus": firms[0]["surplus"]});
    for table in TABLES {
        let rows = firms.iter().enumerate().flat_map(|(number, firm)| {
            list(&firm[table])
                .iter()
                .map(move |row| numbered(row, number))
        });
        model[table] = rows.collect();
    }
    (model, points)
}

/// The same with three futures and no budget, so that the best mean is the sum of each firm's best.
fn large_firm_with_futures(seed: u64) -> (Value, f64) {
    let commit = [
        json!({"orders": true}),
        json!({"making": true, "resources": true}),
        json!({"until": "spring"}),
    ];
    let shared = json!({"commit": commit[seed as usize % 3], "surplus": true, "constraints": []});
    let mut model = shared.clone();
    let (mut best, mut changes) = (0.0, [Vec::new(), Vec::new()]);
    TABLES
        .into_iter()
        .for_each(|table| model[table] = json!([]));
    for number in 0..FIRMS {
        // Such a seed gives two periods.
        let hedging = Hedging::with(3 * (100 * seed + number as u64) + 1, |firm| {
            (shared.as_object().unwrap().iter()).for_each(|(key, value)| firm[key] = value.clone());
            (firm["calendar"].as_array_mut().unwrap())
                .retain(|entry| entry["constraint"].is_null());
            (0..2).for_each(|k| firm["objectives"][k]["maximize"] = json!("profit"));
        });
        let firm = hedging.model();
        best += hedging.best_mean_at_any_budget();
        model["periods"] = firm["periods"].clone();
        let rows =
            |rows: &Value| Vec::from_iter(list(rows).iter().map(|row| numbered(row, number)));
        TABLES.into_iter().for_each(|table| {
            model[table]
                .as_array_mut()
                .unwrap()
                .extend(rows(&firm[table]))
        });
        (0..2).for_each(|at| changes[at].extend(rows(&firm["scenarios"][at]["changes"])));
    }
    let futures = changes.iter().zip(FUTURES);
    model["scenarios"] = futures
        .map(|(changes, (id, chance))| json!({"id": id, "chance": chance, "changes": changes}))
        .collect();
    (model, best)
}

#[test]
fn with_futures_too_the_optimum_is_proven_and_no_bound_lies_below_it() {
    for_seeds(seeds(3), |seed| {
        let (mut model, best) = large_firm_with_futures(seed);
        assert_gaps_hold(&model, best);
        // This never binds, but keeps the firms from being solved apart.
        model["budget"] = json!(10_000);
        assert_gaps_hold(&model, best);
        assert_bounds_hold(&model, best);
    });
}

/// The plan that `solve` gives with these flags, and the steps in its trace.
fn traced(model: &Value, flags: &str) -> (Value, Vec<String>) {
    let desk = Desk::new();
    desk.write("model.json", model.to_string());
    let output = desk
        .command(&format!("solve model.json --json --trace {flags}"))
        .output()
        .unwrap();
    let trace = String::from_utf8(output.stderr).unwrap();
    let steps = trace
        .lines()
        .filter_map(|line| line.strip_prefix("step ")?.split(' ').next());
    (
        serde_json::from_slice(&output.stdout).unwrap(),
        steps.map(String::from).collect(),
    )
}

#[test]
fn firms_that_share_nothing_are_proven_apart() {
    let last_steps = for_seeds(seeds(4), |seed| {
        let is_capped = |firm: &Value| {
            list(&firm["offers"])
                .iter()
                .all(|offer| offer["max"].is_number())
        };
        let (model, points) = side_by_side(seed, seed % 4 > 1, 3 * FIRMS, is_capped);
        let best: f64 = points
            .iter()
            .map(|own| most(own.iter().map(|point| point.1)))
            .sum();
        let (plan, mut steps) = traced(&model, "");
        assert_eq!(plan["status"], "optimal");
        assert_close(&numbers(&plan["objectives"]), &[best], 1e-6);
        assert_gaps_hold(&model, best);
        steps.pop().unwrap()
    });
    assert!(
        last_steps.iter().filter(|step| *step == "blocks").count() * 2 >= last_steps.len(),
        "{last_steps:?}"
    );
}

#[test]
fn with_any_step_left_out_the_optimum_lies_within_the_stated_gap() {
    let (model, best) = large_firm(7, true);
    let (_, taken) = traced(&model, "");
    assert!(taken.len() > 3, "{taken:?}");
    for left_out in &taken {
        let (plan, steps) = traced(&model, &format!("--skip-steps {left_out}"));
        assert!(!steps.contains(left_out), "{steps:?}");
        let (profit, gap) = (
            numbers(&plan["objectives"])[0],
            plan["gap"].as_f64().unwrap(),
        );
        assert!(
            (profit - 1e-6..=profit + gap * profit.abs() + 1e-6).contains(&best),
            "without {left_out}: {plan}"
        );
        assert_eq!(plan["status"] == "optimal", gap == 0.0);
    }
    assert_says(
        &Desk::new().refusal("solve model.json --skip-steps cutz"),
        &["cutz", "cuts"],
    );
}

#[test]
fn a_timed_search_that_goes_on_from_others_ends_at_the_optimum() {
    for_seeds(seeds(4), |seed| {
        let (model, best) = large_firm(seed + 100, seed % 2 == 1);
        assert_memory_holds(&model, best);
    });
}

#[test]
fn the_optimum_is_proven_and_no_bound_lies_below_it() {
    for_seeds(seeds(12), |seed| {
        let (model, best) = large_firm(seed, seed % 4 > 1);
        assert_gaps_hold(&model, best);
        assert_bounds_hold(&model, best);
    });
}

//! No added row may lose a solution of the program. HiGHS looks for one on the program without any of them.

use denovo_model::Model;
use fastrand::Rng;
use serde_json::{Value, json};

use super::*;
use crate::Query;
use crate::formulation::{Audience, formulate};
use crate::highs::{Attempt, End, Relaxation};
use crate::program::Role;
use crate::settings::Stop;

const PRODUCTS: usize = 5;
const MATERIALS: usize = 4;

fn price_list(random: &mut Rng) -> Value {
    let first = random.u32(15..60);
    let (pricing, step) = [
        ("all-units", 0.7),
        ("incremental", 0.7),
        ("incremental", 1.5),
    ][random.usize(..3)];
    let mut list = json!({
        "price": 2, "pricing": pricing,
        "breaks": [{"from": first, "price": 2.0 * step}, {"from": first + random.u32(5..40), "price": 2.0 * step * step}],
    });
    for (key, value) in [
        ("pack", random.u32(2..13)),
        ("min_order", random.u32(5..15)),
        ("order_cost", random.u32(5..30)),
        ("max", random.u32(100..140)),
    ] {
        if random.bool() {
            list[key] = value.into();
        }
    }
    list
}

/// Products on two lines. Odd seeds give two periods, storage and two suppliers, and those from 12 on a second future.
fn model(seed: u64) -> Model {
    let (random, is_firm) = (&mut Rng::with_seed(seed), seed % 2 == 1);
    let mut spec = json!({
        "surplus": !seed.is_multiple_of(3), "products": [], "materials": [],
        "constraints": [
            {"id": "saw", "rule": format!("p0 + 2 * p1 + p2 <= {}", random.u32(25..50))},
            {"id": "mix", "rule": format!("p3 + p4 - p0 <= {}", random.u32(5..25))},
        ],
    });
    let mut offers = Vec::new();
    let add = |table: &mut Value, row: Value| table.as_array_mut().unwrap().push(row);
    for j in 0..PRODUCTS {
        let mut product = json!({"id": format!("p{j}"), "price": random.u32(9..25), "min": random.u32(..3), "max": random.u32(10..25), "integer": random.bool()});
        for i in [j % MATERIALS, random.usize(..MATERIALS)] {
            product["recipe"][format!("m{i}")] = [0.5, 1.0, 2.0, 3.0][random.usize(..4)].into();
        }
        add(&mut spec["products"], product);
    }
    for i in 0..MATERIALS {
        let mut material = price_list(random);
        if is_firm {
            material = json!({"storage": {"cost": 0.1, "max": random.u32(10..60)}});
            for supplier in ["near", "far"] {
                let mut offer = price_list(random);
                (offer["item"], offer["supplier"]) = (format!("m{i}").into(), supplier.into());
                offers.push(offer);
            }
        }
        (material["id"], material["stock"]) =
            (format!("m{i}").into(), (7 * random.u32(..2)).into());
        add(&mut spec["materials"], material);
    }
    if is_firm {
        spec["periods"] = json!(["May", "June"]);
        spec["suppliers"] = json!([{"id": "near", "order_cost": 9}, {"id": "far"}]);
        spec["offers"] = offers.into();
    }
    if seed >= 12 {
        spec["commit"] = [
            json!({"orders": true}),
            json!({"making": ["p0", "p3"]}),
            json!({"orders": ["m0", "m1"]}),
        ][seed as usize % 3]
            .clone();
        let changes = json!([{"product": "*", "key": "max", "times": 0.6}, {"product": "p1", "key": "recipe.m1", "times": 2}]);
        spec["scenarios"] = json!([{"id": "slump", "chance": 0.4, "changes": changes}]);
    }
    Model::new(serde_json::from_value(spec).unwrap()).unwrap()
}

/// The rows of a few rounds, and the bound after them.
fn added_rows(model: &Model, program: &Program) -> (Vec<Row>, f64) {
    let (cuts, mut rows) = (Cuts::new(model.system(), program), Vec::new());
    let mut relaxation = Relaxation::new(program, &Stop::default()).unwrap();
    for _ in 0..5 {
        assert_eq!(relaxation.solve(), End::Solved);
        let broken = cuts.broken_by(&relaxation.values);
        relaxation.add_rows(&broken);
        rows.extend(broken);
    }
    (rows, relaxation.score)
}

fn for_profit(model: &Model, budget: Option<f64>) -> Program {
    let query = Query::new(model.objectives()[0].gain.clone(), budget);
    formulate(model.system(), &query, Audience::Solver)
}

#[test]
fn no_solution_breaks_an_added_row() {
    assert_added_rows_hold(0..12);
}

#[test]
fn no_solution_with_futures_breaks_an_added_row() {
    assert_added_rows_hold(12..18);
}

fn assert_added_rows_hold(seeds: std::ops::Range<u64>) {
    let mut names = Vec::new();
    for seed in seeds {
        let model = model(seed);
        let program = for_profit(&model, Some(230.0 * model.period_count() as f64));
        for row in added_rows(&model, &program).0 {
            let against = Program {
                objective: row.terms.clone(),
                offset: 0.0,
                objective_scale: 1.0,
                ..program.clone()
            };
            let attempt = Attempt::of(&against)
                .relaxing(|column| matches!(column.role, Role::Measure(_)) && !column.is_switch());
            let claim = attempt.run(&against, &Stop::default());
            assert_eq!(claim.end, End::Solved);
            assert!(
                claim.score <= row.bound + 1e-3,
                "seed {seed}: {} in {row:?}",
                claim.score
            );
            names.push(row.name);
        }
    }
    for name in [Added::Served, Added::Packs].map(RowName::Added) {
        assert!(
            names.iter().filter(|&&found| found == name).count() > 20,
            "{name:?}"
        );
    }
}

fn bound_of(spec: Value) -> f64 {
    let model = Model::new(serde_json::from_value(spec).unwrap()).unwrap();
    added_rows(&model, &for_profit(&model, None)).1
}

/// The line leaves 4 chairs beside 6 tables, and their wood costs 4 and 10 for the order: 60 + 20 - 14.
#[test]
fn a_product_that_a_line_holds_down_pays_its_whole_order_cost() {
    let bound = bound_of(json!({
        "products": [
            {"id": "table", "price": 10, "max": 6},
            {"id": "chair", "price": 5, "max": 10, "recipe": {"wood": 1}},
        ],
        "materials": [{"id": "wood", "price": 1, "order_cost": 10}],
        "constraints": [{"id": "line", "rule": "table + chair <= 10"}],
    }));
    assert!((bound - 66.0).abs() < 1e-6, "{bound}");
}

/// Ten chairs earn 50, and take two packs of six.
#[test]
fn a_need_that_ends_within_a_pack_pays_for_all_of_it() {
    let bound = bound_of(json!({
        "products": [{"id": "chair", "price": 5, "max": 10, "recipe": {"wood": 1}}],
        "materials": [{"id": "wood", "price": 1, "pack": 6}],
    }));
    assert!((bound - 38.0).abs() < 1e-6, "{bound}");
}

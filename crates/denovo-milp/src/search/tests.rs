//! Each step by itself, since HiGHS finishing afterwards would hide a broken one.

use denovo_model::Model;
use serde_json::{Value, json};

use super::bound::Bound;
use super::plan::Planner;
use super::*;
use crate::formulation::{Cuts, switched_rules};
use crate::program::Program;

/// Runs `test` on the program for a model's first objective.
fn with_search(spec: Value, test: impl FnOnce(&Program, &mut Best, &Stop)) {
    let model = Model::new(serde_json::from_value(spec).unwrap()).unwrap();
    let query = Query::new(model.objectives()[0].gain.clone(), model.spec().budget);
    let (mut program, settings) = (
        formulate(model.system(), &query, Audience::Solver),
        Settings::default(),
    );
    program.rows.extend(switched_rules(&program));
    test(
        &program,
        &mut Best::new(&model, &query, &settings),
        &Stop::default(),
    );
}

fn improve_from(program: &Program, relaxed: Vec<f64>, switches: Vec<Vec<f64>>, best: &mut Best) {
    let start = improve::Start {
        relaxed,
        switches,
        cuts: Vec::new(),
        seed: 0,
    };
    let planner = &mut Planner::new(program, best);
    improve::make_moves(program, start, planner, best, &Stop::default(), || false);
}

/// The score of the plan step, and the bound that it started from.
fn planned(spec: Value) -> (f64, f64) {
    let mut found = (f64::NAN, f64::NAN);
    with_search(spec, |program, best, stop| {
        let mut bound = Bound::relax(program, None, best, stop).unwrap();
        Planner::new(program, best).plan_and_reprice(&mut bound.relaxation, best, stop, stop);
        found = (best.score, best.bound);
    });
    found
}

/// Products that sell 10 a month for 5. A set-up costs 25 and a month in store 1, so that each is best made every
/// other month, and earns 300 - 3 * 25 - 3 * 10 = 195.
fn lots_side_by_side(count: usize) -> Value {
    let product = |j| json!({"id": format!("p{j}"), "price": 5, "min": 10, "max": 10, "batch": {"cost": 25}, "storage": {"cost": 1}});
    json!({"periods": ["1", "2", "3", "4", "5", "6"], "products": (0..count).map(product).collect::<Vec<_>>()})
}

#[test]
fn cuts_lower_the_bound_to_the_best_of_plain_lot_sizing() {
    with_search(lots_side_by_side(2), |program, best, stop| {
        let mut bound = Bound::relax(program, None, best, stop).unwrap();
        assert!(best.bound > 2.0 * 215.0, "{}", best.bound);
        bound.tighten(
            &Cuts::new(best.model.system(), program),
            &[],
            Default::default(),
            best,
            stop,
        );
        assert!((best.bound - 2.0 * 195.0).abs() < 1e-3, "{}", best.bound);
    });
}

/// Two suppliers can each deliver 10 of the 20 that are needed, so both must be paid their 100.
#[test]
fn the_bound_ties_a_suppliers_capacity_to_its_charge() {
    let offer = |item, supplier| json!({"item": item, "supplier": supplier, "price": 0});
    let rule = |s| json!({"id": s, "rule": format!("bought(a, {s}) + bought(b, {s}) <= 10")});
    let spec = json!({
        "objectives": [{"id": "cost", "minimize": "spend"}],
        "products": [{"id": "kit", "min": 1, "max": 1, "recipe": {"a": 10, "b": 10}}],
        "materials": [{"id": "a"}, {"id": "b"}],
        "suppliers": [{"id": "x", "order_cost": 100}, {"id": "y", "order_cost": 100}],
        "offers": [offer("a", "x"), offer("b", "x"), offer("a", "y"), offer("b", "y")],
        "constraints": [rule("x"), rule("y")],
    });
    with_search(spec, |program, best, stop| {
        Bound::relax(program, None, best, stop).unwrap();
        assert!((best.bound + 200.0).abs() < 1e-3, "{}", best.bound);
    });
}

#[test]
fn the_plan_times_its_lots() {
    assert_eq!(planned(lots_side_by_side(3)).0, 3.0 * 195.0);
}

/// One order of 500 caps lasts five months, and the sixth is not worth another. An order of jerseys
/// would lose money.
#[test]
fn the_plan_orders_a_large_minimum_once_or_not_at_all() {
    let (score, bound) = planned(json!({
        "periods": ["1", "2", "3", "4", "5", "6"],
        "products": [
            {"id": "cap", "price": 3, "max": 100, "storage": {}},
            {"id": "jersey", "price": 30, "max": 10, "storage": {}},
        ],
        "offers": [
            {"item": "cap", "supplier": "mill", "price": 2, "pack": 500, "min_order": 500},
            {"item": "jersey", "supplier": "mill", "price": 20, "min_order": 5000},
        ],
    }));
    assert_eq!(score, 500.0 * (3.0 - 2.0));
    assert!(bound >= 1200.0);
}

/// The bench makes one kind a month, for two months at a time. Chairs go first and earn 200 - 20, and stools then
/// earn 120 - 10.
#[test]
fn the_plan_lets_products_take_turns_at_an_either_or() {
    let product = |id, price| json!({"id": id, "price": price, "max": 10, "storage": {"cost": 1}});
    let spec = json!({
        "periods": ["May", "June", "July", "August"],
        "products": [product("chair", 5), product("stool", 4)],
        "constraints": [{"id": "bench", "rule": "any(chair) + any(stool) <= 1"}],
    });
    // Chairs alone give 200. Turns give 290 if the chair begins, and 280 if the stool does.
    assert!((280.0..=290.0).contains(&planned(spec).0));
}

/// Frames come in fours and none may be left over, so only 8 of the 10 bicycles are made.
#[test]
fn the_plan_cuts_a_product_back_to_what_its_parts_allow() {
    let spec = json!({"surplus": false, "products": [
        {"id": "bicycle", "price": 7, "max": 10, "recipe": {"frame": 1}},
        {"id": "frame", "batch": {"multiple": 4}},
    ]});
    assert_eq!(planned(spec).0, 56.0);
}

#[test]
fn neighbourhoods_alone_lead_from_a_set_up_each_month_to_the_best_plan() {
    with_search(lots_side_by_side(14), |program, best, stop| {
        let mut decisions = best.model.idle();
        decisions
            .made
            .iter_mut()
            .chain(&mut decisions.sold)
            .for_each(|row| row.fill(10.0));
        assert!(best.offer(best.model.evaluate(decisions).unwrap().into(), 0.0));
        assert_eq!(best.score, 14.0 * 150.0);
        let bound = Bound::relax(program, None, best, stop).unwrap();
        improve_from(program, bound.relaxation.values.clone(), Vec::new(), best);
        assert_eq!(best.score, 14.0 * 195.0);
    });
}

#[test]
fn a_dive_alone_finds_a_plan() {
    with_search(lots_side_by_side(2), |program, best, stop| {
        let (mut bound, cuts) = (
            Bound::relax(program, None, best, stop).unwrap(),
            Cuts::new(best.model.system(), program),
        );
        bound.tighten(&cuts, &[], Default::default(), best, stop);
        let relaxed = bound.relaxation.values.clone();
        let dived = improve::dive(program, bound.relaxation, &cuts, best, stop).unwrap();
        improve_from(program, relaxed, vec![dived], best);
        assert_eq!(best.score, 2.0 * 195.0);
    });
}

//! Small models of the kinds that break multi-objective tools. Each goes through the whole suite of methods.

use serde_json::{Value, json};

use crate::enumeration::check_all;
use crate::support::oracle::{Case, Sum};

fn case(budget: f64, products: Value, materials: Value, objectives: Vec<(f64, Sum)>) -> Case {
    let list = |entries: Value| entries.as_array().unwrap().clone();
    Case {
        budget,
        surplus: true,
        products: list(products),
        materials: list(materials),
        rules: Vec::new(),
        objectives,
    }
}

fn most_of(coefficients: &[f64]) -> (f64, Sum) {
    (1.0, Sum(coefficients.into(), 0.0, 0.0))
}

fn profit(prices: &[f64]) -> (f64, Sum) {
    (1.0, Sum(prices.into(), -1.0, 0.0))
}

fn at_most(coefficients: &[f64], bound: f64) -> Sum {
    Sum(coefficients.into(), 0.0, -bound)
}

#[test]
fn the_bill_is_the_cheapest_even_when_no_objective_cares() {
    let products =
        json!([{"max": 9, "recipe": {"m0": 4, "m1": 3}}, {"max": 9, "recipe": {"m0": 1, "m1": 5}}]);
    let materials = json!([
        {"price": 1, "pricing": "incremental", "breaks": [{"from": 10, "price": 2}, {"from": 30, "price": 3}]},
        {"price": 2, "pricing": "all-units", "breaks": [{"from": 60, "price": 1}]},
    ]);
    let trap = case(
        10_000.0,
        products,
        materials,
        vec![most_of(&[1.0, 0.0]), most_of(&[0.0, 1.0])],
    );
    assert!(check_all(&Case {
        rules: vec![at_most(&[1.0, 1.0], 12.0)],
        ..trap
    }));
}

#[test]
fn constant_terms_and_a_constant_objective_change_nothing() {
    let products = json!([{"max": 6, "recipe": {"m0": 3}}, {"max": 6, "recipe": {"m0": 1}}]);
    let objectives = vec![
        (1.0, Sum(vec![9.0, 4.0], -1.0, -500.0)),
        (-1.0, Sum(vec![3.0, 1.0], 0.0, 7.0)),
        most_of(&[1.0, 1.0]),
    ];
    let rules = vec![at_most(&[1.0, 1.0], 6.0), at_most(&[-1.0, -1.0], -6.0)];
    assert!(check_all(&Case {
        rules,
        ..case(100.0, products, json!([{"price": 1}]), objectives)
    }));
}

#[test]
fn millions_and_thousandths_are_both_exact() {
    let products = [900, 700, 700].map(|amount| json!({"max": 7, "recipe": {"m0": amount}}));
    let objectives = vec![
        profit(&[2_500_000.0, 1_400_000.0, 1_400_001.0]),
        (-1.0, Sum(vec![0.004, 0.001, 0.002], 0.0, 0.0)),
    ];
    assert!(check_all(&case(
        9e6,
        json!(products),
        json!([{"price": 1000}]),
        objectives
    )));
}

#[test]
fn a_huge_budget_lets_no_order_cost_slip() {
    let products = json!([{"recipe": {"m0": 2}}, {"recipe": {"m1": 1}}]);
    let materials = json!([
        {"price": 0.01, "order_cost": 400, "pricing": "all-units", "breaks": [{"from": 90_000, "price": 0.005}]},
        {"price": 1},
    ]);
    let trap = case(
        5e9,
        products,
        materials,
        vec![profit(&[30.0, 11.0]), most_of(&[1.0, 0.0])],
    );
    assert!(check_all(&Case {
        rules: vec![at_most(&[1.0, 1.0], 12.0)],
        ..trap
    }));
}

#[test]
fn a_break_a_pack_and_the_budget_are_met_exactly_despite_float_error() {
    let products =
        json!([{"max": 5, "recipe": {"m0": 0.7, "m1": 0.1}}, {"max": 5, "recipe": {"m2": 1}}]);
    let materials = json!([
        {"price": 9, "pricing": "all-units", "breaks": [{"from": 2.1, "price": 5}]},
        {"price": 5, "pack": 0.3},
        {"price": 0.5},
    ]);
    let trap = case(
        12.5,
        products,
        materials,
        vec![profit(&[9.0, 1.0]), most_of(&[0.0, 1.0])],
    );
    assert!(check_all(&Case {
        surplus: false,
        ..trap
    }));
}

#[test]
fn ties_never_give_a_weakly_dominated_plan() {
    let products = [(4, 1), (4, 2), (2, 1)]
        .map(|(most, amount)| json!({"max": most, "recipe": {"m0": amount}}));
    let objectives = vec![
        most_of(&[5.0, 5.0, 0.0]),
        (-1.0, Sum(vec![3.0, 1.0, 0.0], 0.0, 0.0)),
    ];
    let rules = vec![at_most(&[1.0, 1.0, 0.0], 5.0)];
    assert!(check_all(&Case {
        rules,
        ..case(30.0, json!(products), json!([{"price": 2}]), objectives)
    }));
}

//! Price lists long enough for the added rows, the dive and the polish, against dynamic programming.
//!
//! Each is many small workshops that share only the budget.

use serde_json::{Map, Value, json};

use crate::enumeration::{for_seeds, seeds};
use crate::support::cases::workshop;
use crate::support::large::{assert_bounds_hold, assert_gaps_hold, best_within_a_budget};
use crate::support::oracle::{Case, Sum};

const WORKSHOPS: usize = 20;

/// Workshops that have a plan, with profit as their one objective.
fn workshops(seed: u64) -> Vec<Case> {
    let for_profit = |mut case: Case| {
        case.objectives.retain(|(_, sum)| sum.1 < 0.0);
        case.surplus = seed.is_multiple_of(2);
        case
    };
    let all = (1000 * seed..).map(workshop).map(for_profit);
    all.filter(|case| !case.plans(f64::INFINITY).is_empty())
        .take(WORKSHOPS)
        .collect()
}

fn joined(parts: &[Case], budget: f64) -> Value {
    let mut whole = Case {
        budget,
        products: vec![],
        materials: vec![],
        rules: vec![],
        ..parts[0].clone()
    };
    let mut prices = Vec::new();
    for part in parts {
        let (before, first) = (vec![0.0; whole.products.len()], whole.materials.len());
        let shifted = |Sum(factors, bill, constant): &Sum| {
            Sum([&before[..], factors].concat(), *bill, *constant)
        };
        whole.rules.extend(part.rules.iter().map(shifted));
        for mut product in part.products.iter().cloned() {
            let amount = |i: usize| {
                Some((
                    format!("m{}", first + i),
                    product["recipe"].get(format!("m{i}"))?.clone(),
                ))
            };
            let recipe: Map<_, _> = (0..part.materials.len()).filter_map(amount).collect();
            product["recipe"] = json!(recipe);
            whole.products.push(product);
        }
        whole.materials.extend_from_slice(&part.materials);
        prices.extend(&part.objectives[0].1.0);
    }
    whole.objectives = vec![(1.0, Sum(prices, -1.0, 0.0))];
    whole.json()
}

/// A model whose budget binds, and its best profit.
fn long_list(seed: u64) -> (Value, f64) {
    let parts = workshops(seed);
    let points = |part: &Case| {
        let plans = part.plans(f64::INFINITY);
        plans
            .iter()
            .map(|plan| (plan.bill, plan.gains[0]))
            .collect()
    };
    let (budget, best) = best_within_a_budget(parts.iter().map(points));
    (joined(&parts, budget), best)
}

#[test]
fn the_optimum_is_proven_and_lies_within_each_stated_gap() {
    for_seeds(seeds(4), |seed| {
        let (model, best) = long_list(seed);
        assert_gaps_hold(&model, best);
    });
}

#[test]
fn a_search_that_is_cut_short_states_a_true_bound() {
    for_seeds(seeds(4), |seed| {
        let (model, best) = long_list(seed);
        assert_bounds_hold(&model, best);
    });
}

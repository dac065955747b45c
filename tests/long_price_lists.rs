//! Price lists long enough for the added rows, the dive and the polish, against dynamic programming.
//!
//! Each is many small workshops that share only the budget.

use std::time::{Duration, Instant};

use denovo_milp::{Query, Settings, Solve, Solver};
use denovo_model::Model;
use serde_json::{Map, Value, json};

use crate::enumeration::{for_seeds, seeds};
use crate::support::cases::workshop;
use crate::support::oracle::{Case, Sum, most};
use crate::support::{Desk, assert_close};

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

/// The bill and profit of each joint plan that earns more than every cheaper one, cheapest first.
fn profit_by_bill(parts: &[Case]) -> Vec<(f64, f64)> {
    let rising = |mut points: Vec<(f64, f64)>| {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup_by(|later, kept| later.1 <= kept.1 + 1e-9);
        points
    };
    parts.iter().fold(vec![(0.0, 0.0)], |so_far, part| {
        let own = rising(
            part.plans(f64::INFINITY)
                .iter()
                .map(|plan| (plan.bill, plan.gains[0]))
                .collect(),
        );
        let sums = so_far
            .iter()
            .flat_map(|a| own.iter().map(move |b| (a.0 + b.0, a.1 + b.1)));
        rising(sums.collect())
    })
}

/// A model whose budget binds, and its best profit.
fn long_list(seed: u64) -> (Value, f64) {
    let parts = workshops(seed);
    let points = profit_by_bill(&parts);
    // No bill has so many decimals, so none ties with it.
    let budget = points[points.len() / 2].0.round() + 0.0005;
    let affordable = points.iter().filter(|point| point.0 <= budget);
    (
        joined(&parts, budget),
        most(affordable.map(|point| point.1)),
    )
}

#[test]
fn the_optimum_is_proven_and_lies_within_each_stated_gap() {
    for_seeds(seeds(4), |seed| {
        let (desk, (model, best)) = (Desk::new(), long_list(seed));
        desk.write("model.json", model.to_string());
        let switches = desk.text("export model.json --objective o0 --format lp");
        let switches: std::collections::HashSet<_> = switches
            .split_whitespace()
            .filter(|word| word.starts_with("choose"))
            .collect();
        assert!(switches.len() >= 80, "only {} switches", switches.len());

        let solve = |gap: f64| desk.json(&format!("solve model.json --gap {gap}"));
        let number = |value: &Value| value.as_f64().unwrap();
        let proven = solve(0.0);
        assert_eq!(proven["status"], "optimal");
        assert_close(&[number(&proven["objectives"]["o0"])], &[best], 1e-6);
        for allowed in [0.05, 0.003] {
            let plan = solve(allowed);
            let (profit, gap) = (number(&plan["objectives"]["o0"]), number(&plan["gap"]));
            assert!(gap <= allowed, "a gap of {gap}");
            assert!(
                (profit - 1e-6..=profit * (1.0 + gap) + 1e-6).contains(&best),
                "{best} is not within {gap} of {profit}"
            );
        }
    });
}

#[test]
fn a_search_that_is_cut_short_has_used_its_time_and_states_a_true_bound() {
    for_seeds(seeds(4), |seed| {
        let (model, best) = long_list(seed);
        let model = Model::new(serde_json::from_value(model).unwrap()).unwrap();
        let query = Query::new(model.objectives()[0].gain.clone(), model.spec().budget);
        for limit in [10, 20, 40, 80, 160, 320].map(Duration::from_millis) {
            let (began, mut settings) = (Instant::now(), Settings::default());
            settings.deadline = Some(began + limit);
            let outcome = Solver::new(settings).solve(&model, &query);
            let took = began.elapsed();
            // HiGHS keeps a clock of its own.
            assert!(
                !outcome.is_cut_short || took >= limit.mul_f64(0.9),
                "stopped after {took:?} of {limit:?}"
            );
            assert!(outcome.bound.is_none_or(|bound| bound >= best - 1e-6));
        }
    });
}

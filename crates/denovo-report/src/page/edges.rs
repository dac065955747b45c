//! Where plans can be mixed: the edges between neighbouring corners of a front, on which the page works out any point.

use std::collections::BTreeMap;

use denovo_model::Plan;
use denovo_model::tolerance::SAME_IN_A_REPORT;
use serde_json::{Value, json};

use super::plans::without_overview;
use crate::front::unbeaten;
use crate::scenario::ScenarioRun;

/// An edge along which a price changes is halved so many times at most.
const MOST_HALVINGS: u32 = 5;

/// The page takes the numbers between two knots to lie on a line, where that is so.
struct Knot {
    /// From 0 at the first end to 1 at the second.
    at: f64,
    plan: Plan,
    is_straight_to_it: bool,
}

/// `corners` are the plans of one budget, each with the position of its outcome.
pub(super) fn edges(
    scenario: &ScenarioRun,
    corners: &[(usize, &Plan)],
    budget: Option<f64>,
) -> Vec<Value> {
    let (model, mut pairs) = (&scenario.model, BTreeMap::<_, Vec<String>>::new());
    let count = if scenario.is_mixable {
        model.objectives().len()
    } else {
        0
    };
    for axes @ [a, b] in (0..count).flat_map(|a| (a + 1..count).map(move |b| [a, b])) {
        let spot = |&at: &usize| axes.map(|k| model.objectives()[k].sign * corners[at].1.values[k]);
        let mut order = Vec::from_iter(0..corners.len());
        order.sort_by(|a, b| {
            spot(b)
                .partial_cmp(&spot(a))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        for ends in unbeaten(order, true, |at| (spot(at), false)).windows(2) {
            pairs
                .entry([ends[0].min(ends[1]), ends[0].max(ends[1])])
                .or_default()
                .push(format!("{a} {b}"));
        }
    }
    let edge = |(ends, pairs): ([usize; 2], Vec<String>)| {
        let [from, to] = ends.map(|at| corners[at].1);
        let mut knots = Vec::new();
        let mix =
            |at: f64| Some(model.mixture(from, to, at)).filter(|plan| model.allows(plan, budget));
        add_knots(&mut knots, &mix, (0.0, from), (1.0, to), MOST_HALVINGS)?;
        let inner = knots[..knots.len() - 1]
            .iter()
            .map(|knot| json!([knot.at, without_overview(scenario, &knot.plan)]));
        Some(json!({
            "ends": ends.map(|at| corners[at].0),
            "pairs": pairs,
            "knots": inner.collect::<Value>(),
            "straight": knots.iter().map(|knot| knot.is_straight_to_it).collect::<Value>(),
        }))
    };
    pairs.into_iter().filter_map(edge).collect()
}

/// Adds those after `from`, up to `to`. `None` if a mixture is no valid plan.
fn add_knots(
    knots: &mut Vec<Knot>,
    mix: &impl Fn(f64) -> Option<Plan>,
    from: (f64, &Plan),
    to: (f64, &Plan),
    halvings: u32,
) -> Option<()> {
    let at = f64::midpoint(from.0, to.0);
    let middle = mix(at)?;
    // Costs are convex here, and a convex function that meets its chord in the middle is that chord.
    let on_a_line = |((a, b), between): ((f64, f64), f64)| {
        (f64::midpoint(a, b) - between).abs() <= SAME_IN_A_REPORT * a.abs().max(b.abs()).max(1.0)
    };
    let is_straight = numbers(from.1)
        .zip(numbers(to.1))
        .zip(numbers(&middle))
        .all(on_a_line);
    if is_straight || halvings == 0 {
        knots.push(Knot {
            at: to.0,
            plan: to.1.clone(),
            is_straight_to_it: is_straight,
        });
        return Some(());
    }
    add_knots(knots, mix, from, (at, &middle), halvings - 1)?;
    add_knots(knots, mix, (at, &middle), to, halvings - 1)
}

fn numbers(plan: &Plan) -> impl Iterator<Item = f64> {
    let purchases = plan
        .purchases
        .iter()
        .flat_map(|purchase| [purchase.bought, purchase.cost]);
    plan.values
        .iter()
        .copied()
        .chain([plan.spend])
        .chain(purchases)
}

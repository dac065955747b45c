//! Checks an answer of `choose` or `thresholds` against a list of plans. It shares no code with the product.

use serde_json::{Value, json};

use super::oracle::most;
use super::{assert_close, numbers};

pub(crate) fn rows(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

#[track_caller]
pub(crate) fn assert_same(found: &Value, expected: Option<f64>) {
    assert_close(found.as_f64().as_slice(), expected.as_slice(), 1e-5);
}

/// The least budget within which a plan has something, and from which that pays. Each plan is a bill, a gain, and whether
/// it has it.
pub(crate) fn threshold(plans: &[(f64, f64, bool)]) -> [Option<f64>; 2] {
    let mut by_bill = plans.to_vec();
    by_bill.sort_by(|a, b| {
        ((a.0 * 1e6).round(), a.2)
            .partial_cmp(&((b.0 * 1e6).round(), b.2))
            .unwrap()
    });
    let mut without = f64::NEG_INFINITY;
    let pays = by_bill.iter().find(|&&(_, gain, has)| {
        without = if has { without } else { without.max(gain) };
        has && gain > without + 1e-7
    });
    [by_bill.iter().find(|plan| plan.2), pays].map(|plan| plan.map(|plan| plan.0))
}

/// Checks an answer with all weights allowed against `points`, which include the front. Shares are sampled.
#[track_caller]
pub(crate) fn assert_choice(
    answer: &Value,
    points: &[Vec<f64>],
    gains: impl Fn(&Value) -> Vec<f64>,
) {
    const SAMPLES: usize = 40_000;
    assert_eq!(
        (&answer["status"], &answer["complete"]),
        (&json!("optimal"), &json!(true))
    );
    let (scales, plans) = (numbers(&answer["scales"]), rows(&answer["plans"]));
    let ideal =
        Vec::from_iter((0..scales.len()).map(|k| most(points.iter().map(|point| point[k]))));
    let regret = |point: &[f64]| most((0..scales.len()).map(|k| (ideal[k] - point[k]) / scales[k]));
    assert_same(
        &answer["safest"]["regret"],
        Some(-most(points.iter().map(|point| -regret(point)))),
    );
    assert_same(
        &answer["safest"]["regret"],
        Some(regret(&gains(&answer["safest"]))),
    );

    let (found, random) = (
        Vec::from_iter(plans.iter().map(gains)),
        &mut fastrand::Rng::with_seed(1),
    );
    let mut wins = vec![0.0; plans.len()];
    for _ in 0..SAMPLES {
        let factors = Vec::from_iter(
            scales
                .iter()
                .map(|scale| -(1.0 - random.f64()).ln() / scale),
        );
        let score = |point: &Vec<f64>| {
            point
                .iter()
                .zip(&factors)
                .map(|(gain, factor)| gain * factor)
                .sum::<f64>()
        };
        let best = most(points.iter().map(score));
        wins[found
            .iter()
            .position(|point| score(point) > best - 1e-7)
            .expect("a plan is missing")] += 1.0 / SAMPLES as f64;
    }
    let shares = Vec::from_iter(plans.iter().map(|plan| plan["share"].as_f64().unwrap()));
    assert_close(&shares, &wins, 0.012);
    assert_close(&[shares.iter().sum()], &[1.0], 1e-6);
    plans
        .iter()
        .zip(&found)
        .for_each(|(plan, point)| assert_same(&plan["regret"], Some(regret(point))));
}

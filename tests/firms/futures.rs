//! Every method on seeded firms with futures, against the lists of their plans.

use serde_json::{Value, json};

use super::books::SLACK;
use super::generator::Shape;
use super::hedging::{Hedging, summed_up};
use super::methods::rank;
use super::trial::Trial;
use crate::enumeration::{for_seeds, seeds};
use crate::support::oracle::{Table, covers, most};
use crate::support::{assert_close, numbers};

#[test]
fn every_compromise_is_the_best_of_all_commitments() {
    for_seeds(seeds(30), |seed| {
        let hedging = Hedging::new(seed + 3_000_000);
        let mut points = hedging.points();
        points.sort_by(|a, b| b.partial_cmp(a).unwrap());
        points.dedup_by(|later, kept| covers(kept, &[later[0] - SLACK, later[1] - SLACK]));
        let (table, weights) = (Table::of(&points), [0.3, 0.7]);
        let assert_best = |flags: &str, rank: &dyn Fn(&[f64]) -> f64| {
            let found = hedging.audit(&hedging.run("solve", flags));
            assert_close(
                &[rank(&found)],
                &[most(points.iter().map(|point| rank(point)))],
                1e-5,
            );
            assert!(
                points
                    .iter()
                    .any(|point| (0..2).all(|k| (point[k] - found[k]).abs() < 1e-4))
            );
        };
        for method in ["weighted", "chebyshev"] {
            let flags = format!("--method {method} --weights mean=0.3,safe=0.7");
            assert_best(&flags, &|gains| rank(method, &table, &weights, gains));
        }
        let aims = [0, 1].map(|k| table.ideal[k] - table.scales[k] / 4.0);
        assert_best(
            &format!("--targets mean={},safe={}", aims[0], aims[1]),
            &|gains| {
                (0..2)
                    .map(|k| (gains[k] - aims[k]).min(0.0) / table.scales[k])
                    .sum()
            },
        );
        let sizes = [0, 1].map(|k| {
            if table.ideal[k].abs() < SLACK {
                table.scales[k]
            } else {
                table.ideal[k].abs()
            }
        });
        assert_best("--method design", &|gains| {
            -most((0..2).map(|k| (table.ideal[k] - gains[k]) / sizes[k]))
        });
    });
}

#[test]
fn each_objective_is_best_and_no_future_is_idle() {
    for_seeds(seeds(40), |seed| {
        let (hedging, ids) = (Hedging::new(seed), ["mean", "safe"]);
        let (ideal, points) = (hedging.run("ideal", ""), hedging.points());
        for (k, id) in ids.into_iter().enumerate() {
            let best = most(points.iter().map(|point| point[k]));
            let other = most(
                points
                    .iter()
                    .filter(|point| point[k] > best - SLACK)
                    .map(|point| point[1 - k]),
            );
            let row = hedging.audit(&ideal["payoff"][id]);
            assert_close(&[row[k], row[1 - k]], &[best, other], SLACK);
        }
        let alone = hedging.audit(&hedging.run("solve", "--objectives safe"));
        assert_close(
            &alone[1..],
            &[most(points.iter().map(|point| point[1]))],
            SLACK,
        );
    });
}

#[test]
fn the_front_of_mean_against_tail_is_complete() {
    for_seeds(seeds(15), |seed| {
        let hedging = Hedging::new(seed + 1_000_000);
        assert_eq!(hedging.run("front", "--all --out front")["complete"], true);
        let mut points = hedging.points();
        points.sort_by(|a, b| b.partial_cmp(a).unwrap());
        points.dedup_by(|later, kept| covers(kept, &[later[0] - SLACK, later[1] - SLACK]));
        let rows = hedging.trials[0].desk.rows("front", "results");
        let found: Vec<f64> = rows
            .iter()
            .flat_map(|row| crate::support::columns(row, "objective_"))
            .collect();
        assert_close(&found, &points.concat(), SLACK);
    });
}

#[test]
fn risk_knows_what_hindsight_is_worth_and_a_bound_on_the_tail_holds() {
    for_seeds(seeds(15), |seed| {
        let hedging = Hedging::new(seed + 2_000_000);
        let (risk, points) = (hedging.run("risk", "--objective safe"), hedging.points());
        let known = [0, 1, 2].map(|at| {
            most(
                hedging.trials[at]
                    .within(hedging.budget)
                    .map(|plan| plan.gains[0]),
            )
        });
        assert_close(&numbers(&risk["hindsight"]), &known, SLACK);
        let safest = hedging.audit(&risk["plan"])[1];
        assert_close(
            &[risk["value_of_information"].as_f64().unwrap()],
            &[summed_up(known, hedging.tail) - safest],
            SLACK,
        );
        let floor = safest - 1.01;
        let bounded = hedging.audit(&hedging.run("solve", &format!("--at-worst safe={floor}")));
        assert_close(
            &bounded[..1],
            &[most(
                points
                    .iter()
                    .filter(|own| own[1] >= floor)
                    .map(|own| own[0]),
            )],
            SLACK,
        );
    });
}

#[test]
fn one_certain_future_gives_the_plain_answer() {
    for_seeds(seeds(20), |seed| {
        let trial = Trial::new(
            3 * seed + 2,
            Shape {
                periods: 2,
                is_packed: true,
                is_plant: seed % 2 == 0,
            },
            true,
        );
        let plain = trial.run("ideal", "");
        let mut model: Value = serde_json::from_str(&trial.desk.read("model.json")).unwrap();
        (model["scenarios"][0]["chance"], model["commit"]) = (json!(1), json!({"resources": true}));
        trial.desk.write("certain.json", model.to_string());
        let certain = trial.desk.json("ideal certain.json --threads 1");
        assert_close(
            &numbers(&certain["ideal"]),
            &numbers(&plain["ideal"]),
            SLACK,
        );
    });
}

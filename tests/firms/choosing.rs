//! `choose`, `alternatives`, `thresholds` and the reference point on firms, plants and futures, against all their plans.

use serde_json::Value;

use super::books::{Judged, SLACK};
use super::every_plan::MOST_OWNED;
use super::firm::list;
use super::generator::Shape;
use super::hedging::Hedging;
use super::trial::Trial;
use crate::enumeration::seeds;
use crate::support::choices::{assert_choice, assert_same, threshold};
use crate::support::oracle::most;
use crate::support::{assert_close, numbers};

fn trial(seed: u64) -> Trial {
    let shape = Shape {
        periods: [0, 2][seed as usize % 2],
        is_packed: true,
        is_plant: !seed.is_multiple_of(4),
    };
    Trial::new(seed, shape, true)
}

fn total(table: &[Vec<f64>], at: usize) -> f64 {
    table.iter().map(|row| row[at]).sum()
}

/// The list lacks the plans that acquire more than can be owned, and release some at once.
fn is_listed(row: &Value, key: &str) -> bool {
    row["kind"] != "resource" || row[key].as_f64() <= Some(MOST_OWNED as f64)
}

/// Whether a plan has what a row of `steps` is about, at this level.
fn has(trial: &Trial, row: &Value, level: f64, plan: &Judged) -> bool {
    let (first, ordered) = (&trial.firm.periods[0], &plan.choices.ordered);
    let model: Value = serde_json::from_str(&trial.desk.read("model.json")).unwrap();
    let mut offers = first.offers.iter().enumerate();
    match row["kind"].as_str().unwrap() {
        "resource" => {
            let r = first
                .resources
                .iter()
                .position(|resource| row["id"] == *resource.id);
            total(&plan.choices.acquired, r.unwrap()) >= level
        }
        "supplier" => {
            let sells = |id: &Option<String>| {
                list(&model["offers"]).iter().any(|offer| {
                    offer["id"].as_str() == id.as_deref() && offer["supplier"] == row["id"]
                })
            };
            offers.any(|(o, offer)| sells(&offer.id) && total(ordered, o) > 0.0)
        }
        _ => offers.any(|(o, offer)| {
            row["id"] == **offer.id.as_ref().unwrap_or(&first.items[offer.item].id)
                && ordered.iter().any(|orders| orders[o] >= level)
        }),
    }
}

#[test]
fn thresholds_are_those_of_all_plans() {
    let mut paying = 0;
    for trial in seeds(24).map(trial) {
        let answer = trial.run("thresholds", "");
        assert_eq!(answer["status"], "optimal");
        assert_same(
            &answer["least_budget"],
            Some(-most(trial.plans.iter().map(|plan| -plan.bill))),
        );
        let is_capped = trial.firm.periods[0]
            .offers
            .iter()
            .all(|offer| offer.amounts.max.is_finite());
        for row in list(&answer["steps"])
            .iter()
            .filter(|row| is_capped && is_listed(row, "level"))
        {
            let level = row["level"].as_f64().unwrap_or(0.0);
            let plans = trial
                .plans
                .iter()
                .map(|plan| (plan.bill, plan.gains[0], has(&trial, row, level, plan)));
            let [within_reach, pays_from] = threshold(&Vec::from_iter(plans));
            // Nor does it have all the plans that acquire one only to release it with the others.
            if row["kind"] != "resource"
                || trial.firm.periods[0]
                    .resources
                    .iter()
                    .all(|resource| resource.release_cost.is_none())
            {
                assert_same(&row["within_reach"], within_reach);
            }
            assert_same(&row["pays_from"], pays_from);
            paying += usize::from(pays_from.is_some());
        }
    }
    assert!(paying > 5);
}

#[test]
fn ranges_and_options_are_those_of_the_good_plans() {
    let mut options = 0;
    for trial in seeds(24).map(trial) {
        let (answer, firm) = (trial.run("alternatives", "--within 4"), &trial.firm);
        let floor = trial.audit(&answer["plan"]).gains[0] - 4.0 - SLACK;
        let good = || {
            trial
                .within(firm.budget)
                .filter(|plan| plan.gains[0] >= floor)
        };
        for row in list(&answer["ranges"]) {
            let i = firm.periods[0]
                .items
                .iter()
                .position(|item| row["id"] == *item.id)
                .unwrap();
            let amount = |plan: &Judged| match row["kind"] == "product" {
                true => total(&plan.choices.made, i),
                false => (0..firm.periods.len())
                    .map(|t| firm.used(&plan.choices, t, i))
                    .sum(),
            };
            assert_same(&row["least"], Some(-most(good().map(|plan| -amount(plan)))));
            assert_same(&row["most"], Some(most(good().map(amount))));
        }
        for row in list(&answer["options"])
            .iter()
            .filter(|row| is_listed(row, "count"))
        {
            let count = row["count"].as_f64().unwrap();
            let takes = |plan: &&Judged| {
                !has(&trial, row, count + 1.0, plan)
                    && (count == 0.0 || has(&trial, row, count, plan))
            };
            let best = trial
                .within(firm.budget)
                .filter(takes)
                .map(|plan| plan.gains[0])
                .reduce(f64::max);
            assert_same(&row["best"], best.map(|gain| firm.objectives[0].0 * gain));
            assert_eq!(row["is_good"], best >= Some(floor));
            options += 1;
        }
        for other in list(&answer["alternatives"]) {
            assert!(trial.audit(other).gains[0] >= floor);
        }
    }
    assert!(options > 10);
}

#[test]
fn the_choice_and_the_reference_point_are_those_of_the_front() {
    for trial in seeds(12).map(trial) {
        let (answer, front) = (trial.run("choose", ""), trial.front(trial.firm.budget));
        assert_choice(&answer, &front, |plan| trial.audit(plan).gains);

        let (id, scale) = (answer["scales"].as_object().unwrap().iter().next_back()).unwrap();
        let (k, target) = (front[0].len() - 1, front[0][front[0].len() - 1] + 1.0);
        let value = trial.firm.objectives[k].0 * target;
        let plan = trial.run(
            "solve",
            &format!("--method reference --targets {id}={value}"),
        );
        let gains = trial.audit(&plan).gains;
        assert!(
            front
                .iter()
                .any(|point| point.iter().zip(&gains).all(|(a, b)| (a - b).abs() < SLACK))
        );
        assert_same(
            &plan["score"],
            Some((target - most(front.iter().map(|point| point[k]))) / scale.as_f64().unwrap()),
        );
    }
}

#[test]
fn with_futures_the_choice_and_the_least_budget_are_those_of_all_commitments() {
    for hedging in seeds(9).map(Hedging::new) {
        assert_choice(&hedging.run("choose", ""), &hedging.points(), |plan| {
            hedging.audit(plan)
        });
        let thresholds = hedging.run("thresholds", "");
        assert_same(&thresholds["least_budget"], Some(hedging.least_budget()));
        let enough = thresholds["enough"]["mean"].as_f64().unwrap().max(0.0);
        let at_enough = hedging.run("solve", &format!("--budget {enough}"));
        assert_close(
            &numbers(&at_enough["objectives"])[..1],
            &[hedging.best_mean_at_any_budget()],
            SLACK,
        );

        let best = most(hedging.points().iter().map(|point| point[0]));
        let answer = hedging.run("alternatives", "--within 2");
        assert_eq!(answer["status"], "optimal");
        for other in list(&answer["alternatives"]) {
            assert!(numbers(&other["objectives"])[0] >= best - 2.0 - SLACK);
        }
    }
}

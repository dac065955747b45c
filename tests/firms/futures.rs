//! Seeded tiny firms with three futures. Each future's plans are listed, and grouped by what they commit to.

use std::collections::HashMap;

use fastrand::Rng;
use serde_json::{Value, json};

use super::books::{Choices, SLACK};
use super::every_plan::every_plan;
use super::firm::{Firm, list};
use super::generator::{Shape, draw};
use super::trial::Trial;
use crate::enumeration::{for_seeds, seeds};
use crate::support::oracle::{covers, most};
use crate::support::{assert_close, numbers};

const FUTURES: [(&str, f64); 3] = [("changed", 0.25), ("slump", 0.25), ("base", 0.5)];

struct Hedging {
    commit: Value,
    tail: f64,
    budget: f64,
    /// By future.
    trials: Vec<Trial>,
    /// For each commitment that leaves every future a plan: the best gain of each.
    choices: Vec<[f64; 3]>,
}

/// The mean of the worst `tail` of the chances.
fn summed_up(gains: [f64; 3], tail: f64) -> f64 {
    let mut worst_first: Vec<_> = gains.into_iter().zip(FUTURES.map(|own| own.1)).collect();
    worst_first.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut left, mut sum) = (tail, 0.0);
    for &(gain, chance) in &worst_first {
        sum += gain * chance.min(left);
        left = (left - chance).max(0.0);
    }
    if tail == 0.0 {
        worst_first[0].0
    } else {
        sum / tail
    }
}

fn committed(commit: &Value, choices: &Choices) -> Vec<u64> {
    let tables = [
        ("making", &choices.made),
        ("orders", &choices.ordered),
        ("resources", &choices.acquired),
        ("resources", &choices.released),
    ];
    let rows = tables.into_iter().flat_map(|(key, table)| {
        table.iter().take(if commit[key] == true {
            usize::MAX
        } else {
            usize::from(commit["until"].is_string())
        })
    });
    rows.flatten().map(|amount| *amount as u64).collect()
}

/// A firm in which what is committed may be left over.
fn in_future(model: &Value, future: &str) -> Firm {
    let (mut firm, commit) = (Firm::read(model, future), &model["commit"]);
    let is_committed = |key: &str| commit[key] == true || commit["until"].is_string();
    for period in &mut firm.periods {
        for (i, item) in period.items.iter_mut().enumerate() {
            let is_bought = period.offers.iter().any(|offer| offer.item == i);
            item.may_leave_over |= (item.is_product && is_committed("making"))
                || (is_bought && is_committed("orders"));
        }
    }
    firm
}

fn draw_with_futures(random: &mut Rng, seed: u64) -> Value {
    let shape = Shape {
        periods: [0, 2, 2][seed as usize % 3],
        is_packed: true,
        is_plant: random.bool(),
    };
    let mut model = draw(random, shape);
    let commits = [
        json!({"orders": true}),
        json!({"making": true, "resources": true}),
        json!({"until": "spring"}),
    ];
    model["commit"] = commits[random.usize(..2 + usize::from(shape.periods > 0))].clone();
    let mut slump = vec![json!({"product": "a", "key": "max", "set": 1})];
    if let Some(offer) = random
        .choice(list(&model["offers"]))
        .filter(|_| random.bool())
    {
        slump.push(json!({"offer": offer["id"], "key": random.choice(["max", "min_order", "order_cost"]), "set": 3}));
    }
    let changed = model["scenarios"][0]["changes"].take();
    model["scenarios"] = json!([{"id": "changed", "chance": 0.25, "changes": changed}, {"id": "slump", "chance": 0.25, "changes": slump}]);
    let (first, tail) = (
        model["objectives"][0]["maximize"].take(),
        random.choice([0.0, 0.25, 0.4, 0.75]),
    );
    model["objectives"] =
        json!([{"id": "mean", "maximize": first}, {"id": "safe", "maximize": first, "tail": tail}]);
    model
}

impl Hedging {
    /// Draws until every order has a limit, and there is a real choice of commitments.
    fn new(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        loop {
            let mut model = draw_with_futures(random, seed);
            let firms = FUTURES.map(|(future, _)| in_future(&model, future));
            let is_capped = firms[2].periods[0]
                .offers
                .iter()
                .all(|offer| offer.amounts.max.is_finite());
            let Some(plans) = firms
                .iter()
                .map(|firm| is_capped.then(|| every_plan(firm))?)
                .collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let budget = random
                .choice(&plans[2])
                .filter(|_| random.bool())
                .map_or(1000.0, |plan| plan.bill.max(0.0));
            let mut best: HashMap<Vec<u64>, [f64; 3]> = HashMap::new();
            for (future, own) in plans.iter().enumerate() {
                for plan in own.iter().filter(|plan| plan.bill <= budget) {
                    let gains = best
                        .entry(committed(&model["commit"], &plan.choices))
                        .or_insert([f64::MIN; 3]);
                    gains[future] = gains[future].max(plan.gains[0]);
                }
            }
            let choices: Vec<_> = best
                .into_values()
                .filter(|gains| !gains.contains(&f64::MIN))
                .collect();
            if choices.len() >= 3 {
                model["budget"] = json!(budget);
                let trials = FUTURES.into_iter().zip(firms).zip(plans);
                return Self {
                    trials: trials
                        .map(|(((future, _), firm), plans)| {
                            Trial::of_future(&model, future, firm, plans)
                        })
                        .collect(),
                    commit: model["commit"].clone(),
                    tail: model["objectives"][1]["tail"].as_f64().unwrap(),
                    budget,
                    choices,
                };
            }
        }
    }

    fn run(&self, command: &str, rest: &str) -> Value {
        self.trials[0]
            .desk
            .json(&format!("{command} model.json {rest} --threads 1"))
    }

    fn points(&self) -> Vec<Vec<f64>> {
        let point =
            |&gains: &[f64; 3]| [1.0, self.tail].map(|tail| summed_up(gains, tail)).to_vec();
        self.choices.iter().map(point).collect()
    }

    /// Checks every number of a plan, and that no future is idle. Returns its objectives.
    fn audit(&self, plan: &Value) -> Vec<f64> {
        let judged = FUTURES
            .iter()
            .zip(&self.trials)
            .zip(list(&plan["futures"]))
            .map(|(((future, _), trial), row)| {
                let mut part = row.clone();
                for table in ["schedule", "orders", "capacity"] {
                    part[table] = list(&plan[table])
                        .iter()
                        .filter(|own| own["future"] == *future)
                        .cloned()
                        .collect();
                }
                trial.audit(&part)
            });
        let judged: Vec<_> = judged.collect();
        for (own, trial) in judged.iter().zip(&self.trials) {
            let key = committed(&self.commit, &own.choices);
            assert!(
                key == committed(&self.commit, &judged[0].choices)
                    && own.bill <= self.budget + SLACK,
                "{plan}"
            );
            let alike = trial
                .within(self.budget)
                .filter(|other| committed(&self.commit, &other.choices) == key);
            assert_close(
                &own.gains[..1],
                &[most(alike.map(|other| other.gains[0]))],
                SLACK,
            );
        }
        let gains = [0, 1, 2].map(|future| judged[future].gains[0]);
        let values = [1.0, self.tail].map(|tail| summed_up(gains, tail)).to_vec();
        assert_eq!(plan["status"], "optimal");
        assert_close(
            &[&plan["objectives"]["mean"], &plan["objectives"]["safe"]]
                .map(|own| own.as_f64().unwrap()),
            &values,
            SLACK,
        );
        values
    }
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

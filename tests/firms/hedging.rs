//! A seeded tiny firm with three futures. Each future's plans are listed, and grouped by what they commit to.

use std::collections::HashMap;

use fastrand::Rng;
use serde_json::{Value, json};

use super::books::{Choices, Judged, SLACK};
use super::every_plan::every_plan;
use super::firm::{Firm, list};
use super::generator::{Shape, draw};
use super::trial::Trial;
use crate::support::oracle::most;
use crate::support::{Desk, assert_close};

pub(super) const FUTURES: [(&str, f64); 3] = [("changed", 0.25), ("slump", 0.25), ("base", 0.5)];

pub(super) struct Hedging {
    commit: Value,
    pub(super) tail: f64,
    pub(super) budget: f64,
    /// By future.
    pub(super) trials: Vec<Trial>,
    /// For each commitment that leaves every future a plan: the best gain of each.
    choices: Vec<[f64; 3]>,
}

/// The mean of the worst `tail` of the chances.
pub(super) fn summed_up(gains: [f64; 3], tail: f64) -> f64 {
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
    pub(super) fn new(seed: u64) -> Self {
        Self::with(seed, |_| {})
    }

    /// Draws and edits until every order has a limit, and there is a real choice of commitments.
    pub(super) fn with(seed: u64, edit: impl Fn(&mut Value)) -> Self {
        let random = &mut Rng::with_seed(seed);
        loop {
            let mut model = draw_with_futures(random, seed);
            edit(&mut model);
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

    pub(super) fn desk(&self) -> &Desk {
        &self.trials[0].desk
    }

    pub(super) fn model(&self) -> Value {
        serde_json::from_str(&self.desk().read("model.json")).unwrap()
    }

    /// For each commitment: the most of `amount` in each future, whatever the bill.
    fn most_by_commitment(
        &self,
        amount: impl Fn(&Judged) -> f64,
    ) -> impl Iterator<Item = [f64; 3]> {
        let mut all: HashMap<Vec<u64>, [f64; 3]> = HashMap::new();
        for (future, trial) in self.trials.iter().enumerate() {
            for plan in &trial.plans {
                let key = committed(&self.commit, &plan.choices);
                let most = &mut all.entry(key).or_insert([f64::MIN; 3])[future];
                *most = most.max(amount(plan));
            }
        }
        all.into_values()
            .filter(|amounts| !amounts.contains(&f64::MIN))
    }

    pub(super) fn least_budget(&self) -> f64 {
        -most(
            self.most_by_commitment(|plan| -plan.bill)
                .map(|savings| summed_up(savings, 0.0)),
        )
    }

    pub(super) fn best_mean_at_any_budget(&self) -> f64 {
        most(
            self.most_by_commitment(|plan| plan.gains[0])
                .map(|gains| summed_up(gains, 1.0)),
        )
    }

    pub(super) fn run(&self, command: &str, rest: &str) -> Value {
        self.trials[0]
            .desk
            .json(&format!("{command} model.json {rest} --threads 1"))
    }

    pub(super) fn points(&self) -> Vec<Vec<f64>> {
        let point =
            |&gains: &[f64; 3]| [1.0, self.tail].map(|tail| summed_up(gains, tail)).to_vec();
        self.choices.iter().map(point).collect()
    }

    /// Checks every number of a plan, and that no future is idle. Returns its objectives.
    pub(super) fn audit(&self, plan: &Value) -> Vec<f64> {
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

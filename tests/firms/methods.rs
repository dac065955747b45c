//! Every command on seeded firms, against the list of all their plans.

use fastrand::Rng;
use serde_json::{Value, json};

use super::books::{Judged, SLACK};
use super::every_plan::every_plan;
use super::firm::{Firm, list};
use super::generator::{Shape, draw};
use crate::enumeration::{for_seeds, seeds};
use crate::support::oracle::{Table, covers, most};
use crate::support::{Desk, assert_close, columns, numbers};

/// A firm on disk beside all its plans.
struct Trial {
    desk: Desk,
    firm: Firm,
    scenario: &'static str,
    /// The list is complete. Otherwise fractional orders may do better than any plan on it.
    is_packed: bool,
    /// Within the budget or not.
    plans: Vec<Judged>,
}

impl Trial {
    /// Draws until a firm is small enough to list, and has either a real choice of plans or, if asked for, none.
    fn new(seed: u64, shape: Shape, has_plans: bool) -> Self {
        let random = &mut Rng::with_seed(seed);
        let scenario = if seed % 3 == 2 { "changed" } else { "base" };
        loop {
            let mut model = draw(random, shape);
            let mut firm = Firm::read(&model, scenario);
            let Some(plans) = every_plan(&firm) else {
                continue;
            };
            if has_plans && plans.len() >= 8 {
                if random.u8(..4) > 0 {
                    firm.budget = plans[random.usize(..plans.len())].bill;
                }
            } else if !has_plans && plans.iter().all(|plan| plan.bill > 0.5) {
                firm.budget = plans
                    .iter()
                    .map(|plan| plan.bill - 0.5)
                    .fold(500.0, f64::min);
            } else {
                continue;
            }
            if firm.budget.is_finite() {
                model["budget"] = json!(firm.budget);
            }
            let desk = Desk::new();
            desk.write("model.json", model.to_string());
            println!("seed {seed}, scenario {scenario}: {model}");
            return Self {
                desk,
                firm,
                scenario,
                is_packed: shape.is_packed,
                plans,
            };
        }
    }

    fn line(&self, command: &str, rest: &str) -> String {
        let flag = if command == "sweep" {
            "--scenarios"
        } else {
            "--scenario"
        };
        format!(
            "{command} model.json {rest} {flag} {} --threads 1",
            self.scenario
        )
    }

    fn run(&self, command: &str, rest: &str) -> Value {
        self.desk.json(&self.line(command, rest))
    }

    fn within(&self, budget: f64) -> impl Iterator<Item = &Judged> {
        self.plans.iter().filter(move |plan| plan.bill <= budget)
    }

    /// The nondominated gains, in falling order.
    fn front(&self, budget: f64) -> Vec<Vec<f64>> {
        let mut all: Vec<_> = self.within(budget).map(|plan| &plan.gains).collect();
        all.sort_by(|a, b| b.partial_cmp(a).unwrap());
        let mut front: Vec<Vec<f64>> = Vec::new();
        for gains in all {
            if !front.iter().any(|better| covers(better, gains)) {
                front.push(gains.clone());
            }
        }
        front
    }

    fn gains(&self, values: &[f64]) -> Vec<f64> {
        values
            .iter()
            .zip(&self.firm.objectives)
            .map(|(value, (sign, _))| sign * value)
            .collect()
    }

    /// Rebuilds a plan from its orders and schedule, and checks every number in it.
    #[track_caller]
    fn audit(&self, plan: &Value) -> Judged {
        let (firm, first) = (&self.firm, &self.firm.periods[0]);
        let number = |row: &Value, key: &str| row[key].as_f64().unwrap();
        let place = |row: &Value| {
            let t = firm
                .periods
                .iter()
                .position(|period| period.name == row["period"]);
            (
                t.unwrap(),
                first
                    .items
                    .iter()
                    .position(|item| row["item"] == *item.id)
                    .unwrap(),
            )
        };
        let mut choices = firm.idle();
        for row in list(&plan["schedule"]) {
            let (t, i) = place(row);
            (choices.made[t][i], choices.sold[t][i]) = (number(row, "made"), number(row, "sold"));
        }
        for row in list(&plan["orders"]) {
            let ((t, i), quantity) = (place(row), number(row, "quantity"));
            let is_it = |o: &usize| {
                first.offers[*o].item == i
                    && first.offers[*o].id.as_deref() == row["offer"].as_str()
            };
            let o = (0..first.offers.len()).find(is_it).unwrap();
            assert!(quantity > SLACK, "a speck of an order in {plan}");
            assert_close(
                &[number(row, "cost")],
                &[firm.periods[t].offers[o].cost(quantity)],
                SLACK,
            );
            choices.ordered[t][o] = quantity;
        }
        let judged = firm
            .judge(&choices)
            .unwrap_or_else(|| panic!("a limit is broken by {plan}"));
        assert_eq!(
            list(&plan["schedule"]).len(),
            firm.periods.len() * first.items.len()
        );
        for row in list(&plan["schedule"]) {
            let (t, i) = place(row);
            let balance = firm.balances(&choices, i).unwrap()[t];
            let stated = ["used", "stock", "left_over"].map(|key| number(row, key));
            assert_close(
                &stated,
                &[balance.used, balance.stock, balance.left_over],
                SLACK,
            );
        }
        assert_close(&[number(plan, "spend")], &[judged.bill], SLACK);
        assert_close(
            &self.gains(&numbers(&plan["objectives"])),
            &judged.gains,
            SLACK,
        );
        judged
    }

    /// The gains of a plan that must be optimal, affordable, nondominated and free of padding.
    #[track_caller]
    fn efficient(&self, plan: &Value, budget: f64) -> Vec<f64> {
        assert_eq!(plan["status"], "optimal", "{plan}");
        let judged = self.audit(plan);
        assert!(judged.bill <= budget + SLACK, "{plan} is over {budget}");
        for other in self
            .within(budget)
            .filter(|other| covers(&other.gains, &judged.gains))
        {
            let is_better = other
                .gains
                .iter()
                .zip(&judged.gains)
                .any(|(a, b)| a - b > 1e-4);
            assert!(!is_better, "{other:?} dominates {plan}");
            let is_alike = other.choices.made == judged.choices.made
                && other.choices.sold == judged.choices.sold;
            assert!(
                !is_alike || other.bill >= judged.bill - SLACK,
                "{other:?} shows padding in {plan}"
            );
        }
        judged.gains
    }

    #[track_caller]
    fn assert_best(&self, plan: &Value, budget: f64, rank: impl Fn(&[f64]) -> f64) {
        let (got, best) = (
            rank(&self.efficient(plan, budget)),
            most(self.within(budget).map(|plan| rank(&plan.gains))),
        );
        assert!(
            got >= best - 1e-5,
            "{plan} ranks {got}, and another plan {best}"
        );
    }

    /// Each row of a run as the JSON of a plan.
    fn stored_plans(&self, run: &str) -> Vec<Value> {
        let [mut results, orders, schedule] =
            ["results", "orders", "schedule"].map(|table| self.desk.rows(run, table));
        for row in &mut results {
            let own = |table: &[Value]| {
                table
                    .iter()
                    .filter(|line| line["plan"] == row["plan"])
                    .cloned()
                    .collect::<Value>()
            };
            (row["orders"], row["schedule"]) = (own(&orders), own(&schedule));
            if !row["plan"].is_null() {
                let values = columns(row, "objective_").into_iter().enumerate();
                row["objectives"] = values.map(|(k, value)| (k.to_string(), value)).collect();
            }
        }
        results
    }

    fn ids(&self) -> &'static [&'static str] {
        &["first", "other0", "other1"][..self.firm.objectives.len()]
    }

    fn flag(&self, values: &[f64]) -> String {
        let pairs: Vec<_> = self
            .ids()
            .iter()
            .zip(values)
            .map(|(id, value)| format!("{id}={value}"))
            .collect();
        pairs.join(",")
    }

    fn payoff_table(&self) {
        let (answer, budget) = (self.run("ideal", ""), self.firm.budget);
        let table = Table::of(&self.front(budget));
        for (k, id) in self.ids().iter().enumerate() {
            self.assert_best(&answer["payoff"][id], budget, |gains| gains[k]);
            if self.is_packed {
                assert_close(
                    &self.efficient(&answer["payoff"][id], budget),
                    &table.rows[k],
                    SLACK,
                );
            }
        }
    }

    fn unscaled_weights(&self) {
        for weights in [[1.0, 3.0, 0.0], [0.0, 1.0, 2.0]] {
            let plan = self.run(
                "solve",
                &format!("--weights {} --scale none", self.flag(&weights)),
            );
            self.assert_best(&plan, self.firm.budget, |gains| {
                gains
                    .iter()
                    .zip(weights)
                    .map(|(gain, weight)| gain * weight)
                    .sum()
            });
        }
    }

    fn compromises(&self) {
        let (budget, weights) = (self.firm.budget, [0.5, 0.3, 0.2]);
        let table = Table::of(&self.front(budget));
        for method in ["weighted", "chebyshev"] {
            let plan = self.run(
                "solve",
                &format!("--method {method} --weights {}", self.flag(&weights)),
            );
            self.assert_best(&plan, budget, |gains| rank(method, &table, &weights, gains));
        }
        let aims: Vec<_> = table
            .ideal
            .iter()
            .zip(&table.scales)
            .map(|(ideal, scale)| ideal - scale / 4.0)
            .collect();
        let plan = self.run(
            "solve",
            &format!("--method goal --targets {}", self.flag(&self.gains(&aims))),
        );
        self.assert_best(&plan, budget, |gains| {
            (0..gains.len())
                .map(|k| (gains[k] - aims[k]).min(0.0) / table.scales[k])
                .sum()
        });
        let plan = self.run("solve", "--order first=4,other0");
        self.assert_best(&plan, budget, |gains| {
            if gains[0] >= table.ideal[0] - 4.0 {
                gains[1]
            } else {
                f64::MIN
            }
        });
    }

    fn metaoptimum(&self) {
        let (answer, budget) = (self.run("metaoptimum", ""), self.firm.budget);
        let Table { ideal, scales, .. } = Table::of(&self.front(budget));
        let unit = |k: usize| {
            if ideal[k] == 0.0 {
                scales[k]
            } else {
                ideal[k].abs()
            }
        };
        self.assert_best(&answer["design"], budget, |gains| {
            -most((0..gains.len()).map(|k| (ideal[k] - gains[k]) / unit(k)))
        });
        let least = self
            .plans
            .iter()
            .filter(|plan| covers(&plan.gains, &ideal))
            .map(|plan| plan.bill)
            .reduce(f64::min);
        assert_close(
            answer["metaoptimal_budget"].as_f64().as_slice(),
            least.as_slice(),
            SLACK,
        );
        if least.is_some() {
            assert!(covers(&self.audit(&answer["metaoptimum"]).gains, &ideal));
        }
    }

    fn complete_front(&self) {
        assert_eq!(self.run("front", "--all --out front")["complete"], true);
        let budget = self.firm.budget;
        let mut points: Vec<_> = self
            .stored_plans("front")
            .iter()
            .map(|plan| self.efficient(plan, budget))
            .collect();
        points.sort_by(|a, b| b.partial_cmp(a).unwrap());
        assert_eq!(points, self.front(budget));
    }

    fn sweep(&self, method: &str) {
        let dearest = most(self.plans.iter().map(|plan| plan.bill))
            .ceil()
            .max(4.0);
        let budgets = format!("{},{},{dearest}", dearest / 4.0, dearest / 2.0);
        self.run(
            "sweep",
            &format!("--method {method} --budgets {budgets} --weight-steps 3 --out sweep"),
        );
        for row in self.stored_plans("sweep") {
            let budget = row["budget"].as_f64().unwrap();
            let front = self.front(budget);
            if front.is_empty() {
                assert_eq!(row["status"], "infeasible");
            } else {
                let (table, weights) = (Table::of(&front), columns(&row, "weight_"));
                self.assert_best(&row, budget, |gains| rank(method, &table, &weights, gains));
            }
        }
    }

    /// Given what is made, `evaluate` must choose the best sales and orders.
    fn evaluate(&self) {
        let affordable: Vec<_> = self.within(self.firm.budget).collect();
        let made = &affordable[affordable.len() / 2].choices.made;
        let has_periods = !self.firm.periods[0].name.is_null();
        let mut file = format!(
            "product,quantity{}\n",
            if has_periods { ",period" } else { "" }
        );
        for (period, made) in self.firm.periods.iter().zip(made) {
            let name = period
                .name
                .as_str()
                .map_or(String::new(), |name| format!(",{name}"));
            for (item, made) in period
                .items
                .iter()
                .zip(made)
                .filter(|(item, _)| item.is_product)
            {
                file += &format!("{},{made}{name}\n", item.id);
            }
        }
        self.desk.write("today.csv", file);
        let answer = self.run("evaluate", "today.csv");
        assert_eq!(answer["broken"], json!([]), "{answer}");
        let judged = self.audit(&answer["plan"]);
        let alike = affordable.iter().filter(|plan| plan.choices.made == *made);
        let best = alike
            .map(|plan| &plan.gains)
            .max_by(|a, b| a.partial_cmp(b).unwrap());
        assert_eq!((&judged.choices.made, Some(&judged.gains)), (made, best));
        if !answer["better"].is_null() {
            assert!(covers(
                &self.efficient(&answer["better"], self.firm.budget),
                &judged.gains
            ));
        } else {
            assert!(
                self.front(self.firm.budget).contains(&judged.gains),
                "{answer}"
            );
        }
    }
}

fn rank(method: &str, table: &Table, weights: &[f64], gains: &[f64]) -> f64 {
    let misses =
        (0..gains.len()).map(|k| weights[k] * (table.ideal[k] - gains[k]) / table.scales[k]);
    -if method == "weighted" {
        misses.sum()
    } else {
        most(misses)
    }
}

fn shape(seed: u64, is_packed: bool) -> Shape {
    Shape {
        periods: [0, 2, 0, 2, 3][seed as usize % 5],
        is_packed,
    }
}

#[test]
fn every_method_finds_the_best_of_all_plans() {
    for_seeds(seeds(30), |seed| {
        let trial = Trial::new(seed, shape(seed, true), true);
        trial.payoff_table();
        trial.unscaled_weights();
        trial.compromises();
        trial.metaoptimum();
    });
}

#[test]
fn fronts_are_complete_and_sweeps_exact() {
    for_seeds(seeds(20), |seed| {
        let trial = Trial::new(seed + 1_000_000, shape(seed, true), true);
        trial.complete_front();
        trial.sweep(["weighted", "chebyshev"][seed as usize % 2]);
    });
}

#[test]
fn evaluate_completes_a_plan_as_well_as_possible() {
    for_seeds(seeds(15), |seed| {
        Trial::new(seed + 2_000_000, shape(seed, true), true).evaluate()
    });
}

#[test]
fn with_fractional_orders_no_whole_plan_is_better() {
    for_seeds(seeds(30), |seed| {
        let trial = Trial::new(seed + 3_000_000, shape(seed, false), true);
        trial.payoff_table();
        trial.unscaled_weights();
    });
}

#[test]
fn a_firm_with_no_plan_is_infeasible_and_names_the_budget_that_would_do() {
    for_seeds(seeds(20), |seed| {
        let trial = Trial::new(seed + 4_000_000, shape(seed, true), false);
        let answer = trial.desk.json_with_exit(&trial.line("solve", ""), 3);
        assert_eq!(answer["status"], "infeasible");
        let least = trial.plans.iter().map(|plan| plan.bill).reduce(f64::min);
        assert_close(
            answer["least_budget"].as_f64().as_slice(),
            least.as_slice(),
            SLACK,
        );
        assert!(
            least.is_some() || !list(&answer["conflict"]).is_empty(),
            "{answer}"
        );
    });
}

#[test]
fn one_period_gives_the_same_answer_as_none() {
    for_seeds(seeds(15), |seed| {
        let trial = Trial::new(
            seed + 5_000_000,
            Shape {
                periods: 0,
                is_packed: seed % 2 == 0,
            },
            true,
        );
        let without = trial.run("ideal", "");
        let mut model: Value = serde_json::from_str(&trial.desk.read("model.json")).unwrap();
        model["periods"] = json!(["only"]);
        trial.desk.write("model.json", model.to_string());
        let with = trial.run("ideal", "");
        for id in trial.ids() {
            let [with, without] =
                [&with, &without].map(|answer| numbers(&answer["payoff"][id]["objectives"]));
            assert_close(&with, &without, SLACK);
        }
    });
}

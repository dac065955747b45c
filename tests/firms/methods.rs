//! Every command on seeded firms, against the list of all their plans.

use serde_json::{Value, json};

use super::books::SLACK;
use super::firm::list;
use super::generator::Shape;
use super::trial::Trial;
use crate::enumeration::{for_seeds, seeds};
use crate::support::oracle::{Table, covers, most};
use crate::support::{assert_close, columns, numbers};

impl Trial {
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

pub(super) fn rank(method: &str, table: &Table, weights: &[f64], gains: &[f64]) -> f64 {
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
        is_plant: seed % 2 == 1,
    }
}

#[test]
fn every_method_finds_the_best_of_all_plans() {
    for_seeds(seeds(60), |seed| {
        let trial = Trial::new(seed, shape(seed, true), true);
        trial.payoff_table();
        trial.unscaled_weights();
        trial.compromises();
        trial.metaoptimum();
    });
}

#[test]
fn fronts_are_complete_and_sweeps_exact() {
    for_seeds(seeds(40), |seed| {
        let trial = Trial::new(seed + 1_000_000, shape(seed, true), true);
        trial.complete_front();
        trial.sweep(["weighted", "chebyshev"][seed as usize / 2 % 2]);
    });
}

#[test]
fn evaluate_completes_a_plan_as_well_as_possible() {
    for_seeds(seeds(30), |seed| {
        Trial::new(seed + 2_000_000, shape(seed, true), true).evaluate()
    });
}

#[test]
fn with_fractions_and_fewer_limits_no_listed_plan_is_better() {
    for_seeds(seeds(60), |seed| {
        let trial = Trial::new(seed + 3_000_000, shape(seed, false), true);
        trial.payoff_table();
        trial.unscaled_weights();
    });
}

#[test]
fn a_firm_with_no_plan_is_infeasible_and_names_the_budget_that_would_do() {
    for_seeds(seeds(40), |seed| {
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
                is_plant: false,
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

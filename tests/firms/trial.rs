//! A seeded firm beside all its plans, and the audit of a plan that the product returns for it.

use fastrand::Rng;
use serde_json::{Value, json};

use super::books::{Judged, SLACK};
use super::every_plan::every_plan;
use super::firm::{Firm, list};
use super::generator::{Shape, draw};
use crate::support::oracle::{covers, most};
use crate::support::{Desk, assert_close, columns, numbers};

/// A firm on disk beside all its plans.
pub(super) struct Trial {
    pub(super) desk: Desk,
    pub(super) firm: Firm,
    scenario: &'static str,
    /// The list is complete. Otherwise fractions or larger batches may do better than any plan on it.
    pub(super) is_packed: bool,
    /// Within the budget or not.
    pub(super) plans: Vec<Judged>,
}

impl Drop for Trial {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!(
                "in scenario {} of {}",
                self.scenario,
                self.desk.read("model.json")
            );
        }
    }
}

impl Trial {
    /// Draws until a firm is small enough to list, and has either a real choice of plans or, if asked for, none.
    pub(super) fn new(seed: u64, shape: Shape, has_plans: bool) -> Self {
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
            return Self {
                desk,
                firm,
                scenario,
                is_packed: shape.is_packed,
                plans,
            };
        }
    }

    /// For auditing what a plan does in one future.
    pub(super) fn of_future(
        model: &Value,
        scenario: &'static str,
        firm: Firm,
        plans: Vec<Judged>,
    ) -> Self {
        let desk = Desk::new();
        desk.write("model.json", model.to_string());
        Self {
            desk,
            firm,
            scenario,
            is_packed: true,
            plans,
        }
    }

    pub(super) fn line(&self, command: &str, rest: &str) -> String {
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

    pub(super) fn run(&self, command: &str, rest: &str) -> Value {
        self.desk.json(&self.line(command, rest))
    }

    pub(super) fn within(&self, budget: f64) -> impl Iterator<Item = &Judged> {
        self.plans.iter().filter(move |plan| plan.bill <= budget)
    }

    /// The nondominated gains, in falling order.
    pub(super) fn front(&self, budget: f64) -> Vec<Vec<f64>> {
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

    pub(super) fn gains(&self, values: &[f64]) -> Vec<f64> {
        values
            .iter()
            .zip(&self.firm.objectives)
            .map(|(value, (sign, _))| sign * value)
            .collect()
    }

    /// Rebuilds a plan from its orders and schedule, and checks every number in it.
    #[track_caller]
    pub(super) fn audit(&self, plan: &Value) -> Judged {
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
            choices.late[t][i] = number(row, "late");
            if first.items[i].storage.is_some() {
                choices.discarded[t][i] = number(row, "left_over");
            }
        }
        let capacity = list(&plan["capacity"]).iter().map(|row| {
            let t = firm
                .periods
                .iter()
                .position(|period| period.name == row["period"]);
            let r = first
                .resources
                .iter()
                .position(|own| row["resource"] == *own.id);
            (t.unwrap(), r.unwrap(), row)
        });
        let capacity: Vec<_> = capacity.collect();
        assert_eq!(capacity.len(), firm.periods.len() * first.resources.len());
        for &(t, r, row) in &capacity {
            (choices.acquired[t][r], choices.released[t][r]) =
                (number(row, "acquired"), number(row, "released"));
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
        for &(t, r, row) in &capacity {
            let own = firm.holdings(&choices, r).unwrap()[t];
            let stated = ["owned", "used", "overtime", "cost"].map(|key| number(row, key));
            assert_close(
                &stated,
                &[own.owned, own.used, own.overtime, own.cost],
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
    pub(super) fn efficient(&self, plan: &Value, budget: f64) -> Vec<f64> {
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
    pub(super) fn assert_best(&self, plan: &Value, budget: f64, rank: impl Fn(&[f64]) -> f64) {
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
    pub(super) fn stored_plans(&self, run: &str) -> Vec<Value> {
        let [mut results, orders, schedule] =
            ["results", "orders", "schedule"].map(|table| self.desk.rows(run, table));
        let has_plant = !self.firm.periods[0].resources.is_empty();
        let capacity = if has_plant {
            self.desk.rows(run, "capacity")
        } else {
            Vec::new()
        };
        for row in &mut results {
            let own = |table: &[Value]| {
                table
                    .iter()
                    .filter(|line| line["plan"] == row["plan"])
                    .cloned()
                    .collect::<Value>()
            };
            (row["orders"], row["schedule"], row["capacity"]) =
                (own(&orders), own(&schedule), own(&capacity));
            if !row["plan"].is_null() {
                let values = columns(row, "objective_").into_iter().enumerate();
                row["objectives"] = values.map(|(k, value)| (k.to_string(), value)).collect();
            }
        }
        results
    }
}

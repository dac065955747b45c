//! Answers by brute force: every plan, and every order in tenths of a unit. It shares no code with the product.

use std::collections::HashMap;

use denovo_model::{Model, Plan};
use serde_json::{Value, json};

/// Coefficients of the products, of the bill, and a constant.
#[derive(Clone)]
pub(crate) struct Sum(pub(crate) Vec<f64>, pub(crate) f64, pub(crate) f64);

impl Sum {
    fn at(&self, quantities: &[f64], bill: f64) -> f64 {
        let value = self
            .0
            .iter()
            .zip(quantities)
            .map(|(c, quantity)| c * quantity)
            .sum::<f64>()
            + self.1 * bill
            + self.2;
        (value * 1e6).round() / 1e6
    }

    fn text(&self) -> String {
        let terms: Vec<_> = self
            .0
            .iter()
            .enumerate()
            .map(|(j, c)| format!("{c} * p{j}"))
            .collect();
        format!("{} + {} * spend + {}", terms.join(" + "), self.1, self.2)
    }
}

/// A small model. Products and materials are JSON entries without ids, and a product with no `max` is at most 12.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) budget: f64,
    pub(crate) surplus: bool,
    pub(crate) products: Vec<Value>,
    pub(crate) materials: Vec<Value>,
    /// Each is at most zero.
    pub(crate) rules: Vec<Sum>,
    /// Each with 1 to maximise or -1 to minimise.
    pub(crate) objectives: Vec<(f64, Sum)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Priced {
    pub(crate) quantities: Vec<f64>,
    pub(crate) bought: Vec<f64>,
    pub(crate) bill: f64,
    /// Objective values, turned so that more is better.
    pub(crate) gains: Vec<f64>,
}

impl Case {
    pub(crate) fn json(&self) -> Value {
        let named = |prefix: &str, entries: Vec<Value>| -> Value {
            let name = |(mut entry, index): (Value, usize)| {
                entry["id"] = format!("{prefix}{index}").into();
                entry
            };
            entries.into_iter().zip(0..).map(name).collect()
        };
        let rules = self
            .rules
            .iter()
            .map(|sum| json!({"rule": format!("{} <= 0", sum.text())}));
        let goal = |(sign, sum): &(f64, Sum)| json!({if *sign > 0.0 { "maximize" } else { "minimize" }: sum.text()});
        json!({
            "budget": self.budget,
            "surplus": self.surplus,
            "products": named("p", self.products.clone()),
            "materials": named("m", self.materials.clone()),
            "constraints": named("r", rules.collect()),
            "objectives": named("o", self.objectives.iter().map(goal).collect()),
        })
    }

    pub(crate) fn model(&self) -> Model {
        Model::new(serde_json::from_value(self.json()).unwrap()).unwrap()
    }

    /// Every valid plan within `budget`.
    pub(crate) fn plans(&self, budget: f64) -> Vec<Priced> {
        let mut all = vec![Vec::new()];
        for product in &self.products {
            let range =
                product["min"].as_u64().unwrap_or(0)..=product["max"].as_u64().unwrap_or(12);
            all = all
                .iter()
                .flat_map(|plan| {
                    range
                        .clone()
                        .map(move |made| [&plan[..], &[made as f64]].concat())
                })
                .collect();
        }
        let mut orders = HashMap::new();
        let price = |quantities: Vec<f64>| {
            let (mut bought, mut bill) = (Vec::new(), 0.0);
            for (i, material) in self.materials.iter().enumerate() {
                let amounts = self
                    .products
                    .iter()
                    .map(|product| tenths(&product["recipe"][format!("m{i}")]).unwrap_or(0));
                let used: i64 = amounts
                    .zip(&quantities)
                    .map(|(amount, &made)| amount * made as i64)
                    .sum();
                let (order, cost) = (*orders
                    .entry((i, used))
                    .or_insert_with(|| cheapest(material, used, self.surplus)))?;
                bought.push(order);
                bill += cost;
            }
            let gains = self
                .objectives
                .iter()
                .map(|(sign, sum)| sign * sum.at(&quantities, bill))
                .collect();
            let is_valid = bill <= budget + 1e-9
                && self
                    .rules
                    .iter()
                    .all(|rule| rule.at(&quantities, bill) <= 0.0);
            is_valid.then_some(Priced {
                quantities,
                bought,
                bill,
                gains,
            })
        };
        all.into_iter().filter_map(price).collect()
    }

    /// The oracle's entry for `plan`, after checking that the plan is valid and priced alike.
    #[track_caller]
    pub(crate) fn audit<'a>(&self, plan: &Plan, valid: &'a [Priced]) -> &'a Priced {
        let priced = valid
            .iter()
            .find(|priced| priced.quantities == plan.quantities)
            .expect("the plan breaks a rule");
        let gains: Vec<_> = plan
            .values
            .iter()
            .zip(&self.objectives)
            .map(|(value, (sign, _))| sign * value)
            .collect();
        super::assert_close(&gains, &priced.gains, 1e-6);
        super::assert_close(&[plan.spend], &[priced.bill], 1e-6);
        super::assert_close(
            &plan
                .purchases
                .iter()
                .map(|purchase| purchase.bought)
                .collect::<Vec<_>>(),
            &priced.bought,
            1e-9,
        );
        priced
    }
}

fn tenths(value: &Value) -> Option<i64> {
    value.as_f64().map(|number| (number * 10.0).round() as i64)
}

/// The order and its cost, or `None` if the supplier cannot cover the use.
fn cheapest(material: &Value, used: i64, surplus: bool) -> Option<(f64, f64)> {
    let [stock, pack, least, most] =
        ["stock", "pack", "min_order", "max"].map(|key| tenths(&material[key]));
    let need = used - stock.unwrap_or(0);
    if need <= 0 {
        return Some((0.0, 0.0));
    }
    let breaks = material["breaks"].as_array().into_iter().flatten();
    let breaks: Vec<_> = breaks
        .map(|step| {
            (
                tenths(&step["from"]).unwrap(),
                step["price"].as_f64().unwrap(),
            )
        })
        .collect();
    let first_price = material["price"].as_f64().unwrap();
    let price_at = |order: i64| {
        breaks
            .iter()
            .rfind(|step| step.0 <= order)
            .map_or(first_price, |step| step.1)
    };
    let cost = |order: i64| {
        let goods: f64 = if material["pricing"] == "incremental" {
            (0..order).map(price_at).sum()
        } else {
            order as f64 * price_at(order)
        };
        goods / 10.0 + material["order_cost"].as_f64().unwrap_or(0.0)
    };
    let may_leave_over = surplus || stock.or(pack).or(least).is_some();
    let far_enough = need
        .max(least.unwrap_or(0))
        .max(breaks.last().map_or(0, |step| step.0))
        + pack.unwrap_or(0);
    let orders = (need..=if may_leave_over { far_enough } else { need }).filter(|&order| {
        order % pack.unwrap_or(1) == 0
            && order >= least.unwrap_or(0)
            && order <= most.unwrap_or(i64::MAX)
    });
    orders
        .map(|order| (order as f64 / 10.0, cost(order)))
        .reduce(|best, next| if next.1 < best.1 - 1e-9 { next } else { best })
}

pub(crate) fn covers(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a >= b)
}

/// The nondominated gains, each once, in falling order.
pub(crate) fn front(plans: &[Priced]) -> Vec<Vec<f64>> {
    let mut all: Vec<_> = plans.iter().map(|plan| plan.gains.clone()).collect();
    all.sort_by(|a, b| b.partial_cmp(a).unwrap());
    all.dedup();
    all.iter()
        .filter(|point| {
            !all.iter()
                .any(|other| other != *point && covers(other, point))
        })
        .cloned()
        .collect()
}

pub(crate) fn most(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

/// The payoff table in gains, as the manual defines it.
pub(crate) struct Table {
    pub(crate) rows: Vec<Vec<f64>>,
    pub(crate) ideal: Vec<f64>,
    pub(crate) scales: Vec<f64>,
}

impl Table {
    pub(crate) fn of(front: &[Vec<f64>]) -> Self {
        let objectives = 0..front[0].len();
        let best_in = |k: usize| {
            front
                .iter()
                .max_by(|a, b| (a[k], a).partial_cmp(&(b[k], b)).unwrap())
                .unwrap()
                .clone()
        };
        let rows: Vec<_> = objectives.clone().map(best_in).collect();
        let ideal: Vec<_> = objectives.clone().map(|k| rows[k][k]).collect();
        let scale = |k: usize| match most(rows.iter().map(|row| ideal[k] - row[k])) {
            0.0 => ideal[k].abs().max(1.0),
            range => range,
        };
        Self {
            scales: objectives.map(scale).collect(),
            rows,
            ideal,
        }
    }
}

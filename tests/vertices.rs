//! Continuous, mixed, unbounded and badly scaled models, against their vertices in exact arithmetic.

use denovo_criteria::Study;
use denovo_milp::Outcome;
use denovo_model::{Model, Status};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::enumeration::{for_seeds, seeds};
use crate::support::Prover;

/// Factors of the three quantities, and a constant. As a limit it is at most 0.
type Form = [i128; 4];

/// No vertex of these small whole numbers lies this far out.
const FAR: i128 = 1_000_000_000;

struct Material {
    recipe: [i128; 3],
    price: i128,
    order_cost: i128,
    /// Its start, its price, and whether that is for all units.
    price_break: Option<(i128, i128, bool)>,
}

struct Case {
    prices: [i128; 3],
    most: [Option<i128>; 3],
    /// The first product comes in whole units, and has a `max`.
    is_mixed: bool,
    materials: [Material; 2],
    rules: Vec<Form>,
    budget: Option<i128>,
}

/// What each number is multiplied by when the same model is written in other units.
struct Units {
    products: [f64; 3],
    materials: [f64; 2],
    rules: f64,
    money: f64,
}

const PLAIN: Units = Units {
    products: [1.0; 3],
    materials: [1.0; 2],
    rules: 1.0,
    money: 1.0,
};

#[derive(Debug, PartialEq)]
enum Truth {
    Infeasible,
    Unbounded,
    Best(f64),
}

fn draw(seed: u64) -> Case {
    let random = &mut Rng::with_seed(seed);
    let is_mixed = seed % 2 == 1;
    let materials = [0; 2].map(|_| {
        let (price, from) = (random.i128(2..6), random.i128(3..30));
        let breaks = [
            (from, price - 1, true),
            (from, price - 2, false),
            (from, price + 3, false),
        ];
        Material {
            recipe: [0; 3].map(|_| random.i128(0..4)),
            order_cost: random.i128(-40..30).max(0),
            price_break: breaks.get(random.usize(..5)).copied(),
            price,
        }
    });
    let rule = |random: &mut Rng| {
        let factors = [
            random.i128(1..4),
            random.i128(-2..4),
            random.i128(-2..4),
            -random.i128(1..40),
        ];
        if random.u8(..3) == 0 {
            factors.map(|factor| -factor)
        } else {
            factors
        }
    };
    Case {
        prices: [0; 3].map(|_| random.i128(1..25)),
        most: [0, 1, 2].map(|j| {
            (is_mixed && j == 0 || random.bool())
                .then(|| random.i128(1..if j == 0 { 5 } else { 20 }))
        }),
        rules: (0..random.u8(..3)).map(|_| rule(random)).collect(),
        budget: (random.u8(..3) > 0).then(|| random.i128(20..300)),
        is_mixed,
        materials,
    }
}

fn determinant([a, b, c]: [[i128; 3]; 3]) -> i128 {
    a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0])
        + a[2] * (b[0] * c[1] - b[1] * c[0])
}

fn at(form: &Form, point: &Form) -> i128 {
    form[0] * point[0] + form[1] * point[1] + form[2] * point[2] + form[3] * point[3]
}

/// The largest value of `gain` at a vertex of `limits`, by Cramer's rule.
fn best_vertex(gain: &Form, limits: &[Form]) -> Option<f64> {
    let mut best = None;
    for (i, a) in limits.iter().enumerate() {
        for (j, b) in limits[..i].iter().enumerate() {
            for c in &limits[..j] {
                let minor = |x: usize, y: usize, z: usize| {
                    determinant([[a[x], a[y], a[z]], [b[x], b[y], b[z]], [c[x], c[y], c[z]]])
                };
                let divisor = minor(0, 1, 2);
                let sign = divisor.signum();
                let point = [
                    -sign * minor(3, 1, 2),
                    -sign * minor(0, 3, 2),
                    -sign * minor(0, 1, 3),
                    divisor.abs(),
                ];
                if divisor != 0 && limits.iter().all(|limit| at(limit, &point) <= 0) {
                    let value = at(gain, &point) as f64 / point[3] as f64;
                    best = Some(value.max(best.unwrap_or(value)));
                }
            }
        }
    }
    best
}

impl Material {
    /// Each way to buy it, as the limit on the use and the bill there.
    fn pieces(&self) -> Vec<(Form, Form)> {
        let used = |factor: i128, constant| {
            [
                factor * self.recipe[0],
                factor * self.recipe[1],
                factor * self.recipe[2],
                constant,
            ]
        };
        let (fee, nothing) = (self.order_cost, (used(1, 0), [0; 4]));
        let Some((from, price, is_all_units)) = self.price_break else {
            return vec![nothing, ([0; 4], used(self.price, fee))];
        };
        let below = (used(1, -from), used(self.price, fee));
        if is_all_units {
            vec![
                nothing,
                below,
                (used(-1, from), used(price, fee)),
                (used(1, -from), used(0, fee + price * from)),
            ]
        } else {
            vec![
                nothing,
                below,
                (
                    used(-1, from),
                    used(price, fee + (self.price - price) * from),
                ),
            ]
        }
    }
}

impl Case {
    fn best_within(&self, far: i128) -> Option<f64> {
        let along = |j: usize, factor, constant| {
            std::array::from_fn(|k| {
                if k == j {
                    factor
                } else if k == 3 {
                    constant
                } else {
                    0
                }
            })
        };
        let first_ranges: Vec<_> = match self.most[0] {
            Some(most) if self.is_mixed => (0..=most).map(|made| (made, made)).collect(),
            most => vec![(0, most.unwrap_or(far))],
        };
        let mut found = Vec::new();
        for (one, one_bill) in self.materials[0].pieces() {
            for (other, other_bill) in self.materials[1].pieces() {
                let bill: Form = std::array::from_fn(|k| one_bill[k] + other_bill[k]);
                let profit: Form =
                    std::array::from_fn(|k| self.prices.get(k).unwrap_or(&0) - bill[k]);
                for &(least, most) in &first_ranges {
                    let mut limits = [
                        &self.rules[..],
                        &[one, other, along(0, -1, least), along(0, 1, -most)],
                    ]
                    .concat();
                    limits.extend((1..3).flat_map(|j| {
                        [along(j, -1, 0), along(j, 1, -self.most[j].unwrap_or(far))]
                    }));
                    limits.extend(
                        self.budget
                            .map(|budget| [bill[0], bill[1], bill[2], bill[3] - budget]),
                    );
                    found.extend(best_vertex(&profit, &limits));
                }
            }
        }
        found.into_iter().reduce(f64::max)
    }

    fn truth(&self) -> Truth {
        match self.best_within(FAR) {
            None => Truth::Infeasible,
            Some(best) if best > 1e6 && self.best_within(2 * FAR) > Some(best) => Truth::Unbounded,
            Some(best) => Truth::Best(best),
        }
    }

    fn json(&self, units: &Units) -> Value {
        let money = |amount: i128| amount as f64 * units.money;
        let product = |j: usize| {
            let lines = (0..2).filter(|&i| self.materials[i].recipe[j] > 0);
            let amount = |i: usize| {
                self.materials[i].recipe[j] as f64 * units.materials[i] / units.products[j]
            };
            json!({
                "id": format!("p{j}"), "price": money(self.prices[j]) / units.products[j], "integer": self.is_mixed && j == 0,
                "max": self.most[j].map(|most| most as f64 * units.products[j]),
                "recipe": lines.map(|i| (format!("m{i}"), json!(amount(i)))).collect::<serde_json::Map<_, _>>(),
            })
        };
        let material = |i: usize| {
            let (material, unit) = (&self.materials[i], units.materials[i]);
            let mut row = json!({"id": format!("m{i}"), "price": money(material.price) / unit, "order_cost": money(material.order_cost)});
            if let Some((from, price, is_all_units)) = material.price_break {
                row["pricing"] = json!(if is_all_units {
                    "all-units"
                } else {
                    "incremental"
                });
                row["breaks"] = json!([{"from": from as f64 * unit, "price": money(price) / unit}]);
            }
            row
        };
        let rule = |(k, form): (usize, &Form)| {
            let terms = [0, 1, 2].map(|j| {
                format!(
                    "({}) * p{j}",
                    form[j] as f64 * units.rules / units.products[j]
                )
            });
            json!({"id": format!("r{k}"), "rule": format!("{} <= {}", terms.join(" + "), -form[3] as f64 * units.rules)})
        };
        json!({
            "budget": self.budget.map(money), "products": ([0, 1, 2].map(product)), "materials": ([0, 1].map(material)),
            "constraints": self.rules.iter().enumerate().map(rule).collect::<Value>(),
            "objectives": [{"id": "profit", "maximize": "profit"}],
        })
    }

    /// Solves it in these units, and returns the true answer.
    fn check(&self, units: &Units) -> Truth {
        self.check_with(units, Prover::Highs);
        self.check_with(units, Prover::Ours)
    }

    fn check_with(&self, units: &Units, prover: Prover) -> Truth {
        let (json, truth) = (self.json(units), self.truth());
        let model = Model::new(serde_json::from_value(json.clone()).unwrap()).unwrap();
        let Outcome {
            status,
            plan,
            reason,
            ..
        } = Study::new(&model, &prover.solver()).best_in(0);
        let found = plan.map(|plan| plan.values[0] / units.money);
        let is_right = match truth {
            Truth::Infeasible => status == Status::Infeasible,
            Truth::Unbounded => status == Status::Unbounded,
            Truth::Best(best) => {
                status == Status::Optimal
                    && (found.unwrap() - best).abs() <= 1e-6 * best.abs().max(1.0)
            }
        };
        assert!(
            is_right,
            "{status} {found:?} ({reason:?}), but the truth is {truth:?} for {json}"
        );
        truth
    }
}

#[test]
fn continuous_and_mixed_models_have_their_true_status_and_optimum() {
    let truths = for_seeds(seeds(150), |seed| draw(seed).check(&PLAIN));
    assert!(
        truths.contains(&Truth::Unbounded) && truths.contains(&Truth::Infeasible),
        "too few kinds were drawn"
    );
}

#[test]
fn a_change_of_units_does_not_change_the_answer() {
    for_seeds(seeds(150), |seed| {
        let (case, mut random) = (draw(seed), Rng::with_seed(!seed));
        let mut power = |most: i32| 10f64.powi(random.i32(-most..=most));
        let mut units = Units {
            products: [0; 3].map(|_| power(4)),
            materials: [0; 2].map(|_| power(6)),
            rules: power(6),
            money: power(3),
        };
        if case.is_mixed {
            units.products[0] = 1.0;
        }
        case.check(&units);
    });
}

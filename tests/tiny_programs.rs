//! Tiny programs with equations and shuffled rows, on which a solver's presolve is easily wrong.
//!
//! The oracle tries every value of the whole columns, and every vertex of the continuous ones.

use denovo_criteria::Study;
use denovo_milp::Solver;
use denovo_model::{Model, Status};
use fastrand::Rng;
use serde_json::json;

use crate::enumeration::{for_seeds, seeds};

const CONTINUOUS: usize = 3;
/// Products that nothing names. With so many, a program is large enough to go through presolve.
const PADDING: usize = 20;

/// The continuous columns come first.
struct Program {
    most: Vec<f64>,
    gains: Vec<f64>,
    /// Coefficients, a relation and a bound.
    rows: Vec<(Vec<f64>, &'static str, f64)>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Program {
    fn random(random: &mut Rng) -> Self {
        let count = CONTINUOUS + random.usize(2..=4);
        let step = |j| if j < CONTINUOUS { 0.5 } else { 1.0 };
        let steps: Vec<u8> = (0..count)
            .map(|j| random.u8(if j < CONTINUOUS { 0..6 } else { 1..3 }))
            .collect();
        // Most rows are tight at one point, so that most programs have a plan and rows force their columns.
        let point: Vec<f64> = (0..count)
            .map(|j| step(j) * f64::from(random.u8(..=steps[j])))
            .collect();
        let rows = (0..random.usize(2..=5)).map(|_| {
            let mut terms: Vec<f64> = (0..count)
                .map(|_| f64::from(random.i8(-3..=3) * i8::from(random.bool())))
                .collect();
            terms[random.usize(..count)] = f64::from(random.i8(1..=2));
            let shift = 0.5 * f64::from(random.i8(-2..=2) * i8::from(random.u8(..4) == 0));
            let bound = dot(&terms, &point) + shift;
            (terms, ["<=", ">=", "="][random.usize(..3)], bound)
        });
        Self {
            rows: rows.collect(),
            most: (0..count).map(|j| step(j) * f64::from(steps[j])).collect(),
            gains: (0..count)
                .map(|_| 0.5 * f64::from(random.i8(-9..=9)))
                .collect(),
        }
    }

    fn model(&self, random: &mut Rng) -> Model {
        let sum = |terms: &[f64]| {
            let terms = terms
                .iter()
                .enumerate()
                .map(|(j, c)| format!("({c}) * x{j}"));
            terms.collect::<Vec<_>>().join(" + ")
        };
        let mut products: Vec<_> = (self.most.iter().enumerate())
            .map(
                |(j, most)| json!({"id": format!("x{j}"), "max": most, "integer": j >= CONTINUOUS}),
            )
            .collect();
        let mut rules: Vec<_> = (self.rows.iter().enumerate())
            .map(|(i, (terms, relation, bound))| json!({"id": format!("r{i}"), "rule": format!("{} {relation} {bound}", sum(terms))}))
            .collect();
        random.shuffle(&mut products);
        random.shuffle(&mut rules);
        let padding = 0..PADDING * usize::from(random.bool());
        products.extend(padding.map(|j| json!({"id": format!("pad{j}"), "max": 1})));
        let objective = json!({"id": "gain", "maximize": sum(&self.gains)});
        let spec = json!({"products": products, "constraints": rules, "objectives": [objective]});
        Model::new(serde_json::from_value(spec).unwrap()).unwrap()
    }

    fn allows(&self, x: &[f64]) -> bool {
        let keeps = |(terms, relation, bound): &(Vec<f64>, &str, f64)| {
            let excess = dot(terms, x) - bound;
            (excess <= 1e-9 || *relation == ">=") && (excess >= -1e-9 || *relation == "<=")
        };
        x.iter()
            .zip(&self.most)
            .all(|(x, most)| (-1e-9..=most + 1e-9).contains(x))
            && self.rows.iter().all(keeps)
    }

    /// The best gain with the whole columns as in `x`, over the points where three planes meet.
    fn best_vertex(&self, x: &mut [f64]) -> f64 {
        let rows = self.rows.iter().map(|(terms, _, bound)| {
            [
                terms[0],
                terms[1],
                terms[2],
                bound - dot(&terms[CONTINUOUS..], &x[CONTINUOUS..]),
            ]
        });
        let side =
            |j: usize, at: f64| [f64::from(j == 0), f64::from(j == 1), f64::from(j == 2), at];
        let planes: Vec<[f64; 4]> = rows
            .chain((0..CONTINUOUS).flat_map(|j| [side(j, 0.0), side(j, self.most[j])]))
            .collect();
        let mut best = f64::NEG_INFINITY;
        for (i, a) in planes.iter().enumerate() {
            for (k, b) in planes[..i].iter().enumerate() {
                for c in &planes[..k] {
                    let det = |[p, q, r]: [usize; 3]| {
                        a[p] * (b[q] * c[r] - b[r] * c[q]) - a[q] * (b[p] * c[r] - b[r] * c[p])
                            + a[r] * (b[p] * c[q] - b[q] * c[p])
                    };
                    let vertex =
                        [[3, 1, 2], [0, 3, 2], [0, 1, 3]].map(|order| det(order) / det([0, 1, 2]));
                    x[..CONTINUOUS].copy_from_slice(&vertex);
                    if self.allows(x) {
                        best = best.max(dot(&self.gains, x));
                    }
                }
            }
        }
        best
    }

    fn best(&self, x: &mut Vec<f64>) -> f64 {
        let Some(&most) = self.most.get(x.len()) else {
            return self.best_vertex(x);
        };
        let with = |value| {
            x.push(f64::from(value));
            let best = self.best(x);
            x.pop();
            best
        };
        (0..=most as u8).map(with).fold(f64::NEG_INFINITY, f64::max)
    }
}

#[test]
fn every_verdict_on_a_tiny_program_is_that_of_enumeration() {
    let have_plans = for_seeds(seeds(2_000), |seed| {
        let mut random = Rng::with_seed(seed);
        let program = Program::random(&mut random);
        let (model, best) = (
            program.model(&mut random),
            program.best(&mut vec![0.0; CONTINUOUS]),
        );
        let outcome = Study::new(&model, &Solver::default()).best_in(0);
        match &outcome.plan {
            Some(plan) => assert!(
                outcome.is_optimal() && (plan.values[0] - best).abs() < 1e-6,
                "{best}: {outcome:?}"
            ),
            None => assert_eq!(
                (outcome.status, best),
                (Status::Infeasible, f64::NEG_INFINITY)
            ),
        }
        outcome.plan.is_some()
    });
    assert!(have_plans.contains(&true) && have_plans.contains(&false));
}

/// The first is wrong with HiGHS's rule for forcing rows, and the second with its dual fixing. Both optima are GLPK's.
/// The third corrupts memory if it goes through presolve without the first rule.
#[test]
fn programs_that_presolve_got_wrong() {
    for (model, padding, best) in [
        (include_str!("fixtures/forcing-row.toml"), PADDING, 0.0),
        (include_str!("fixtures/dual-fixing.toml"), PADDING, 10.0),
        (include_str!("fixtures/kept-forcing-row.toml"), 0, -0.25),
    ] {
        let padding = (0..padding).map(|j| format!("{{ id = 'pad{j}', max = 1 }},"));
        let padded = format!("products = [{}", padding.collect::<String>());
        let desk = crate::support::Desk::new();
        desk.write("model.toml", model);
        desk.replace("model.toml", "products = [", &padded);
        let plan = desk.json("solve model.toml");
        assert_eq!(
            (plan["status"].as_str(), plan["objectives"]["gain"].as_f64()),
            (Some("optimal"), Some(best))
        );
    }
}

//! One suite for the program and for every method, against brute force.

use std::sync::Arc;

use denovo_criteria::{Compromise, Extent, Loss, Method, Scale, Study};
use denovo_milp::{Outcome, Solver};
use denovo_model::Status;
use rayon::prelude::*;
use serde_json::json;

use crate::support::cases::{knapsack, workshop};
use crate::support::oracle::{Case, Priced, Sum, Table, covers, front, most};
use crate::support::{Prover, assert_close};

/// A study beside its true answers.
struct Trial<'a> {
    case: &'a Case,
    study: Study<'a>,
    plans: Vec<Priced>,
    front: Vec<Vec<f64>>,
    table: Table,
}

/// Runs every check on `case`, and returns whether it has a plan.
pub(crate) fn check_all(case: &Case) -> bool {
    Prover::BOTH.map(|prover| check_with(case, &prover.solver())) == [true; 2]
}

fn check_with(case: &Case, solver: &Solver) -> bool {
    let (model, plans) = (case.model(), case.plans(case.budget));
    let study = Study::new(&model, solver);
    if plans.is_empty() {
        assert_eq!(study.best_in(0).status, Status::Infeasible);
        let least = case
            .plans(f64::INFINITY)
            .iter()
            .map(|plan| plan.bill)
            .reduce(f64::min);
        assert_close(
            study.explain().least_budget.as_slice(),
            least.as_slice(),
            1e-6,
        );
        return false;
    }
    let front = front(&plans);
    let trial = Trial {
        case,
        study,
        table: Table::of(&front),
        plans,
        front,
    };
    trial.compromises();
    trial.lexicographic();
    trial.metaoptimum();
    trial.fronts();
    trial.improvement();
    true
}

impl Trial<'_> {
    /// The gains of an outcome that must be optimal, valid and nondominated.
    #[track_caller]
    fn gains(&self, outcome: &Outcome) -> Vec<f64> {
        assert_eq!(outcome.status, Status::Optimal, "{outcome:?}");
        let gains = &self
            .case
            .audit(outcome.plan.as_ref().unwrap(), &self.plans)
            .gains;
        assert!(self.front.contains(gains), "{gains:?} is dominated");
        gains.clone()
    }

    #[track_caller]
    fn assert_best(&self, outcome: &Outcome, rank: impl Fn(&[f64]) -> f64) {
        assert_close(
            &[rank(&self.gains(outcome))],
            &[most(self.front.iter().map(|point| rank(point)))],
            1e-8,
        );
    }

    fn compromises(&self) {
        let (
            Table {
                ideal,
                scales,
                rows,
            },
            payoff,
        ) = (&self.table, self.study.payoff().unwrap());
        assert_eq!(
            &payoff
                .rows
                .iter()
                .map(|row| self.gains(row))
                .collect::<Vec<_>>(),
            rows
        );
        let (count, ones) = (ideal.len(), vec![1.0; ideal.len()]);
        let aims: Vec<_> = (0..count)
            .map(|k| (k != 1).then(|| ideal[k] - 0.3 * scales[k]))
            .collect();
        let targets = aims
            .iter()
            .zip(&self.case.objectives)
            .map(|(aim, (sign, _))| aim.map(|aim| sign * aim))
            .collect();
        let goal = Method::Goal(targets);
        for (weights, scale) in [
            ([0.0, 1.0, 0.0, 0.0, 0.0], Scale::Range),
            ([0.5, 0.3, 0.1, 0.1, 0.2], Scale::Range),
            ([1.0, 2.0, 0.0, 3.0, 1.0], Scale::None),
        ] {
            let scales = if scale == Scale::Range { scales } else { &ones };
            let solve = |method| {
                Compromise::new(self.study, method, scale, &payoff).solve(&weights[..count], None)
            };
            let weighed = |k: usize, amount: f64| weights[k] * amount / scales[k];
            self.assert_best(&solve(&Method::Weighted), |point| {
                (0..count).map(|k| weighed(k, point[k])).sum()
            });
            self.assert_best(&solve(&Method::Chebyshev), |point| {
                -most((0..count).map(|k| weighed(k, ideal[k] - point[k])))
            });
            let miss =
                |point: &[f64], k: usize| aims[k].map_or(0.0, |aim| (aim - point[k]).max(0.0));
            self.assert_best(&solve(&goal), |point| {
                -(0..count).map(|k| weighed(k, miss(point, k))).sum::<f64>()
            });
        }
        let size = |k: usize| {
            if ideal[k] == 0.0 {
                scales[k]
            } else {
                ideal[k].abs()
            }
        };
        let attainment =
            |point: &[f64]| 1.0 - most((0..count).map(|k| (ideal[k] - point[k]) / size(k)));
        let design = self.study.design(&payoff);
        self.assert_best(&design, attainment);
        let stated = payoff.attainment(self.study.model(), design.plan.as_ref().unwrap());
        assert_close(&[stated], &[attainment(&self.gains(&design))], 1e-8);
    }

    fn lexicographic(&self) {
        let method = Method::Lexicographic(vec![(1, Loss::Share(0.1)), (0, Loss::Amount(3.0))]);
        let got = self.gains(&self.study.solve(&method, &[], Scale::Range));
        let mut kept = self.front.clone();
        for k in [1, 0].into_iter().chain(2..got.len()) {
            let best = most(kept.iter().map(|point| point[k]));
            let loss = [3.0, 0.1 * best.abs(), 0.0][k.min(2)];
            kept.retain(|point| point[k] >= best - loss - 1e-9);
        }
        assert!(kept.contains(&got), "{got:?} is not among {kept:?}");
    }

    fn metaoptimum(&self) {
        let (found, lifted) = (
            self.study.metaoptimum(&self.study.payoff().unwrap()),
            self.case.plans(f64::INFINITY),
        );
        let reaching = lifted
            .iter()
            .filter(|plan| covers(&plan.gains, &self.table.ideal));
        let Some(cost) = reaching.map(|plan| plan.bill).reduce(f64::min) else {
            assert_eq!(found.outcome.status, Status::Infeasible);
            return assert!(lifted.iter().all(|plan| {
                found
                    .conflict
                    .iter()
                    .any(|&k| plan.gains[k] < self.table.ideal[k])
            }));
        };
        let priced = self
            .case
            .audit(found.outcome.plan.as_ref().unwrap(), &lifted);
        assert!(found.outcome.is_optimal() && covers(&priced.gains, &self.table.ideal));
        assert_close(&[priced.bill], &[cost], 1e-6);
    }

    fn fronts(&self) {
        let whole = self.study.front(Extent::All, &|_| {}).unwrap();
        assert!(whole.is_complete, "{:?}", whole.note);
        assert_eq!(
            whole
                .points
                .iter()
                .map(|point| self.gains(point))
                .collect::<Vec<_>>(),
            self.front
        );

        let sample = self.study.front(Extent::AtMost(7), &|_| {}).unwrap();
        let points: Vec<_> = sample
            .points
            .iter()
            .map(|point| self.gains(point))
            .collect();
        assert_eq!(points.len(), self.front.len().min(7));
        assert!(!sample.is_complete || points == self.front);
        let lead = |point: &[f64], known: &[f64]| {
            most((0..point.len()).map(|k| (point[k] - known[k]) / self.table.scales[k]))
        };
        let true_gap = most(
            self.front
                .iter()
                .map(|point| -most(points.iter().map(|known| -lead(point, known)))),
        );
        assert!(
            true_gap <= sample.largest_gap.unwrap() + 1e-9,
            "{true_gap} is beyond {:?}",
            sample.largest_gap
        );
    }

    fn improvement(&self) {
        let today = &self.plans[self.plans.len() / 2];
        let better = self.study.improve(&Arc::new(
            self.study.model().price(today.quantities.clone()),
        ));
        assert!(covers(&self.gains(&better), &today.gains));
    }
}

/// `DENOVO_TEST_SEEDS=5000` searches far longer than the suite does.
pub(crate) fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("DENOVO_TEST_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// Runs `check` on each seed, and names those at which it fails.
pub(crate) fn for_seeds<T: Send>(
    seeds: std::ops::Range<u64>,
    check: impl Fn(u64) -> T + Sync,
) -> Vec<T> {
    let attempt = |seed| {
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(seed)));
        result
            .map_err(|_| seed)
            .inspect_err(|seed| eprintln!("that was seed {seed}"))
    };
    let results: Vec<_> = seeds.into_par_iter().map(attempt).collect();
    let failed: Vec<_> = results
        .iter()
        .filter_map(|result| result.as_ref().err())
        .collect();
    assert!(failed.is_empty(), "failed at the seeds {failed:?}");
    results.into_iter().flatten().collect()
}

#[test]
fn every_method_matches_brute_force_with_every_purchasing_feature() {
    let has_plans = for_seeds(seeds(60), |seed| check_all(&workshop(seed)));
    assert!(has_plans.iter().filter(|&&has_plan| has_plan).count() * 2 > has_plans.len());
}

#[test]
fn every_method_matches_brute_force_on_knapsacks_of_two_to_five_objectives() {
    for_seeds(seeds(8), |seed| {
        assert!(check_all(&knapsack(10, 2 + seed as usize % 4, seed)))
    });
}

#[test]
fn a_goal_that_a_restart_of_the_solver_gets_wrong() {
    let rising = |price: f64, from: u8, then: f64| json!({"price": price, "pricing": "incremental", "breaks": [{"from": from, "price": then}]});
    let mut materials = vec![
        rising(5.7, 2, 11.4),
        json!({"price": 4.6, "pricing": "incremental", "breaks": [{"from": 3, "price": 3.22}, {"from": 6, "price": 1.84}]}),
        json!({"price": 5.8, "stock": 3}),
        rising(1.8, 5, 2.7),
    ];
    (materials[0]["min_order"], materials[3]["max"]) = (json!(6), json!(17));
    assert!(check_all(&Case {
        budget: 247.0,
        surplus: true,
        products: vec![
            json!({"min": 0, "max": 3, "recipe": {"m0": 2, "m3": 0.7}}),
            json!({"min": 0, "max": 5, "recipe": {"m3": 0.7, "m2": 1}}),
            json!({"min": 1, "max": 2, "recipe": {"m0": 0.3, "m3": 1}}),
            json!({"min": 0, "max": 4, "recipe": {"m2": 0.7, "m1": 0.3}}),
        ],
        materials,
        rules: vec![Sum(vec![1.0, 3.0, 2.0, 2.0], 0.0, -11.0)],
        objectives: vec![
            (1.0, Sum(vec![16.3, 26.5, 27.8, 16.8], -1.0, 0.0)),
            (1.0, Sum(vec![2.0, 5.0, -3.0, -1.0], 0.0, 2.5)),
            (-1.0, Sum(vec![3.0, 0.0, 0.0, 5.0], 0.0, 0.0)),
            (-1.0, Sum(vec![2.0, 3.0, 1.0, 3.0], 0.0, 0.0)),
        ],
    }));
}

#[test]
fn pricing_matches_brute_force_on_every_plan() {
    for_seeds(seeds(200), |seed| {
        let case = workshop(seed);
        let (model, plans) = (case.model(), case.plans(case.budget));
        for priced in &plans {
            let plan = model.price(priced.quantities.clone());
            case.audit(&plan, std::slice::from_ref(priced));
            assert!(model.allows(&plan, Some(case.budget)));
        }
    });
}

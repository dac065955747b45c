//! Rows settled by proof are as good as solved ones, and both match brute force.

use denovo_criteria::{Loss, Method, Scale};
use denovo_milp::Solver;
use denovo_model::Status;
use denovo_run::{Proof, Run};
use denovo_sweep::{Job, Sweep, Weights};

use crate::enumeration::{for_seeds, seeds};
use crate::support::cases::workshop;
use crate::support::oracle::{Case, Table, front, most};
use crate::support::{Desk, assert_close};

fn sweep_of(case: &Case, seed: u64) -> Sweep {
    let (count, mut random) = (case.objectives.len(), fastrand::Rng::with_seed(seed));
    let mut sweep = Sweep::new(&case.model());
    sweep.budgets = [0.3, 0.8, 1.0, 4.0]
        .map(|share| (share * case.budget).round())
        .into();
    sweep.weights = match seed % 4 {
        0 => Weights::List(
            (0..20)
                .map(|_| {
                    (0..count)
                        .map(|k| f64::from(random.u8(..9) + u8::from(k == 0)))
                        .collect()
                })
                .collect(),
        ),
        _ => Weights::Steps([16, 6, 4][count - 2]),
    };
    sweep.scale = if seed.is_multiple_of(3) {
        Scale::None
    } else {
        Scale::Range
    };
    sweep.method = match seed % 7 {
        0 | 1 => Method::Chebyshev,
        2 => Method::Goal(case.objectives.iter().map(|_| Some(20.0)).collect()),
        3 => [
            Method::Design,
            Method::Lexicographic(vec![(1, Loss::Amount(0.0))]),
        ][seed as usize % 2]
            .clone(),
        _ => Method::Weighted,
    };
    sweep
}

/// Checks every row of `run` against brute force, and returns each row's optimal value.
fn optimal_values(case: &Case, sweep: &Sweep, run: &Run) -> Vec<f64> {
    let mut values = Vec::new();
    for cell in &run.cells {
        let plans = case.plans(cell.budget.unwrap());
        let status = if plans.is_empty() {
            Status::Infeasible
        } else {
            Status::Optimal
        };
        assert!(
            cell.rows
                .iter()
                .all(|row| row.status == status && row.pareto == (status == Status::Optimal))
        );
        let front = front(&plans);
        let Some(Table { ideal, scales, .. }) = (!plans.is_empty()).then(|| Table::of(&front))
        else {
            continue;
        };
        for row in &cell.rows {
            let pull = |k: usize| {
                row.weights.as_ref().unwrap()[k]
                    / if sweep.scale == Scale::Range {
                        scales[k]
                    } else {
                        1.0
                    }
            };
            let rank = |point: &[f64]| match (&sweep.method, 0..point.len()) {
                (Method::Weighted, all) => all.map(|k| pull(k) * point[k]).sum(),
                (Method::Chebyshev, all) => -most(all.map(|k| pull(k) * (ideal[k] - point[k]))),
                (Method::Goal(_), all) => all
                    .map(|k| pull(k) * (point[k] - 20.0 * case.objectives[k].0).min(0.0))
                    .sum(),
                (Method::Design, all) => -most(all.map(|k| {
                    (ideal[k] - point[k])
                        / if ideal[k] == 0.0 {
                            scales[k]
                        } else {
                            ideal[k].abs()
                        }
                })),
                _ => point[1],
            };
            let gains = &case.audit(&run.plans[row.plan.unwrap()], &plans).gains;
            assert!(front.contains(gains));
            assert_close(
                &[rank(gains)],
                &[most(front.iter().map(|point| rank(point)))],
                1e-8,
            );
            values.push(rank(gains));
        }
    }
    values
}

#[test]
fn reuse_and_no_reuse_give_the_same_optimal_values() {
    let proofs = for_seeds(seeds(28), |seed| {
        let (case, desk) = (workshop(seed), Desk::new());
        let mut sweep = sweep_of(&case, seed);
        let [reused, solved] = [true, false].map(|reuse| {
            sweep.reuse = reuse;
            sweep
                .run(
                    &case.model(),
                    &Job::new(&Solver::default(), &desk.path(&reuse.to_string())),
                )
                .unwrap()
                .run
        });
        assert_close(
            &optimal_values(&case, &sweep, &reused),
            &optimal_values(&case, &sweep, &solved),
            1e-8,
        );
        let proofs = |run: &Run| {
            run.cells
                .iter()
                .flat_map(|cell| &cell.rows)
                .filter_map(|row| row.proof)
                .collect::<Vec<_>>()
        };
        assert!(proofs(&solved).iter().all(|&proof| proof == Proof::Solved));
        proofs(&reused)
    });
    assert!(
        [Proof::Solved, Proof::Weights, Proof::Budget]
            .iter()
            .all(|kind| proofs.concat().contains(kind))
    );
}

//! A solver that breaks down part-way must never lead to a wrong `optimal` or `complete`.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use denovo_criteria::{Extent, Loss, Method, Scale, Study};
use denovo_milp::{Outcome, Query, Solve, Solver};
use denovo_model::{Model, Status};
use denovo_sweep::{Job, Sweep, Weights};

use crate::support::Desk;
use crate::support::cases::knapsack;
use crate::support::oracle::{front, most};

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    /// One solve fails.
    FailsOnce,
    /// Time runs out for good, and each solve gives back only the plan it was to start from.
    TimesOut,
    /// From then on, each solve gives back the plan it was to start from, with a true bound.
    GrowsLoose,
}

struct Faulty {
    solver: Solver,
    fault: Fault,
    good_solves: usize,
    asked: AtomicUsize,
}

impl Faulty {
    fn new(fault: Fault, good_solves: usize) -> Self {
        Self {
            solver: Solver::default(),
            fault,
            good_solves,
            asked: AtomicUsize::new(0),
        }
    }

    fn has_struck(&self) -> bool {
        self.asked.load(Relaxed) > self.good_solves
    }
}

impl Solve for Faulty {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        let number = self.asked.fetch_add(1, Relaxed);
        match self.fault {
            Fault::FailsOnce if number == self.good_solves => {
                Outcome::without_plan(Status::Failed, "it broke")
            }
            Fault::TimesOut if number >= self.good_solves => {
                let mut outcome = Outcome::without_plan(Status::Limit, "time is up");
                if query.start.is_some() {
                    (outcome.status, outcome.plan) = (Status::Feasible, query.start.clone());
                }
                outcome
            }
            Fault::GrowsLoose if number >= self.good_solves && query.start.is_some() => {
                let mut outcome = self.solver.solve(model, query);
                (outcome.status, outcome.plan) = (Status::Feasible, query.start.clone());
                outcome
            }
            _ => self.solver.solve(model, query),
        }
    }

    fn is_stopped(&self) -> bool {
        self.fault == Fault::TimesOut && self.has_struck()
    }
}

/// Lets each fault strike at every solve of `work` in turn.
fn at_every_solve(work: impl Fn(&Faulty)) {
    for fault in [Fault::FailsOnce, Fault::TimesOut] {
        let struck = (0..)
            .map(|good| Faulty::new(fault, good))
            .take_while(|solver| {
                work(solver);
                solver.has_struck()
            });
        assert!(struck.count() >= 2);
    }
}

#[test]
fn no_method_calls_a_plan_optimal_after_a_fault() {
    let case = knapsack(8, 3, 1);
    let (model, plans) = (case.model(), case.plans(0.0));
    let methods = [
        Method::Weighted,
        Method::Chebyshev,
        Method::Design,
        Method::Goal(vec![Some(400.0), Some(-400.0), None]),
        Method::Lexicographic(vec![(2, Loss::Share(0.2))]),
    ];
    for method in &methods {
        at_every_solve(|solver| {
            let outcome = Study::new(&model, solver).solve(method, &[0.5, 0.5, 0.0], Scale::Range);
            assert_eq!(outcome.is_optimal(), !solver.has_struck(), "{method:?}");
            assert_eq!(outcome.reason.is_some(), solver.has_struck());
            assert_ne!(outcome.status, Status::Infeasible);
            outcome
                .plan
                .inspect(|plan| drop(case.audit(plan, &plans).clone()));
        });
    }
}

#[test]
fn a_payoff_table_cut_short_marks_the_metaoptimum() {
    let model = denovo_input::load(
        &crate::support::repository().join("data/suits.toml"),
        &Default::default(),
    )
    .unwrap()
    .model;
    let (faulty, sound) = (Faulty::new(Fault::TimesOut, 3), Solver::default());
    let payoff = Study::new(&model, &faulty).payoff().unwrap();
    let study = Study::new(&model, &sound);
    assert!(!payoff.is_proven());
    assert_eq!(
        [
            study.metaoptimum(&payoff).outcome.status,
            study.design(&payoff).status
        ],
        [Status::Feasible; 2]
    );
}

#[test]
fn a_front_keeps_its_points_and_is_not_complete() {
    let case = knapsack(9, 2, 3);
    let (model, plans) = (case.model(), case.plans(0.0));
    let truth = front(&plans);
    at_every_solve(|solver| {
        let Ok(found) = Study::new(&model, solver).front(Extent::All, &|_| {}) else {
            return assert_eq!(solver.good_solves, 0);
        };
        assert_eq!(found.is_complete, !solver.has_struck());
        assert!(!found.points.is_empty());
        for point in found.points.iter().filter(|point| point.is_optimal()) {
            assert!(truth.contains(&case.audit(point.plan.as_ref().unwrap(), &plans).gains));
        }
    });
}

#[test]
fn a_sweep_infers_nothing_from_a_fault_and_mends_it_when_run_again() {
    let model = knapsack(8, 3, 2).model();
    let mut sweep = Sweep::new(&model);
    sweep.weights = Weights::Steps(7);
    let run = |solver: &dyn Solve, desk: &Desk| {
        sweep
            .run(&model, &Job::new(solver, &desk.path("run")))
            .unwrap()
            .run
    };
    let values = |run: &denovo_run::Run| -> Vec<_> {
        let rows = run.cells[0].rows.iter();
        rows.map(|row| {
            row.plan
                .filter(|_| row.status == Status::Optimal)
                .map(|id| run.plans[id].values.clone())
        })
        .collect()
    };
    let truth = values(&run(&Solver::default(), &Desk::new()));
    at_every_solve(|solver| {
        let desk = Desk::new();
        let broken = run(solver, &desk);
        assert_eq!(broken.manifest.finished, !solver.has_struck());
        assert!(
            values(&broken)
                .iter()
                .zip(&truth)
                .all(|(got, truth)| got.is_none() || got == truth)
        );
        if solver.fault == Fault::FailsOnce {
            assert!(
                broken.cells[0]
                    .rows
                    .iter()
                    .filter(|row| row.plan.is_none())
                    .count()
                    <= 1
            );
        }
        assert_eq!(values(&run(&Solver::default(), &desk)), truth);
    });
}

#[test]
fn a_loose_choice_misses_no_more_than_it_says() {
    let case = knapsack(14, 3, 2);
    let (model, points, mut has_missed) = (case.model(), front(&case.plans(0.0)), false);
    for good_solves in (0..40).step_by(2) {
        let solver = Faulty::new(Fault::GrowsLoose, good_solves);
        let choice = Study::new(&model, &solver)
            .choose(&[], Scale::Range, &[])
            .ok();
        let Some((allowed, choice)) = choice.and_then(|choice| Some((choice.missed?, choice)))
        else {
            continue;
        };
        let gains = |values: &[f64]| {
            Vec::from_iter(
                values
                    .iter()
                    .zip(&case.objectives)
                    .map(|(value, (sign, _))| sign * value),
            )
        };
        let found = Vec::from_iter(choice.plans.iter().map(|plan| gains(&plan.plan().values)));
        for (a, b) in (0..=20).flat_map(|a| (0..=20 - a).map(move |b| (a, b))) {
            let weights = [a, b, 20 - a - b].map(|parts| f64::from(parts) / 20.0);
            let score = |point: &Vec<f64>| {
                (0..3)
                    .map(|k| weights[k] * point[k] / choice.scales[k])
                    .sum()
            };
            let missed = most(points.iter().map(score)) - most(found.iter().map(score));
            assert!(missed <= allowed + 1e-6, "{missed} > {allowed}");
            has_missed |= missed > 1e-6;
        }
    }
    assert!(has_missed);
}

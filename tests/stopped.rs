//! Whether a gap or a time limit stops a search, there is a plan, and every stated gap holds against enumeration.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use denovo_criteria::{Extent, Loss, Method, Scale, Study};
use denovo_milp::{Outcome, Query, Settings, Solve, Solver};
use denovo_model::{Model, Status};
use denovo_run::{Proof, Run};
use denovo_sweep::{Job, Sweep, Weights};

use crate::enumeration::{for_seeds, seeds};
use crate::support::cases::{knapsack, workshop};
use crate::support::oracle::{Case, most};
use crate::support::{Desk, assert_says};

const TARGET: f64 = 20.0;
const HOUR: Duration = Duration::from_secs(3600);

/// Knows each optimum, but proves none: it keeps a start that is good enough, and states a bound that is too high.
struct Unproving {
    solver: Solver,
    gap: f64,
    /// With a deadline every solve is cut short, and time is up after so many.
    limit: Option<(Instant, usize)>,
    solves: AtomicUsize,
    deadlines: Mutex<Vec<Option<Instant>>>,
}

impl Unproving {
    fn new(gap: f64, solves: Option<usize>) -> Self {
        Self {
            solver: Solver::default(),
            gap,
            limit: solves.map(|solves| (Instant::now() + HOUR, solves)),
            solves: AtomicUsize::new(0),
            deadlines: Mutex::default(),
        }
    }
}

impl Solve for Unproving {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        if self.is_stopped() {
            return Outcome::without_plan(Status::Limit, "time is up");
        }
        self.solves.fetch_add(1, Relaxed);
        self.deadlines.lock().unwrap().push(query.deadline);
        let mut exact = query.clone();
        (exact.gap, exact.absolute_gap) = (None, 0.0);
        let mut outcome = self.solver.solve(model, &exact);
        let Some(best) = outcome.plan.as_ref().map(|plan| query.score.at(plan)) else {
            return outcome;
        };
        let slack = 0.3 * query.absolute_gap.max(self.gap * best.abs());
        let start = query
            .start
            .clone()
            .filter(|start| query.score.at(start) >= best - slack);
        outcome.plan = start.or(outcome.plan);
        (outcome.status, outcome.bound) = (Status::Feasible, Some(best + slack));
        (outcome.gap, outcome.reason) = (Some(self.gap), Some("it stopped".into()));
        outcome.is_cut_short = self.limit.is_some();
        outcome
    }

    fn is_stopped(&self) -> bool {
        self.limit
            .is_some_and(|(_, solves)| self.solves.load(Relaxed) >= solves)
    }

    fn deadline(&self) -> Option<Instant> {
        self.limit.map(|(deadline, _)| deadline)
    }

    fn gap(&self) -> f64 {
        self.gap
    }
}

fn sweep_of(case: &Case, seed: u64) -> Sweep {
    let mut sweep = Sweep::new(&case.model());
    sweep.budgets = [0.6, 1.0, 3.0]
        .map(|share| (share * case.budget).round())
        .into();
    sweep.budgets.dedup();
    sweep.weights = Weights::Steps([16, 8, 4][case.objectives.len() - 2]);
    sweep.scale = [Scale::Range, Scale::Range, Scale::None][seed as usize % 3];
    sweep.method = match seed % 4 {
        0 => Method::Chebyshev,
        1 => Method::Goal(case.objectives.iter().map(|_| Some(TARGET)).collect()),
        _ => Method::Weighted,
    };
    sweep
}

fn run(case: &Case, sweep: &Sweep, solver: &dyn Solve, gap: f64, desk: &Desk) -> Run {
    let out = desk.path("run");
    let mut job = Job::new(solver, &out);
    job.gap = gap;
    sweep.run(&case.model(), &job).unwrap().run
}

/// Checks each row's gap by the manual's definition, with the ideal and nadir that the run states. Returns the gaps.
fn true_gaps(case: &Case, sweep: &Sweep, run: &Run) -> Vec<f64> {
    let mut gaps = Vec::new();
    for cell in run.cells.iter().filter(|cell| !cell.ideal.is_empty()) {
        let plans = case.plans(cell.budget.unwrap());
        let range = |k: usize| match (cell.ideal[k] - cell.nadir[k]).abs() {
            range if range > 1e-9 => range,
            _ => cell.ideal[k].abs().max(1.0),
        };
        for plan in cell.rows.iter().filter_map(|row| run.plans.get(row.plan?)) {
            for (k, objective) in case.model().objectives().iter().enumerate() {
                assert!(
                    objective.sign * (cell.ideal[k] - plan.values[k]) >= -1e-9,
                    "a plan beats the ideal"
                );
            }
        }
        for row in &cell.rows {
            let weights = row.weights.as_ref().unwrap();
            let counted = || (0..weights.len()).filter(|&k| weights[k] > 0.0);
            let factor = |k: usize| {
                weights[k]
                    / if sweep.scale == Scale::Range {
                        range(k)
                    } else {
                        1.0
                    }
            };
            let sign = |k: usize| case.objectives[k].0;
            let score = |gains: &[f64]| match sweep.method {
                Method::Chebyshev => {
                    -most(counted().map(|k| factor(k) * (sign(k) * cell.ideal[k] - gains[k])))
                }
                Method::Goal(_) => counted()
                    .map(|k| factor(k) * (gains[k] - sign(k) * TARGET).min(0.0))
                    .sum(),
                _ => counted().map(|k| factor(k) * gains[k]).sum(),
            };
            let spans = counted().map(|k| factor(k) * range(k));
            let span = if sweep.method == Method::Chebyshev {
                most(spans)
            } else {
                spans.sum()
            };
            let own = score(&case.audit(&run.plans[row.plan.unwrap()], &plans).gains);
            let best = most(plans.iter().map(|plan| score(&plan.gains)));
            let stated = row.gap.unwrap_or(f64::INFINITY);
            assert!(
                (best - own) / own.abs().max(span) <= stated + 1e-9,
                "{own} of {best}: {row:?}"
            );
            gaps.push(stated);
        }
    }
    gaps
}

#[test]
fn a_sweep_with_a_gap_states_true_gaps_from_far_fewer_solves() {
    let counts = for_seeds(seeds(24), |seed| {
        let (case, solver) = (workshop(seed), Unproving::new(0.05, None));
        let sweep = sweep_of(&case, seed);
        let run = run(&case, &sweep, &solver, 0.05, &Desk::new());
        let gaps = true_gaps(&case, &sweep, &run);
        assert!(run.manifest.finished && gaps.iter().all(|&gap| gap <= 0.05));
        let rows = run.cells.iter().flat_map(|cell| &cell.rows);
        let proofs: Vec<_> = rows.filter_map(|row| row.proof).collect();
        (gaps.len(), run.manifest.solves, proofs)
    });
    let (rows, solves) =
        (counts.iter()).fold((0, 0), |sum, count| (sum.0 + count.0, sum.1 + count.1));
    assert!(2 * solves < rows, "{solves} solves for {rows} rows");
    for proof in [Proof::Solved, Proof::Weights, Proof::Budget] {
        assert!(counts.iter().any(|count| count.2.contains(&proof)));
    }
}

#[test]
fn a_sweep_whose_rows_are_within_the_gap_is_finished_even_if_every_solve_ran_out_of_time() {
    let case = knapsack(12, 3, 2);
    let (sweep, solver) = (sweep_of(&case, 3), Unproving::new(0.001, Some(500)));
    let run = run(&case, &sweep, &solver, 0.05, &Desk::new());
    assert!(
        true_gaps(&case, &sweep, &run)
            .iter()
            .all(|&gap| gap <= 0.05)
    );
    assert!(run.manifest.finished);
}

#[test]
fn a_sweep_with_a_gap_does_not_depend_on_the_threads() {
    let case = knapsack(12, 3, 4);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            run(
                &case,
                &sweep_of(&case, 3),
                &Unproving::new(0.01, None),
                0.01,
                &Desk::new(),
            )
        })
    });
    assert_eq!((one.cells, one.plans), (three.cells, three.plans));
}

#[test]
fn a_stopped_sweep_has_a_plan_and_a_true_gap_in_every_row_and_goes_on_from_there() {
    for seed in [0, 3, 6] {
        let (case, desk) = (knapsack(12, 3, seed), Desk::new());
        let sweep = sweep_of(&case, seed);
        // The same few solves each time, so any gain comes from what the earlier runs left.
        let totals = [(); 3].map(|()| {
            let run = run(&case, &sweep, &Unproving::new(0.001, Some(9)), 0.0, &desk);
            assert!(!run.manifest.finished);
            assert!(
                run.cells[0]
                    .rows
                    .iter()
                    .all(|row| row.status == Status::Feasible)
            );
            true_gaps(&case, &sweep, &run).iter().sum::<f64>()
        });
        assert!(
            totals[0].is_finite() && totals[2] < totals[1] && totals[1] < totals[0],
            "{totals:?}"
        );
        let proven = run(&case, &sweep, &Solver::default(), 0.0, &desk);
        assert!(
            proven.manifest.finished
                && true_gaps(&case, &sweep, &proven)
                    .iter()
                    .all(|&gap| gap == 0.0)
        );
    }
}

#[test]
fn every_method_keeps_time_for_its_last_stage_and_says_what_is_unproven() {
    let model = knapsack(10, 3, 1).model();
    let goal = Method::Goal(vec![Some(400.0), Some(-400.0), None]);
    let order = Method::Lexicographic(vec![(0, Loss::Share(0.2)), (1, Loss::Amount(0.0))]);
    for method in [
        Method::Weighted,
        Method::Chebyshev,
        Method::Design,
        goal,
        order,
    ] {
        let solver = Unproving::new(0.01, Some(100));
        let outcome = Study::new(&model, &solver).solve(&method, &[0.5, 0.3, 0.2], Scale::Range);
        assert!(outcome.status == Status::Feasible && outcome.plan.is_some());
        let deadlines = solver.deadlines.into_inner().unwrap();
        assert!(deadlines[0].unwrap() < Instant::now() + HOUR / 2 && deadlines.contains(&None));
        if !matches!(method, Method::Lexicographic(_)) {
            assert_says(
                &outcome.reason.unwrap(),
                &["the best value of each objective", "is not proven"],
            );
        }
        let after_one = Study::new(&model, &Unproving::new(0.01, Some(1))).solve(
            &method,
            &[1.0; 3],
            Scale::Range,
        );
        assert_eq!(after_one.status, Status::Feasible);
    }
}

/// With equal weights, a Chebyshev score runs from 0 at the ideal to -0.5 at the nadir.
#[test]
fn progress_measures_a_score_near_zero_against_its_span() {
    let (seen, mut settings) = (Arc::new(Mutex::new(Vec::new())), Settings::default());
    let log = Arc::clone(&seen);
    // The search then ends with a gap still open, however fast it is.
    settings.gap = 0.2;
    settings.on_progress = Some(Arc::new(move |progress| log.lock().unwrap().push(progress)));
    let (model, solver) = (knapsack(30, 2, 5).model(), Solver::new(settings));
    Study::new(&model, &solver).solve(&Method::Chebyshev, &[0.5, 0.5], Scale::Range);

    let seen = seen.lock().unwrap();
    let open: Vec<_> = (seen.iter())
        .filter(|progress| progress.objective.is_none())
        .filter_map(|progress| Some((progress.best?, progress.bound?, progress.gap?)))
        .filter(|&(best, bound, _)| -0.5 < best && best < bound && bound <= 0.0)
        .collect();
    assert!(!open.is_empty());
    for (best, bound, gap) in open {
        assert!((gap - (bound - best) / 0.5).abs() < 1e-9, "{gap} at {best}");
    }
}

#[test]
fn a_front_whose_solves_all_run_out_is_spread_and_states_a_true_gap() {
    let case = knapsack(14, 2, 5);
    let (model, solver) = (case.model(), Unproving::new(0.0, Some(10)));
    let found = Study::new(&model, &solver)
        .front(Extent::All, &|_| {})
        .unwrap();
    assert!(!found.is_complete && found.points.len() >= 4);
    let truth = Study::new(&model, &Solver::default())
        .front(Extent::All, &|_| {})
        .unwrap();
    assert!(found.hypervolume.unwrap() > 0.85 * truth.hypervolume.unwrap());
    let gains = |point: &Outcome| model.system().gains(point.plan.as_ref().unwrap());
    let lead = |best: &Outcome, own: &Outcome| {
        most((0..2).map(|k| (gains(best)[k] - gains(own)[k]) / found.payoff.scales[k]))
    };
    let nearest = |best| {
        found
            .points
            .iter()
            .map(|own| lead(best, own))
            .fold(f64::INFINITY, f64::min)
    };
    let (missed, stated) = (
        most(truth.points.iter().map(nearest)),
        found.largest_gap.unwrap(),
    );
    assert!(
        0.0 < missed && missed <= stated && stated < 0.5,
        "{missed}, {stated}"
    );
}

/// Proves the first objective of each query without floors, and is out of time for any other.
struct NoTimeForTies(Solver);

impl Solve for NoTimeForTies {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        let mut outcome = self.0.solve(model, query);
        if !query.floors.is_empty() {
            (outcome.status, outcome.gap, outcome.is_cut_short) =
                (Status::Feasible, Some(0.4), true);
            outcome.reason = Some("the time limit was reached".into());
        }
        outcome
    }
}

#[test]
fn unsettled_ties_are_said_apart_from_the_gap() {
    let (model, solver) = (knapsack(8, 2, 1).model(), NoTimeForTies(Solver::default()));
    let outcome = Study::new(&model, &solver).best_in(0);
    assert_eq!((outcome.status, outcome.gap), (Status::Feasible, Some(0.0)));
    assert_says(
        &outcome.reason.unwrap(),
        &["proven best", "ties", "time limit"],
    );
}

/// Has no time to break ties at this budget, and none at all after the payoff tables.
struct NoTiesAt(f64, Solver, Instant, AtomicUsize);

impl Solve for NoTiesAt {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        self.3.fetch_add(1, Relaxed);
        match query.budget == Some(self.0) && !query.floors.is_empty() {
            true => Outcome::without_plan(Status::Limit, "time is up"),
            false => self.1.solve(model, query),
        }
    }

    fn is_stopped(&self) -> bool {
        // Two budgets, two rows and two stages.
        self.3.load(Relaxed) >= 8
    }

    fn deadline(&self) -> Option<Instant> {
        Some(self.2)
    }
}

#[test]
fn a_plan_of_a_smaller_budget_breaks_the_ties_that_a_larger_had_no_time_for() {
    let spec = serde_json::json!({
        "products": [
            {"id": "safe", "price": 5, "max": 10, "recipe": {"wood": 1}},
            {"id": "risky", "price": 9, "max": 10, "recipe": {"wood": 1}},
        ],
        "materials": [{"id": "wood", "price": 1}],
        "objectives": [{"id": "profit", "maximize": "profit"}, {"id": "risk", "minimize": "risky"}],
    });
    let model = Model::new(serde_json::from_value(spec).unwrap()).unwrap();
    let solver = NoTiesAt(20.0, Solver::default(), Instant::now() + HOUR, 0.into());
    let (mut sweep, desk) = (Sweep::new(&model), Desk::new());
    (sweep.budgets, sweep.weights) = (vec![6.0, 20.0], Weights::Steps(1));
    let out = desk.path("run");
    let run = sweep.run(&model, &Job::new(&solver, &out)).unwrap().run;
    // A budget of 6 makes six safe units, which earn 4 each.
    let (cell, plans) = (&run.cells[1], &run.plans);
    assert_eq!(cell.nadir, [24.0, 10.0]);
    assert_eq!(plans[cell.rows[1].plan.unwrap()].values, [24.0, 0.0]);
}

/// Is interrupted during its first proof.
struct InterruptedProof(Solver);

impl Solve for InterruptedProof {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        match query.is_first_plan {
            true => self.0.solve(model, query),
            false => Outcome::without_plan(Status::Limit, "interrupted"),
        }
    }
}

#[test]
fn every_row_of_a_payoff_table_has_its_own_plan_before_any_proof() {
    let product = |j| serde_json::json!({"id": format!("p{j}"), "price": 2, "max": 3, "co2": 1});
    let spec = serde_json::json!({
        "products": (0..60).map(product).collect::<Vec<_>>(),
        "objectives": [{"id": "co2", "minimize": "total(co2)"}, {"id": "sales", "maximize": "revenue"}],
    });
    let (model, solver) = (
        Model::new(serde_json::from_value(spec).unwrap()).unwrap(),
        InterruptedProof(Solver::default()),
    );
    let table = Study::new(&model, &solver).payoff().unwrap();
    assert_eq!((table.is_proven(), table.ideal), (false, vec![0.0, 360.0]));
}

#[test]
fn arguments_that_do_not_fit_the_model_fail_without_a_panic() {
    let (model, other, solver) = (
        knapsack(6, 3, 1).model(),
        knapsack(4, 2, 1).model(),
        Solver::default(),
    );
    let study = Study::new(&model, &solver);
    let foreign = Study::new(&other, &solver).payoff().unwrap();
    let plan = foreign.plans().next().unwrap();
    let bad_methods = [
        Method::Goal(vec![Some(1.0)]),
        Method::Goal(vec![Some(f64::NAN); 3]),
        Method::Lexicographic(vec![(3, Loss::Amount(0.0))]),
        Method::Lexicographic(vec![(0, Loss::Share(-0.1))]),
    ];
    let bad_weights: [&[f64]; 5] = [
        &[],
        &[1.0; 4],
        &[0.0; 3],
        &[1.0, -1.0, 1.0],
        &[1.0, f64::NAN, 1.0],
    ];
    let mut outcomes = vec![
        study.best_in(3),
        study.design(&foreign),
        study.improve(plan),
        study.metaoptimum(&foreign).outcome,
    ];
    outcomes
        .extend(bad_weights.map(|weights| study.solve(&Method::Chebyshev, weights, Scale::Range)));
    for method in bad_methods {
        outcomes.push(study.solve(&method, &[1.0; 3], Scale::None));
        let mut sweep = Sweep::new(&model);
        sweep.method = method;
        assert!(sweep.size(&model).is_err());
    }
    assert!(
        outcomes
            .iter()
            .all(|outcome| outcome.status == Status::Failed && outcome.reason.is_some())
    );
    assert!(
        study.shi_ratios(&foreign, plan, &[]).is_none()
            && foreign.attainment(&model, plan).is_nan()
    );
}

#[test]
fn a_missing_ideal_is_named_with_a_way_round_it_only_if_that_works() {
    let desk = Desk::new();
    desk.write(
        "open.toml",
        r#"products = [{ id = "a", max = 5 }, { id = "b" }]
objectives = [{ id = "output", maximize = "3*a + b" }, { id = "waste", minimize = "a + 2*b" }]"#,
    );
    let reason = |line: &str| desk.json_with_exit(line, 3)["reason"].to_string();
    assert_says(
        &reason("solve open.toml --weights output=1,waste=1"),
        &["ideal is missing", "--scale none"],
    );
    assert_says(
        &reason("solve open.toml --method chebyshev"),
        &["--method weighted --scale none"],
    );
    let plan = desk.json("solve open.toml --weights output=1,waste=1 --scale none");
    assert_eq!(plan["objectives"]["output"].as_f64(), Some(15.0));
    assert!(!reason("solve open.toml --weights output=9,waste=1").contains("--scale"));
}

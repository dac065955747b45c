//! Programs of 10 to 30 columns with equations, cliques and big-M links, on which a solver is easily wrong. Each is
//! solved for one objective and then for a second under a floor on the first, by our tree search and by HiGHS's.

use denovo_milp::{Outcome, Query, Solve};
use denovo_model::{Model, Status};
use denovo_sweep::{Job, Sweep, Weights};
use fastrand::Rng;
use serde_json::json;

use crate::enumeration::{for_seeds, seeds};
use crate::support::cases::knapsack;
use crate::support::programs::{CONTINUOUS, Program, Relation, Row, dot};
use crate::support::{Desk, Prover, repository};

/// Draws rows that a hidden point mostly keeps, and often tightly, so that they force their columns.
struct Draw {
    random: Rng,
    most: Vec<f64>,
    point: Vec<f64>,
}

impl Draw {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let column = |j: usize| {
            let (step, steps) = match j {
                ..CONTINUOUS => (0.5, random.u8(0..=10)),
                _ if j % 7 == 6 => (1.0, random.u8(1..=8)),
                _ => (1.0, 1),
            };
            (
                step * f64::from(steps),
                step * f64::from(random.u8(..=steps)),
            )
        };
        let (most, point) = (0..10 + seed as usize % 21).map(column).unzip();
        Self {
            random,
            most,
            point,
        }
    }

    /// Up to `count` coefficients that are not zero.
    fn terms(&mut self, count: usize, draw: impl Fn(&mut Rng) -> f64) -> Vec<f64> {
        let mut terms = vec![0.0; self.most.len()];
        for _ in 0..count {
            let (j, sign) = (
                self.random.usize(..terms.len()),
                if self.random.bool() { 1.0 } else { -1.0 },
            );
            terms[j] = sign * draw(&mut self.random);
        }
        terms
    }

    fn dense(&mut self) -> Vec<f64> {
        let (count, cents) = (
            self.random.usize(4..=2 * self.most.len()),
            self.random.bool(),
        );
        self.terms(count, |random| match cents {
            true => f64::from(random.u16(1..900)) / 100.0,
            false => f64::from(random.u8(1..=9)),
        })
    }

    fn binary(&mut self) -> usize {
        let binaries = (CONTINUOUS..self.most.len()).filter(|&j| self.most[j] == 1.0);
        self.random.choice(binaries.collect::<Vec<_>>()).unwrap()
    }

    fn row(&mut self) -> Row {
        let (count, mut terms) = (self.random.usize(2..=6), vec![0.0; self.most.len()]);
        let (relation, slack) = match self.random.u8(..8) {
            0..=2 => {
                terms = self.terms(count, |random| {
                    f64::from([1, 1, 1, 2, 3, 4, 7][random.usize(..7)])
                });
                (Relation::Equal, 0.5 * f64::from(self.random.u8(..40) == 0))
            }
            // A clique: at most one of these differs from the point, or none but one stays with it.
            3 | 4 => {
                for _ in 0..count {
                    let j = self.binary();
                    terms[j] = 1.0 - 2.0 * self.point[j];
                }
                let (j, is_tight) = (self.binary(), self.random.bool());
                terms[j] = (1.0 - 2.0 * self.point[j]) * if is_tight { -1.0 } else { 1.0 };
                let relation = if is_tight && self.random.bool() {
                    Relation::Equal
                } else {
                    Relation::AtMost
                };
                (relation, f64::from(!is_tight))
            }
            5 => {
                let (j, switch) = ([0, 1, 2, 6][self.random.usize(..4)], self.binary());
                let big = (self.most[j] + 1.0) * [1.0, 10.0, 1e4][self.random.usize(..3)];
                let is_on = self.point[switch] == 1.0 || self.point[j] == 0.0;
                (terms[j], terms[switch]) = (1.0, if is_on { -big } else { big });
                let bound = if is_on { 0.0 } else { big };
                return Row {
                    terms,
                    relation: Relation::AtMost,
                    bound,
                };
            }
            _ => {
                terms = self.dense();
                (
                    Relation::AtMost,
                    [0.0, 0.0, 0.5, 3.0, -4.0][self.random.usize(..5)],
                )
            }
        };
        let bound = (100.0 * (dot(&terms, &self.point) + slack)).round() / 100.0;
        Row {
            terms,
            relation,
            bound,
        }
    }

    /// With its columns in any order.
    fn model(&mut self, program: &Program, gains: &[Vec<f64>]) -> Model {
        let sum = |terms: &[f64]| {
            let terms = terms.iter().enumerate().filter(|(_, c)| **c != 0.0);
            terms
                .map(|(j, c)| format!("({c}) * x{j}"))
                .collect::<Vec<_>>()
                .join(" + ")
        };
        let product =
            |(j, most)| json!({"id": format!("x{j}"), "max": most, "integer": j >= CONTINUOUS});
        let rule = |(i, row): (usize, &Row)| {
            let sign = if row.relation == Relation::Equal {
                "="
            } else {
                "<="
            };
            json!({"id": format!("r{i}"), "rule": format!("{} {sign} {}", sum(&row.terms), row.bound)})
        };
        let objective =
            |(k, gain): (usize, &Vec<f64>)| json!({"id": format!("g{k}"), "maximize": sum(gain)});
        let mut products: Vec<_> = program.most.iter().enumerate().map(product).collect();
        self.random.shuffle(&mut products);
        let spec = json!({
            "products": products,
            "constraints": program.rows.iter().enumerate().map(rule).collect::<Vec<_>>(),
            "objectives": gains.iter().enumerate().map(objective).collect::<Vec<_>>(),
        });
        Model::new(serde_json::from_value(spec).unwrap()).unwrap()
    }
}

/// How a solve compares with enumeration. A wrong one fails the test.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Checked,
    Unchecked,
    Unproven,
}

#[track_caller]
fn judge(outcome: &Outcome, k: usize, best: Option<f64>) -> Verdict {
    let (found, most) = (
        outcome.plan.as_ref().map(|plan| plan.values[k]),
        best.unwrap_or(f64::NEG_INFINITY),
    );
    let is_true = match outcome.status {
        Status::Optimal => found.is_some_and(|found| (found - most).abs() < 1e-4),
        Status::Infeasible => best.is_none(),
        Status::Unbounded => false,
        _ => found.is_none_or(|found| found < most + 1e-4),
    };
    let has_true_bound = outcome.bound.is_none_or(|bound| bound > most - 1e-4);
    assert!(
        is_true && has_true_bound,
        "objective {k} reaches {best:?}, not {found:?}: {outcome:?}"
    );
    match outcome.status {
        Status::Optimal | Status::Infeasible if outcome.is_checked => Verdict::Checked,
        Status::Optimal | Status::Infeasible => Verdict::Unchecked,
        _ => Verdict::Unproven,
    }
}

/// The most of the first gain, and the most of the second where the first loses at most `loss` of that.
fn best_in_turn(program: &mut Program, gains: &[Vec<f64>; 2], loss: f64) -> Option<[f64; 2]> {
    let first = program.best(&gains[0])?;
    if first.is_infinite() {
        return Some([first; 2]);
    }
    let terms = gains[0].iter().map(|c| -c).collect();
    program.rows.push(Row {
        terms,
        relation: Relation::AtMost,
        bound: loss - first,
    });
    let second = program.best(&gains[1]);
    program.rows.pop();
    Some([first, second?])
}

/// The verdict on each solve, and whether the program has a plan.
fn solve_both_ways(seed: u64) -> (Vec<(Prover, Verdict)>, bool) {
    let mut draw = Draw::new(seed);
    let rows = (0..draw.most.len() / 3).map(|_| draw.row()).collect();
    let mut program = Program {
        most: draw.most.clone(),
        rows,
    };
    let (gains, loss) = (
        [draw.dense(), draw.dense()],
        [0.0, 0.0, 0.5, 2.0, 7.25][draw.random.usize(..5)],
    );
    // Rows are added until enumeration is quick.
    let [first, second] = loop {
        match best_in_turn(&mut program, &gains, loss) {
            Some(both) => break both.map(|best| Some(best).filter(|best| best.is_finite())),
            None => program.rows.extend([draw.row(), draw.row()]),
        }
    };
    let (model, floor) = (draw.model(&program, &gains), first.map(|best| best - loss));
    let (gain, has_start) = (
        |k: usize| model.objectives()[k].gain.clone(),
        draw.random.bool(),
    );
    let mut verdicts = Vec::new();
    for prover in Prover::BOTH {
        let solver = prover.solver();
        let outcome = solver.solve(&model, &Query::new(gain(0), None));
        verdicts.push((prover, judge(&outcome, 0, first)));
        if let Some(floor) = floor {
            let mut query = Query::new(gain(1), None);
            (query.floors, query.start) =
                (vec![(gain(0), floor)], outcome.plan.filter(|_| has_start));
            verdicts.push((prover, judge(&solver.solve(&model, &query), 1, second)));
        }
    }
    (verdicts, first.is_some())
}

#[test]
fn every_verdict_on_a_random_program_is_that_of_enumeration() {
    let (verdicts, have_plans): (Vec<_>, Vec<_>) =
        for_seeds(seeds(600), solve_both_ways).into_iter().unzip();
    assert!(have_plans.contains(&true) && have_plans.contains(&false));
    let verdicts = verdicts.concat();
    let count = |prover, verdict| {
        verdicts
            .iter()
            .filter(|&&own| own == (prover, verdict))
            .count()
    };
    for (prover, usual) in [
        (Prover::Ours, Verdict::Checked),
        (Prover::Highs, Verdict::Unchecked),
    ] {
        let counts = [Verdict::Checked, Verdict::Unchecked, Verdict::Unproven]
            .map(|own| (own, count(prover, own)));
        println!("{prover:?}: {counts:?}");
        assert!(200 * count(prover, usual) >= 99 * verdicts.len());
    }
    assert_eq!(count(Prover::Highs, Verdict::Checked), 0);
}

/// HiGHS 1.16.0 gets each of these wrong with some setting of its presolve, or crashes. The optima are GLPK's.
#[test]
fn programs_that_highs_got_wrong() {
    for (name, best) in [
        ("forcing-row", 0.0),
        ("dual-fixing", 10.0),
        ("kept-forcing-row", -0.25),
    ] {
        let path = repository().join(format!("tests/fixtures/{name}.toml"));
        let model = denovo_input::load(&path, &Default::default())
            .unwrap()
            .model;
        for prover in Prover::BOTH {
            let query = Query::new(model.objectives()[0].gain.clone(), None);
            assert_ne!(
                judge(&prover.solver().solve(&model, &query), 0, Some(best)),
                Verdict::Unproven
            );
        }
    }
}

/// Each dose has a range below HiGHS's tolerance, and only together do they reach their sum. HiGHS finds no plan, and
/// would call the start, which packs nothing, optimal. The best pack is the first two crates.
#[test]
fn a_start_does_not_hide_that_highs_wrongly_finds_no_plan() {
    let doses: Vec<_> = (0..25).map(|j| format!("dose{j}")).collect();
    let dose = |id| json!({"id": id, "min": 2, "max": 2.0000008, "integer": false});
    let crates = ["a", "b", "c"].map(|id| json!({"id": id, "max": 1}));
    let spec = json!({
        "products": crates.into_iter().chain(doses.iter().map(dose)).collect::<Vec<_>>(),
        "constraints": [
            {"id": "van", "rule": "4 * a + 5 * b + 7 * c <= 10"},
            {"id": "sum", "rule": format!("{} >= 50.000015", doses.join(" + "))},
        ],
        "objectives": [{"id": "gain", "maximize": "5 * a + 6 * b + 10 * c"}],
    });
    let model = Model::new(serde_json::from_value(spec).unwrap()).unwrap();
    let mut quantities = vec![2.0000008; 28];
    quantities[..3].fill(0.0);
    for start in [None, Some(model.price(quantities).into())] {
        let mut query = Query::new(model.objectives()[0].gain.clone(), None);
        query.start = start;
        for prover in Prover::BOTH {
            assert_ne!(
                judge(&prover.solver().solve(&model, &query), 0, Some(11.0)),
                Verdict::Unproven
            );
        }
    }
}

#[test]
fn an_answer_and_each_row_say_whether_their_proof_was_checked() {
    let desk = Desk::with("souvenirs");
    let plan = desk.json("solve souvenirs");
    assert_eq!(plan["checked"], true);
    assert!(
        plan["certainty"]
            .as_str()
            .unwrap()
            .contains("checked apart from the solver")
    );
    assert_eq!(
        desk.json("front souvenirs --max-points 5 --out front")["checked"],
        true
    );
    let sweep = desk.json("sweep souvenirs --budgets 1,80000,90000 --weight-steps 6 --out run");
    assert_eq!(sweep["checked"], sweep["rows"]);
    assert!(
        desk.rows("run", "results")
            .iter()
            .all(|row| row["checked"] == true)
    );

    // A program of so many columns is not small, however easy it is.
    let product = |j| json!({"id": format!("p{j}"), "price": 1 + j % 5, "max": 2, "weight": j % 3});
    let large = json!({
        "products": (0..1_100).map(product).collect::<Vec<_>>(),
        "objectives": [{"id": "profit", "maximize": "profit"}, {"id": "weight", "minimize": "total(weight)"}],
    });
    desk.write("large.json", large.to_string());
    let plan = desk.json("solve large.json");
    assert_eq!(
        (&plan["status"], &plan["checked"]),
        (&json!("optimal"), &json!(false))
    );
    assert!(
        plan["certainty"]
            .as_str()
            .unwrap()
            .contains("the solver's word")
    );
    for flags in ["", "--gap 0.01", "--method chebyshev"] {
        let sweep = desk.json(&format!(
            "sweep large.json --weight-steps 4 {flags} --out large --overwrite"
        ));
        assert_eq!(sweep["checked"], 0, "{flags}");
    }
}

/// Leaves to HiGHS each solve that ends on one plan.
struct Doubted(Vec<f64>);

impl Solve for Doubted {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        let outcome = Prover::Ours.solver().solve(model, query);
        match outcome
            .plan
            .as_ref()
            .is_some_and(|plan| plan.values == self.0)
        {
            true => Prover::Highs.solver().solve(model, query),
            false => outcome,
        }
    }
}

#[test]
fn a_row_that_follows_from_an_unchecked_solve_is_unchecked() {
    let (model, desk) = (knapsack(14, 2, 5).model(), Desk::new());
    let mut sweep = Sweep::new(&model);
    sweep.weights = Weights::Steps(200);
    let rows = |doubted: Vec<f64>, name: &str| {
        let (solver, out) = (Doubted(doubted), desk.path(name));
        let run = sweep.run(&model, &Job::new(&solver, &out)).unwrap().run;
        let rows = run.cells[0].rows.iter();
        rows.map(|row| (run.plans[row.plan.unwrap()].values.clone(), row.checked))
            .collect::<Vec<_>>()
    };
    let all = rows(Vec::new(), "all");
    let [end, middle] = [0, 100].map(|row| all[row].0.clone());
    assert!(all.iter().all(|row| row.1) && middle != end && middle != all[200].0);
    let some = rows(middle.clone(), "some");
    assert!(some.iter().any(|row| row.1) && some.iter().all(|row| row.0 != middle || !row.1));
    // The scales of every row come from the payoff table.
    assert!(rows(end, "none").iter().all(|row| !row.1));
}

/// Twenty colours of a chair are one chair to the search. 1,001 hours make 333 chairs, or 331 and two stools.
#[test]
fn products_that_are_exactly_alike_are_proven_as_one() {
    let chair =
        |j| json!({"id": format!("chair{j}"), "price": 10, "min": j, "max": 40, "hours": 3});
    let stool = json!({"id": "stool", "price": 12.5, "max": 40, "hours": 4});
    let spec = json!({
        "products": (0..20).map(chair).chain([stool]).collect::<Vec<_>>(),
        "constraints": [{"id": "time", "rule": "total(hours) <= 1001"}],
    });
    let model = Model::new(serde_json::from_value(spec).unwrap()).unwrap();
    let query = Query::new(model.objectives()[0].gain.clone(), None);
    let verdicts =
        Prover::BOTH.map(|prover| judge(&prover.solver().solve(&model, &query), 0, Some(3335.0)));
    assert_eq!(verdicts, [Verdict::Checked, Verdict::Unchecked]);
}

//! Methods, fronts and sweeps on firms whose orders are decisions, against a list of all their plans.

use denovo_criteria::{Extent, Method, Study};
use denovo_milp::Solver;
use denovo_model::{Model, Plan, Status};
use denovo_run::Run;
use denovo_sweep::{Job, Sweep, Weights};

use crate::support::oracle::most;
use crate::support::{Desk, assert_close, assert_says};

const PROFIT: &str = r#"{ id = "profit", maximize = "profit" }"#;
const CO2: &str = r#"{ id = "co2", minimize = "total(co2)" }"#;
const UNITS: &str = r#"{ id = "units", maximize = "units" }"#;
const VENDORS: &str = r#"{ id = "vendors", minimize = "count(suppliers)" }"#;

/// Two months, one material that keeps, and two suppliers of it. `terms` go on each offer.
fn firm(seed: u64, terms: &str, objectives: &[&str]) -> String {
    let random = &mut fastrand::Rng::with_seed(seed);
    let [stool, bench, near, far, charge, budget] =
        [4..9, 9..16, 3..7, 1..4, 1..5, 18..40].map(|range| random.u8(range));
    format!(
        r#"periods = ["May", "June"]
budget = {budget}
products = [
  {{ id = "stool", price = {stool}, min = 1, max = 2, recipe = {{ oak = 1 }} }},
  {{ id = "bench", price = {bench}, max = 1, recipe = {{ oak = 2 }} }},
]
materials = [{{ id = "oak", storage = {{ cost = 0.5 }} }}]
suppliers = [{{ id = "near" }}, {{ id = "far", order_cost = {charge} }}]
offers = [
  {{ item = "oak", supplier = "near", price = {near}, max = 4, co2 = 1{terms} }},
  {{ item = "oak", supplier = "far", price = {far}, max = 3, co2 = 4{terms} }},
]
objectives = [{}]
"#,
        objectives.join(", ")
    )
}

fn load(text: &str) -> Model {
    let desk = Desk::new();
    desk.write("firm.toml", text);
    denovo_input::load(&desk.path("firm.toml"), &Default::default())
        .unwrap()
        .model
}

/// Every valid plan with whole orders. With whole data, some best order is whole even where it need not be.
fn all_plans(model: &Model) -> Vec<Plan> {
    let plan = |mut code: usize| {
        let mut digit = |base: usize| ((code % base) as f64, code /= base).0;
        let mut decisions = model.idle();
        for t in 0..2 {
            decisions.made[t] = vec![1.0 + digit(2), digit(2)];
            decisions.ordered[t] = vec![digit(5), digit(4)];
        }
        decisions.sold = decisions.made.clone();
        model.evaluate(decisions).unwrap()
    };
    (0..80 * 80)
        .map(plan)
        .filter(|plan| model.allows(plan, None))
        .collect()
}

fn true_front(model: &Model, plans: &[Plan], budget: f64) -> Vec<Vec<f64>> {
    let affordable = plans.iter().filter(|plan| plan.spend <= budget);
    let mut points: Vec<_> = affordable.map(|plan| model.system().gains(plan)).collect();
    points.sort_by(|a, b| b.partial_cmp(a).unwrap());
    let mut front: Vec<Vec<f64>> = Vec::new();
    for point in points {
        if !front
            .iter()
            .any(|kept| kept.iter().zip(&point).all(|(kept, own)| kept >= own))
        {
            front.push(point);
        }
    }
    front
}

#[test]
fn a_front_is_complete_where_at_most_one_objective_has_no_step() {
    let kinds: [(&str, &[&str]); 4] = [
        (", pack = 1", &[PROFIT, CO2]),
        (", pack = 1", &[CO2, VENDORS, PROFIT]),
        ("", &[UNITS, PROFIT]),
        ("", &[VENDORS, PROFIT, UNITS]),
    ];
    for seed in 0..12 {
        let (terms, objectives) = kinds[seed as usize % 4];
        let model = load(&firm(seed, terms, objectives));
        let truth = true_front(&model, &all_plans(&model), model.spec().budget.unwrap());
        for extent in [Extent::All, Extent::Sample] {
            let found = Study::new(&model, &Solver::default())
                .front(extent, &|_| {})
                .unwrap();
            let points = found
                .points
                .iter()
                .flat_map(|point| model.system().gains(point.plan.as_ref().unwrap()));
            assert!(found.is_complete, "seed {seed}: {:?}", found.note);
            assert_close(&points.collect::<Vec<_>>(), &truth.concat(), 1e-6);
        }
    }
}

#[test]
fn a_front_that_blends_two_suppliers_freely_is_never_called_complete() {
    let model = load(&firm(1, "", &[PROFIT, CO2]));
    let found = Study::new(&model, &Solver::default())
        .front(Extent::AtMost(30), &|_| {})
        .unwrap();
    assert!(!found.is_complete && found.points.len() == 30);
}

#[test]
fn sweeps_find_the_best_orders_and_tell_plans_apart_by_them() {
    let mut same_production = 0;
    for seed in 0..6 {
        let (model, desk) = (
            load(&firm(seed, ", pack = 1", &[PROFIT, CO2, UNITS])),
            Desk::new(),
        );
        let mut sweep = Sweep::new(&model);
        (sweep.budgets, sweep.weights) = (vec![16.0, 25.0, 60.0], Weights::Steps(6));
        sweep.method = [Method::Weighted, Method::Chebyshev][seed as usize % 2].clone();
        sweep
            .run(&model, &Job::new(&Solver::default(), &desk.path("run")))
            .unwrap();
        let (run, plans) = (Run::open(&desk.path("run")).unwrap(), all_plans(&model));
        for cell in &run.cells {
            let front = true_front(&model, &plans, cell.budget.unwrap());
            for row in &cell.rows {
                let term = |k: usize, gain: f64| {
                    let range =
                        Some((cell.ideal[k] - cell.nadir[k]).abs()).filter(|&range| range > 0.0);
                    let ideal = most(front.iter().map(|point| point[k]));
                    row.weights.as_ref().unwrap()[k] * (gain - ideal)
                        / range.unwrap_or(ideal.abs().max(1.0))
                };
                let score =
                    |gains: &Vec<f64>| match (&sweep.method, (0..3).map(|k| term(k, gains[k]))) {
                        (Method::Weighted, terms) => terms.sum(),
                        (_, terms) => terms.fold(0.0, f64::min),
                    };
                let gains = model.system().gains(&run.plans[row.plan.unwrap()]);
                assert!(row.status == Status::Optimal && front.contains(&gains));
                assert_close(&[score(&gains)], &[most(front.iter().map(score))], 1e-9);
            }
        }
        for (index, plan) in run.plans.iter().enumerate() {
            let alike = run.plans[..index]
                .iter()
                .filter(|other| other.decisions.made == plan.decisions.made);
            same_production += alike
                .inspect(|other| assert_ne!(other.key(), plan.key()))
                .count();
        }
    }
    assert!(same_production > 0);
}

#[test]
fn shards_and_resumed_runs_keep_the_orders() {
    let desk = Desk::new();
    let scenario = r#"scenarios = [{ id = "dear", changes = [{ offer = "oak@far", key = "price", times = 3 }] }]"#;
    desk.write(
        "firm.toml",
        firm(2, ", pack = 1", &[PROFIT, CO2]) + scenario,
    );
    let sweep = "sweep firm.toml --budgets 16,25,60 --weight-steps 6";
    let tables = |run: &str| ["results", "orders", "schedule"].map(|table| desk.rows(run, table));
    desk.json(&format!("{sweep} --no-reuse --out whole"));
    for shard in 1..=4 {
        desk.json(&format!(
            "{sweep} --no-reuse --shard {shard}/4 --out shards/{shard}"
        ));
    }
    desk.json("merge shards --out merged");
    assert_eq!(tables("merged"), tables("whole"));

    // A folder in the place of a table lets every solve reach the journal, and then stops the run.
    desk.write("resumed/results.parquet/.keep", "");
    desk.write(
        "resumed/run.json",
        desk.read("whole/run.json")
            .replace("\"finished\": true", "\"finished\": false"),
    );
    assert!(
        !desk
            .command(&format!("{sweep} --no-reuse --out resumed"))
            .output()
            .unwrap()
            .status
            .success()
    );
    std::fs::remove_dir_all(desk.path("resumed/results.parquet")).unwrap();
    assert_eq!(
        desk.json(&format!("{sweep} --no-reuse --out resumed"))["solves"],
        0
    );
    assert_eq!(tables("resumed"), tables("whole"));
}

#[test]
fn the_metaoptimum_is_the_cheapest_plan_that_reaches_the_ideal() {
    for seed in 0..4 {
        let (model, solver) = (
            load(&firm(seed, ", pack = 1", &[PROFIT, UNITS])),
            Solver::default(),
        );
        let study = Study::new(&model, &solver).at(Some(16.0));
        let (payoff, metaoptimum, design) = study.metaoptimum_and_design().unwrap();
        let reaches = |plan: &&Plan| {
            plan.values
                .iter()
                .zip(&payoff.ideal)
                .all(|(value, ideal)| value >= ideal)
        };
        let cheapest = all_plans(&model)
            .iter()
            .filter(reaches)
            .map(|plan| plan.spend)
            .reduce(f64::min);
        assert_eq!(
            metaoptimum.outcome.plan.as_ref().map(|plan| plan.spend),
            cheapest
        );
        assert!(
            study
                .shi_ratios(&payoff, design.plan.as_ref().unwrap(), &[1.0; 2])
                .is_none()
        );
    }
}

#[test]
fn compare_pays_for_the_given_amount_in_every_period() {
    let desk = Desk::new();
    desk.write(
        "firm.toml",
        r#"periods = ["May", "June"]
products = [{ id = "stool", price = 10, max = 8, recipe = { "oak plank" = 1, glue = 1 }, batch = { cost = 1 } }]
materials = [{ id = "oak plank", given = 10, stock = 2, storage = { cost = 1 } }, { id = "glue", price = 1, given = 5 }]
offers = [
  { item = "oak plank", supplier = "near", price = 3 },
  { item = "oak plank", supplier = "far", price = 2, max = 6 },
]"#,
    );
    let answer = desk.json("compare firm.toml");
    // Planks: 6 x 2 + 2 x 3 in May and 6 x 2 + 4 x 3 in June. Glue 10, set-ups 2. The glue allows 5 stools a month.
    let number = |pointer: &str| answer.pointer(pointer).unwrap().as_f64().unwrap();
    let given = [
        "/given/spend",
        "/given/ideal/profit",
        "/materials/oak plank/given",
        "/materials/oak plank/idle",
    ];
    assert_close(&given.map(number), &[54.0, 46.0, 20.0, 10.0], 1e-6);
    // All 16 stools: 12 planks at 2, 2 at 3, glue 16, set-ups 2.
    assert_close(&["/de_novo/ideal/profit"].map(number), &[112.0], 1e-6);
    assert!(number("/match/objectives/profit") >= 46.0 && number("/match/spend") < 20.0);
}

#[test]
fn a_reason_names_a_limit_once_for_all_its_periods() {
    let desk = Desk::new();
    let months: Vec<_> = (1..=12).map(|month| format!("\"M{month}\"")).collect();
    desk.write(
        "firm.toml",
        format!(
            r#"periods = [{}]
products = [{{ id = "stool", price = 10, max = 200, recipe = {{ oak = 1 }}, storage = {{ cost = 1 }} }}]
materials = [{{ id = "oak", storage = {{ cost = 1 }} }}]
offers = [{{ item = "oak", supplier = "mill", price = 3, max = 10 }}]
calendar = [{{ product = "stool", key = "min", values = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 121] }}]"#,
            months.join(", ")
        ),
    );
    let answer = desk.json_with_exit("solve firm.toml", 3);
    let reason = answer["reason"].as_str().unwrap();
    assert_says(
        reason,
        &[
            "supply limit 10 of oak@mill in M1",
            "each period to M12",
            "min 121 of stool in M12",
        ],
    );
    assert!(reason.len() < 200 && answer["conflict"].as_array().unwrap().len() == 13);
}

#[test]
fn a_large_firm_gets_its_reason_from_fractions_without_a_search() {
    let list = |count: usize, row: &dyn Fn(usize) -> String| {
        (0..count).map(row).collect::<Vec<_>>().join(", ")
    };
    let product = |j| {
        format!(
            r#"{{ id = "p{j}", price = 9, min = 5, max = 40, recipe = {{ m{j} = 1 }}, batch = {{ cost = 7 }} }}"#
        )
    };
    let material = |i| format!(r#"{{ id = "m{i}", storage = {{ cost = 1 }} }}"#);
    let offer = |i| {
        format!(
            r#"{{ item = "m{i}", supplier = "mill", price = 2, pack = 4, lead_time = {} }}"#,
            u8::from(i == 4)
        )
    };
    let model = load(&format!(
        "periods = [{}]\nproducts = [{}]\nmaterials = [{}]\noffers = [{}]",
        list(12, &|t| format!("\"M{t}\"")),
        list(6, &product),
        list(6, &material),
        list(6, &offer)
    ));
    let solver = Solver::default();
    let cause = Study::new(&model, &solver).explain();
    assert_says(
        &cause.reason,
        &["min 5 of p4 in M0", "lead_time 1 of m4@mill"],
    );
    // On time, 6 products times 5 units times 12 periods at 2 cost 720 before any set-up or pack.
    let on_time = model.what_if().without(
        cause
            .conflict
            .iter()
            .copied()
            .filter(|&limit| model.describe(limit).contains("lead_time")),
    );
    let reason = Study::new(&on_time, &solver)
        .at(Some(700.0))
        .explain()
        .reason;
    let least: f64 = reason
        .rsplit(' ')
        .next()
        .unwrap()
        .replace(',', "")
        .parse()
        .unwrap();
    assert!((720.0..=720.0 + 72.0 * 7.0).contains(&least), "{reason}");
    assert_eq!((cause.conflict.len(), solver.solves()), (2, 0));
}

//! A program written against the documented Rust API of version 0.1.0. It must compile and pass unchanged.
//!
//! Typed bindings pin each signature and field. Add to this file, but never edit it to follow a change.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use denovo_criteria::{
    Comparison, Explanation, Extent, Front, Loss, Metaoptimum, Method, Payoff, Ratio, Scale,
    ShiRatios, Study,
};
use denovo_input::{Decimal, Diagnostic, Loaded, Options, Rejected, WriteError};
use denovo_milp::{Format, Outcome, Settings, Solver};
use denovo_model::{
    BASE_SCENARIO, Break, Change, Constraint, Goal, Invalid, Limit, Material, Model, Objective,
    Plan, Pricing, Problem, Product, Purchase, Scenario, Spec, Status, SweepSettings, Tier, Usage,
};
use denovo_run::{
    Cell, Design, FORMAT_VERSION, FrontSummary, Kind, Landmark, Landmarks, Manifest, Proof, Row,
    Run, Shard,
};
use denovo_sweep::{Done, FrontRun, Job, MAX_ROWS, Sweep, Weights};
use serde_json::{Value, json};
use tempfile::TempDir;

/// Compiles only if each type has these public fields, of these types.
macro_rules! fields {
    ($($owner:ty { $($field:ident: $kind:ty),* })*) => {
        $($(const _: fn(&$owner) -> &$kind = |owner| &owner.$field;)*)*
    };
}

/// Compiles only if each type has these traits.
macro_rules! traits {
    ([$($bounds:tt)*] $($kind:ty),*) => {
        const _: fn() = || {
            fn has<T: $($bounds)* + Send + Sync>() {}
            $(has::<$kind>();)*
        };
    };
}

fields! {
    Spec { name: Option<String>, currency: Option<String>, budget: Option<f64>, surplus: bool, products: Vec<Product>,
        materials: Vec<Material>, constraints: Vec<Constraint>, objectives: Vec<Goal>, scenarios: Vec<Scenario>,
        sweep: Option<SweepSettings> }
    Product { id: String, name: Option<String>, price: Option<f64>, min: f64, max: Option<f64>, integer: bool }
    Material { id: String, name: Option<String>, unit: Option<String>, price: Option<f64>, pricing: Option<Pricing>,
        breaks: Vec<Break>, stock: Option<f64>, max: Option<f64>, pack: Option<f64>, min_order: Option<f64>,
        order_cost: Option<f64>, given: Option<f64> }
    Break { from: f64, price: f64 }
    Constraint { id: String, rule: String }
    Goal { id: String, maximize: Option<String>, minimize: Option<String>, unit: Option<String> }
    Scenario { id: String, changes: Vec<Change> }
    Change { product: Option<String>, material: Option<String>, constraint: Option<String>, key: Option<String>,
        set: Option<f64>, times: Option<f64>, add: Option<f64> }
    SweepSettings { budgets: Option<String>, weight_steps: Option<u32>, method: Option<String>, scale: Option<String>,
        objectives: Vec<String>, scenarios: Vec<String> }
    Objective { id: String, sign: f64, unit: Option<String>, is_money: bool }
    Plan { quantities: Vec<f64>, purchases: Vec<Purchase>, spend: f64, values: Vec<f64> }
    Purchase { used: f64, bought: f64, cost: f64 }
    Tier { from: f64, price: f64, offset: f64 }
    Usage { limit: Limit, value: f64, bound: f64, is_broken: bool, binds: bool }
    Problem { path: Vec<String>, message: String, is_warning: bool }
    Invalid { problems: Vec<Problem> }
    Diagnostic { is_warning: bool, message: String }
    Rejected { diagnostics: Vec<Diagnostic> }
    Loaded { model: Model, warnings: Vec<Diagnostic> }
    Options { decimal: Option<Decimal>, encoding: Option<String> }
    Outcome { status: Status, plan: Option<Arc<Plan>>, gap: Option<f64>, reason: Option<Arc<str>>, is_cut_short: bool }
    Settings { gap: f64, deadline: Option<Instant>, interrupt: Arc<AtomicBool> }
    Comparison { given_spend: f64, given: Payoff, given_plan: Outcome, budget: f64, designed: Payoff, design: Outcome,
        matching: Outcome }
    Explanation { reason: String, least_budget: Option<f64>, conflict: Vec<Limit> }
    Front { payoff: Payoff, points: Vec<Outcome>, is_complete: bool, has_corners: bool, stopped_by: Option<Outcome>,
        resolution: Vec<f64>, largest_gap: Option<f64>, hypervolume: Option<f64>, reference_point: Vec<f64>,
        note: Option<String> }
    Metaoptimum { outcome: Outcome, ratio: Option<f64>, conflict: Vec<usize>, scaling_breaks: Vec<Limit> }
    Payoff { rows: Vec<Outcome>, ideal: Vec<f64>, nadir: Vec<f64>, scales: Vec<f64> }
    ShiRatios { synthetic: Plan, mean_spend: f64, ratios: Vec<Ratio> }
    Ratio { formula: &'static str, value: f64 }
    Manifest { format_version: u32, kind: Kind, finished: bool, program_version: String, solver_version: String,
        settings: Value, shard: Option<Shard>, solves: usize, front: Option<FrontSummary>, landmarks: Vec<Landmarks>,
        model_hash: String, model: Spec }
    Shard { index: usize, count: usize }
    FrontSummary { complete: bool, corners: bool, resolution: Vec<f64>, largest_gap: Option<f64>,
        hypervolume: Option<f64>, reference_point: Vec<f64>, note: Option<String> }
    Landmarks { scenario: String, budget: Option<f64>, design: Option<Landmark>, metaoptimum: Option<Landmark> }
    Landmark { status: Status, spend: f64, values: Vec<f64>, quantities: Vec<f64> }
    Run { manifest: Manifest, method: String, cells: Vec<Cell>, plans: Vec<Arc<Plan>> }
    Cell { scenario: String, budget: Option<f64>, ideal: Vec<f64>, nadir: Vec<f64>, is_proven: bool, design: Design,
        rows: Vec<Row> }
    Design { metaoptimal_budget: Option<f64>, ratio: Option<f64>, attainment: Option<f64> }
    Row { weights: Option<Arc<[f64]>>, status: Status, gap: Option<f64>, plan: Option<usize>, proof: Option<Proof>,
        pareto: bool, reason: Option<Arc<str>> }
    Sweep { scenarios: Vec<String>, budgets: Vec<f64>, weights: Weights, method: Method, scale: Scale, reuse: bool,
        shard: Option<Shard> }
    FrontRun { scenario: String, budget: Option<f64>, extent: Extent }
    Done { run: Run, solves: usize }
    denovo_report::Options { svg: bool }
}

traits!([Clone + Debug] Model, Objective, Loaded, Comparison, Front, Metaoptimum, Payoff, ShiRatios, Run, Sweep, FrontRun);
traits!([Clone + Debug + PartialEq] Problem, Invalid, Outcome, Method, Manifest, Landmark, Row, Weights);
traits!([Clone + Debug + PartialEq + Default] Spec, Product, Material, Constraint, Goal, Scenario, Change, SweepSettings,
    Plan, Explanation, FrontSummary, Landmarks, Cell);
traits!([Copy + Debug + PartialEq] Usage, Tier, Loss, Ratio);
traits!([Copy + Debug + PartialEq + Default] Purchase, Break, Design, Scale, Extent);
traits!([Copy + Debug + Eq] Pricing, Format, Decimal, Scale, Extent, Kind, Shard, Proof);
traits!([Copy + Debug + Eq + Hash] Limit, Status);
traits!([Clone + Debug + Eq + Display] Diagnostic, Rejected);
traits!([Clone + Debug + Default] Options, denovo_report::Options);
traits!([Clone + Default] Settings);
traits!([Copy] Study<'static>);
traits!([Display] Status, Loss);
traits!([Error] Invalid, Rejected, WriteError, denovo_run::Error, denovo_sweep::Error, denovo_report::Error);

/// 24 planks cost 48. A stool earns 3 a plank and a bench 4, so the front runs from 6 benches to 24 stools.
fn joinery() -> Model {
    let mut wood = Material::default();
    (wood.id, wood.price, wood.given) = ("wood".into(), Some(2.0), Some(12.0));
    (wood.pricing, wood.breaks) = (Some(Pricing::AllUnits), vec![Break::new(100.0, 1.0)]);
    wood.attributes.insert("co2".into(), 0.5);
    let mut spec: Spec = serde_json::from_value(json!({
        "budget": 48,
        "constraints": [{"id": "floor", "rule": "bench <= 50"}],
        "objectives": [{"id": "profit", "maximize": "profit"}, {"id": "units", "maximize": "units"}],
        "scenarios": [{"id": "dear", "changes": [{"material": "wood", "key": "price", "times": 2}]}],
        "products": [],
    }))
    .unwrap();
    for (id, price, planks) in [("stool", 5.0, 1.0), ("bench", 24.0, 4.0)] {
        let mut product = Product::default();
        (product.id, product.price) = (id.into(), Some(price));
        product.recipe.insert("wood".into(), planks);
        product.attributes.insert("co2".into(), 0.0);
        spec.products.push(product);
    }
    spec.materials.push(wood);
    Model::new(spec).unwrap()
}

#[track_caller]
fn made(outcome: &Outcome) -> Vec<f64> {
    assert!(outcome.is_optimal(), "{outcome:?}");
    outcome.plan.as_ref().unwrap().quantities.clone()
}

#[test]
fn a_model_prices_and_judges_a_plan() -> Result<(), Invalid> {
    let model = joinery();
    let plan: Plan = model.price(vec![4.0, 6.0]);
    assert_eq!((plan.spend, &plan.values[..]), (56.0, &[108.0, 10.0][..]));
    assert!(model.allows(&plan, None) && !model.allows(&plan, model.spec().budget));
    let usage: Vec<Usage> = model.usage(&plan, Some(48.0));
    let broken: Vec<_> = usage.iter().filter(|usage| usage.is_broken).collect();
    assert_eq!((broken.len(), broken[0].limit), (1, Limit::Budget));
    let limits: Vec<Limit> = model.limits();
    assert!(limits.contains(&Limit::Rule(0)) && model.describe(Limit::Rule(0)).contains("floor"));
    for limit in [Limit::Min, Limit::Max, Limit::Whole, Limit::Supply] {
        assert!(!model.describe(limit(0)).is_empty());
    }

    let (stool, wood): (&Product, &Material) = (&model.products()[0], &model.materials()[0]);
    assert_eq!((stool.label(), wood.label()), ("stool", "wood"));
    assert!(Product::KEYS.contains(&"recipe") && Material::KEYS.contains(&"pack"));
    assert_ne!(wood.pricing, Some(Pricing::Incremental));
    let tiers: Vec<Tier> = wood.tiers().collect();
    assert_eq!((wood.tier_of(100.0), wood.tier_at(99.0)), (1, tiers[0]));
    let purchase: Purchase = wood.purchase(60.0, true);
    assert_eq!((purchase.cost, wood.left_over(&purchase)), (100.0, 40.0));

    assert!(model.objectives()[0].format(1234.5).contains("1,234.5"));
    let units: Model = model.with_objectives(&["units".to_owned()])?;
    assert_eq!(units.objective_index("units")?, 0);
    assert!(!model.requiring("stool <= 3")?.allows(&plan, None));
    assert_eq!(model.scenario("dear")?.price(vec![1.0, 0.0]).spend, 4.0);
    assert_eq!(model.scenario(BASE_SCENARIO)?.price(vec![4.0, 6.0]), plan);
    assert!(!model.scenario("none").unwrap_err().problems.is_empty());
    let stored = serde_json::to_value(model.spec()).unwrap();
    assert_eq!(
        &serde_json::from_value::<Spec>(stored).unwrap(),
        model.spec()
    );

    use Status::{Failed, Feasible, Infeasible, Optimal, Unbounded};
    for status in [
        Optimal,
        Feasible,
        Infeasible,
        Unbounded,
        Status::Limit,
        Failed,
    ] {
        assert_eq!(json!(status), status.name());
    }
    Ok(())
}

#[test]
fn a_study_runs_every_method() -> Result<(), Outcome> {
    let (model, mut settings) = (joinery(), Settings::default());
    settings.deadline = Some(Instant::now() + Duration::from_secs(3600));
    settings.on_gap = Some(Arc::new(|gap: f64| assert!(gap >= 0.0)));
    let solver = Solver::new(settings);
    let study = Study::new(&model, &solver);
    assert_eq!(
        (study.budget(), study.model().spec()),
        (Some(48.0), model.spec())
    );
    assert_eq!(made(&study.best_in(1)), [24.0, 0.0]);
    let payoff: Payoff = study.payoff()?;
    assert!(payoff.is_proven() && payoff.plans().count() == 2);
    assert_eq!(
        (&payoff.ideal[..], &payoff.nadir[..]),
        (&[96.0, 24.0][..], &[72.0, 6.0][..])
    );
    for (method, weights, expected) in [
        (Method::Weighted, [0.9, 0.1], [0.0, 6.0]),
        (Method::Chebyshev, [0.5, 0.5], [12.0, 3.0]),
        (
            Method::Goal(vec![Some(92.0), Some(9.0)]),
            [0.5, 0.5],
            [4.0, 5.0],
        ),
        (
            Method::Lexicographic(vec![(0, Loss::Amount(8.0)), (1, Loss::Share(0.0))]),
            [0.5, 0.5],
            [8.0, 4.0],
        ),
    ] {
        assert_eq!(
            made(&study.solve(&method, &weights, Scale::Range)),
            expected,
            "{}",
            method.name()
        );
    }
    assert!(!Method::Design.takes_weights() && Scale::None.name() == "none");
    let design = study.design(&payoff);
    assert_eq!(made(&design), [20.0, 1.0]);
    let attainment: f64 = payoff.attainment(&model, design.plan.as_ref().unwrap());
    assert!((attainment - 76.0 / 96.0).abs() < 1e-9);
    let metaoptimum: Metaoptimum = study.metaoptimum(&payoff);
    assert_eq!(made(&metaoptimum.outcome), [22.0, 2.0]);
    let _: Option<ShiRatios> =
        study.shi_ratios(&payoff, &metaoptimum.outcome.plan.unwrap(), &[0.5, 0.5]);
    let comparison: Comparison = study.compare().unwrap()?;
    assert_eq!(
        (comparison.given_spend, comparison.given.ideal),
        (24.0, vec![48.0, 12.0])
    );
    let front: Front = study.front(Extent::All, &|_: usize| ())?;
    assert!(front.is_complete && front.points.len() == 7);
    assert_eq!(study.front(Extent::AtMost(3), &|_| ())?.points.len(), 3);
    assert_eq!(Extent::default(), Extent::Sample);
    assert_eq!(
        made(&study.improve(&Arc::new(model.price(vec![23.0, 0.0])))),
        [24.0, 0.0]
    );

    let ordered = model.requiring("bench >= 2").unwrap();
    let explanation: Explanation = Study::new(&ordered, &solver).at(Some(1.0)).explain();
    assert_eq!(explanation.least_budget, Some(16.0));
    assert!(solver.solves() > 0 && denovo_milp::solver_version().contains('.'));
    for format in [Format::Lp, Format::Mps] {
        let program: Result<String, String> = denovo_milp::export(&model, 0, Some(48.0), format);
        assert!(program.unwrap().contains("bench"));
    }
    Ok(())
}

#[test]
fn files_are_read_and_written() -> Result<(), Box<dyn Error>> {
    let (folder, model, mut options) = (TempDir::new()?, joinery(), Options::default());
    let path = |name: &str| folder.path().join(name);
    let starter: PathBuf = denovo_input::write_starter(&path("starter.xlsx"))?;
    let loaded: Loaded = denovo_input::load(&starter, &options)?;
    assert!(!loaded.model.products().is_empty());
    let again: WriteError = denovo_input::write_starter(&path("starter.xlsx")).unwrap_err();
    assert!(again.is_usage() && matches!(&again, WriteError::Exists(file) if *file == starter));

    let plan = model.price(vec![4.0, 5.0]);
    let write = |name| denovo_input::write_plan(&path(name), &model, &plan, Status::Optimal);
    write("plan.xlsx")?;
    assert!(matches!(write("plan.pdf"), Err(WriteError::Extension(_))));
    let _ = |error: &WriteError| {
        matches!(
            error,
            WriteError::Io {
                path: _,
                cause: _,
                ..
            }
        )
    };
    options.decimal = Some(Decimal::Point);
    let quantities: Vec<f64> = denovo_input::read_plan(&path("plan.xlsx"), &model, &options)?;
    assert_eq!(quantities, plan.quantities);
    std::fs::write(path("weights.csv"), "profit;units\n0,25;0,75\n")?;
    options.decimal = Some(Decimal::Comma);
    let weights: Vec<Vec<f64>> =
        denovo_input::read_weights(&path("weights.csv"), &model, &options)?;
    assert_eq!(weights, [[0.25, 0.75]]);
    let rejected: Rejected = denovo_input::load(&path("absent.toml"), &options).unwrap_err();
    assert!(json!(rejected.diagnostics[0])["message"].is_string());
    Ok(())
}

#[test]
fn runs_are_swept_merged_opened_and_drawn() -> Result<(), Box<dyn Error>> {
    let (folder, model, solver) = (TempDir::new()?, joinery(), Solver::default());
    let path = |name: &str| folder.path().join(name);
    let mut sweep = Sweep::new(&model);
    (sweep.budgets, sweep.weights) = (denovo_sweep::parse_budgets("24:48:24")?, Weights::Steps(2));
    assert_eq!((sweep.size(&model)?, sweep.rows(&model)?), ([1, 2, 3], 6));
    assert!(sweep.rows(&model)? < MAX_ROWS);
    sweep.weights = Weights::List(vec![vec![1.0, 0.0], vec![0.0, 1.0]]);
    let (shards, calls) = ([path("1"), path("2")], AtomicUsize::new(0));
    let progress = |_: usize| _ = calls.fetch_add(1, Relaxed);
    for (index, out) in shards.iter().enumerate() {
        let mut job = Job::new(&solver, out);
        let _: &Path = job.out;
        (job.gap, job.overwrite, job.progress, job.solver) = (0.0, true, &progress, &solver);
        sweep.shard = Some(Shard::new(index + 1, 2));
        let done: Done = sweep.run(&model, &job)?;
        assert!(done.run.manifest.finished);
    }
    assert!(calls.load(Relaxed) > 0);
    let merged: Run = denovo_sweep::merge(&shards, &path("all"), false, false)?;
    let run = Run::open(&path("all"))?;
    assert!(run.row_count() == 4 && merged.cells == run.cells && !run.has_failed_rows());
    assert_eq!(run.cells[1].ideal, [96.0, 24.0]);
    assert_eq!(run.model(BASE_SCENARIO)?.products(), model.products());
    let manifest = Manifest::open(&path("all"))?;
    assert!(manifest.kind == Kind::Sweep && manifest.format_version <= FORMAT_VERSION);
    let proofs = [Proof::Solved, Proof::Weights, Proof::Budget].map(Proof::name);
    assert_eq!(proofs, ["solved", "weights", "budget"]);

    let front = FrontRun::new(&model)
        .run(&model, &Job::new(&solver, &path("front")))?
        .run;
    assert_eq!((front.manifest.kind, front.row_count()), (Kind::Front, 7));
    let files: Vec<PathBuf> = denovo_report::write(&front, &path("front"), &Default::default())?;
    assert!(files.contains(&path("front/report.html")));

    let absent: denovo_run::Error = Run::open(&path("absent")).unwrap_err();
    assert!(matches!(
        absent,
        denovo_run::Error::Refused {
            path: _,
            reason: _,
            ..
        }
    ));
    let _ = |error| {
        matches!(
            error,
            denovo_run::Error::Write {
                path: _,
                reason: _,
                ..
            }
        )
    };
    assert!(matches!(
        denovo_sweep::Error::from(absent),
        denovo_sweep::Error::Folder(_)
    ));
    assert!(matches!(
        denovo_sweep::parse_budgets("x"),
        Err(denovo_sweep::Error::Refused(_))
    ));
    let _: fn(Invalid) -> denovo_sweep::Error = denovo_sweep::Error::Model;
    let _: fn(Invalid) -> denovo_report::Error = denovo_report::Error::Model;
    let _: fn(denovo_run::Error) -> denovo_report::Error = denovo_report::Error::Folder;
    Ok(())
}

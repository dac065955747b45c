//! A program written against the crate `denovo` of commit a7256f4. It must compile and pass unchanged.
//!
//! Typed bindings pin each signature and field. Add to this file, but never edit it to follow a change.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use denovo::{
    Answer, BrokenLimit, Case, Change, Choice, Compared, Data, Decimal, DesignedSystem,
    Destination, Diagnostic, DiscountRow, Effort, Error, Evaluation, Exported, Extent, Format,
    FrontAnswer, GivenSystem, Grid, GridSize, Holding, Ideal, ItemBalance, LimitRow, Loss,
    MaterialTotals, MetaoptimumAnswer, MethodName, MissedDiscount, Model, Monitor, NamedOrder,
    NamedPlan, NoPlan, Options, PriceRow, Reading, Report, Run, ScaleName, Shard, ShiAnswer,
    Solution, Spec, Status, Summary, SweepAnswer, WorkDone, Workbench, WorthAnswer,
};
use denovo_model::{Batch, CalendarEntry, Decisions, Offer, Over, Plan, Source, Storage, Supplier};
use indexmap::IndexMap;
use serde_json::json;
use tempfile::TempDir;

/// Compiles only if each type has these public fields, of these types.
macro_rules! fields {
    ($($owner:ty { $($field:ident: $kind:ty),* })*) => {
        $($(const _: fn(&$owner) -> &$kind = |owner| &owner.$field;)*)*
    };
}

fields! {
    Answer<Ideal> { found: Result<Ideal, NoPlan>, warnings: Vec<String> }
    NoPlan { status: Status, reason: String, least_budget: Option<f64>, conflict: Vec<String> }
    NamedPlan { status: Status, gap: Option<f64>, spend: f64, objectives: IndexMap<String, f64>,
        products: IndexMap<String, f64>, materials: IndexMap<String, MaterialTotals>, orders: Vec<NamedOrder>,
        schedule: Vec<ItemBalance>, reason: Option<String> }
    MaterialTotals { used: f64, bought: f64, cost: f64 }
    NamedOrder { period: Option<String>, item: String, supplier: Option<String>, offer: Option<String>, quantity: f64,
        cost: f64 }
    ItemBalance { period: Option<String>, item: String, kind: &'static str, made: f64, arrived: f64, used: f64,
        sold: f64, stock: f64, left_over: f64 }
    Choice { objective: Option<String>, method: Option<MethodName>, scale: Option<ScaleName>,
        weights: Option<Vec<(String, f64)>>, order: Option<Vec<(String, Loss)>>, targets: Option<Vec<(String, f64)>> }
    Effort { threads: Option<usize>, time_limit: Option<f64>, gap: f64, monitor: Monitor }
    WorkDone { count: Option<usize>, total: Option<usize>, objective: Option<String>, best: Option<f64>,
        bound: Option<f64>, gap: Option<f64> }
    Case { objectives: Vec<String>, require: Vec<String>, scenario: Option<String>, budget: Option<f64> }
    Summary { name: Option<String>, budget: Option<f64>, products: usize, materials: usize, constraints: usize,
        suppliers: usize, offers: usize, periods: Vec<String>, objectives: Vec<String>, scenarios: Vec<String>,
        tables: Vec<Reading>, problems: Vec<Diagnostic>, warnings: Vec<String> }
    Compared { status: Status, given: GivenSystem, de_novo: DesignedSystem, gain: IndexMap<String, f64>,
        materials: IndexMap<String, Holding>, matching: Option<NamedPlan> }
    GivenSystem { ideal: IndexMap<String, f64>, spend: f64, objectives: Option<IndexMap<String, f64>>,
        products: Option<IndexMap<String, f64>> }
    DesignedSystem { ideal: IndexMap<String, f64>, budget: f64, design: Option<NamedPlan> }
    Holding { given: f64, idle: Option<f64>, designed: Option<f64>, change: Option<f64> }
    Evaluation { plan: NamedPlan, broken: Vec<BrokenLimit>, better: Option<NamedPlan>, orders_chosen: bool,
        status: Status, reason: Option<String> }
    BrokenLimit { limit: String, value: f64, bound: f64 }
    Exported { program: Option<String>, out: Option<String>, warnings: Vec<String> }
    FrontAnswer { points: usize, complete: bool, solves: usize, status: Status, reason: Option<String>, finished: bool,
        corners: bool, resolution: IndexMap<String, f64>, largest_gap: Option<f64>, hypervolume: Option<f64>,
        out: PathBuf, warnings: Vec<String>, run: Run }
    Ideal { status: Status, ideal: IndexMap<String, f64>, nadir: IndexMap<String, f64>,
        payoff: IndexMap<String, NamedPlan> }
    MetaoptimumAnswer { status: Status, ideal: IndexMap<String, f64>, metaoptimum: Option<NamedPlan>,
        metaoptimal_budget: Option<f64>, ratio: Option<f64>, design: Option<NamedPlan>, attainment: Option<f64>,
        reason: Option<String>, conflict: Vec<String>, scaling_breaks: Vec<String>, shi: Option<ShiAnswer> }
    ShiAnswer { synthetic_budget: f64, synthetic_products: IndexMap<String, f64>, mean_spend: f64,
        ratios: IndexMap<String, f64> }
    Report { files: Vec<PathBuf>, warnings: Vec<String> }
    Solution { plan: NamedPlan, budget: Option<f64>, binding: Vec<String>,
        cheaper_with_surplus: IndexMap<String, MissedDiscount> }
    MissedDiscount { bought: f64, saving: f64 }
    Grid { objectives: Vec<String>, require: Vec<String>, scenarios: Vec<String>, budgets: Option<Vec<f64>>,
        weight_steps: Option<u32>, weights_file: Option<PathBuf>, choice: Choice, no_reuse: bool, worth: bool,
        shard: Option<Shard> }
    Destination { out: PathBuf, overwrite: bool }
    GridSize { rows: usize, scenarios: usize, budgets: usize, weights: usize, warnings: Vec<String> }
    SweepAnswer { rows: usize, solves: usize, plans: usize, reused: usize, statuses: BTreeMap<&'static str, usize>,
        finished: bool, out: PathBuf, warnings: Vec<String>, run: Run }
    WorthAnswer { status: Status, objective: String, plan: NamedPlan, limits: Vec<LimitRow>, prices: Vec<PriceRow>,
        discounts: Vec<DiscountRow>, solves: usize }
    LimitRow { kind: &'static str, id: Option<String>, key: Option<&'static str>, period: Option<String>, value: f64,
        step: Option<f64>, worth: Option<f64>, from: Option<f64>, to: Option<f64>, status: Status,
        at_least: Option<f64>, at_most: Option<f64> }
    PriceRow { kind: &'static str, id: String, period: Option<String>, value: f64, from: Option<f64>, to: Option<f64>,
        status: Status, quantity: f64 }
    DiscountRow { id: String, period: Option<String>, ordered: f64, from: f64, price: f64, more_money: f64, change: f64,
        taken: bool, status: Status }
    Reading { table: String, place: String, columns: Vec<(String, Option<String>)> }
    Spec { periods: Vec<String>, suppliers: Vec<Supplier>, offers: Vec<Offer>, calendar: Vec<CalendarEntry> }
    Supplier { id: String, name: Option<String>, order_cost: Option<f64> }
    Offer { id: Option<String>, item: String, supplier: String, price: Option<f64>, max: Option<f64>, pack: Option<f64>,
        min_order: Option<f64>, order_cost: Option<f64>, lead_time: Option<f64> }
    Batch { min: Option<f64>, max: Option<f64>, multiple: Option<f64>, cost: Option<f64> }
    Storage { opening: Option<f64>, cost: Option<f64>, max: Option<f64>, closing: Option<f64> }
    CalendarEntry { product: Option<String>, offer: Option<String>, key: Option<String>, values: Vec<Option<f64>> }
    denovo_model::Constraint { over: Option<Over> }
    Source { id: Option<String>, item: usize, supplier: Option<usize>, lead_time: usize }
    Decisions { made: Vec<Vec<f64>>, sold: Vec<Vec<f64>>, ordered: Vec<Vec<f64>> }
    Plan { decisions: Decisions }
}

type Asked<T> = Result<Answer<T>, Error>;
type Checked = Result<(), Error>;

const _: fn(&Workbench, &Case, &Effort) -> Asked<Compared> = Workbench::compare;
const _: fn(&Workbench, &Path) -> Checked = Workbench::check_plan_path;
const _: fn(&Workbench, &Path) -> Checked = Workbench::check_worth_path;
const _: fn(&Workbench, &Answer<WorthAnswer>, &Path) -> Checked = Workbench::write_worth;
const _: fn(&[PathBuf], &Path, &Options) -> Result<PathBuf, Error> = denovo::write_model_from;
const _: fn(&Path) -> Result<PathBuf, denovo_input::WriteError> = denovo::write_starter;
const _: fn(&str, &Path) -> Checked = denovo::write_example;
const _: fn(&Monitor) -> WorkDone = Monitor::work_done;

/// Its comment works out the two extremes: a profit of 1,200 with 300 of CO2, and 1,110 with 60.
fn joinery() -> Workbench {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/joinery.toml");
    Workbench::load(&file, &Options::default()).unwrap()
}

#[track_caller]
fn found<T>(answer: Asked<T>) -> T {
    answer.unwrap().found.map_err(|none| none.reason).unwrap()
}

#[test]
fn a_firm_is_solved_and_its_plan_is_read_back() {
    let (firm, case, effort) = (joinery(), Case::default(), Effort::default());
    assert_eq!(firm.check().unwrap().periods, ["Jan", "Feb", "Mar"]);
    let ideal = found(firm.ideal(&case, &effort));
    assert_eq!(
        [
            ideal.ideal["profit"],
            ideal.ideal["co2"],
            ideal.nadir["co2"]
        ],
        [1200.0, 60.0, 300.0]
    );

    let mut choice = Choice::default();
    (choice.method, choice.scale) = (Some(MethodName::Lexicographic), None::<ScaleName>);
    choice.order = Some(vec![
        ("co2".into(), Loss::Amount(0.0)),
        ("profit".into(), Loss::Amount(0.0)),
    ]);
    let answer = firm.solve(&case, &choice, &effort).unwrap();
    let (folder, printed) = (
        TempDir::new().unwrap(),
        serde_json::to_value(&answer).unwrap(),
    );
    assert_eq!(
        printed["objectives"],
        json!({"profit": 1110.0, "co2": 60.0})
    );
    assert!(answer.to_string().contains("Near Mill"));
    let file = folder.path().join("plan.xlsx");
    firm.write_plan(&answer, &file).unwrap();
    let again = found(firm.evaluate(&case, &file, &effort));
    assert!(again.broken.is_empty() && again.better.is_none());
    assert_eq!((again.plan.spend, again.plan.orders.len()), (390.0, 3));

    assert!(
        found(firm.metaoptimum(&case, None, &effort))
            .metaoptimum
            .is_none()
    );
    assert_eq!(
        found(firm.worth(&case, Some("profit"), None, &effort))
            .plan
            .objectives["profit"],
        1200.0
    );
    let exported = firm
        .export(&case, Some("profit"), Some(Format::Lp), None)
        .unwrap();
    assert!(exported.program.unwrap().contains("Maximize"));
}

#[test]
fn a_change_a_lack_of_money_and_bad_input_are_told_apart() {
    let (mut change, mut case, effort) = (Change::default(), Case::default(), Effort::default());
    (change.offer, change.key, change.set) =
        (Some("oak@near".into()), Some("price".into()), Some(1.0));
    let cheaper = joinery().with_changes(&[change]).unwrap();
    assert_eq!(found(cheaper.ideal(&case, &effort)).ideal["profit"], 1410.0);
    case.budget = Some(10.0);
    let none = joinery()
        .ideal(&case, &effort)
        .unwrap()
        .found
        .map(drop)
        .unwrap_err();
    assert_eq!(
        (none.status, none.least_budget),
        (Status::Infeasible, Some(300.0))
    );

    let mut options = Options::default();
    options.decimal = Some(Decimal::Comma);
    let products = |price| Data::Table {
        columns: vec!["id".into(), "price".into(), "max".into()],
        rows: vec![vec![Data::Text("stool".into()), price, Data::Number(2.0)]],
    };
    let load = |price: &str| {
        Workbench::from_data(
            vec![("products".into(), products(Data::Text(price.into())))],
            &options,
        )
    };
    assert_eq!(load("2,5").unwrap().model().products()[0].price, Some(2.5));
    let refusal = load("dear").unwrap_err();
    assert!(refusal.is_bad_input() && matches!(refusal, Error::Input(_)));
    assert!(denovo::examples().any(|(name, _)| name == "souvenirs"));
}

#[test]
fn a_model_prices_a_firms_decisions() {
    let model: Model = joinery().model().clone();
    let mut decisions = model.idle();
    for period in 0..model.period_count() {
        (decisions.made[period][0], decisions.ordered[period][1]) = (10.0, 20.0);
    }
    decisions.sold[2][0] = 30.0;
    let plan = model.evaluate(decisions).unwrap();
    assert!(model.allows(&plan, Some(300.0)) && !model.is_plain());
    assert_eq!(plan.values, [1200.0, 300.0]);
    assert_eq!(
        model.suppliers()[model.sources()[1].supplier.unwrap()].id,
        "far"
    );
    assert_eq!(Workbench::from(model).warnings(), [""; 0]);
}

#[test]
fn runs_are_swept_merged_and_drawn() -> Result<(), Error> {
    let (firm, folder, effort) = (joinery(), TempDir::new()?, Effort::default());
    let to = |name: &str| Destination::new(folder.path().join(name));
    let mut grid = Grid::default();
    (grid.budgets, grid.weight_steps) = (Some(Grid::parse_budgets("300,400")?), Some(2));
    assert_eq!(firm.grid_size(&grid)?.rows, 6);
    let mut shards = Vec::new();
    for index in 1..=2 {
        grid.shard = Some(Shard::new(index, 2));
        shards.push(firm.sweep(&grid, &to(&index.to_string()), &effort)?.out);
    }
    let merged = denovo::merge(&shards, &to("all"), false)?;
    assert_eq!(merged.statuses, BTreeMap::from([("optimal", 6)]));
    assert_eq!(Run::open(&merged.out)?.row_count(), 6);
    let files = denovo::report(&merged.out, None, false)?.files;
    assert!(files.iter().any(|file| file.ends_with("report.html")));

    effort.monitor.interrupt();
    assert!(effort.monitor.is_interrupted());
    assert!(
        !firm
            .front(&Case::default(), Extent::default(), &to("front"), &effort)?
            .finished
    );
    Ok(())
}

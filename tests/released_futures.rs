//! A program written against the crates of commit b0a9578. It must compile and pass unchanged.
//!
//! Typed bindings pin each signature and field. Add to this file, but never edit it to follow a change.

use std::path::{Path, PathBuf};

use denovo::{
    Account, Acquire, Answer, Backlog, BillParts, CapacityRow, Case, Cause, Change, Choice, Commit,
    Commitment, Committed, Decisions, Destination, Effort, EffortSettings, Error, Extent,
    FirstStep, Fullness, Future, FutureOutcome, FutureRow, Given, Grid, Invalid, ItemBalance, Keep,
    Kept, KeptKind, LimitKind, Margin, Model, NamedOrder, NamedPlan, Options, Overtime, Overview,
    Plan, Receipt, Release, Report, ReportOptions, Resource, ResourceLoad, RiskAnswer, Run,
    ScaleName, Selection, Service, Shortfall, Solution, Spec, Stake, Status, Workbench, WorthKind,
    WorthQuestion,
};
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
    Spec { resources: Vec<Resource>, receipts: Vec<Receipt>, kept: Vec<Kept>, commit: Option<Commit>,
        effort: Option<EffortSettings> }
    Resource { id: String, capacity: Option<f64>, count: Option<f64>, min: Option<f64>, max: Option<f64>, integer: bool,
        price: Option<f64>, upkeep: Option<f64>, overtime: Option<Overtime>, acquire: Option<Acquire>,
        release: Option<Release>, value: Option<f64>, attributes: IndexMap<String, f64> }
    Overtime { max: Option<f64>, price: Option<f64> }
    Acquire { cost: Option<f64>, lead_time: Option<f64> }
    Release { cost: Option<f64> }
    Backlog { cost: Option<f64>, max: Option<f64>, opening: Option<f64>, closing: Option<f64> }
    Receipt { item: String, period: Option<String>, quantity: f64 }
    Kept { period: Option<String>, made: IndexMap<String, f64>, bought: IndexMap<String, f64>,
        ordered: IndexMap<String, f64>, acquired: IndexMap<String, f64>, released: IndexMap<String, f64> }
    Commit { resources: Selection, orders: Selection, making: Selection, until: Option<String> }
    EffortSettings { time_limit: Option<f64>, gap: Option<f64> }
    Future { id: String, chance: f64, changes: Vec<Change> }
    Decisions { late: Vec<Vec<f64>>, discarded: Vec<Vec<f64>>, acquired: Vec<Vec<f64>>, released: Vec<Vec<f64>> }
    Given { made: Vec<Vec<Option<f64>>>, late: Vec<Vec<Option<f64>>>, acquired: Vec<Vec<Option<f64>>> }
    BillParts { orders: f64, supplier_charges: f64, batches: f64, storage: f64, resources: f64, backlog: f64 }
    NamedPlan { capacity: Vec<ResourceLoad>, committed: Option<Vec<Committed>>, futures: Vec<FutureOutcome> }
    NamedOrder { future: Option<String> }
    ItemBalance { future: Option<String>, demand: Option<f64>, late: f64 }
    ResourceLoad { future: Option<String>, period: Option<String>, resource: String, owned: f64, acquired: f64,
        released: f64, available: f64, used: f64, overtime: f64, cost: f64 }
    Committed { period: Option<String>, decision: &'static str, id: String, supplier: Option<String>, quantity: f64 }
    FutureOutcome { future: String, chance: f64, spend: f64, objectives: IndexMap<String, f64> }
    Solution { certainty: String, at_stake: Option<Stake>, overview: Overview, bound: Option<f64> }
    Stake { objective: String, amount: f64 }
    Overview { summary: Vec<String>, account: Account, service: Option<Service>, shortfalls: Vec<Shortfall>,
        margins: Vec<Margin>, fullest: Vec<Fullness>, now: Vec<FirstStep> }
    denovo_model::Overview { account: denovo_model::Account }
    Account { revenue: f64, bill: BillParts, revaluation: f64, profit: f64 }
    Service { demand: f64, served: f64, share: f64, share_by_value: Option<f64>, lost_revenue: f64 }
    Shortfall { product: String, quantity: f64, lost_revenue: f64, from: Option<String>, to: Option<String>,
        cause: Cause, limit: Option<String>, established: bool, reason: String, product_index: usize }
    Margin { product: String, demand: Option<f64>, sold: f64, revenue: f64, price: Option<f64>, unit_cost: f64,
        margin: Option<f64>, product_index: usize }
    Fullness { kind: &'static str, id: String, name: String, used: f64, available: f64, share: f64, full_periods: f64 }
    FirstStep { decision: &'static str, id: String, name: String, supplier: Option<String>,
        supplier_name: Option<String>, quantity: f64, unit: Option<String>, cost: f64, arrives: Option<String> }
    RiskAnswer { status: Status, reason: Option<String>, objective: String, plan: NamedPlan,
        forecast_value: Option<f64>, forecast_plan: Option<NamedPlan>, breaks_in: Vec<String>,
        hindsight: IndexMap<String, Option<f64>>, value_of_hedging: Option<f64>, value_of_information: Option<f64> }
    WorthQuestion { objective: Option<String>, weights: Option<Vec<(String, f64)>>, scale: Option<ScaleName>,
        step: Option<f64>, kinds: Vec<WorthKind>, limits: Vec<String> }
    denovo::run::WorthRow { scenario: String, budget: Option<f64>, kind: String, value: f64, worth: Option<f64>,
        status: Status }
    Keep { plan: PathBuf, until: Option<String>, only: Vec<KeptKind> }
    Case { future: Option<String> }
    ReportOptions { size: Option<(u32, u32)>, omits_titles: bool }
}

type Named = Vec<(String, String)>;
type Written = Result<(), denovo_input::WriteError>;

const _: fn(&Path, Option<&Path>, &ReportOptions) -> Result<Report, Error> = denovo::report_with;
const _: fn(&Run) -> Result<Named, Error> = denovo::figures;
const _: fn(&Model, &str, f64) -> Result<Model, Invalid> = Model::at_worst;
const _: fn(&Model, &Given) -> Result<Model, Invalid> = Model::keeping;
const _: fn(&Model) -> &Model = Model::forecast;
const _: fn(&Path, &Model, &Plan, Status, &[String]) -> Written =
    denovo_input::write_plan_with_warnings;
const _: [LimitKind; 2] = [LimitKind::Acquire, LimitKind::Release];

/// Its comment works out every figure below.
fn pottery() -> Workbench {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/pottery.toml");
    Workbench::load(&file, &Options::default()).unwrap()
}

#[track_caller]
fn found<T>(answer: Result<Answer<T>, Error>) -> T {
    answer.unwrap().found.map_err(|none| none.reason).unwrap()
}

#[test]
fn hedging_and_knowing_have_their_worth() {
    let risk = found(pottery().risk(&Case::default(), None, &Effort::default()));
    assert_eq!(risk.plan.objectives["profit"], 800.0);
    assert_eq!(
        [
            risk.forecast_value,
            risk.value_of_hedging,
            risk.value_of_information
        ],
        [1100.0, 100.0, 150.0].map(Some)
    );
    let committed = risk.forecast_plan.unwrap().committed;
    assert_eq!(
        json!(committed),
        json!([{"period": null, "decision": "acquire", "id": "kiln", "supplier": null, "quantity": 1.0}])
    );
    assert_eq!(
        json!(risk.plan.capacity[0]),
        json!({"future": "low", "period": null, "resource": "kiln", "owned": 1.0, "acquired": 0.0, "released": 0.0,
            "available": 100.0, "used": 100.0, "overtime": 0.0, "cost": 0.0})
    );
}

#[test]
fn the_forecasts_plan_is_written_and_kept_for_all_futures() -> Result<(), Error> {
    let (case, choice, effort) = (Case::default(), Choice::default(), Effort::default());
    let (forecast, folder) = (
        Workbench::from(pottery().model().forecast().clone()),
        TempDir::new()?,
    );
    let mut keep = Keep::new(folder.path().join("plan.csv"));
    forecast.write_plan(&forecast.solve(&case, &choice, &effort)?, &keep.plan)?;
    keep.only = vec![KeptKind::Resources];
    let kept = found(pottery().keeping(&keep)?.solve(&case, &choice, &effort));
    let by_future = Vec::from_iter(kept.plan.futures.iter().map(|row| row.objectives["profit"]));
    assert_eq!(
        (by_future, kept.overview.account.profit),
        (vec![300.0, 1100.0], 700.0)
    );

    let hedged = found(pottery().solve(&case, &choice, &effort)).overview;
    assert_eq!(
        hedged
            .service
            .map(|service| [service.demand, service.served]),
        Some([150.0, 100.0])
    );
    assert_eq!(
        json!([Cause::DoesNotPay, Cause::Capacity]),
        json!(["does_not_pay", "capacity"])
    );
    Ok(())
}

#[test]
fn a_model_prices_a_plants_decisions() {
    let model = pottery().model().clone();
    let mut decisions = model.idle();
    for (future, pots) in [100.0, 200.0].into_iter().enumerate() {
        decisions.acquired[future][0] = 1.0;
        for table in [
            &mut decisions.made,
            &mut decisions.sold,
            &mut decisions.ordered,
        ] {
            table[future][0] = pots;
        }
    }
    let plan = model.evaluate(decisions).unwrap();
    let (capacity, commitments, outcomes): (Vec<CapacityRow>, Vec<Commitment>, Vec<FutureRow>) = (
        model.capacity(&plan),
        model.commitments(&plan),
        model.outcomes(&plan),
    );
    assert_eq!((capacity[1].owned, capacity[1].used), (2.0, 200.0));
    assert_eq!(
        (commitments[0].decision, outcomes[0].values[0]),
        ("acquire", 300.0)
    );
    assert_eq!(
        (
            model.bill_parts(&plan).resources,
            model.future_index("base").ok()
        ),
        (500.0, Some(1))
    );
}

#[test]
fn a_runs_plan_comes_back_whole() -> Result<(), Error> {
    let (folder, effort) = (TempDir::new()?, Effort::default());
    let to = |name: &str| Destination::new(folder.path().join(name));
    let swept = pottery().sweep(&Grid::default(), &to("sweep"), &effort)?;
    let stored = found(denovo::stored_plan(&Run::open(&swept.out)?, 0));
    assert_eq!(
        (stored.plan.objectives["profit"], stored.plan.capacity.len()),
        (800.0, 2)
    );
    assert!(
        pottery()
            .fronts(
                &Case::default(),
                &[],
                &[1000.0],
                Extent::default(),
                &to("front"),
                &effort
            )?
            .finished
    );
    Ok(())
}

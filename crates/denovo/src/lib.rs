//! Multi-criteria De Novo programming: what to make and what to buy, under a budget.
//!
//! Each command that reads a model is a method of [`Workbench`]. Its answer is typed, serialises to the JSON of that
//! command, and displays as its text; `{:#}` adds a terminal's styles, and `{:+}` the rest of a long one. The types of a model, a plan and a [`run`] are
//! here too, so a program needs no other crate of this workspace.
//!
//! ```no_run
//! use denovo::{Case, Choice, Effort, Workbench};
//!
//! let workbench = Workbench::load("souvenirs".as_ref(), &Default::default())?;
//! let mut case = Case::default();
//! case.budget = Some(80_000.0);
//! let answer = workbench.solve(&case, &Choice::default(), &Effort::default())?;
//! println!("{answer}");
//! # Ok::<(), denovo::Error>(())
//! ```

mod answer;
mod certainty;
mod choice;
#[doc(hidden)]
pub mod cli;
mod commands;
mod designs;
mod differences;
mod effort;
mod error;
mod findings;
mod keep;
mod rows;
mod schemas;
mod shares;
mod table_files;
mod text;
mod threads;
mod workbench;

pub use answer::{Answer, NamedPlan, NoPlan};
pub use certainty::Stake;
pub use choice::{Choice, MethodName, ScaleName};
pub use commands::alternatives::{
    Alternative, AlternativesAnswer, AlternativesQuestion, OptionRow, RangeRow,
};
pub use commands::check::Summary;
pub use commands::choose::{ChooseAnswer, Preferences, RatedPlan};
pub use commands::compare::{Compared, DesignedSystem, FrontPoint, GivenSystem, Holding};
pub use commands::evaluate::{BrokenLimit, Evaluation};
pub use commands::example::{examples, write_example};
pub use commands::export::Exported;
pub use commands::front::FrontAnswer;
pub use commands::ideal::Ideal;
pub use commands::init::write_model_from;
pub use commands::metaoptimum::{MetaoptimumAnswer, ShiAnswer};
pub use commands::report::{Report, figures, report, report_with, report_within};
pub use commands::risk::{IntervalRow, RiskAnswer};
pub use commands::solve::{Solution, TargetsBudget};
pub use commands::stored_plan::stored_plan;
pub use commands::sweep::{Destination, Grid, GridSize, SweepAnswer, merge};
pub use commands::thresholds::{BudgetRow, StepRow, ThresholdsAnswer, ThresholdsQuestion};
pub use commands::worth::{DiscountRow, LimitRow, PriceRow, WorthAnswer};
pub use commands::worth_question::{WorthKind, WorthQuestion};
pub use denovo_criteria::{Extent, Loss};
pub use denovo_input::{
    Data, Decimal, Diagnostic, Options, Reading, Rejected, WriteError, write_starter,
};
pub use denovo_milp::Format;
pub use denovo_model::{
    Account, Acquire, AgedStock, Allocation, BASE_SCENARIO, Backlog, Batch, BillParts, Break,
    CalendarEntry, CapacityRow, Cause, Change, Commit, Commitment, Constraint, Decisions,
    EffortSettings, Exception, ExceptionKind, FirstStep, Fullness, Future, FutureRow, Given, Goal,
    Invalid, Kept, Limit, LimitKind, Margin, Material, Model, Objective, Offer, Order, Over,
    Overtime, Overview, Penalty, Plan, PlanKey, Pricing, Problem, Product, Purchase, Receipt,
    Release, Resource, RouteRow, Scenario, ScheduleRow, Selection, Service, Shortfall, Source,
    Spec, Status, Storage, Supplier, SweepSettings, Tier, Usage,
};
pub use denovo_report::Options as ReportOptions;
pub use denovo_run::{Run, Shard};
#[doc(inline)]
pub use denovo_tables::plan::{
    Committed, Handed, ItemBalance, MissedDiscount, NamedOrder, NamedRoute, ResourceLoad,
};
pub use effort::{Effort, Monitor, WorkDone};
pub use error::Error;
pub use keep::{Keep, KeptKind};
pub use rows::{FutureOutcome, MaterialTotals};
#[doc(hidden)]
pub use schemas::schemas;
pub use table_files::HasTables;
pub use workbench::{Case, Workbench};

/// The parts of a stored [`Run`].
pub mod run {
    pub use denovo_run::{
        Cell, Design, Error, FORMAT_VERSION, FrontSummary, Kind, Landmark, Landmarks, Manifest,
        Proof, Row, Table, WorthRow,
    };
}

//! What a De Novo model is, and what a plan costs.
//!
//! A [`Spec`] is a model as its author wrote it. [`Model::new`] checks it and resolves its calendar and expressions.
//! [`Model::evaluate`] turns [`Decisions`] into a [`Plan`], which is where every number a user sees comes from, and
//! [`Model::usage`] judges it. This crate knows nothing of solvers or files.

mod calendar;
mod changes;
mod evaluate;
mod expression;
mod fixing;
mod flows;
#[doc(hidden)]
pub mod format;
mod limits;
mod model;
mod movable;
mod network;
mod period;
mod plan;
mod prices;
mod problem;
mod purchasing;
mod resolve;
mod scenario;
#[doc(hidden)]
pub mod size;
mod spec;
mod statement;
#[doc(hidden)]
pub mod tolerance;
mod units;
mod usage;
mod validate;

pub use limits::{Limit, LimitKind};
pub use model::{Model, Objective};
pub use network::Source;
pub use plan::{Decisions, Given, Plan, PlanKey, Status};
pub use problem::{Invalid, Problem};
pub use purchasing::{Purchase, Tier};
pub use scenario::BASE_SCENARIO;
pub use spec::{
    Batch, Break, CalendarEntry, Change, Constraint, Goal, Material, Offer, Over, Pricing, Product,
    Scenario, Spec, Storage, Supplier, SweepSettings,
};
pub use statement::{BillParts, Order, ScheduleRow};
pub use usage::Usage;
// For the sibling crates only.
#[doc(hidden)]
pub use {
    expression::{Linear, Measure, QUOTES},
    model::Rule,
    movable::MovableLimit,
    network::Network,
    period::{Keeping, Making, Period},
    prices::Price,
    problem::did_you_mean,
    purchasing::PriceList,
    validate::is_near_miss,
};

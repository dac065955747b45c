//! What a De Novo model is, and what a plan costs.
//!
//! A [`Spec`] is a model as its author wrote it. [`Model::new`] checks it and resolves its calendar and expressions.
//! [`Model::evaluate`] turns [`Decisions`] into a [`Plan`], which is where every number a user sees comes from, and
//! [`Model::usage`] judges it. This crate knows nothing of solvers or files.

#![allow(clippy::disallowed_methods)]

mod changes;
#[doc(hidden)]
pub mod dominance;
mod expression;
#[doc(hidden)]
pub mod format;
mod futures;
mod model;
mod plan;
mod problem;
mod resolve;
#[doc(hidden)]
pub mod size;
mod spec;
mod system;
#[doc(hidden)]
pub mod tolerance;
mod validate;
mod what_if;
mod workshop;

pub use futures::{Commitment, Future, FutureRow};
pub use model::{Model, Objective};
pub use plan::limits::{Limit, LimitKind};
pub use plan::overview::{
    Account, Cause, Exception, ExceptionKind, FirstStep, Fullness, Margin, Overview, Service,
    Shortfall,
};
pub use plan::statement::{BillParts, CapacityRow, Order, RouteRow, ScheduleRow};
pub use plan::usage::Usage;
pub use plan::{Decisions, Given, Plan, PlanKey, Status};
pub use problem::{Invalid, Problem};
pub use spec::Source;
pub use spec::{
    Acquire, AgedStock, Allocation, Backlog, Batch, Break, CalendarEntry, Change, Commit,
    Constraint, EffortSettings, Goal, Kept, Material, Offer, Over, Overtime, Penalty, Pricing,
    Product, Receipt, Release, Resource, Scenario, Selection, Spec, Storage, Supplier,
    SweepSettings,
};
pub use system::{Purchase, Tier};
pub use what_if::scenario::BASE_SCENARIO;
// For the sibling crates only.
#[doc(hidden)]
pub use {
    changes::is_named,
    expression::{Linear, Measure, QUOTES},
    plan::handover::{Handover, Holding},
    plan::limits::LimitNumber,
    problem::did_you_mean,
    spec::keys,
    system::{
        Activity, Bound, Capacity, Condition, Decision, Flow, FlowKind, KINDS, Keeping, Kind,
        KindRow, Route, Rule, Store, Subject, System, Terms, Timeline,
    },
    validate::is_near_miss,
    what_if::WhatIf,
    what_if::movable::{LimitGroup, MovableLimit},
    what_if::prices::Price,
    workshop::Workshop,
};

//! What a De Novo model is, and what a plan costs.
//!
//! A [`Spec`] is a model as its author wrote it. [`Model::new`] checks it and resolves its expressions.
//! [`Model::price`] turns quantities into a [`Plan`], which is where every number a user sees comes from.
//! This crate knows nothing of solvers or files.

mod expression;
#[doc(hidden)]
pub mod format;
mod limits;
mod linear;
mod model;
mod plan;
mod problem;
mod purchasing;
mod scenario;
#[doc(hidden)]
pub mod size;
mod spec;
mod step;
mod terms;
#[doc(hidden)]
pub mod tolerance;
mod validate;

pub use limits::{Limit, Usage};
pub use model::{Model, Objective};
pub use plan::{Plan, Status};
pub use problem::{Invalid, Problem};
pub use purchasing::{Purchase, Tier};
pub use scenario::BASE_SCENARIO;
pub use spec::{
    Batch, Break, CalendarEntry, Change, Constraint, Goal, Material, Offer, Over, Pricing, Product,
    Scenario, Spec, Storage, Supplier, SweepSettings,
};

// For the sibling crates only.
#[doc(hidden)]
pub use {
    expression::QUOTES, linear::Linear, model::Rule, problem::did_you_mean, validate::is_near_miss,
};

//! States a De Novo model as a mixed-integer program on good_lp, and solves it with HiGHS.
//!
//! The solver proposes and the model decides: a [`Solver`] takes only the quantities from HiGHS, has the model price
//! and check them, and calls a plan optimal only where the two agree. This crate knows nothing of methods or files.

mod adapter;
mod bounds;
mod export;
mod formulation;
mod head_start;
mod mixture;
mod narrowing;
mod program;
mod purchasing;
mod query;
mod rounding;
mod search;
mod solver;
mod tuning;
mod verify;

pub use adapter::solver_version;
pub use export::{Format, export};
pub use query::Outcome;
pub use solver::{Settings, Solver};

// For the sibling crates only.
#[doc(hidden)]
pub use {
    mixture::direction_out,
    purchasing::is_continuous,
    query::{Query, Score, Solve},
};

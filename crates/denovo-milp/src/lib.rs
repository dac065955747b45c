//! States a De Novo model as a mixed-integer program on good_lp, and solves it with HiGHS.
//!
//! The solver proposes and the model decides: a [`Solver`] takes only decisions from HiGHS, has the model price and
//! check them, and calls a plan optimal only where the two agree. On a small program it checks the proof too.
//! This crate knows nothing of methods or files.

#![allow(clippy::disallowed_methods)]

mod completion;
mod cone;
mod deadline;
mod export;
mod formulation;
mod fractional;
mod highs;
mod idle;
mod padding;
mod program;
mod query;
mod search;
mod second_thought;
mod sensitivity;
mod settings;
mod solver;
mod twins;

pub use export::{Format, export};
pub use highs::solver_version;
pub use query::Outcome;
pub use settings::{Progress, Settings};
pub use solver::Solver;
// For the sibling crates only.
#[doc(hidden)]
pub use {
    completion::complete,
    cone::direction_out,
    deadline::Deadline,
    formulation::Drafts,
    fractional::{Fractions, has_no_fractional_plan, least_fractional_bill},
    highs::has_left_a_run_behind,
    query::{Query, Score, Solve},
    search::{pegged_bound, step_names},
    sensitivity::{Sensitivity, ShadowPrice, has_shadow_price, relaxed_worth},
    settings::StepTrace,
};

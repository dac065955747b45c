//! Runs a [`Sweep`] or a [`FrontRun`] on rayon into a run folder, and resumes one that was broken off.
//!
//! Without a time limit the solves of a run, and so its rows, do not depend on the number of threads. Each finished
//! solve goes to a journal, and a resumed run asks the same questions and reads those answers back. With a limit, the
//! journal also keeps the plans and bounds of unfinished solves, and the next run goes on from them.
//! This crate knows nothing of plots or the terminal.

#![allow(clippy::disallowed_methods)]

mod bounded;
mod budgets;
mod context;
mod error;
mod exact;
mod findings;
mod front;
mod job;
mod journal;
mod merge;
mod payoffs;
mod recorded;
mod reference_plans;
mod rows;
mod shard;
mod stages;
mod sweep;
mod time_share;
mod weights;
mod worth;
mod worth_note;

pub use budgets::parse_budgets;
pub use error::Error;
pub use front::FrontRun;
pub use job::{Done, Job};
pub use merge::merge;
pub use sweep::{MAX_ROWS, Sweep};
pub use weights::Weights;
#[doc(hidden)]
pub use worth::worth_row;

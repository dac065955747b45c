//! Runs a [`Sweep`] or a [`FrontRun`] on rayon into a run folder, and resumes one that was broken off.
//!
//! The solves of a run, and so its rows, do not depend on the number of threads. Each finished solve goes to a
//! journal, and a resumed run asks the same questions and reads those answers back.
//! This crate knows nothing of plots or the terminal.

mod board;
mod borders;
mod budgets;
mod ceilings;
mod cells;
mod error;
mod front;
mod hull;
mod job;
mod journal;
mod landmarks;
mod merge;
mod shard;
mod sweep;
mod weights;

pub use budgets::parse_budgets;
pub use error::Error;
pub use front::FrontRun;
pub use job::{Done, Job};
pub use merge::merge;
pub use sweep::{MAX_ROWS, Sweep};
pub use weights::Weights;

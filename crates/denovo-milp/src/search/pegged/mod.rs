//! A tight relaxation for models with many lots, which gives a bound and plans. docs/search.md says why its bound holds.

mod bound;
mod finish;
mod futures;
mod groups;
mod hedging;
mod layout;
mod machines;
mod network;
mod plain;
mod relaxation;
mod rounding;
mod scales;
mod solver;
mod step;
mod tails;

pub(super) use solver::State;
pub use step::pegged_bound;
pub(super) use step::{Hedging, Pegging};

//! Targets that can be missed, lots, alternatives, and what is already under way.

mod doubtful_cells;
mod every_plan;
mod refusals;
mod rolling;
mod service;
mod sheets;

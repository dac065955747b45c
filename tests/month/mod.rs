//! Targets that can be missed, lots, alternatives, and what is already under way.

mod every_plan;
mod refusals;
mod rolling;
mod service;
mod sheets;

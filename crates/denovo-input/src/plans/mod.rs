//! Reads the files that refer to a model: plans and weights.

pub(crate) mod given;
pub(crate) mod handover;
mod rows;
mod table;
pub(crate) mod weights;

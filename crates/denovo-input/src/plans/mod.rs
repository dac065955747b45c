//! Reads the files that refer to a model: plans and weights.

pub(crate) mod plan;
pub(crate) mod weights;

//! Writes files for planners.

pub(crate) mod draft;
pub(crate) mod output;
pub(crate) mod plan;
pub(crate) mod starter;

//! Models to start from: a sample, or a draft that reads an export.

pub(crate) mod draft;
pub(crate) mod plan;
pub(crate) mod starter;

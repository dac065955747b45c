//! Writes files for planners.

pub(crate) mod draft;
mod futures;
mod orders;
pub(crate) mod output;
mod overview;
pub(crate) mod plan;
mod plant;
pub(crate) mod starter;
pub(crate) mod tables;
mod workbook;

//! Step 1: bytes become grids of cells, or a tree of values. Nothing here knows what a model is.

pub(crate) mod delimited;
pub(crate) mod document;
mod fault;
pub(crate) mod file;
pub(crate) mod grid;
pub(crate) mod memory;
pub(crate) mod open;
mod parquet;
pub(crate) mod rows;
pub(crate) mod workbook;

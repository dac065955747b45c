//! Step 3: the tree becomes a spec and then a model, whose problems are traced back to their lines and cells.

mod breaks;
mod build;
mod entries;
pub(crate) mod load;
mod plant;
pub(crate) mod reader;
mod scenarios;

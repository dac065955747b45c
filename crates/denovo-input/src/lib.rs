//! Reads models, plans and weights from the files that planners have, and writes files for them.
//!
//! [`load`] turns TOML, JSON, CSV tables or a workbook into one tree of values, each of which remembers its place.
//! The tree becomes a [`Spec`](denovo_model::Spec), and each problem that the model finds in it is traced back
//! through the tree to a line or a cell. This crate knows nothing of solvers.

mod build;
mod currency;
mod delimited;
mod diagnostic;
mod document;
mod grid;
mod ids;
mod join;
mod limits;
mod load;
mod log;
mod node;
mod number;
mod options;
mod output;
mod package;
mod plan_reader;
mod plan_writer;
mod reader;
mod recipes;
mod settings;
mod sources;
mod starter;
mod table;
mod text;
mod weights;
mod workbook;

pub use diagnostic::{Diagnostic, Rejected};
pub use load::{Loaded, load};
pub use options::{Decimal, Options};
pub use output::WriteError;
pub use plan_reader::read_plan;
pub use plan_writer::write_plan;
pub use starter::write_starter;
pub use weights::read_weights;

// For the sibling crates only.
#[doc(hidden)]
pub use {output::save, plan_writer::check_plan_path};

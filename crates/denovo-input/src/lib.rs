//! Reads models, plans and weights from the files that planners have, and writes files for them.
//!
//! [`load`] turns TOML, JSON, CSV tables or a workbook into one tree of values, each of which remembers its place.
//! The tree becomes a [`Spec`](denovo_model::Spec), and each problem that the model finds in it is traced back
//! through the tree to a line or a cell. This crate knows nothing of solvers.
//!
//! The folders are in the order of the data, and each uses only those before it: `text`, `containers`, `tables`,
//! `model`, and then `plans` and `writers`.

mod containers;
mod diagnostic;
mod log;
mod model;
mod node;
mod notation;
mod options;
mod place;
mod plans;
mod query;
mod systems;
mod tables;
mod text;
mod writers;

pub use containers::memory::Data;
pub use denovo_tables::write::WriteError;
pub use diagnostic::{Diagnostic, Reading, Rejected};
pub use model::load::{Loaded, load, load_data};
pub use options::{Decimal, Options};
pub use plans::given::{read_earlier, read_given, read_plan};
pub use plans::weights::read_weights;
pub use writers::plan::{write_plan, write_plan_with_warnings};
pub use writers::starter::write_starter;

// For the sibling crates only.
#[doc(hidden)]
pub use {
    plans::handover::{passed_over, read_handover},
    tables::names::other_names,
    writers::draft::{draft_date, draft_model},
};

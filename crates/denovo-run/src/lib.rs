//! The run folder: what a sweep or a front found, as Parquet tables and `run.json`.
//!
//! [`Run::open`] reads a folder whole. [`Folder`] claims one for writing. This crate knows nothing of solvers.

mod columns;
mod decisions;
mod error;
mod folder;
mod lines;
mod manifest;
mod owners;
mod pareto;
mod read;
mod report_files;
mod run;
mod sink;
mod table;
mod worth;
mod write;

pub use error::Error;
pub use manifest::{FORMAT_VERSION, FrontSummary, Kind, Landmark, Landmarks, Manifest, Shard};
pub use run::{Cell, Design, Proof, Row, Run};
pub use table::Table;
pub use worth::WorthRow;
pub use write::write_worth;

// For the sibling crates only.
#[doc(hidden)]
pub use {folder::Folder, lines::SCHEMAS, report_files::ReportFiles, write::write_rows};

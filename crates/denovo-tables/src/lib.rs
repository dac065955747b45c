//! A plan as declared tables, and the files that are written from them.
//!
//! Each column is declared once, with [`columns!`] or [`record!`]. The terminal, JSON, CSV, workbooks, Parquet, the page
//! and Python all take their keys, headings and types from there, and [`read_back`] is the one way back to a plan.
//!
//! This crate serves the others of `denovo`. Only what those export of it is promised to stay.

#![allow(clippy::disallowed_methods)]
#![doc(hidden)]

#[macro_use]
mod declare;
pub mod limits;
pub mod overview;
pub mod plan;
pub mod plan_file;
pub mod read_back;
mod schema;
mod sheet;
pub mod write;

pub use schema::{Column, Row, Schema, ToValue, Type, Unit, Value};
pub use sheet::{Cell, Lines, Sheet};

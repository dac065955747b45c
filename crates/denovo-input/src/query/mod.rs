//! Runs a model's queries over its sources, in a database in memory. Nothing here knows what a model is.

mod cells;
mod clock;
mod columns;
mod database;
mod functions;
mod guard;
pub(crate) mod source;
mod statement;
mod survey;

pub(crate) use self::columns::SourceColumns;
pub(crate) use cells::ValueKind;
pub(crate) use database::{Database, SqlQuery};
pub(crate) use statement::quoted;
pub(crate) use survey::{Survey, Surveys};

//! Step 2: grids become tables of records, which are joined into the one tree that a TOML model would give.

mod calendar;
pub(crate) mod catalog;
pub(crate) mod columns;
pub(crate) mod ids;
pub(crate) mod join;
pub(crate) mod layout;
mod matrix;
pub(crate) mod names;
pub(crate) mod pointer;
pub(crate) mod prices;
mod recipes;
pub(crate) mod records;
pub(crate) mod settings;
pub(crate) mod sources;
mod subtotals;
pub(crate) mod table;
mod tiers;

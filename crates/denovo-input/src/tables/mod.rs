//! Step 2: grids become tables of records, which are joined into the one tree that a TOML model would give.

mod apart;
mod calendar;
mod carry;
pub(crate) mod catalog;
pub(crate) mod columns;
pub(crate) mod flags;
pub(crate) mod ids;
pub(crate) mod join;
pub(crate) mod layout;
mod matrix;
mod meaning;
pub(crate) mod names;
mod nesting;
pub(crate) mod numbers;
pub(crate) mod periods;
pub(crate) mod pointer;
mod prices;

mod recipes;
pub(crate) mod records;
pub(crate) mod settings;
pub(crate) mod sources;
mod subtotals;
pub(crate) mod table;
pub(crate) mod tiers;
pub(crate) mod time_settings;

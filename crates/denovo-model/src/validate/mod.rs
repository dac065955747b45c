//! Finds what is wrong with a model, apart from its expressions and its calendar.

mod fractions;
mod futures;
mod plant;
mod rewards;
mod rows;
mod slips;
mod tables;
mod targets;

pub(crate) use fractions::check_fractions;
pub(crate) use futures::{check_commit, check_committed_lots, check_futures, first_reshaped};
pub(crate) use plant::check_plant;
pub(crate) use rewards::reward_fault;
pub(crate) use rows::{check_row, number_fault};
pub use slips::is_near_miss;
pub(crate) use slips::{check_unquoted_ids, check_unused_attributes};
pub(crate) use tables::{check_sales, check_size, check_tables};
pub(crate) use targets::check_targets;

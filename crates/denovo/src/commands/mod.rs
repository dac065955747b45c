//! One file per command: what it does, and the type of its answer.

pub(crate) mod alternatives;
pub(crate) mod check;
pub(crate) mod choose;
pub(crate) mod compare;
pub(crate) mod evaluate;
pub(crate) mod example;
pub(crate) mod export;
pub(crate) mod front;
pub(crate) mod ideal;
pub(crate) mod init;
pub(crate) mod metaoptimum;
pub(crate) mod report;
pub(crate) mod risk;
pub(crate) mod solve;
pub(crate) mod stored_plan;
pub(crate) mod sweep;
pub(crate) mod thresholds;
pub(crate) mod worth;
mod worth_files;
pub(crate) mod worth_names;
pub(crate) mod worth_question;

//! What the rows of an export mean: which of them count and when, in what measure, and which add up.

pub(super) mod buying;
pub(super) mod durations;
pub(super) mod money;
pub(super) mod selection;
pub(super) mod tally;
pub(super) mod units;
pub(super) mod validity;

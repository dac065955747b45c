//! Models that differ from a given one: by a scenario, a moved limit, another price, or decisions already made.

mod fixing;
pub(crate) mod movable;
pub(crate) mod prices;
pub(crate) mod scenario;

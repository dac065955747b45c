//! The model by position: what goes into what, the numbers of each period, and the flows between them.

pub(crate) mod flows;
pub(crate) mod network;
pub(crate) mod period;
pub(crate) mod purchasing;
pub(crate) mod units;

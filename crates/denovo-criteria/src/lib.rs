//! The multi-criteria methods, one per file. Each is a function of a [`Study`].
//!
//! Every method works on gains: objectives turned so that more is better. This crate knows nothing of HiGHS or files.

mod chebyshev;
mod compare;
mod compromise;
mod design;
mod envelope;
mod explain;
mod front;
mod goal;
mod lexicographic;
mod metaoptimum;
mod payoff;
mod shi;
mod study;
mod weighted;

pub use compare::Comparison;
pub use compromise::{Method, Scale};
pub use explain::Explanation;
pub use front::{Extent, Front};
pub use lexicographic::Loss;
pub use metaoptimum::Metaoptimum;
pub use payoff::Payoff;
pub use shi::{Ratio, ShiRatios};
pub use study::Study;

// For the sibling crates only.
#[doc(hidden)]
pub use {compromise::Compromise, envelope::meeting_points};

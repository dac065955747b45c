//! The multi-criteria methods, one per file in `method/`. Each is a function of a [`Study`].
//!
//! Every method works on gains: objectives turned so that more is better. This crate knows nothing of HiGHS or files.

#![allow(clippy::disallowed_methods)]

mod arguments;
mod compare;
mod compromise;
mod envelope;
mod explain;
mod front;
mod given;
mod metaoptimum;
mod method;
mod payoff;
mod risk;
mod shi;
mod study;
mod ties;
mod time;
mod worth;

pub use arguments::ArgumentError;
pub use compare::Comparison;
pub use explain::Explanation;
pub use front::{Extent, Front};
pub use metaoptimum::Metaoptimum;
pub use method::{Loss, Method, Scale};
pub use payoff::Payoff;
pub use risk::Risk;
pub use shi::{Ratio, ShiRatios};
pub use study::Study;

// For the sibling crates only.
#[doc(hidden)]
pub use {
    compromise::{Compromise, Start},
    envelope::meeting_points,
    method::{Shape, collapse_of_design},
    time::{Timed, Turns},
    worth::{LimitWorth, NextDiscount, PriceRange, Worth, WorthProgress, WorthScope},
};

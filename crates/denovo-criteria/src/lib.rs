//! The multi-criteria methods, one per file in `method/`. Each is a function of a [`Study`].
//!
//! Every method works on gains: objectives turned so that more is better. This crate knows nothing of HiGHS or files.

#![allow(clippy::disallowed_methods)]

mod alternatives;
mod arguments;
mod choose;
mod compare;
mod compromise;
mod envelope;
mod estimate;
mod explain;
mod feature;
mod front;
mod given;
mod metaoptimum;
mod method;
mod payoff;
mod pool;
mod risk;
mod shi;
mod study;
mod thresholds;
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
    alternatives::{Alternatives, Amount, AmountRange, Leeway, PlanOption},
    choose::{Candidate, Candidates, Statement, Undecidable},
    compromise::{Compromise, Start},
    envelope::meeting_points,
    estimate::Estimate,
    feature::Feature,
    method::{Shape, collapse_of_design},
    thresholds::{Step, Thresholds},
    time::{Timed, Turns},
    worth::{LimitWorth, NextDiscount, PriceRange, Worth, WorthProgress, WorthScope},
};

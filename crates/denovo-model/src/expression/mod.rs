//! Expressions: from text to sums of measures, and what is known about such sums.

mod hints;
mod linear;
mod measure;
mod parser;
mod revenue;
mod rewards;
mod step;
mod terms;

pub use linear::Linear;
pub use measure::Measure;
pub use parser::QUOTES;
pub(crate) use parser::{Relation, bare_numbers, bound_of, parse_expression, parse_rule};
pub(crate) use revenue::revenue_factor;
pub(crate) use rewards::Directions;
pub(crate) use terms::{BUILT_IN, Terms};

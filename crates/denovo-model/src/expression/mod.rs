//! Expressions: from text to sums of measures.

mod hints;
mod linear;
mod measure;
mod parser;
mod revenue;
mod weights;

pub use linear::Linear;
pub use measure::Measure;
pub use parser::QUOTES;
pub(crate) use parser::{
    ParsedRule, Relation, Vocabulary, bare_numbers, bound_of, parse_expression, parse_rule,
};
pub(crate) use revenue::revenue_factor;

/// The terms that are bare words.
pub(crate) const BUILT_IN: [&str; 6] = ["units", "revenue", "spend", "profit", "used", "total"];

/// Terms that a product may be named after, since older models may have one. Its id then comes first.
pub(crate) const UNRESERVED: [&str; 2] = ["penalties", "stock_value"];

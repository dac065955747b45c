//! What a user may say about files that do not say it themselves.

use serde::{Deserialize, Serialize};

/// Settles what a file leaves open. Each option overrides the model's setting of the same name.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// How to read numbers such as `25.000` when the rest of their file does not tell.
    pub decimal: Option<Decimal>,
    /// The code page of text files that are not Unicode, such as `windows-1250`.
    pub encoding: Option<String>,
}

/// The mark between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl Decimal {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

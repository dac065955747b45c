//! The values that a column may take.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Range {
    /// The most that `factor` times a value in it can be.
    pub(super) fn most_of(self, factor: f64) -> f64 {
        match factor {
            0.0 => 0.0,
            _ if factor > 0.0 => factor * self.high,
            _ => factor * self.low,
        }
    }

    pub(super) fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub(super) fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }
}

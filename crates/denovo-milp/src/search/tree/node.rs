//! The parts of a program that wait to be searched, and how one is split.

use std::cmp::Ordering;

use super::range::Range;

/// Nodes are ordered by their estimates.
pub(super) struct Node {
    /// Of the whole columns.
    pub(super) ranges: Vec<Range>,
    /// No plan in it has a higher score.
    pub(super) bound: f64,
    /// The bound that it is expected to have once it is solved.
    pub(super) estimate: f64,
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.estimate.total_cmp(&other.estimate)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Down,
    Up,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Down, Self::Up];

    pub(super) fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// A whole column whose value in a relaxation is not whole.
#[derive(Clone, Copy)]
pub(super) struct Fraction {
    pub(super) column: usize,
    pub(super) value: f64,
}

impl Fraction {
    /// To the next whole number on that side.
    pub(super) fn distance(self, side: Side) -> f64 {
        match side {
            Side::Down => self.value - self.value.floor(),
            Side::Up => self.value.ceil() - self.value,
        }
    }

    pub(super) fn nearest(self) -> Side {
        Side::BOTH[usize::from(self.distance(Side::Down) > 0.5)]
    }

    pub(super) fn size(self) -> f64 {
        self.distance(self.nearest())
    }

    /// What lies on that side of it, of the column's `range`.
    pub(super) fn part(self, side: Side, Range { low, high }: Range) -> Range {
        match side {
            Side::Down => Range {
                low,
                high: high.min(self.value.floor()),
            },
            Side::Up => Range {
                low: low.max(self.value.ceil()),
                high,
            },
        }
    }
}

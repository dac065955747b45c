//! Adds up the rows that are parts of one figure.

use indexmap::IndexMap;
use indexmap::map::Entry;

use crate::log::Log;
use crate::node::{Derived, Node};
use crate::tables::qualifier::APART;

/// The parts of a figure, each under what tells its row from the others.
#[derive(Clone, Default)]
pub(crate) struct Tally(IndexMap<u64, Node>);

/// What tells a record from others about the same thing.
pub(crate) fn apart(record: &Node) -> u64 {
    record.label(APART).parse().unwrap_or(0)
}

impl Tally {
    /// Refuses a part that nothing tells from an earlier one. `twice` says what then stands twice, and where.
    pub(crate) fn add(
        &mut self,
        apart: u64,
        part: Node,
        twice: impl FnOnce() -> String,
        log: &mut Log,
    ) {
        match self.0.entry(apart) {
            Entry::Vacant(free) => drop(free.insert(part)),
            Entry::Occupied(first) => log.error(
                &part.place,
                format!(
                    "{} twice, also at {}; keep one, or if they add up, give their sum or a column such as a location or a line number that tells them apart",
                    twice(),
                    first.get().place
                ),
            ),
        }
    }

    /// Whether this has one part, which says the same as `cell`.
    pub(crate) fn is_just(&self, cell: &Node) -> bool {
        self.0.len() == 1 && self.0[0].value.spelling() == cell.value.spelling()
    }

    pub(crate) fn total(self) -> Option<Node> {
        let mut parts: Vec<_> = self.0.into_values().collect();
        match parts.len() {
            0 | 1 => parts.pop(),
            _ => Some(Derived::Sum(parts).into_node()),
        }
    }
}

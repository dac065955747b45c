//! Adds up the rows that are parts of one figure.

use denovo_model::tolerance::SUBTOTAL;
use indexmap::IndexMap;
use indexmap::map::Entry;

use crate::log::Log;
use crate::node::{Apart, Node};

/// The parts of a figure, each under what tells its row from the others.
#[derive(Clone, Default)]
pub(crate) struct Tally(IndexMap<Apart, Node>);

impl Tally {
    /// Refuses a part that nothing tells from an earlier one. `twice` says what then stands twice, and where.
    pub(crate) fn add(
        &mut self,
        apart: Apart,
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

    /// Leaves out a row that is the sum of the others, and refuses one that may be.
    fn drop_sums(&mut self, log: &mut Log) {
        let number = |part: &Node| part.value.rough_number().unwrap_or(0.0);
        let parts = || self.0.iter().filter(|(apart, _)| !apart.is_sum);
        let (count, all) = (
            parts().count(),
            parts().map(|(_, part)| number(part)).sum::<f64>(),
        );
        let is_near = |one: f64, other: f64| (one - other).abs() <= SUBTOTAL * one.abs();
        let is_unlabelled_sum = |(apart, part): &(&Apart, &Node)| {
            count > 2 && apart.filled == 0 && all != 0.0 && is_near(all, 2.0 * number(part))
        };
        if let Some((_, part)) = parts().find(is_unlabelled_sum) {
            log.error(&part.place, "this looks like the sum of the other rows of its item; remove it, or fill in what tells it from them");
        }
        for (_, sum) in self.0.extract_if(.., |apart, _| apart.is_sum && count > 0) {
            match is_near(all, number(&sum)) {
                true => log.warn(&sum.place, "this is taken for the sum of the other rows of its item, and is ignored"),
                false => log.error(&sum.place, "this row is labelled as a sum, but the other rows of its item add up to something else; remove it, or choose the rows with a query"),
            }
        }
    }

    pub(crate) fn total(mut self, log: &mut Log) -> Option<Node> {
        self.drop_sums(log);
        self.0.into_values().reduce(Node::plus)
    }
}

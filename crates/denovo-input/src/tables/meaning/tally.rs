//! Adds up the rows that are parts of one figure.

use std::hash::{DefaultHasher, Hash, Hasher};

use denovo_model::tolerance::SUBTOTAL;
use indexmap::IndexMap;
use indexmap::map::Entry;

use crate::containers::grid::Row;
use crate::log::Log;
use crate::node::{Derived, Node, Value};
use crate::tables::names::{is_all_of_them, suggests_rivals};
use crate::tables::qualifier::APART;
use crate::tables::table::Column;

/// The numbers of those further columns that may tell the parts of one figure apart.
pub(crate) fn telling_apart<'a>(
    further: impl Iterator<Item = &'a Column>,
    table: &str,
) -> Vec<u32> {
    let telling = further.filter(|column| !suggests_rivals(&column.heading, table));
    telling.map(|column| column.place.column).collect()
}

/// What tells a row from others about the same thing.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Apart {
    fingerprint: u64,
    /// How many of its further cells are filled, and whether one has a word such as `Total`.
    filled: usize,
    is_sum: bool,
}

impl Apart {
    pub(crate) fn with(self, more: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        (self.fingerprint, more).hash(&mut hasher);
        Self {
            fingerprint: hasher.finish(),
            ..self
        }
    }

    pub(crate) fn with_cells(self, row: &Row, columns: &[u32]) -> Self {
        columns.iter().fold(self, |apart, &column| {
            let text = row.get(column).spelling();
            Self {
                filled: apart.filled + usize::from(!text.is_empty()),
                is_sum: apart.is_sum || is_all_of_them(&text),
                ..apart.with(text)
            }
        })
    }

    /// As a field of a record, from which [`Self::of`] reads it.
    pub(crate) fn value(self) -> Value {
        Value::Text(format!(
            "{} {} {}",
            self.fingerprint,
            self.filled,
            u8::from(self.is_sum)
        ))
    }

    pub(crate) fn of(record: &Node) -> Self {
        let text = record.label(APART);
        let mut numbers = text.split(' ').map(|number| number.parse().unwrap_or(0));
        let [fingerprint, filled, is_sum] = [(); 3].map(|()| numbers.next().unwrap_or(0));
        Self {
            fingerprint,
            filled: filled as usize,
            is_sum: is_sum > 0,
        }
    }
}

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
        let mut parts: Vec<_> = self.0.into_values().collect();
        match parts.len() {
            0 | 1 => parts.pop(),
            _ => Some(Derived::Sum(parts).into_node()),
        }
    }
}

//! What tells one row from others about the same thing.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::names::{is_all_of_them, suggests_rivals};
use super::qualifier::APART;
use crate::containers::grid::GridRow;
use crate::node::{Node, Value};

/// The numbers of those further columns, each with its heading, that may tell the parts of one figure apart.
pub(crate) fn telling_apart<'a>(
    further: impl Iterator<Item = (&'a str, u32)>,
    table: &str,
) -> Vec<u32> {
    let telling = further.filter(|(heading, _)| !suggests_rivals(heading, table));
    telling.map(|(_, number)| number).collect()
}

/// What tells a row from others about the same thing.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Apart {
    fingerprint: u64,
    /// How many of its further cells are filled, and whether one has a word such as `Total`.
    pub(crate) filled: usize,
    pub(crate) is_sum: bool,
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

    pub(crate) fn with_cells(self, row: &GridRow, columns: &[u32]) -> Self {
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

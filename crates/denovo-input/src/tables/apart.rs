//! What tells one row from others about the same thing.

use super::names::{is_all_of_them, suggests_rivals};

use crate::containers::grid::GridRow;
use crate::node::Apart;

/// The numbers of those further columns, each with its heading, that may tell the parts of one figure apart.
pub(crate) fn telling_apart<'a>(
    further: impl Iterator<Item = (&'a str, u32)>,
    table: &str,
) -> Vec<u32> {
    let telling = further.filter(|(heading, _)| !suggests_rivals(heading, table));
    telling.map(|(_, number)| number).collect()
}

impl Apart {
    pub(crate) fn with_cells(self, row: &GridRow, columns: &[u32]) -> Self {
        columns.iter().fold(self, |apart, &column| {
            let text = row.get(column).spelling();
            let mut more = apart.with(&text);
            more.filled += usize::from(!text.is_empty());
            more.is_sum |= is_all_of_them(&text);
            more
        })
    }
}

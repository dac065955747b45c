//! Cells that say yes or no.

use super::names::counts_with_status;
use crate::node::Value;

/// Whether a cell lets its row count, in a column where a yes says `yes_counts`. It may also name the state.
pub(crate) fn switch(value: &Value, yes_counts: bool) -> Option<bool> {
    let said = flag(value).or((!yes_counts && value.is_nothing()).then_some(false));
    said.map(|said| said == yes_counts)
        .or_else(|| counts_with_status(&value.spelling(), ""))
}

/// Yes or no, or a tick.
pub(crate) fn flag(value: &Value) -> Option<bool> {
    let is_tick = ["x", "X", "✓", "✔"].contains(&&*value.spelling());
    value.as_flag().or(is_tick.then_some(true))
}

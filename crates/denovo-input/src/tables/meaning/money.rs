//! Gives the sums of money in a row the currency that the row names.

use crate::log::Log;
use crate::node::{Derived, Node, NumberFormat, Value};
use crate::tables::layout::is_money;
use crate::tables::qualifier::CURRENCY;
use crate::text::currency::{is_currency, is_same_currency};
use crate::text::number;

/// The currency that a cell, or its heading, states itself.
pub(crate) fn currency_of(cell: &Node) -> Option<String> {
    match &cell.value {
        Value::Derived(derived) => match &**derived {
            Derived::InCurrency(_, mark) => Some(mark.value.spelling().into()),
            other => currency_of(other.origin()),
        },
        Value::Formatted(_, NumberFormat::Mark(mark)) => {
            Some(mark.to_string()).filter(|mark| is_currency(mark))
        }
        Value::Text(text) => number::parse(text)
            .map(|written| written.mark)
            .filter(|mark| is_currency(mark)),
        _ => None,
    }
}

/// `usual` is the currency of a row that names none, such as its supplier's.
pub(crate) fn apply_currency(row: &mut Node, usual: Option<&Node>, log: &mut Log) {
    mark_sums(row, usual, is_money, log);
}

/// Like [`apply_currency`], for a resource or a row of storage. Only there is a `value` a sum of money.
pub(crate) fn apply_currency_with_value(row: &mut Node, log: &mut Log) {
    mark_sums(row, None, |key| is_money(key) || key == "value", log);
}

fn mark_sums(row: &mut Node, usual: Option<&Node>, is_sum: fn(&str) -> bool, log: &mut Log) {
    let own = row.filled(CURRENCY).cloned();
    let Some(mark) = own.clone().or(usual.cloned()) else {
        return;
    };
    let mut in_currency = |cell: Node| {
        let named = mark.value.spelling();
        match currency_of(&cell) {
            Some(stated) if is_same_currency(&stated, &named) || own.is_none() => {
                // A `$` leaves open which one it is.
                match cell.value.as_derived().is_none() && is_same_currency(&stated, &named) {
                    true => Derived::InCurrency(cell, mark.clone()).into_node(),
                    false => cell,
                }
            }
            Some(stated) => {
                log.error(
                    &cell.place,
                    format!("this is in `{stated}`, but its row says `{named}`; keep one currency"),
                );
                cell
            }
            None => Derived::InCurrency(cell, mark.clone()).into_node(),
        }
    };
    let keys = row.fields().iter().map(|(key, _)| key.clone());
    for key in keys.filter(|key| is_sum(key)).collect::<Vec<_>>() {
        row.change(&key, &mut in_currency);
    }
    for tier in row.items_mut("breaks") {
        tier.change("price", &mut in_currency);
    }
    row.set(CURRENCY, mark);
}

//! Gives the sums of money in a row the currency that the row names.

use crate::log::Log;
use crate::node::{Node, Qualifier};
use crate::tables::layout::is_money;
use crate::text::currency::is_same_currency;

/// The currency that a cell, or its heading, states itself.
pub(crate) fn currency_of(cell: &Node) -> Option<String> {
    Some(
        cell.value
            .as_quantity()?
            .currencies
            .first()?
            .value
            .spelling()
            .into(),
    )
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
    let of_row = row.filled(Qualifier::Currency).cloned();
    let Some(mark) = of_row.clone().or(usual.cloned()) else {
        return;
    };
    let in_currency = |cell: Node| {
        let named = mark.value.spelling();
        match currency_of(&cell) {
            Some(stated) if is_same_currency(&stated, &named) || of_row.is_none() => {
                // A `$` leaves open which one it is.
                match !cell.value.is_worked_out() && is_same_currency(&stated, &named) {
                    true => log.notation.in_currency(cell, &mark),
                    false => cell,
                }
            }
            _ => log.notation.in_currency(cell, &mark),
        }
    };
    let keys = row.fields().iter().map(|(key, _)| key.clone());
    for key in keys.filter(|key| is_sum(key)).collect::<Vec<_>>() {
        row.change(&key, in_currency);
    }
    for tier in row.items_mut("breaks") {
        tier.change("price", in_currency);
    }
    row.set(Qualifier::Currency, mark);
}

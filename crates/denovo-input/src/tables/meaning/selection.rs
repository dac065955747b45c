//! Leaves out the rows that are inactive or out of date, and counts them.

use denovo_model::format::number;

use super::validity;
use crate::log::Log;
use crate::node::{Node, Qualifier, Value};
use crate::place::Place;
use crate::tables::flags::{flag, switch};
use crate::tables::names::counts_with_status;
use crate::tables::periods::Periods;

/// Keeps the rows that count, and gives the others.
pub(crate) fn keep_counting(
    rows: &mut Vec<Node>,
    table: &str,
    periods: &Periods,
    log: &mut Log,
) -> Vec<Node> {
    let blank = blank_active(
        rows.iter()
            .filter_map(|row| row.get(Qualifier::Active))
            .map(|cell| &cell.value),
    );
    let is_off = |row: &mut Node| {
        !row.aside()
            .qualifiers
            .iter()
            .all(|(key, cell)| is_on(*key, cell, blank, table, log))
    };
    let mut left_out: Vec<_> = rows.extract_if(.., is_off).collect();
    let places = |rows: &[Node]| rows.iter().map(|row| row.place.clone()).collect::<Vec<_>>();
    report_left_out(&places(&left_out), "inactive", log);
    let out_of_date = validity::keep_valid(rows, periods, log);
    report_left_out(&places(&out_of_date), "not valid on the model's dates", log);
    left_out.extend(out_of_date);
    left_out
}

pub(crate) fn report_left_out(rows: &[Place], why: &str, log: &mut Log) {
    match rows {
        [] => {}
        [one] => log.warn(one, format!("1 row is {why}, and is left out")),
        [first, ..] => log.warn(
            first,
            format!(
                "{} rows are {why}, and are left out; this is the first",
                number(rows.len() as f64)
            ),
        ),
    }
}

pub(crate) fn report_overdue(rows: &[Place], log: &mut Log) {
    if let Some(first) = rows.first() {
        let doubt = format!(
            "this is overdue, and is moved to the first period ({} in all)",
            rows.len()
        );
        log.warn(first, doubt);
    }
}

/// What an empty cell means among these of the column `active`, if that is known.
pub(crate) fn blank_active<'a>(cells: impl Iterator<Item = &'a Value>) -> Option<bool> {
    let mut filled = cells.filter(|value| !value.is_empty()).peekable();
    match filled.peek() {
        None => Some(true),
        // Where yes is a tick, no is left blank.
        Some(_) => filled
            .all(|value| value.as_flag().is_none() && flag(value).is_some())
            .then_some(false),
    }
}

/// Whether a field lets its row count. `blank` is what an empty `active` means, if that is known.
pub(crate) fn is_on(
    key: Qualifier,
    cell: &Node,
    blank: Option<bool>,
    table: &str,
    log: &mut Log,
) -> bool {
    let on = match (key, &cell.value) {
        (Qualifier::Active, Value::Empty) => blank,
        (Qualifier::Inactive | Qualifier::Status, Value::Empty) => Some(true),
        (Qualifier::Active, value) => switch(value, true),
        (Qualifier::Inactive, value) => switch(value, false),
        (Qualifier::Status, value) => counts_with_status(&value.spelling(), table),
        _ => Some(true),
    };
    let text = || cell.value.spelling();
    match (on, key) {
        (Some(_), _) => {}
        (None, Qualifier::Status) => log.doubt(
            &cell.place.at(0, 0),
            format!("it is not known whether rows with the status `{}` count; choose the rows with a query, or list the column under `skip`", text()),
        ),
        (None, _) if cell.value.is_empty() => log.error(&cell.place, "`active` is empty here, and filled in elsewhere; write `yes` or `no`"),
        (None, _) => log.error(&cell.place, format!("`{}` is `{}`; write `yes` or `no`", key.name(), text())),
    }
    on.unwrap_or(true)
}

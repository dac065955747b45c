//! In which periods a row with dates of validity counts.

use std::collections::HashMap;
use std::hash::Hash;

use chrono::{Datelike, NaiveDate};
use indexmap::IndexMap;

use crate::log::Log;
use crate::node::{Covers, Node, Qualifier, Value};
use crate::tables::periods::Periods;
use crate::text::date::{self, DateOrder};
use crate::text::period::days_of;

pub(crate) fn set_covers(row: &mut Node, covers: &[bool]) {
    row.aside_mut().covers = covers.contains(&false).then(|| covers.into());
}

/// Marks each row with the periods that it counts in, and takes out those that count in none.
pub(super) fn keep_valid(rows: &mut Vec<Node>, periods: &Periods, log: &mut Log) -> Vec<Node> {
    let cells = || {
        rows.iter()
            .flat_map(|row| [Qualifier::ValidFrom, Qualifier::ValidTo].map(|key| dated(row, key)))
            .flatten()
    };
    let texts: Vec<_> = cells()
        .map(|cell| cell.value.spelling().into_owned())
        .collect();
    let Some(first) = cells().next().map(|cell| cell.place.clone()) else {
        return Vec::new();
    };
    let order = match DateOrder::shown_by(texts.iter().map(|text| &**text)) {
        Ok(shown) => shown.or(periods.order),
        Err(conflict) => return log.give_up(&first, conflict).unwrap_or_default(),
    };
    let Some(days) = periods.key_days() else {
        let fault = "rows have dates of validity, but the model has no date; set `as_of` to the date of the data, such as 2027-01-31, or name the periods by their dates";
        return log.give_up(&first, fault).unwrap_or_default();
    };
    let is_never = |row: &mut Node| {
        let counts = mark(row, &days, order, log);
        counts.is_some_and(|covers| !covers.contains(&true))
    };
    rows.extract_if(.., is_never).collect()
}

/// The cell under `key`, unless it is one of the ways to write no date.
fn dated(row: &Node, key: Qualifier) -> Option<&Node> {
    const DAWN: i32 = 1900;
    row.filled(key).filter(|cell| {
        let text = cell.value.spelling();
        let is_dawn = date::parse(&text)
            .and_then(date::WrittenDate::certain)
            .is_some_and(|day| day.year() <= DAWN);
        !is_dawn
            && text.contains(|c: char| c.is_alphanumeric() && c != '0')
            && !["null", "false"].contains(&&*text.to_lowercase())
            || matches!(cell.value, Value::Merged | Value::Unusable(_))
    })
}

fn mark(
    row: &mut Node,
    days: &[NaiveDate],
    order: Option<DateOrder>,
    log: &mut Log,
) -> Option<Covers> {
    let mut readings = Vec::new();
    for order in DateOrder::BOTH
        .into_iter()
        .filter(|&tried| order.is_none_or(|order| order == tried))
    {
        let span = |key, log: &mut Log| {
            let Some(cell) = dated(row, key) else {
                return Some(NaiveDate::MIN..NaiveDate::MAX);
            };
            let text = cell.value.spelling();
            days_of(&text, Some(order)).or_else(|| {
                log.give_up(
                    &cell.place,
                    format!("`{text}` is no date; write one such as 2027-01-31, or leave it empty"),
                )
            })
        };
        let valid = span(Qualifier::ValidFrom, log)?.start..span(Qualifier::ValidTo, log)?.end;
        readings.push((
            valid.start,
            days.iter()
                .map(|day| valid.contains(day))
                .collect::<Covers>(),
        ));
    }
    if readings.first()?.1 != readings.last()?.1 {
        let is_doubtful = |cell: &&Node| {
            date::parse(&cell.value.spelling()).is_some_and(|date| date.certain().is_none())
        };
        let cell = [Qualifier::ValidFrom, Qualifier::ValidTo]
            .into_iter()
            .filter_map(|key| row.get(key))
            .find(is_doubtful)?;
        return log.give_up(&cell.place, date::ambiguity(&cell.value.spelling()));
    }
    let (start, covers) = readings.swap_remove(0);
    row.aside_mut().starts = Some(start).filter(|&day| day > NaiveDate::MIN);
    set_covers(row, &covers);
    Some(covers)
}

/// The rows that count together, for each set of periods in which they are the same.
///
/// Of rows about the same `subject`, the one that started last replaces the others while it lasts.
pub(crate) fn by_period<'a, Subject: Hash + Eq>(
    rows: &'a [Node],
    count: usize,
    subject: impl Fn(&'a Node) -> Subject,
) -> Vec<(Covers, Vec<&'a Node>)> {
    let start = |row: &Node| row.aside().starts;
    let masks: Vec<_> = rows.iter().map(|row| row.aside().covers.as_ref()).collect();
    let is_steady = masks.iter().all(Option::is_none);
    if is_steady && rows.iter().all(|row| start(row) == start(&rows[0])) {
        return vec![(vec![true; count], rows.iter().collect())];
    }
    let subjects: Vec<_> = rows.iter().map(subject).collect();
    let mut sets: IndexMap<Vec<usize>, Covers> = IndexMap::new();
    for period in 0..count {
        let mut valid: Vec<_> = (0..rows.len())
            .filter(|&at| masks[at].is_none_or(|mask| mask[period]))
            .collect();
        let mut latest = HashMap::new();
        for &at in &valid {
            let last = latest.entry(&subjects[at]).or_insert(None);
            *last = start(&rows[at]).max(*last);
        }
        valid.retain(|&at| start(&rows[at]) == latest[&subjects[at]]);
        if !valid.is_empty() {
            sets.entry(valid).or_insert_with(|| vec![false; count])[period] = true;
        }
    }
    let resolved = |(set, covers): (Vec<usize>, Covers)| {
        (covers, set.into_iter().map(|at| &rows[at]).collect())
    };
    sets.into_iter().map(resolved).collect()
}

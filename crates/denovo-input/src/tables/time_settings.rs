//! Reads `periods`, `period_days`, `as_of` and `dates`.

use chrono::{Days, NaiveDate};
use denovo_model::size::MAX_PERIODS;

use super::periods::Periods;
use crate::log::Log;
use crate::node::{Node, Value};
use crate::text::date::{self, DateOrder};
use crate::text::period::{Span, days_of, meanings};
use crate::text::squeezed;

/// The keys of `periods = { from = "2027-02", count = 12 }`.
pub(super) const RANGE_KEYS: &[&str] = &["from", "count"];

/// The model's periods. A range of them is replaced by its names.
pub(crate) fn read(root: &mut Node, log: &mut Log) -> Periods {
    let order = root.filled("dates").and_then(|node| {
        let is_named =
            |order: &DateOrder| squeezed(order.name()) == squeezed(&node.value.spelling());
        let order = DateOrder::BOTH.into_iter().find(is_named);
        order.or_else(|| log.give_up(&node.place, "`dates` is `day-first` or `month-first`"))
    });
    let length = root.filled("period_days").and_then(|node| {
        let days = node
            .value
            .rough_number()
            .filter(|days| (0.01..=10_000.0).contains(days));
        days.or_else(|| {
            log.give_up(
                &node.place,
                "`period_days` is the length of a period in days, such as 7",
            )
        })
    });
    root.change("periods", |periods| match periods.value {
        Value::Map(_) => {
            let names = range(&periods, length, order, log).unwrap_or_default();
            periods.with(Value::List(
                names
                    .into_iter()
                    .map(|name| periods.with(Value::Text(name)))
                    .collect(),
            ))
        }
        _ => periods,
    });
    let mut periods = Periods::with_settings(names(root), length, order);
    if let Some(node) = root.filled("as_of") {
        periods.as_of = day(node, order, log);
        log.notes
            .extend(periods.as_of.and_then(|today| periods.note_on(today)));
    }
    periods
}

fn day(node: &Node, order: Option<DateOrder>, log: &mut Log) -> Option<NaiveDate> {
    let text = node.value.spelling();
    let Some(written) = date::expected(&text) else {
        return log.give_up(
            &node.place,
            format!("`as_of` is `{text}`; write a date, such as 2027-01-31"),
        );
    };
    let day = written.certain().or_else(|| written.with(order?));
    day.or_else(|| log.give_up(&node.place, date::ambiguity(&text)))
}

fn range(
    range: &Node,
    length: Option<f64>,
    order: Option<DateOrder>,
    log: &mut Log,
) -> Option<Vec<String>> {
    const FORM: &str =
        "`periods` is a list of names, or a range such as { from = \"2027-02\", count = 12 }";
    let count = range
        .get("count")
        .and_then(|count| count.value.as_text()?.parse::<usize>().ok());
    let (Some(from), Some(count @ 1..=MAX_PERIODS), 2) =
        (range.filled("from"), count, range.fields().len())
    else {
        return log.give_up(
            &range.place,
            format!("{FORM}, of up to {MAX_PERIODS} periods"),
        );
    };
    let mut spans = meanings(&from.value.spelling(), order);
    spans.dedup();
    let (span, first) = match spans[..] {
        [span] if span.days().is_some() => (span, span.days()?.start),
        _ => return log.give_up(&from.place, "`from` is a month, a week, a quarter or a day, such as 2027-02, 2027-W05, 2027-Q1 or 2027-02-01"),
    };
    let step = length.filter(|days| days.fract() == 0.0);
    if matches!(span, Span::Day(_)) && step.is_none() {
        return log.give_up(&from.place, "periods that start on a day need a whole number as `period_days`; set it, or start from a month such as 2027-02");
    }
    let next = |day: &NaiveDate| match span {
        Span::Day(_) => day.checked_add_days(Days::new(step? as u64)),
        _ => Some(days_of(&span.name_at(*day), None)?.end),
    };
    let starts = std::iter::successors(Some(first), next).take(count);
    Some(starts.map(|day| span.name_at(day)).collect())
}

/// The names in a list, or in one text with commas.
pub(crate) fn names(root: &Node) -> Vec<String> {
    let Some(node) = root.get("periods") else {
        return Vec::new();
    };
    match &node.value {
        Value::List(names) => names
            .iter()
            .map(|name| name.value.as_label().unwrap_or_default().into())
            .collect(),
        names => {
            let names = names.as_label().unwrap_or_default();
            names
                .split([',', ';'])
                .map(str::trim)
                .filter(|name| !name.is_empty())
                .map(String::from)
                .collect()
        }
    }
}

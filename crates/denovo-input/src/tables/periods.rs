//! A model's periods: which one a label or a date falls in, and how long they are.

use std::collections::HashMap;
use std::ops::Range;

use chrono::{Datelike, Days, Months, NaiveDate};

use crate::log::Log;
use crate::place::Place;
use crate::text::date::{self, DateOrder};
use crate::text::period::{Span, days_of, meanings};
use crate::text::squeezed;

/// Where a label falls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Placed {
    In(usize),
    /// Its dates are known, and no period holds any of them.
    Outside,
    Unknown,
}

/// A model's periods, to be found by any way of writing them.
#[derive(Default)]
pub(crate) struct Periods {
    pub(crate) names: Vec<String>,
    /// Each period's days. Empty unless all the names tell them.
    days: Vec<Range<NaiveDate>>,
    /// The days that a period counts for in a duration.
    pub(crate) length: Option<f64>,
    pub(crate) as_of: Option<NaiveDate>,
    /// The `dates` setting.
    pub(crate) order: Option<DateOrder>,
    by_name: HashMap<String, Vec<usize>>,
    by_span: HashMap<Span, Vec<usize>>,
    by_vaguer_span: HashMap<Span, Vec<usize>>,
}

impl Periods {
    pub(crate) fn new(names: Vec<String>) -> Self {
        Self::with_settings(names, None, None)
    }

    pub(crate) fn with_settings(
        names: Vec<String>,
        length: Option<f64>,
        order: Option<DateOrder>,
    ) -> Self {
        let labels: Vec<_> = names.iter().map(String::as_str).collect();
        let own_order = (DateOrder::shown_by(labels.iter().copied()).ok().flatten())
            .or(order)
            .or_else(|| only_order(&labels, &|day| day.day() == 1));
        let mut periods = Self {
            order,
            ..Self::default()
        };
        let mut spans = Vec::new();
        for (index, name) in names.iter().enumerate() {
            periods
                .by_name
                .entry(squeezed(name))
                .or_default()
                .push(index);
            let mut meant = meanings(name, own_order);
            meant.dedup();
            for &span in &meant {
                periods.by_span.entry(span).or_default().push(index);
                for vaguer in span.vaguer() {
                    periods
                        .by_vaguer_span
                        .entry(vaguer)
                        .or_default()
                        .push(index);
                }
            }
            spans.push(meant.first().copied().filter(|_| meant.len() == 1));
        }
        let spans: Option<Vec<_>> = spans.into_iter().collect();
        let (days, usual) = spans.map_or_else(|| years(&names), |spans| timed(&spans, length));
        if days.is_sorted_by(|one, next| one.end <= next.start) {
            periods.days = days;
        }
        Self {
            names,
            length: length.or(usual),
            as_of: periods.days.first().map(|days| days.start),
            ..periods
        }
    }

    /// How many there are. A model without periods has one.
    pub(crate) fn count(&self) -> usize {
        self.names.len().max(1)
    }

    pub(crate) fn are_dated(&self) -> bool {
        !self.days.is_empty()
    }

    /// For each period, the day on which a row must be valid to count in it.
    pub(crate) fn key_days(&self) -> Option<Vec<NaiveDate>> {
        match self.are_dated() {
            true => Some(self.days.iter().map(|days| days.start).collect()),
            false => self.as_of.map(|day| vec![day; self.count()]),
        }
    }

    /// The one period that a label can mean.
    pub(crate) fn find(&self, label: &str) -> Option<usize> {
        self.find_as(label, self.order)
    }

    /// The same, with the order of day and month that the label's own table has.
    pub(crate) fn find_as(&self, label: &str, order: Option<DateOrder>) -> Option<usize> {
        match self.place(label, order) {
            Placed::In(period) => Some(period),
            _ => None,
        }
    }

    /// Whether the first period begins as the one with this label ends.
    pub(crate) fn comes_right_after(&self, label: &str) -> bool {
        days_of(label, self.order)
            .zip(self.days.first())
            .is_some_and(|(before, first)| before.end == first.start)
    }

    /// What to say if `today` is not in the first period.
    pub(crate) fn note_on(&self, today: NaiveDate) -> Option<String> {
        let (first, name) = (self.days.first()?, &self.names[0]);
        let state = match today {
            _ if first.contains(&today) => return None,
            _ if today < first.start => "lies ahead, so nothing can be ordered or made before it",
            _ => "has passed, so the plan orders and makes in the past",
        };
        Some(format!("As of {today}, the first period, {name}, {state}"))
    }

    pub(crate) fn place(&self, label: &str, order: Option<DateOrder>) -> Placed {
        let named = self.by_name.get(&squeezed(label)).into_iter().flatten();
        if let Some(&index) = named.clone().find(|&&index| self.names[index] == label) {
            return Placed::In(index);
        }
        let spans = meanings(label, order);
        let dated: Vec<_> = spans.iter().filter_map(|span| span.days()).collect();
        let vaguer: Vec<_> = spans.iter().flat_map(|span| span.vaguer()).collect();
        let quarter = |days: &Range<NaiveDate>| {
            let first = days.start.quarter();
            (days.end.pred_opt()?.quarter() == first).then_some(Span::Quarter(None, first))
        };
        let among = |map: &HashMap<Span, Vec<usize>>, spans: &[Span]| -> Vec<usize> {
            spans
                .iter()
                .filter_map(|span| map.get(span))
                .flatten()
                .copied()
                .collect()
        };
        let steps = [
            dated.iter().filter_map(|days| self.holding(days)).collect(),
            among(&self.by_span, &spans),
            among(&self.by_span, &vaguer),
            among(&self.by_vaguer_span, &spans),
            among(
                &self.by_span,
                &dated.iter().filter_map(quarter).collect::<Vec<_>>(),
            ),
            named.copied().collect(),
        ];
        let is_outside = |days: &Range<NaiveDate>| {
            let next = self.days.partition_point(|period| period.end <= days.start);
            self.days
                .get(next)
                .is_none_or(|period| period.start >= days.end)
        };
        match steps.into_iter().find(|found| !found.is_empty()) {
            Some(found) if found.iter().all(|&index| index == found[0]) => Placed::In(found[0]),
            None if self.are_dated() && !dated.is_empty() && dated.iter().all(is_outside) => {
                Placed::Outside
            }
            _ => Placed::Unknown,
        }
    }

    /// Whether a label's days are known, and lie before the first period.
    pub(crate) fn is_past(&self, label: &str, order: Option<DateOrder>) -> bool {
        days_of(label, order)
            .zip(self.days.first())
            .is_some_and(|(span, first)| span.end <= first.start)
    }

    fn holding(&self, days: &Range<NaiveDate>) -> Option<usize> {
        let index = self.days.partition_point(|period| period.end <= days.start);
        let period = self.days.get(index)?;
        (period.start <= days.start && days.end <= period.end).then_some(index)
    }

    /// The one order of day and month in a column or a row of labels.
    pub(crate) fn order_in(
        &self,
        labels: &[&str],
        place: &Place,
        log: &mut Log,
    ) -> Option<DateOrder> {
        match DateOrder::shown_by(labels.iter().copied()) {
            Err(conflict) => return log.give_up(place, conflict),
            Ok(shown) if shown.or(self.order).is_some() => return shown.or(self.order),
            Ok(_) => {}
        }
        let placed = |label: &str| DateOrder::BOTH.map(|order| self.place(label, Some(order)));
        let Some(doubtful) = labels
            .iter()
            .find(|label| matches!(placed(label), [one, other] if one != other))
        else {
            return Some(DateOrder::DayFirst);
        };
        let is_start =
            |day: NaiveDate| day.day() == 1 || self.days.iter().any(|days| days.start == day);
        let is_inside = |day: NaiveDate| self.find(&day.to_string()).is_some();
        let by_starts = only_order(labels, &is_start).filter(|_| labels.len() > 1);
        let Some(order) = by_starts.or_else(|| only_order(labels, &is_inside)) else {
            return log.give_up(place, date::ambiguity(doubtful));
        };
        let name = order.name();
        log.warn(place, format!("dates such as `{doubtful}` are read {name}, as only that fits the periods; set `dates` to `{name}` if that is right"));
        Some(order)
    }
}

/// The order in which all the dates among `labels` fit, if there is just one.
fn only_order(labels: &[&str], fits: &dyn Fn(NaiveDate) -> bool) -> Option<DateOrder> {
    let dates = || labels.iter().filter_map(|label| date::parse(label));
    match DateOrder::BOTH.map(|order| dates().all(|date| date.with(order).is_some_and(fits))) {
        [true, false] => Some(DateOrder::DayFirst),
        [false, true] => Some(DateOrder::MonthFirst),
        _ => None,
    }
}

/// Each period's days, or none, and the days that one counts for.
type Timing = (Vec<Range<NaiveDate>>, Option<f64>);

fn years(names: &[String]) -> Timing {
    let days = |name: &String| {
        let year = name
            .parse()
            .ok()
            .filter(|year| (1900..10_000).contains(year))?;
        Some(NaiveDate::from_yo_opt(year, 1)?..NaiveDate::from_yo_opt(year + 1, 1)?)
    };
    let days: Option<Vec<_>> = names.iter().map(days).collect();
    days.map_or_else(Timing::default, |days| (days, Some(365.0)))
}

fn timed(spans: &[Span], length: Option<f64>) -> Timing {
    let day = |span: &Span| {
        if let Span::Day(day) = span {
            Some(*day)
        } else {
            None
        }
    };
    if let Some(starts @ [_, ..]) = spans.iter().map(day).collect::<Option<Vec<_>>>().as_deref() {
        return from_days(starts, length).unwrap_or_default();
    }
    let days: Option<Vec<_>> = spans.iter().map(|span| span.days()).collect();
    (
        days.unwrap_or_default(),
        common(spans.iter().map(|span| span.usual_length())).flatten(),
    )
}

fn common<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    let first = values.next()?;
    values.all(|other| other == first).then_some(first)
}

/// A period that is named by a day starts on it, unless all are named by the last day of a month.
fn from_days(named: &[NaiveDate], length: Option<f64>) -> Option<Timing> {
    let months = |day: &NaiveDate| day.year() * 12 + day.month() as i32;
    let in_months = common(
        named
            .windows(2)
            .map(|pair| months(&pair[1]) - months(&pair[0])),
    );
    let in_days = common(
        named
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).num_days() as f64),
    );
    let are_ends = named
        .iter()
        .all(|day| day.succ_opt().is_some_and(|next| next.day() == 1));
    let is_monthly = are_ends || common(named.iter().map(Datelike::day)).is_some();
    let (first, last) = (*named.first()?, *named.last()?);
    let (borders, usual) = match in_months.filter(|&step| is_monthly && step > 0) {
        Some(step) => {
            let (step, usual) = (
                Months::new(step as u32),
                (f64::from(step) * 365.0 / 12.0).floor(),
            );
            let borders: Vec<_> = match are_ends {
                true => [first.succ_opt()?.checked_sub_months(step)?]
                    .into_iter()
                    .chain(named.iter().filter_map(NaiveDate::succ_opt))
                    .collect(),
                false => [named, &[last.checked_add_months(step)?]].concat(),
            };
            (borders, Some(usual))
        }
        None => {
            let end = last.checked_add_days(Days::new(length.or(in_days)?.ceil() as u64))?;
            ([named, &[end]].concat(), in_days)
        }
    };
    let days = borders.windows(2).map(|pair| pair[0]..pair[1]);
    borders
        .is_sorted_by(|one, next| one < next)
        .then(|| (days.collect(), usual))
}

#[cfg(test)]
mod tests {
    use super::Placed::{In, Outside, Unknown};
    use super::*;

    fn periods(names: &str) -> Periods {
        Periods::new(names.split(',').map(String::from).collect())
    }

    #[test]
    fn finds_a_period_however_it_is_written() {
        for (names, label, placed) in [
            ("jan,feb", "February", In(1)),
            ("jan,feb", "2027-02-01", In(1)),
            ("jan,feb", "2027-02-01 00:00:00", In(1)),
            ("2027-07,2027-08", "Aug-27", In(1)),
            ("2027-07,2027-08", "202708", In(1)),
            ("2027-07,2027-08", "46600", In(1)),
            ("2027-01-01,2027-02-01", "Feb 2027", In(1)),
            ("2027-01-01,2027-02-01", "28.2.2027", In(1)),
            ("2027-01-01,2027-02-01", "2027-03-01", Outside),
            ("2027-01-31,2027-02-28", "2027-02-03", In(1)),
            ("2027-01-02,2027-02-01", "1/2/2027", Unknown),
            ("Jan 2027,Jan 2028", "jan", Unknown),
            ("Jan 2027,Feb 2027", "Feb 2028", Outside),
            ("Jan 2027,Feb 2027", "2027-Q1", Unknown),
            ("2027-Q1,2027-Q2", "2027-05", In(1)),
            ("q1,q2", "2027-05-03", In(1)),
            ("2027,2028", "2028-Q3", In(1)),
            ("w1,w2", "Week 02", In(1)),
            ("w1,w2", "2", In(1)),
            ("1,2", "KW 2", In(1)),
            ("2026-W53,2027-W01", "2027-01-03", In(0)),
            ("2026-W53,2027-W01", "2027-01-04", In(1)),
            ("2026-W53,2027-W01", "2027-01-04/2027-01-10", In(1)),
            ("early,late", "LATE", In(1)),
            ("jan,feb", "mar", Unknown),
        ] {
            assert_eq!(
                periods(names).place(label, None),
                placed,
                "{label} among {names}"
            );
        }
    }

    #[test]
    fn the_names_tell_the_length() {
        for (names, length) in [
            ("w1,w2", Some(7.0)),
            ("jan,feb", Some(30.0)),
            ("2027-Q1,2027-Q2", Some(91.0)),
            ("2027-01-01,2027-02-01,2027-03-01", Some(30.0)),
            ("2027-01-01,2027-04-01", Some(91.0)),
            ("2027-01-04,2027-01-18", Some(14.0)),
            ("1,2", None),
            ("jan,q2", None),
        ] {
            assert_eq!(periods(names).length, length, "{names}");
        }
    }
}

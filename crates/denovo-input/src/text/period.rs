//! Periods as planners write them: by name, by number, as a week, a month, a quarter or a date.

use std::ops::Range;

use chrono::{Datelike, Days, Months, NaiveDate, Weekday};

use super::date::{self, DateOrder};

/// One thing that a label may mean. A year may be left unsaid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Span {
    Day(NaiveDate),
    Week(Option<i32>, u32),
    Month(Option<i32>, u32),
    Quarter(Option<i32>, u32),
    Number(u32),
}

impl Span {
    pub(crate) fn week_of(day: NaiveDate) -> Self {
        Self::Week(Some(day.iso_week().year()), day.iso_week().week())
    }

    pub(crate) fn month_of(day: NaiveDate) -> Self {
        Self::Month(Some(day.year()), day.month())
    }

    /// The vaguer names of this span, and the week and the month that a day stands for.
    pub(crate) fn vaguer(self) -> Vec<Self> {
        match self {
            Self::Day(day) => vec![
                Self::month_of(day),
                Self::week_of(day),
                Self::Month(None, day.month()),
                Self::Week(None, day.iso_week().week()),
            ],
            Self::Month(Some(_), month) => vec![Self::Month(None, month)],
            Self::Week(Some(_), week) => vec![Self::Week(None, week), Self::Number(week)],
            Self::Quarter(Some(_), quarter) => vec![Self::Quarter(None, quarter)],
            Self::Week(None, number) | Self::Month(None, number) | Self::Quarter(None, number) => {
                vec![Self::Number(number)]
            }
            Self::Number(_) => Vec::new(),
        }
    }

    /// Its days, if its year is known.
    pub(crate) fn days(self) -> Option<Range<NaiveDate>> {
        let months = |year, first, count| {
            let start = NaiveDate::from_ymd_opt(year, first, 1)?;
            Some(start..start.checked_add_months(Months::new(count))?)
        };
        match self {
            Self::Day(day) => Some(day..day.succ_opt()?),
            Self::Week(year, week) => {
                let monday = NaiveDate::from_isoywd_opt(year?, week, Weekday::Mon)?;
                Some(monday..monday.checked_add_days(Days::new(7))?)
            }
            Self::Month(year, month) => months(year?, month, 1),
            Self::Quarter(year, quarter) => {
                months(year?, quarter.checked_mul(3)?.checked_sub(2)?, 3)
            }
            Self::Number(_) => None,
        }
    }

    /// The days that a period of this kind counts for in a duration.
    pub(crate) fn usual_length(self) -> Option<f64> {
        match self {
            Self::Week(..) => Some(7.0),
            Self::Month(..) => Some(30.0),
            Self::Quarter(..) => Some(91.0),
            Self::Day(_) | Self::Number(_) => None,
        }
    }

    /// The name of the span of the same kind that holds `day`.
    pub(crate) fn name_at(self, day: NaiveDate) -> String {
        match self {
            Self::Week(..) => format!("{}-W{:02}", day.iso_week().year(), day.iso_week().week()),
            Self::Month(..) => format!("{}-{:02}", day.year(), day.month()),
            Self::Quarter(..) => format!("{}-Q{}", day.year(), day.quarter()),
            Self::Day(_) | Self::Number(_) => day.to_string(),
        }
    }
}

/// What a label may mean. Without an `order`, a date may mean two days.
pub(crate) fn meanings(label: &str, order: Option<DateOrder>) -> Vec<Span> {
    if let Some(written) = date::expected(label) {
        let orders = DateOrder::BOTH.into_iter();
        let orders = orders.filter(|&tried| order.is_none_or(|order| order == tried));
        return orders
            .filter_map(|order| written.with(order).map(Span::Day))
            .collect();
    }
    week_between(label)
        .or_else(|| named(&label.to_lowercase()))
        .into_iter()
        .collect()
}

/// The days of a label's first meaning, if they are known.
pub(crate) fn days_of(label: &str, order: Option<DateOrder>) -> Option<Range<NaiveDate>> {
    meanings(label, order).first()?.days()
}

/// pandas names a week by its first and its last day. One that is no ISO week counts as that of its fourth day.
fn week_between(label: &str) -> Option<Span> {
    let (first, last) = label.split_once('/')?;
    let [first, last] = [first, last].map(|day| date::parse(day)?.certain());
    ((last? - first?).num_days() == 6).then_some(Span::week_of(first? + Days::new(3)))
}

fn named(label: &str) -> Option<Span> {
    let word: String = label.chars().filter(|c| c.is_alphabetic()).collect();
    let digits = label.split(|c: char| !c.is_ascii_digit());
    let (years, rest): (Vec<u32>, Vec<u32>) = digits
        .filter_map(|digits| digits.parse::<u32>().ok())
        .partition(|number| (1900..10_000).contains(number));
    let year = years.first().map(|&year| year as i32);
    let is_year_and_month =
        |number: u32| (1990..2100).contains(&(number / 100)) && (1..=12).contains(&(number % 100));
    Some(
        match (word.as_str(), date::month_named(&word), year, &rest[..]) {
            (_, Some(month), _, []) => Span::Month(year, month),
            (_, Some(month), None, &[year]) if year < 100 => {
                Span::Month(Some(2000 + year as i32), month)
            }
            ("w" | "wk" | "week" | "cw" | "kw", _, _, &[week]) => Span::Week(year, week),
            ("q" | "quarter", _, _, &[quarter]) => Span::Quarter(year, quarter),
            ("m" | "month", _, _, &[month]) | ("", _, Some(_), &[month]) => {
                Span::Month(year, month)
            }
            ("", _, None, &[number]) if is_year_and_month(number) => {
                Span::Month(Some(number as i32 / 100), number % 100)
            }
            ("" | "p" | "period", _, None, &[number]) => Span::Number(number),
            _ => return None,
        },
    )
}

/// Whether a heading reads as a period, whatever the model's periods are.
pub(crate) fn is_period(label: &str) -> bool {
    !meanings(label, None).is_empty()
}

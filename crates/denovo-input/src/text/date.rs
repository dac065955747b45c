//! Dates as systems and spreadsheets write them.

use chrono::{Days, Month, NaiveDate};

/// Which of two small numbers in a date such as `01/02/2027` is the day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl DateOrder {
    pub(crate) const BOTH: [Self; 2] = [Self::DayFirst, Self::MonthFirst];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::DayFirst => "day-first",
            Self::MonthFirst => "month-first",
        }
    }

    /// The order that some of the dates can only be read in, or two dates that contradict each other.
    pub(crate) fn shown_by<'a>(
        texts: impl IntoIterator<Item = &'a str>,
    ) -> Result<Option<Self>, String> {
        let (mut day_first, mut month_first) = (None, None);
        for text in texts {
            match parse(text) {
                Some(date) if date.month_first.is_none() => day_first.get_or_insert(text),
                Some(date) if date.day_first.is_none() => month_first.get_or_insert(text),
                _ => continue,
            };
        }
        match (day_first, month_first) {
            (Some(one), Some(other)) => Err(format!(
                "`{one}` has the day first, and `{other}` the month; write all dates one way"
            )),
            (Some(_), None) => Ok(Some(Self::DayFirst)),
            (None, found) => Ok(found.map(|_| Self::MonthFirst)),
        }
    }
}

/// What a text says under each order. At least one reading exists.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WrittenDate {
    day_first: Option<NaiveDate>,
    month_first: Option<NaiveDate>,
}

impl WrittenDate {
    pub(crate) fn with(self, order: DateOrder) -> Option<NaiveDate> {
        match order {
            DateOrder::DayFirst => self.day_first,
            DateOrder::MonthFirst => self.month_first,
        }
    }

    /// The date, if the order makes no difference.
    pub(crate) fn certain(self) -> Option<NaiveDate> {
        match (self.day_first, self.month_first) {
            (Some(one), Some(other)) => (one == other).then_some(one),
            (one, other) => one.or(other),
        }
    }
}

impl From<NaiveDate> for WrittenDate {
    fn from(date: NaiveDate) -> Self {
        Self {
            day_first: Some(date),
            month_first: Some(date),
        }
    }
}

/// How to mend a date that can be read both ways.
pub(crate) fn ambiguity(text: &str) -> String {
    format!(
        "`{text}` can be read with the day first or with the month first; set `dates` to `day-first` or `month-first`"
    )
}

/// A date that no one could take for a number. A time after it is dropped.
pub(crate) fn parse(text: &str) -> Option<WrittenDate> {
    // Long tables are full of these.
    if let [_, _, _, _, b'-', _, _, b'-', _, _] = text.as_bytes()
        && let [Some(year), Some(month), Some(day)] =
            [0..4, 5..7, 8..10].map(|part| digits(&text[part]))
    {
        return NaiveDate::from_ymd_opt(year as i32, month, day).map(WrittenDate::from);
    }
    let text = without_time(text);
    let mut parts = parts(text);
    let (first, second, third) = (parts.next()?, parts.next()?, parts.next()?);
    if parts.next().is_some() {
        return None;
    }
    let small = |part: &str| digits(part).filter(|_| part.len() <= 2);
    let on = |year: Option<u32>, month: Option<u32>, day: Option<u32>| {
        NaiveDate::from_ymd_opt(year? as i32, month?, day?)
    };
    if first.len() == 4 && digits(first).is_some() {
        let month = small(second).or_else(|| month_named(second));
        return on(digits(first), month, small(third)).map(WrittenDate::from);
    }
    let named = month_named(second)
        .map(|month| (month, first))
        .or_else(|| Some((month_named(first)?, second)));
    // Codes such as `10-11-12` and `1.2.10` are no dates.
    let may_be_short =
        named.is_some() || text.contains('/') || text.len() == 8 && text.contains('.');
    let year = match third.len() {
        4 => digits(third),
        2 if may_be_short => digits(third).map(|year| 2000 + year),
        _ => None,
    };
    if let Some((month, day)) = named {
        return on(year, Some(month), small(day)).map(WrittenDate::from);
    }
    let day_first = on(year, small(second), small(first));
    let month_first = on(year, small(first), small(second));
    match text.contains('.') {
        true => day_first.map(WrittenDate::from),
        false => day_first.or(month_first).map(|_| WrittenDate {
            day_first,
            month_first,
        }),
    }
}

/// Like [`parse`], where a date is expected: also a spreadsheet's serial number, and `20270105`.
pub(crate) fn expected(text: &str) -> Option<WrittenDate> {
    parse(text).or_else(|| from_number(text.parse().ok()?).map(WrittenDate::from))
}

pub(crate) fn from_number(number: f64) -> Option<NaiveDate> {
    // From 1954 to 2119, and the last day of 9999, which stands for never.
    const SERIALS: std::ops::Range<f64> = 20_000.0..80_000.0;
    const NEVER: f64 = 2_958_465.0;
    let whole = number as u32;
    if SERIALS.contains(&number) || number == NEVER {
        NaiveDate::from_ymd_opt(1899, 12, 30)?.checked_add_days(Days::new(whole.into()))
    } else if (19_000_101..=99_991_231).contains(&whole) && number.fract() == 0.0 {
        NaiveDate::from_ymd_opt(whole as i32 / 10_000, whole / 100 % 100, whole % 100)
    } else {
        None
    }
}

/// The runs of digits and of other signs between the usual separators, so that `5Jan2027` has three.
fn parts(mut text: &str) -> impl Iterator<Item = &str> {
    let is_separator = |c: char| matches!(c, '-' | '/' | '.' | ' ' | ',' | '_');
    std::iter::from_fn(move || {
        text = text.trim_start_matches(is_separator);
        let is_digit = text.chars().next()?.is_ascii_digit();
        let end = text.find(|c: char| is_separator(c) || c.is_ascii_digit() != is_digit);
        let (part, rest) = text.split_at(end.unwrap_or(text.len()));
        text = rest;
        Some(part)
    })
}

fn digits(part: &str) -> Option<u32> {
    part.parse().ok()
}

/// The month that a word of three letters or more is the start of.
pub(crate) fn month_named(word: &str) -> Option<u32> {
    let month: Month = word.get(..3)?.parse().ok()?;
    let name = month.name().get(..word.len())?;
    name.eq_ignore_ascii_case(word)
        .then(|| month.number_from_month())
}

fn without_time(text: &str) -> &str {
    let Some(colon) = text.find(':') else {
        return text;
    };
    let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    before.strip_suffix([' ', 'T', 't']).unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_a_date_under_each_order() {
        let both = |date| [Some(date), Some(date)];
        for (text, readings) in [
            ("2027-01-05", both("2027-01-05")),
            ("2027/1/5 10:30:00.000", both("2027-01-05")),
            ("2027-01-05T10:30:00Z", both("2027-01-05")),
            ("5.1.2027", both("2027-01-05")),
            ("5-Jan-27", both("2027-01-05")),
            ("5Jan2027", both("2027-01-05")),
            ("Sept 5, 2027", both("2027-09-05")),
            ("46392", both("2027-01-05")),
            ("20270105", both("2027-01-05")),
            ("1/5/27 9:15 AM", [Some("2027-05-01"), Some("2027-01-05")]),
            ("13/01/2027", [Some("2027-01-13"), None]),
            ("2027-02-30", [None, None]),
            ("10-11-12", [None, None]),
            ("1500", [None, None]),
        ] {
            let read = DateOrder::BOTH.map(|order| Some(expected(text)?.with(order)?.to_string()));
            assert_eq!(read, readings.map(|date| date.map(String::from)), "{text}");
        }
    }
}

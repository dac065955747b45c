//! What a cell holds, and what a column of them does.

use crate::node::{NumberFormat, Value};
use crate::text::currency::is_currency;
use crate::text::duration::time_unit;
use crate::text::{date, flag, number, unit};

/// A cell, before its file's decimal mark and its column's order of day and month are known.
pub(super) enum RawCell {
    Null,
    Number(number::WrittenNumber),
    /// Digits that would not survive as a number, as in `0007`.
    Code,
    Date(date::WrittenDate),
    Text,
    /// A formula's error or the like.
    Unusable,
}

impl RawCell {
    pub(super) fn of(value: &Value) -> Self {
        let exactly = |number: f64, mark: &str| {
            Self::Number(number::WrittenNumber {
                with_point: Some(number),
                with_comma: Some(number),
                mark: mark.into(),
            })
        };
        match value {
            Value::Empty => Self::Null,
            Value::Flag(flag) => exactly(f64::from(u8::from(*flag)), ""),
            Value::Formatted(_, NumberFormat::Padded(_)) if value.spelling().starts_with('0') => {
                Self::Code
            }
            Value::Formatted(number, NumberFormat::Percent) => exactly(number * 100.0, "%"),
            Value::Formatted(number, NumberFormat::Mark(mark)) if is_currency(mark) => {
                exactly(*number, mark)
            }
            // As a text, so that no query takes grams for kilograms.
            Value::Formatted(_, NumberFormat::Mark(mark)) if unit::is_unit(mark) => Self::Text,
            Value::Number(number) | Value::Formatted(number, _) => exactly(*number, ""),
            Value::Date(text) | Value::Text(text) => Self::of_text(text),
            _ => Self::Unusable,
        }
    }

    fn of_text(text: &str) -> Self {
        const MOST_DIGITS: usize = 15;
        const SHORTEST_DATE: &str = "1/5/27";
        if is_null(text) {
            return Self::Null;
        }
        let is_digits = text.bytes().all(|byte| byte.is_ascii_digit());
        let has_bare_exponent =
            || text.contains(['e', 'E']) && !text.contains(['.', ',', '+', '-']);
        if is_digits && (text.len() > MOST_DIGITS || text.len() > 1 && text.starts_with('0')) {
            return Self::Code;
        } else if text.len() >= SHORTEST_DATE.len()
            && let Some(date) = date::parse(text)
        {
            return Self::Date(date);
        }
        // `R1` and `KR-7` are codes, and `EUR 7` is money.
        let is_mark = |mark: &str| {
            matches!(mark, "" | "%")
                || is_currency(mark)
                    && (text.contains(' ') || !mark.starts_with(char::is_alphabetic))
        };
        match number::parse(text) {
            Some(written)
                if is_mark(&written.mark) && !(written.mark.is_empty() && has_bare_exponent()) =>
            {
                Self::Number(written)
            }
            _ => Self::Text,
        }
    }
}

/// How databases write a missing value.
pub(super) fn is_null(text: &str) -> bool {
    ["NULL", "\\N"].contains(&text)
}

/// The kinds of values that could change a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueKind {
    Numbers,
    Dates,
    Units,
    Flags,
    Currencies,
}

impl ValueKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Numbers => "numbers",
            Self::Dates => "dates",
            Self::Units => "units",
            Self::Flags => "flags",
            Self::Currencies => "currencies",
        }
    }

    fn of(value: &Value) -> Option<Self> {
        let text = match value {
            Value::Flag(_) => return Some(Self::Flags),
            Value::Date(_) => return Some(Self::Dates),
            Value::Text(text) => text,
            _ => return Some(Self::Numbers),
        };
        let is_measured = |written: number::WrittenNumber| {
            text.starts_with(|c: char| !c.is_alphabetic())
                && (unit::is_unit(&written.mark) || time_unit(&written.mark).is_some())
        };
        if date::parse(text).is_some() {
            Some(Self::Dates)
        } else if value.is_numeric() || number::parse(text).is_some_and(is_measured) {
            Some(Self::Numbers)
        } else if flag(text).is_some() || ["x", "X", "✓", "✔"].contains(&text.as_str()) {
            Some(Self::Flags)
        } else if is_currency(text) && !text.contains(char::is_lowercase) && text.len() != 2 {
            Some(Self::Currencies)
        } else {
            (unit::is_unit(text.rsplit('/').next().unwrap_or(text))
                || unit::is_measured(text)
                || unit::is_container(text) && !text.contains(' ')
                || unit::is_several(text))
            .then_some(Self::Units)
        }
    }

    /// What at least half of these filled cells hold, unless that is plain text.
    pub(crate) fn of_most<'a>(values: impl Iterator<Item = &'a Value>) -> Option<Self> {
        const SAMPLE: usize = 1_000;
        let kinds: Vec<_> = values.take(SAMPLE).map(Self::of).collect();
        let known = kinds.iter().flatten().count();
        let count = |kind: &&Self| {
            kinds
                .iter()
                .filter(|found| found.as_ref() == Some(kind))
                .count()
        };
        let all = [
            Self::Currencies,
            Self::Flags,
            Self::Units,
            Self::Dates,
            Self::Numbers,
        ];
        let most = all.iter().max_by_key(count).copied();
        most.filter(|_| known > 0 && 2 * known >= kinds.len())
    }
}

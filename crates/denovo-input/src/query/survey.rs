//! Looks at all of a source, to settle what each of its columns holds.

use std::ops::ControlFlow;

use rusqlite::types::Value as Stored;

use super::cells::{RawCell, ValueKind, is_null};
use super::source::QuerySource;
use crate::Decimal;
use crate::containers::grid::GridRow;
use crate::log::Log;
use crate::node::{NumberFormat, Value};
use crate::place::Place;
use crate::text::date::{self, DateOrder};
use crate::text::duration::with_clock;
use crate::text::number::{self, Evidence};
use crate::text::vocabulary::{WORDS, WordList};
use crate::text::{excerpt, flag, squeezed, words};

/// How the cells of a column are stored.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Numbers(Decimal),
    Dates(DateOrder),
    Text,
}

/// A cell, as it is quoted in a message.
pub(super) type Example = Option<(Place, String)>;

/// What one column holds.
#[derive(Default)]
pub(crate) struct Survey {
    sample: Vec<Value>,
    evidence: Evidence,
    numbers: usize,
    serials: usize,
    dates: usize,
    codes: usize,
    texts: usize,
    first_text: Example,
    unusable: Example,
    unsettled_number: Example,
    /// Dates with the day first, with the month first, and with either.
    date_examples: [Example; 3],
    /// Each `%` or currency beside a number.
    pub(super) marks: Vec<(String, Place)>,
    is_set_text: bool,
    is_unwanted: bool,
    is_headed_as_date: bool,
    is_headed_as_id: bool,
    pub(crate) filled: usize,
    /// The largest number, whatever its sign.
    pub(crate) largest: f64,
    pub(crate) has_zero: bool,
    /// Whether any cell says more than 0 or no.
    pub(crate) is_used: bool,
}

fn has_word(heading: &str, list: &WordList) -> bool {
    words(heading).iter().any(|word| list.has(word))
}

/// A survey of each column of a source, over the rows that it has been shown.
pub(crate) struct Surveys<'a> {
    source: &'a QuerySource,
    pub(crate) columns: Vec<Survey>,
    pub(crate) rows: usize,
}

impl<'a> Surveys<'a> {
    /// Of the columns that are `unwanted`, a sample will do.
    pub(crate) fn new(source: &'a QuerySource, text: &[usize], unwanted: &[usize]) -> Self {
        let blank = |(at, heading): (usize, &String)| Survey {
            is_set_text: text.contains(&at),
            is_unwanted: unwanted.contains(&at),
            is_headed_as_date: has_word(heading, &WORDS.dates),
            is_headed_as_id: has_word(heading, &WORDS.ids) && !has_word(heading, &WORDS.figures),
            ..Survey::default()
        };
        let columns = source.headings.iter().enumerate().map(blank).collect();
        Self {
            source,
            columns,
            rows: 0,
        }
    }

    /// Looks at the rows up to this line.
    pub(crate) fn up_to(mut self, line: u32, log: &mut Log) -> Option<Self> {
        let source = self.source;
        let mut take = |row: GridRow| {
            self.add(&row);
            match row.line < line {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        };
        source.each(&mut take, log)?;
        Some(self)
    }

    pub(super) fn add(&mut self, row: &GridRow) {
        self.rows += usize::from(!row.cells.is_empty());
        for (column, value) in &row.cells {
            let at = *column as usize - 1;
            if let Some(survey) = self.columns.get_mut(at) {
                survey.add(value, &|| self.source.place(row.line, at));
            }
        }
    }

    /// How to store each column, and why a query could get it wrong. The numbers of all tell the decimal mark.
    pub(super) fn settle(
        &self,
        decimal: Option<Decimal>,
        order: Option<DateOrder>,
    ) -> Vec<(Type, Example)> {
        let of_numbers = self.columns.iter().filter(|survey| survey.is_of_numbers());
        let evidence = of_numbers.fold(Evidence::default(), |all, survey| {
            all.or(survey.evidence.clone())
        });
        let decimal = evidence.settle(decimal);
        self.columns
            .iter()
            .map(|survey| survey.settle(&decimal, order))
            .collect()
    }
}

impl Survey {
    fn add(&mut self, value: &Value, place: &dyn Fn() -> Place) {
        /// After this many texts, a column that has few other cells is taken for text without a look at the rest.
        const ENOUGH: usize = 1_000;
        self.filled += 1;
        if self.is_unwanted && self.filled > ENOUGH
            || self.texts > ENOUGH && self.texts > 10 * (self.numbers + self.dates)
        {
            return;
        }
        let note = |example: &mut Example| {
            example.get_or_insert_with(|| (place(), excerpt(&shown(value))));
        };
        let cell = RawCell::of(value);
        self.is_used = self.is_used
            || match &cell {
                RawCell::Null => false,
                RawCell::Number(written) => written.likeliest() != 0.0,
                _ => {
                    flag(&value.spelling()) != Some(false)
                        && with_clock(&value.spelling()) != Some(0.0)
                }
            };
        match cell {
            RawCell::Null => return,
            RawCell::Code => self.codes += 1,
            RawCell::Unusable => note(&mut self.unusable),
            RawCell::Text => {
                // However many of these there are, the column is what its other cells are.
                let blanks = ["", "na", "nan", "none", "null", "tbd"];
                self.texts += usize::from(!blanks.contains(&squeezed(&value.spelling()).as_str()));
                note(&mut self.first_text);
            }
            RawCell::Date(written) => {
                self.dates += 1;
                match DateOrder::BOTH.map(|order| written.with(order)) {
                    [_, None] => note(&mut self.date_examples[0]),
                    [None, _] => note(&mut self.date_examples[1]),
                    [one, other] if one != other => note(&mut self.date_examples[2]),
                    _ => {}
                }
            }
            RawCell::Number(written) => {
                self.numbers += 1;
                self.evidence.note(&written, || {
                    format!("`{}` at {}", value.spelling(), place())
                });
                if written.rivals().is_some() {
                    note(&mut self.unsettled_number);
                }
                if !written.mark.is_empty()
                    && self.marks.iter().all(|(mark, _)| *mark != written.mark)
                {
                    self.marks.push((written.mark.clone(), place()));
                }
                let number = written.likeliest();
                self.largest = self.largest.max(number.abs());
                self.has_zero |= number == 0.0;
                let serial = date::from_number(number).filter(|_| self.is_headed_as_date);
                self.serials += usize::from(serial.is_some());
            }
        }
        if self.sample.len() < ENOUGH {
            self.sample.push(value.clone());
        }
    }

    pub(crate) fn content(&self) -> Option<ValueKind> {
        ValueKind::of_most(self.sample.iter())
    }

    fn is_empty(&self) -> bool {
        self.sample.is_empty()
    }

    fn is_of_dates(&self) -> bool {
        !self.is_set_text
            && self.dates + self.serials > self.texts + self.codes + self.numbers - self.serials
    }

    fn is_of_numbers(&self) -> bool {
        let is_mixed_id = self.is_headed_as_id && self.first_text.is_some();
        !self.is_set_text
            && !self.is_of_dates()
            && self.codes == 0
            && !is_mixed_id
            && self.numbers >= (self.texts + self.dates).max(usize::from(!self.is_empty()))
    }

    fn settle(
        &self,
        decimal: &Result<Decimal, number::Ambiguity>,
        order: Option<DateOrder>,
    ) -> (Type, Example) {
        let fault = |example: &Example, what: &dyn Fn(&str) -> String| {
            example
                .as_ref()
                .map(|(place, text)| (place.clone(), what(text)))
        };
        let stray = |among: &'static str| {
            fault(&self.first_text, &|text| {
                format!(
                    "`{text}` stands among {among}, and a query would not notice; list it under the source's `empty` if it means no value, or else its column under `text`"
                )
            })
        };
        let unusable = fault(&self.unusable, &|_| {
            "this cell has no value that a query can use; mend it, and fill in each cell of a merged one".into()
        });
        if self.is_of_dates() {
            let [day_first, month_first, either] = &self.date_examples;
            let shown = [day_first, month_first]
                .into_iter()
                .flatten()
                .map(|(_, text)| text.as_str());
            return match DateOrder::shown_by(shown).map(|shown| shown.or(order)) {
                Err(conflict) => (Type::Text, fault(month_first, &|_| conflict.clone())),
                Ok(None) if either.is_some() => (Type::Text, fault(either, &date::ambiguity)),
                Ok(order) => (
                    Type::Dates(order.unwrap_or(DateOrder::DayFirst)),
                    unusable.or(stray("dates")),
                ),
            };
        }
        if !self.is_of_numbers() {
            return (Type::Text, unusable);
        }
        let unsettled = decimal.as_ref().err().and_then(|why| {
            fault(&self.unsettled_number, &|text| {
                let explained = number::parse(text).map(|written| written.explain(why));
                format!("this is `{text}`, {}", explained.unwrap_or_default())
            })
        });
        let mixed = self.marks.get(1).map(|(mark, place)| {
            let other = &self.marks[0].0;
            (place.clone(), format!("this is in `{mark}`, and others in its column are in `{other}`; list the column under the source's `text`, and select it as it is"))
        });
        match unsettled.or(mixed) {
            None => (
                Type::Numbers(*decimal.as_ref().unwrap_or(&Decimal::Point)),
                unusable.or(stray("numbers")),
            ),
            doubt => (Type::Text, doubt),
        }
    }
}

/// A cell as text that the reader of tables would read the same.
fn shown(value: &Value) -> String {
    match value {
        Value::Formatted(number, NumberFormat::Mark(mark)) => {
            format!("{} {mark}", denovo_model::format::unambiguous(*number))
        }
        Value::Formatted(number, NumberFormat::Percent) => {
            format!("{}%", denovo_model::format::unambiguous(number * 100.0))
        }
        Value::Unusable(_) | Value::Faulty(_) | Value::Merged | Value::List(_) | Value::Map(_) => {
            "#VALUE!".into()
        }
        other => other.spelling().into(),
    }
}

impl Type {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Numbers(_) => "NUMERIC",
            Self::Dates(_) | Self::Text => "TEXT",
        }
    }

    pub(super) fn stored(self, value: Value) -> Stored {
        let as_text = |value| match value {
            Value::Text(text) if is_null(&text) => Stored::Null,
            Value::Text(text) => Stored::Text(text),
            other => Stored::Text(shown(&other)),
        };
        if self == Self::Text {
            return as_text(value);
        }
        let is_iso = |text: &str| matches!(text.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, _]);
        if let (Self::Dates(_), Value::Text(text) | Value::Date(text)) = (self, &value)
            && is_iso(text)
        {
            return as_text(value);
        }
        let typed = match (self, RawCell::of(&value), &value) {
            (Self::Numbers(_), _, Value::Formatted(share, NumberFormat::Percent)) => {
                Some(Stored::Real(*share))
            }
            (Self::Numbers(decimal), RawCell::Number(written), _) => {
                let number = written.with(decimal).unwrap_or(written.likeliest());
                Some(Stored::Real(if written.mark == "%" {
                    number / 100.0
                } else {
                    number
                }))
            }
            (Self::Dates(order), RawCell::Date(written), _) => {
                written.with(order).map(|day| Stored::Text(day.to_string()))
            }
            // Some systems write 0 for no date.
            (Self::Dates(_), RawCell::Number(written), _) if written.likeliest() == 0.0 => {
                Some(Stored::Null)
            }
            (Self::Dates(_), RawCell::Number(written), _) => {
                date::from_number(written.likeliest()).map(|day| Stored::Text(day.to_string()))
            }
            _ => None,
        };
        typed.unwrap_or_else(|| as_text(value))
    }
}

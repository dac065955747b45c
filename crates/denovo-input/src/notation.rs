//! Reads the numbers in cells, before any table is joined: it settles each file's decimal mark, and converts currencies.

use std::collections::HashMap;

use denovo_model::keys::{self, Unit};

use crate::Decimal;
use crate::node::{Mark, Node, NumberFormat, Quantity, Rivals, Value};
use crate::place::Place;
use crate::text::currency::{is_currency, is_same_currency};
use crate::text::duration::with_clock;
use crate::text::excerpt;
use crate::text::number::{self, Evidence, WrittenNumber};

/// How a model's files write numbers, as far as that is known.
#[derive(Clone, Default)]
pub(crate) struct Notation {
    /// The mark that the user names.
    pub(crate) decimal: Option<Decimal>,
    pub(crate) currency: Option<String>,
    /// What one of each other currency is worth in the model's.
    pub(crate) rates: Vec<(String, f64)>,
    /// By file.
    evidence: HashMap<String, Evidence>,
    /// By file: what its first ambiguous number was read with, or why it could not be.
    assumed: HashMap<String, Result<Decimal, String>>,
}

/// What is known of a currency's worth.
pub(crate) enum Rate {
    None,
    Of(f64),
    /// Its sign could stand for several of the model's currencies.
    Unclear,
}

/// A duration's unit may settle what its digits leave open, so it says nothing of its file's decimal mark.
fn is_duration(key: &str) -> bool {
    keys::unit_of(key) == Some(Unit::Duration)
}

impl Notation {
    /// Notes what a cell under `key` shows of its file's decimal mark, ahead of reading it.
    pub(crate) fn survey(&mut self, key: &str, value: &Value, place: &Place) {
        if let Value::Text(text) = value
            && text.contains(['.', ','])
            && let Some(written) = number::parse(text)
        {
            self.note(key, &written, text, place);
        }
    }

    fn note(&mut self, key: &str, written: &WrittenNumber, text: &str, place: &Place) {
        let is_telling = written.with_point.is_none() || written.with_comma.is_none();
        let is_known = |evidence: &Evidence| evidence.has(written);
        if is_telling
            && !self.evidence.get(place.file_name()).is_some_and(is_known)
            && !is_duration(key)
        {
            let evidence = self.evidence.entry(place.file_name().into()).or_default();
            evidence.note(written, || format!("`{}` at {place}", excerpt(text)));
        }
    }

    fn mark_of(&self, file: &str) -> Result<Decimal, String> {
        let evidence = self.evidence.get(file).cloned().unwrap_or_default();
        evidence.settle(self.decimal).map_err(|why| why.to_string())
    }

    /// Whether a later cell has overturned the mark that an earlier one was read with.
    pub(crate) fn was_misled(&self) -> bool {
        (self.assumed.iter()).any(|(file, assumed)| self.mark_of(file) != *assumed)
    }

    /// A notation that knows only what this one has seen of the files.
    pub(crate) fn for_another_reading(&mut self) -> Self {
        Self {
            evidence: std::mem::take(&mut self.evidence),
            ..Self::default()
        }
    }

    pub(crate) fn has_decimal_commas(&self) -> bool {
        self.evidence
            .values()
            .any(|evidence| evidence.comma.is_some())
    }

    /// Reads the cell under `key`. What is no number, or has been read, stays as it is.
    pub(crate) fn read(&mut self, key: &str, mut cell: Node) -> Node {
        let read = match &cell.value {
            Value::Text(text) => self.written(key, text, &cell.place),
            Value::Formatted(number, NumberFormat::Mark(sign)) if is_currency(sign) => {
                Some(self.with_sign(Quantity::new(*number, Value::Empty), sign, &cell.place))
            }
            _ => None,
        };
        if let Some(quantity) = read {
            cell.value = Value::Quantity(Box::new(Quantity {
                cell: cell.value,
                ..quantity
            }));
        }
        cell
    }

    fn written(&mut self, key: &str, text: &str, place: &Place) -> Option<Quantity> {
        if ["from", "min_order"].contains(&key)
            && let Some(range) = self.range(key, text, place)
        {
            return Some(range);
        } else if text.contains(':')
            && let Some(days) = with_clock(text)
        {
            return Some(Quantity {
                mark: Mark::Clock,
                ..Quantity::new(days, Value::Empty)
            });
        }
        let written = number::parse(text)?;
        let mut quantity = self.digits(key, &written, text, place);
        match written.mark.as_str() {
            "" => {}
            "%" => (quantity.mark, quantity.number) = (Mark::Percent, quantity.number / 100.0),
            sign if is_currency(sign) => return Some(self.with_sign(quantity, sign, place)),
            sign if self.is_ours(sign) => {}
            _ => quantity.mark = Mark::Word(written.mark),
        }
        Some(quantity)
    }

    fn digits(
        &mut self,
        key: &str,
        written: &WrittenNumber,
        text: &str,
        place: &Place,
    ) -> Quantity {
        self.note(key, written, text, place);
        let mut quantity = Quantity::new(written.likeliest(), Value::Empty);
        if let Some((with_point, with_comma)) = written.rivals() {
            let mark = self.mark_of(place.file_name());
            quantity.number = if mark == Ok(Decimal::Comma) {
                with_comma
            } else {
                with_point
            };
            let doubt = mark
                .as_ref()
                .err()
                .map(|why| format!("`{text}`, {}", written.explain(why)));
            let readings = [with_point, with_comma];
            quantity.rivals = Some(Rivals { readings, doubt }.into());
            if !self.assumed.contains_key(place.file_name()) {
                self.assumed.insert(place.file_name().into(), mark);
            }
        }
        quantity
    }

    /// `500+`, `≥ 500` or `500-999`.
    fn range(&mut self, key: &str, text: &str, place: &Place) -> Option<Quantity> {
        let is_number = |start: &str| start.trim_end().ends_with(|c: char| c.is_ascii_digit());
        let (start, end) = match text
            .split_once(['-', '–'])
            .filter(|(start, _)| is_number(start))
        {
            Some((start, end)) => (start, Some(end.trim()).filter(|end| !end.is_empty())),
            None => (
                text.trim_end_matches('+')
                    .trim_start_matches(">=")
                    .trim_start_matches('≥'),
                None,
            ),
        };
        let mut read = |part: &str| {
            let written =
                number::parse(part).filter(|written| written.mark.is_empty() && part != text)?;
            Some(self.digits(key, &written, part.trim(), place))
        };
        let mut range = read(start)?;
        range.mark = Mark::Range(None);
        if let Some(end) = end {
            let end = read(end)?;
            (range.mark, range.rivals) =
                (Mark::Range(Some(end.number)), end.rivals.or(range.rivals));
        }
        Some(range)
    }

    /// Whether a sign may stand for the model's own currency.
    fn is_ours(&self, sign: &str) -> bool {
        self.currency
            .as_ref()
            .is_some_and(|ours| is_same_currency(ours, sign))
    }

    pub(crate) fn rate(&self, sign: &str) -> Rate {
        let mut rates = self
            .rates
            .iter()
            .filter(|(code, _)| is_same_currency(code, sign));
        match (rates.next(), rates.next()) {
            (None, _) => Rate::None,
            (Some(&(_, rate)), None) if !self.is_ours(sign) => Rate::Of(rate),
            _ => Rate::Unclear,
        }
    }

    fn convert(&self, quantity: &mut Quantity, currency: Node) {
        if let Rate::Of(rate) = self.rate(&currency.value.spelling()) {
            (quantity.number, quantity.is_inexact) = (quantity.number * rate, true);
        }
        quantity.currencies = vec![currency];
    }

    fn with_sign(&self, mut quantity: Quantity, sign: &str, place: &Place) -> Quantity {
        quantity.before_rate = Some(quantity.number);
        self.convert(&mut quantity, Value::text(sign).at(place.clone()));
        quantity
    }

    /// A sum of money whose heading or row names its currency. Its own sign must agree, as `$` does with `USD`.
    pub(crate) fn in_currency(&self, cell: Node, currency: &Node) -> Node {
        let named = currency.value.spelling();
        let own = (cell.value.as_quantity()).and_then(|quantity| quantity.currencies.first());
        if let Some(own) = own.map(|sign| sign.value.spelling())
            && !is_same_currency(&own, &named)
        {
            let fault = format!(
                "this is in `{own}`, but its heading or row says `{named}`; keep one currency"
            );
            return cell.with(Value::Faulty(fault));
        }
        cell.change_quantity(|quantity| {
            if let Some(number) = quantity.before_rate.take() {
                (quantity.number, quantity.is_inexact) = (number, false);
            }
            quantity.is_changed = true;
            self.convert(quantity, currency.clone());
        })
    }
}

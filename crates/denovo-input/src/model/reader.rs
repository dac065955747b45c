//! Reads nodes as text, numbers and yes or no, and settles each file's decimal mark.

use std::collections::HashMap;

use denovo_model::QUOTES;

use crate::Decimal;
use crate::log::{Log, Place};
use crate::node::{Format, Node, Scaled, Value};
use crate::text::currency::is_currency;
use crate::text::number::{self, Written};
use crate::text::{excerpt, keyword};

const YES: &[&str] = &[
    "true", "yes", "y", "t", "1", "on", "da", "ja", "oui", "si", "sí", "sì", "wahr", "vrai",
];
const NO: &[&str] = &[
    "false", "no", "n", "f", "0", "off", "ne", "nein", "non", "nee", "falsch", "faux",
];

/// For each decimal mark, the first number of a file that can be read only with it.
#[derive(Default)]
struct Evidence {
    point: Option<String>,
    comma: Option<String>,
}

/// A number that reads one way with a decimal point, and another with a decimal comma.
#[derive(Debug, thiserror::Error)]
enum Ambiguity {
    #[error(
        "which is {0} with a decimal point and {1} with a decimal comma; \
        `decimal` is `{2}`, but this file has {3}; drop the setting, or use one mark throughout"
    )]
    Contradicted(f64, f64, &'static str, String),
    #[error(
        "which is {0} with a decimal point and {1} with a decimal comma; \
        say which with `--decimal point` or `--decimal comma`, or the model's `decimal` setting"
    )]
    Unsettled(f64, f64),
}

/// Each method gives `None` for an empty node, and also for a wrong one, which it reports under the name `key`.
pub(crate) struct Reader<'a> {
    pub(crate) log: Log,
    decimal: Option<Decimal>,
    currency: Option<&'a str>,
    evidence: HashMap<String, Evidence>,
    needs_evidence: bool,
    /// Each list of breaks that was sorted or shortened, by its address, with its nodes in the order of the spec.
    pub(super) rearranged: HashMap<*const Node, Vec<Node>>,
}

impl<'a> Reader<'a> {
    /// Runs `read`, and runs it again if it met an ambiguous number: by then, all that can settle it has been seen.
    pub(crate) fn run<T>(
        decimal: Option<Decimal>,
        currency: Option<&'a str>,
        log: &mut Log,
        read: impl Fn(&mut Self) -> T,
    ) -> T {
        let mut reader = Self {
            log: log.clone(),
            decimal,
            currency,
            evidence: HashMap::new(),
            needs_evidence: false,
            rearranged: HashMap::new(),
        };
        let mut result = read(&mut reader);
        if reader.needs_evidence {
            reader.log = log.clone();
            result = read(&mut reader);
        }
        *log = reader.log;
        log.check_currencies(currency);
        result
    }

    pub(crate) fn wrong<T>(&mut self, key: &str, node: &Node, expected: &str) -> Option<T> {
        let found = match &node.value {
            Value::Empty => return None,
            Value::Unusable(what) => what.clone(),
            Value::Text(text) => format!("`{}`; write {expected}", excerpt(text)),
            Value::Merged => "part of a merged cell; unmerge it and fill in each cell".into(),
            Value::Date(date) => format!(
                "the date {date}; write {expected}, with the cell formatted as a number or as text"
            ),
            Value::Scaled(scaled) => return self.wrong(key, &scaled.amount, expected),
            Value::Number(number) | Value::Formatted(number, _) => {
                format!("{number}; write {expected}")
            }
            Value::Flag(flag) => format!("`{flag}`; write {expected}"),
            Value::List(_) => format!("a list; write {expected}"),
            Value::Map(_) => format!("a table; write {expected}"),
        };
        self.log.error(&node.place, format!("`{key}` is {found}"));
        None
    }

    pub(crate) fn text(&mut self, key: &str, node: &Node) -> Option<String> {
        node.value
            .as_text()
            .map(String::from)
            .or_else(|| self.wrong(key, node, "text"))
    }

    pub(crate) fn flag(&mut self, key: &str, node: &Node) -> Option<bool> {
        match (
            &node.value,
            keyword(&node.value.as_text().unwrap_or_default()).as_str(),
        ) {
            (Value::Flag(flag), _) => Some(*flag),
            (_, word) if YES.contains(&word) => Some(true),
            (_, word) if NO.contains(&word) => Some(false),
            _ => self.wrong(key, node, "`true` or `false`, or `yes` or `no`"),
        }
    }

    pub(crate) fn number(&mut self, key: &str, node: &Node) -> Option<f64> {
        self.number_or_percentage(key, node, false)
    }

    /// A number that may be written as a percentage.
    pub(crate) fn ratio(&mut self, key: &str, node: &Node) -> Option<f64> {
        self.number_or_percentage(key, node, true)
    }

    fn number_or_percentage(
        &mut self,
        key: &str,
        node: &Node,
        allows_percent: bool,
    ) -> Option<f64> {
        const EXPECTED: &str = "a number, or leave it empty";
        let text = match &node.value {
            Value::Formatted(number, Format::Percent) if !allows_percent => {
                let shown = denovo_model::format::number(number * 100.0);
                self.log.error(&node.place, format!("`{key}` is formatted as the percentage {shown}%; write the price or the quantity itself, in a cell formatted as a number"));
                return None;
            }
            Value::Formatted(number, Format::Mark(mark)) => {
                self.log.note_currency(mark, &node.place);
                return Some(*number);
            }
            Value::Number(number) | Value::Formatted(number, _) => return Some(*number),
            Value::Scaled(scaled) => return self.scaled(key, scaled),
            Value::Text(text) => text,
            _ => return self.wrong(key, node, EXPECTED),
        };
        let Some(written) = number::parse(text) else {
            return self.wrong(key, node, EXPECTED);
        };
        let divisor = match written.mark.as_str() {
            "" => 1.0,
            "%" if allows_percent => 100.0,
            mark if is_currency(mark)
                || self
                    .currency
                    .is_some_and(|own| own.to_lowercase() == mark.to_lowercase()) =>
            {
                self.log.note_currency(mark, &node.place);
                1.0
            }
            "%" => {
                return self.wrong(
                    key,
                    node,
                    "the price or the quantity itself, not a percentage",
                );
            }
            mark => {
                return self.wrong(
                    key,
                    node,
                    &format!("the number alone, without `{}`", excerpt(mark)),
                );
            }
        };
        match self.settle(&written, text, &node.place) {
            Ok(number) => Some(number / divisor),
            Err(fault) => {
                self.log
                    .error(&node.place, format!("`{key}` is `{text}`, {fault}"));
                None
            }
        }
    }

    fn scaled(
        &mut self,
        key: &str,
        Scaled {
            amount,
            factor,
            per,
        }: &Scaled,
    ) -> Option<f64> {
        let amount = self.number(key, amount)?;
        let divisor = match per {
            Some(per) => Some(self.number("per", per)?)
                .filter(|&size| size > 0.0)
                .or_else(|| self.wrong("per", per, "a quantity above 0"))?,
            None => 1.0,
        };
        // 350 g must give the same 0.35 as typing that would.
        format!("{:.14e}", amount * factor / divisor).parse().ok()
    }

    fn settle(&mut self, written: &Written, text: &str, place: &Place) -> Result<f64, Ambiguity> {
        let evidence = self.evidence.entry(place.file_name().into()).or_default();
        let Some((as_point, as_comma)) = written.rivals() else {
            let example = || format!("`{}` at {place}", excerpt(text));
            if written.with_comma.is_none() {
                evidence.point.get_or_insert_with(example);
            } else if written.with_point.is_none() {
                evidence.comma.get_or_insert_with(example);
            }
            return Ok(written
                .with_point
                .or(written.with_comma)
                .unwrap_or_default());
        };
        self.needs_evidence = true;
        let decimal = match (self.decimal, &evidence.point, &evidence.comma) {
            (Some(set @ Decimal::Comma), Some(example), None)
            | (Some(set @ Decimal::Point), None, Some(example)) => {
                return Err(Ambiguity::Contradicted(
                    as_point,
                    as_comma,
                    set.name(),
                    example.clone(),
                ));
            }
            (Some(set), ..) => set,
            (None, Some(_), None) => Decimal::Point,
            (None, None, Some(_)) => Decimal::Comma,
            (None, ..) => return Err(Ambiguity::Unsettled(as_point, as_comma)),
        };
        Ok(written.with(decimal).unwrap_or_default())
    }

    /// An expression or a list of budgets. These always have decimal points, so `6.000` in one needs a second look.
    pub(crate) fn formula(&mut self, key: &str, node: &Node) -> Option<String> {
        let text = self.text(key, node)?;
        // Every other part lies between quotes, and is an id.
        let unquoted = text.split(QUOTES).step_by(2);
        for word in unquoted
            .flat_map(|part| part.split(|c: char| !c.is_alphanumeric() && c != '.' && c != '_'))
        {
            let written = word
                .contains('.')
                .then(|| number::parse(word))
                .flatten()
                .filter(|written| written.mark.is_empty());
            let Some((as_point, as_comma)) = written.and_then(|written| written.rivals()) else {
                continue;
            };
            self.needs_evidence = true;
            let has_commas = self
                .evidence
                .values()
                .any(|evidence| evidence.comma.is_some());
            let doubt = format!(
                "`{word}` in `{key}` means {as_point}, as a point here is always a decimal point; \
                    write {} or {as_comma}",
                number::unambiguous(as_point)
            );
            match self.decimal {
                Some(Decimal::Point) => {}
                None if !has_commas && word.ends_with('0') => self.log.warn(&node.place, doubt),
                None if !has_commas => {}
                _ => self.log.error(&node.place, doubt),
            }
        }
        Some(text)
    }
}

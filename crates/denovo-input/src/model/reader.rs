//! Reads nodes as text, numbers and yes or no, and settles each file's decimal mark.

use std::collections::HashMap;

use denovo_model::QUOTES;

use crate::Decimal;
use crate::log::Log;
use crate::node::{Derived, Node, NumberFormat, Value};
use crate::place::Place;
use crate::text::currency::{is_currency, is_same_currency};
use crate::text::excerpt;
use crate::text::number::{self, Ambiguity, Evidence, WrittenNumber};

/// Each method gives `None` for an empty node, and also for a wrong one, which it reports under the name `key`.
pub(crate) struct SpecReader<'a> {
    pub(crate) log: Log,
    decimal: Option<Decimal>,
    currency: Option<&'a str>,
    /// What one of each other currency is worth in the model's.
    pub(super) rates: Vec<(String, f64)>,
    /// The number being read has its currency beside it, so its own sign does not count.
    is_in_currency: bool,
    evidence: HashMap<String, Evidence>,
    needs_evidence: bool,
    /// Each list of breaks that was sorted or shortened, by its address, with its nodes in the order of the spec.
    pub(super) rearranged: HashMap<*const Node, Vec<Node>>,
}

impl<'a> SpecReader<'a> {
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
            rates: Vec::new(),
            is_in_currency: false,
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
        log.check_currencies(currency, !reader.rates.is_empty());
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
            Value::Derived(derived) => return self.wrong(key, derived.origin(), expected),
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
        node.value
            .as_flag()
            .or_else(|| self.wrong(key, node, "`true` or `false`, or `yes` or `no`"))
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
        let (number, is_worked_out) = self.exactly(key, node, allows_percent)?;
        // 350 g must give the same 0.35 as typing that would.
        if is_worked_out {
            format!("{number:.14e}").parse().ok()
        } else {
            Some(number)
        }
    }

    /// The number, and whether arithmetic has changed it.
    fn exactly(&mut self, key: &str, node: &Node, allows_percent: bool) -> Option<(f64, bool)> {
        const EXPECTED: &str = "a number, or leave it empty";
        let text = match &node.value {
            Value::Formatted(number, NumberFormat::Percent) if !allows_percent => {
                let shown = denovo_model::format::number(number * 100.0);
                self.log.error(&node.place, format!("`{key}` is formatted as the percentage {shown}%; write the price or the quantity itself, in a cell formatted as a number"));
                return None;
            }
            Value::Formatted(number, NumberFormat::Mark(mark)) if is_currency(mark) => {
                return self.at_rate(*number, mark, &node.place);
            }
            Value::Number(number) | Value::Formatted(number, _) => return Some((*number, false)),
            Value::Derived(derived) => return self.derived(key, derived, allows_percent),
            Value::Text(text) => text,
            _ => return self.wrong(key, node, EXPECTED),
        };
        let Some(written) = number::parse(text) else {
            return self.wrong(key, node, EXPECTED);
        };
        let mark = written.mark.as_str();
        let is_money =
            is_currency(mark) || self.currency.is_some_and(|own| is_same_currency(own, mark));
        match mark {
            "%" if !allows_percent => {
                return self.wrong(
                    key,
                    node,
                    "the price or the quantity itself, not a percentage",
                );
            }
            "" | "%" => {}
            _ if is_money => {}
            _ => {
                return self.wrong(
                    key,
                    node,
                    &format!("the number alone, without `{}`", excerpt(mark)),
                );
            }
        }
        match self.settle(&written, text, &node.place) {
            Ok(number) if mark == "%" => Some((number / 100.0, false)),
            Ok(number) if is_currency(mark) => self.at_rate(number, mark, &node.place),
            Ok(number) => Some((number, false)),
            Err(fault) => self.ambiguous(key, node, &written, &fault),
        }
    }

    fn ambiguous<T>(
        &mut self,
        key: &str,
        cell: &Node,
        written: &WrittenNumber,
        fault: &Ambiguity,
    ) -> Option<T> {
        let (text, why) = (cell.value.spelling(), fault.explain(written));
        self.log
            .error(&cell.place, format!("`{key}` is `{text}`, {why}"));
        None
    }

    fn derived(
        &mut self,
        key: &str,
        derived: &Derived,
        allows_percent: bool,
    ) -> Option<(f64, bool)> {
        let mut read = |node: &Node| Some(self.exactly(key, node, allows_percent)?.0);
        let number = match derived {
            Derived::Product(one, other) => read(one)? * self.size(other)?,
            Derived::Quotient(one, other) => read(one)? / self.size(other)?,
            Derived::Sum(terms) => terms
                .iter()
                .map(read)
                .collect::<Vec<_>>()
                .into_iter()
                .sum::<Option<f64>>()?,
            Derived::Difference(one, other) => read(one)? - read(other)?,
            Derived::NotBelowZero(node) => read(node)?.max(0.0),
            Derived::Share(node) => self.ratio("scrap", node)?,
            Derived::InUnit(_, unit) => {
                let name = unit.value.spelling();
                self.log.error(&unit.place, format!("`{name}` cannot be applied to this column; put the values in each item's own `unit`"));
                return None;
            }
            Derived::ByMark(cell, [with_point, with_comma]) => {
                let text = cell.value.spelling();
                let written = number::parse(&text)?;
                let is_point = match self.settle(&written, &text, &cell.place) {
                    Ok(number) => Some(number) == written.with_point,
                    Err(fault) => return self.ambiguous(key, cell, &written, &fault),
                };
                return self.exactly(key, if is_point { with_point } else { with_comma }, false);
            }
            Derived::InCurrency(node, mark) => {
                let was_in_currency = std::mem::replace(&mut self.is_in_currency, true);
                let read = self.exactly(key, node, allows_percent);
                self.is_in_currency = was_in_currency;
                let (number, is_worked_out) = read?;
                let (number, is_converted) =
                    self.at_rate(number, &mark.value.spelling(), &mark.place)?;
                return Some((number, is_worked_out || is_converted));
            }
        };
        Some((number, true))
    }

    /// A factor or a divisor.
    fn size(&mut self, node: &Node) -> Option<f64> {
        match self.exactly("per", node, false)?.0 {
            size if size > 0.0 => Some(size),
            _ => self.wrong("per", node, "a quantity above 0"),
        }
    }

    /// A sum of money in the model's currency, and whether it was converted.
    fn at_rate(&mut self, amount: f64, mark: &str, place: &Place) -> Option<(f64, bool)> {
        let is_own = self.currency.is_some_and(|own| is_same_currency(own, mark));
        let rates = self
            .rates
            .iter()
            .filter(|(code, _)| is_same_currency(code, mark));
        match (
            rates.map(|&(_, rate)| rate).collect::<Vec<_>>().as_slice(),
            is_own,
        ) {
            _ if self.is_in_currency => {}
            ([], _) => self.log.note_currency(mark, place),
            (&[rate], false) => return Some((amount * rate, true)),
            _ => {
                self.log.error(place, format!("`{mark}` could be more than one of the model's currencies; write its code, such as `USD`"));
                return None;
            }
        }
        Some((amount, false))
    }

    fn settle(
        &mut self,
        written: &WrittenNumber,
        text: &str,
        place: &Place,
    ) -> Result<f64, Ambiguity> {
        if written.with_point.is_some() && written.with_point == written.with_comma {
            return Ok(written.likeliest());
        }
        let evidence = self.evidence.entry(place.file_name().into()).or_default();
        evidence.note(written, || format!("`{}` at {place}", excerpt(text)));
        if written.rivals().is_none() {
            return Ok(written.likeliest());
        }
        self.needs_evidence = true;
        Ok(written
            .with(evidence.settle(self.decimal)?)
            .unwrap_or_default())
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
                denovo_model::format::unambiguous(as_point)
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

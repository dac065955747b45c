//! Takes text, numbers and yes or no out of nodes.

use std::collections::HashMap;

use denovo_model::QUOTES;

use crate::Decimal;
use crate::log::Log;
use crate::node::{Node, Quantity, Value};
use crate::notation::Rate;
use crate::text::number;

/// Each method gives `None` for an empty node, and also for a wrong one, which it reports under the name `key`.
pub(crate) struct SpecReader<'a> {
    pub(crate) log: &'a mut Log,
    /// By table, and for each entry in turn: where the breaks of the spec stand in its list.
    pub(super) break_positions: HashMap<&'static str, Vec<Vec<usize>>>,
}

impl<'a> SpecReader<'a> {
    pub(crate) fn new(log: &'a mut Log) -> Self {
        Self {
            log,
            break_positions: HashMap::new(),
        }
    }

    pub(crate) fn wrong<T>(&mut self, key: &str, node: &Node, expected: &str) -> Option<T> {
        match &node.value {
            Value::Empty => {}
            Value::Faulty(fault) => self.log.error(&node.place, fault),
            other => self
                .log
                .error(&node.place, format!("`{key}` is {}", other.fault(expected))),
        }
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
        if let Value::Number(number) = node.value {
            return Some(number);
        }
        let quantity = self.quantity(key, node)?;
        match quantity.misfit(allows_percent) {
            Some(what) => self.wrong(key, &node.with(Value::Unusable(what)), ""),
            None => Some(quantity.tidied(quantity.number)),
        }
    }

    /// A setting has not been read with any table, so its number is read here.
    pub(super) fn quantity(&mut self, key: &str, node: &Node) -> Option<Box<Quantity>> {
        let quantity = match &node.value {
            Value::Empty => return None,
            Value::Quantity(_) => node.quantity(),
            _ => self.log.notation.read(key, node.clone()).quantity(),
        };
        let quantity = quantity.map_or_else(|spoilt| self.wrong(key, &spoilt, ""), Some)?;
        for currency in &quantity.currencies {
            let sign = currency.value.spelling();
            match self.log.notation.rate(&sign) {
                Rate::None => self.log.note_currency(&sign, &currency.place),
                Rate::Of(_) => {}
                Rate::Unclear => {
                    let fault = format!(
                        "`{sign}` could be more than one of the model's currencies; write its code, such as `USD`"
                    );
                    self.log.error(&currency.place, fault);
                    return None;
                }
            }
        }
        Some(quantity)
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
            let has_commas = self.log.notation.has_decimal_commas();
            let doubt = format!(
                "`{word}` in `{key}` means {as_point}, as a point here is always a decimal point; \
                    write {} or {as_comma}",
                denovo_model::format::unambiguous(as_point)
            );
            match self.log.notation.decimal {
                Some(Decimal::Point) => {}
                None if !has_commas && word.ends_with('0') => self.log.warn(&node.place, doubt),
                None if !has_commas => {}
                _ => self.log.error(&node.place, doubt),
            }
        }
        Some(text)
    }
}

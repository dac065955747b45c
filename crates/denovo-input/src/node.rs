//! The tree that every format is read into. It has the shape of the JSON model.

use std::borrow::Cow;
use std::rc::Rc;

use unicode_normalization::UnicodeNormalization;

use crate::place::Place;
use crate::text::currency::is_currency;
use crate::text::{self, clean, number};

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) place: Place,
    pub(crate) value: Value,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Empty,
    Text(String),
    Number(f64),
    /// A number whose cell format adds to its meaning.
    Formatted(f64, NumberFormat),
    /// A number that is worked out from others, once their digits are read.
    Derived(Box<Derived>),
    /// Under a merged cell that holds a number.
    Merged,
    Flag(bool),
    /// Year, month and day, as in `2027-03-01`.
    Date(String),
    /// A value that no key takes, such as a formula's error. The text completes "`price` is ...".
    Unusable(String),
    List(Vec<Node>),
    Map(Vec<(String, Node)>),
}

/// What a spreadsheet shows beside the digits of a number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum NumberFormat {
    Percent,
    /// A currency or a unit.
    Mark(Rc<str>),
    /// Zeros in front, up to this many digits.
    Padded(u8),
}

/// A file's decimal mark is known only when all of it has been seen, so arithmetic waits in the tree.
#[derive(Clone, Debug)]
pub(crate) enum Derived {
    Product(Node, Node),
    Quotient(Node, Node),
    Sum(Vec<Node>),
    Difference(Node, Node),
    NotBelowZero(Node),
    /// A number that may be written as a percentage.
    Share(Node),
    /// A number, and the unit that its heading gives it. It must be converted before it is read.
    InUnit(Node, Node),
    /// A sum of money, and its currency.
    InCurrency(Node, Node),
    /// A text whose number depends on the decimal mark, and what stands for it with a point and with a comma.
    ByMark(Node, [Node; 2]),
}

impl Derived {
    /// The cell that it comes from, or the first of them.
    pub(crate) fn origin(&self) -> &Node {
        match self {
            Self::Sum(terms) => &terms[0],
            Self::Product(node, _)
            | Self::Quotient(node, _)
            | Self::Difference(node, _)
            | Self::NotBelowZero(node)
            | Self::Share(node)
            | Self::InUnit(node, _)
            | Self::InCurrency(node, _)
            | Self::ByMark(node, _) => node,
        }
    }

    pub(crate) fn into_node(self) -> Node {
        let place = self.origin().place.clone();
        Value::Derived(self.into()).at(place)
    }

    fn rough_number(&self) -> Option<f64> {
        let rough = |node: &Node| node.value.rough_number();
        match self {
            Self::Product(one, other) => Some(rough(one)? * rough(other)?),
            Self::Quotient(one, other) => Some(rough(one)? / rough(other)?),
            Self::Difference(one, other) => Some(rough(one)? - rough(other)?),
            Self::Sum(terms) => terms.iter().map(rough).sum(),
            Self::NotBelowZero(node) => Some(rough(node)?.max(0.0)),
            Self::ByMark(_, [with_point, _]) => rough(with_point),
            _ => rough(self.origin()),
        }
    }
}

impl Value {
    pub(crate) fn number(number: f64, format: Option<&NumberFormat>) -> Self {
        match format {
            _ if !number.is_finite() => Self::Unusable(format!("{number}; write a finite number")),
            Some(format) => Self::Formatted(number, format.clone()),
            None => Self::Number(number),
        }
    }

    pub(crate) fn map<const N: usize>(fields: [(&str, Node); N]) -> Self {
        Self::Map(fields.map(|(key, node)| (key.into(), node)).into())
    }

    /// Whether this is a number, with at most a currency or percent sign.
    pub(crate) fn is_numeric(&self) -> bool {
        self.rough_number().is_some()
    }

    /// The number before its file's decimal mark is settled. It may tell what a row is, but never enters a model.
    pub(crate) fn rough_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) | Self::Formatted(number, _) => Some(*number),
            Self::Text(text) => number::parse(text)
                .filter(|written| {
                    matches!(written.mark.as_str(), "" | "%") || is_currency(&written.mark)
                })
                .map(|written| written.likeliest()),
            Self::Derived(derived) => derived.rough_number(),
            _ => None,
        }
    }

    /// A dash is how accounting formats show 0.
    pub(crate) fn is_nothing(&self) -> bool {
        let is_dash = matches!(self, Self::Text(text) if ["-", "–", "—"].contains(&text.as_str()));
        is_dash || self.is_empty() || self.rough_number() == Some(0.0)
    }

    pub(crate) fn as_derived(&self) -> Option<&Derived> {
        match self {
            Self::Derived(derived) => Some(derived),
            _ => None,
        }
    }

    pub(crate) fn as_flag(&self) -> Option<bool> {
        match self {
            Self::Flag(flag) => Some(*flag),
            other => text::flag(&other.as_text()?),
        }
    }

    /// A text that is the same for two cells that say the same.
    pub(crate) fn spelling(&self) -> Cow<'_, str> {
        match self {
            Self::Flag(flag) => flag.to_string().into(),
            Self::Derived(derived) => match &**derived {
                Derived::InCurrency(node, mark) | Derived::InUnit(node, mark) => {
                    format!("{} {}", node.value.spelling(), mark.value.spelling()).into()
                }
                other => other.rough_number().unwrap_or(f64::NAN).to_string().into(),
            },
            other => other.as_label().unwrap_or_default(),
        }
    }

    pub(crate) fn is_nested(&self) -> bool {
        matches!(self, Self::List(_) | Self::Map(_))
    }

    /// Like [`Value::as_text`], and a date too.
    pub(crate) fn as_label(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Date(date) => Some(date.into()),
            other => other.as_text(),
        }
    }

    pub(crate) fn text(raw: &str) -> Self {
        let text = clean(raw);
        if text.is_empty() {
            Self::Empty
        } else {
            Self::Text(text)
        }
    }

    /// The text of a key in a document. A query keeps its line ends, which close its comments.
    pub(crate) fn text_under(key: &str, raw: &str) -> Self {
        match key {
            "sql" => Self::Text(raw.nfc().collect()),
            _ => Self::text(raw),
        }
    }

    /// A long article number would lose digits as a float, so it stays text until it is read as a number.
    pub(crate) fn whole(whole: i128) -> Self {
        match whole.unsigned_abs() < 1 << 53 {
            true => Self::Number(whole as f64),
            false => Self::Text(whole.to_string()),
        }
    }

    pub(crate) fn at(self, place: Place) -> Node {
        Node { place, value: self }
    }

    pub(crate) fn is_empty(&self) -> bool {
        matches!(self, Self::Empty)
    }

    /// Spreadsheets turn an id such as `1042` into a number, so numbers count as text too.
    pub(crate) fn as_text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Text(text) => Some(text.into()),
            Self::Formatted(number, NumberFormat::Padded(width)) if number.fract() == 0.0 => {
                Some(format!("{number:0width$}", width = usize::from(*width)).into())
            }
            Self::Number(number) | Self::Formatted(number, _) => Some(number.to_string().into()),
            _ => None,
        }
    }
}

impl Node {
    /// A value that stands for this node, at its place.
    pub(crate) fn with(&self, value: Value) -> Self {
        value.at(self.place.clone())
    }

    pub(crate) fn times(self, factor: Self) -> Self {
        match factor.value {
            Value::Number(1.0) => self,
            _ => Derived::Product(self, factor).into_node(),
        }
    }

    pub(crate) fn times_number(self, factor: f64) -> Self {
        let factor = self.with(Value::Number(factor));
        self.times(factor)
    }

    pub(crate) fn over(self, divisor: Self) -> Self {
        match divisor.value {
            Value::Number(1.0) => self,
            _ => Derived::Quotient(self, divisor).into_node(),
        }
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        Derived::Difference(self, other).into_node()
    }

    /// Replaces the field `key`, if it is filled, by what `change` makes of it.
    pub(crate) fn change(&mut self, key: &str, change: impl FnOnce(Self) -> Self) {
        if let Some(node) = self.get_mut(key).filter(|node| !node.value.is_empty()) {
            let old = std::mem::replace(node, node.with(Value::Empty));
            *node = change(old);
        }
    }

    /// The list under `key`, or `None` if it is anything else.
    pub(crate) fn list_mut(&mut self, key: &str) -> Option<&mut Vec<Self>> {
        match &mut self.get_mut(key)?.value {
            Value::List(items) => Some(items),
            _ => None,
        }
    }

    /// The text under `key`, or an empty one.
    pub(crate) fn label(&self, key: &str) -> Cow<'_, str> {
        self.text_of(key).unwrap_or_default()
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Node> {
        match &self.value {
            Value::Map(fields) => fields
                .iter()
                .find(|(name, _)| name == key)
                .map(|(_, node)| node),
            Value::List(items) => items.get(key.parse::<usize>().ok()?),
            _ => None,
        }
    }

    pub(crate) fn get_mut(&mut self, key: &str) -> Option<&mut Node> {
        let Value::Map(fields) = &mut self.value else {
            return None;
        };
        fields
            .iter_mut()
            .find(|(name, _)| name == key)
            .map(|(_, node)| node)
    }

    /// The field `key`, unless it is missing or empty.
    pub(crate) fn filled(&self, key: &str) -> Option<&Node> {
        self.get(key).filter(|node| !node.value.is_empty())
    }

    /// Removes the field `key`, and gives it if it is filled.
    pub(crate) fn take(&mut self, key: &str) -> Option<Node> {
        self.remove(key).filter(|node| !node.value.is_empty())
    }

    /// The fields of a map, or none if it is anything else.
    pub(crate) fn fields(&self) -> &[(String, Node)] {
        match &self.value {
            Value::Map(fields) => fields,
            _ => &[],
        }
    }

    /// The field `key`, which starts as `blank` if there is none.
    pub(crate) fn part(&mut self, key: &str, blank: Value) -> Option<&mut Node> {
        if self.filled(key).is_none() {
            self.set(key, blank.at(self.place.clone()));
        }
        self.get_mut(key)
    }

    pub(crate) fn items_mut(&mut self, key: &str) -> &mut [Node] {
        self.list_mut(key).map_or(&mut [], Vec::as_mut_slice)
    }

    /// Adds an item to the list under `key`.
    pub(crate) fn append(&mut self, key: &str, item: Node) {
        if let Some(Value::List(items)) = self
            .part(key, Value::List(Vec::new()))
            .map(|list| &mut list.value)
        {
            items.push(item);
        }
    }

    pub(crate) fn text_of(&self, key: &str) -> Option<Cow<'_, str>> {
        self.get(key)?.value.as_text()
    }

    /// The items of the list under `key`, or none if it is anything else.
    pub(crate) fn items_of(&self, key: &str) -> &[Node] {
        match self.get(key) {
            Some(Node {
                value: Value::List(items),
                ..
            }) => items,
            _ => &[],
        }
    }

    /// Adds or replaces a field of a map.
    pub(crate) fn set(&mut self, key: &str, node: Node) {
        if let Some(old) = self.get_mut(key) {
            *old = node;
        } else if let Value::Map(fields) = &mut self.value {
            fields.push((key.into(), node));
        }
    }

    pub(crate) fn remove(&mut self, key: &str) -> Option<Node> {
        let Value::Map(fields) = &mut self.value else {
            return None;
        };
        let position = fields.iter().position(|(name, _)| name == key)?;
        Some(fields.remove(position).1)
    }

    /// The place of the node at `path`, or of the last node on the way to it.
    pub(crate) fn locate(&self, path: &[impl AsRef<str>]) -> &Place {
        let child = path
            .split_first()
            .and_then(|(key, rest)| Some((self.get(key.as_ref())?, rest)));
        child.map_or(&self.place, |(child, rest)| child.locate(rest))
    }
}

//! The tree that every format is read into. It has the shape of the JSON model.

use std::borrow::Cow;
use std::rc::Rc;

use crate::log::Place;
use crate::text::currency::is_currency;
use crate::text::{clean, number};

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
    Formatted(f64, Format),
    /// An amount that is still to be converted, once its digits are read.
    Scaled(Box<Scaled>),
    /// Under a merged cell that holds a number.
    Merged,
    Flag(bool),
    /// Year, month and day, as in `2027-03-01`. Only a period may be one.
    Date(String),
    /// A value that no key takes, such as a formula's error. The text completes "`price` is ...".
    Unusable(String),
    List(Vec<Node>),
    Map(Vec<(String, Node)>),
}

/// What a spreadsheet shows beside the digits of a number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Format {
    Percent,
    /// A currency or a unit.
    Mark(Rc<str>),
    /// Zeros in front, up to this many digits.
    Padded(u8),
}

/// `amount` times `factor`, divided by `per`.
#[derive(Clone, Debug)]
pub(crate) struct Scaled {
    pub(crate) amount: Node,
    pub(crate) factor: f64,
    pub(crate) per: Option<Node>,
}

impl Value {
    pub(crate) fn number(number: f64, format: Option<&Format>) -> Self {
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
                .and_then(|written| written.with_point.or(written.with_comma)),
            _ => None,
        }
    }

    /// A dash is how accounting formats show 0.
    pub(crate) fn is_nothing(&self) -> bool {
        let is_dash = matches!(self, Self::Text(text) if ["-", "–", "—"].contains(&text.as_str()));
        is_dash || self.is_empty() || self.rough_number() == Some(0.0)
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
            Self::Formatted(number, Format::Padded(width)) if number.fract() == 0.0 => {
                Some(format!("{number:0width$}", width = usize::from(*width)).into())
            }
            Self::Number(number) | Self::Formatted(number, _) => Some(number.to_string().into()),
            _ => None,
        }
    }
}

impl Node {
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
        match self.get_mut(key).map(|node| &mut node.value) {
            Some(Value::List(items)) => items,
            _ => &mut [],
        }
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

//! The tree that every format is read into. It has the shape of the JSON model.

mod aside;
mod quantity;

use std::borrow::Cow;
use std::rc::Rc;

use unicode_normalization::UnicodeNormalization;

pub(crate) use self::aside::{Apart, Aside, Covers, Field, Qualifier};
pub(crate) use self::quantity::{Mark, Quantity, Rivals};
use crate::place::Place;
use crate::text::currency::is_currency;
use crate::text::{self, clean, excerpt, number};

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) place: Place,
    pub(crate) value: Value,
    aside: Option<Box<Aside>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Empty,
    Text(String),
    Number(f64),
    /// A number whose cell format adds to its meaning.
    Formatted(f64, NumberFormat),
    /// A number that has been read from its text, or worked out from others.
    Quantity(Box<Quantity>),
    /// Under a merged cell that holds a number.
    Merged,
    Flag(bool),
    /// Year, month and day, as in `2027-03-01`.
    Date(String),
    /// A value that no key takes, such as a formula's error. The text completes "`price` is ...".
    Unusable(String),
    /// What could not be worked out, for a fault in another column. The text says all.
    Faulty(String),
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

    /// For a text that has not been read, this is only the likeliest number. It may tell what a column is.
    pub(crate) fn rough_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) | Self::Formatted(number, _) => Some(*number),
            Self::Text(text) => number::parse(text)
                .filter(|written| {
                    matches!(written.mark.as_str(), "" | "%") || is_currency(&written.mark)
                })
                .map(|written| written.likeliest()),
            Self::Quantity(quantity) if matches!(quantity.mark, Mark::None | Mark::Percent) => {
                Some(quantity.number)
            }
            _ => None,
        }
    }

    /// A dash is how accounting formats show 0.
    pub(crate) fn is_nothing(&self) -> bool {
        let is_dash = matches!(self, Self::Text(text) if ["-", "–", "—"].contains(&text.as_str()));
        is_dash || self.is_empty() || self.rough_number() == Some(0.0)
    }

    /// Completes "`price` is ...", where `expected` should have been written.
    pub(crate) fn fault(&self, expected: &str) -> String {
        match self {
            Self::Empty => format!("empty; write {expected}"),
            Self::Unusable(what) | Self::Faulty(what) => what.clone(),
            Self::Text(text) => format!("`{}`; write {expected}", excerpt(text)),
            Self::Merged => "part of a merged cell; unmerge it and fill in each cell".into(),
            Self::Date(date) => format!(
                "the date {date}; write {expected}, with the cell formatted as a number or as text"
            ),
            Self::Quantity(quantity) => quantity.cell.fault(expected),
            Self::Number(number) | Self::Formatted(number, _) => {
                format!("{number}; write {expected}")
            }
            Self::Flag(flag) => format!("`{flag}`; write {expected}"),
            Self::List(_) => format!("a list; write {expected}"),
            Self::Map(_) => format!("a table; write {expected}"),
        }
    }

    /// Whether it was written as text, even if that has been read as a number.
    pub(crate) fn is_text(&self) -> bool {
        match self {
            Self::Quantity(quantity) => quantity.is_as_written() && quantity.cell.is_text(),
            other => matches!(other, Self::Text(_)),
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
            Self::Quantity(quantity) if !quantity.is_as_written() => {
                let marks = quantity.currencies.iter().chain(quantity.unit.as_deref());
                let words = marks.map(|mark| mark.value.spelling());
                Vec::from_iter(
                    [quantity.number.to_string().into()]
                        .into_iter()
                        .chain(words),
                )
                .join(" ")
                .into()
            }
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
        Node {
            place,
            value: self,
            aside: None,
        }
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
            Self::Quantity(quantity) if quantity.is_as_written() => quantity.cell.as_text(),
            _ => None,
        }
    }
}

impl Node {
    /// A value that stands for this node, at its place.
    pub(crate) fn with(&self, value: Value) -> Self {
        value.at(self.place.clone())
    }

    /// Replaces the field `key`, if it is filled, by what `change` makes of it.
    pub(crate) fn change<'k>(
        &mut self,
        key: impl Into<Field<'k>>,
        change: impl FnOnce(Self) -> Self,
    ) {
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
    pub(crate) fn label<'k>(&self, key: impl Into<Field<'k>>) -> Cow<'_, str> {
        self.text_of(key).unwrap_or_default()
    }

    pub(crate) fn get<'k>(&self, key: impl Into<Field<'k>>) -> Option<&Node> {
        let key = match key.into() {
            Field::Named(key) => key,
            Field::Qualifier(key) => {
                let mut qualifiers = self.aside().qualifiers.iter();
                return qualifiers
                    .find(|(name, _)| *name == key)
                    .map(|(_, node)| node);
            }
        };
        match &self.value {
            Value::Map(fields) => fields
                .iter()
                .find(|(name, _)| name == key)
                .map(|(_, node)| node),
            Value::List(items) => items.get(key.parse::<usize>().ok()?),
            _ => None,
        }
    }

    pub(crate) fn get_mut<'k>(&mut self, key: impl Into<Field<'k>>) -> Option<&mut Node> {
        match (key.into(), &mut self.value) {
            (Field::Named(key), Value::Map(fields)) => fields
                .iter_mut()
                .find(|(name, _)| name == key)
                .map(|(_, node)| node),
            (Field::Qualifier(key), _) => {
                let mut qualifiers = self.aside.as_mut()?.qualifiers.iter_mut();
                qualifiers
                    .find(|(name, _)| *name == key)
                    .map(|(_, node)| node)
            }
            _ => None,
        }
    }

    /// The field `key`, unless it is missing or empty.
    pub(crate) fn filled<'k>(&self, key: impl Into<Field<'k>>) -> Option<&Node> {
        self.get(key).filter(|node| !node.value.is_empty())
    }

    /// Removes the field `key`, and gives it if it is filled.
    pub(crate) fn take<'k>(&mut self, key: impl Into<Field<'k>>) -> Option<Node> {
        self.remove(key).filter(|node| !node.value.is_empty())
    }

    /// The field `key`, unless it is missing, empty, 0 or a dash.
    pub(crate) fn nonzero<'k>(&self, key: impl Into<Field<'k>>) -> Option<&Node> {
        self.get(key).filter(|node| !node.value.is_nothing())
    }

    /// Removes the field `key`, and gives it if it is [`Node::nonzero`].
    pub(crate) fn take_nonzero<'k>(&mut self, key: impl Into<Field<'k>>) -> Option<Node> {
        self.remove(key).filter(|node| !node.value.is_nothing())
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

    pub(crate) fn text_of<'k>(&self, key: impl Into<Field<'k>>) -> Option<Cow<'_, str>> {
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
    pub(crate) fn set<'k>(&mut self, key: impl Into<Field<'k>>, node: Node) {
        let key = key.into();
        match self.get_mut(key) {
            Some(old) => *old = node,
            None => self.add(key, node),
        }
    }

    pub(crate) fn remove<'k>(&mut self, key: impl Into<Field<'k>>) -> Option<Node> {
        fn without<K>(cells: &mut Vec<(K, Node)>, is_it: impl Fn(&K) -> bool) -> Option<Node> {
            let position = cells.iter().position(|(key, _)| is_it(key))?;
            Some(cells.remove(position).1)
        }
        match (key.into(), &mut self.value) {
            (Field::Named(key), Value::Map(fields)) => without(fields, |name| name == key),
            (Field::Qualifier(key), _) => {
                without(&mut self.aside.as_mut()?.qualifiers, |name| *name == key)
            }
            _ => None,
        }
    }

    /// The place of the node at `path`, or of the last node on the way to it.
    pub(crate) fn locate(&self, path: &[impl AsRef<str>]) -> &Place {
        let child = path
            .split_first()
            .and_then(|(key, rest)| Some((self.get(key.as_ref())?, rest)));
        child.map_or(&self.place, |(child, rest)| child.locate(rest))
    }
}

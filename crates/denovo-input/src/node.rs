//! The tree that every format is read into. It has the shape of the JSON model.

use std::borrow::Cow;

use crate::log::Place;
use crate::text::clean;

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
    Flag(bool),
    /// A value that no key takes, such as a date. The text completes "`price` is ...".
    Unusable(String),
    List(Vec<Node>),
    Map(Vec<(String, Node)>),
}

impl Value {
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
            Self::Number(number) => Some(number.to_string().into()),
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

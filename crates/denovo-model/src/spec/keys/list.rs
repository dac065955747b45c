//! Lists of keys that are drawn from the tables at compile time.

use super::Key;

/// Names of keys, each once, such as the columns of a sheet.
#[derive(Clone, Copy)]
pub struct KeyList {
    names: [&'static str; 48],
    count: usize,
}

const fn starts_with(name: &str, start: &str) -> bool {
    let (name, start, mut at) = (name.as_bytes(), start.as_bytes(), 0);
    while at < start.len() && at < name.len() && name[at] == start[at] {
        at += 1;
    }
    at == start.len()
}

const fn is_nested(name: &str) -> bool {
    let mut at = 0;
    while at < name.len() && name.as_bytes()[at] != b'.' {
        at += 1;
    }
    at < name.len()
}

/// Which keys of a table a list takes.
#[derive(Clone, Copy)]
pub enum Pick {
    /// Every one.
    All,
    /// Those outside a nested table.
    Unnested,
    /// The numbers.
    Numbers,
    /// The numbers, but for the one named.
    NumbersBut(&'static str),
    /// Those that start with this, without it.
    Within(&'static str),
}

impl KeyList {
    /// A list that starts with `names`.
    pub const fn of(names: &[&'static str]) -> Self {
        let empty = Self {
            names: [""; 48],
            count: 0,
        };
        empty.and(names)
    }

    /// This list, and then those of `names` that it lacks.
    pub const fn and(mut self, mut names: &[&'static str]) -> Self {
        while let [name, rest @ ..] = names {
            let mut at = 0;
            while at < self.count
                && !(self.names[at].len() == name.len() && starts_with(self.names[at], name))
            {
                at += 1;
            }
            if at == self.count {
                (self.names[at], self.count) = (name, at + 1);
            }
            names = rest;
        }
        self
    }

    /// This list, and then the picked keys of a table.
    pub const fn with<R>(mut self, mut keys: &[Key<R>], pick: Pick) -> Self {
        while let [Key { name, number, .. }, rest @ ..] = keys {
            self = match pick {
                Pick::Unnested if is_nested(name) => self,
                Pick::Numbers | Pick::NumbersBut(_) if number.is_none() => self,
                Pick::NumbersBut(other) if starts_with(name, other) => self,
                Pick::Within(start) if !starts_with(name, start) => self,
                Pick::Within(start) => self.and(&[name.split_at(start.len()).1]),
                _ => self.and(&[name]),
            };
            keys = rest;
        }
        self
    }

    /// The names, in the order in which they were added.
    pub const fn names(&self) -> &[&'static str] {
        self.names.split_at(self.count).0
    }
}

//! What is wrong with a model, and where.

use std::fmt;

/// One fault or doubt in a [`Spec`](crate::Spec).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// Keys and zero-based indices that lead to it, such as `products`, `3`, `recipe`, `wire`.
    pub path: Vec<String>,
    /// What is wrong, and how to mend it.
    pub message: String,
    /// A warning leaves the model usable.
    pub is_warning: bool,
}

/// The errors that keep a model from being built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", .problems.iter().map(|problem| problem.message.as_str()).collect::<Vec<_>>().join("\n"))]
#[non_exhaustive]
pub struct Invalid {
    /// At least one error.
    pub problems: Vec<Problem>,
}

impl Invalid {
    /// A refusal with no place in the model.
    pub fn because(message: String) -> Self {
        Self {
            problems: vec![Problem {
                path: Vec::new(),
                message,
                is_warning: false,
            }],
        }
    }
}

/// What is wrong with an expression or a change. It becomes a [`Problem`] where its place is known.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Fault(pub(crate) String);

impl From<&str> for Fault {
    fn from(message: &str) -> Self {
        Self(message.into())
    }
}

/// A product, material or other entry that problems are reported against.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub(crate) table: &'static str,
    pub(crate) index: usize,
    pub(crate) id: &'a str,
}

impl fmt::Display for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} `{}`", self.table.trim_end_matches('s'), self.id)
    }
}

/// Collects problems, so that one run reports them all.
#[derive(Default)]
pub(crate) struct Findings(pub(crate) Vec<Problem>);

impl Findings {
    pub(crate) fn setting(&mut self, path: &[&str], message: String) {
        self.0.push(Problem {
            path: path.iter().map(|&key| key.into()).collect(),
            message,
            is_warning: false,
        });
    }

    pub(crate) fn error(&mut self, entry: Entry, keys: &[&str], message: impl fmt::Display) {
        let index = entry.index.to_string();
        self.setting(
            &[&[entry.table, &index], keys].concat(),
            format!("{entry}: {message}"),
        );
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.0.iter().any(|problem| !problem.is_warning)
    }

    pub(crate) fn warn(&mut self, entry: Entry, keys: &[&str], message: impl fmt::Display) {
        self.error(entry, keys, message);
        self.soften_last();
    }

    /// A warning about a setting.
    pub(crate) fn doubt(&mut self, path: &[&str], message: String) {
        self.setting(path, message);
        self.soften_last();
    }

    fn soften_last(&mut self) {
        if let Some(last) = self.0.last_mut() {
            last.is_warning = true;
        }
    }

    /// A suggestion costs a pass over all names, so a flood of problems goes without.
    pub(crate) fn suggest<'a>(
        &self,
        word: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> String {
        if self.0.len() < crate::size::MAX_SUGGESTIONS {
            did_you_mean(word, known)
        } else {
            String::new()
        }
    }
}

/// ``"; did you mean `x`?"`` for the known name closest to `word`, or nothing if none is close.
///
/// An id with another number is another thing, however few digits differ.
pub fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LONGEST_COMPARED: usize = 100;
    let word = word.to_lowercase();
    let allowed = word.chars().count().div_ceil(3);
    let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "");
    let in_word = digits(&word);
    let is_numbered_alike = |name: &&str| {
        let other = digits(name);
        in_word == other || in_word.is_empty() || other.is_empty()
    };
    known
        .into_iter()
        .filter(|name| name.len().max(word.len()) <= LONGEST_COMPARED)
        .map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name))
        .filter(|(distance, name)| *distance <= allowed && is_numbered_alike(name))
        .min_by_key(|&(distance, _)| distance)
        .map_or_else(String::new, |(_, name)| format!("; did you mean `{name}`?"))
}

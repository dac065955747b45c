//! Finds what a cell refers to.

use std::collections::HashMap;

use crate::log::{Log, Place};
use crate::node::Node;
use crate::table::is_total;

/// The ids of the products, the materials or the objectives.
pub(crate) struct Ids {
    pub(crate) kind: &'static str,
    pub(crate) all: Vec<String>,
    exact: HashMap<String, usize>,
    /// `None` where two ids differ only in letter case.
    caseless: HashMap<String, Option<usize>>,
}

impl Ids {
    pub(crate) fn new(kind: &'static str, ids: impl IntoIterator<Item = String>) -> Self {
        let all: Vec<_> = ids.into_iter().collect();
        let (mut exact, mut caseless) = (HashMap::new(), HashMap::new());
        for (index, id) in all.iter().enumerate() {
            if *exact.entry(id.clone()).or_insert(index) == index {
                caseless
                    .entry(id.to_lowercase())
                    .and_modify(|twin| *twin = None)
                    .or_insert(Some(index));
            }
        }
        Self {
            kind,
            all,
            exact,
            caseless,
        }
    }

    pub(crate) fn of_entries(kind: &'static str, entries: &[Node]) -> Self {
        Self::new(
            kind,
            entries
                .iter()
                .map(|entry| entry.text_of("id").unwrap_or_default().into()),
        )
    }

    pub(crate) fn find(&self, id: &str) -> Option<usize> {
        self.exact
            .get(id)
            .copied()
            .or_else(|| *self.caseless.get(&id.to_lowercase())?)
    }

    /// Like [`Ids::find`], and reports an id that is missing or unknown.
    pub(crate) fn require(&self, id: Option<&str>, place: &Place, log: &mut Log) -> Option<usize> {
        let (found, kind) = (id.and_then(|id| self.find(id)), self.kind);
        match id {
            _ if found.is_some() => {}
            Some(id) if is_total(id) => log.warn(
                place,
                format!("`{id}` is taken for a sum of the others, and is ignored"),
            ),
            Some(id) => {
                let hint = log.suggest(id, self.all.iter().map(String::as_str));
                log.error(place, format!("there is no {kind} `{id}`{hint}"));
            }
            None => log.error(place, format!("the row names no {kind}; fill in its id")),
        }
        found
    }

    /// The entry that a record names in its field of this kind.
    pub(crate) fn named_in(&self, record: &Node, log: &mut Log) -> Option<usize> {
        self.require(
            record.text_of(self.kind).as_deref(),
            record.locate(&[self.kind]),
            log,
        )
    }
}

//! Finds what a cell refers to.

use std::collections::HashMap;
use std::rc::Rc;

use super::names::{MARGIN, is_total, mentions_total};

use crate::log::Log;
use crate::node::Node;
use crate::place::Place;

/// The ids of one kind of entry.
#[derive(Clone)]
pub(crate) struct Ids {
    pub(crate) kind: &'static str,
    pub(crate) all: Vec<String>,
    spellings: Rc<Spellings>,
    /// The ids from this position on are of another kind, and are found only if no earlier one fits.
    others: Option<(usize, Rc<Ids>)>,
    has_total_in_id: bool,
    /// The entries that are inactive, or out of date.
    left_out: Option<Rc<Ids>>,
}

#[derive(Clone, Default)]
struct Spellings {
    exact: HashMap<String, usize>,
    /// By the id in lower case; then by the id without zeros in front, a name or a further code.
    /// `None` where two entries share the spelling.
    caseless: HashMap<String, Option<usize>>,
    loose: HashMap<String, Option<usize>>,
}

fn note(spellings: &mut HashMap<String, Option<usize>>, spelling: String, index: usize) {
    spellings
        .entry(spelling)
        .and_modify(|twin| *twin = twin.filter(|&twin| twin == index))
        .or_insert(Some(index));
}

fn loosely(id: &str) -> String {
    let is_number = id.bytes().all(|byte| byte.is_ascii_digit());
    if is_number {
        id.trim_start_matches('0').into()
    } else {
        id.to_lowercase()
    }
}

impl Ids {
    pub(crate) fn new(kind: &'static str, ids: impl IntoIterator<Item = String>) -> Self {
        let all: Vec<_> = ids.into_iter().collect();
        let mut spellings = Spellings::default();
        for (index, id) in all.iter().enumerate() {
            if *spellings.exact.entry(id.clone()).or_insert(index) == index {
                note(&mut spellings.caseless, id.to_lowercase(), index);
                note(&mut spellings.loose, loosely(id), index);
            }
        }
        let has_total_in_id = all.iter().any(|id| mentions_total(id));
        Self {
            kind,
            all,
            has_total_in_id,
            spellings: spellings.into(),
            others: None,
            left_out: None,
        }
    }

    pub(crate) fn of_entries(kind: &'static str, entries: &[Node]) -> Self {
        let mut ids = Self::new(
            kind,
            entries
                .iter()
                .map(|entry| entry.text_of("id").unwrap_or_default().into()),
        );
        for (index, entry) in entries.iter().enumerate() {
            let others = entry.aside().other_ids.iter().map(Into::into);
            for label in entry.text_of("name").into_iter().chain(others) {
                note(
                    &mut Rc::make_mut(&mut ids.spellings).loose,
                    loosely(&label),
                    index,
                );
            }
        }
        ids
    }

    pub(crate) fn without(self, left_out: &[Node]) -> Self {
        let left_out = Some(Self::of_entries(self.kind, left_out).into());
        Self { left_out, ..self }
    }

    /// Whether this is no id, but that of an entry that was left out.
    pub(crate) fn is_left_out(&self, label: &str) -> bool {
        let is_among = |ids: &Rc<Self>| ids.find(label).is_some();
        self.left_out.as_ref().is_some_and(is_among) && self.find(label).is_none()
    }

    /// These ids, followed by `others`.
    pub(crate) fn or(&self, others: &Self) -> Self {
        let mut both = self.clone();
        both.others = Some((self.all.len(), others.clone().into()));
        both.has_total_in_id |= others.has_total_in_id;
        both.all.extend(others.all.iter().cloned());
        both
    }

    /// Finds an id in any letter case.
    pub(crate) fn find_id(&self, id: &str) -> Option<usize> {
        let exact = self
            .spellings
            .exact
            .get(id)
            .copied()
            .or_else(|| *self.spellings.caseless.get(&id.to_lowercase())?);
        exact.or_else(|| {
            self.others
                .as_ref()
                .and_then(|(first, others)| Some(first + others.find_id(id)?))
        })
    }

    /// Finds an entry by anything that it alone is called.
    pub(crate) fn find(&self, label: &str) -> Option<usize> {
        // Odoo writes `[code] name`.
        let coded = || {
            label
                .strip_prefix('[')
                .and_then(|rest| rest.split_once(']'))
                .and_then(|(code, name)| self.find_id(code).or_else(|| self.find_id(name.trim())))
        };
        let loose = || match (
            self.spellings.loose.get(&loosely(label)),
            self.others
                .as_ref()
                .and_then(|(first, others)| Some(first + others.find(label)?)),
        ) {
            (Some(position), None) => *position,
            (None, other) => other,
            _ => None,
        };
        self.find_id(label).or_else(coded).or_else(loose)
    }

    /// Whether this is no id, but the label of a sum.
    pub(crate) fn is_sum(&self, label: &str) -> bool {
        // Among ids such as `Total Care`, it may be one that is mistyped.
        let is_total = is_total(label) || label == MARGIN;
        (is_total || mentions_total(label) && !self.has_total_in_id) && self.find(label).is_none()
    }

    /// Like [`Ids::find`], and reports an id that is missing or unknown.
    pub(crate) fn require(&self, id: Option<&str>, place: &Place, log: &mut Log) -> Option<usize> {
        let (found, kind) = (id.and_then(|id| self.find(id)), self.kind);
        match id {
            _ if found.is_some() => {}
            Some(id) if self.is_left_out(id) => log.warn(
                place,
                format!("`{id}` is inactive or out of date, so what this says of it is left out"),
            ),
            Some(id) if self.is_sum(id) => log.warn(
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

    /// Like [`Ids::require`], for a part of a recipe, which cannot be left out.
    pub(crate) fn require_part(
        &self,
        id: Option<&str>,
        place: &Place,
        log: &mut Log,
    ) -> Option<usize> {
        match id.filter(|id| self.is_left_out(id)) {
            Some(id) => {
                log.error(place, format!("a recipe needs `{id}`, which is inactive or out of date; replace it there, or make it active"));
                None
            }
            None => self.require(id, place, log),
        }
    }

    /// The entry that a record names under `key`.
    pub(crate) fn named_in(&self, record: &Node, key: &str, log: &mut Log) -> Option<usize> {
        self.require(record.text_of(key).as_deref(), record.locate(&[key]), log)
    }
}

/// The products and the materials of a model.
pub(crate) struct Items {
    pub(crate) products: Ids,
    /// The materials, then the products, and in what recipes may name, the resources. Where a material and a product
    /// have one id, it means the material.
    pub(crate) all: Ids,
    materials: Ids,
}

impl Items {
    pub(crate) fn of(root: &Node, left_out: &[Node]) -> Self {
        let products = Ids::of_entries("product", root.items_of("products")).without(left_out);
        let materials = Ids::of_entries("material", root.items_of("materials")).without(left_out);
        Self {
            all: materials.or(&products),
            products,
            materials,
        }
    }

    /// These and the resources.
    pub(crate) fn with_resources(&self, root: &Node) -> Self {
        let resources = Ids::of_entries("resource", root.items_of("resources"));
        Self {
            all: self.materials.or(&self.products.or(&resources)),
            products: self.products.clone(),
            materials: self.materials.clone(),
        }
    }

    /// The table of an item of [`Items::all`], and its position there.
    pub(crate) fn locate(&self, item: usize) -> (&'static str, usize) {
        match item.checked_sub(self.materials.all.len()) {
            None => ("materials", item),
            Some(product) if product < self.products.all.len() => ("products", product),
            Some(beyond) => ("resources", beyond - self.products.all.len()),
        }
    }

    /// The position in [`Items::all`] of a product.
    pub(crate) fn of_product(&self, product: usize) -> usize {
        self.materials.all.len() + product
    }

    /// The item that a record names under `key`, if there is one.
    pub(crate) fn named(&self, record: &Node, key: &str) -> Option<usize> {
        self.all.find(&record.text_of(key)?)
    }

    pub(crate) fn get<'a>(&self, root: &'a Node, item: usize) -> &'a Node {
        let (table, index) = self.locate(item);
        &root.items_of(table)[index]
    }

    pub(crate) fn entry<'a>(&self, root: &'a mut Node, item: usize) -> &'a mut Node {
        let (table, index) = self.locate(item);
        &mut root.items_mut(table)[index]
    }
}

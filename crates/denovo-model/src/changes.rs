//! Finds and changes one number of a model by its subject and key, for calendars and scenarios alike.

use std::collections::{BTreeSet, HashMap};

use indexmap::IndexMap;

use crate::expression::bound_of;
use crate::problem::Fault;
use crate::spec::Ids;
use crate::spec::keys::{self, MATERIAL, OFFER, PRODUCT, RESOURCE, SUPPLIER, Slot};
use crate::{Break, CalendarEntry, Change, Product, Spec, did_you_mean};

/// A row of a model, by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Product(usize),
    Material(usize),
    Offer(usize),
    Supplier(usize),
    Resource(usize),
    Constraint(usize),
}

/// The row of one kind at a position.
type RowAt = fn(usize) -> Subject;

/// The kinds of subjects, in the order in which a [`Target`] has their ids.
const KINDS: [(&str, RowAt); 6] = [
    ("product", Subject::Product),
    ("material", Subject::Material),
    ("offer", Subject::Offer),
    ("supplier", Subject::Supplier),
    ("resource", Subject::Resource),
    ("constraint", Subject::Constraint),
];

impl Subject {
    /// Whether the calendar may give this key a value for each period.
    pub(crate) fn varies_by_period(self, key: &str) -> bool {
        match self {
            Self::Product(_) => keys::varies_by_period(PRODUCT, key),
            Self::Material(_) => keys::varies_by_period(MATERIAL, key),
            Self::Offer(_) => keys::varies_by_period(OFFER, key),
            Self::Supplier(_) => keys::varies_by_period(SUPPLIER, key),
            Self::Resource(_) => keys::varies_by_period(RESOURCE, key),
            Self::Constraint(_) => true,
        }
    }

    /// A calendar entry for one of its keys, with no values yet. `spec` must list every supplier.
    pub(crate) fn calendar_entry(self, spec: &Spec, key: &str) -> CalendarEntry {
        let mut entry = CalendarEntry {
            key: Some(key.into()),
            values: vec![None; spec.periods.len()],
            ..CalendarEntry::default()
        };
        match self {
            Self::Product(j) => entry.product = Some(spec.products[j].id.clone()),
            Self::Material(i) => entry.material = Some(spec.materials[i].id.clone()),
            Self::Offer(o) => entry.offer = Some(spec.offers[o].key()),
            Self::Supplier(s) => entry.supplier = Some(spec.suppliers[s].id.clone()),
            Self::Resource(r) => entry.resource = Some(spec.resources[r].id.clone()),
            Self::Constraint(r) => entry.constraint = Some(spec.constraints[r].id.clone()),
        }
        entry
    }

    /// Its price breaks.
    pub(crate) fn breaks(self, spec: &Spec) -> &[Break] {
        match self {
            Self::Material(i) => &spec.materials[i].breaks,
            Self::Offer(o) => &spec.offers[o].breaks,
            _ => &[],
        }
    }
}

/// What a change or a calendar entry is about, as written.
pub(crate) struct Target<'a> {
    ids: [&'a Option<String>; KINDS.len()],
    pub(crate) key: Option<&'a str>,
}

/// Both have the same fields.
macro_rules! target_of {
    ($row:ty) => {
        impl<'a> From<&'a $row> for Target<'a> {
            fn from(row: &'a $row) -> Self {
                Self {
                    ids: [
                        &row.product,
                        &row.material,
                        &row.offer,
                        &row.supplier,
                        &row.resource,
                        &row.constraint,
                    ],
                    key: row.key.as_deref(),
                }
            }
        }
    };
}

target_of!(Change);
target_of!(CalendarEntry);

impl<'a> Target<'a> {
    pub(crate) fn id(&self) -> &'a str {
        self.ids
            .iter()
            .find_map(|id| id.as_deref())
            .unwrap_or_default()
    }

    /// The position of its kind.
    fn kind(&self) -> Result<usize, Fault> {
        let mut named = (0..KINDS.len()).filter(|&kind| self.ids[kind].is_some());
        match (named.next(), named.next()) {
            (Some(kind), None) => Ok(kind),
            _ => Err("it needs exactly one of `product`, `material`, `offer`, `supplier`, `resource` and `constraint`".into()),
        }
    }
}

/// The subjects and keys that a model has.
pub(crate) struct Directory<'a> {
    spec: &'a Spec,
    ids: &'a Ids,
    /// Of products, materials, offers and resources.
    attributes: [BTreeSet<&'a str>; 4],
}

impl<'a> Directory<'a> {
    pub(crate) fn new(spec: &'a Spec, ids: &'a Ids) -> Self {
        fn names<'a>(all: impl Iterator<Item = &'a IndexMap<String, f64>>) -> BTreeSet<&'a str> {
            all.flat_map(|attributes| attributes.keys().map(String::as_str))
                .collect()
        }
        let attributes = [
            names(spec.products.iter().map(|row| &row.attributes)),
            names(spec.materials.iter().map(|row| &row.attributes)),
            names(spec.offers.iter().map(|row| &row.attributes)),
            names(spec.resources.iter().map(|row| &row.attributes)),
        ];
        Self {
            spec,
            ids,
            attributes,
        }
    }

    fn positions(&self, kind: usize) -> &HashMap<String, usize> {
        let ids = self.ids;
        [
            &ids.products,
            &ids.materials,
            &ids.offers,
            &ids.suppliers,
            &ids.resources,
            &ids.constraints,
        ][kind]
    }

    /// The row with just this id, and the key.
    pub(crate) fn find<'t>(&self, target: &Target<'t>) -> Result<(Subject, &'t str), Fault> {
        let subject = self.row(target)?;
        Ok((subject, self.key(subject, target.key)?))
    }

    pub(crate) fn row(&self, target: &Target) -> Result<Subject, Fault> {
        let (kind, id) = (target.kind()?, target.id());
        let ((name, row_at), ids) = (KINDS[kind], self.positions(kind));
        let row = ids.get(id).copied().map(row_at);
        row.filter(|row| self.is_of_model(row)).ok_or_else(|| {
            let known: BTreeSet<&str> = ids.keys().map(String::as_str).collect();
            Fault(format!(
                "there is no {name} `{id}`{}",
                did_you_mean(id, known)
            ))
        })
    }

    /// The rows that a pattern matches, unless the target is no pattern or is spelt just as an id.
    pub(crate) fn matching(&self, target: &Target) -> Result<Option<Vec<Subject>>, Fault> {
        let (kind, pattern) = (target.kind()?, target.id());
        let ((name, row_at), ids) = (KINDS[kind], self.positions(kind));
        if ids.contains_key(pattern) || !is_pattern(pattern) {
            return Ok(None);
        }
        let rows = matching(pattern, ids).into_iter().map(row_at);
        match Vec::from_iter(rows.filter(|row| self.is_of_model(row))) {
            rows if rows.is_empty() => Err(Fault(format!(
                "no {name} matches `{pattern}`; correct the pattern, in which `*` stands for any text"
            ))),
            rows => Ok(Some(rows)),
        }
    }

    fn is_of_model(&self, row: &Subject) -> bool {
        !matches!(*row, Subject::Constraint(r) if self.spec.constraints[r].asked)
    }

    /// The key, if such a row has it.
    pub(crate) fn key<'t>(&self, subject: Subject, key: Option<&'t str>) -> Result<&'t str, Fault> {
        let (keys, attributes) = match (subject, key) {
            (Subject::Constraint(_), None | Some("bound")) => return Ok("bound"),
            (Subject::Constraint(_), Some(key)) => {
                return Err(Fault(format!(
                    "a constraint has no `{key}`; only its `bound` can change"
                )));
            }
            (Subject::Supplier(_), _) => (keys::number_names(SUPPLIER), &BTreeSet::new()),
            (Subject::Product(_), _) => (keys::number_names(PRODUCT), &self.attributes[0]),
            (Subject::Material(_), _) => (keys::number_names(MATERIAL), &self.attributes[1]),
            (Subject::Offer(_), _) => (keys::number_names(OFFER), &self.attributes[2]),
            (Subject::Resource(_), _) => (keys::number_names(RESOURCE), &self.attributes[3]),
        };
        let key = key.ok_or("add the `key` to change")?;
        let is_break = break_in(key).is_some_and(|at| at < subject.breaks(self.spec).len());
        if keys.contains(&key) || attributes.contains(key) || is_break {
            return Ok(key);
        } else if let (Subject::Product(j), true) = (subject, key.starts_with("either.")) {
            let fault = "its `either` does not have that once; write `either.ID`, or `either.0.ID` for that of the first entry";
            return way_in(&self.spec.products[j], key)
                .map(|_| key)
                .ok_or_else(|| fault.into());
        } else if let (Subject::Product(_), Some((_, id))) = (subject, line_in(key)) {
            let ids = [&self.ids.materials, &self.ids.products, &self.ids.resources];
            let known = || {
                ids.into_iter()
                    .flat_map(HashMap::keys)
                    .map(String::as_str)
                    .collect::<BTreeSet<_>>()
            };
            let unknown = || {
                Fault(format!(
                    "there is no item or resource `{id}`{}",
                    did_you_mean(id, known())
                ))
            };
            return self.ids.store(id).map(|_| key).ok_or_else(unknown);
        }
        let hint = did_you_mean(key, keys.iter().chain(attributes).copied());
        Err(Fault(format!(
            "`{key}` is neither an attribute nor one of {}{hint}",
            keys.join(", ")
        )))
    }
}

fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?', '['])
}

/// Whether `name` is this id, or a pattern that matches it.
pub fn is_named(id: &str, name: &str) -> bool {
    id == name || glob::Pattern::new(name).is_ok_and(|pattern| pattern.matches(id))
}

/// The positions of the ids that match, in order.
pub(crate) fn matching(pattern: &str, ids: &HashMap<String, usize>) -> Vec<usize> {
    let pattern = glob::Pattern::new(pattern).ok();
    let matches = |id: &str| pattern.as_ref().is_some_and(|pattern| pattern.matches(id));
    let mut found: Vec<usize> = ids
        .iter()
        .filter(|(id, _)| matches(id))
        .map(|(_, &at)| at)
        .collect();
    found.sort_unstable();
    found
}

/// `recipe.steel` as `recipe` and `steel`.
fn line_in(key: &str) -> Option<(&'static str, &str)> {
    let line = |table: &'static str| Some((table, key.strip_prefix(table)?.strip_prefix('.')?));
    ["recipe", "yields", "batch.uses"]
        .into_iter()
        .find_map(line)
}

/// The entry of `either`, and the place within it, that `either.lathe` or `either.1.lathe` means.
fn way_in(product: &Product, key: &str) -> Option<(usize, usize)> {
    let name = key.strip_prefix("either.")?;
    let place =
        |entry: usize, id: &str| Some((entry, product.either.get(entry)?.get_index_of(id)?));
    let mut having = (0..product.either.len()).filter_map(|entry| place(entry, name));
    match (having.next(), having.next()) {
        (Some(only), None) => Some(only),
        _ => name
            .split_once('.')
            .and_then(|(entry, id)| place(entry.parse().ok()?, id)),
    }
}

/// The key of the price at a break, by its position.
pub(crate) fn break_key(position: usize) -> String {
    format!("breaks.{position}.price")
}

fn break_in(key: &str) -> Option<usize> {
    key.strip_prefix("breaks.")?
        .strip_suffix(".price")?
        .parse()
        .ok()
}

impl Slot<'_> {
    /// Replaces the number by what `new` makes of it.
    pub(crate) fn update(
        self,
        new: impl FnOnce(Option<f64>) -> Result<Option<f64>, Fault>,
    ) -> Result<(), Fault> {
        match self {
            Self::Plain(value) => *value = new(Some(*value))?.unwrap_or(*value),
            Self::Optional(value) | Self::Price(value, _) => *value = new(*value)?,
            Self::Bound(rule) => match bound_of(rule) {
                Some((before, Some(bound))) => {
                    *rule = format!("{before} {}", new(Some(bound))?.unwrap_or(bound))
                }
                Some((_, None)) => {
                    return Err("the right side of the rule is not a plain number; move its terms to the left".into());
                }
                // A rule that does not parse is reported where it is written.
                None => {}
            },
        }
        Ok(())
    }
}

/// The number under a key that [`Directory::key`] has accepted, if the row gives it. `spec` must list every supplier.
pub(crate) fn value(spec: &Spec, subject: Subject, key: &str) -> Option<f64> {
    match subject {
        Subject::Product(j) => {
            let product = &spec.products[j];
            keys::get(PRODUCT, product, key, &product.attributes).or_else(|| {
                if let Some((entry, at)) = way_in(product, key) {
                    return Some(product.either[entry][at]);
                }
                let (table, id) = line_in(key)?;
                let (_, amounts) = product
                    .amounts()
                    .into_iter()
                    .find(|amount| amount.0 == table)?;
                amounts.get(id).copied()
            })
        }
        Subject::Material(i) => keys::get(
            MATERIAL,
            &spec.materials[i],
            key,
            &spec.materials[i].attributes,
        ),
        Subject::Offer(o) => keys::get(OFFER, &spec.offers[o], key, &spec.offers[o].attributes),
        Subject::Supplier(s) => keys::get(SUPPLIER, &spec.suppliers[s], key, &IndexMap::new()),
        Subject::Resource(r) if key == "count" => Some(spec.resources[r].count_at_start()),
        Subject::Resource(r) => keys::get(
            RESOURCE,
            &spec.resources[r],
            key,
            &spec.resources[r].attributes,
        ),
        Subject::Constraint(r) => bound_of(&spec.constraints[r].rule)?.1,
    }
}

/// The place of such a key.
pub(crate) fn slot<'a>(spec: &'a mut Spec, subject: Subject, key: &str) -> Slot<'a> {
    if let Subject::Product(j) = subject
        && let Some((entry, at)) = way_in(&spec.products[j], key)
    {
        return Slot::Plain(&mut spec.products[j].either[entry][at]);
    }
    match (subject, line_in(key), break_in(key)) {
        (Subject::Product(j), Some((table, id)), _)
            if !spec.products[j].attributes.contains_key(key) =>
        {
            Slot::Plain(
                spec.products[j]
                    .amounts_mut(table)
                    .entry(id.into())
                    .or_insert(0.0),
            )
        }
        (Subject::Material(i), _, Some(at)) if at < spec.materials[i].breaks.len() => {
            Slot::Plain(&mut spec.materials[i].breaks[at].price)
        }
        (Subject::Offer(o), _, Some(at)) if at < spec.offers[o].breaks.len() => {
            Slot::Plain(&mut spec.offers[o].breaks[at].price)
        }
        (Subject::Product(j), ..) => keys::slot(PRODUCT, &mut spec.products[j], key, |row| {
            &mut row.attributes
        }),
        (Subject::Material(i), ..) => keys::slot(MATERIAL, &mut spec.materials[i], key, |row| {
            &mut row.attributes
        }),
        (Subject::Offer(o), ..) => {
            keys::slot(OFFER, &mut spec.offers[o], key, |row| &mut row.attributes)
        }
        (Subject::Supplier(s), ..) => keys::slot(SUPPLIER, &mut spec.suppliers[s], key, |_| {
            unreachable!("a supplier has no attributes")
        }),
        (Subject::Resource(r), ..) if key == "count" => {
            Slot::Plain(spec.resources[r].count.get_or_insert(1.0))
        }
        (Subject::Resource(r), ..) => keys::slot(RESOURCE, &mut spec.resources[r], key, |row| {
            &mut row.attributes
        }),
        (Subject::Constraint(r), ..) => Slot::Bound(&mut spec.constraints[r].rule),
    }
}

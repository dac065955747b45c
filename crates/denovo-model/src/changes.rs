//! Finds and changes one number of a model by its subject and key, for calendars and scenarios alike.

use std::collections::{BTreeSet, HashMap};

use indexmap::IndexMap;

use crate::expression::bound_of;
use crate::problem::Fault;
use crate::spec::Ids;
use crate::spec::keys::{self, MATERIAL, OFFER, PRODUCT, SUPPLIER, Slot};
use crate::{CalendarEntry, Change, Spec, did_you_mean};

/// A row of a model, by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Product(usize),
    Material(usize),
    Offer(usize),
    Supplier(usize),
    Constraint(usize),
}

impl Subject {
    /// Whether the calendar may give this key a value for each period.
    pub(crate) fn varies_by_period(self, key: &str) -> bool {
        match self {
            Self::Product(_) => keys::varies_by_period(PRODUCT, key),
            Self::Material(_) => keys::varies_by_period(MATERIAL, key),
            Self::Offer(_) => keys::varies_by_period(OFFER, key),
            Self::Supplier(_) => keys::varies_by_period(SUPPLIER, key),
            Self::Constraint(_) => true,
        }
    }
}

/// What a change or a calendar entry is about, as written.
pub(crate) struct Target<'a> {
    ids: [&'a Option<String>; 5],
    key: Option<&'a str>,
}

impl<'a> From<&'a Change> for Target<'a> {
    fn from(row: &'a Change) -> Self {
        Self {
            ids: [
                &row.product,
                &row.material,
                &row.offer,
                &row.supplier,
                &row.constraint,
            ],
            key: row.key.as_deref(),
        }
    }
}

impl<'a> From<&'a CalendarEntry> for Target<'a> {
    fn from(row: &'a CalendarEntry) -> Self {
        Self {
            ids: [
                &row.product,
                &row.material,
                &row.offer,
                &row.supplier,
                &row.constraint,
            ],
            key: row.key.as_deref(),
        }
    }
}

impl Target<'_> {
    pub(crate) fn id(&self) -> &str {
        self.ids
            .iter()
            .find_map(|id| id.as_deref())
            .unwrap_or_default()
    }

    pub(crate) fn is_same(&self, other: &Target) -> bool {
        self.ids == other.ids && self.key.unwrap_or("bound") == other.key.unwrap_or("bound")
    }
}

/// The subjects and keys that a model has.
pub(crate) struct Directory<'a> {
    ids: &'a Ids,
    /// Of products, materials and offers.
    attributes: [BTreeSet<&'a str>; 3],
}

impl<'a> Directory<'a> {
    pub(crate) fn new(spec: &'a Spec, ids: &'a Ids) -> Self {
        let names = |attributes: &'a IndexMap<String, f64>| attributes.keys().map(String::as_str);
        let attributes = [
            spec.products
                .iter()
                .flat_map(|row| names(&row.attributes))
                .collect(),
            spec.materials
                .iter()
                .flat_map(|row| names(&row.attributes))
                .collect(),
            spec.offers
                .iter()
                .flat_map(|row| names(&row.attributes))
                .collect(),
        ];
        Self { ids, attributes }
    }

    pub(crate) fn find<'t>(&self, target: &Target<'t>) -> Result<(Subject, &'t str), Fault> {
        let ids = self.ids;
        let subject = match target.ids {
            [Some(id), None, None, None, None] => Subject::Product(position("product", id, &ids.products)?),
            [None, Some(id), None, None, None] => Subject::Material(position("material", id, &ids.materials)?),
            [None, None, Some(id), None, None] => Subject::Offer(position("offer", id, &ids.offers)?),
            [None, None, None, Some(id), None] => Subject::Supplier(position("supplier", id, &ids.suppliers)?),
            [None, None, None, None, Some(id)] => Subject::Constraint(position("constraint", id, &ids.constraints)?),
            _ => return Err("it needs exactly one of `product`, `material`, `offer`, `supplier` and `constraint`".into()),
        };
        let (keys, attributes) = match (subject, target.key) {
            (Subject::Constraint(_), None | Some("bound")) => return Ok((subject, "bound")),
            (Subject::Constraint(_), Some(key)) => {
                return Err(Fault(format!(
                    "a constraint has no `{key}`; only its `bound` can change"
                )));
            }
            (Subject::Supplier(_), _) => (keys::number_names(SUPPLIER), &BTreeSet::new()),
            (Subject::Product(_), _) => (keys::number_names(PRODUCT), &self.attributes[0]),
            (Subject::Material(_), _) => (keys::number_names(MATERIAL), &self.attributes[1]),
            (Subject::Offer(_), _) => (keys::number_names(OFFER), &self.attributes[2]),
        };
        let key = target.key.ok_or("add the `key` to change")?;
        if keys.contains(&key) || attributes.contains(key) {
            return Ok((subject, key));
        }
        let hint = did_you_mean(key, keys.iter().chain(attributes).copied());
        Err(Fault(format!(
            "`{key}` is neither an attribute nor one of {}{hint}",
            keys.join(", ")
        )))
    }
}

fn position(kind: &str, id: &str, ids: &HashMap<String, usize>) -> Result<usize, Fault> {
    ids.get(id).copied().ok_or_else(|| {
        let known: BTreeSet<&str> = ids.keys().map(String::as_str).collect();
        Fault(format!(
            "there is no {kind} `{id}`{}",
            did_you_mean(id, known)
        ))
    })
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

/// The place of a key that [`Directory::find`] has accepted. `spec` must list every supplier.
pub(crate) fn slot<'a>(spec: &'a mut Spec, subject: Subject, key: &str) -> Slot<'a> {
    match subject {
        Subject::Product(j) => keys::slot(PRODUCT, &mut spec.products[j], key, |row| {
            &mut row.attributes
        }),
        Subject::Material(i) => keys::slot(MATERIAL, &mut spec.materials[i], key, |row| {
            &mut row.attributes
        }),
        Subject::Offer(o) => keys::slot(OFFER, &mut spec.offers[o], key, |row| &mut row.attributes),
        Subject::Supplier(s) => keys::slot(SUPPLIER, &mut spec.suppliers[s], key, |_| {
            unreachable!("a supplier has no attributes")
        }),
        Subject::Constraint(r) => Slot::Bound(&mut spec.constraints[r].rule),
    }
}

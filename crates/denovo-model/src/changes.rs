//! Finds and changes one number of a model by its subject and key, for calendars and scenarios alike.

use std::collections::{BTreeSet, HashMap};

use indexmap::IndexMap;

use crate::expression::bound_of;
use crate::network::Ids;
use crate::problem::Fault;
use crate::{
    Batch, Break, CalendarEntry, Change, Material, Offer, Product, Spec, Storage, did_you_mean,
};

/// A row of a model, by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Product(usize),
    Material(usize),
    Offer(usize),
    Supplier(usize),
    Constraint(usize),
}

const BATCH_KEYS: [&str; 4] = ["batch.min", "batch.max", "batch.multiple", "batch.cost"];
const STORAGE_KEYS: [&str; 4] = [
    "storage.opening",
    "storage.cost",
    "storage.max",
    "storage.closing",
];
const ORDER_KEYS: [&str; 5] = ["price", "max", "pack", "min_order", "order_cost"];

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
            (Subject::Supplier(_), _) => (vec!["order_cost"], &BTreeSet::new()),
            (Subject::Product(_), _) => (
                [&["price", "min", "max"][..], &BATCH_KEYS, &STORAGE_KEYS].concat(),
                &self.attributes[0],
            ),
            (Subject::Material(_), _) => (
                [&ORDER_KEYS[..], &["stock", "given"], &STORAGE_KEYS].concat(),
                &self.attributes[1],
            ),
            (Subject::Offer(_), _) => (
                [&ORDER_KEYS[..], &["lead_time"]].concat(),
                &self.attributes[2],
            ),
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

/// Where a number is kept.
pub(crate) enum Slot<'a> {
    Plain(&'a mut f64),
    Optional(&'a mut Option<f64>),
    /// A buying price, with its breaks.
    Price(&'a mut Option<f64>, &'a mut [Break]),
    /// The text of a rule.
    Bound(&'a mut String),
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
        Subject::Product(j) => product_slot(&mut spec.products[j], key),
        Subject::Material(i) => material_slot(&mut spec.materials[i], key),
        Subject::Offer(o) => offer_slot(&mut spec.offers[o], key),
        Subject::Supplier(s) => Slot::Optional(&mut spec.suppliers[s].order_cost),
        Subject::Constraint(r) => Slot::Bound(&mut spec.constraints[r].rule),
    }
}

fn product_slot<'a>(product: &'a mut Product, key: &str) -> Slot<'a> {
    Slot::Optional(match key {
        "min" => return Slot::Plain(&mut product.min),
        "price" => &mut product.price,
        "max" => &mut product.max,
        _ if BATCH_KEYS.contains(&key) => batch_slot(product.batch.get_or_insert_default(), key),
        _ if STORAGE_KEYS.contains(&key) => {
            storage_slot(product.storage.get_or_insert_default(), key)
        }
        _ => return attribute_slot(&mut product.attributes, key),
    })
}

fn material_slot<'a>(material: &'a mut Material, key: &str) -> Slot<'a> {
    Slot::Optional(match key {
        "price" => return Slot::Price(&mut material.price, &mut material.breaks),
        "stock" => &mut material.stock,
        "max" => &mut material.max,
        "pack" => &mut material.pack,
        "min_order" => &mut material.min_order,
        "order_cost" => &mut material.order_cost,
        "given" => &mut material.given,
        _ if STORAGE_KEYS.contains(&key) => {
            storage_slot(material.storage.get_or_insert_default(), key)
        }
        _ => return attribute_slot(&mut material.attributes, key),
    })
}

fn offer_slot<'a>(offer: &'a mut Offer, key: &str) -> Slot<'a> {
    Slot::Optional(match key {
        "price" => return Slot::Price(&mut offer.price, &mut offer.breaks),
        "max" => &mut offer.max,
        "pack" => &mut offer.pack,
        "min_order" => &mut offer.min_order,
        "order_cost" => &mut offer.order_cost,
        "lead_time" => return Slot::Plain(offer.lead_time.get_or_insert(0.0)),
        _ => return attribute_slot(&mut offer.attributes, key),
    })
}

fn batch_slot<'a>(batch: &'a mut Batch, key: &str) -> &'a mut Option<f64> {
    match key {
        "batch.min" => &mut batch.min,
        "batch.max" => &mut batch.max,
        "batch.multiple" => &mut batch.multiple,
        _ => &mut batch.cost,
    }
}

fn storage_slot<'a>(storage: &'a mut Storage, key: &str) -> &'a mut Option<f64> {
    match key {
        "storage.opening" => &mut storage.opening,
        "storage.max" => &mut storage.max,
        "storage.closing" => &mut storage.closing,
        _ => &mut storage.cost,
    }
}

fn attribute_slot<'a>(attributes: &'a mut IndexMap<String, f64>, key: &str) -> Slot<'a> {
    Slot::Plain(attributes.entry(key.into()).or_insert(0.0))
}

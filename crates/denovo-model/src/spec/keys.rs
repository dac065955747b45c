//! The keys of products, materials, offers, suppliers and resources. Checks, sheets, changes, calendars and starters read these.

use indexmap::IndexMap;

pub use super::key_list::{KeyList, Pick};
use super::{Break, Kept, Material, Offer, Product, Resource, Supplier};

/// A key of the rows of type `R`.
pub struct Key<R> {
    /// As a model file spells it. That of a nested key has a point.
    pub name: &'static str,
    /// `None` for a text, a flag or a list.
    pub(super) number: Option<Number<R>>,
}

/// A number, which a scenario may change.
pub(super) struct Number<R> {
    unit: Unit,
    varies_by_period: bool,
    get: fn(&R) -> Option<f64>,
    slot: fn(&mut R) -> Slot,
}

/// What a number counts, and so what converts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// The row's item.
    Quantity,
    /// The model's currency.
    Money,
    /// Periods.
    Duration,
    /// How many of a resource.
    Count,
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

const fn other<R>(name: &'static str) -> Key<R> {
    Key { name, number: None }
}

const fn number<R>(
    name: &'static str,
    unit: Unit,
    get: fn(&R) -> Option<f64>,
    slot: fn(&mut R) -> Slot,
) -> Key<R> {
    let number = Number {
        unit,
        varies_by_period: true,
        get,
        slot,
    };
    Key {
        name,
        number: Some(number),
    }
}

impl<R> Key<R> {
    const fn for_all_periods(mut self) -> Self {
        if let Some(number) = &mut self.number {
            number.varies_by_period = false;
        }
        self
    }
}

/// The key of a field that is an `Option<f64>`, or of such a field in an optional table.
macro_rules! field {
    ($field:ident, $unit:ident) => {
        number(
            stringify!($field),
            Unit::$unit,
            |row| row.$field,
            |row| Slot::Optional(&mut row.$field),
        )
    };
    ($table:ident.$field:ident, $unit:ident) => {
        number(
            concat!(stringify!($table), ".", stringify!($field)),
            Unit::$unit,
            |row| row.$table?.$field,
            |row| Slot::Optional(&mut row.$table.get_or_insert_default().$field),
        )
    };
}

/// The keys of a product. In each table, the nested keys come last.
pub const PRODUCT: &[Key<Product>] = &[
    other("id"),
    other("name"),
    field!(price, Money),
    number(
        "min",
        Unit::Quantity,
        |row| Some(row.min),
        |row| Slot::Plain(&mut row.min),
    ),
    field!(max, Quantity),
    other("integer"),
    other("recipe"),
    field!(batch.min, Quantity),
    field!(batch.max, Quantity),
    field!(batch.multiple, Quantity),
    field!(batch.cost, Money),
    Key::<Product>::for_all_periods(field!(batch.lead_time, Duration)),
    Key::<Product>::for_all_periods(field!(storage.opening, Quantity)),
    field!(storage.cost, Money),
    field!(storage.max, Quantity),
    Key::<Product>::for_all_periods(field!(storage.closing, Quantity)),
    field!(storage.min, Quantity),
    Key::<Product>::for_all_periods(field!(storage.life, Duration)),
    Key::<Product>::for_all_periods(field!(storage.value, Money)),
    field!(backlog.cost, Money),
    field!(backlog.max, Quantity),
    Key::<Product>::for_all_periods(field!(backlog.opening, Quantity)),
    Key::<Product>::for_all_periods(field!(backlog.closing, Quantity)),
];

/// The keys of a material.
pub const MATERIAL: &[Key<Material>] = &[
    other("id"),
    other("name"),
    other("unit"),
    number(
        "price",
        Unit::Money,
        |row| row.price,
        |row| Slot::Price(&mut row.price, &mut row.breaks),
    ),
    other("pricing"),
    other("breaks"),
    field!(stock, Quantity),
    field!(max, Quantity),
    field!(pack, Quantity),
    field!(min_order, Quantity),
    field!(order_cost, Money),
    field!(given, Quantity),
    Key::<Material>::for_all_periods(field!(storage.opening, Quantity)),
    field!(storage.cost, Money),
    field!(storage.max, Quantity),
    Key::<Material>::for_all_periods(field!(storage.closing, Quantity)),
    field!(storage.min, Quantity),
    Key::<Material>::for_all_periods(field!(storage.life, Duration)),
    Key::<Material>::for_all_periods(field!(storage.value, Money)),
];

/// The keys of an offer.
pub const OFFER: &[Key<Offer>] = &[
    other("item"),
    other("supplier"),
    number(
        "price",
        Unit::Money,
        |row| row.price,
        |row| Slot::Price(&mut row.price, &mut row.breaks),
    ),
    other("id"),
    other("pricing"),
    other("breaks"),
    field!(max, Quantity),
    field!(pack, Quantity),
    field!(min_order, Quantity),
    field!(order_cost, Money),
    Key::<Offer>::for_all_periods(number(
        "lead_time",
        Unit::Duration,
        |row| row.lead_time,
        |row| Slot::Plain(row.lead_time.get_or_insert(0.0)),
    )),
];

/// The keys of a supplier.
pub const SUPPLIER: &[Key<Supplier>] = &[other("id"), other("name"), field!(order_cost, Money)];

/// The keys of a resource.
pub const RESOURCE: &[Key<Resource>] = &[
    other("id"),
    other("name"),
    other("unit"),
    field!(capacity, Quantity),
    Key::<Resource>::for_all_periods(field!(count, Count)),
    field!(min, Count),
    field!(max, Count),
    other("integer"),
    field!(price, Money),
    field!(upkeep, Money),
    Key::<Resource>::for_all_periods(field!(value, Money)),
    field!(overtime.max, Quantity),
    field!(overtime.price, Money),
    field!(acquire.cost, Money),
    Key::<Resource>::for_all_periods(field!(acquire.lead_time, Duration)),
    field!(release.cost, Money),
];

/// The one number that may be below 0.
pub(crate) const SIGNED: &str = "release.cost";

/// What the numbers under a key count, in whichever table. A nested key may go by its last part.
pub fn unit_of(name: &str) -> Option<Unit> {
    fn within<R>(keys: &[Key<R>], name: &str) -> Option<Unit> {
        let is_meant = |key: &&Key<R>| {
            key.name == name
                || key
                    .name
                    .split_once('.')
                    .is_some_and(|(_, last)| last == name)
        };
        Some(keys.iter().find(is_meant)?.number.as_ref()?.unit)
    }
    (within(PRODUCT, name).or_else(|| within(MATERIAL, name)))
        .or_else(|| within(OFFER, name))
        .or_else(|| within(SUPPLIER, name))
        .or_else(|| within(RESOURCE, name))
}

/// The nested tables that have this key.
pub fn tables_with(name: &str) -> Vec<&'static str> {
    let all = [number_names(PRODUCT), number_names(RESOURCE)].concat();
    all.into_iter()
        .filter_map(|key| key.strip_suffix(name)?.strip_suffix('.'))
        .collect()
}

fn find<'a, R>(keys: &'a [Key<R>], name: &str) -> Option<&'a Number<R>> {
    keys.iter().find(|key| key.name == name)?.number.as_ref()
}

/// Whether a row has a number of this name, other than in a nested table.
pub fn is_own_number<R>(keys: &[Key<R>], name: &str) -> bool {
    !name.contains('.') && find(keys, name).is_some()
}

/// Whether a row has a number of this name.
pub fn is_number<R>(keys: &[Key<R>], name: &str) -> bool {
    find(keys, name).is_some()
}

/// Sets one of a row's numbers, or with `None` gives it its default.
pub fn set<R>(keys: &[Key<R>], row: &mut R, name: &str, value: Option<f64>) {
    match find(keys, name).map(|number| (number.slot)(row)) {
        Some(Slot::Plain(number)) => *number = value.unwrap_or(0.0),
        Some(Slot::Optional(number) | Slot::Price(number, _)) => *number = value,
        Some(Slot::Bound(_)) | None => {}
    }
}

pub(crate) fn number_names<R>(keys: &[Key<R>]) -> Vec<&'static str> {
    keys.iter()
        .filter(|key| key.number.is_some())
        .map(|key| key.name)
        .collect()
}

/// Each number that a row gives, with its key.
pub(crate) fn numbers<R>(keys: &[Key<R>], row: &R) -> impl Iterator<Item = (&'static str, f64)> {
    keys.iter()
        .filter_map(|key| Some((key.name, (key.number.as_ref()?.get)(row)?)))
}

/// Each number of periods that a row may give, with its key.
pub(crate) fn durations<R>(
    keys: &[Key<R>],
    row: &R,
) -> impl Iterator<Item = (&'static str, Option<f64>)> {
    keys.iter().filter_map(|key| {
        let number = key
            .number
            .as_ref()
            .filter(|number| number.unit == Unit::Duration)?;
        Some((key.name, (number.get)(row)))
    })
}

/// The table of `kept` that has this name.
pub fn kept_table<'a>(kept: &'a mut Kept, name: &str) -> Option<&'a mut IndexMap<String, f64>> {
    kept.table_mut(name)
}

/// The keys of `kept`.
pub fn of_kept() -> Vec<&'static str> {
    ["period"]
        .into_iter()
        .chain(Kept::TABLES.map(|(name, _)| name))
        .collect()
}

/// Gives a row the nested table of this name, if that is one of its keys. It then has the defaults.
pub fn open_table<R>(keys: &[Key<R>], row: &mut R, name: &str) -> bool {
    let is_within = |key: &&Key<R>| {
        key.name
            .split_once('.')
            .is_some_and(|(table, _)| table == name)
    };
    let number = keys
        .iter()
        .find(is_within)
        .and_then(|key| key.number.as_ref());
    number.map(|number| (number.slot)(row)).is_some()
}

/// A row's number, or else its attribute of that name, if it gives it.
pub(crate) fn get<R>(
    keys: &[Key<R>],
    row: &R,
    name: &str,
    attributes: &IndexMap<String, f64>,
) -> Option<f64> {
    find(keys, name).map_or_else(|| attributes.get(name).copied(), |number| (number.get)(row))
}

/// Attributes always do.
pub(crate) fn varies_by_period<R>(keys: &[Key<R>], name: &str) -> bool {
    find(keys, name).is_none_or(|number| number.varies_by_period)
}

/// The place of a number, or else of the attribute of that name.
pub(crate) fn slot<'a, R>(
    keys: &[Key<R>],
    row: &'a mut R,
    name: &str,
    attributes: fn(&mut R) -> &mut IndexMap<String, f64>,
) -> Slot<'a> {
    match find(keys, name) {
        Some(number) => (number.slot)(row),
        None => Slot::Plain(attributes(row).entry(name.into()).or_insert(0.0)),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The names in the first column of the manual's tables that have one of these headings.
    fn in_manual(headings: &[&str]) -> BTreeSet<&'static str> {
        let pages = [
            include_str!("../../../../docs/model.md"),
            include_str!("../../../../docs/firm.md"),
            include_str!("../../../../docs/plant.md"),
        ];
        let is_wanted = |table: &&str| {
            headings
                .iter()
                .any(|heading| table.starts_with(&format!("| {heading} | Meaning |")))
        };
        let tables = pages
            .into_iter()
            .flat_map(|page| page.split("\n\n"))
            .filter(is_wanted);
        let cells = tables
            .flat_map(str::lines)
            .filter_map(|line| line.split('|').nth(1));
        cells
            .flat_map(|cell| cell.split('`').skip(1).step_by(2))
            .collect()
    }

    fn with<R>(keys: &[Key<R>], more: &[&'static str]) -> BTreeSet<&'static str> {
        keys.iter()
            .map(|key| key.name)
            .chain(more.iter().copied())
            .collect()
    }

    #[test]
    fn the_manual_has_these_keys_and_no_others() {
        // A product's unit serves only to read its files.
        assert_eq!(
            in_manual(&["Product", "On an item"]),
            with(
                PRODUCT,
                &["unit", "yields", "storage", "batch.uses", "backlog"]
            )
        );
        assert_eq!(
            in_manual(&["Material", "On an item"]),
            with(MATERIAL, &["storage"])
        );
        assert_eq!(in_manual(&["Offer"]), with(OFFER, &[]));
        assert_eq!(in_manual(&["Supplier"]), with(SUPPLIER, &[]));
        assert_eq!(in_manual(&["Resource"]), with(RESOURCE, &[]));
    }

    #[test]
    fn each_number_is_stored_under_its_name() {
        fn check<R: Default + serde::Serialize>(keys: &[Key<R>]) {
            for name in number_names(keys) {
                let mut row = R::default();
                set(keys, &mut row, name, Some(7.0));
                let stored = serde_json::to_value(&row).unwrap();
                assert_eq!(
                    name.split('.').fold(&stored, |value, part| &value[part]),
                    7.0,
                    "{name}"
                );
                assert!(
                    numbers(keys, &row).any(|number| number == (name, 7.0)),
                    "{name}"
                );
            }
        }
        check(PRODUCT);
        check(MATERIAL);
        check(OFFER);
        check(SUPPLIER);
        check(RESOURCE);
    }
}

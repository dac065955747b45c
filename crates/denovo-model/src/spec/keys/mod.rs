//! The keys of products, materials, offers, suppliers and resources. Checks, sheets, changes, calendars and starters read these.

mod list;
mod table;

use indexmap::IndexMap;

pub use self::list::{KeyList, Pick};
pub use self::table::{MATERIAL, OFFER, PRODUCT, RESOURCE, SUPPLIER};
use super::{Break, Kept};

/// A key of the rows of type `R`.
pub struct Key<R> {
    /// As a model file spells it. That of a nested key has a point.
    pub name: &'static str,
    /// `None` for a text, a flag or a list.
    number: Option<Number<R>>,
    /// What the manual says of it.
    pub meaning: &'static str,
    /// What holds if the number is not given. Without one, there is then no such limit or cost.
    pub default: Option<f64>,
    /// The headings that a sheet may have for it: lists with commas, best first.
    other_names: &'static [&'static str],
}

/// A number, which a scenario may change.
struct Number<R> {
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

/// Each table and key that has other names, with a list of them.
pub fn other_names() -> Vec<(&'static str, &'static str, &'static str)> {
    fn of<R>(
        table: &'static str,
        keys: &[Key<R>],
    ) -> Vec<(&'static str, &'static str, &'static str)> {
        let lists = |key: &Key<R>| {
            key.other_names
                .iter()
                .map(move |&names| (table, key.name, names))
                .collect::<Vec<_>>()
        };
        keys.iter().flat_map(lists).collect()
    }
    [
        of("products", PRODUCT),
        of("materials", MATERIAL),
        of("offers", OFFER),
        of("suppliers", SUPPLIER),
        of("resources", RESOURCE),
    ]
    .concat()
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
    let Some(key) = keys.iter().find(|key| key.name == name) else {
        return;
    };
    match key.number.as_ref().map(|number| (number.slot)(row)) {
        Some(Slot::Plain(number)) => *number = value.or(key.default).unwrap_or(0.0),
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
    use super::*;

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

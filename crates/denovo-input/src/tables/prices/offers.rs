//! Merges the rows that are tiers of one offer, and tells apart the offers of one supplier for one item.

use std::borrow::Cow;
use std::collections::HashMap;

use indexmap::IndexMap;

use super::offer_id;
use crate::log::Log;
use crate::node::{Node, Qualifier, Value};
use crate::tables::meaning::validity::{by_period, set_covers};

/// The offers in these rows, in a model with `periods` periods.
pub(crate) fn merged(rows: Vec<Node>, periods: usize, log: &mut Log) -> Vec<Node> {
    let mut groups: IndexMap<String, Vec<Node>> = IndexMap::new();
    for row in rows {
        groups.entry(offer_id(&row)).or_default().push(row);
    }
    let mut offers = Vec::new();
    for (id, rows) in groups {
        let tier = |row| spelt(row, &["from", "to", "min_order", "pack"]);
        let (first, mut are_distinct) = (offers.len(), true);
        for (covers, rows) in by_period(&rows, periods, tier) {
            let lists = price_lists(&rows);
            are_distinct &= lists.is_some();
            for list in lists.unwrap_or_else(|| vec![rows]) {
                let before = offers.len();
                offers.extend(merge_tiers(list.into_iter().cloned().collect(), log));
                are_distinct &= offers.len() == before + 1;
                offers[before..]
                    .iter_mut()
                    .for_each(|offer| set_covers(offer, &covers));
            }
        }
        // Rows that are simply repeated keep their one name, for the model to refuse.
        if are_distinct && offers.len() > first + 1 {
            for (offer, number) in offers[first..].iter_mut().zip(1..) {
                offer.set("id", offer.with(Value::Text(format!("{id}#{number}"))));
            }
        }
    }
    offers
}

/// What a row says under these keys, and last, how much of the item its quantities count in.
fn spelt<'a>(row: &'a Node, keys: &[&str]) -> Vec<Cow<'a, str>> {
    let cells = keys
        .iter()
        .map(|&key| match key == Qualifier::Currency.name() {
            true => row.get(Qualifier::Currency),
            false => row.get(key),
        })
        .chain([row.aside().quantity_size.as_ref()]);
    cells
        .map(|cell| cell.map(|cell| cell.value.spelling()).unwrap_or_default())
        .collect()
}

/// The key at which the tiers among these rows start.
fn start_key<'a>(mut rows: impl Iterator<Item = &'a Node>) -> &'static str {
    match rows.any(|row| row.filled("from").or(row.filled("to")).is_some()) {
        true => "from",
        false => "min_order",
    }
}

/// The filled cells of a row that hold for a whole offer.
fn terms<'a>(row: &'a Node, start: &'static str) -> impl Iterator<Item = (&'a str, &'a Node)> {
    let fields = row.fields().iter().map(|(key, node)| (key.as_str(), node));
    let currency = row
        .get(Qualifier::Currency)
        .map(|cell| (Qualifier::Currency.name(), cell));
    fields
        .chain(currency)
        .filter(move |(key, node)| !node.value.is_empty() && ![start, "price", "to"].contains(key))
}

/// Whether the rows count in one size, and no two differ in a term that both state.
fn agree<'a>(rows: impl Iterator<Item = &'a Node> + Clone, start: &'static str) -> bool {
    let sizes = Vec::from_iter(rows.clone().map(|row| spelt(row, &[])));
    let mut stated = HashMap::new();
    sizes.iter().all(|size| *size == sizes[0])
        && rows.flat_map(|row| terms(row, start)).all(|(key, node)| {
            *stated.entry(key).or_insert_with(|| node.value.spelling()) == node.value.spelling()
        })
}

/// The rows by their terms, such as two pack sizes or a longer wait for a larger order. `None` where that is unclear.
fn price_lists<'a>(rows: &[&'a Node]) -> Option<Vec<Vec<&'a Node>>> {
    let start = start_key(rows.iter().copied());
    if agree(rows.iter().copied(), start) {
        return Some(vec![rows.to_vec()]);
    }
    let keys = |row: &'a Node| {
        let keys = terms(row, start).map(|(key, _)| key);
        let mut keys: Vec<_> = keys.filter(|&key| key != "pack").collect();
        keys.sort_unstable();
        keys
    };
    // A term that only some rows state may be meant for all, and a `max` may be for each list or for all together.
    let stated = keys(rows[0]);
    if rows.iter().any(|row| keys(row) != stated)
        || stated.contains(&"max")
        || stated.contains(&"id")
    {
        return None;
    }
    let telling = if start == "from" { vec![] } else { stated };
    let mut lists: IndexMap<_, Vec<_>> = IndexMap::new();
    for &row in rows {
        let terms = spelt(row, &[&telling[..], &["pack"]].concat());
        lists.entry(terms).or_default().push(row);
    }
    Some(lists.into_values().collect())
}

/// Rows that differ only in their price and in `from` or `min_order` are one offer. Others are left to the model.
fn merge_tiers(mut rows: Vec<Node>, log: &mut Log) -> Vec<Node> {
    let start = start_key(rows.iter());
    let has_tiers = start == "from"
        || (rows.len() > 1 && rows.iter().any(|row| row.filled("min_order").is_some()));
    if !has_tiers || !agree(rows.iter(), start) {
        if start == "from" {
            log.error(&rows[0].place, "the tiers of this offer differ in more than their price; give the other terms once, or give each offer an `id`");
        }
        for row in &mut rows {
            row.remove("from");
            row.remove("to");
        }
        return rows;
    }
    let mut offer = Value::Map(Vec::new()).at(rows[0].place.clone());
    for mut row in rows {
        let from = row
            .take(start)
            .unwrap_or_else(|| row.with(Value::Number(0.0)));
        let mut tier = Value::map([("from", from)]).at(row.place.clone());
        for key in ["price", "to"] {
            row.remove(key)
                .into_iter()
                .for_each(|node| tier.set(key, node));
        }
        offer.append("breaks", tier);
        let sizes = offer.aside_mut();
        sizes.quantity_size = sizes
            .quantity_size
            .take()
            .or(row.aside().quantity_size.clone());
        sizes.price_size = sizes.price_size.take().or(row.aside().price_size.clone());
        for (key, node) in row.cells().filter(|(key, _)| *key != "from".into()) {
            if offer.filled(key).is_none() {
                offer.set(key, node.clone());
            }
        }
    }
    // A price with a minimum order holds for the whole order.
    if start == "min_order" {
        offer.part("pricing", Value::Text("all-units".into()));
    }
    offer.aside_mut().is_from_tiers = true;
    vec![offer]
}

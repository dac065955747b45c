//! Merges the rows that are tiers of one offer, and tells apart the offers of one supplier for one item.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::offer_id;
use crate::log::Log;
use crate::node::{Node, Value};
use crate::tables::meaning::validity::{by_period, set_covers};
use crate::tables::qualifier::{CURRENCY, FROM_TIERS, QUANTITY_SIZE, is_qualifier};

/// The offers in these rows, in a model with `periods` periods.
pub(crate) fn merged(rows: Vec<Node>, periods: usize, log: &mut Log) -> Vec<Node> {
    let mut groups: IndexMap<String, Vec<Node>> = IndexMap::new();
    for row in rows {
        groups.entry(offer_id(&row)).or_default().push(row);
    }
    let mut offers = Vec::new();
    for (id, rows) in groups {
        let tier =
            |row: &Node| spelt(row, &["from", "to", "min_order", "pack", QUANTITY_SIZE]).join("\t");
        let (first, mut are_distinct) = (offers.len(), true);
        for (covers, rows) in by_period(&rows, periods, &tier) {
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

fn spelt(row: &Node, keys: &[&str]) -> Vec<String> {
    let spelling = |key: &&str| {
        row.get(key)
            .map(|cell| cell.value.spelling().into())
            .unwrap_or_default()
    };
    keys.iter().map(spelling).collect()
}

/// The key at which the tiers among these rows start.
fn start_key<'a>(mut rows: impl Iterator<Item = &'a Node>) -> &'static str {
    match rows.any(|row| row.filled("from").or(row.filled("to")).is_some()) {
        true => "from",
        false => "min_order",
    }
}

/// The filled fields of a row that hold for a whole offer.
fn terms<'a>(row: &'a Node, start: &'static str) -> impl Iterator<Item = &'a (String, Node)> {
    row.fields().iter().filter(move |(key, node)| {
        let is_term = !is_qualifier(key) || [QUANTITY_SIZE, CURRENCY].contains(&key.as_str());
        is_term && !node.value.is_empty() && ![start, "price", "to"].contains(&key.as_str())
    })
}

/// Whether no two rows differ in a term that both state.
fn agree<'a>(rows: impl Iterator<Item = &'a Node>, start: &'static str) -> bool {
    let mut stated = HashMap::new();
    rows.flat_map(|row| terms(row, start)).all(|(key, node)| {
        *stated.entry(key).or_insert_with(|| node.value.spelling()) == node.value.spelling()
    })
}

/// The rows by their terms, such as two pack sizes or a longer wait for a larger order. `None` where that is unclear.
fn price_lists<'a>(rows: &[&'a Node]) -> Option<Vec<Vec<&'a Node>>> {
    let start = start_key(rows.iter().copied());
    let size = |row: &Node| spelt(row, &[QUANTITY_SIZE]);
    if agree(rows.iter().copied(), start) && rows.iter().all(|row| size(row) == size(rows[0])) {
        return Some(vec![rows.to_vec()]);
    }
    let keys = |row: &'a Node| {
        let keys = terms(row, start).map(|(key, _)| key.as_str());
        let mut keys: Vec<_> = keys
            .filter(|key| !["pack", QUANTITY_SIZE].contains(key))
            .collect();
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
        let terms = spelt(row, &[&telling[..], &["pack", QUANTITY_SIZE]].concat());
        lists.entry(terms).or_default().push(row);
    }
    Some(lists.into_values().collect())
}

/// Rows that differ only in their price and in `from` or `min_order` are one offer. Others are left to the model.
fn merge_tiers(mut rows: Vec<Node>, log: &mut Log) -> Vec<Node> {
    let start = start_key(rows.iter());
    let has_tiers = start == "from"
        || (rows.len() > 1 && rows.iter().any(|row| row.filled("min_order").is_some()));
    let is_one_size = rows
        .iter()
        .all(|row| spelt(row, &[QUANTITY_SIZE]) == spelt(&rows[0], &[QUANTITY_SIZE]));
    if !has_tiers || !agree(rows.iter(), start) || !is_one_size {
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
        for (key, node) in row.fields().iter().filter(|(key, _)| key != "from") {
            if offer.filled(key).is_none() {
                offer.set(key, node.clone());
            }
        }
    }
    // A price with a minimum order holds for the whole order.
    if start == "min_order" {
        offer.part("pricing", Value::Text("all-units".into()));
    }
    offer.part(FROM_TIERS, Value::Flag(true));
    vec![offer]
}

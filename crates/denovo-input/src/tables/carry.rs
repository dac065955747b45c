//! Fills in what an export says only once for a group of rows.

use super::layout::{Layout, OFFERS};

use crate::node::{Field, Node, Qualifier, Value};

/// Fills in a parent that is named once: in the first of its rows, or in a row of its own above them.
///
/// Where a parent `has_lines` below it, to name it again is to start another of its recipes.
pub(super) fn down(
    records: Vec<Node>,
    carried: &[Field],
    has_lines: bool,
    layout: &Layout,
) -> Vec<Node> {
    if carried.is_empty() {
        return records;
    }
    let mut above: Vec<Option<Node>> = vec![None; carried.len()];
    let is_blank = |record: &Node, key: Field| {
        record
            .get(key)
            .is_some_and(|node| matches!(node.value, Value::Empty | Value::Merged))
    };
    let is_named = |record: &Node, key: Field| record.get(key).is_some() && !is_blank(record, key);
    let has_heads = has_lines
        && records
            .iter()
            .any(|record| is_blank(record, "product".into()));
    let mut head = None;
    let mut kept = Vec::with_capacity(records.len());
    let mut records = records.into_iter().peekable();
    while let Some(mut record) = records.next() {
        // A row that names a new parent starts afresh, unless the table cannot do without the other key.
        let starts_afresh = is_named(&record, carried[0]) || is_named(&record, "offer".into());
        let is_heading = record.cells().all(|(key, node)| {
            node.value.is_empty() || key == "unit".into() || carried.contains(&key)
        }) && records.peek().is_some_and(|next| {
            carried
                .iter()
                .any(|&key| is_named(&record, key) && is_blank(next, key))
        });
        for (&key, above) in carried.iter().zip(&mut above) {
            if is_named(&record, key) {
                *above = record.get(key).cloned();
            } else if starts_afresh && !layout.is(&OFFERS) {
                *above = None;
            } else if let Some(node) = above.clone().filter(|_| is_blank(&record, key)) {
                record.set(key, node);
            }
        }
        if starts_afresh {
            head = Some(record.with(Value::Text(format!("the one at {}", record.place))));
        }
        if let Some(head) = head
            .clone()
            .filter(|_| has_heads && record.filled(Qualifier::Version).is_none())
        {
            record.set(Qualifier::Version, head);
        }
        if !is_heading {
            kept.push(record);
        }
    }
    kept
}

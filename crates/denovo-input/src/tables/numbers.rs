//! Finds the cells that hold numbers, in a table and in a document, and has them read.

use super::layout::{TEXT_KEYS, table_names};
use super::table::Table;
use crate::node::{Node, Value};
use crate::notation::Notation;

/// The maps whose keys are ids or periods, and whose values are all amounts.
const AMOUNTS: [&str; 4] = ["recipe", "yields", "uses", "values"];
/// Beside those of tables, the keys in a document that hold digits and no amounts.
const LABELS: [&str; 3] = ["valid_from", "valid_to", "level"];

impl Table {
    /// Shows `notation` these columns, each with its key, so that the last row can settle how the first is read.
    pub(crate) fn survey<'k>(
        &self,
        columns: impl Iterator<Item = (u32, &'k str)>,
        notation: &mut Notation,
    ) {
        let columns: Vec<_> = columns.collect();
        for row in &self.rows {
            for &(column, key) in &columns {
                if let value @ Value::Text(_) = row.get(column) {
                    notation.survey(key, value, &self.place.at(row.line, column));
                }
            }
        }
    }
}

/// Reads the numbers of the tables that a document holds itself, and its budget.
pub(crate) fn read_document(root: &mut Node, notation: &mut Notation) {
    let Value::Map(fields) = &mut root.value else {
        return;
    };
    let names = table_names();
    let mut parts: Vec<_> = fields
        .iter_mut()
        .filter(|(key, _)| key == "budget" || names.contains(&&**key))
        .collect();
    for (_, node) in &mut parts {
        visit("", node, &mut |key, cell| {
            notation.survey(key, &cell.value, &cell.place)
        });
    }
    parts
        .into_iter()
        .for_each(|(_, node)| read_within("", node, notation));
}

/// Reads the number under `key`, or all those in the list or map there.
pub(crate) fn read_within(key: &str, node: &mut Node, notation: &mut Notation) {
    visit(key, node, &mut |key, cell| {
        let unread = std::mem::replace(cell, cell.with(Value::Empty));
        *cell = notation.read(key, unread);
    });
}

fn visit(key: &str, node: &mut Node, act: &mut dyn FnMut(&str, &mut Node)) {
    match &mut node.value {
        Value::List(items) => items.iter_mut().for_each(|item| visit(key, item, act)),
        Value::Map(fields) => {
            for (name, field) in fields {
                let is_label = TEXT_KEYS.contains(&&**name) || LABELS.contains(&&**name);
                if AMOUNTS.contains(&key) || !is_label {
                    visit(name, field, act);
                }
            }
        }
        Value::Text(_) | Value::Formatted(..) => act(key, node),
        _ => {}
    }
}

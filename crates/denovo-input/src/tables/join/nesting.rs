//! Builds an item's `batch` and `storage` from rows and columns.

use crate::log::Log;
use crate::node::{Node, Value};
use crate::tables::layout::PRODUCTS;
use crate::tables::prices::set_once;
use crate::tables::records::OTHER_ID;

/// Adds `terms` to the nested table `part` of an entry.
pub(super) fn set_nested(entry: &mut Node, part: &str, terms: Node, log: &mut Log) {
    match entry.get_mut(part).filter(|node| !node.value.is_empty()) {
        None => entry.set(part, terms),
        Some(nested) if nested.value.is_nested() => {
            let filled = terms
                .fields()
                .iter()
                .filter(|(_, node)| !node.value.is_empty());
            filled.for_each(|(key, node)| set_once(nested, key, node.clone(), log));
        }
        Some(attribute) => log.error(
            &attribute.place,
            format!(
                "`{part}` is an attribute here, and a table at {}; rename the attribute",
                terms.place
            ),
        ),
    }
}

/// Turns columns such as `batch.cost` into nested tables, and drops what only served to join the tables.
pub(super) fn nest(entry: &mut Node, is_product: bool, log: &mut Log) {
    let Value::Map(fields) = &mut entry.value else {
        return;
    };
    fields.retain(|(key, node)| {
        key != OTHER_ID && !(is_product && key == "unit" && !node.value.is_numeric())
    });
    let dotted: Vec<_> = fields
        .extract_if(.., |(key, _)| {
            key.contains('.') && PRODUCTS.keys.contains(&key.as_str())
        })
        .collect();
    for (key, node) in dotted
        .into_iter()
        .filter(|(_, node)| !node.value.is_empty())
    {
        let (part, key) = key.split_once('.').unwrap_or_default();
        let place = node.place.clone();
        set_nested(entry, part, Value::map([(key, node)]).at(place), log);
    }
}

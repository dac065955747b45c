//! Builds an item's entry, with its `batch` and `storage`, from the rows and columns of several tables.

use crate::log::Log;
use crate::node::{Node, Value};
use crate::tables::layout::{PRODUCTS, RESOURCES};
use crate::text::keyword;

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

/// Turns columns such as `batch.cost` into nested tables.
pub(super) fn nest(entry: &mut Node, log: &mut Log) {
    let Value::Map(fields) = &mut entry.value else {
        return;
    };
    let dotted: Vec<_> = fields
        .extract_if(.., |(key, _)| {
            key.contains('.')
                && [PRODUCTS.keys, RESOURCES.keys]
                    .iter()
                    .any(|keys| keys.contains(&key.as_str()))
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

/// Sets a key that two tables may hold. They must agree.
pub(super) fn set_once(entry: &mut Node, key: &str, node: Node, log: &mut Log) {
    let spelling = |node: &Node| keyword(&node.value.spelling());
    match entry.filled(key) {
        Some(first) if spelling(first) != spelling(&node) => {
            log.error(
                &node.place,
                format!("this gives another `{key}` than {}; keep one", first.place),
            );
        }
        Some(_) => {}
        None => entry.set(key, node),
    }
}

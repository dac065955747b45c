//! Joins price lists: the rows of one offer, the table of breaks, and what an item's own row says about buying it.

mod breaks;
mod of_items;
mod offers;

pub(super) use self::breaks::join_breaks;
pub(super) use self::of_items::settle_own_prices;
pub(super) use self::offers::merged;
use super::ids::Ids;
use crate::node::{Node, Value};

/// The id of an offer, given or implied.
pub(super) fn offer_id(offer: &Node) -> String {
    offer.text_of("id").map_or_else(
        || format!("{}@{}", offer.label("item"), offer.label("supplier")),
        String::from,
    )
}

/// Spells the id under `key` as its own table does.
pub(super) fn respell(row: &mut Node, key: &str, ids: &Ids) -> Option<usize> {
    let index = ids.find(&row.text_of(key)?)?;
    row.get_mut(key)?.value = Value::Text(ids.all[index].clone());
    Some(index)
}

/// Where an item's own row says how it is bought. A product's own `price` is not among that.
pub(super) fn buying_terms<'a>(entry: &'a Node, table: &str) -> Option<&'a Node> {
    if table == "materials" {
        Some(entry)
    } else {
        entry.aside().buying.as_ref()
    }
}

pub(super) fn buying_terms_mut<'a>(entry: &'a mut Node, table: &str) -> Option<&'a mut Node> {
    if table == "materials" {
        Some(entry)
    } else {
        entry.aside_mut().buying.as_mut()
    }
}

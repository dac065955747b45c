//! What an item's own row says about buying it: a price or only a book value, and terms for its offers.

use std::collections::HashMap;

use super::buying_terms_mut;
use crate::log::Log;
use crate::node::{Node, Value};
use crate::place::Place;
use crate::text::some_of;

/// Who sells an item whose own price must become an offer.
const NO_SUPPLIER: &str = "(no supplier named)";

/// The terms of an item that hold for those of its offers that state none.
const TERMS: [&str; 4] = ["pack", "min_order", "order_cost", "lead_time"];

/// The items whose book value is used, and those whose is not.
#[derive(Default)]
struct BookValues {
    place: Option<Place>,
    used: Vec<String>,
    unused: Vec<String>,
}

/// Lets a book value be a price only where there is no offer, and passes an item's terms on to its offers.
pub(crate) fn settle_own_prices(root: &mut Node, log: &mut Log) {
    let mut offers = root
        .list_mut("offers")
        .map(std::mem::take)
        .unwrap_or_default();
    let mut by_item: HashMap<String, Vec<usize>> = HashMap::new();
    for (at, offer) in offers.iter().enumerate() {
        by_item
            .entry(offer.label("item").into())
            .or_default()
            .push(at);
    }
    let mut book_values = BookValues::default();
    for table in ["materials", "products"] {
        for entry in root.items_mut(table) {
            let (id, is_listed) = (entry.label("id").into_owned(), entry.aside().is_from_master);
            let is_made = entry.filled("recipe").is_some();
            let of_item = by_item.get(&id).map_or(&[][..], Vec::as_slice);
            let Some(terms) = buying_terms_mut(entry, table) else {
                continue;
            };
            let was_priced = terms.filled("price").is_some();
            if is_made {
                terms.remove("price");
            }
            book_values.judge(&id, terms, !of_item.is_empty(), log);
            let price = terms.filled("price").cloned();
            // Offers in that box have their own pack, and the others have none.
            if price.is_none() && terms.aside().is_boxed && terms.items_of("breaks").is_empty() {
                terms.remove("pack");
            }
            let is_passed_on = price.is_none() && (is_listed || was_priced);
            for (key, term) in TERMS.map(|key| (key, terms.filled(key).cloned())) {
                let term = term.filter(|term| {
                    (is_passed_on || key == "lead_time" && is_listed) && !term.value.is_nothing()
                });
                for &at in of_item {
                    if let Some(term) = term.clone().filter(|_| offers[at].filled(key).is_none()) {
                        offers[at].set(key, term);
                    }
                }
            }
            let is_late = is_listed && terms.nonzero("lead_time").is_some();
            if price.is_some() && (table == "products" || is_late) {
                offers.push(as_offer(&id, terms));
            } else if is_passed_on {
                TERMS.into_iter().for_each(|key| drop(terms.remove(key)));
            } else if is_listed {
                terms.remove("lead_time");
            }
        }
    }
    book_values.report(log);
    offers
        .into_iter()
        .for_each(|offer| root.append("offers", offer));
}

/// Only an offer can be for a product, or take time to arrive.
fn as_offer(id: &str, terms: &mut Node) -> Node {
    let text = |text: &str| terms.with(Value::text(text));
    let mut offer = terms.with(Value::map([
        ("item", text(id)),
        ("supplier", text(NO_SUPPLIER)),
    ]));
    for key in ["price", "pricing", "breaks"].into_iter().chain(TERMS) {
        terms
            .take(key)
            .into_iter()
            .for_each(|node| offer.set(key, node));
    }
    offer
}

impl BookValues {
    /// Removes a book value that must not be a price.
    fn judge(&mut self, id: &str, terms: &mut Node, has_offers: bool, log: &mut Log) {
        // With breaks of its own, it is a price list.
        let is_book_value = terms.aside().is_book_value && terms.items_of("breaks").is_empty();
        let Some(price) = terms.filled("price").filter(|_| is_book_value) else {
            return;
        };
        self.place.get_or_insert_with(|| price.place.clone());
        if has_offers {
            terms.remove("price");
            self.unused.push(id.into());
        } else if price.value.is_nothing() {
            let doubt = format!(
                "`{id}` has no offer and a book value of 0, so it would be free; give it an offer, or a column called `price` if it is free"
            );
            log.doubt(&price.place, doubt);
        } else {
            self.used.push(id.into());
        }
    }

    fn report(self, log: &mut Log) {
        let Some(place) = self.place.filter(|_| !self.unused.is_empty()) else {
            return;
        };
        let used = Some(&self.used).filter(|used| !used.is_empty());
        let used = used.map_or(String::new(), |used| {
            format!(", and is used for {}", some_of(used))
        });
        let doubt = format!(
            "this column is a book value, which is a price only for an item that has no offer; it is not used for {}{used}. A column called `price` always is one",
            some_of(&self.unused)
        );
        log.warn(&place, doubt);
    }
}

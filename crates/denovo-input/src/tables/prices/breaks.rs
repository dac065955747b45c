//! Joins the table of breaks to the price lists.

use std::collections::HashMap;

use super::{offer_id, respell};
use crate::log::Log;
use crate::node::{Node, Qualifier, Value};
use crate::tables::ids::{Ids, Items};
use crate::tables::meaning::buying;
use crate::tables::meaning::money::apply_currency;
use crate::tables::meaning::units::Counted;
use crate::tables::nesting::set_once;

/// Adds a row, and any tiers that stand side by side in it, to the breaks of `entry`.
fn append_break(mut row: Node, entry: &mut Node, log: &mut Log) {
    row.remove("material");
    row.remove("unit");
    if let Some(pricing) = row.take("pricing") {
        set_once(entry, "pricing", pricing, log);
    }
    if let Some(Node {
        value: Value::List(tiers),
        ..
    }) = row.remove("breaks")
    {
        tiers
            .into_iter()
            .for_each(|tier| entry.append("breaks", tier));
        if row.fields().iter().all(|(_, node)| node.value.is_empty()) {
            return;
        }
        row.part("from", Value::Number(0.0));
    }
    entry.append("breaks", row);
}

/// Adds each row of the `breaks` table to its material, or to the offer that it picks.
pub(crate) fn join_breaks(rows: Vec<Node>, items: &Items, root: &mut Node, log: &mut Log) {
    let offers = Ids::new("offer", root.items_of("offers").iter().map(offer_id));
    let suppliers = Ids::of_entries("supplier", root.items_of("suppliers"));
    let mut by_pair: HashMap<(String, String), Vec<usize>> = HashMap::new();
    for (index, offer) in root.items_of("offers").iter().enumerate() {
        let part = |key| offer.text_of(key).unwrap_or_default().into_owned();
        by_pair
            .entry((part("item"), part("supplier").to_lowercase()))
            .or_default()
            .push(index);
    }
    if offers.all.is_empty()
        && let Some(node) = rows
            .iter()
            .find_map(|row| row.filled("supplier").or(row.filled("offer")))
    {
        log.warn(
            &node.place,
            "the model has no offers, so this column is ignored",
        );
    }
    for mut row in rows {
        respell(&mut row, "supplier", &suppliers);
        let [supplier, offer] =
            ["supplier", "offer"].map(|key| row.take(key).filter(|_| !offers.all.is_empty()));
        let target = if let Some(offer) = offer {
            offers
                .require(offer.value.as_text().as_deref(), &offer.place, log)
                .map(|index| ("offers", index))
        } else {
            items.all.named_in(&row, "material", log).and_then(|item| {
                let id = &items.all.all[item];
                let Some(supplier) = supplier else {
                    let (table, index) = items.locate(item);
                    if table == "products" {
                        log.error(row.locate(&["material"]), format!("`{id}` is a product; name the `supplier` whose offer this break is for"));
                    }
                    return (table == "materials").then_some((table, index));
                };
                let name = supplier.value.as_text().unwrap_or_default();
                let fault = match by_pair.get(&(id.clone(), name.to_lowercase())).map(Vec::as_slice) {
                    Some(&[index]) => return Some(("offers", index)),
                    Some(_) => format!("`{name}` has several offers for `{id}`; name one in an `offer` column"),
                    None => format!("`{name}` has no offer for `{id}`; add one to the offers"),
                };
                log.error(&supplier.place, fault);
                None
            })
        };
        let Some((table, index)) = target else {
            continue;
        };
        if row.aside().covers.is_some() {
            log.error(&row.place, "this break holds in some periods only; list it as a row of the `offers`, which may have dates");
        }
        let list = &root.items_of(table)[index];
        let item = if table == "offers" {
            items.named(list, "item").map(|item| items.get(root, item))
        } else {
            Some(list)
        };
        if let Some(item) = item.map(Counted::of) {
            buying::convert(&mut row, Some("unit"), &item, Some(list), log);
        }
        apply_currency(&mut row, list.filled(Qualifier::Currency), log);
        append_break(row, &mut root.items_mut(table)[index], log);
    }
}

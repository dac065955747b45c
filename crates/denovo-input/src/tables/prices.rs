//! Joins price lists: the rows of one offer, and the table of breaks.

use std::collections::HashMap;

use super::ids::{Ids, Items};
use super::recipes::require_same_unit;
use crate::log::Log;
use crate::node::{Node, Value};

/// Marks an offer whose rows quote all its prices, so that less than the first tier cannot be ordered.
pub(crate) const FROM_TIERS: &str = "\ttiers";

/// The id of an offer, given or implied.
pub(super) fn offer_id(offer: &Node) -> String {
    let part = |key| offer.text_of(key).unwrap_or_default();
    offer.text_of("id").map_or_else(
        || format!("{}@{}", part("item"), part("supplier")),
        String::from,
    )
}

/// Spells each row's item and supplier as their own tables do, and merges the rows that are tiers of one offer.
pub(super) fn offers(rows: Vec<Node>, items: &Items, root: &mut Node, log: &mut Log) -> Vec<Node> {
    let suppliers = Ids::of_entries("supplier", root.items_of("suppliers"));
    let (mut groups, mut positions) = (Vec::<Vec<Node>>::new(), HashMap::new());
    for mut row in rows {
        if row.text_of("item").is_some_and(|id| items.all.is_sum(&id)) {
            items.all.named_in(&row, "item", log);
            continue;
        }
        if let Some(item) = respell(&mut row, "item", &items.all) {
            require_same_unit(&mut row, items.entry(root, item), log);
        }
        row.remove("unit");
        respell(&mut row, "supplier", &suppliers);
        let position = *positions.entry(offer_id(&row)).or_insert(groups.len());
        groups.resize_with(groups.len().max(position + 1), Vec::new);
        groups[position].push(row);
    }
    groups
        .into_iter()
        .flat_map(|rows| merge_tiers(rows, log))
        .collect()
}

fn respell(row: &mut Node, key: &str, ids: &Ids) -> Option<usize> {
    let index = ids.find(&row.text_of(key)?)?;
    row.get_mut(key)?.value = Value::Text(ids.all[index].clone());
    Some(index)
}

/// Rows that differ only in their price and in `from` or `min_order` are one offer. Others are left to the model.
fn merge_tiers(mut rows: Vec<Node>, log: &mut Log) -> Vec<Node> {
    let has = |key| rows.iter().any(|row| row.filled(key).is_some());
    let start = if has("from") || has("to") {
        "from"
    } else {
        "min_order"
    };
    let mut terms: HashMap<&str, String> = HashMap::new();
    let mut fields = rows.iter().flat_map(Node::fields).filter(|(key, node)| {
        !node.value.is_empty() && ![start, "price", "to"].contains(&key.as_str())
    });
    let is_one_offer = fields.all(|(key, node)| {
        let text = node.value.as_text().unwrap_or_default();
        *terms.entry(key).or_insert_with(|| text.to_string()) == text
    });
    let has_tiers = start == "from" || (rows.len() > 1 && has("min_order"));
    if !has_tiers || !is_one_offer {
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
            .unwrap_or_else(|| Value::Number(0.0).at(row.place.clone()));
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

/// Adds each row of the `breaks` table to its material, or to the offer that it picks.
pub(super) fn join_breaks(rows: Vec<Node>, items: &Items, root: &mut Node, log: &mut Log) {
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
                require_same_unit(&mut row, items.entry(root, item), log);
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
        let entry = &mut root.items_mut(table)[index];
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
                continue;
            }
            row.part("from", Value::Number(0.0));
        }
        entry.append("breaks", row);
    }
}

/// Sets a key that two tables may hold. They must agree.
pub(super) fn set_once(entry: &mut Node, key: &str, node: Node, log: &mut Log) {
    let spelling = |node: &Node| node.value.as_text().map(|text| crate::text::keyword(&text));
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

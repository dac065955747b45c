//! Reads recipes and yields, and puts each amount into its product, in the unit of its material.

use std::collections::HashMap;

use super::columns::Context;
use super::ids::Items;
use super::layout::Layout;
use super::pointer::Mapping;
use super::table::Table;
use super::{matrix, records};
use crate::containers::grid::Grid;
use crate::log::Log;
use crate::node::{Format, Node, Scaled, Value};
use crate::text::unit;

/// Records of product, material and amount, from rows of those or from a matrix.
pub(super) fn read(
    grid: Grid,
    layout: &Layout,
    mapping: &Mapping,
    items: &Items,
    log: &mut Log,
) -> Option<Vec<Node>> {
    let expected = "the headings product, material, amount, or with the ids of the products or of the materials";
    let is_id = |text: &str| items.all.find_id(text).is_some();
    let table = Table::new(
        grid,
        &|text| layout.key_of(text).is_some(),
        &is_id,
        mapping,
        expected,
        log,
    )?;
    let keys = table
        .columns
        .iter()
        .filter_map(|column| match &column.mapped {
            Some(key) => layout.key_of(key),
            None => layout
                .key_of(&column.heading)
                .filter(|_| !is_id(&column.heading)),
        });
    if keys.filter(|&key| key != "unit").count() >= 2 {
        records::read(&table, layout, Context::default(), log)
    } else {
        matrix::read(&table, layout, items, log)
    }
}

/// Adds each row to the map `key` of its product. A product that has a row gets the map, even if the row is faulty.
pub(super) fn join(rows: Vec<Node>, key: &str, items: &Items, root: &mut Node, log: &mut Log) {
    let mut assumed_units = HashMap::new();
    for mut row in rows {
        let columns = [(&items.products, "product"), (&items.all, "material")];
        if let Some((ids, key)) = columns
            .into_iter()
            .find(|(ids, key)| row.text_of(key).is_some_and(|id| ids.is_sum(&id)))
        {
            ids.named_in(&row, key, log);
            continue;
        }
        let [product, item] = columns.map(|(ids, key)| ids.named_in(&row, key, log));
        let Some(product) = product else { continue };
        let place = row.locate(&["amount"]).clone();
        let amount = row.take("amount");
        if amount.is_none() {
            log.error(
                &place,
                "the row has no `amount`; fill it in, or remove the row",
            );
        }
        let line = item.zip(amount).map(|(item, amount)| {
            let entry = items.entry(root, item);
            let factor =
                given_unit(&row, &amount).map_or(1.0, |given| match entry.text_of("unit") {
                    Some(own) => conversion(&given, &own, &items.all.all[item], log),
                    None => assume_unit(
                        &given,
                        &items.all.all[item],
                        assumed_units.entry(item).or_default(),
                        log,
                    ),
                });
            let per = row.take("per");
            let is_as_written = factor == 1.0 && per.is_none();
            (
                items.all.all[item].clone(),
                if is_as_written {
                    amount
                } else {
                    Value::Scaled(
                        Scaled {
                            amount,
                            factor,
                            per,
                        }
                        .into(),
                    )
                    .at(place)
                },
            )
        });
        if let Some(Node {
            value: Value::Map(lines),
            ..
        }) = root.items_mut("products")[product].part(key, Value::Map(Vec::new()))
        {
            lines.extend(line);
        }
    }
}

/// The unit in the row, or else in the cell format of its amount.
fn given_unit(row: &Node, amount: &Node) -> Option<Node> {
    row.filled("unit").cloned().or_else(|| match &amount.value {
        Value::Formatted(_, Format::Mark(mark)) if unit::is_unit(mark) => {
            Some(Value::text(mark).at(amount.place.clone()))
        }
        _ => None,
    })
}

fn conversion(given: &Node, own: &str, id: &str, log: &mut Log) -> f64 {
    let name = given.value.as_text().unwrap_or_default();
    unit::factor(&name, own).unwrap_or_else(|| {
        let fault = format!("the unit `{name}` cannot be converted to `{own}`, the unit of `{id}`; give the amount in `{own}`");
        log.error(&given.place, fault);
        1.0
    })
}

/// An item with no unit of its own is taken to be in the one unit that all its rows have.
fn assume_unit(given: &Node, id: &str, assumed: &mut Option<String>, log: &mut Log) -> f64 {
    let name = given.value.as_text().unwrap_or_default();
    let is_first = assumed.is_none();
    let first = assumed.get_or_insert_with(|| name.to_string());
    if unit::is_small(&name) || unit::factor(&name, first) != Some(1.0) {
        log.error(&given.place, format!("this amount is in `{name}`, but `{id}` has no `unit`; give it the unit that its price is for"));
    } else if is_first && !unit::is_count(&name) {
        log.warn(
            &given.place,
            format!("`{id}` has no `unit`, so it is taken to be counted and priced in `{name}`"),
        );
    }
    1.0
}

/// Prices and stock are not converted, so a row's unit must be its item's.
pub(super) fn require_same_unit(row: &mut Node, item: &Node, log: &mut Log) {
    if let Some(given) = row.take("unit")
        && let Some((name, own)) = given.value.as_text().zip(item.text_of("unit"))
        && unit::factor(&name, &own) != Some(1.0)
    {
        let id = item.text_of("id").unwrap_or_default();
        log.error(&given.place, format!("this row is in `{name}`, but the unit of `{id}` is `{own}`; give its prices and quantities in `{own}`"));
    }
}

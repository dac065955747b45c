//! Completes the calendar: a value for each period, no demand where none is listed, and no trade outside a row's dates.

use std::collections::HashMap;

use super::entry;
use super::rows::{report_outside, unknown_period};
use crate::log::Log;
use crate::node::{Node, Value};
use crate::place::Place;

use crate::tables::periods::{Periods, Placed};
use crate::tables::prices::offer_id;
use crate::text::some_of;

/// The position in the calendar of each subject and key.
fn positions(root: &Node) -> HashMap<(&'static str, String, String), usize> {
    let subject = |(at, entry): (usize, &Node)| {
        let kind = ["product", "material", "offer"]
            .into_iter()
            .find(|kind| entry.filled(kind).is_some())?;
        Some((
            (kind, entry.label(kind).into(), entry.label("key").into()),
            at,
        ))
    };
    root.items_of("calendar")
        .iter()
        .enumerate()
        .filter_map(subject)
        .collect()
}

/// Turns `values` that name their periods, as in `{ feb = 20 }`, into a list.
pub(crate) fn order_values(root: &mut Node, periods: &Periods, log: &mut Log) {
    for entry in root.items_mut("calendar") {
        let Some(named) = entry
            .get_mut("values")
            .filter(|values| matches!(values.value, Value::Map(_)))
        else {
            continue;
        };
        let labels: Vec<_> = named
            .fields()
            .iter()
            .map(|(label, _)| label.as_str())
            .collect();
        let order = periods.order_in(&labels, &named.place, log);
        let (mut values, mut outside) = (
            vec![named.with(Value::Empty); periods.names.len()],
            Vec::new(),
        );
        for (label, cell) in named.fields() {
            match periods.place(label, order) {
                Placed::In(period) if values[period].value.is_empty() => {
                    values[period] = cell.clone()
                }
                Placed::In(period) => log.error(
                    &cell.place,
                    format!(
                        "two values fall in the period `{}`; keep one",
                        periods.names[period]
                    ),
                ),
                Placed::Outside => outside.push(cell.place.clone()),
                Placed::Unknown => log.error(&cell.place, unknown_period(label)),
            }
        }
        report_outside(
            outside.len(),
            "value",
            outside.first().unwrap_or(&named.place),
            log,
        );
        named.value = Value::List(values);
    }
}

/// Beside a table of demand, a product with no figure and no `max` sells only what it must.
pub(crate) fn fill_demand(root: &mut Node, table: &Place, log: &mut Log) {
    let positions = positions(root);
    let count = crate::tables::time_settings::names(root).len();
    let mut unlisted = Vec::new();
    for index in 0..root.items_of("products").len() {
        let product = &root.items_of("products")[index];
        let id = product.label("id").into_owned();
        let at = |key: &str| positions.get(&("product", id.clone(), key.into())).copied();
        let is_priced = product.filled("price").is_some() || at("price").is_some();
        if product.filled("max").is_some() || !is_priced && at("max").is_none() {
            continue;
        }
        let usual = product
            .filled("min")
            .cloned()
            .unwrap_or_else(|| product.with(Value::Number(0.0)));
        let by_period =
            at("min").map(|at| root.items_of("calendar")[at].items_of("values").to_vec());
        let least = |period: usize| {
            let in_period = by_period.as_ref().and_then(|values| values.get(period));
            in_period
                .filter(|cell| !cell.value.is_empty())
                .unwrap_or(&usual)
                .clone()
        };
        match at("max") {
            Some(at) => {
                let cells = root.items_mut("calendar")[at]
                    .items_mut("values")
                    .iter_mut()
                    .enumerate();
                cells
                    .filter(|(_, cell)| cell.value.is_empty())
                    .for_each(|(period, cell)| *cell = least(period));
                continue;
            }
            None if by_period.is_some() => root.append(
                "calendar",
                entry(
                    "product",
                    id.clone(),
                    Some("max".into()),
                    (0..count).map(least).collect(),
                    table,
                ),
            ),
            None => root.items_mut("products")[index].set("max", usual),
        }
        unlisted.push(id);
    }
    if !unlisted.is_empty() {
        log.warn(table, format!("there is no demand for {}, so none is sold beyond a `min`; add a row, or give the product a `max`", some_of(&unlisted)));
    }
}

/// Sets a limit of 0 in each period that the dates of a product, a material or an offer do not cover.
pub(crate) fn close_periods(root: &mut Node) {
    let positions = positions(root);
    let mut closed = Vec::new();
    for (kind, table) in [
        ("product", "products"),
        ("material", "materials"),
        ("offer", "offers"),
    ] {
        for (row, covers) in root
            .items_of(table)
            .iter()
            .filter_map(|row| Some((row, row.aside().covers.clone()?)))
        {
            let keys: &[&str] = match (kind, row.filled("price").is_some()) {
                ("product", true) => &["min", "max"],
                ("product", false) => &["batch.max"],
                ("material", false) => &[],
                _ => &["max"],
            };
            closed.extend(keys.iter().map(|&key| {
                (
                    (kind, offer_id(row), key.to_string()),
                    covers.clone(),
                    row.place.clone(),
                )
            }));
        }
    }
    for (subject, covers, place) in closed {
        let at = positions.get(&subject).copied().unwrap_or_else(|| {
            let blanks = vec![Value::Empty.at(place.clone()); covers.len()];
            root.append(
                "calendar",
                entry(subject.0, subject.1, Some(subject.2), blanks, &place),
            );
            root.items_of("calendar").len() - 1
        });
        let cells = root
            .items_mut("calendar")
            .get_mut(at)
            .into_iter()
            .flat_map(|entry| entry.items_mut("values"));
        cells
            .zip(covers)
            .filter(|(_, counts)| !counts)
            .for_each(|(cell, _)| cell.value = Value::Number(0.0));
    }
}

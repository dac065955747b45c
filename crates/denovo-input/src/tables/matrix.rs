//! Reads recipes or yields that are a matrix, either way round, into records of product, material and amount.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::columns::{LEAVE_OUT, record_reading};
use super::ids::{Ids, Items};
use super::layout::{Layout, split_unit};
use super::names::{is_harmless, is_remark};
use super::records::{check_unheaded, is_index};
use super::table::{Column, Table};
use crate::log::Log;
use crate::node::{Node, Value};
use crate::place::Place;

pub(super) fn read(
    table: &Table,
    layout: &Layout,
    items: &Items,
    log: &mut Log,
) -> Option<Vec<Node>> {
    if table.rows.is_empty() {
        return Some(Vec::new());
    }
    let Some(labels) = label_column(table, &items.all) else {
        let fault = format!(
            "no column of the {} holds ids; start each row with the id of a product or a material",
            layout.name
        );
        return log.give_up(&table.place, fault);
    };
    check_unheaded(table, Some(labels), true, log);
    let (down, across) = orientation(table, layout, items, labels, log)?;
    let (mut columns, mut seen, mut units, mut shown) =
        (HashMap::new(), HashSet::new(), None, Vec::new());
    for column in &table.columns {
        let (heading, place) = (id_in(column, across), &column.place);
        let is_id = across.find(heading).is_some();
        shown.push(if place.column == labels {
            Some(down.kind.into())
        } else if !is_id && layout.key_of(heading) == Some("unit") && down.kind == "material" {
            units = Some(place.column);
            Some("unit".into())
        } else if !is_id
            && (column.numbers == 0 || is_remark(heading) || heading.starts_with("Unnamed: "))
        {
            report_ignored(table, column, heading, layout, across, log);
            None
        } else {
            once(across, Some(heading), place, &mut seen, log).map(|index| {
                let unit = column
                    .unit()
                    .filter(|_| heading != column.heading || column.unit_below.is_some());
                columns.insert(
                    place.column,
                    (
                        &across.all[index],
                        unit.map(|unit| Value::text(unit).at(place.clone())),
                    ),
                );
                across.all[index].clone()
            })
        });
    }
    record_reading(table, layout.name, shown.into_iter(), log);
    seen.clear();
    let mut amounts = Vec::from_iter(columns.keys().map(|&column| (column, "amount")));
    amounts.sort_unstable();
    table.survey(amounts.into_iter(), &mut log.notation);
    let mut records = Vec::new();
    for row in &table.rows {
        let label = table.cell(row, labels);
        let Some(index) = once(
            down,
            label.value.as_text().as_deref(),
            &label.place,
            &mut seen,
            log,
        ) else {
            continue;
        };
        for (column, amount) in &row.cells {
            // A dash is how accounting formats show 0.
            let is_nothing = amount
                .as_text()
                .is_some_and(|text| ["0", "-", "–", "—"].contains(&text.as_ref()));
            let Some((id, unit)) = columns.get(column).filter(|_| !is_nothing) else {
                continue;
            };
            let place = table.place.at(row.line, *column);
            let text = |text: &String| Value::Text(text.clone()).at(place.clone());
            let fields = [
                (down.kind, text(&down.all[index])),
                (across.kind, text(id)),
                (
                    "amount",
                    log.notation
                        .read("amount", amount.clone().at(place.clone())),
                ),
            ];
            let mut record = Value::map(fields).at(place);
            if let Some(unit) = units
                .map(|column| table.cell(row, column))
                .or_else(|| unit.clone())
            {
                record.set("unit", unit);
            }
            records.push(record);
        }
    }
    Some(records)
}

fn report_ignored(
    table: &Table,
    column: &Column,
    heading: &str,
    layout: &Layout,
    across: &Ids,
    log: &mut Log,
) {
    let place = &column.place;
    if !is_remark(heading) && layout.key_of(heading) != Some("unit") {
        let doubt = format!(
            "the column `{heading}` is no {}, and is ignored",
            across.kind
        );
        match table
            .content(column)
            .filter(|_| !is_harmless(layout.name, heading))
        {
            Some(_) if !heading.starts_with("Unnamed: ") => log.doubt(place, doubt + LEAVE_OUT),
            _ => log.warn(place, doubt),
        }
    }
}

/// A heading without its unit, unless the brackets belong to the id.
fn id_in<'a>(column: &'a Column, ids: &Ids) -> &'a str {
    let bare = split_unit(&column.heading).0;
    if ids.find(&column.heading).is_none() && ids.find(bare).is_some() {
        bare
    } else {
        &column.heading
    }
}

/// Of the columns that no id heads, the one that holds the most ids.
fn label_column(table: &Table, ids: &Ids) -> Option<u32> {
    let headed = table
        .columns
        .iter()
        .filter(|column| ids.find_id(id_in(column, ids)).is_some());
    let headed: HashSet<_> = headed.map(|column| column.place.column).collect();
    let mut counts = BTreeMap::new();
    for (column, value) in table.rows.iter().flat_map(|row| &row.cells) {
        if !headed.contains(column)
            && value
                .as_text()
                .is_some_and(|text| ids.find(&text).is_some())
        {
            *counts.entry(*column).or_insert(0) += 1;
        }
    }
    let best = counts.into_iter().rev().max_by_key(|&(column, count)| {
        (
            count,
            table.position(column).is_some() || !is_index(table, column),
        )
    });
    best.map(|(column, _)| column)
}

/// The ids that run down the side, and those that run across the top.
fn orientation<'a>(
    table: &Table,
    layout: &Layout,
    items: &'a Items,
    labels: u32,
    log: &mut Log,
) -> Option<(&'a Ids, &'a Ids)> {
    let matches = |down: &Ids, across: &Ids| {
        let rows = table
            .rows
            .iter()
            .filter_map(|row| down.find(&row.get(labels).as_text()?));
        rows.count()
            + table
                .columns
                .iter()
                .filter_map(|column| across.find(id_in(column, across)))
                .count()
    };
    let corner = table
        .position(labels)
        .map(|at| &table.columns[at])
        .and_then(|column| {
            let heading = column.name();
            layout
                .key_of(heading)
                .or_else(|| layout.key_of(heading.trim_end_matches(['s', 'S'])))
        });
    let (products, parts) = (&items.products, &items.all);
    match (matches(products, parts).cmp(&matches(parts, products)), corner) {
        (Ordering::Greater, _) | (Ordering::Equal, Some("product")) => Some((products, parts)),
        (Ordering::Less, _) | (_, Some("material")) => Some((parts, products)),
        _ => log.give_up(
            &table.place,
            "the ids do not tell whether the rows are products or materials; head their column `product` or `material`",
        ),
    }
}

fn once(
    ids: &Ids,
    id: Option<&str>,
    place: &Place,
    seen: &mut HashSet<usize>,
    log: &mut Log,
) -> Option<usize> {
    let index = match ids.kind {
        "product" => ids.require(id, place, log)?,
        _ => ids.require_part(id, place, log)?,
    };
    if !seen.insert(index) {
        log.error(
            place,
            format!(
                "{} `{}` is in the table twice; remove one",
                ids.kind, ids.all[index]
            ),
        );
        return None;
    }
    Some(index)
}

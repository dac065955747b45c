//! Sorts the sheets of a workbook, or the files of a folder, by the table that each one is.

use std::collections::HashMap;

use denovo_model::is_near_miss;

use super::columns::{self, ColumnRole, Context};
use super::layout::{
    BATCHES, BREAKS, CONSTRAINTS, ITEMS, Layout, MATERIALS, OFFERS, PRODUCTS, RESOURCES, SETTINGS,
    STORAGE, TABLES, table_names,
};
use super::names::{self, is_remark};
use super::pointer::{Mapping, Origin, Pointer};
use super::records;
use super::table::Table;
use crate::containers::grid::Grid;
use crate::log::Log;
use crate::node::Value;
use crate::place::Place;
use crate::query::source::Named;
use crate::text::{clean, keyword};

/// A sheet with one of these names is that table, whatever it holds. Any other must also have the table's columns.
const CERTAIN: [&str; 8] = [
    "products",
    "materials",
    "recipes",
    "breaks",
    "constraints",
    "objectives",
    "scenarios",
    "settings",
];

const LEAVE_OUT: &str = "or start its name with `note` to leave it out";

/// Reads a sheet or file for a look at its headings, and reports nothing.
pub(crate) type Peek<'a> = &'a mut dyn FnMut(&Origin, &Layout) -> Option<Grid>;

/// An item master is found by what the other tables lack, and not by its name alone.
fn layouts() -> impl Iterator<Item = &'static Layout> {
    let tables = TABLES.into_iter().filter(|layout| !layout.is(&ITEMS));
    tables.chain([&SETTINGS])
}

/// Whether a sheet of this name may hold both products and materials.
fn may_be_master(name: &str) -> bool {
    ["item", "items"].contains(&keyword(name).as_str())
        || [name, &format!("{name}s")]
            .iter()
            .any(|name| names::sheet(name).contains(&"items"))
}

fn own_name(name: &str) -> Option<&'static Layout> {
    let word = keyword(&clean(name));
    layouts().find(|layout| layout.name == word || layout.name.strip_suffix('s') == Some(&word))
}

/// The tables that a sheet of this name may be, likeliest first.
pub(crate) fn candidates(name: &str) -> Vec<&'static Layout> {
    let named = |name: &str| {
        names::sheet(name)
            .into_iter()
            .filter_map(|table| layouts().find(|layout| layout.name == table))
            .collect::<Vec<_>>()
    };
    own_name(name)
        .into_iter()
        .chain(named(name))
        .chain(named(&format!("{name}s")))
        .fold(Vec::new(), |mut layouts: Vec<&Layout>, layout| {
            if layouts.iter().all(|known| known.name != layout.name) {
                layouts.push(layout);
            }
            layouts
        })
}

/// The table in a grid and the roles of its columns, if it has all the columns that `layout` needs.
pub(crate) fn fit(grid: Grid, layout: &Layout) -> Option<(Table, Vec<ColumnRole>)> {
    let log = &mut Log::default();
    let table = Table::with_layout(grid, layout, &Mapping::default(), log)?;
    let attributes = layout.has_attributes().then_some(&[][..]);
    let roles = columns::roles(
        &table,
        layout,
        Context {
            attributes,
            periods: None,
        },
        log,
    );
    let keys = roles
        .iter()
        .filter(|role| match role {
            ColumnRole::Key(key) => !layout.is_qualifier(key) && *key != "unit",
            other => matches!(other, ColumnRole::Tier(_)),
        })
        .count();
    let least = if layout.is_one_of(&[&BATCHES, &STORAGE]) {
        2
    } else {
        1
    };
    (records::missing(layout, &roles).is_empty() && keys >= least).then_some((table, roles))
}

/// Whether the table at `origin` may be one of `layout`, which its name suggests: alone, or among others.
fn fits(layout: &Layout, origin: &Origin, is_only_one: bool, peek: Peek) -> bool {
    let mut has = |is_enough: &dyn Fn(&[ColumnRole]) -> bool| {
        let fitted = peek(origin, layout).and_then(|grid| fit(grid, layout));
        fitted.is_some_and(|(_, roles)| is_enough(&roles))
    };
    match layout.name {
        // What heads their columns depends on the other tables.
        "recipes" | "yields" | "routings" | "calendar" | "demand" => true,
        "products" => is_only_one,
        // An inventory with no terms of storage is a list of stock.
        "storage" if !is_only_one => has(&|roles| {
            ["cost", "max", "closing"]
                .iter()
                .any(|key| roles.contains(&ColumnRole::Key(key)))
        }),
        "materials" => has(&|roles| is_only_one || roles.contains(&ColumnRole::Key("price"))),
        _ => has(&|_| true),
    }
}

/// Whether a sheet holds resources. One called `resources` that could be a list of materials, with `capacity` as
/// their `max`, is that unless the `others` show that it is not.
fn holds_resources(name: &str, origin: &Origin, others: &[&str], peek: Peek) -> bool {
    let Some((_, roles)) = peek(origin, &RESOURCES).and_then(|grid| fit(grid, &RESOURCES)) else {
        return false;
    };
    let has = |key: &&'static str| roles.contains(&ColumnRole::Key(key));
    let only_of_resources = RESOURCES
        .keys
        .iter()
        .filter(|key| key.contains('.') || ["count", "upkeep"].contains(key));
    let is_materials = |other: &&str| {
        *other != name
            && candidates(other)
                .first()
                .is_some_and(|first| ["materials", "routings"].contains(&first.name))
            || may_be_master(other)
    };
    let is_old_name = names::sheet(name).contains(&"materials") || own_name(name).is_some();
    has(&"capacity")
        && (!is_old_name
            || !has(&"price")
            || only_of_resources.into_iter().any(has)
            || others.iter().any(is_materials))
}

/// A mistyped name must not drop a table unnoticed.
pub(crate) fn sort(
    named: Vec<(Named, Origin)>,
    peek: Peek,
    log: &mut Log,
) -> HashMap<&'static str, Pointer> {
    let (mut found, mut others, mut unplaced) = (HashMap::new(), Vec::new(), Vec::new());
    let mut master = None;
    let all_names: Vec<String> = named.iter().map(|(sheet, _)| sheet.name.clone()).collect();
    let all_names: Vec<&str> = all_names.iter().map(String::as_str).collect();
    let twice = |table| format!("there are two {table} tables; remove or rename one");
    for (Named { name, place }, origin) in named {
        match own_name(&name)
            .map(|layout| layout.name)
            .filter(|table| CERTAIN.contains(table))
        {
            Some(table) if found.insert(table, Pointer::from(origin.clone())).is_some() => {
                log.error(&place, twice(table))
            }
            None if !is_remark(&name)
                && !["readme", "help", "plan", "weights"].contains(&keyword(&name).as_str()) =>
            {
                others.push((Named { name, place }, origin))
            }
            _ => {}
        }
    }
    let mut certain: Vec<_> = found.keys().copied().collect();
    // A table's own name wins over its other names.
    others.sort_by_key(|(named, _)| own_name(&named.name).is_none());
    for (named, origin) in others {
        let mut candidates = candidates(&named.name);
        if candidates.iter().any(|layout| layout.is(&PRODUCTS))
            && certain.contains(&"products")
            && keyword(&named.name).starts_with("item")
        {
            candidates.push(&MATERIALS);
        }
        if candidates.iter().any(|layout| layout.is(&RESOURCES)) {
            let holds = holds_resources(&named.name, &origin, &all_names, peek);
            candidates.retain(|layout| (layout.is(&RESOURCES)) == holds);
        }
        let is_only_one = candidates.len() == 1;
        match candidates
            .into_iter()
            .filter(|layout| !certain.contains(&layout.name))
            .find(|layout| fits(layout, &origin, is_only_one, peek))
        {
            Some(layout) if found.contains_key(layout.name) => {
                log.error(&named.place, twice(layout.name))
            }
            Some(layout) => {
                certain.extend(
                    own_name(&named.name)
                        .map(|table| table.name)
                        .filter(|&table| table == layout.name),
                );
                master = master.or(may_be_master(&named.name).then_some(layout.name));
                found.insert(
                    layout.name,
                    Pointer {
                        is_guess: true,
                        ..origin.into()
                    },
                );
            }
            None => unplaced.push((named, origin)),
        }
    }
    let lists = ["products", "materials"]
        .into_iter()
        .filter(|table| found.contains_key(table));
    if lists.eq(master) && (found.contains_key("recipes") || is_resale(&found, peek)) {
        let sole = master.and_then(|table| found.remove(table));
        found.extend(sole.map(|pointer| ("items", pointer)));
    }
    for (Named { name, place }, origin) in unplaced {
        report_unplaced(
            &name,
            &place,
            &origin,
            &|table| !found.contains_key(table),
            peek,
            log,
        );
    }
    found
}

/// The products have a cost, and no expression can mean it for an attribute.
fn is_resale(found: &HashMap<&'static str, Pointer>, peek: Peek) -> bool {
    let is_cost = |heading: &str| ITEMS.key_of(heading) == Some("cost");
    let has_expressions = ["objectives", "constraints"]
        .iter()
        .any(|table| found.contains_key(table));
    let products = found.get("products").filter(|_| !has_expressions);
    products
        .and_then(|pointer| peek(&pointer.origin, &ITEMS))
        .is_some_and(|grid| grid.most_headings(&is_cost) > 0)
}

/// Refuses a sheet that is no table but looks like one, and warns of any other.
fn report_unplaced(
    name: &str,
    place: &Place,
    origin: &Origin,
    is_missing: &dyn Fn(&str) -> bool,
    peek: Peek,
    log: &mut Log,
) {
    let is_old_list = own_name(name).is_some();
    let mut has_columns = |layout: &&Layout| {
        is_missing(layout.name)
            && !is_old_list
            && peek(origin, layout)
                .and_then(|grid| fit(grid, layout))
                .is_some()
    };
    if let Some(table) = CERTAIN
        .iter()
        .find(|table| is_missing(table) && is_near_miss(name, table))
    {
        log.give_up::<()>(
            place,
            format!("there is no table `{name}`; did you mean `{table}`?"),
        );
    } else if let Some(layout) = [&OFFERS, &BREAKS, &CONSTRAINTS]
        .into_iter()
        .find(&mut has_columns)
    {
        log.error(place, format!("`{name}` is not read, but has the columns of the {0} table; name it `{0}`, {LEAVE_OUT}", layout.name));
    } else if let [layout, ..] = candidates(name)[..]
        && candidates(name).iter().all(|other| is_missing(other.name))
        && layout.is_one_of(&[&BREAKS, &OFFERS, &BATCHES])
        && let Some(grid) = peek(origin, layout)
        && is_meant_as(name, layout, &grid)
        && has_numbers(Some(grid))
    {
        log.error(place, format!("`{name}` lacks the columns of the {} table, which has {}; rename its columns, {LEAVE_OUT}", layout.name, layout.keys.join(", ")));
    } else if names::suggests_limit(name) && has_numbers(peek(origin, &MATERIALS)) {
        log.error(place, format!("`{name}` is not read, but its name suggests limits; move them to the model's tables, {LEAVE_OUT}"));
    } else if let Some(layout) = own_name(name) {
        log.doubt_before_settings(place, ignored(name, layout));
    } else {
        let tables = table_names().join(", ");
        log.warn(
            place,
            format!("`{name}` is ignored; a model's tables are settings, {tables}"),
        );
    }
}

/// Older models may have a sheet `batches` or `offers` of their own, and a `Price list` may be for customers.
fn is_meant_as(name: &str, layout: &Layout, grid: &Grid) -> bool {
    let headed = |is_wanted: &dyn Fn(&str) -> bool| {
        grid.most_headings(&|text| layout.key_of(text).is_some_and(is_wanted))
    };
    match own_name(name) {
        Some(_) => layout.is(&OFFERS) && headed(&|_| true) > 1,
        None => !keyword(name).starts_with("price_list") || headed(&|key| key == "supplier") > 0,
    }
}

fn has_numbers(grid: Option<Grid>) -> bool {
    grid.is_some_and(|grid| grid.any_cell(Value::is_numeric))
}

/// The doubt about a sheet that is named after the table of `layout`, and is not read. A failed export leaves such a one.
pub(crate) fn ignored(name: &str, layout: &Layout) -> String {
    let (table, columns) = (layout.name, layout.keys.join(", "));
    format!(
        "`{name}` is ignored, as it lacks the columns of the {table} table: {columns}; add those that apply, {LEAVE_OUT}"
    )
}

//! Decides what each column of a table is.

mod danger;
mod measures;
mod unnamed;

use std::collections::HashMap;

use denovo_model::keys::{self, Unit};

pub(crate) use self::danger::danger;
pub(crate) use self::measures::{HeadedUnit, measure};
pub(crate) use self::unnamed::{LEAVE_OUT, is_harmless, refuse_unknown};

use super::flags::switch;
use super::layout::{
    BREAKS, EITHER_ITEM, ITEMS, Layout, OFFERS, PRODUCTS, RESOURCES, STORAGE, SUPPLIERS, TEXT_KEYS,
};
use super::names::{self, Meaning, Sense};
use super::periods::Periods;
use super::table::{Column, Table};
use super::tiers::{self, TierColumn};
use crate::Reading;
use crate::log::Log;
use crate::node::Value;
use crate::text::{keyword, squeezed, unit};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ColumnRole {
    Key(&'static str),
    /// An attribute, or a nested table, under this name.
    Other(String),
    Tier(TierColumn),
    Unread,
}

/// What the rest of the model says about a table's columns.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context<'a> {
    /// The attributes that expressions use, in lower case. `None` if the table cannot have attributes.
    pub(crate) attributes: Option<&'a [String]>,
    pub(crate) periods: Option<&'a Periods>,
}

impl Context<'_> {
    fn uses(&self, column: &Column) -> bool {
        self.attributes
            .is_some_and(|used| used.contains(&column.heading.to_lowercase()))
    }
}

/// The role of each column, in their order.
pub(crate) fn roles(
    table: &Table,
    layout: &Layout,
    context: Context,
    log: &mut Log,
) -> Vec<ColumnRole> {
    let mut roles = vec![ColumnRole::Unread; table.columns.len()];
    assign_mapped(table, layout, context, &mut roles, log);
    if layout.has_tiers {
        assign_tiers(table, layout, context, &mut roles, log);
    }
    assign_named(table, layout, context, &mut roles, log);
    let mut unknown = Vec::new();
    for (at, column) in table.columns.iter().enumerate() {
        if roles[at] == ColumnRole::Unread && !log.has_error_at(&column.place) {
            roles[at] = unnamed::role(table, column, layout, context, &roles, &mut unknown, log);
        }
    }
    refuse_unknown(table, layout, &unknown, log);
    measures::check(table, layout, context, &roles, log);
    let shown = |role: &ColumnRole| match role {
        ColumnRole::Key(key) => Some(key.to_string()),
        ColumnRole::Other(name) => Some(format!("attribute {name}")),
        ColumnRole::Tier(TierColumn::From(_)) => Some("breaks.from".into()),
        ColumnRole::Tier(_) => Some("breaks.price".into()),
        ColumnRole::Unread => None,
    };
    record_reading(table, layout.name, roles.iter().map(shown), log);
    roles
}

fn column_of<'a>(table: &'a Table, roles: &[ColumnRole], key: &'static str) -> Option<&'a Column> {
    let at = roles
        .iter()
        .position(|role| *role == ColumnRole::Key(key))?;
    Some(&table.columns[at])
}

pub(crate) fn record_reading(
    table: &Table,
    name: &str,
    keys: impl Iterator<Item = Option<String>>,
    log: &mut Log,
) {
    let read = table
        .columns
        .iter()
        .map(|column| column.heading.clone())
        .zip(keys);
    let columns = read
        .chain(table.skipped.iter().map(|heading| (heading.clone(), None)))
        .collect();
    log.readings.push(Reading {
        table: name.into(),
        place: match table.place.is_in_result() {
            true => "its query".into(),
            false => table.place.at(0, 0).to_string(),
        },
        columns,
    });
}

fn assign_mapped(
    table: &Table,
    layout: &Layout,
    context: Context,
    roles: &mut [ColumnRole],
    log: &mut Log,
) {
    for (column, role) in table.columns.iter().zip(roles) {
        let Some(key) = &column.mapped else { continue };
        match (
            layout.key_of(key),
            tiers::parse(key).filter(|_| layout.has_tiers),
        ) {
            _ if context
                .attributes
                .is_some_and(|used| used.contains(&key.to_lowercase()))
                && !layout.keys.contains(&key.as_str()) =>
            {
                *role = ColumnRole::Other(key.to_lowercase());
            }
            (Some(key), _) if key != EITHER_ITEM => *role = ColumnRole::Key(key),
            (_, Some(tier)) => *role = ColumnRole::Tier(tier),
            _ if context.attributes.is_some() && !names::suggests_limit(key) => {
                *role = ColumnRole::Other(key.to_lowercase())
            }
            _ => log.error(
                &column.place,
                format!(
                    "`columns` reads this as `{key}`, but the {} table has {}",
                    layout.name,
                    layout.keys.join(", ")
                ),
            ),
        }
    }
}

fn assign_tiers(
    table: &Table,
    layout: &Layout,
    context: Context,
    roles: &mut [ColumnRole],
    log: &mut Log,
) {
    let is_free = |(column, role): (&Column, &ColumnRole)| {
        *role == ColumnRole::Unread && column.mapped.is_none() && !context.uses(column)
    };
    let headings: Vec<_> = table
        .columns
        .iter()
        .zip(&*roles)
        .map(|pair| Some(pair.0.heading.as_str()).filter(|_| is_free(pair)))
        .collect();
    for (role, tier) in roles
        .iter_mut()
        .zip(tiers::parse_all(&headings, layout.is(&BREAKS)))
    {
        if let Some(tier) = tier {
            *role = ColumnRole::Tier(tier);
        }
    }
    // `Break qty` and `Break price` are a plain table of breaks, with a row for each.
    if layout.keys.contains(&"from") {
        for role in &mut *roles {
            match role {
                ColumnRole::Tier(TierColumn::From(0)) => *role = ColumnRole::Key("from"),
                ColumnRole::Tier(TierColumn::Price(0)) if layout.is(&BREAKS) => {
                    *role = ColumnRole::Key("price")
                }
                _ => {}
            }
        }
    }
    let tiers: Vec<_> = roles
        .iter()
        .enumerate()
        .filter_map(|(at, role)| {
            if let ColumnRole::Tier(tier) = role {
                Some((at, *tier))
            } else {
                None
            }
        })
        .collect();
    let mut counts = HashMap::new();
    let slot = |tier: TierColumn| match tier {
        TierColumn::From(number) => (0, number.into()),
        TierColumn::Price(number) => (1, number.into()),
        TierColumn::PriceFrom(quantity) => (2, quantity.to_bits()),
    };
    tiers
        .iter()
        .for_each(|&(_, tier)| *counts.entry(slot(tier)).or_insert(0) += 1);
    let count = |tier| counts.get(&slot(tier)).copied().unwrap_or(0);
    for &(at, tier) in &tiers {
        let is_paired = match tier {
            TierColumn::From(number) => count(TierColumn::Price(number)) == 1,
            // The first price may hold from nothing on.
            TierColumn::Price(number) => {
                count(TierColumn::From(number)) == 1
                    || (number == 1 && count(TierColumn::From(2)) == 1)
            }
            TierColumn::PriceFrom(_) => true,
        };
        let column = &table.columns[at];
        if column.numbers == 0 && !is_paired {
            roles[at] = ColumnRole::Unread;
        } else if !is_paired || count(tier) > 1 {
            let fault = format!(
                "`{}` looks like half of a price break; head each pair as `Qty 1` and `Price 1`, or one column as `Price 500+`{LEAVE_OUT}",
                column.heading
            );
            log.error(&column.place, fault);
            roles[at] = ColumnRole::Unread;
        }
    }
}

/// Whether a column may have the key that its heading stands for.
fn may_claim(
    table: &Table,
    column: &Column,
    meaning: Meaning,
    layout: &Layout,
    context: Context,
) -> bool {
    let Meaning { key, rank, .. } = meaning;
    // Models have always been free to call an attribute `setup_cost`, and a product's attribute `cost`.
    let is_spelt_as_attribute = key.contains('.')
        && keyword(&column.heading) == column.heading
        && !layout.is(&RESOURCES)
        && !(layout.is(&ITEMS) && keys::unit_of(key) == Some(Unit::Duration))
        && !["storage.min", "storage.safety"].contains(&key);
    // A duration means nothing without periods.
    let is_timeless = context
        .periods
        .is_some_and(|periods| periods.names.is_empty());
    if rank > 0 && is_timeless && ["batch.lead_time", "storage.life", "life"].contains(&key) {
        return false;
    }
    let is_fixed = rank == 0 && (!layout.is(&ITEMS) || PRODUCTS.keys.contains(&key));
    (is_fixed || !(context.uses(column) || is_spelt_as_attribute))
        && suits(table, column, meaning, layout)
}

/// Whether a column's cells can be what its heading suggests. Many names have a second meaning.
pub(crate) fn suits(
    table: &Table,
    column: &Column,
    Meaning { key, rank, .. }: Meaning,
    layout: &Layout,
) -> bool {
    let all = |test: &dyn Fn(&Value) -> bool| table.values(column).all(|(_, value)| test(value));
    let has_no_digits =
        || column.filled > 0 && all(&|value| !value.spelling().contains(char::is_numeric));
    match key {
        "name" | "unit" => {
            column.numbers == 0 || rank == 0 && !(layout.is(&PRODUCTS) && key == "unit")
        }
        // An export's `Value` is that of the whole stock.
        "value" if layout.is(&STORAGE) && rank == 0 => column.name() == "value",
        "status" | "purchase_unit" | "output_unit" => column.numbers == 0,
        "active" | "inactive" => all(&|value| switch(value, key == "active").is_some()),
        "per" if layout.is_qualifier(key) => all(&|value| {
            value.is_numeric() || value.is_nothing() || unit::is_measure(&value.spelling())
        }),
        "version" if squeezed(&column.heading) == "alternative" => column.numbers == column.filled,
        "reserved" | "delivered" | "lead_time" if rank > 0 => !has_no_digits(),
        "order_cost" if rank > 0 && layout.is(&SUPPLIERS) => !has_no_digits(),
        _ => true,
    }
}

/// Gives each key to the column with the best name for it.
fn assign_named(
    table: &Table,
    layout: &Layout,
    context: Context,
    roles: &mut [ColumnRole],
    log: &mut Log,
) {
    let claim = |(at, column): (usize, &Column)| {
        let meaning = layout.meaning(&column.heading)?;
        let is_free = roles[at] == ColumnRole::Unread && column.mapped.is_none();
        (is_free && may_claim(table, column, meaning, layout, context)).then_some((at, meaning))
    };
    let mut claims: Vec<_> = table.columns.iter().enumerate().filter_map(claim).collect();
    claims.sort_by_key(|&(at, Meaning { key, sense, rank })| {
        let needs_others = key == EITHER_ITEM || matches!(sense, Sense::Beside(_));
        // An empty column must not win over a filled one.
        let is_empty = rank > 0 && table.columns[at].filled == 0;
        (needs_others, is_empty, gives_way(sense), rank, at)
    });
    let has_lines = claims
        .iter()
        .any(|(_, meaning)| meaning.key == "amount" && meaning.sense == Sense::OfLine);
    let holder = |roles: &[ColumnRole], key| column_of(table, roles, key);
    let is_unsized = |units: &Column| {
        table
            .values(units)
            .any(|(_, name)| !unit::is_unit(&name.spelling()))
    };
    let is_plain_id = |column: &Column| {
        ["id", "product", "productid", "material", "materialid"]
            .contains(&squeezed(&column.heading).as_str())
    };
    for (at, Meaning { key, sense, rank }) in claims {
        let (column, has) = (&table.columns[at], |key| holder(roles, key).is_some());
        let is_of_parent = has_lines && sense != Sense::OfLine;
        let key = match (key, sense) {
            (_, Sense::Beside(other))
                if !(layout.known(other).is_some_and(has)
                    || layout.is(&OFFERS) && holder(roles, "unit").is_some_and(is_unsized)) =>
            {
                continue;
            }
            (EITHER_ITEM, _) if has("product") || has("level") && !has("material") => "material",
            (EITHER_ITEM, _) => "product",
            ("product", _) if has("product") && squeezed(&column.heading) == "recipe" => "version",
            // In an export with a parent and its lines, the parent's quantity is what the lines are for.
            ("amount", _) if is_of_parent && rank == 0 => continue,
            ("amount", _) if is_of_parent => "per",
            ("unit", _) if is_of_parent => "output_unit",
            _ => key,
        };
        match holder(roles, key) {
            // A table in the model's own words takes only `name` for its names, which count in the model's hash.
            None if key == "name"
                && rank > 0
                && !layout.is(&SUPPLIERS)
                && holder(roles, "id").is_some_and(is_plain_id) => {}
            None => roles[at] = ColumnRole::Key(key),
            Some(_) if ["active", "inactive", "status"].contains(&key) => {
                roles[at] = ColumnRole::Key(key)
            }
            Some(first) if first.mapped.is_some() || column.filled == 0 && rank > 0 => {}
            Some(first)
                if gives_way(sense)
                    && (!gives_way(layout.sense(first)) || layout.keys[0] == "id") => {}
            Some(first) => {
                let is_first_exact = layout
                    .meaning(&first.heading)
                    .is_some_and(|first| first.rank == 0);
                if rank == 0 || key == "amount" || !(is_first_exact || TEXT_KEYS.contains(&key)) {
                    let (first, other) = (&first.heading, &column.heading);
                    let fault = format!(
                        "both `{first}` and `{other}` could be `{key}`; remove or rename one, or choose with `columns = {{ {key} = \"{other}\" }}`"
                    );
                    log.error(&column.place, fault);
                }
            }
        }
    }
    // An export may know its items by name alone.
    if layout.required.contains(&"id")
        && holder(roles, "id").is_none()
        && let Some(name) = roles
            .iter_mut()
            .find(|role| **role == ColumnRole::Key("name"))
    {
        *name = ColumnRole::Key("id");
    }
}

/// Whether a column only stands in for one that says the same more directly.
fn gives_way(sense: Sense) -> bool {
    matches!(
        sense,
        Sense::BookValue | Sense::LessReserved | Sense::LessDelivered
    )
}

//! Decides what each column of a table is.

mod unnamed;

use std::collections::HashMap;

use self::unnamed::LEAVE_OUT;
pub(crate) use self::unnamed::danger;

use super::layout::{EITHER_ITEM, Layout, TEXT_KEYS};
use super::names;
use super::table::{Column, Table};
use super::tiers::{self, Tier};
use crate::Reading;
use crate::log::Log;

use crate::text::currency::is_currency;
use crate::text::period::Periods;
use crate::text::{keyword, squeezed, unit};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Role {
    Key(&'static str),
    /// An attribute, or a nested table, under this name.
    Other(String),
    Tier(Tier),
    Currency,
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
pub(crate) fn roles(table: &Table, layout: &Layout, context: Context, log: &mut Log) -> Vec<Role> {
    let mut roles = vec![Role::Unread; table.columns.len()];
    assign_mapped(table, layout, context, &mut roles, log);
    if layout.has_tiers {
        assign_tiers(table, layout, context, &mut roles, log);
    }
    assign_named(table, layout, context, &mut roles, log);
    for (at, column) in table.columns.iter().enumerate() {
        match roles[at] {
            Role::Unread if !log.has_error_at(&column.place) => {
                roles[at] = unnamed::role(table, column, layout, context, &roles, log)
            }
            Role::Key(key) if !TEXT_KEYS.contains(&key) && key != "amount" => {
                check_unit(table, column, key, layout, &roles, log)
            }
            Role::Tier(_) if !column.heading.contains("+)") => {
                check_unit(table, column, "price", layout, &roles, log)
            }
            _ => {}
        }
    }
    let shown = |role: &Role| match role {
        Role::Key(key) => Some((*key).into()),
        Role::Other(name) => Some(format!("attribute {name}")),
        Role::Tier(Tier::From(_)) => Some("breaks.from".into()),
        Role::Tier(_) => Some("breaks.price".into()),
        Role::Currency => Some("currency".into()),
        Role::Unread => None,
    };
    record_reading(table, layout.name, roles.iter().map(shown), log);
    roles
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
        place: table.place.at(0, 0).to_string(),
        columns,
    });
}

fn assign_mapped(
    table: &Table,
    layout: &Layout,
    context: Context,
    roles: &mut [Role],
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
                *role = Role::Other(key.to_lowercase());
            }
            (Some(key), _) if key != EITHER_ITEM => *role = Role::Key(key),
            (_, Some(tier)) => *role = Role::Tier(tier),
            _ if context.attributes.is_some() && !names::suggests_limit(key) => {
                *role = Role::Other(key.to_lowercase())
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
    roles: &mut [Role],
    log: &mut Log,
) {
    let is_free = |(column, role): (&Column, &Role)| {
        *role == Role::Unread && column.mapped.is_none() && !context.uses(column)
    };
    let headings: Vec<_> = table
        .columns
        .iter()
        .zip(&*roles)
        .map(|pair| Some(pair.0.heading.as_str()).filter(|_| is_free(pair)))
        .collect();
    for (role, tier) in roles
        .iter_mut()
        .zip(tiers::parse_all(&headings, layout.name == "breaks"))
    {
        if let Some(tier) = tier {
            *role = Role::Tier(tier);
        }
    }
    // `Break qty` and `Break price` are a plain table of breaks, with a row for each.
    if layout.keys.contains(&"from") {
        for role in &mut *roles {
            match role {
                Role::Tier(Tier::From(0)) => *role = Role::Key("from"),
                Role::Tier(Tier::Price(0)) if layout.name == "breaks" => *role = Role::Key("price"),
                _ => {}
            }
        }
    }
    let tiers: Vec<_> = roles
        .iter()
        .enumerate()
        .filter_map(|(at, role)| {
            if let Role::Tier(tier) = role {
                Some((at, *tier))
            } else {
                None
            }
        })
        .collect();
    let mut counts = HashMap::new();
    let slot = |tier: Tier| match tier {
        Tier::From(number) => (0, number.into()),
        Tier::Price(number) => (1, number.into()),
        Tier::PriceFrom(quantity) => (2, quantity.to_bits()),
    };
    tiers
        .iter()
        .for_each(|&(_, tier)| *counts.entry(slot(tier)).or_insert(0) += 1);
    let count = |tier| counts.get(&slot(tier)).copied().unwrap_or(0);
    for &(at, tier) in &tiers {
        let is_paired = match tier {
            Tier::From(number) => count(Tier::Price(number)) == 1,
            // The first price may hold from nothing on.
            Tier::Price(number) => {
                count(Tier::From(number)) == 1 || (number == 1 && count(Tier::From(2)) == 1)
            }
            Tier::PriceFrom(_) => true,
        };
        let column = &table.columns[at];
        if column.numbers == 0 && !is_paired {
            roles[at] = Role::Unread;
        } else if !is_paired || count(tier) > 1 {
            let fault = format!(
                "`{}` looks like half of a price break; head each pair as `Qty 1` and `Price 1`, or one column as `Price 500+`{LEAVE_OUT}",
                column.heading
            );
            log.error(&column.place, fault);
            roles[at] = Role::Unread;
        }
    }
}

/// Gives each key to the column with the best name for it.
fn assign_named(
    table: &Table,
    layout: &Layout,
    context: Context,
    roles: &mut [Role],
    log: &mut Log,
) {
    let mut claims = Vec::new();
    for (at, column) in table
        .columns
        .iter()
        .enumerate()
        .filter(|&(at, column)| roles[at] == Role::Unread && column.mapped.is_none())
    {
        let Some((key, rank)) = layout.meaning(&column.heading) else {
            continue;
        };
        // Models have always been free to call an attribute `setup_cost`.
        let is_spelt_as_attribute = key.contains('.') && keyword(&column.heading) == column.heading;
        let is_number_as_label = ["name", "unit"].contains(&key)
            && column.numbers > 0
            && (rank > 0 || layout.name == "products" && key == "unit");
        if !is_number_as_label && (rank == 0 || !(context.uses(column) || is_spelt_as_attribute)) {
            claims.push((key == EITHER_ITEM, rank, at, key));
        }
    }
    // An empty column must not win over a filled one.
    claims.sort_by_key(|&(is_either, rank, at, _)| {
        (
            is_either,
            rank > 0 && table.columns[at].filled == 0,
            rank,
            at,
        )
    });
    let holder = |roles: &[Role], key| {
        roles
            .iter()
            .position(|role| *role == Role::Key(key))
            .map(|at| &table.columns[at])
    };
    let is_plain_id = |column: &Column| {
        ["id", "product", "productid", "material", "materialid"]
            .contains(&squeezed(&column.heading).as_str())
    };
    for (is_either, rank, at, mut key) in claims {
        let column = &table.columns[at];
        if is_either {
            key = if holder(roles, "product").is_none() {
                "product"
            } else {
                "material"
            };
        }
        match holder(roles, key) {
            // A table in the model's own words takes only `name` for its names, which count in the model's hash.
            None if key == "name"
                && rank > 0
                && layout.name != "suppliers"
                && holder(roles, "id").is_some_and(is_plain_id) => {}
            None => roles[at] = Role::Key(key),
            Some(first) if first.mapped.is_some() || column.filled == 0 && rank > 0 => {}
            // In an export with a parent and its lines, the parent's quantity is what the lines are for.
            Some(first)
                if key == "amount"
                    && is_of_lines(&first.heading)
                    && holder(roles, "per").is_none()
                    && !is_of_lines(&column.heading)
                    && rank > 0 =>
            {
                roles[at] = Role::Key("per");
            }
            Some(first) if key == "amount" && is_of_lines(&first.heading) && rank == 0 => {}
            Some(first) => {
                let is_first_exact = layout
                    .meaning(&first.heading)
                    .is_some_and(|(_, rank)| rank == 0);
                if rank == 0 || key == "amount" || !(is_first_exact || TEXT_KEYS.contains(&key)) {
                    let fault = format!(
                        "both `{}` and `{}` could be `{key}`; remove or rename one, or choose with `columns = {{ {key} = \"{}\" }}`",
                        first.heading, column.heading, column.heading
                    );
                    log.error(&column.place, fault);
                }
            }
        }
    }
    // An export may know its items by name alone.
    if layout.required.contains(&"id")
        && holder(roles, "id").is_none()
        && let Some(name) = roles.iter_mut().find(|role| **role == Role::Key("name"))
    {
        *name = Role::Key("id");
    }
}

fn is_of_lines(heading: &str) -> bool {
    let letters = squeezed(heading);
    letters.starts_with("bomline") || letters.ends_with("items")
}

/// A unit such as `per 100` changes what the numbers mean, so only the harmless ones are dropped.
fn check_unit(
    table: &Table,
    column: &Column,
    key: &str,
    layout: &Layout,
    roles: &[Role],
    log: &mut Log,
) {
    let Some(whole) = column.unit() else { return };
    let (currency, unit) = match whole
        .split_once(['/', ' '])
        .filter(|(mark, _)| is_currency(mark.trim()))
    {
        Some((mark, unit)) => (mark.trim(), unit.trim()),
        None => (whole, whole),
    };
    log.note_currency(currency, &column.place);
    let unit = unit
        .trim_start_matches("per ")
        .trim_start_matches('/')
        .trim();
    let is_scale = unit.contains(|c: char| c.is_ascii_digit() || c == '%') && !unit::is_unit(unit)
        || [
            "k",
            "thousand",
            "thousands",
            "cent",
            "cents",
            "ct",
            "million",
            "millions",
        ]
        .contains(&squeezed(unit).as_str())
        || unit.strip_prefix(['k', 'K', 'T']).is_some_and(is_currency) && !is_currency(unit);
    let is_harmless = is_currency(unit)
        || unit::is_count(unit)
        || layout.key_of(unit) == Some(key)
        || ["yesno", "periods"].contains(&squeezed(unit).as_str());
    let units = roles
        .iter()
        .position(|role| *role == Role::Key("unit"))
        .map(|at| table.columns[at].place.column);
    let fits_each_row = units.map(|units| {
        let mut filled = table
            .rows
            .iter()
            .filter(|row| !row.get(column.place.column).is_nothing());
        filled.all(|row| {
            row.get(units)
                .as_text()
                .is_some_and(|own| unit::factor(unit, &own) == Some(1.0))
        })
    });
    // A row of units, and a column that the user mapped, are taken at their word unless the items' units differ.
    let is_vouched_for = (column.mapped.is_some() || column.unit_in_heading().is_none())
        && !(unit::is_unit(unit) && fits_each_row == Some(false));
    if is_scale || !(is_harmless || is_vouched_for || fits_each_row == Some(true)) {
        let fault = format!(
            "`{whole}` cannot be applied to this column; put the values in each item's own `unit`, and name the column `{key}`"
        );
        log.error(&column.place, fault);
    }
}

//! The columns that hold no key, and are known to change the answer.

use std::collections::{HashMap, HashSet};

use super::{ColumnRole, Context, column_of, is_harmless};
use crate::node::Value;
use crate::query::ValueKind;
use crate::tables::flags::flag;
use crate::tables::layout::{
    Layout, OFFERS, PLAN, PRODUCTS, RESOURCES, ROUTINGS, SETTINGS, TEXT_KEYS, split_unit,
};
use crate::tables::names;
use crate::tables::table::{Column, Table};
use crate::text::squeezed;

/// Why a column that is not read may matter, and how to have it read.
pub(crate) fn danger(
    table: &Table,
    column: &Column,
    layout: &Layout,
    context: Context,
    roles: &[ColumnRole],
) -> Option<String> {
    let name = split_unit(&column.heading).0;
    let has_amounts = || {
        let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
        table.values(column).any(|(_, value)| {
            !value.is_nothing() && value.as_text().is_some_and(|text| has_digit(&text))
        })
    };
    let is_recipe = layout.keys.contains(&"amount");
    let rival = layout
        .key_of(&column.heading)
        .filter(|key| ["min", "max", "stock", "pack", "min_order", "order_cost"].contains(key));
    let is_mapped = |key| {
        roles
            .iter()
            .zip(&table.columns)
            .any(|(role, column)| *role == ColumnRole::Key(key) && column.mapped.is_some())
    };
    let versions = names::suggests_versions(name).filter(|_| is_recipe);
    let splits = |is_enough| splits_a_recipe(table, column, roles, is_enough);
    if versions.is_some_and(|is_sure| splits(false) || is_sure && splits(true)) {
        Some("it seems to tell several recipes of one product apart, which are never added up; say `version` for it under `columns`, or choose the lines with a query".into())
    } else if layout.is(&PLAN)
        || layout.is(&SETTINGS)
        || is_harmless(column, layout)
        || rival.is_some_and(is_mapped) && !names::suggests_limit(name)
    {
        None
    } else if layout.is_one_of(&[&RESOURCES, &ROUTINGS])
        && column.numbers > 0
        && !names::suggests_switch(name)
    {
        has_amounts().then(|| format!("it may change what a resource gives or costs; work it into the table's own columns, which are {}", layout.keys.join(", ")))
    } else if names::suggests_switch(name) {
        varies(table, column, is_recipe)
            .then(|| "it seems to switch rows off; export only the rows that count".into())
    } else if layout.is(&OFFERS) && table.content(column) == Some(ValueKind::Currencies) {
        let marks: HashSet<_> = table
            .values(column)
            .map(|(_, mark)| mark.spelling())
            .collect();
        (marks.len() > 1 && !roles.contains(&ColumnRole::Key("currency")))
            .then(|| "it seems to give each price its currency; call it `currency`".into())
    } else if squeezed(name) == "per" && table.values(column).any(|(_, per)| per.spelling() == "C")
    {
        Some("`C` seems to stand for a hundred; write the number".into())
    } else if squeezed(name).contains("leadtime") && table.content(column) == Some(ValueKind::Units)
    {
        let has_periods = context
            .periods
            .is_none_or(|periods| !periods.names.is_empty());
        has_periods.then(|| "it seems to be the unit of the lead times; put that in their heading, as in `Lead time (days)`".into())
    } else if names::suggests_correction(name, is_recipe) {
        (has_amounts() && !is_neutral(table, column, name))
            .then(|| "it seems to change a price or an amount; work it into that column".into())
    } else if is_recipe && (names::suggests_choice(name) || names::suggests_group_of_choices(name))
    {
        let is_set = |value: &Value| flag(value).unwrap_or(names::suggests_group_of_choices(name));
        (table.values(column).any(|(_, value)| is_set(value))).then(|| {
            "it seems to say that some lines do not always count; choose the lines with a query"
                .into()
        })
    } else if !is_recipe
        && !layout.is(&PRODUCTS)
        && column.numbers > 0
        && names::suggests_shipping(name)
    {
        has_amounts().then(|| "it seems to be a term of shipping; a charge on each order is `order_cost`, and one on each unit belongs in `price`".into())
    } else if layout.has_tiers && names::suggests_tier(name) {
        has_amounts().then(|| "it seems to be part of a price break; head each pair as `Qty 1` and `Price 1`, or one column as `Price 500+`".into())
    } else if (rival.is_some() || names::suggests_limit(name)) && !is_recipe {
        has_amounts().then(|| as_limit(layout))
    } else if let Some(periods) = context
        .periods
        .filter(|periods| !periods.names.is_empty() && has_amounts())
    {
        if periods.find(name).is_some() {
            Some("it is named after a period; put values per period in the `demand` or the `calendar` table".into())
        } else {
            squeezed(name).contains("leadtime").then(|| {
                "it seems to be a lead time; give it as `lead_time` in the `offers` table".into()
            })
        }
    } else {
        None
    }
}

fn varies(table: &Table, column: &Column, is_recipe: bool) -> bool {
    let spelt = |value: &Value| format!("{value:?}");
    let Some(first) = table.values(column).next().map(|(_, value)| spelt(value)) else {
        return false;
    };
    column.filled < table.rows.len() && !is_recipe
        || table.values(column).any(|(_, value)| spelt(value) != first)
}

/// Whether a correction is 0, or a factor of 1, throughout.
fn is_neutral(table: &Table, column: &Column, name: &str) -> bool {
    let is_neutral = |value: &Value| {
        value.is_nothing()
            || (value.rough_number() == Some(1.0)
                && !name.contains('%')
                && !squeezed(name).contains("scrap")
                && !squeezed(name).contains("discount"))
    };
    table.values(column).all(|(_, value)| is_neutral(value))
}

fn as_limit(layout: &Layout) -> String {
    let keys = layout.keys.iter().copied().filter(|key| {
        !TEXT_KEYS.contains(key)
            && !["recipe", "breaks", "price"].contains(key)
            && !key.contains('.')
    });
    format!(
        "its name suggests a limit; if it is one of {}, rename it or say so under `columns`, or else use it in a rule",
        keys.collect::<Vec<_>>().join(", ")
    )
}

/// Whether the lines of one recipe differ in a column. Unless that `is_enough`, they must be of the same material.
fn splits_a_recipe(table: &Table, column: &Column, roles: &[ColumnRole], is_enough: bool) -> bool {
    let number = |key| column_of(table, roles, key).map_or(0, |column| column.place.column);
    let (product, material) = (number("product"), number("material"));
    let choosing = [
        "product",
        "version",
        "default",
        "valid_from",
        "valid_to",
        "active",
        "inactive",
        "status",
    ]
    .map(number);
    let is_usual_blank = !is_enough
        && table
            .rows
            .first()
            .is_some_and(|row| row.get(column.place.column).is_empty());
    let (mut seen, mut recipe) = (HashMap::new(), None);
    product > 0
        && table.rows.iter().any(|row| {
            if !row.get(product).is_empty() {
                recipe = Some(choosing.map(|column| row.get(column).spelling()));
            }
            let line = (!is_enough).then(|| row.get(material).spelling());
            let stated = row.get(column.place.column).spelling();
            // A blank repeats the line above, unless the column starts with one.
            (!stated.is_empty() || is_usual_blank)
                && *seen.entry((recipe.clone(), line)).or_insert(stated.clone()) != stated
        })
}

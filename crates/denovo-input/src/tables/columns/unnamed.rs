//! A column that holds no key is an attribute, or harmless, or would change the answer unseen.

use denovo_model::is_near_miss;

use super::{Context, Role};
use crate::log::Log;
use crate::node::Value;
use crate::tables::layout::{Layout, TEXT_KEYS, split_unit};
use crate::tables::names::{self, is_remark};
use crate::tables::table::{Column, Table};
use crate::text::squeezed;

pub(super) const LEAVE_OUT: &str =
    "; to leave it out, list it under `skip` or start its heading with `note`";

/// The role of a column that holds no key.
pub(super) fn role(
    table: &Table,
    column: &Column,
    layout: &Layout,
    context: Context,
    roles: &[Role],
    log: &mut Log,
) -> Role {
    let Column { heading, place, .. } = column;
    if context.uses(column) || column.nested > 0 {
        return Role::Other(heading.to_lowercase());
    } else if is_remark(heading) {
        return Role::Unread;
    } else if ["currency", "currencyid", "currencycode", "pricecurrency"]
        .contains(&squeezed(heading).as_str())
        && column.numbers == 0
    {
        return Role::Currency;
    } else if let Some(danger) = danger(table, column, layout, context, roles) {
        log.error(
            place,
            format!("the column `{heading}` is not used, but {danger}{LEAVE_OUT}"),
        );
        return Role::Unread;
    } else if context.attributes.is_some()
        && column.filled > 0
        && column.numbers == column.filled
        && !column.is_date
    {
        return Role::Other(heading.to_lowercase());
    }
    let is_missing = |key: &&&'static str| !roles.contains(&Role::Key(key));
    // A slip is likely only for a key that holds numbers, or that the table cannot do without.
    let is_likely =
        |key: &&&str| !["to", "per", "over", "offer", "unit"].contains(key) && !key.contains('.');
    if let Some(key) = layout
        .keys
        .iter()
        .filter(is_likely)
        .filter(is_missing)
        .find(|key| is_near_miss(heading, key))
    {
        log.error(
            place,
            format!("unknown column `{heading}`; did you mean `{key}`?"),
        );
    } else if column.filled > 0 {
        let keys: Vec<_> = layout
            .keys
            .iter()
            .copied()
            .filter(|key| !key.contains('.'))
            .collect();
        log.warn(
            place,
            format!(
                "the column `{heading}` is ignored; the {} table has {}",
                layout.name,
                keys.join(", ")
            ),
        );
    }
    Role::Unread
}

/// Why a column that is not read may matter, and how to have it read.
pub(crate) fn danger(
    table: &Table,
    column: &Column,
    layout: &Layout,
    context: Context,
    roles: &[Role],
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
        .meaning(&column.heading)
        .map(|(key, _)| key)
        .filter(|key| ["min", "max", "stock", "pack", "min_order", "order_cost"].contains(key));
    let is_mapped = |key| {
        roles
            .iter()
            .zip(&table.columns)
            .any(|(role, column)| *role == Role::Key(key) && column.mapped.is_some())
    };
    if layout.name == "plan"
        || layout.name == "settings"
        || rival.is_some_and(is_mapped) && !names::suggests_limit(name)
    {
        None
    } else if names::suggests_switch(name) {
        let spelt = |value: &Value| format!("{value:?}");
        let first = table.values(column).next().map(|(_, value)| spelt(value))?;
        let varies = column.filled < table.rows.len() && !is_recipe
            || table.values(column).any(|(_, value)| spelt(value) != first);
        varies.then(|| "it seems to switch rows off; export only the rows that count".into())
    } else if names::suggests_correction(name, is_recipe) {
        let is_neutral = |value: &Value| {
            value.is_nothing()
                || (value.rough_number() == Some(1.0)
                    && !name.contains('%')
                    && !squeezed(name).contains("scrap")
                    && !squeezed(name).contains("discount"))
        };
        (has_amounts() && !table.values(column).all(|(_, value)| is_neutral(value)))
            .then(|| "it seems to change a price or an amount; work it into that column".into())
    } else if layout.has_tiers && names::suggests_tier(name) {
        has_amounts().then(|| "it seems to be part of a price break; head each pair as `Qty 1` and `Price 1`, or one column as `Price 500+`".into())
    } else if (rival.is_some() || names::suggests_limit(name)) && !is_recipe {
        let keys = layout.keys.iter().copied().filter(|key| {
            !TEXT_KEYS.contains(key)
                && !["recipe", "breaks", "price"].contains(key)
                && !key.contains('.')
        });
        has_amounts().then(|| {
            format!(
                "its name suggests a limit; if it is one of {}, rename it or say so under `columns`, or else use it in a rule",
                keys.collect::<Vec<_>>().join(", ")
            )
        })
    } else if let Some(periods) = context
        .periods
        .filter(|periods| !periods.names.is_empty() && has_amounts())
    {
        if periods.find(name).is_some() {
            Some("it is named after a period; put values per period in the `demand` or the `calendar` table".into())
        } else {
            squeezed(name).contains("leadtime").then(|| "it seems to be a lead time; give it in whole periods, as `lead_time` in the `offers` table".into())
        }
    } else {
        None
    }
}

//! A column that holds no key is an attribute, or harmless, or would change the answer unseen.

use denovo_model::is_near_miss;

use super::{ColumnRole, Context, danger, gives_way};
use crate::log::Log;
use crate::query::ValueKind;
use crate::tables::layout::{
    ALLOCATIONS, EITHER_ITEM, Layout, RECEIPTS, RECIPES, RESOURCES, ROUTINGS, STOCK, WORK_ORDERS,
};
use crate::tables::names::{self, Meaning, is_remark};
use crate::tables::table::{Column, Table};

pub(crate) const LEAVE_OUT: &str =
    "; to leave it out, list it under `skip` or start its heading with `note`";

/// The role of a column that holds no key. One that a strict model must refuse is added to `unknown`.
pub(super) fn role<'a>(
    table: &Table,
    column: &'a Column,
    layout: &Layout,
    context: Context,
    roles: &[ColumnRole],
    unknown: &mut Vec<&'a Column>,
    log: &mut Log,
) -> ColumnRole {
    let Column { heading, place, .. } = column;
    if context.uses(column) || column.nested > 0 {
        return ColumnRole::Other(heading.to_lowercase());
    } else if is_remark(heading) {
        return ColumnRole::Unread;
    } else if let Some(danger) = danger(table, column, layout, context, roles) {
        log.error(
            place,
            format!("the column `{heading}` is not used, but {danger}{LEAVE_OUT}"),
        );
        return ColumnRole::Unread;
    } else if log.is_strict
        && (is_harmless(column, layout)
            || table.content(column).is_some()
            || is_telling_text(column, layout))
    {
        if is_harmless(column, layout) || is_idle(table, column) {
            return ColumnRole::Unread;
        }
        unknown.push(column);
        return ColumnRole::Unread;
    } else if context.attributes.is_some()
        && column.filled > 0
        && column.numbers == column.filled
        && !column.is_date
    {
        return ColumnRole::Other(heading.to_lowercase());
    }
    let is_missing = |key: &&&'static str| !roles.contains(&ColumnRole::Key(key));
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
    } else if column.filled > 0 && !is_harmless(column, layout) {
        log.warn(
            place,
            format!(
                "the column `{heading}` is ignored; the {} table has {}",
                layout.name,
                listed_keys(layout)
            ),
        );
    }
    ColumnRole::Unread
}

/// Whether a column that holds no key is known not to change the plan: a further code or name, say.
pub(crate) fn is_harmless(column: &Column, layout: &Layout) -> bool {
    let is_spare = |meaning: Meaning| {
        gives_way(meaning.sense)
            || [
                "id",
                "name",
                "item",
                "product",
                "material",
                "supplier",
                EITHER_ITEM,
            ]
            .contains(&meaning.key)
    };
    names::is_harmless(layout.name, &column.heading)
        || layout.meaning(&column.heading).is_some_and(is_spare)
}

/// In these tables a word can change the plan as much as a number: which machine may stand in, or whose the stock is.
fn is_telling_text(column: &Column, layout: &Layout) -> bool {
    column.filled > 0
        && layout.is_one_of(&[
            &ROUTINGS,
            &RESOURCES,
            &STOCK,
            &RECIPES,
            &RECEIPTS,
            &WORK_ORDERS,
            &ALLOCATIONS,
        ])
}

/// Whether a column is known to change other numbers, and is 0 or no throughout.
fn is_idle(table: &Table, column: &Column) -> bool {
    let name = &column.heading;
    (names::suggests_correction(name, true)
        || names::suggests_choice(name)
        || names::suggests_shipping(name))
        && table
            .values(column)
            .all(|(_, value)| value.is_nothing() || value.as_flag() == Some(false))
}

/// One error for all the columns of a table that a strict model does not understand.
pub(crate) fn refuse_unknown(table: &Table, layout: &Layout, unknown: &[&Column], log: &mut Log) {
    let Some(first) = unknown.first() else { return };
    let described = |column: &&Column| {
        let content = table.content(column).map_or("text", ValueKind::name);
        format!("`{}` ({content})", column.heading)
    };
    let fault = format!(
        "the model is `strict`, and it is not known what to do with {}; if a column is one of {}, rename it or say so under `columns`{LEAVE_OUT}",
        unknown.iter().map(described).collect::<Vec<_>>().join(", "),
        listed_keys(layout)
    );
    log.error(&first.place, fault);
}

fn listed_keys(layout: &Layout) -> String {
    let keys = layout.keys.iter().copied().filter(|key| !key.contains('.'));
    keys.collect::<Vec<_>>().join(", ")
}

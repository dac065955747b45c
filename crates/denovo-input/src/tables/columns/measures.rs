//! The unit and the currency that a heading gives the numbers below it.

use denovo_model::keys::{self, Unit};

use super::{ColumnRole, Context, LEAVE_OUT, column_of};
use crate::containers::grid::GridRow;
use crate::log::Log;
use crate::node::{Node, NumberFormat, Value};
use crate::notation::Notation;
use crate::tables::layout::{
    BATCHES, Layout, OFFERS, PLAN, RESOURCES, ROUTINGS, SETTINGS, STORAGE, SUPPLIERS, TEXT_KEYS,
    is_money,
};
use crate::tables::names::Sense;
use crate::tables::table::{Column, Table};
use crate::tables::tiers::TierColumn;
use crate::text::currency::is_currency;
use crate::text::duration::{rate, time_unit};
use crate::text::{number, squeezed, unit};

/// Nothing works at more than this multiple of its planned speed, so a larger efficiency is a percentage.
const FASTEST: f64 = 5.0;

/// What a heading says of its numbers.
#[derive(Default)]
pub(crate) struct HeadedUnit {
    currency: Option<Node>,
    unit: Option<Node>,
    /// The numbers are hundredths.
    is_percent: bool,
}

impl HeadedUnit {
    pub(crate) fn apply(&self, mut cell: Node, notation: &mut Notation) -> Node {
        let is_plain = self.currency.is_none() && self.unit.is_none() && !self.is_percent;
        // Words such as `and above` have no unit.
        if is_plain || !cell.value.spelling().contains(|c: char| c.is_ascii_digit()) {
            return cell;
        }
        if self.is_percent && !is_percentage(&cell.value) {
            cell = cell.times_number(0.01);
        }
        if let Some(currency) = &self.currency {
            cell = notation.in_currency(cell, currency);
        }
        match &self.unit {
            // As in `Price/100`.
            Some(size) if size.value.is_numeric() => {
                cell.in_unit(notation.read("per", size.clone()))
            }
            Some(unit) => cell.in_unit(unit.clone()),
            None => cell,
        }
    }
}

fn is_percentage(value: &Value) -> bool {
    matches!(value, Value::Formatted(_, NumberFormat::Percent)) || value.spelling().ends_with('%')
}

/// The key that a column's numbers count as.
fn key_of(column: &Column, role: &ColumnRole) -> Option<&'static str> {
    match role {
        ColumnRole::Key(key) if !TEXT_KEYS.contains(key) && *key != "amount" => Some(key),
        ColumnRole::Tier(_) if column.heading.contains("+)") => None,
        ColumnRole::Tier(TierColumn::From(_)) => Some("from"),
        ColumnRole::Tier(_) => Some("price"),
        _ => None,
    }
}

/// `EUR per kg` as `EUR` and `per kg`.
fn split_currency(whole: &str) -> (Option<&str>, &str) {
    let (mark, rest) = whole.split_at(whole.find(['/', ' ']).unwrap_or(whole.len()));
    match is_currency(mark) {
        true => (Some(mark), rest.trim()),
        false => (None, whole),
    }
}

fn without_per(unit: &str) -> &str {
    let per = ["per ", "Per ", "PER ", "per_", "/"]
        .into_iter()
        .find_map(|per| unit.strip_prefix(per));
    per.unwrap_or(unit).trim()
}

/// The unit in `written`, if it is one that the numbers of `key` can be converted from.
fn convertible<'a>(written: &'a str, key: &str, layout: &Layout) -> Option<&'a str> {
    let is_quantity = keys::unit_of(key) == Some(Unit::Quantity) && !key.contains('.')
        || ["from", "to", "value", "setup", "reserved", "delivered"].contains(&key)
        || key == "quantity" && layout.keys[0] == "item";
    let name = without_per(written);
    let is_convertible = match key {
        _ if name.is_empty() || layout.key_of(name) == Some(key) => false,
        _ if layout.is_one_of(&[&PLAN, &SETTINGS]) => false,
        _ if keys::unit_of(key) == Some(Unit::Duration) => time_unit(name).is_some(),
        _ if layout.is_one_of(&[&BATCHES, &SUPPLIERS]) => false,
        "capacity" | "overtime.max" => unit::is_unit(rate(name).map_or(name, |(unit, _)| unit)),
        "overtime.price" => unit::is_unit(name),
        "min" | "max" | "value" if layout.is(&RESOURCES) => false,
        "value" if layout.is(&STORAGE) => false,
        // `Price (thousand)` is not `Price per thousand`.
        "price" | "cost" if name != written => unit::is_measure(name),
        "price" | "cost" => {
            unit::is_divisible(name) || unit::is_container(name) && !layout.is(&STORAGE)
        }
        _ => {
            let is_named =
                unit::is_unit(name) && !name.contains("thousand") || unit::is_container(name);
            is_quantity && name == written && is_named
        }
    };
    // `Unit price (each)` says nothing new, but `MOQ (pcs)` may stand beside a price per pack.
    (is_convertible
        && (!unit::is_count(name) || ["min_order", "from"].contains(&key) && layout.is(&OFFERS)))
    .then_some(name)
}

/// The unit that a system's name for a column implies.
fn implied(
    table: &Table,
    column: &Column,
    key: &str,
    layout: &Layout,
    roles: &[ColumnRole],
) -> Option<&'static str> {
    let price = column_of(table, roles, layout.buying_price());
    let counts_packs = || {
        let is_per_pack = |price| {
            layout.sense(price) == Sense::PerPack || price.unit().is_some_and(unit::is_container)
        };
        column_of(table, roles, "pack").is_some_and(|pack| layout.sense(pack) == Sense::PricedPack)
            && price.is_some_and(is_per_pack)
    };
    match layout.sense(column) {
        Sense::In(unit) => Some(unit),
        Sense::PerPack => Some("pack"),
        _ => (["min_order", "from", "to"].contains(&key) && counts_packs()).then_some("pack"),
    }
}

pub(crate) fn measure(
    table: &Table,
    column: &Column,
    role: &ColumnRole,
    layout: &Layout,
    roles: &[ColumnRole],
) -> HeadedUnit {
    let Some(key) = key_of(column, role) else {
        return HeadedUnit::default();
    };
    let (currency, written) = split_currency(column.unit().unwrap_or_default());
    let node = |text: &str| Value::text(text).at(column.place.clone());
    let unit =
        convertible(written, key, layout).or_else(|| implied(table, column, key, layout, roles));
    HeadedUnit {
        currency: currency.filter(|_| is_money(key)).map(node),
        unit: unit.map(node),
        is_percent: match key {
            "scrap" => says_percent(column, layout),
            "efficiency" => {
                says_percent(column, layout)
                    || least_readings(table, column).any(|number| number > FASTEST)
            }
            _ => false,
        },
    }
}

/// A column's numbers, other than percentages. `1,050` may be 1.05, since its cell has not been read yet.
fn least_readings<'a>(table: &'a Table, column: &'a Column) -> impl Iterator<Item = f64> + 'a {
    let cells = table
        .values(column)
        .filter(|(_, value)| !is_percentage(value));
    cells.filter_map(|(_, value)| {
        let rivals = number::parse(&value.spelling()).and_then(|written| written.rivals());
        match rivals {
            Some((one, other)) if value.is_text() => Some(one.min(other)),
            _ => value.rough_number(),
        }
    })
}

fn says_percent(column: &Column, layout: &Layout) -> bool {
    let name = format!("{} {}", column.name(), column.heading).to_lowercase();
    layout.sense(column) == Sense::Percent
        || ["%", "percent", "pct"]
            .iter()
            .any(|word| name.contains(word))
}

/// Refuses the columns whose numbers could be in one measure or in another.
pub(super) fn check(
    table: &Table,
    layout: &Layout,
    context: Context,
    roles: &[ColumnRole],
    log: &mut Log,
) {
    for (column, role) in table.columns.iter().zip(roles) {
        if layout.is(&ROUTINGS)
            && let ColumnRole::Key(key @ ("amount" | "setup")) = role
        {
            check_time(table, column, key, layout, roles, log);
        }
        let Some(key) = key_of(column, role) else {
            continue;
        };
        let plain_numbers = || {
            let cells = table
                .values(column)
                .filter(|(_, value)| !is_percentage(value));
            cells
                .filter_map(|(_, value)| value.rough_number())
                .filter(|&number| number != 0.0)
        };
        let (heading, has_unit) = (
            &column.heading,
            measure(table, column, role, layout, roles).unit.is_some(),
        );
        match key {
            _ if has_unit => {}
            "scrap"
                if !says_percent(column, layout)
                    && plain_numbers().any(|share| share >= 1.0 || column.name() != "scrap") =>
            {
                let fault = format!(
                    "it is unclear whether `{heading}` is a percentage; if so, say `columns = {{ \"scrap %\" = \"{heading}\" }}` or write `10%`, and if it is a share such as 0.1, call it `scrap`, in small letters"
                );
                log.error(&column.place, fault);
            }
            "efficiency"
                if !says_percent(column, layout)
                    && least_readings(table, column).any(|number| number > FASTEST)
                    && least_readings(table, column)
                        .any(|number| number > 0.0 && number <= FASTEST) =>
            {
                let fault = format!(
                    "`{heading}` seems to mix shares, such as 0.9, with percentages, such as 85; write all in one way, or with `%`"
                );
                log.error(&column.place, fault);
            }
            _ if keys::unit_of(key) == Some(Unit::Duration) && column.unit().is_none() => {
                check_durations(column, key, plain_numbers().reduce(f64::max), context, log)
            }
            "pack"
                if layout.sense(column) == Sense::PricedPack
                    && plain_numbers().any(|size| size != 1.0) =>
            {
                check_price_beside_pack(table, column, layout, roles, log)
            }
            _ if key == layout.buying_price()
                && layout.keys[0] == "id"
                && layout.sense(column) == Sense::Each =>
            {
                check_price_beside_two_units(table, column, layout, roles, log)
            }
            _ if layout.is_qualifier(key) && !["reserved", "delivered"].contains(&key) => {}
            _ => check_unit(table, column, key, layout, roles, log),
        }
    }
}

/// Most systems count minutes, and most capacities hours.
fn check_time(
    table: &Table,
    column: &Column,
    key: &str,
    layout: &Layout,
    roles: &[ColumnRole],
    log: &mut Log,
) {
    let heading = &column.heading;
    let is_said = column.unit().is_some()
        || column.mapped.is_some()
        || column.name() == key
        || layout.sense(column) != Sense::Plain
        || column_of(table, roles, "unit").is_some();
    let is_bare = |(_, value): (u32, &Value)| {
        !value.is_nothing()
            && value
                .spelling()
                .chars()
                .all(|c| c.is_ascii_digit() || ".,".contains(c))
    };
    if !is_said && table.values(column).any(is_bare) {
        let doubt = format!(
            "`{heading}` does not say what it counts, and is read in each resource's own unit; call it `{heading} (min)` or `{heading} (h)`, or `{key}` if that is right"
        );
        log.doubt(&column.place, doubt);
    }
}

/// Most systems count days, and the model counts periods.
fn check_durations(
    column: &Column,
    key: &str,
    longest: Option<f64>,
    context: Context,
    log: &mut Log,
) {
    let heading = &column.heading;
    let Some((longest, periods)) = longest.zip(context.periods).filter(|_| heading != key) else {
        return;
    };
    let (fix, effect) = match key {
        "lead_time" => (
            format!(
                "if it counts days, call it `Lead time (days)` or say `columns = {{ lead_time_days = \"{heading}\" }}`, and if periods, call it `lead_time`"
            ),
            format!("an order with {longest} could never arrive"),
        ),
        _ => (
            format!(
                "if it counts days, call it `{heading} (days)`, and if periods, call it `{key}`"
            ),
            format!("{longest} would outlast the plan"),
        ),
    };
    if longest >= periods.count() as f64 {
        log.error(
            &column.place,
            format!("`{heading}` is read as periods, so that {effect}; {fix}"),
        );
    } else if column.mapped.is_none() {
        log.doubt(
            &column.place,
            format!("`{heading}` does not say what it counts, and is read as periods; {fix}"),
        );
    }
}

fn check_price_beside_pack(
    table: &Table,
    pack: &Column,
    layout: &Layout,
    roles: &[ColumnRole],
    log: &mut Log,
) {
    let is_unsaid = |price: &&Column| {
        let says_unit = price.name().to_lowercase().contains("unit")
            || price.unit().is_some_and(|unit| !is_currency(unit));
        layout.sense(price) == Sense::Plain
            && !says_unit
            && column_of(table, roles, "per").is_none()
    };
    if let Some(price) = column_of(table, roles, layout.buying_price()).filter(is_unsaid) {
        let (heading, pack) = (&price.heading, &pack.heading);
        let fault = format!(
            "`{heading}` may be per pack or per unit, as systems that write `{pack}` price by the pack; say which with `columns = {{ price_per_pack = \"{heading}\" }}` or `price_per_unit`, or rename it so"
        );
        log.error(&price.place, fault);
    }
}

/// In an item's own row, a unit price could be for its own unit or for the one that it is bought in.
fn check_price_beside_two_units(
    table: &Table,
    price: &Column,
    layout: &Layout,
    roles: &[ColumnRole],
    log: &mut Log,
) {
    let [stocked, bought] = ["unit", "purchase_unit"]
        .map(|key| column_of(table, roles, key).map_or(0, |column| column.place.column));
    let differ = |row: &GridRow| {
        let [stocked, bought] = [stocked, bought].map(|column| row.get(column).spelling());
        !bought.is_empty() && unit::factor(&bought, &stocked) != Some(1.0)
    };
    match table.rows.iter().any(differ) {
        true => log.error(&price.place, format!("`{}` may be for the item's own unit or for its purchase unit; call it `Purchase price` if it is for the second, or else list that column under `skip`", price.heading)),
        false => check_unit(table, price, "price", layout, roles, log),
    }
}

/// A unit that cannot be converted changes what the numbers mean, so only the harmless ones are dropped.
fn check_unit(
    table: &Table,
    column: &Column,
    key: &str,
    layout: &Layout,
    roles: &[ColumnRole],
    log: &mut Log,
) {
    let Some(whole) = column.unit() else { return };
    let (currency, unit) = split_currency(whole);
    if let Some(currency) = currency.filter(|_| !is_money(key)) {
        log.note_currency(currency, &column.place);
    }
    let unit = without_per(unit);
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
        || unit.strip_prefix(['k', 'K', 'T']).is_some_and(is_currency);
    let is_harmless = unit.is_empty()
        || unit::is_count(unit)
        || layout.key_of(unit) == Some(key)
        || ["yesno", "periods"].contains(&squeezed(unit).as_str());
    let fits_each_row = column_of(table, roles, "unit").map(|units| {
        let mut filled = table
            .rows
            .iter()
            .filter(|row| !row.get(column.place.column).is_nothing());
        filled.all(|row| {
            let stated = row.get(units.place.column).as_text();
            stated.is_some_and(|stated| unit::factor(unit, &stated) == Some(1.0))
        })
    });
    // A row of units, and a column that the user mapped, are taken at their word unless the items' units differ.
    let is_vouched_for = (column.mapped.is_some() || column.unit_in_heading().is_none())
        && !(unit::is_unit(unit) && fits_each_row == Some(false));
    if is_scale || !(is_harmless || is_vouched_for || fits_each_row == Some(true)) {
        let fault = format!(
            "`{whole}` cannot be applied to this column; put the values in each item's own `unit`, and name the column `{key}`{LEAVE_OUT}"
        );
        log.error(&column.place, fault);
    }
}

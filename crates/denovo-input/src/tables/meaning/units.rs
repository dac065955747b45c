//! Settles the unit of each item, and converts quantities to it.

use indexmap::IndexMap;

use crate::log::Log;
use crate::node::{Mark, Node, NumberFormat, Value};
use crate::tables::ids::Items;
use crate::text::unit;

/// An item, as far as conversions need it.
#[derive(Clone)]
pub(crate) struct Counted {
    pub(crate) id: String,
    pub(crate) unit: Option<String>,
}

impl Counted {
    pub(crate) fn of(entry: &Node) -> Self {
        let unit = entry
            .text_of("unit")
            .map(String::from)
            .or_else(|| entry.aside().implied_unit.clone());
        Self {
            id: entry.label("id").into(),
            unit,
        }
    }

    /// How much of the item is in one `given`, if that follows from its name.
    pub(crate) fn size_of(&self, given: &str) -> Option<f64> {
        match &self.unit {
            Some(counted_in) => unit::factor(given, counted_in),
            None if unit::is_container(given) || unit::is_several(given) => {
                unit::factor(given, unit::PIECE)
            }
            None => Some(1.0),
        }
    }

    /// Like [`Counted::size_of`], and reports a unit that does not convert.
    pub(crate) fn size(&self, given: &Node, log: &mut Log) -> f64 {
        let (name, id) = (given.value.spelling(), &self.id);
        self.size_of(&name).unwrap_or_else(|| {
            let counted_in = self.unit.as_deref().unwrap_or(unit::PIECE);
            let fault = match unit::is_container(&name) && unit::sized(&name).1.as_deref() == Some(&name) {
                true => format!("`{name}` is of no stated size; say how much of `{id}` it holds, as in `{name} of 25 {counted_in}`, or in a column `purchase_factor`"),
                false => format!("the unit `{name}` cannot be converted to `{counted_in}`, the unit of `{id}`; give the row in `{counted_in}`"),
            };
            log.error(&given.place, fault);
            1.0
        })
    }

    /// A quantity in the item's unit. `usual` is the unit of its row.
    pub(crate) fn quantity(&self, cell: Node, usual: Option<&Node>, log: &mut Log) -> Node {
        let (cell, stated) = self.split(cell);
        match stated.as_ref().or(usual) {
            Some(given) => cell.times_number(self.size(given, log)),
            None => cell,
        }
    }

    /// A number, and the unit that its heading, its format or its text gives it.
    pub(crate) fn split(&self, mut cell: Node) -> (Node, Option<Node>) {
        let headed = cell.take_unit();
        if let Some(days) = clock_time(&cell) {
            return (
                cell.with(Value::Number(days * 24.0)),
                Some(cell.with(Value::text("h"))),
            );
        }
        let is_known =
            |mark: &str| self.unit.is_some() && (unit::is_unit(mark) || unit::is_container(mark));
        let mut stated = None;
        let cell = cell.change_quantity(|quantity| match (&quantity.mark, &quantity.cell) {
            _ if quantity.is_changed => {}
            (_, Value::Formatted(_, NumberFormat::Mark(mark))) if is_known(mark) => {
                stated = Some(Value::text(mark))
            }
            (Mark::Word(word), Value::Text(text))
                if is_known(word)
                    && let Some(digits) = text.strip_suffix(word) =>
            {
                stated = Some(Value::text(word));
                (quantity.cell, quantity.mark) = (Value::text(digits), Mark::None);
            }
            _ => {}
        });
        let unit = stated.map(|unit| cell.with(unit)).or(headed);
        (cell, unit)
    }
}

/// The days in a cell such as `0:12:00`, which says its own unit, whatever its heading does.
pub(crate) fn clock_time(cell: &Node) -> Option<f64> {
    let quantity = cell.value.as_quantity()?;
    (matches!(quantity.mark, Mark::Clock) && !quantity.is_changed).then_some(quantity.number)
}

/// The unit in the heading or the format of a cell.
pub(crate) fn unit_of_cell(cell: &Node) -> Option<Node> {
    if clock_time(cell).is_some() {
        return Some(cell.with(Value::text("h")));
    }
    let written = cell
        .value
        .as_quantity()
        .filter(|quantity| !quantity.is_changed);
    let formatted = match written.map_or(&cell.value, |quantity| &quantity.cell) {
        Value::Formatted(_, NumberFormat::Mark(mark)) if unit::is_unit(mark) => {
            Some(cell.with(Value::text(mark)))
        }
        _ => None,
    };
    cell.value.headed_unit().cloned().or(formatted)
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mentioned {
    AsPart,
    AsOutput,
    Otherwise,
}

/// A row that counts or prices an item, in a unit or in none.
pub(crate) struct Mention {
    pub(crate) item: usize,
    pub(crate) unit: Option<Node>,
    pub(crate) role: Mentioned,
}

/// Gives each item that states no unit the one that its rows agree on, or can all be converted to.
pub(crate) fn imply(mentions: Vec<Mention>, items: &Items, root: &mut Node, log: &mut Log) {
    let mut by_item: IndexMap<usize, Vec<Mention>> = IndexMap::new();
    for mention in mentions {
        by_item.entry(mention.item).or_default().push(mention);
    }
    for (item, mentions) in by_item {
        let entry = items.entry(root, item);
        if entry
            .filled("unit")
            .is_some_and(|unit| !unit.value.is_numeric())
        {
            continue;
        }
        let id = entry.label("id").into_owned();
        let Some((unit, is_converted)) = implied(&id, &mentions, log) else {
            continue;
        };
        // A plan whose quantities are in another unit than some of the rows must say so.
        match is_converted && entry.filled("unit").is_none() {
            true => entry.set("unit", unit),
            false => entry.aside_mut().implied_unit = unit.value.as_text().map(String::from),
        }
    }
}

/// The unit of an item, and whether some of its rows are in another.
fn implied(id: &str, mentions: &[Mention], log: &mut Log) -> Option<(Node, bool)> {
    let stated: Vec<_> = mentions
        .iter()
        .filter_map(|mention| Some((mention.unit.as_ref()?, mention)))
        .collect();
    // Only a recipe can show that an item is counted in boxes or dozens.
    let is_basic = |(given, mention): &&(&Node, &Mention)| {
        let name = given.value.spelling();
        mention.role == Mentioned::AsPart
            || !(unit::is_several(&name) || unit::is_container(&name) || given.value.is_numeric())
    };
    let basic = || stated.iter().filter(is_basic);
    let first = basic()
        .find(|(_, mention)| mention.role == Mentioned::AsPart)
        .or_else(|| basic().next());
    let Some(first) = first else {
        return in_bundles(id, &stated, mentions.len(), log);
    };
    let (first, name) = (first.0, first.0.value.spelling());
    let differs = |given: &Node| unit::factor(&given.value.spelling(), &name) != Some(1.0);
    let other = basic().find(|(given, _)| differs(given));
    if stated.len() < mentions.len() {
        let is_small = |(given, mention): &&(&Node, &Mention)| {
            mention.role == Mentioned::AsPart && unit::is_small(&given.value.spelling())
        };
        if let Some((given, _)) = other.or_else(|| basic().find(is_small)) {
            let fault = format!(
                "this is in `{}`, but `{id}` has no `unit`, and not all its rows have one; give it the unit that those are in",
                given.value.spelling()
            );
            log.error(&given.place, fault);
        } else if !unit::is_count(&name) {
            log.warn(
                &first.place,
                format!(
                    "`{id}` has no `unit`, so it is taken to be counted and priced in `{name}`"
                ),
            );
        }
    }
    Some((first.clone(), other.is_some()))
}

/// An item whose rows state no plain unit is counted in pieces, unless they all say pairs, or all say dozens.
fn in_bundles(
    id: &str,
    stated: &[(&Node, &Mention)],
    mentions: usize,
    log: &mut Log,
) -> Option<(Node, bool)> {
    let (first, name) = stated
        .first()
        .map(|(first, _)| (*first, first.value.spelling()))?;
    let agree = stated
        .iter()
        .all(|(given, _)| unit::factor(&given.value.spelling(), &name) == Some(1.0));
    let is_bundle = agree
        && unit::is_unit(&name)
        && stated
            .iter()
            .any(|(_, mention)| mention.role != Mentioned::AsOutput);
    if is_bundle && stated.len() < mentions && unit::factor(&name, "pair") != Some(1.0) {
        log.error(&first.place, format!("this is in `{name}`, but `{id}` has no `unit`, so its other rows may count those or pieces; give it one"));
    }
    is_bundle.then(|| (first.clone(), false))
}

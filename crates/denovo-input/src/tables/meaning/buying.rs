//! Converts a price list to the unit of its item: from purchase units, packs and prices per hundred.

use super::units::{Counted, unit_of_cell};
use crate::log::Log;
use crate::node::{Node, Qualifier, Value};
use crate::tables::layout::{MATERIALS, OFFERS};
use crate::text::unit;

/// The unit that a row of prices is in. `own_key` holds it where `purchase_unit` does not.
fn quoted_unit<'a>(row: &'a Node, own_key: Option<&str>) -> Option<&'a Node> {
    row.filled(Qualifier::PurchaseUnit)
        .or_else(|| row.filled(own_key?))
}

/// The units in which a row of prices names its item, unless it says how they convert.
pub(crate) fn mentioned(row: &Node, own_key: Option<&str>) -> Vec<Option<Node>> {
    let cells = ["min_order", "max", "pack", "from", "price"]
        .map(|key| row.filled(key).and_then(unit_of_cell));
    let per = row
        .filled(Qualifier::Per)
        .filter(|per| !per.value.is_numeric())
        .cloned();
    let is_sized = row.nonzero(Qualifier::PurchaseFactor).is_some();
    let usual = quoted_unit(row, own_key).cloned();
    let is_priced = row.filled("price").is_some() && cells[4].is_none() && per.is_none();
    let stated = cells.into_iter().chain([per]).flatten().map(Some);
    stated
        .chain((!is_sized && (usual.is_some() || is_priced)).then_some(usual))
        .collect()
}

/// Lets an offer be in its item's purchase unit, unless it names another.
pub(crate) fn inherit_purchase_unit(row: &mut Node, terms: &Node) {
    let usual = terms.filled(Qualifier::PurchaseUnit);
    let is_usual = |quoted: &Node| {
        usual.is_some_and(|usual| {
            unit::factor(&quoted.value.spelling(), &usual.value.spelling()) == Some(1.0)
        })
    };
    if row.filled(Qualifier::PurchaseFactor).is_none()
        && quoted_unit(row, Some("unit")).is_none_or(is_usual)
    {
        for key in [Qualifier::PurchaseUnit, Qualifier::PurchaseFactor] {
            terms
                .filled(key)
                .into_iter()
                .for_each(|node| row.set(key, node.clone()));
        }
    }
}

/// The amounts of the item that the numbers of a row count in.
struct Sizes<'a> {
    item: &'a Counted,
    quantity: Node,
    pack: Option<Node>,
}

/// An attribute of an offer is per unit bought, which holds `size` of the item.
fn convert_attributes(row: &mut Node, size: &Node) {
    let is_attribute =
        |key: &String| !OFFERS.keys.contains(&&**key) && !MATERIALS.keys.contains(&&**key);
    let keys = row.fields().iter().map(|(key, _)| key.clone());
    for key in keys.filter(is_attribute).collect::<Vec<_>>() {
        row.change(&key, |cell| cell.over(size.clone()));
    }
}

/// Converts the prices and quantities of a material, an offer or a break. `list` is the price list of a break.
pub(crate) fn convert(
    row: &mut Node,
    own_key: Option<&str>,
    item: &Counted,
    list: Option<&Node>,
    log: &mut Log,
) {
    // Systems write 0 for no pack.
    let pack = row
        .take("pack")
        .filter(|pack| !pack.value.is_nothing() || !row.place.is_in_table());
    let quoted = quoted_unit(row, own_key).cloned();
    let inherited = list.filter(|_| quoted.is_none()).map(Node::aside);
    let mut sizes = Sizes {
        item,
        quantity: inherited
            .and_then(|list| list.quantity_size.clone())
            .unwrap_or_else(|| row.with(Value::Number(1.0))),
        pack: list.and_then(|list| list.filled("pack")).cloned(),
    };
    // Where the pack may count boxes as well as fill one, it does not tell the size of a box.
    let may_size_box = item.unit.is_some() && (own_key.is_some() || row.filled("price").is_none());
    let has_own_measure = row.filled("price").and_then(unit_of_cell).is_some();
    if pack.is_none() && own_key.is_none() && quoted.is_some() {
        row.aside_mut().is_boxed = true;
    }
    sizes.read(
        may_size_box,
        quoted.as_ref(),
        row.filled(Qualifier::PurchaseFactor),
        pack,
        log,
    );
    if let Some(pack) = sizes.pack.clone().filter(|_| list.is_none()) {
        row.set("pack", pack);
    }
    let headed = row.filled("price").and_then(unit_of_cell);
    let per = headed.or_else(|| row.nonzero(Qualifier::Per).cloned());
    let is_book_value = row.aside().is_book_value;
    let usual = if is_book_value {
        row.with(Value::Number(1.0))
    } else {
        sizes.quantity.clone()
    };
    let price_size = match &per {
        Some(per) if per.value.is_numeric() => per.clone().times(usual),
        Some(per) => sizes.of(per, log),
        None => inherited
            .and_then(|list| list.price_size.clone())
            .unwrap_or(usual),
    };
    if per
        .as_ref()
        .is_some_and(|per| unit::is_container(&per.value.spelling()))
        && quoted.is_none()
    {
        sizes.check_least(row, log);
    }
    if own_key.is_none() && !is_book_value && sizes.quantity.value.rough_number() != Some(1.0) {
        check_own_row(row, has_own_measure, &item.id, log);
    }
    sizes.convert_tier(row, &price_size, log);
    for tier in row.items_mut("breaks") {
        sizes.convert_tier(tier, &price_size, log);
    }
    for key in ["min_order", "max"] {
        row.change(key, |cell| sizes.quantity(cell, log));
    }
    if own_key.is_some() && list.is_none() {
        convert_attributes(row, &sizes.quantity);
    }
    let [quantity_size, price_size] = [sizes.quantity, price_size]
        .map(|size| Some(size).filter(|size| size.value.rough_number() != Some(1.0)));
    if quantity_size.is_some() || price_size.is_some() {
        let aside = row.aside_mut();
        (aside.quantity_size, aside.price_size) = (quantity_size, price_size);
    }
}

/// An item's own row has two units, and its price and order quantities are taken to be in that of purchase.
fn check_own_row(row: &Node, has_own_measure: bool, id: &str, log: &mut Log) {
    let is_bare = |cell: &&Node| unit_of_cell(cell).is_none() && !cell.value.is_nothing();
    let bare = ["min_order", "max"]
        .into_iter()
        .filter_map(|key| row.filled(key))
        .find(is_bare);
    match (row.filled("price"), bare) {
        (Some(_), Some(cell)) if has_own_measure => {
            log.error(&cell.place, format!("this may be in the unit of `{id}` or in its purchase unit; add the unit to its heading"))
        }
        (Some(price), _) if !has_own_measure => {
            log.warn(&price.place, format!("the price and order quantities of `{id}` are taken to be in its purchase unit"))
        }
        _ => {}
    }
}

impl Sizes<'_> {
    /// Works out the size of the unit that the row is in, and of its pack.
    fn read(
        &mut self,
        may_size_box: bool,
        quoted: Option<&Node>,
        factor: Option<&Node>,
        mut pack: Option<Node>,
        log: &mut Log,
    ) {
        let item = self.item;
        let factor = factor.filter(|factor| !factor.value.is_nothing());
        let factor = factor.map(|factor| item.quantity(factor.clone(), None, log));
        let name = quoted
            .map(|quoted| quoted.value.spelling())
            .unwrap_or_default();
        let named = quoted
            .and_then(|_| item.size_of(&name))
            .filter(|_| item.unit.is_some() || factor.is_none());
        match (quoted, named, factor) {
            (Some(quoted), Some(size), factor) => {
                let differs = |factor: &Node| {
                    factor
                        .value
                        .rough_number()
                        .is_some_and(|stated| stated != 1.0 && (stated / size - 1.0).abs() > 1e-3)
                };
                if let Some(factor) = factor.filter(differs) {
                    log.error(&factor.place, format!("one `{name}` is {size} of the unit of `{}`, and this factor says otherwise; correct one", item.id));
                }
                self.quantity = quoted.with(Value::Number(size));
            }
            (_, _, Some(factor)) => self.quantity = factor,
            (Some(_), ..) if unit::is_container(&name) && pack.is_some() && may_size_box => {
                self.quantity = item.quantity(
                    pack.take().unwrap_or_else(|| self.quantity.clone()),
                    None,
                    log,
                );
            }
            (Some(quoted), ..) => {
                self.quantity = quoted.with(Value::Number(item.size(quoted, log)))
            }
            (None, ..) => {}
        }
        let size = self.quantity.value.rough_number();
        let is_boxed = unit::is_container(&name) && size != Some(1.0);
        self.pack = match pack {
            Some(pack) if !is_boxed || pack.value.rough_number() != size => {
                Some(self.quantity(pack, log))
            }
            // A box is not sold in part.
            _ if is_boxed => Some(self.quantity.clone()),
            _ => self.pack.take(),
        };
    }

    /// How much of the item is in one `given`, which may be the row's pack.
    fn of(&self, given: &Node, log: &mut Log) -> Node {
        let name = given.value.spelling();
        let is_pack = unit::is_container(&name) && self.item.size_of(&name).is_none();
        match &self.pack {
            Some(pack) if is_pack => pack.clone(),
            _ if given.value.is_numeric() => given.clone().times(self.quantity.clone()),
            _ => given.with(Value::Number(self.item.size(given, log))),
        }
    }

    fn quantity(&self, cell: Node, log: &mut Log) -> Node {
        let (cell, given) = self.item.split(cell);
        let size = given.map_or_else(|| self.quantity.clone(), |given| self.of(&given, log));
        // Words such as `and above` stay as they are.
        match cell.value.spelling().contains(|c: char| c.is_ascii_digit()) {
            true => cell.times(size),
            false => cell,
        }
    }

    fn convert_tier(&self, tier: &mut Node, price_size: &Node, log: &mut Log) {
        for key in ["from", "to"] {
            tier.change(key, |cell| self.quantity(cell, log));
        }
        tier.change("price", |cell| match unit_of_cell(&cell) {
            Some(given) if cell.value.headed_unit().is_some() => {
                self.item.split(cell).0.over(self.of(&given, log))
            }
            _ => cell.over(price_size.clone()),
        });
    }

    /// Beside a price per pack, a smallest order that is no whole number of packs may count packs.
    fn check_least(&self, row: &Node, log: &mut Log) {
        let pack = self
            .pack
            .as_ref()
            .and_then(|pack| pack.value.rough_number());
        for cell in ["min_order", "from"]
            .into_iter()
            .filter_map(|key| row.filled(key))
        {
            let counts_packs =
                |(least, pack): (f64, f64)| least > 1.0 && (least / pack).fract() != 0.0;
            if unit_of_cell(cell).is_none()
                && cell
                    .value
                    .rough_number()
                    .zip(pack)
                    .is_some_and(counts_packs)
            {
                let counted_in = self.item.unit.as_deref().unwrap_or("units");
                log.error(&cell.place, format!("beside a price per pack, this may count packs or {counted_in}; add `(packs)` or `({counted_in})` to its heading"));
            }
        }
    }
}

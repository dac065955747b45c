//! Reads recipes and yields, and puts each amount into its product, in the unit of its material.

pub(super) mod alternatives;
mod levels;
mod versions;

use indexmap::IndexMap;

use self::versions::Amounts;
use super::columns::Context;
use super::ids::Items;
use super::layout::Layout;
use super::meaning::tally::Tally;
use super::meaning::units::{Counted, Mention, Mentioned, clock_time, unit_of_cell};
use super::meaning::validity::by_period;
use super::pointer::Mapping;
use super::table::Table;
use super::{matrix, records};
use crate::containers::grid::Grid;
use crate::log::Log;
use crate::node::{Node, Qualifier, Value};

/// Records of product, material and amount, from rows of those or from a matrix.
pub(super) fn read(
    grid: Grid,
    layout: &Layout,
    mapping: &Mapping,
    items: &Items,
    log: &mut Log,
) -> Option<Vec<Node>> {
    let expected = "the headings product, material, amount, or with the ids of the products or of the materials";
    let is_id = |text: &str| items.all.find_id(text).is_some();
    let table = Table::new(
        grid,
        &|text| layout.key_of(text).is_some(),
        &is_id,
        mapping,
        expected,
        log,
    )?;
    let keys = table
        .columns
        .iter()
        .filter_map(|column| match &column.mapped {
            Some(key) => layout.key_of(key),
            None => layout
                .key_of(&column.heading)
                .filter(|_| !is_id(&column.heading)),
        });
    if keys
        .filter(|&key| key != "unit" && !layout.is_qualifier(key))
        .count()
        >= 2
    {
        records::read(&table, layout, Context::default(), log)
            .map(|rows| levels::flatten(rows, log))
    } else {
        matrix::read(&table, layout, items, log)
    }
}

/// The units in which a row names its material and its product.
pub(super) fn mentions(row: &Node, items: &Items) -> impl Iterator<Item = Mention> {
    let line = items.named(row, "material").map(|item| Mention {
        item,
        unit: row
            .filled("unit")
            .cloned()
            .or_else(|| unit_of_cell(row.get("amount")?)),
        role: Mentioned::AsPart,
    });
    let output = row.filled(Qualifier::OutputUnit).and_then(|unit| {
        Some(Mention {
            item: items.of_product(items.products.find(&row.label("product"))?),
            unit: Some(unit.clone()),
            role: Mentioned::AsOutput,
        })
    });
    line.into_iter().chain(output)
}

/// Adds amounts to the map `key` of their products, and groups of alternatives to `either`.
pub(super) fn join(by_product: Vec<(usize, Amounts)>, key: &str, root: &mut Node) {
    for (product, amounts) in by_product {
        let product = &mut root.items_mut("products")[product];
        let (groups, amounts): (Amounts, Amounts) = amounts
            .into_iter()
            .partition(|(_, amount)| amount.value.is_nested());
        groups
            .into_iter()
            .for_each(|(_, ways)| product.append("either", ways));
        if let Some(map) = product.part(key, Value::Map(Vec::new())) {
            amounts
                .into_iter()
                .for_each(|(id, amount)| map.add(&id, amount));
        }
    }
}

/// Whether a rule or an objective would count a product that only stands for a recipe or an operation.
pub(super) fn counts_products(root: &Node) -> bool {
    let entries = ["constraints", "objectives"]
        .into_iter()
        .flat_map(|table| root.items_of(table));
    let mut texts = entries
        .flat_map(Node::fields)
        .map(|(_, node)| node.value.spelling());
    texts.any(|text| text.replace(' ', "").contains("count(products"))
}

/// A recipe may be named on its first line only.
fn carry_version(above: &[Node], row: &mut Node) {
    let version = above
        .last()
        .and_then(|above| above.filled(Qualifier::Version));
    if let Some(version) = version.filter(|_| row.filled(Qualifier::Version).is_none()) {
        row.set(Qualifier::Version, version.clone());
    }
}

/// The rows of each product's default version, which then name none. Problems call a version its `key`.
pub(super) fn of_default_versions(
    rows: Vec<Node>,
    key: &str,
    items: &Items,
    log: &mut Log,
) -> Vec<Node> {
    let mut by_product: IndexMap<Option<usize>, Vec<Node>> = IndexMap::new();
    for mut row in rows {
        let lines = by_product
            .entry(items.products.find(&row.label("product")))
            .or_default();
        carry_version(lines, &mut row);
        lines.push(row);
    }
    let mut kept = by_product.shift_remove(&None).unwrap_or_default();
    for rows in by_product.values() {
        kept.extend(
            versions::default_one(rows.iter().collect(), key, log)
                .into_iter()
                .cloned(),
        );
    }
    for row in &mut kept {
        row.remove(Qualifier::Version);
        row.remove(Qualifier::Default);
    }
    kept
}

/// The amounts of each product that has a row, even a faulty one. Problems call them its `key`.
pub(super) fn by_product(
    rows: Vec<Node>,
    key: &str,
    items: &Items,
    periods: &[String],
    root: &mut Node,
    log: &mut Log,
) -> Vec<(usize, Amounts)> {
    let mut by_product: IndexMap<usize, Vec<Node>> = IndexMap::new();
    for mut row in rows {
        let columns = [(&items.products, "product"), (&items.all, "material")];
        if let Some((ids, key)) = columns
            .into_iter()
            .find(|(ids, key)| row.text_of(key).is_some_and(|id| ids.is_sum(&id)))
        {
            ids.named_in(&row, key, log);
        } else if let Some(product) = items.products.named_in(&row, "product", log) {
            let lines = by_product.entry(product).or_default();
            let is_whole = convert(&mut row, items.of_product(product), items, root, log).is_some();
            carry_version(lines, &mut row);
            lines.extend(is_whole.then_some(row));
        }
    }
    let mut all = Vec::new();
    for (product, rows) in by_product {
        let mut recipes: Vec<versions::Dated> = Vec::new();
        for (covers, rows) in by_period(&rows, periods.len().max(1), |row| {
            (
                row.label("material"),
                row.label(Qualifier::Version),
                row.aside().apart,
            )
        }) {
            let amounts = amounts(versions::default_one(rows, key, log), key, log);
            versions::add(&mut recipes, covers, amounts);
        }
        let mut stated = recipes.iter().flat_map(|(_, amounts)| amounts);
        let ways = stated.find(|(_, amount)| amount.value.is_nested());
        let ways = ways.map(|(_, amount)| amount.place.clone());
        let amounts = match &mut recipes[..] {
            [] => Vec::new(),
            [(covers, amounts)] if !covers.contains(&false) => std::mem::take(amounts),
            _ if let Some(ways) = &ways => {
                log.error(ways, "a recipe with alternatives cannot change by date; keep the lines that hold now, and change amounts in the calendar");
                Vec::new()
            }
            _ => versions::by_date(recipes, key, product, periods, root, log),
        };
        all.push((product, amounts));
    }
    all
}

/// Makes a row's `material` an id, and its `amount` that for one of the product, in the material's unit.
fn convert(
    row: &mut Node,
    product: usize,
    items: &Items,
    root: &Node,
    log: &mut Log,
) -> Option<()> {
    let item = items.all.require_part(
        row.text_of("material").as_deref(),
        row.locate(&["material"]),
        log,
    );
    let place = row.locate(&["amount"]).clone();
    let Some(amount) = row.take("amount") else {
        log.error(
            &place,
            "the row has no `amount`; fill it in, or remove the row",
        );
        return None;
    };
    let item = items.get(root, item?);
    let mut amount = match row.filled("unit").filter(|_| clock_time(&amount).is_none()) {
        Some(unit) => amount.times_number(Counted::of(item).size(unit, log)),
        None => Counted::of(item).quantity(amount, None, log),
    };
    if let Some(per) = row.take("per") {
        amount = amount.over(per);
    }
    if let Some(unit) = row.filled(Qualifier::OutputUnit) {
        let size = Counted::of(items.get(root, product)).size(unit, log);
        amount = amount.over(unit.with(Value::Number(size)));
    }
    if let Some(scrap) = row.take_nonzero(Qualifier::Scrap) {
        if scrap.value.rough_number().is_some_and(|share| share < 0.0) {
            log.error(&scrap.place, "`scrap` cannot be negative");
        }
        amount = amount.with_extra(Qualifier::Scrap.name(), &scrap);
    }
    row.set("material", row.with(Value::Text(item.label("id").into())));
    row.set("amount", amount);
    Some(())
}

/// The whole amount of each material, and then a map of them for each group of alternatives.
fn amounts(rows: Vec<&Node>, key: &str, log: &mut Log) -> Amounts {
    let mut groups: IndexMap<String, IndexMap<String, Tally>> =
        IndexMap::from([Default::default()]);
    for (row, amount) in rows
        .into_iter()
        .filter_map(|row| Some((row, row.get("amount")?)))
    {
        let material = row.label("material");
        let twice = || format!("`{material}` is in this product's {key}");
        let tallies = groups
            .entry(row.label(Qualifier::Group).into())
            .or_default();
        tallies.entry(material.to_string()).or_default().add(
            row.aside().apart,
            amount.clone(),
            twice,
            log,
        );
    }
    let mut all = Vec::new();
    for (group, tallies) in groups {
        let totals = Vec::from_iter(
            tallies
                .into_iter()
                .filter_map(|(material, tally)| Some((material, tally.total(log)?))),
        );
        match totals
            .first()
            .filter(|_| !group.is_empty())
            .map(|(_, first)| first.place.clone())
        {
            Some(place) => all.push((group, Value::Map(totals).at(place))),
            None => all.extend(totals),
        }
    }
    all
}

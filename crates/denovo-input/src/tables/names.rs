//! The trade's names for sheets and columns. `docs/files.md` shows the same table, and a test keeps the two equal.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::text::{squeezed, words};

/// The key under which [`NAMES`] lists the names of a sheet or a file.
pub(crate) const SHEET: &str = "(sheet)";

/// Tables, a key, and its other names, best first. Case, spaces and punctuation do not count.
#[rustfmt::skip]
const NAMES: &[(&str, &str, &str)] = &[
    ("products", SHEET, "finished goods, finished products, product list, product master, end products, assemblies, items, item list, item master, articles, SKUs, catalogue, catalog"),
    ("materials", SHEET, "raw materials, material list, material master, components, parts, part list, purchased parts, purchased items, ingredients, resources, supplies, inventory"),
    ("recipes", SHEET, "BOM, BOMs, bill of materials, bills of materials, bill of material, bills of material, BOM lines, BOM items, product structure, formulas, formulations, mrp.bom"),
    ("offers", SHEET, "supplier price list, supplier price lists, vendor price list, vendor price lists, supplier prices, vendor prices, supplier parts, purchase prices, price list, price lists, quotes, quotations, product.supplierinfo"),
    ("breaks", SHEET, "price breaks, quantity breaks, price tiers, tiers, discounts, quantity discounts, volume discounts, volume pricing, supplier price list, vendor price list, purchase prices, price list, price lists"),
    ("suppliers", SHEET, "vendors, supplier list, vendor list"),
    ("yields", SHEET, "by-products, co-products, outputs, cutting patterns"),
    ("batches", SHEET, "batch, lots, lot sizes, lot sizing, batch sizes, set-ups, set-up costs, changeovers"),
    ("storage", SHEET, "warehouse, holding costs, inventory"),
    ("stock", SHEET, "on hand, stock on hand, stock levels, stock balance, inventory"),
    ("demand", SHEET, "forecast, forecasts, sales forecast, demand forecast, demand plan"),
    ("constraints", SHEET, "rules, restrictions"),
    ("objectives", SHEET, "goals, criteria"),
    ("settings", SHEET, "parameters"),
    ("products", "id", "product, product id, product code, product no, product number, finished good, assembly"),
    ("materials", "id", "material, material id, material code, material no, material number, component, component id, component code, raw material, ingredient, resource"),
    ("products, materials", "id", "SKU, item code, item no, item number, item id, part number, part no, part id, P/N, IPN, article no, article number, art. no, internal reference, default code, stock code, code, reference, item, part, article, no"),
    ("products, materials", "name", "product name, material name, item name, part name, component name, display name, description, item description"),
    ("products", "price", "selling price, sales price, sale price, sell price, list price, unit price, price per unit, price each, net price, retail price, revenue per unit, unit revenue, standard selling rate, standard rate, selling rate"),
    ("products", "min", "minimum, min qty, min quantity, minimum qty, minimum quantity, min demand, minimum demand, min sales, minimum sales, committed, firm orders, lower bound"),
    ("products", "max", "maximum, max qty, max quantity, maximum qty, maximum quantity, demand, max demand, maximum demand, market demand, demand qty, forecast, sales forecast, demand forecast, forecast qty, demand limit, max sales, maximum sales, sales limit, upper bound"),
    ("products", "integer", "whole units, whole number"),
    ("products", "batch.cost", "set-up cost, changeover cost, batch cost"),
    ("products", "batch.min", "min batch, minimum batch, min batch size, min lot size, minimum lot size"),
    ("products", "batch.max", "max batch, maximum batch, max batch size, max lot size, maximum lot size"),
    ("products", "batch.multiple", "lot size, batch size, lot multiple"),
    ("materials, offers, breaks", "price", "unit cost, cost, unit price, purchase price, purchase cost, buying price, cost price, standard cost, std cost, standard price, cost per unit, price per unit, price each, cost each, net price, supplier price, vendor price, rate, price list rate, last purchase rate, valuation rate"),
    ("materials, offers, breaks", "pricing", "discount type, break type, pricing type"),
    ("materials, stock", "stock", "on hand, qty on hand, quantity on hand, on hand qty, on hand quantity, stock on hand, in stock, stock qty, stock quantity, stock level, current stock, opening stock, total stock, inventory, available, available stock, qty available, actual qty, QOH"),
    ("materials, offers", "max", "maximum, max qty, max quantity, maximum qty, maximum quantity, max order, max order qty, maximum order, maximum order quantity, max supply, supply limit, supplier capacity, capacity"),
    ("materials, offers", "min_order", "MOQ, minimum order, minimum purchase, min order qty, min order quantity, minimum order qty, minimum order quantity, min qty, min quantity, minimum qty, minimum quantity"),
    ("materials, offers", "pack", "pack size, pack qty, pack quantity, package size, package qty, packing unit, case pack, case size, case qty, box size, box qty, carton size, units per pack, order multiple, multiple, lot size, SPQ"),
    ("materials, offers, suppliers", "order_cost", "ordering cost, cost per order, order fee, order charge, delivery charge, delivery fee, delivery cost, fixed cost"),
    ("recipes, yields", "unit", "BoM lines/product unit of measure, BoM lines/unit, bom_line_ids/product_uom_id, UoM (items), component unit, component UoM"),
    ("products, materials, recipes, yields, offers, breaks, stock", "unit", "UoM, unit of measure, unit of measurement, units, U/M, stock UoM, base unit, base UoM, default unit of measure, product unit of measure, uom_id"),
    ("recipes, yields", "product", "product id, parent, parent item, parent part, parent SKU, parent id, parent code, parent item code, parent part number, assembly, assembly IPN, finished good, finished product, finished item, end product, end item, recipe, product code, product SKU, product_tmpl_id, process, pattern"),
    ("recipes", "material", "material id, component, component item, component id, component code, component SKU, component IPN, component part number, child, child item, child part, sub-part, sub-assembly, ingredient, raw material, material code, resource, input, BoM lines/component, bom_line_ids/product_id, item code (items)"),
    ("yields", "material", "by-product, co-product, output, yields"),
    ("recipes, yields", "amount", "BoM lines/quantity, bom_line_ids/product_qty, qty (items), quantity, qty, qty per, quantity per, qty per unit, quantity per unit, qty per assembly, quantity per assembly, qty per parent, amount per unit, unit qty, component qty, component quantity, qty required, required qty, quantity required, usage, consumption, product_qty"),
    ("recipes, yields", "per", "output qty, output quantity, base qty, base quantity, BOM qty, BOM quantity, parent qty"),
    ("recipes, yields", "product or material", "item, item code, item no, item number, part, part number, part no, SKU"),
    ("breaks", "material", "id, material id"),
    ("breaks", "from", "from qty, qty from, from quantity, quantity from, min qty, min quantity, minimum qty, minimum quantity, break qty, break quantity, break, price break, threshold, MOQ, quantity, qty, min"),
    ("breaks, offers", "to", "to qty, qty to, to quantity, quantity to, up to"),
    ("breaks", "to", "max qty, max quantity, maximum qty, maximum quantity, max"),
    ("offers", "from", "from qty, qty from, from quantity, quantity from, break qty, break quantity"),
    ("offers", "min_order", "quantity, qty"),
    ("offers", "id", "offer, offer id"),
    ("offers", "lead_time", "delivery lead time, delivery time"),
    ("offers, breaks, calendar", "supplier", "vendor, supplier id, vendor id, supplier code, vendor code, vendor no, supplier name, vendor name, partner_id"),
    ("suppliers", "id", "supplier, vendor, supplier id, vendor id, supplier code, vendor code, vendor no, code"),
    ("suppliers", "name", "supplier name, vendor name, company"),
    ("offers, breaks, storage, stock, batches, demand, calendar", "item", "item, item code, item no, item number, item id, material, material code, product, product id, product code, component, part number, part no, part, IPN, internal reference, product template, SKU, article"),
    ("batches, storage, stock, demand", "item", "id"),
    ("batches", "min", "minimum, min batch, minimum batch, min batch size, minimum batch size, min lot, min lot size, minimum lot size, min qty"),
    ("batches", "max", "maximum, max batch, maximum batch, max batch size, maximum batch size, max lot, max lot size, maximum lot size, max qty"),
    ("batches", "multiple", "lot size, batch size, lot multiple, batch multiple"),
    ("batches", "cost", "set-up cost, set-up, changeover cost, batch cost, fixed cost"),
    ("storage", "opening", "opening stock, initial stock, opening inventory, on hand"),
    ("storage", "cost", "holding cost, storage cost, carrying cost"),
    ("storage", "max", "maximum, max stock, maximum stock, capacity"),
    ("storage", "closing", "closing stock, final stock, ending inventory"),
    ("stock", "stock", "quantity, qty"),
    ("demand", "value", "demand, forecast, max, quantity, qty"),
    ("calendar, demand", "period", "month, week, date, day, quarter"),
    ("plan", "product", "id, product id"),
    ("plan", "quantity", "qty, amount"),
    ("constraints", "id", "constraint"),
    ("objectives", "id", "objective"),
    ("objectives", "maximize", "maximise"),
    ("objectives", "minimize", "minimise"),
    ("scenarios", "scenario", "id"),
    ("settings", "key", "setting, settings, parameter, name"),
];

type Index = HashMap<String, Vec<(&'static str, &'static str, usize)>>;

/// For each spelling of a name: a table, a key, and the name's rank.
fn index(spelling: fn(&str) -> String, first_rank: usize) -> Index {
    let mut index = Index::new();
    let all = NAMES
        .iter()
        .flat_map(|&(tables, key, names)| names.split(", ").map(move |name| (tables, key, name)));
    for ((tables, key, name), rank) in all.zip(first_rank..) {
        index
            .entry(spelling(name))
            .or_default()
            .extend(tables.split(", ").map(|table| (table, key, rank)));
    }
    index
}

static INDEX: LazyLock<Index> = LazyLock::new(|| index(squeezed, 1));

/// Words that only say that an item is called by its code, and the keys for which they may be left out.
const CODE_WORDS: (&[&str], &[&str]) = (
    &["no", "code", "id", "sku", "item", "part", "ref"],
    &["id", "product", "material", "item"],
);
const QUANTITY_WORDS: (&[&str], &[&str]) = (&["qty"], &["min", "max", "stock", "min_order"]);

/// A name's words in a fixed order, with one spelling for each abbreviation, and without those in `dropped`.
fn paraphrased(name: &str, dropped: &[&str]) -> String {
    let words = words(name);
    let short = words.iter().map(|word| match word.as_str() {
        "quantity" => "qty",
        "number" | "num" | "nr" => "no",
        "minimum" => "min",
        "maximum" => "max",
        "assy" => "assembly",
        "req" | "reqd" => "required",
        "ord" => "order",
        word => word,
    });
    let mut kept: Vec<_> = short
        .filter(|word| !["of", "in"].contains(word) && !dropped.contains(word))
        .collect();
    kept.sort_unstable();
    kept.join(" ")
}

/// The same for paraphrased names. They rank below all others.
static PARAPHRASES: LazyLock<Index> =
    LazyLock::new(|| index(|name| paraphrased(name, &[]), usize::MAX / 2));

/// The key that a heading stands for in a table, and its rank. A lower rank is a better name.
pub(crate) fn column(table: &str, heading: &str) -> Option<(&'static str, usize)> {
    let find = |index: &Index, name: String, is_fit: &dyn Fn(&str) -> bool| {
        let found = index
            .get(&name)?
            .iter()
            .find(|&&(own, key, _)| own == table && key != SHEET && is_fit(key));
        found.map(|&(_, key, rank)| (key, rank))
    };
    find(&INDEX, squeezed(heading), &|_| true).or_else(|| {
        // `Price unit` is not `Unit price`.
        if heading.contains('%') || suggests_correction(heading, false) {
            return None;
        }
        let without = |(dropped, keys): (&[&str], &[&str])| {
            find(&PARAPHRASES, paraphrased(heading, dropped), &|key| {
                keys.contains(&key)
            })
        };
        find(&PARAPHRASES, paraphrased(heading, &[]), &|_| true)
            .or_else(|| without(CODE_WORDS))
            .or_else(|| without(QUANTITY_WORDS))
    })
}

/// The tables that a sheet or file of this name may hold, likeliest first.
pub(crate) fn sheet(name: &str) -> Vec<&'static str> {
    INDEX
        .get(&squeezed(name))
        .into_iter()
        .flatten()
        .filter(|&&(_, key, _)| key == SHEET)
        .map(|&(table, ..)| table)
        .collect()
}

/// A table's own name, then its other names.
pub(crate) fn sheets_of(table: &'static str) -> Vec<&'static str> {
    let rows = NAMES
        .iter()
        .filter(|&&(own, key, _)| own == table && key == SHEET);
    [table]
        .into_iter()
        .chain(rows.flat_map(|(.., names)| names.split(", ")))
        .collect()
}

fn has_word(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| {
        list.split(' ')
            .any(|own| own == word.trim_end_matches(char::is_numeric))
    })
}

/// Whether a column or sheet is for people, and is passed over without a warning.
pub(crate) fn is_remark(name: &str) -> bool {
    let first = name.split([' ', ':']).next().unwrap_or_default();
    ["description", "name", "label"].contains(&squeezed(name).as_str())
        || ["note", "notes", "comment", "comments", "remark", "remarks"]
            .contains(&squeezed(first).as_str())
}

/// Whether this label is no more than a word for a sum.
pub(crate) fn is_total(label: &str) -> bool {
    [
        "total",
        "totals",
        "sum",
        "subtotal",
        "grandtotal",
        "ukupno",
        "summe",
        "gesamt",
    ]
    .contains(&squeezed(label).as_str())
}

/// Whether this label has a word for a sum in it.
pub(crate) fn mentions_total(label: &str) -> bool {
    has_word(
        label,
        "total totals subtotal subtotals sum sums summe zwischensumme gesamt ergebnis ukupno zbroj totale totaal suma razem σ",
    ) || label.contains('∑')
}

/// Whether numbers under this name would bound a plan.
pub(crate) fn suggests_limit(name: &str) -> bool {
    const WORDS: &str = "min minimum cap caps quota ceiling bound bounds available availability stock inventory hand moq \
        committed backlog budget allocation supply least most plan planned orders pack multiple multiples \
        smallest largest";
    // These also count at the start of a longer word, as in `maxqty`.
    const STARTS: &str =
        "max minq minord minstock limit capacit demand forecast onhand kapa höchst mindest bestand";
    has_word(name, WORDS)
        || words(name)
            .iter()
            .any(|word| STARTS.split(' ').any(|start| word.starts_with(start)))
        || ["qty", "quantity"].contains(&squeezed(name).as_str())
}

/// Whether numbers under this name would correct a price or an amount in the same row.
pub(crate) fn suggests_correction(name: &str, is_recipe: bool) -> bool {
    has_word(name, "discount rebate surcharge")
        || [
            "per",
            "priceunit",
            "priceqty",
            "pricequantity",
            "conversionfactor",
        ]
        .contains(&squeezed(name).as_str())
        || (is_recipe
            && has_word(
                name,
                "scrap waste wastage loss overage attrition shrinkage yield",
            ))
}

/// Whether numbers under this name would belong to a price break.
pub(crate) fn suggests_tier(name: &str) -> bool {
    let is_quantity = name
        .parse::<u32>()
        .is_ok_and(|number| number >= 100 && number % 50 == 0);
    is_quantity
        || has_word(name, "break breaks breakpoint bulk staffel")
        || (has_word(name, "tier volume") && has_word(name, "price cost qty quantity"))
}

/// Whether a column of this name switches rows on and off.
pub(crate) fn suggests_switch(name: &str) -> bool {
    has_word(
        name,
        "active inactive enabled disabled discontinued obsolete archived blocked",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_shows_this_table() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/files.md");
        let manual = std::fs::read_to_string(path).unwrap();
        let (_, table) = manual
            .split_once("| In | Key | Other names |\n|---|---|---|\n")
            .unwrap();
        let shown: Vec<_> = table
            .lines()
            .take_while(|line| line.starts_with('|'))
            .collect();
        let row =
            |(tables, key, names): &(&str, &str, &str)| format!("| {tables} | `{key}` | {names} |");
        assert_eq!(shown, NAMES.iter().map(row).collect::<Vec<_>>());
    }

    #[test]
    fn no_heading_means_two_things_in_one_table() {
        for (name, meanings) in INDEX.iter() {
            for &(table, key, rank) in meanings.iter().filter(|&&(_, key, _)| key != SHEET) {
                assert_eq!(column(table, name), Some((key, rank)), "{name} in {table}");
            }
        }
    }
}

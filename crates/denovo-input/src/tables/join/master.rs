//! Sorts the rows of an item master into products and materials.

use std::collections::{HashMap, HashSet};

use super::Joiner;
use crate::node::{Field, Node, Qualifier, Value};
use crate::tables::flags::flag;
use crate::tables::ids::Ids;
use crate::text::some_of;

/// The fields of a row that are about buying its item.
const BUYING_KEYS: [&str; 5] = ["cost", "pack", "min_order", "order_cost", "lead_time"];
const BUYING_QUALIFIERS: [Qualifier; 3] = [
    Qualifier::Per,
    Qualifier::PurchaseUnit,
    Qualifier::PurchaseFactor,
];

impl Joiner<'_> {
    /// What has a recipe or a selling price stays a product, and the rest become materials.
    pub(super) fn split_master<'r>(&mut self, lines: impl Iterator<Item = &'r Node>) {
        let products = Ids::of_entries("product", self.root.items_of("products"));
        let (mut made, mut used) = (HashSet::new(), HashSet::new());
        for line in lines {
            made.extend(products.find(&line.label("product")));
            used.extend(products.find(&line.label("material")));
        }
        let entries = self
            .root
            .list_mut("products")
            .map(std::mem::take)
            .unwrap_or_default();
        for (at, mut entry) in entries.into_iter().enumerate() {
            if !entry.aside().is_from_master {
                self.root.append("products", entry);
                continue;
            }
            // Systems write 0 where an item has no such term, or is not sold.
            ["min_order", "order_cost"]
                .into_iter()
                .for_each(|key| drop_zero(&mut entry, key));
            let is_sellable = entry
                .get(Qualifier::Sellable)
                .is_none_or(|cell| flag(&cell.value) == Some(true));
            let has_prices = entry.get("price").is_some();
            let price = entry.take("price").filter(|_| is_sellable);
            let is_free = price.as_ref().is_none_or(|price| price.value.is_nothing());
            if is_free {
                ["min", "max"]
                    .into_iter()
                    .for_each(|key| drop_zero(&mut entry, key));
            }
            let is_bounded = entry.filled("min").or(entry.filled("max")).is_some();
            let price = price.filter(|_| !is_free || is_bounded);
            if price.is_some()
                || made.contains(&at)
                || !has_prices && is_bounded && !used.contains(&at)
            {
                self.as_product(&mut entry, price);
                self.root.append("products", entry);
            } else {
                self.as_material(&mut entry);
                self.root.append("materials", entry);
            }
        }
    }

    fn as_product(&mut self, entry: &mut Node, price: Option<Node>) {
        let mut buying = entry.with(Value::Map(Vec::new()));
        buying.aside_mut().is_book_value = std::mem::take(&mut entry.aside_mut().is_book_value);
        for key in BUYING_KEYS
            .map(Field::from)
            .into_iter()
            .chain(BUYING_QUALIFIERS.map(Field::from))
        {
            let name = if key == "cost".into() {
                "price".into()
            } else {
                key
            };
            entry
                .take(key)
                .into_iter()
                .for_each(|node| buying.set(name, node));
        }
        entry
            .filled(Qualifier::Currency)
            .into_iter()
            .for_each(|mark| buying.set(Qualifier::Currency, mark.clone()));
        let is_bulk = |per: &&Node| {
            price.is_some() && !per.value.is_nothing() && per.value.rough_number() != Some(1.0)
        };
        if let Some(per) = buying.get(Qualifier::Per).filter(is_bulk) {
            self.log.error(&per.place, "it is unclear whether the selling price is for this quantity too; work it into the prices with a query");
        }
        price
            .into_iter()
            .for_each(|price| entry.set("price", price));
        ["batch.max", "batch.lot"]
            .into_iter()
            .for_each(|key| drop_zero(entry, key));
        entry.aside_mut().buying = Some(buying);
    }

    fn as_material(&mut self, entry: &mut Node) {
        entry.remove("integer");
        // Systems fill this in for every item.
        entry.remove("batch.lead_time");
        entry
            .take("cost")
            .into_iter()
            .for_each(|cost| entry.set("price", cost));
        if let Some(lot) = entry
            .take("batch.multiple")
            .filter(|_| entry.filled("pack").is_none())
        {
            entry.set("pack", lot);
        }
        for key in [
            "min",
            "max",
            "batch.min",
            "batch.max",
            "batch.lot",
            "batch.cost",
            "penalty.unserved",
            "backlog.cost",
            "backlog.max",
            "backlog.opening",
            "backlog.closing",
        ] {
            if let Some(cell) = entry.take_nonzero(key) {
                let id = entry.label("id");
                let fault = format!(
                    "this is read as `{key}`, which is about making and selling, but `{id}` has no recipe and no selling price; give it one, or name the column's key under `columns`, or list it under `skip`"
                );
                self.log.error(&cell.place, fault);
            }
        }
    }

    /// A master lists all that a firm ever had. What nothing that is sold needs is left out.
    pub(super) fn drop_unneeded(&mut self) {
        let is_listed = |entry: &Node| entry.aside().is_from_master;
        let Some(first) = self
            .entries()
            .find(|entry| is_listed(entry))
            .map(|entry| entry.place.at(0, 0))
        else {
            return;
        };
        let needed = self.needed_ids();
        let is_unneeded =
            |entry: &mut Node| is_listed(entry) && !needed.contains(&*entry.label("id"));
        let mut dropped: Vec<Node> = Vec::new();
        for table in ["products", "materials"] {
            dropped.extend(
                self.root
                    .list_mut(table)
                    .into_iter()
                    .flat_map(|list| list.extract_if(.., is_unneeded)),
            );
        }
        let ids: Vec<_> = dropped.iter().map(|entry| entry.label("id")).collect();
        let gone: HashSet<_> = ids.iter().collect();
        for table in ["offers", "receipts", "allocations"] {
            if let Some(rows) = self.root.list_mut(table) {
                rows.retain(|row| !gone.contains(&row.label("item")));
            }
        }
        if self.root.items_of("products").is_empty() {
            let used: HashSet<_> = dropped
                .iter()
                .filter_map(|entry| entry.get("recipe"))
                .flat_map(Node::fields)
                .map(|(id, _)| id.as_str())
                .collect();
            let is_final = |entry: &&Node| {
                entry.filled("recipe").is_some() && !used.contains(&*entry.label("id"))
            };
            let finished: Vec<_> = dropped
                .iter()
                .filter(is_final)
                .map(|entry| entry.label("id"))
                .collect();
            let hint = if finished.is_empty() {
                String::new()
            } else {
                format!(", such as {}", some_of(&finished))
            };
            self.log.give_up::<()>(
                &first,
                format!("no item has a selling price; give one to each that is sold{hint}"),
            );
        } else if !ids.is_empty() {
            self.log.warn(
                &first,
                format!(
                    "nothing that has a selling price needs {}, so they are left out",
                    some_of(&ids)
                ),
            );
        }
    }

    fn entries(&self) -> impl Iterator<Item = &Node> {
        self.root
            .items_of("products")
            .iter()
            .chain(self.root.items_of("materials"))
    }

    /// The items that are sold or that the model names, with all that goes into them or comes out beside them.
    fn needed_ids(&self) -> HashSet<String> {
        let mut named = self.mentioned_words();
        let changes = self
            .root
            .items_of("scenarios")
            .iter()
            .flat_map(|scenario| scenario.items_of("changes"));
        for change in changes.chain(self.root.items_of("calendar")) {
            named
                .extend(["product", "material", "offer"].map(|key| change.label(key).into_owned()));
        }
        named.extend(
            self.root
                .items_of("allocations")
                .iter()
                .map(|row| row.label("item").into_owned()),
        );
        let offers = self
            .root
            .items_of("offers")
            .iter()
            .filter(|offer| named.contains(&super::prices::offer_id(offer)));
        named.extend(
            offers
                .map(|offer| offer.label("item").into_owned())
                .collect::<Vec<_>>(),
        );
        let counts_revenue = self.root.items_of("objectives").is_empty()
            || named.contains("profit")
            || named.contains("revenue");
        let has = |entry: &Node, key: &str| entry.nonzero(key).is_some();
        let is_kept_at_a_cost = |entry: &Node| {
            let storage = entry.get("storage");
            storage.is_some_and(|storage| {
                has(storage, "closing")
                    || has(storage, "cost") && (has(storage, "opening") || has(entry, "stock"))
            })
        };
        let is_sold = |product: &Node| {
            !counts_revenue || ["price", "min", "max"].iter().any(|key| has(product, key))
        };
        let is_root = |entry: &&Node| {
            !entry.aside().is_from_master
                || named.contains(&*entry.label("id"))
                || is_kept_at_a_cost(entry)
                || entry.aside().buying.is_some() && is_sold(entry)
        };
        let mut links: HashMap<String, Vec<String>> = HashMap::new();
        for product in self.root.items_of("products") {
            let id = product.label("id").into_owned();
            let of = |key| {
                product
                    .get(key)
                    .into_iter()
                    .flat_map(Node::fields)
                    .map(|(item, _)| item.clone())
            };
            let once = product
                .get("batch")
                .and_then(|batch| batch.get("uses"))
                .into_iter()
                .chain(product.items_of("either"))
                .flat_map(Node::fields);
            of("yields").for_each(|item| links.entry(item).or_default().push(id.clone()));
            links.entry(id).or_default().extend(
                of("recipe")
                    .chain(of("yields"))
                    .chain(once.map(|(item, _)| item.clone())),
            );
        }
        let mut open: Vec<String> = self
            .entries()
            .filter(is_root)
            .map(|entry| entry.label("id").into())
            .collect();
        let mut needed = HashSet::new();
        while let Some(id) = open.pop() {
            open.extend(links.remove(&id).unwrap_or_default());
            needed.insert(id);
        }
        needed
    }
}

fn drop_zero(entry: &mut Node, key: &str) {
    if entry.get(key).is_some_and(|cell| cell.value.is_nothing()) {
        entry.remove(key);
    }
}

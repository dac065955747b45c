//! Checks that need all tables joined: rows that are only sums, and products that would be made of nothing.

use std::collections::HashSet;

use super::Joiner;
use crate::node::{Node, Value};
use crate::tables::ids::Items;
use crate::tables::layout::{MATERIALS, OFFERS, PRODUCTS};
use crate::tables::names;
use crate::tables::subtotals::{self, Unused};

impl Joiner<'_> {
    /// In a document, the trade's name for a limit would pass as an attribute.
    pub(super) fn check_written_keys(&mut self) {
        for layout in [&PRODUCTS, &MATERIALS, &OFFERS] {
            let mut seen = HashSet::new();
            let fields = self
                .root
                .items_of(layout.name)
                .iter()
                .flat_map(Node::fields);
            for (name, node) in
                fields.filter(|(name, node)| node.value.is_numeric() && seen.insert(name))
            {
                if let Some(key @ ("min" | "max" | "stock" | "pack" | "min_order")) =
                    names::column(layout.name, name).map(|meaning| meaning.key)
                    && !layout.keys.contains(&name.as_str())
                    && !self.attributes.contains(&name.to_lowercase())
                {
                    self.log.error(&node.place, format!("nothing uses `{name}`, but its name suggests a limit; did you mean `{key}`?"));
                }
            }
        }
    }

    /// The ids that offers name, and those in the products' maps `keys`.
    fn named_ids(&self, keys: &[&str]) -> HashSet<String> {
        let lines = self
            .root
            .items_of("products")
            .iter()
            .flat_map(|product| keys.iter().filter_map(|key| product.get(key)))
            .flat_map(Node::fields);
        let offered = self
            .root
            .items_of("offers")
            .iter()
            .filter_map(|offer| offer.text_of("item"));
        lines
            .map(|(id, _)| id.clone())
            .chain(offered.map(String::from))
            .collect()
    }

    pub(super) fn drop_sums(&mut self, from_tables: [bool; 2], has_recipes: bool) {
        let named = self.named_ids(&["recipe", "yields"]);
        let mentioned = self.mentioned_words();
        for (table, _) in ["products", "materials"]
            .into_iter()
            .zip(from_tables)
            .filter(|&(_, is_from_table)| is_from_table)
        {
            let Some(Node {
                value: Value::List(entries),
                ..
            }) = self.root.get_mut(table)
            else {
                continue;
            };
            let is_in_use = |entry: &Node| {
                ["recipe", "yields", "either", "breaks"]
                    .iter()
                    .any(|key| entry.filled(key).is_some())
                    || entry.place.is_in_result()
                    || entry.text_of("id").is_some_and(|id| named.contains(&*id))
            };
            let in_use: Vec<_> = entries.iter().map(is_in_use).collect();
            let unused = match table {
                "materials" => Unused::Idle,
                _ if has_recipes => Unused::Free,
                _ => Unused::Usual,
            };
            subtotals::drop_sums(
                entries,
                &in_use,
                &|id| mentioned.contains(id),
                unused,
                self.log,
            );
        }
    }

    /// A product whose only recipe is inactive or out of date cannot be made, and is not made of nothing.
    pub(super) fn stop_making(&mut self, left_out_lines: &[Node], items: &Items) {
        let offered = self.named_ids(&[]);
        for product in left_out_lines
            .iter()
            .filter_map(|line| items.products.find(&line.label("product")))
        {
            let entry = &mut self.root.items_mut("products")[product];
            if entry.filled("recipe").is_some() || offered.contains(&*entry.label("id")) {
                continue;
            }
            let zero = entry.with(Value::Number(0.0));
            entry.set("recipe", entry.with(Value::Map(Vec::new())));
            entry.set("batch", entry.with(Value::map([("max", zero)])));
            self.log.warn(
                &entry.place,
                format!(
                    "no recipe of `{}` counts, so it cannot be made",
                    entry.label("id")
                ),
            );
        }
    }

    pub(super) fn check_recipes(&mut self, has_table: bool) {
        let is_made = |product: &Node| {
            product.filled("recipe").is_some()
                || !product.items_of("either").is_empty()
                || product
                    .get("yields")
                    .is_some_and(|node| node.value.is_nested())
        };
        let products = self.root.items_of("products");
        if !self.root.items_of("materials").is_empty()
            && !products.iter().any(is_made)
            && !self.log.is_incomplete
        {
            let fault = "the model has materials, but no product has a recipe, so all would be made for nothing; add a table called `recipes` or `BOM`, or remove the materials";
            return self.log.error(self.root.locate(&["materials"]), fault);
        }
        let (mut supplied, used) = (self.named_ids(&["yields"]), self.named_ids(&["recipe"]));
        let materials: HashSet<_> = self
            .root
            .items_of("materials")
            .iter()
            .filter_map(|material| material.text_of("id"))
            .collect();
        for product in products
            .iter()
            .filter(|product| has_table && !is_made(product))
        {
            let id = product.text_of("id").unwrap_or_default();
            if self.log.has_error_at(&product.place) || !supplied.insert(id.to_string()) {
                continue;
            }
            // One list of all items would pass the materials off as products.
            if used.contains(&*id) && !materials.contains(&id) && product.filled("batch").is_none()
            {
                let fault = format!(
                    "recipes use `{id}`, but it has no recipe and no offer, so it would cost nothing; list it among the materials, or give it one. A table that holds products and materials together is called `items`"
                );
                self.log.error(&product.place, fault);
            } else if product.aside().is_from_master {
                let doubt = format!(
                    "`{id}` has no recipe, no offer and no cost, so it costs nothing to make; give it one, or no selling price"
                );
                self.log.doubt(&product.place, doubt);
            } else {
                self.log.warn(
                    &product.place,
                    format!("product `{id}` has no recipe, so it costs nothing to make"),
                );
            }
        }
    }
}

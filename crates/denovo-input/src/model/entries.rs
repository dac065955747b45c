//! Reads what is made and bought: products, materials, offers and suppliers.

use denovo_model::keys::{self, Key, MATERIAL, OFFER, PRODUCT, SUPPLIER};
use denovo_model::{Backlog, Batch, Material, Offer, Product, Storage, Supplier, is_near_miss};
use indexmap::IndexMap;

use super::breaks::Prices;
use super::reader::SpecReader;
use crate::node::{Node, Value};
use crate::tables::layout::SUPPLIERS;

impl SpecReader<'_> {
    pub(super) fn attribute(
        &mut self,
        key: &str,
        node: &Node,
        known: &[&str],
        attributes: &mut IndexMap<String, f64>,
    ) {
        let is_text = node.value.is_text();
        let is_attribute = match node.value {
            _ if is_text => !known.iter().any(|usual| is_near_miss(key, usual)),
            Value::Flag(_) | Value::List(_) | Value::Map(_) => false,
            _ => true,
        };
        // In TOML, a setting written below a table's header belongs to that table.
        if (["budget", "surplus", "currency"].contains(&key)
            || (key == "periods" && node.value.is_nested()))
            && !is_text
            && node.place.column == 1
            && node.place.is_in_text_file()
        {
            self.log.error(
                &node.place,
                format!("`{key}` is a setting of the whole model; move it above the first table"),
            );
        } else if !is_attribute {
            self.unknown(key, node, known);
        } else if !node.value.is_empty() {
            attributes.insert(key.into(), self.ratio(key, node).unwrap_or(0.0));
        }
    }

    pub(super) fn product(&mut self, entry: &Node) -> Product {
        let mut product = Product::default();
        for (key, node) in self.fields("product", entry) {
            match key {
                "id" => product.id = self.text(key, node).unwrap_or_default(),
                "name" => product.name = self.text(key, node),
                "integer" => product.integer = self.flag(key, node).unwrap_or(product.integer),
                "recipe" => product.recipe = self.amounts(key, node),
                // A plain number under one of these names is an attribute.
                "yields" if node.value.is_nested() => product.yields = self.amounts(key, node),
                "batch" if node.value.is_nested() => {
                    product.batch = Some(Batch::default());
                    product.batch_uses = node
                        .filled("uses")
                        .map(|uses| self.amounts("batch.uses", uses))
                        .unwrap_or_default();
                    self.nested(key, node, PRODUCT, &mut product);
                }
                "either" if node.value.is_nested() => product.either = self.either(node),
                "penalty" if node.value.is_nested() => {
                    self.nested(key, node, PRODUCT, &mut product)
                }
                "storage" if node.value.is_nested() => {
                    product.storage = Some(Storage::default());
                    self.nested(key, node, PRODUCT, &mut product);
                }
                "backlog" if node.value.is_nested() => {
                    product.backlog = Some(Backlog::default());
                    self.nested(key, node, PRODUCT, &mut product);
                }
                _ if keys::is_own_number(PRODUCT, key) => {
                    keys::set(PRODUCT, &mut product, key, self.number(key, node))
                }
                _ => self.attribute(key, node, Product::KEYS, &mut product.attributes),
            }
        }
        product
    }

    fn either(&mut self, node: &Node) -> Vec<IndexMap<String, f64>> {
        match &node.value {
            Value::List(entries) if !entries.is_empty() => entries
                .iter()
                .map(|ways| self.amounts("either", ways))
                .collect(),
            _ => {
                let fault = "`either` lists entries of alternatives; write it as `[{ old_lathe = 0.7, new_lathe = 0.5 }]`, or remove it";
                self.log.error(&node.place, fault);
                Vec::new()
            }
        }
    }

    pub(super) fn amounts(&mut self, key: &str, recipe: &Node) -> IndexMap<String, f64> {
        let mut amounts = IndexMap::new();
        for (material, node) in self.fields(key, recipe) {
            if node.value.is_empty() {
                self.log.error(
                    &node.place,
                    format!("`{material}` has no amount; fill it in, or remove it"),
                );
            }
            let amount = self.number(material, node).unwrap_or(0.0);
            if amounts.insert(material.into(), amount).is_some()
                && !self.log.has_error_at(&node.place)
            {
                self.log.error(
                    &node.place,
                    format!(
                        "`{material}` is in this product's {key} twice; give the whole amount once"
                    ),
                );
            }
        }
        amounts
    }

    pub(super) fn material(&mut self, entry: &Node) -> Material {
        let mut material = Material::default();
        for (key, node) in self.fields("material", entry) {
            match key {
                "id" => material.id = self.text(key, node).unwrap_or_default(),
                "name" => material.name = self.text(key, node),
                "unit" => material.unit = self.text(key, node),

                "pricing" => material.pricing = self.pricing(node),
                "breaks" => {}
                "penalty" if node.value.is_nested() => {
                    self.nested(key, node, MATERIAL, &mut material)
                }
                "storage" if node.value.is_nested() => {
                    material.storage = Some(Storage::default());
                    self.nested(key, node, MATERIAL, &mut material);
                }
                _ if keys::is_own_number(MATERIAL, key) => {
                    keys::set(MATERIAL, &mut material, key, self.number(key, node))
                }
                _ => self.attribute(key, node, Material::KEYS, &mut material.attributes),
            }
        }
        let prices = Prices {
            price: &mut material.price,
            pricing: material.pricing,
            min_order: &mut material.min_order,
            max: &mut material.max,
        };
        material.breaks = self.breaks("materials", entry, prices);
        material
    }

    pub(super) fn offer(&mut self, entry: &Node) -> Offer {
        let mut offer = Offer::default();
        for (key, node) in self.fields("offer", entry) {
            match key {
                "id" => offer.id = self.text(key, node),
                "item" => offer.item = self.text(key, node).unwrap_or_default(),
                "supplier" => offer.supplier = self.text(key, node).unwrap_or_default(),

                "pricing" => offer.pricing = self.pricing(node),
                "breaks" => {}
                "lead_time" => offer.lead_time = self.lead_time(node),
                _ if keys::is_own_number(OFFER, key) => {
                    keys::set(OFFER, &mut offer, key, self.number(key, node))
                }
                _ => self.attribute(key, node, Offer::KEYS, &mut offer.attributes),
            }
        }
        let prices = Prices {
            price: &mut offer.price,
            pricing: offer.pricing,
            min_order: &mut offer.min_order,
            max: &mut offer.max,
        };
        offer.breaks = self.breaks("offers", entry, prices);
        self.require(entry, "offer", &["item", "supplier"]);
        offer
    }

    /// A duration with a unit has become a number of periods by now.
    fn lead_time(&mut self, node: &Node) -> Option<f64> {
        if node.value.is_text() && !node.value.is_numeric() {
            let expected = "a number of periods, or a duration such as `17 days`";
            return self.wrong("lead_time", node, expected);
        }
        self.number("lead_time", node)
    }

    pub(super) fn supplier(&mut self, entry: &Node) -> Supplier {
        let mut supplier = Supplier::default();
        for (key, node) in self.fields("supplier", entry) {
            match key {
                "id" => supplier.id = self.text(key, node).unwrap_or_default(),
                "name" => supplier.name = self.text(key, node),

                _ if keys::is_own_number(SUPPLIER, key) => {
                    keys::set(SUPPLIER, &mut supplier, key, self.number(key, node))
                }
                _ => self.unknown(key, node, SUPPLIERS.keys),
            }
        }
        supplier
    }

    /// Sets the numbers of a row's nested table.
    pub(super) fn nested<R>(&mut self, table: &str, entry: &Node, keys: &[Key<R>], row: &mut R) {
        for (key, node) in self.fields(table, entry) {
            let name = format!("{table}.{key}");
            if keys::is_number(keys, &name) {
                keys::set(keys, row, &name, self.number(&name, node));
            } else if name != "batch.uses" {
                let nested = keys
                    .iter()
                    .filter_map(|key| key.name.strip_prefix(table)?.strip_prefix('.'));
                let known: Vec<_> = nested.chain((table == "batch").then_some("uses")).collect();
                self.unknown(key, node, &known);
            }
        }
    }
}

//! Reads resources, what is under way, and kept decisions.

use denovo_model::keys::{self, RESOURCE};
use denovo_model::{AgedStock, Allocation, Kept, Receipt, Resource};

use super::reader::SpecReader;
use crate::node::Node;

impl SpecReader<'_> {
    pub(super) fn resource(&mut self, entry: &Node) -> Resource {
        let mut resource = Resource::default();
        for (key, node) in self
            .fields("resource", entry)
            .filter(|(_, node)| !node.value.is_empty())
        {
            match key {
                "id" => resource.id = self.text(key, node).unwrap_or_default(),
                "name" => resource.name = self.text(key, node),
                "unit" => resource.unit = self.text(key, node),
                "integer" => resource.integer = self.flag(key, node).unwrap_or(resource.integer),
                _ if keys::open_table(RESOURCE, &mut resource, key) => {
                    self.nested(key, node, RESOURCE, &mut resource);
                }
                _ if keys::is_own_number(RESOURCE, key) => {
                    keys::set(RESOURCE, &mut resource, key, self.number(key, node))
                }
                _ => self.attribute(key, node, Resource::KEYS, &mut resource.attributes),
            }
        }
        resource
    }

    /// Its keys have been checked, and its period found, when the tables were joined.
    pub(super) fn receipt(&mut self, entry: &Node) -> Receipt {
        let mut receipt = Receipt::default();
        self.require(entry, "row", &["quantity"]);
        receipt.item = entry.label("item").into();
        receipt.period = entry.text_of("period").map(Into::into);
        receipt.quantity = (entry
            .get("quantity")
            .and_then(|node| self.number("quantity", node)))
        .unwrap_or(0.0);
        receipt
    }

    pub(super) fn allocation(&mut self, entry: &Node) -> Allocation {
        let (row, mut allocation) = (self.receipt(entry), Allocation::default());
        (allocation.item, allocation.period, allocation.quantity) =
            (row.item, row.period, row.quantity);
        allocation
    }

    pub(super) fn aged_stock(&mut self, entry: &Node) -> AgedStock {
        const KEYS: &[&str] = &["item", "age", "quantity"];
        let mut aged = AgedStock::default();
        self.require(entry, "row of `aged`", KEYS);
        for (key, node) in self.fields("aged", entry) {
            match key {
                "item" => aged.item = self.text(key, node).unwrap_or_default(),
                "age" => aged.age = self.number(key, node).unwrap_or(1.0),
                "quantity" => aged.quantity = self.number(key, node).unwrap_or(0.0),
                _ => self.unknown(key, node, KEYS),
            }
        }
        aged
    }

    pub(super) fn kept(&mut self, entry: &Node) -> Kept {
        let mut kept = Kept::default();
        for (key, node) in self.fields("kept", entry) {
            match keys::kept_table(&mut kept, key) {
                Some(table) => *table = self.amounts(key, node),
                None if key == "period" => kept.period = node.value.as_label().map(Into::into),
                None => self.unknown(key, node, &keys::of_kept()),
            }
        }
        kept
    }
}

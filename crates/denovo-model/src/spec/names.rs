//! The position of everything that a model names, and the ways to buy that follow from its prices and offers.
//!
//! An item's position is that of its product, or the number of products plus that of its material.

use std::collections::HashMap;

use super::{Offer, Spec, Supplier};

/// One way to buy an item: an offer, or a material's own price.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// The offer's id, or `None` for a material's own price.
    pub id: Option<String>,
    /// The position of the item: products first, then materials.
    pub item: usize,
    /// The position of the supplier.
    pub supplier: Option<usize>,
    /// Periods from order to arrival.
    pub lead_time: usize,
}

/// The position of each id in its table.
#[derive(Clone, Debug)]
pub(crate) struct Ids {
    pub(crate) products: HashMap<String, usize>,
    pub(crate) materials: HashMap<String, usize>,
    pub(crate) offers: HashMap<String, usize>,
    pub(crate) suppliers: HashMap<String, usize>,
    pub(crate) resources: HashMap<String, usize>,
    pub(crate) constraints: HashMap<String, usize>,
    product_count: usize,
    item_count: usize,
}

impl Ids {
    /// Where a product and a material share an id, it means the material.
    pub(crate) fn item(&self, id: &str) -> Option<usize> {
        let material = self.materials.get(id).map(|i| self.product_count + i);
        material.or_else(|| self.products.get(id).copied())
    }

    /// An item, or else a resource, whose stores follow those of the items.
    pub(crate) fn store(&self, id: &str) -> Option<usize> {
        self.item(id)
            .or_else(|| Some(self.item_count + self.resources.get(id)?))
    }
}

/// Names that do not resolve are left out.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    pub(crate) ids: Ids,
    /// Those listed, then those that only offers name.
    pub(crate) suppliers: Vec<Supplier>,
    pub(crate) sources: Vec<Source>,
    pub(crate) source_of_offer: Vec<Option<usize>>,
}

fn positions(ids: impl Iterator<Item = String>) -> HashMap<String, usize> {
    ids.zip(0..).collect()
}

impl Names {
    pub(crate) fn new(spec: &Spec) -> Self {
        let mut ids = Ids {
            products: positions(spec.products.iter().map(|row| row.id.clone())),
            materials: positions(spec.materials.iter().map(|row| row.id.clone())),
            offers: positions(spec.offers.iter().map(|row| row.key())),
            suppliers: positions(spec.suppliers.iter().map(|row| row.id.clone())),
            constraints: positions(spec.constraints.iter().map(|row| row.id.clone())),
            resources: positions(spec.resources.iter().map(|row| row.id.clone())),
            product_count: spec.products.len(),
            item_count: spec.products.len() + spec.materials.len(),
        };
        let mut suppliers = spec.suppliers.clone();
        for offer in &spec.offers {
            ids.suppliers
                .entry(offer.supplier.clone())
                .or_insert_with(|| {
                    suppliers.push(Supplier {
                        id: offer.supplier.clone(),
                        ..Supplier::default()
                    });
                    suppliers.len() - 1
                });
        }
        let mut sources = own_prices(spec, &ids);
        let source_of = |offer: &Offer| {
            sources.push(Source {
                id: Some(offer.key()),
                item: ids.item(&offer.item)?,
                supplier: ids.suppliers.get(&offer.supplier).copied(),
                lead_time: offer.lead_time.unwrap_or(0.0) as usize,
            });
            Some(sources.len() - 1)
        };
        Self {
            source_of_offer: spec.offers.iter().map(source_of).collect(),
            ids,
            suppliers,
            sources,
        }
    }
}

/// A source for each material that has a price, in its row or in the calendar.
fn own_prices(spec: &Spec, ids: &Ids) -> Vec<Source> {
    let mut is_priced: Vec<bool> = (spec.materials.iter())
        .map(|material| material.price.is_some())
        .collect();
    let prices = (spec.calendar.iter()).filter(|entry| entry.key.as_deref() == Some("price"));
    for &i in prices.filter_map(|entry| ids.materials.get(entry.material.as_ref()?)) {
        is_priced[i] = true;
    }
    let source = |i| Source {
        id: None,
        item: spec.products.len() + i,
        supplier: None,
        lead_time: 0,
    };
    (0..is_priced.len())
        .filter(|&i| is_priced[i])
        .map(source)
        .collect()
}

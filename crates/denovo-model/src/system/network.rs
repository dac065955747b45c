//! What goes into what, and where it can be bought: the part of a model that is the same in every period.
//!
//! An item's position is that of its product, or the number of products plus that of its material.

use std::collections::HashMap;

use super::flows::{Flow, FlowKind, flows_by_item};
use crate::expression::{Linear, Measure};
use crate::{Spec, Supplier};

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
    pub(crate) constraints: HashMap<String, usize>,
    product_count: usize,
}

impl Ids {
    /// Where a product and a material share an id, it means the material.
    pub(crate) fn item(&self, id: &str) -> Option<usize> {
        let material = self.materials.get(id).map(|i| self.product_count + i);
        material.or_else(|| self.products.get(id).copied())
    }
}

/// Recipes, yields and sources by position. Names that do not resolve are left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Network {
    pub(crate) ids: Ids,
    /// Those listed, then those that only offers name.
    pub(crate) suppliers: Vec<Supplier>,
    pub(crate) sources: Vec<Source>,
    pub(crate) source_of_offer: Vec<Option<usize>>,
    /// By product: each item of its recipe, with the amount.
    pub recipes: Vec<Vec<(usize, f64)>>,
    /// By item: each product that consumes it, with the amount.
    pub users: Vec<Vec<(usize, f64)>>,
    /// By item: each product that yields it, with the amount.
    pub yielders: Vec<Vec<(usize, f64)>>,
    /// By item: all that brings or takes it.
    pub flows: Vec<Vec<Flow>>,
    /// By item.
    pub sources_of: Vec<Vec<usize>>,
    /// By supplier.
    pub sources_from: Vec<Vec<usize>>,
    /// Every product, each before those in its recipe. Products in or below a circle are missing.
    pub users_first: Vec<usize>,
    /// By product: it has no recipe, and comes from offers or yields.
    pub is_never_made: Vec<bool>,
    /// By product: nothing else brings or takes it, so that one decision is both made and sold.
    pub sells_what_it_makes: Vec<bool>,
}

fn positions(ids: impl Iterator<Item = String>) -> HashMap<String, usize> {
    ids.zip(0..).collect()
}

impl Network {
    pub(crate) fn new(spec: &Spec) -> Self {
        let (products, items) = (
            spec.products.len(),
            spec.products.len() + spec.materials.len(),
        );
        let mut ids = Ids {
            products: positions(spec.products.iter().map(|row| row.id.clone())),
            materials: positions(spec.materials.iter().map(|row| row.id.clone())),
            offers: positions(spec.offers.iter().map(|row| row.key())),
            suppliers: positions(spec.suppliers.iter().map(|row| row.id.clone())),
            constraints: positions(spec.constraints.iter().map(|row| row.id.clone())),
            product_count: products,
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
        let mut network = Self {
            ids,
            sources: Vec::new(),
            source_of_offer: Vec::new(),
            recipes: vec![Vec::new(); products],
            users: vec![Vec::new(); items],
            yielders: vec![Vec::new(); items],
            flows: Vec::new(),
            sources_of: vec![Vec::new(); items],
            sources_from: vec![Vec::new(); suppliers.len()],
            suppliers,
            users_first: Vec::new(),
            is_never_made: Vec::new(),
            sells_what_it_makes: vec![false; products],
        };
        network.link_recipes(spec);
        network.link_sources(spec);
        network.flows = flows_by_item(&network);
        network.order_products();
        let is_never_made =
            |j: usize| spec.products[j].recipe.is_empty() && network.comes_otherwise(j);
        network.is_never_made = (0..products).map(is_never_made).collect();
        network
    }

    fn link_recipes(&mut self, spec: &Spec) {
        for (j, product) in spec.products.iter().enumerate() {
            let resolve = |(id, &amount): (&String, &f64)| {
                Some((self.ids.item(id)?, amount)).filter(|_| amount != 0.0)
            };
            for (item, amount) in product.recipe.iter().filter_map(resolve) {
                self.recipes[j].push((item, amount));
                self.users[item].push((j, amount));
            }
            for (item, amount) in product.yields.iter().filter_map(resolve) {
                self.yielders[item].push((j, amount));
            }
        }
    }

    fn link_sources(&mut self, spec: &Spec) {
        let mut is_priced: Vec<bool> = spec
            .materials
            .iter()
            .map(|material| material.price.is_some())
            .collect();
        for entry in spec
            .calendar
            .iter()
            .filter(|entry| entry.key.as_deref() == Some("price"))
        {
            if let Some(&i) = entry
                .material
                .as_ref()
                .and_then(|id| self.ids.materials.get(id))
            {
                is_priced[i] = true;
            }
        }
        for i in (0..is_priced.len()).filter(|&i| is_priced[i]) {
            self.add_source(Source {
                id: None,
                item: spec.products.len() + i,
                supplier: None,
                lead_time: 0,
            });
        }
        for offer in &spec.offers {
            let source = self.ids.item(&offer.item).map(|item| {
                let supplier = self.ids.suppliers.get(&offer.supplier).copied();
                let lead_time = offer.lead_time.unwrap_or(0.0) as usize;
                self.add_source(Source {
                    id: Some(offer.key()),
                    item,
                    supplier,
                    lead_time,
                })
            });
            self.source_of_offer.push(source);
        }
    }

    fn add_source(&mut self, source: Source) -> usize {
        let position = self.sources.len();
        self.sources_of[source.item].push(position);
        if let Some(supplier) = source.supplier {
            self.sources_from[supplier].push(position);
        }
        self.sources.push(source);
        position
    }

    fn order_products(&mut self) {
        let products = self.recipes.len();
        let mut waiting: Vec<usize> = self.users[..products].iter().map(Vec::len).collect();
        let mut order: Vec<usize> = (0..products).filter(|&j| waiting[j] == 0).collect();
        let mut next = 0;
        while let Some(&j) = order.get(next) {
            for &(part, _) in self.recipes[j].iter().filter(|&&(item, _)| item < products) {
                waiting[part] -= 1;
                if waiting[part] == 0 {
                    order.push(part);
                }
            }
            next += 1;
        }
        self.users_first = order;
    }

    /// Lets the orders from a source arrive when they are placed.
    pub(crate) fn drop_lead_time(&mut self, source: usize) {
        self.sources[source].lead_time = 0;
        let flows = self.flows[self.sources[source].item].iter_mut();
        let is_own = |flow: &&mut Flow| (flow.kind, flow.of) == (FlowKind::Arrival, source);
        flows.filter(is_own).for_each(|flow| flow.lag = 0);
    }

    /// Whether an item can be bought, or something yields it.
    pub(crate) fn comes_otherwise(&self, item: usize) -> bool {
        !self.sources_of[item].is_empty() || !self.yielders[item].is_empty()
    }

    /// What recipes consume of an item in a period.
    pub fn used(&self, t: usize, item: usize) -> Linear {
        Linear::of(
            self.users[item]
                .iter()
                .map(|&(j, amount)| (Measure::Made(t, j), amount)),
        )
    }

    /// The measure of what is sold of a product in a period.
    pub fn sold(&self, t: usize, j: usize) -> Measure {
        if self.sells_what_it_makes[j] {
            Measure::Made(t, j)
        } else {
            Measure::Sold(t, j)
        }
    }
}

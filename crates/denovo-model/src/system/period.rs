//! The numbers of a model as they stand in one period, with the calendar applied.

use std::sync::OnceLock;

use crate::system::network::Network;
use crate::{Batch, PriceList, Spec, Storage};

/// One period's numbers, in the model's order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Period {
    /// By product.
    pub products: Vec<Making>,
    /// By item.
    pub items: Vec<Keeping>,
    /// By source.
    pub lists: Vec<PriceList>,
    /// By supplier: what is paid if anything is ordered there.
    pub charges: Vec<f64>,
    /// Worked out once, since every solve asks for the step of the bill.
    pub(crate) bill_increments: OnceLock<Option<Vec<f64>>>,
}

/// How a product is made and sold.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Making {
    /// The selling price.
    pub price: Option<f64>,
    /// The least to sell.
    pub min: f64,
    /// The most to sell.
    pub max: Option<f64>,
    /// False for a part.
    pub is_sold: bool,
    /// The amounts it can be made in.
    pub batch: Batch,
}

/// What becomes of an item that is neither used nor sold.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Keeping {
    /// What arrives at no cost: `stock`, and in the first period the opening stock.
    pub free: f64,
    /// Its `closing` is set in the last period only.
    pub storage: Option<Storage>,
    /// Some may be thrown away. Never true with storage.
    pub may_leave_over: bool,
    /// It is a part that no recipe uses, and leaves nothing of itself.
    pub is_process: bool,
}

impl Period {
    pub(crate) fn new(tables: &Spec, network: &Network, is_first: bool, is_last: bool) -> Self {
        let count = tables.products.len();
        let (lists, products) = (price_lists(tables, network), making(tables, network));
        let keeping =
            |item: usize, stock: Option<f64>, storage: Option<Storage>, comes_in_lots: bool| {
                let opening = storage
                    .and_then(|storage| storage.opening)
                    .filter(|_| is_first);
                let is_process =
                    item < count && !products[item].is_sold && network.users[item].is_empty();
                let has_excess = comes_in_lots || is_process || !network.yielders[item].is_empty();
                Keeping {
                    free: stock.unwrap_or(0.0) + opening.unwrap_or(0.0),
                    storage: storage.map(|storage| Storage {
                        closing: storage.closing.filter(|_| is_last),
                        ..storage
                    }),
                    may_leave_over: storage.is_none() && has_excess,
                    is_process: is_process && storage.is_none(),
                }
            };
        let of_products =
            tables
                .products
                .iter()
                .zip(&products)
                .enumerate()
                .map(|(j, (product, making))| {
                    let has_lots = making.batch.min.or(making.batch.multiple).is_some()
                        || !network.sources_of[j].is_empty();
                    keeping(j, None, product.storage, tables.surplus && has_lots)
                });
        let of_materials = tables
            .materials
            .iter()
            .zip(count..)
            .map(|(material, item)| {
                let has_lots =
                    |&source: &usize| lists[source].pack.or(lists[source].min_order).is_some();
                let in_lots = tables.surplus
                    || material.stock.is_some()
                    || network.sources_of[item].iter().any(has_lots);
                keeping(item, material.stock, material.storage, in_lots)
            });
        let items = of_products.chain(of_materials).collect();
        let charges = tables
            .suppliers
            .iter()
            .map(|supplier| supplier.order_cost.unwrap_or(0.0))
            .collect();
        Self {
            products,
            items,
            lists,
            charges,
            bill_increments: OnceLock::new(),
        }
    }
}

fn price_lists(tables: &Spec, network: &Network) -> Vec<PriceList> {
    let count = tables.products.len();
    let own = network
        .sources
        .iter()
        .filter(|source| source.id.is_none())
        .map(|source| {
            let material = &tables.materials[source.item - count];
            // A price that stands only in the calendar holds only where it is filled in.
            let max = if material.price.is_some() {
                material.max
            } else {
                Some(0.0)
            };
            PriceList {
                max,
                ..material.price_list()
            }
        });
    let offers = tables
        .offers
        .iter()
        .zip(&network.source_of_offer)
        .filter(|(_, source)| source.is_some());
    own.chain(offers.map(|(offer, _)| offer.price_list()))
        .collect()
}

fn making(tables: &Spec, network: &Network) -> Vec<Making> {
    let making = tables.products.iter().enumerate().map(|(j, product)| {
        let serves_others = !network.users[j].is_empty() || !product.yields.is_empty();
        let is_sold = product.price.is_some() || product.min != 0.0 || !serves_others;
        let batch = product.batch.unwrap_or_default();
        Making {
            price: product.price,
            min: product.min,
            max: product.max,
            is_sold,
            batch,
        }
    });
    making.collect()
}

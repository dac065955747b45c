//! The tables of a firm: suppliers and their offers, batches, storage and the calendar.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::keys::{KeyList, Pick};
use super::{Break, Pricing, keys};

/// One way to buy a product or a material. Its terms hold for each order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Offer {
    /// Its name in calendars, scenarios and results. See [`Offer::key`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The id of what it sells.
    pub item: String,
    /// The id of who sells it.
    pub supplier: String,
    /// The unit price below the first break. A valid model has one in every period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price: Option<f64>,
    /// How the breaks apply.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pricing: Option<Pricing>,
    /// Quantities at which the price changes, smallest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub breaks: Vec<Break>,
    /// The largest order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// Orders are multiples of this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pack: Option<f64>,
    /// An order is nothing, or at least this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_order: Option<f64>,
    /// Paid once for each order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order_cost: Option<f64>,
    /// Whole periods until an order arrives.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lead_time: Option<f64>,
    /// Further numbers per unit bought, for `total(...)`.
    #[serde(flatten)]
    pub attributes: IndexMap<String, f64>,
}

impl Offer {
    /// The keys of an offer that are not attributes.
    pub const KEYS: &[&str] = KeyList::of(&[]).with(keys::OFFER, Pick::Unnested).names();

    /// The id if there is one, or else `item@supplier`.
    pub fn key(&self) -> String {
        self.id
            .clone()
            .unwrap_or_else(|| format!("{}@{}", self.item, self.supplier))
    }
}

/// Someone who makes offers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Supplier {
    /// Its name in offers, expressions and results.
    pub id: String,
    /// Its name for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Paid once in each period in which anything is ordered there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order_cost: Option<f64>,
}

impl Supplier {
    /// The name if there is one, or else the id.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }
}

/// In each period a product is not made, or made in an amount within these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Batch {
    /// The smallest amount above zero.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// The largest amount.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// Amounts are multiples of this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub multiple: Option<f64>,
    /// The most that one lot or load holds. Any number of them may be made in a period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lot: Option<f64>,
    /// Paid once in each period in which any is made, or with a `lot`, for each one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// Whole periods from taking its inputs until it and its yields come out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lead_time: Option<f64>,
}

/// How an item keeps from one period to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Storage {
    /// What is in store before the first period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub opening: Option<f64>,
    /// Paid per unit in store at each period's end, the last included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// The most in store at a period's end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// The least in store at the very end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub closing: Option<f64>,
    /// The least in store at each period's end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// The least in store at each period's end, from the first that new supply can reach, unless it has a penalty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub safety: Option<f64>,
    /// Stock is at most what came in over so many periods. Such an item may be thrown away.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub life: Option<f64>,
    /// What a unit in store is worth at the end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
}

/// What it costs to miss a target. That lowers the profit, and is no part of the bill.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Penalty {
    /// For each unit below the safety stock at a period's end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub safety: Option<f64>,
    /// For each unit of a product's `max` that is not sold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unserved: Option<f64>,
}

/// One number's value in each period. A valid entry names one subject.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CalendarEntry {
    /// The id of the product that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub product: Option<String>,
    /// The id of the material that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub material: Option<String>,
    /// The id of the offer that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offer: Option<String>,
    /// The id of the supplier that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supplier: Option<String>,
    /// The id of the resource that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resource: Option<String>,
    /// The id of the constraint that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constraint: Option<String>,
    /// The numeric key or attribute. A constraint has only `bound`, which may be left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key: Option<String>,
    /// One per period. `None` keeps the usual value.
    pub values: Vec<Option<f64>>,
}

/// The span of time that a rule holds over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Over {
    /// Each period by itself.
    Period,
    /// The sums over all periods.
    Horizon,
    /// The left side is worked out as an objective would be, and held to the number on the right.
    Objective,
}

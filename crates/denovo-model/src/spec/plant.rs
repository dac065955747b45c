//! The tables of a plant: resources, backlog, what is on its way, and what is already decided.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::keys::{self, KeyList, Pick};
use crate::Kind;

/// Something that is owned, and gives so much in each period: a machine, a work centre, a crew.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Resource {
    /// Its name in recipes, expressions and results.
    pub id: String,
    /// Its name for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// What its capacity is counted in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// What one gives in a period. A valid model has it in every period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// How many there are at the start, or else 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<f64>,
    /// The fewest owned in a period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// The most owned in a period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// Whether the number owned is whole.
    pub integer: bool,
    /// The cost of a unit used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price: Option<f64>,
    /// The cost of one owned, in each period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upkeep: Option<f64>,
    /// What each gives beyond its capacity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overtime: Option<Overtime>,
    /// How more can be had.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acquire: Option<Acquire>,
    /// How some can be let go.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub release: Option<Release>,
    /// What one is worth at the end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    /// Further numbers per unit used, for `total(...)`.
    #[serde(flatten)]
    pub attributes: IndexMap<String, f64>,
}

impl Resource {
    /// The keys of a resource that are not attributes.
    pub const KEYS: &[&str] = KeyList::of(&[])
        .with(keys::RESOURCE, Pick::Unnested)
        .and(&["overtime", "acquire", "release"])
        .names();

    /// The name if there is one, or else the id.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }

    /// How many there are at the start.
    pub fn count_at_start(&self) -> f64 {
        self.count.unwrap_or(Self::USUAL_COUNT)
    }

    pub(crate) const USUAL_COUNT: f64 = 1.0;

    /// What it costs to change the number owned in this way, and how long that takes. `None` if it cannot be done.
    pub(crate) fn change(&self, kind: Kind) -> Option<Acquire> {
        match kind {
            Kind::Acquire => self.acquire,
            _ => self.release.map(|Release { cost }| Acquire {
                cost,
                lead_time: None,
            }),
        }
    }
}

impl Default for Resource {
    fn default() -> Self {
        Self {
            id: String::new(),
            name: None,
            unit: None,
            capacity: None,
            count: None,
            min: None,
            max: None,
            integer: true,
            price: None,
            upkeep: None,
            overtime: None,
            acquire: None,
            release: None,
            value: None,
            attributes: IndexMap::new(),
        }
    }
}

/// Use of a resource beyond its capacity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Overtime {
    /// The most that each one owned gives in a period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// The cost of a unit, in place of the resource's own price.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price: Option<f64>,
}

/// Buying, leasing or hiring one more of a resource.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Acquire {
    /// Paid when it is ordered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// Whole periods until it can be used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lead_time: Option<f64>,
}

/// Selling, giving back or laying off one of a resource.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Release {
    /// Below 0 for a sale.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
}

/// Selling a product now and delivering it later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Backlog {
    /// Paid per unit owed at each period's end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// The most that is owed at a period's end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// What is owed at the start.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub opening: Option<f64>,
    /// The most that is owed at the very end, or else 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub closing: Option<f64>,
}

/// An order that is already placed, or work under way. It costs nothing more.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Receipt {
    /// The id of the product, material or resource.
    pub item: String,
    /// When it comes in, in a model with periods.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<String>,
    /// How much comes in.
    pub quantity: f64,
    /// It was taken over from an earlier plan, and so is handed on to the next.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub inherited: bool,
}

/// What is already promised of an item, or of a resource's capacity. It counts as used, and earns nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Allocation {
    /// The id of the product, material or resource.
    pub item: String,
    /// When it is taken, in a model with periods.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<String>,
    /// How much is taken.
    pub quantity: f64,
}

/// A part of an item's opening stock that came in earlier than the period before the first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AgedStock {
    /// The id of the product or material.
    pub item: String,
    /// How many periods before the first it came in.
    pub age: f64,
    /// How much of the opening stock it is.
    pub quantity: f64,
}

/// The decisions of one period that every plan keeps. What is not listed stays free.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Kept {
    /// The period, in a model with periods.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<String>,
    /// By product.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub made: IndexMap<String, f64>,
    /// By material: what is ordered at its own price.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub bought: IndexMap<String, f64>,
    /// By offer.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub ordered: IndexMap<String, f64>,
    /// By resource.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub acquired: IndexMap<String, f64>,
    /// By resource.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub released: IndexMap<String, f64>,
}

impl Kept {
    /// The names of its tables, each with the kind of decision that it holds.
    pub(crate) const TABLES: [(&str, Kind); 5] = [
        ("made", Kind::Make),
        ("bought", Kind::Order),
        ("ordered", Kind::Order),
        ("acquired", Kind::Acquire),
        ("released", Kind::Release),
    ];

    /// In the order of [`Kept::TABLES`].
    pub(crate) fn tables(&self) -> [&IndexMap<String, f64>; 5] {
        [
            &self.made,
            &self.bought,
            &self.ordered,
            &self.acquired,
            &self.released,
        ]
    }

    pub(crate) fn table_mut(&mut self, name: &str) -> Option<&mut IndexMap<String, f64>> {
        let tables = [
            &mut self.made,
            &mut self.bought,
            &mut self.ordered,
            &mut self.acquired,
            &mut self.released,
        ];
        let mut named = Self::TABLES.into_iter().zip(tables);
        named.find_map(|((known, _), table)| (known == name).then_some(table))
    }
}

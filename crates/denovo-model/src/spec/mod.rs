//! A model as its author wrote it. It serialises to the JSON model format.

mod chances;
mod commit;
mod firm;

pub mod keys;
mod names;
mod plant;
mod variations;
mod written;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub use commit::{Commit, Selection};
pub use firm::{Batch, CalendarEntry, Offer, Over, Penalty, Storage, Supplier};
use keys::{KeyList, Pick};
pub use names::Source;
pub(crate) use names::{Ids, Names};
pub use plant::{
    Acquire, AgedStock, Allocation, Backlog, Kept, Overtime, Receipt, Release, Resource,
};
pub use variations::{Change, EffortSettings, Scenario, SweepSettings};

/// A whole model, not yet checked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Spec {
    /// A label for reports.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// A label for sums of money.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
    /// The most that may be spent, over all periods.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budget: Option<f64>,
    /// Whether to buy more than is used when that is cheaper.
    pub surplus: bool,
    /// The names of the periods, in order. Empty means one period.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub periods: Vec<String>,
    /// What can be made.
    pub products: Vec<Product>,
    /// What can be bought.
    pub materials: Vec<Material>,
    /// Names and charges of suppliers. One that only an offer names need not be listed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub suppliers: Vec<Supplier>,
    /// Ways to buy an item from a supplier.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub offers: Vec<Offer>,
    /// What is owned, and gives so much in each period.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub resources: Vec<Resource>,
    /// What is already on its way.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub receipts: Vec<Receipt>,
    /// What is already promised.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub allocations: Vec<Allocation>,
    /// The older parts of opening stocks that have a shelf life.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub aged: Vec<AgedStock>,
    /// What is already decided.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub kept: Vec<Kept>,
    /// Numbers that differ from period to period.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub calendar: Vec<CalendarEntry>,
    /// Rules that every plan must keep.
    pub constraints: Vec<Constraint>,
    /// What to aim for. Empty means profit.
    pub objectives: Vec<Goal>,
    /// What is the same in all futures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commit: Option<Commit>,
    /// Named variations: what-ifs, and futures.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub scenarios: Vec<Scenario>,
    /// What a sweep does when the command line does not say.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sweep: Option<SweepSettings>,
    /// When a command stops, unless it is told otherwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effort: Option<EffortSettings>,
    /// What the model guesses or leaves out. Every answer repeats them, and they change no plan.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
}

impl Spec {
    /// The scenarios that have a chance, each with its position.
    pub(crate) fn futures(&self) -> impl Iterator<Item = (usize, &Scenario, f64)> {
        let scenarios = self.scenarios.iter().enumerate();
        scenarios.filter_map(|(index, scenario)| Some((index, scenario, scenario.chance?)))
    }

    /// The position of the period of this name. The one period of a model without `periods` has none.
    pub(crate) fn period_position(&self, name: Option<&str>) -> Option<usize> {
        match name {
            Some(name) => self.periods.iter().position(|period| period == name),
            None => (self.periods.len() <= 1).then_some(0),
        }
    }
}

impl Default for Spec {
    fn default() -> Self {
        Self {
            name: None,
            currency: None,
            budget: None,
            surplus: true,
            periods: Vec::new(),
            products: Vec::new(),
            materials: Vec::new(),
            suppliers: Vec::new(),
            offers: Vec::new(),
            resources: Vec::new(),
            receipts: Vec::new(),
            allocations: Vec::new(),
            aged: Vec::new(),
            assumptions: Vec::new(),
            kept: Vec::new(),
            calendar: Vec::new(),
            constraints: Vec::new(),
            objectives: Vec::new(),
            commit: None,
            scenarios: Vec::new(),
            sweep: None,
            effort: None,
        }
    }
}

/// Something that can be made.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "written::WrittenProduct")]
#[non_exhaustive]
pub struct Product {
    /// Its name in expressions and results.
    pub id: String,
    /// Its name for people.
    pub name: Option<String>,
    /// The selling price.
    pub price: Option<f64>,
    /// The least that must be sold in a period.
    pub min: f64,
    /// The most that may be sold in a period.
    pub max: Option<f64>,
    /// Whether only whole units can be made and sold.
    pub integer: bool,
    /// The amount of each material, product or resource in one unit.
    pub recipe: IndexMap<String, f64>,
    /// For each entry, a unit needs one of these resources or items, in that amount.
    pub either: Vec<IndexMap<String, f64>>,
    /// The amount of each item that comes out beside one unit.
    pub yields: IndexMap<String, f64>,
    /// The amounts it can be made in, and what a set-up costs.
    pub batch: Option<Batch>,
    /// The amount of each item or resource that a batch takes once. It is written as `batch.uses`.
    pub batch_uses: IndexMap<String, f64>,
    /// How it keeps from one period to the next, if it does.
    pub storage: Option<Storage>,
    /// How it may be delivered late, if it may.
    pub backlog: Option<Backlog>,
    /// What it costs to miss its targets.
    pub penalty: Option<Penalty>,
    /// Further numbers per unit, for `total(...)`.
    pub attributes: IndexMap<String, f64>,
}

impl Product {
    /// The keys of a product that are never attributes. Those of nested tables, such as `batch`, are keys only as tables.
    pub const KEYS: &[&str] = KeyList::of(&[]).with(keys::PRODUCT, Pick::Unnested).names();

    /// The name if there is one, or else the id.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }

    /// Its tables of amounts by item, each with its key.
    pub(crate) fn amounts(&self) -> [(&'static str, &IndexMap<String, f64>); 3] {
        [
            ("recipe", &self.recipe),
            ("yields", &self.yields),
            ("batch.uses", &self.batch_uses),
        ]
    }

    /// Each amount in those tables and in `either`, with its item and the keys that lead to its table.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (String, &str, f64)> {
        let tables = self.amounts().map(|(key, table)| (key.to_owned(), table));
        let entries = self.either.iter().enumerate();
        let all = tables
            .into_iter()
            .chain(entries.map(|(entry, ways)| (format!("either.{entry}"), ways)));
        all.flat_map(|(key, table)| {
            table
                .iter()
                .map(move |(id, &amount)| (key.clone(), id.as_str(), amount))
        })
    }

    /// Whether it says what a unit is made from.
    pub(crate) fn has_recipe(&self) -> bool {
        !self.recipe.is_empty() || !self.either.is_empty()
    }

    pub(crate) fn amounts_mut(&mut self, key: &str) -> &mut IndexMap<String, f64> {
        match key {
            "recipe" => &mut self.recipe,
            "yields" => &mut self.yields,
            _ => &mut self.batch_uses,
        }
    }
}

impl Default for Product {
    fn default() -> Self {
        Self {
            id: String::new(),
            name: None,
            price: None,
            min: 0.0,
            max: None,
            integer: true,
            recipe: IndexMap::new(),
            yields: IndexMap::new(),
            either: Vec::new(),
            penalty: None,
            batch: None,
            batch_uses: IndexMap::new(),
            storage: None,
            backlog: None,
            attributes: IndexMap::new(),
        }
    }
}

/// Something that can be bought: parts, machine hours, labour.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "written::WrittenMaterial")]
#[non_exhaustive]
pub struct Material {
    /// Its name in recipes, expressions and results.
    pub id: String,
    /// Its name for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// What it is counted in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// Its own unit price below the first break. Without one it comes only from offers or yields.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price: Option<f64>,
    /// How the breaks apply.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pricing: Option<Pricing>,
    /// Quantities at which the price changes, smallest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub breaks: Vec<Break>,
    /// The amount on hand, which is free and used first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock: Option<f64>,
    /// The most that can be bought.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// It is sold in multiples of this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pack: Option<f64>,
    /// An order is nothing, or at least this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_order: Option<f64>,
    /// Paid once if any is bought.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order_cost: Option<f64>,
    /// The amount in today's fixed system.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub given: Option<f64>,
    /// How it keeps from one period to the next, if it does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub storage: Option<Storage>,
    /// What it costs to miss its safety stock.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub penalty: Option<Penalty>,
    /// Further numbers per unit used, for `total(...)`.
    #[serde(flatten)]
    pub attributes: IndexMap<String, f64>,
}

impl Material {
    /// The keys of a material that are never attributes. `storage` is a key only as a table.
    pub const KEYS: &[&str] = KeyList::of(&[])
        .with(keys::MATERIAL, Pick::Unnested)
        .names();

    /// The name if there is one, or else the id.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }
}

/// How a price break applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Pricing {
    /// The new price is paid for the units past the break only.
    Incremental,
    /// The new price is paid for the whole order.
    AllUnits,
}

/// A change of price, from a quantity on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Break {
    /// The first quantity at the new price.
    pub from: f64,
    /// The new unit price.
    pub price: f64,
}

impl Break {
    /// A break to `price` at the quantity `from`.
    pub fn new(from: f64, price: f64) -> Self {
        Self { from, price }
    }
}

/// A named rule, as text.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Constraint {
    /// Its name in messages.
    pub id: String,
    /// Two expressions joined by `<=`, `>=` or `=`.
    pub rule: String,
    /// Whether it holds in each period, which is the default, or on the sums over all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub over: Option<Over>,
    /// For a bound on an objective, that objective's `tail`.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tail: Option<f64>,
    /// It comes with the question, as `--require` does, and is no part of the model. No scenario or `worth` moves it.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub asked: bool,
}

/// A named objective, as text. A valid one has exactly one of the two expressions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Goal {
    /// Its name in results.
    pub id: String,
    /// What figures and the page call it, if not its id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// An expression to make large.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub maximize: Option<String>,
    /// An expression to make small.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimize: Option<String>,
    /// What its values are counted in, for reports.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The share of the chances whose worst futures it is the mean of: 1 is the default, and 0 the worst future alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tail: Option<f64>,
}

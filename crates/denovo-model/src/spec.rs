//! A model as its author wrote it. It serialises to the JSON model format.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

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
    /// The most that may be spent on materials.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budget: Option<f64>,
    /// Whether to buy more than is used when that is cheaper.
    pub surplus: bool,
    /// What can be made.
    pub products: Vec<Product>,
    /// What can be bought.
    pub materials: Vec<Material>,
    /// Rules that every plan must keep.
    pub constraints: Vec<Constraint>,
    /// What to aim for. Empty means profit.
    pub objectives: Vec<Goal>,
    /// Named what-if variations.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub scenarios: Vec<Scenario>,
    /// What a sweep does when the command line does not say.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sweep: Option<SweepSettings>,
}

impl Default for Spec {
    fn default() -> Self {
        Self {
            name: None,
            currency: None,
            budget: None,
            surplus: true,
            products: Vec::new(),
            materials: Vec::new(),
            constraints: Vec::new(),
            objectives: Vec::new(),
            scenarios: Vec::new(),
            sweep: None,
        }
    }
}

/// Something that can be made.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Product {
    /// Its name in expressions and results.
    pub id: String,
    /// Its name for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The selling price.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price: Option<f64>,
    /// The least that must be made.
    pub min: f64,
    /// The most that may be made.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// Whether only whole units can be made.
    pub integer: bool,
    /// The amount of each material in one unit.
    pub recipe: IndexMap<String, f64>,
    /// Further numbers per unit, for `total(...)`.
    #[serde(flatten)]
    pub attributes: IndexMap<String, f64>,
}

impl Product {
    /// The keys of a product that are not attributes.
    pub const KEYS: &[&str] = &["id", "name", "price", "min", "max", "integer", "recipe"];

    /// The name if there is one, or else the id.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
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
            attributes: IndexMap::new(),
        }
    }
}

/// Something that can be bought: parts, machine hours, labour.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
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
    /// The unit price below the first break. A valid model always has one.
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
    /// Further numbers per unit used, for `total(...)`.
    #[serde(flatten)]
    pub attributes: IndexMap<String, f64>,
}

impl Material {
    /// The keys of a material that are not attributes.
    pub const KEYS: &[&str] = &[
        "id",
        "name",
        "unit",
        "price",
        "pricing",
        "breaks",
        "stock",
        "max",
        "pack",
        "min_order",
        "order_cost",
        "given",
    ];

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
}

/// A named objective, as text. A valid one has exactly one of the two expressions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Goal {
    /// Its name in results.
    pub id: String,
    /// An expression to make large.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub maximize: Option<String>,
    /// An expression to make small.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimize: Option<String>,
    /// What its values are counted in, for reports.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
}

/// A named variation of the model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Scenario {
    /// Its name on the command line and in results.
    pub id: String,
    /// What differs, applied in order.
    pub changes: Vec<Change>,
}

/// One changed number. A valid change names one product, material or constraint, and one operation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Change {
    /// The id of the product to change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub product: Option<String>,
    /// The id of the material to change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub material: Option<String>,
    /// The id of the constraint whose bound changes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constraint: Option<String>,
    /// The numeric key or attribute to change. A constraint has only `bound`, which may be left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key: Option<String>,
    /// The new value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub set: Option<f64>,
    /// A factor on the old value. On a material's price it applies to the break prices too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub times: Option<f64>,
    /// An amount added to the old value. On a material's price it applies to the break prices too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub add: Option<f64>,
}

/// Defaults for a sweep, each written as on the command line.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SweepSettings {
    /// `first:last:step`, or a comma list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budgets: Option<String>,
    /// Weights are multiples of one over this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight_steps: Option<u32>,
    /// The name of a method.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<String>,
    /// `range` or `none`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<String>,
    /// The objectives to keep. Empty means all.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub objectives: Vec<String>,
    /// The scenarios to run. Empty means the base and every scenario.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub scenarios: Vec<String>,
}

//! The parts of an overview. They are only data here: `denovo-tables` works them out.

use serde::Serialize;

use crate::BillParts;

/// The main points of a plan. With several futures, its figures are means.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Overview {
    /// The rest in a few sentences.
    pub summary: Vec<String>,
    /// From revenue to profit.
    pub account: Account,
    /// `None` if no product has a `max`.
    pub service: Option<Service>,
    /// A row for each product and cause. The product that loses the most revenue comes first.
    pub shortfalls: Vec<Shortfall>,
    /// Each item that is below its safety stock, late, owed or thrown away, by kind, item and period.
    pub exceptions: Vec<Exception>,
    /// A row for each product, the largest revenue first.
    pub margins: Vec<Margin>,
    /// Each resource, limited supply and rule with an upper bound, the fullest first.
    pub fullest: Vec<Fullness>,
    /// What to do in the first period: with resources, then orders, then batches, each kind by falling cost.
    pub now: Vec<FirstStep>,
}

/// The revenue, less each part of the bill and the penalties, plus the revaluation, is the profit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Account {
    /// What the sales bring in.
    pub revenue: f64,
    /// The part of that for which nothing is delivered by the end.
    pub owed_revenue: f64,
    /// What is paid.
    #[serde(flatten)]
    pub bill: BillParts,
    /// What the `value` of all that is stored and owned gains from the start to the end.
    pub revaluation: f64,
    /// The charges for missed safety stocks and unserved demand. They are not paid.
    pub penalties: f64,
    /// What is left.
    pub profit: f64,
    /// Some product has a price. Otherwise the account is one of costs, and its profit means nothing.
    #[serde(skip)]
    pub has_prices: bool,
}

/// How much of the demand is served. Demand is a product's `max`, wherever it has one, and any opening backlog.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Service {
    /// In units, of all products together.
    pub demand: f64,
    /// The units of that which are delivered, on time or late.
    pub served: f64,
    /// Their share.
    pub share: f64,
    /// The same share at selling prices, if there are any.
    pub share_by_value: Option<f64>,
    /// What the lost units would have sold for.
    pub lost_revenue: f64,
    /// The units that are delivered in the period of their demand.
    pub on_time: f64,
    /// Those delivered in a later one. The oldest orders are delivered first.
    pub late: f64,
    /// Those sold, and still not delivered at the end.
    pub owed: f64,
    /// Those not sold.
    pub lost: f64,
}

/// One thing that goes wrong with one item in one period.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Exception {
    /// What goes wrong.
    pub kind: ExceptionKind,
    /// The item's id.
    pub item: String,
    /// When, in a model with periods. For what is late or owed, it is the period of the demand.
    pub period: Option<String>,
    /// How many units.
    pub quantity: f64,
    /// The item's position in the model.
    #[serde(skip)]
    pub item_index: usize,
}

/// What goes wrong with an item.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(into = "&str")]
#[non_exhaustive]
pub enum ExceptionKind {
    /// It is sold, and still not delivered at the end.
    #[default]
    Owed,
    /// It is delivered after the period of its demand.
    Late,
    /// Its stock is below the safety stock at the end of the period.
    BelowSafety,
    /// It expires, or cannot be kept for the next period.
    ThrownAway,
}

impl From<ExceptionKind> for &'static str {
    /// The name used in JSON and in tables.
    fn from(kind: ExceptionKind) -> Self {
        match kind {
            ExceptionKind::Owed => "owed",
            ExceptionKind::Late => "late",
            ExceptionKind::BelowSafety => "below_safety",
            ExceptionKind::ThrownAway => "thrown_away",
        }
    }
}

/// What one product sells, costs and earns, over all periods.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Margin {
    /// Its id.
    pub product: String,
    /// The sum of its `max`, if it has one in every period in which it is sold.
    pub demand: Option<f64>,
    /// What is sold.
    pub sold: f64,
    /// What that brings in.
    pub revenue: f64,
    /// Its mean selling price. A part has none.
    pub price: Option<f64>,
    /// What the plan pays for a unit, on average: for materials, parts, the use of resources and set-ups.
    pub unit_cost: f64,
    /// The price less the unit cost.
    pub margin: Option<f64>,
    /// Its position in the model.
    #[serde(skip)]
    pub product_index: usize,
}

/// The units of one product that go unserved for one reason.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Shortfall {
    /// The product's id.
    pub product: String,
    /// How many units.
    pub quantity: f64,
    /// What they would have sold for.
    pub lost_revenue: f64,
    /// The first period that is short, in a model with periods.
    pub from: Option<String>,
    /// The last.
    pub to: Option<String>,
    /// The kind of reason.
    pub cause: Cause,
    /// The id of the resource, item or rule that stands in the way, if just one does.
    pub limit: Option<String>,
    /// The reason was checked against the plan. Otherwise it is only likely.
    pub established: bool,
    /// The reason in words. It begins with `likely` unless it is established, or none was found.
    pub reason: String,
    /// The product's position in the model.
    #[serde(skip)]
    pub product_index: usize,
}

/// Why demand goes unserved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(into = "&str")]
#[non_exhaustive]
pub enum Cause {
    /// The units would cost more than they sell for.
    DoesNotPay,
    /// They cannot be had in time.
    LeadTime,
    /// The money is spent.
    Budget,
    /// A resource or a store is full, or a batch is at its `max`.
    Capacity,
    /// No more of an item can be bought.
    Supply,
    /// A rule is at its bound.
    Rule,
    /// An amount is held to that of an earlier plan.
    Kept,
    /// Nothing stands in the way, but the objectives weigh against it.
    Objectives,
    /// Less than a whole unit is missing, or the next lot is too large and may not be left over.
    Lots,
    /// It could be had earlier, but would not keep.
    ShelfLife,
    /// What there is must stay in store.
    SafetyStock,
    /// No more was committed, and that is the same in all futures.
    Committed,
    /// No reason was found.
    #[default]
    Unknown,
}

impl From<Cause> for &'static str {
    /// The name used in JSON and in tables.
    fn from(cause: Cause) -> Self {
        match cause {
            Cause::DoesNotPay => "does_not_pay",
            Cause::LeadTime => "lead_time",
            Cause::Budget => "budget",
            Cause::Capacity => "capacity",
            Cause::Supply => "supply",
            Cause::Rule => "rule",
            Cause::Kept => "kept",
            Cause::Objectives => "objectives",
            Cause::Lots => "lots",
            Cause::ShelfLife => "shelf_life",
            Cause::SafetyStock => "safety_stock",
            Cause::Committed => "committed",
            Cause::Unknown => "unknown",
        }
    }
}

/// The use of one capacity, over all periods in which it is limited.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fullness {
    /// `resource`, `supply` or `rule`.
    pub kind: &'static str,
    /// The id of the resource, the material or offer, or the rule.
    pub id: String,
    /// Its name for people.
    pub name: String,
    /// What is used of it.
    pub used: f64,
    /// What there is, with all the overtime that is allowed.
    pub available: f64,
    /// The one over the other.
    pub share: f64,
    /// In how many periods it is at least 99% full. With futures, this is a mean.
    pub full_periods: f64,
}

/// One thing to do in the first period. With futures, only what is committed is listed.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FirstStep {
    /// What is done, such as `order` or `make`, or `charge` for a supplier's own order cost.
    pub decision: &'static str,
    /// The id of the resource or the item, or for a charge, of the supplier.
    pub id: String,
    /// Its name for people.
    pub name: String,
    /// The id of the supplier, for an order on an offer and for a charge.
    pub supplier: Option<String>,
    /// The supplier's name for people.
    pub supplier_name: Option<String>,
    /// How much.
    pub quantity: f64,
    /// What that is counted in.
    pub unit: Option<String>,
    /// What it costs. Making counts at the product's unit cost.
    pub cost: f64,
    /// The period in which it arrives or is finished.
    pub arrives: Option<String>,
}

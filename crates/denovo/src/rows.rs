//! The rows of a plan's lists, by the ids of its model.

use denovo_model::{CapacityRow, Commitment, FutureRow, Model, Order, ScheduleRow};
use indexmap::IndexMap;
use serde::Serialize;

use crate::answer::by_objective;

/// One material in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MaterialTotals {
    /// What recipes consume.
    pub used: f64,
    /// What is ordered.
    pub bought: f64,
    /// What those orders cost.
    pub cost: f64,
}

/// One order in a plan.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NamedOrder {
    /// The future, in a model with futures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub future: Option<String>,
    /// When it is placed and paid, in a model with periods.
    pub period: Option<String>,
    /// What is ordered.
    pub item: String,
    /// Where, unless it is at a material's own price.
    pub supplier: Option<String>,
    /// The id of that offer.
    pub offer: Option<String>,
    /// How much.
    pub quantity: f64,
    /// What it costs, without the supplier's own charge.
    pub cost: f64,
}

/// What comes in and goes out of one item in one period.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ItemBalance {
    /// The future, in a model with futures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub future: Option<String>,
    /// The period, in a model with periods.
    pub period: Option<String>,
    /// The item's id.
    pub item: String,
    /// `product` or `material`.
    pub kind: &'static str,
    /// What is made.
    pub made: f64,
    /// What arrives.
    pub arrived: f64,
    /// What recipes consume.
    pub used: f64,
    /// What is sold.
    pub sold: f64,
    /// What is in store at the end.
    pub stock: f64,
    /// What is neither used, sold nor kept.
    pub left_over: f64,
    /// The most that could be sold, if there is a `max`.
    pub demand: Option<f64>,
    /// What is sold and still owed at the end.
    pub late: f64,
}

/// What is owned and used of one resource in one period.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ResourceLoad {
    /// The future, in a model with futures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub future: Option<String>,
    /// The period, in a model with periods.
    pub period: Option<String>,
    /// The resource's id.
    pub resource: String,
    /// How many there are.
    pub owned: f64,
    /// How many are ordered.
    pub acquired: f64,
    /// How many are let go.
    pub released: f64,
    /// What those owned give without overtime.
    pub available: f64,
    /// What is used, with set-ups and overtime.
    pub used: f64,
    /// The part of that which is overtime.
    pub overtime: f64,
    /// All that it costs. A sale counts below 0.
    pub cost: f64,
}

impl ResourceLoad {
    pub(crate) fn of(row: CapacityRow) -> Self {
        Self {
            future: row.future.map(Into::into),
            period: row.period.map(Into::into),
            resource: row.resource.into(),
            owned: row.owned,
            acquired: row.acquired,
            released: row.released,
            available: row.available,
            used: row.used,
            overtime: row.overtime,
            cost: row.cost,
        }
    }
}

impl NamedOrder {
    pub(crate) fn of(order: Order) -> Self {
        Self {
            future: order.future.map(Into::into),
            period: order.period.map(Into::into),
            item: order.item.into(),
            supplier: order.supplier.map(Into::into),
            offer: order.offer.map(Into::into),
            quantity: order.quantity,
            cost: order.cost,
        }
    }
}

impl ItemBalance {
    pub(crate) fn of(row: ScheduleRow) -> Self {
        Self {
            future: row.future.map(Into::into),
            period: row.period.map(Into::into),
            item: row.item.into(),
            kind: row.kind,
            made: row.made,
            arrived: row.arrived,
            used: row.used,
            sold: row.sold,
            stock: row.stock,
            left_over: row.left_over,
            demand: row.demand,
            late: row.late,
        }
    }
}

/// An amount above zero that is the same in all futures.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Committed {
    /// The period, in a model with periods.
    pub period: Option<String>,
    /// `acquire`, `release`, `order` or `make`.
    pub decision: &'static str,
    /// The id of the resource or the item.
    pub id: String,
    /// For an order on an offer.
    pub supplier: Option<String>,
    /// How much.
    pub quantity: f64,
}

impl Committed {
    pub(crate) fn of(row: Commitment) -> Self {
        Self {
            period: row.period.map(Into::into),
            decision: row.decision,
            id: row.id.into(),
            supplier: row.supplier.map(Into::into),
            quantity: row.quantity,
        }
    }
}

/// What a plan comes to in one future.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FutureOutcome {
    /// The future's id.
    pub future: String,
    /// How likely it is.
    pub chance: f64,
    /// The bill.
    pub spend: f64,
    /// The value of each objective's expression.
    pub objectives: IndexMap<String, f64>,
}

impl FutureOutcome {
    pub(crate) fn of(model: &Model, row: &FutureRow) -> Self {
        Self {
            future: row.future.into(),
            chance: row.chance,
            spend: row.spend,
            objectives: by_objective(model, &row.values),
        }
    }
}

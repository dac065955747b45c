//! The tables of a plan's decisions, and of what follows from them.

mod buying;
mod capacity;
mod futures;
mod handover;
mod routes;
mod schedule;

use std::ops::Deref;

use denovo_model::format::tidy;
use denovo_model::{
    CapacityRow, Commitment, FutureRow, Material, Model, Order, Plan, Product, Purchase, RouteRow,
    ScheduleRow,
};
use serde::ser::{SerializeStruct, Serializer};

use crate::{Row, Schema, Value};
pub use buying::{
    MissedDiscount, NamedOrder, PurchaseLine, Reached, charge, missed_discounts, orders,
    purchase_list, purchases, reached,
};
pub use capacity::{ResourceChange, ResourceLoad, capacity, change_verbs, resource_changes};
pub use futures::{Committed, committed, committed_periods, futures};
pub use handover::{Handed, Left, NOTHING, handover, state_name};
pub use routes::{NamedRoute, route_labels, routes};
pub use schedule::{ItemBalance, OnSale, on_sale, production, schedule};

/// The tables of a plan that are stored.
pub const SCHEMAS: [&Schema; 9] = [
    <(&Product, f64)>::SCHEMA,
    <(&Material, &Purchase)>::SCHEMA,
    Line::<Order>::SCHEMA,
    Line::<ScheduleRow>::SCHEMA,
    Line::<CapacityRow>::SCHEMA,
    Line::<RouteRow>::SCHEMA,
    Line::<Left>::SCHEMA,
    Line::<Commitment>::SCHEMA,
    Line::<FutureRow>::SCHEMA,
];

/// One of the model's rows of a plan, with what its further columns are worked out from.
#[derive(Clone, Copy)]
pub struct Line<'a, R> {
    pub(crate) model: &'a Model,
    pub(crate) plan: &'a Plan,
    row: R,
}

impl<R> Deref for Line<'_, R> {
    type Target = R;

    fn deref(&self) -> &R {
        &self.row
    }
}

pub(crate) fn lines<'a, R>(
    model: &'a Model,
    plan: &'a Plan,
    rows: impl IntoIterator<Item = R>,
) -> Vec<Line<'a, R>> {
    rows.into_iter()
        .map(|row| Line { model, plan, row })
        .collect()
}

/// A table with a row for each period of each future, and within that for each item or resource.
pub struct ByPeriod<'a, R> {
    model: &'a Model,
    /// In that order.
    pub rows: Vec<Line<'a, R>>,
    subjects: usize,
}

impl<'a, R> ByPeriod<'a, R>
where
    Line<'a, R>: Row,
{
    /// The rows of one item or resource.
    pub fn of(&self, subject: usize) -> impl Iterator<Item = &Line<'a, R>> + Clone {
        self.rows.iter().skip(subject).step_by(self.subjects)
    }

    /// One column of those.
    pub fn series(&self, subject: usize, key: &str) -> Vec<f64> {
        self.of(subject).map(|row| row.number(key)).collect()
    }

    /// Its sum over the periods, as a mean over the futures.
    pub fn total(&self, subject: usize, key: &str) -> f64 {
        let timeline = self.model.system().timeline();
        let rows = self.of(subject).enumerate();
        let weighed: f64 = rows
            .map(|(t, row)| timeline.chance_at(t) * row.number(key))
            .sum();
        let chances: f64 = timeline
            .paths()
            .map(|path| timeline.chance_at(path.start))
            .sum();
        tidy(weighed / chances, weighed / chances)
    }
}

/// What a row borrows, as a value that outlives the model.
pub trait ToOwned<Owned> {
    /// That value.
    fn owned(self) -> Owned;
}

/// Rows as an answer holds them.
pub fn owned<'a, R, Owned>(rows: &'a [R]) -> Vec<Owned>
where
    &'a R: ToOwned<Owned>,
{
    rows.iter().map(ToOwned::owned).collect()
}

impl<T: Copy> ToOwned<T> for T {
    fn owned(self) -> T {
        self
    }
}

impl ToOwned<String> for &str {
    fn owned(self) -> String {
        self.into()
    }
}

impl ToOwned<Option<String>> for Option<&str> {
    fn owned(self) -> Option<String> {
        self.map(Into::into)
    }
}

/// A row's JSON has the key `future` only in a model with futures.
pub(crate) fn serialize<S: Serializer>(
    name: &'static str,
    values: &[(&'static str, Value)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let kept = || {
        values
            .iter()
            .filter(|&&entry| entry != ("future", Value::Blank))
    };
    let mut fields = serializer.serialize_struct(name, kept().count())?;
    kept().try_for_each(|(key, value)| fields.serialize_field(key, value))?;
    fields.end()
}

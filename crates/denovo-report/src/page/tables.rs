//! The columns that the page gets of each table. A row is sent as a list, after the positions that it refers to.

use denovo_model::{
    CapacityRow, Commitment, Exception, FirstStep, Fullness, Margin, Model, Order, Shortfall,
};
use denovo_tables::plan::Line;
use denovo_tables::{Row, Schema};
use serde_json::{Value, json};

pub(super) struct Sent {
    schema: &'static Schema,
    positions: &'static [&'static str],
    /// `None` for all stored numbers.
    keys: Option<&'static [&'static str]>,
}

pub(super) const CAPACITY: Sent = Sent {
    schema: Line::<CapacityRow>::SCHEMA,
    positions: &[],
    keys: None,
};
pub(super) const ORDERS: Sent = Sent {
    schema: Line::<Order>::SCHEMA,
    positions: &["period", "item", "supplier", "source"],
    keys: Some(&["quantity", "tier_price", "cost", "offer"]),
};
pub(super) const COMMITTED: Sent = Sent {
    schema: Line::<Commitment>::SCHEMA,
    positions: &[],
    keys: Some(&["period", "decision", "id", "name", "supplier", "quantity"]),
};
pub(super) const MARGINS: Sent = Sent {
    schema: <(&Model, &Margin)>::SCHEMA,
    positions: &["product"],
    keys: None,
};
pub(super) const SHORTFALLS: Sent = Sent {
    schema: <(&Model, &Shortfall)>::SCHEMA,
    positions: &["product", "reason"],
    keys: Some(&["quantity", "lost_revenue", "from", "to"]),
};
pub(super) const EXCEPTIONS: Sent = Sent {
    schema: <(&Model, &Exception)>::SCHEMA,
    positions: &["item"],
    keys: Some(&["kind", "period", "quantity"]),
};
pub(super) const FULLEST: Sent = Sent {
    schema: Fullness::SCHEMA,
    positions: &[],
    keys: Some(&["name", "used", "available", "full_periods"]),
};
pub(super) const NOW: Sent = Sent {
    schema: FirstStep::SCHEMA,
    positions: &[],
    keys: Some(&["name", "supplier_name", "quantity", "cost"]),
};

impl Sent {
    fn keys(&self) -> Vec<&'static str> {
        self.keys.map_or_else(|| self.schema.amounts(), Vec::from)
    }

    pub(super) fn row(&self, positions: &[Option<usize>], row: &impl Row) -> Value {
        let values = self.keys().into_iter().map(|key| json!(row.value(key)));
        positions
            .iter()
            .map(|&at| json!(at))
            .chain(values)
            .collect()
    }
}

/// By table: the keys of a row's list, and the declaration of each column.
pub(super) fn declared() -> Value {
    let declared = |sent: Sent| {
        let (keys, columns) = ([sent.positions, &sent.keys()].concat(), sent.schema.columns);
        (sent.schema.name, json!({"keys": keys, "columns": columns}))
    };
    [
        CAPACITY, ORDERS, COMMITTED, MARGINS, SHORTFALLS, EXCEPTIONS, FULLEST, NOW,
    ]
    .map(declared)
    .into_iter()
    .collect()
}

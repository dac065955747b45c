//! The sheets of a plan for several futures: what it commits to, and what each future then brings.

use denovo_model::{Change, Model, Plan};

use super::orders::{one_table, table};
use super::output::{OutputCell, OutputRows};

const COMMITTED: [&str; 6] = ["period", "decision", "id", "name", "supplier", "quantity"];
const BALANCES: [&str; 11] = [
    "future",
    "period",
    "item",
    "name",
    "made",
    "arrived",
    "used",
    "sold",
    "stock",
    "late",
    "left_over",
];

/// Those that come first in the workbook.
pub(super) fn overview(model: &Model, plan: &Plan) -> [(String, OutputRows); 2] {
    let committed = model.commitments(plan).into_iter().map(|row| {
        let names = [
            row.period,
            Some(row.decision),
            Some(row.id),
            Some(row.label),
            row.supplier,
        ];
        names
            .into_iter()
            .map(Into::into)
            .chain([OutputCell::Number(row.quantity)])
            .collect()
    });
    let ids = model
        .objectives()
        .iter()
        .map(|objective| objective.id.as_str());
    let header = ["future", "chance", "spend"]
        .into_iter()
        .chain(ids)
        .chain(["changes"])
        .map(Into::into);
    let outcomes = model
        .outcomes(plan)
        .into_iter()
        .zip(model.futures())
        .map(|(row, future)| {
            let value =
                |(value, objective): (f64, &denovo_model::Objective)| match objective.is_money {
                    true => OutputCell::Money(value),
                    false => OutputCell::Number(value),
                };
            let values = row.values.into_iter().zip(model.objectives()).map(value);
            let first = [
                row.future.into(),
                OutputCell::Number(row.chance),
                OutputCell::Money(row.spend),
            ];
            first
                .into_iter()
                .chain(values)
                .chain([OutputCell::Text(Change::summary(&future.changes))])
                .collect()
        });
    [
        (
            "committed".into(),
            table(model, &COMMITTED, committed.collect()),
        ),
        (
            "futures".into(),
            [header.collect()].into_iter().chain(outcomes).collect(),
        ),
    ]
}

/// Every decision in every future, which is what is read back, and the balance of each item.
pub(super) fn details(model: &Model, plan: &Plan) -> [(String, OutputRows); 2] {
    let balances = model.schedule(plan).into_iter().map(|row| {
        let names = [
            row.future,
            row.period,
            Some(row.item),
            Some(model.item_label(row.item_index)),
        ];
        let amounts = [
            row.made,
            row.arrived,
            row.used,
            row.sold,
            row.stock,
            row.late,
            row.left_over,
        ];
        names
            .into_iter()
            .map(Into::into)
            .chain(amounts.map(OutputCell::Number))
            .collect()
    });
    [
        ("plan".into(), one_table(model, plan)),
        (
            "schedule".into(),
            table(model, &BALANCES, balances.collect()),
        ),
    ]
}

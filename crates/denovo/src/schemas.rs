//! Every declared table, for the Python package and the manual.

use denovo_tables::read_back::{Kind, subject_key};
use denovo_tables::{Row, Schema, overview, plan};
use serde_json::{Map, Value, json};

use crate::commands::alternatives::AlternativeLine;
use crate::commands::choose::ChoiceLine;
use crate::commands::risk::RiskRow;
use crate::table_files::MadeRow;
use crate::{
    BrokenLimit, BudgetRow, DiscountRow, FrontPoint, IntervalRow, LimitRow, OptionRow, PriceRow,
    RangeRow, StepRow,
};

const OF_ANSWERS: [&Schema; 14] = [
    LimitRow::SCHEMA,
    PriceRow::SCHEMA,
    DiscountRow::SCHEMA,
    BrokenLimit::SCHEMA,
    RiskRow::SCHEMA,
    IntervalRow::SCHEMA,
    ChoiceLine::SCHEMA,
    RangeRow::SCHEMA,
    OptionRow::SCHEMA,
    AlternativeLine::SCHEMA,
    MadeRow::SCHEMA,
    StepRow::SCHEMA,
    BudgetRow::SCHEMA,
    FrontPoint::SCHEMA,
];

/// The stored columns of each table, and the kinds of decisions with the places of their amounts.
pub fn schemas() -> Value {
    let all = [
        &plan::SCHEMAS[..],
        &overview::SCHEMAS,
        &denovo_run::SCHEMAS,
        &OF_ANSWERS,
    ]
    .concat();
    let tables: Map<_, _> = all
        .iter()
        .map(|schema| (schema.name.into(), json!(schema.stored())))
        .collect();
    let kinds = Kind::all().map(Kind::row).filter(|row| !row.stored_in.0.is_empty()).map(|row| {
        let (table, column) = row.stored_in;
        json!({"done": row.done, "subject": subject_key(row.subject), "table": table, "column": column})
    });
    json!({"tables": tables, "kinds": kinds.collect::<Value>()})
}

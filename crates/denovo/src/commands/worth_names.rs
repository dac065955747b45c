//! What the limits and prices of `worth` are called, on the terminal and in files.

use denovo_model::Model;
use denovo_tables::limits;

use super::worth::{LimitRow, PriceRow};

pub(crate) fn in_period(name: String, period: Option<&str>) -> String {
    period.map_or_else(|| name.clone(), |period| format!("{name} in {period}"))
}

pub(crate) fn price_name(model: &Model, row: &PriceRow) -> String {
    let name = (row.source).map_or_else(
        || model.item_label(row.item).into(),
        |source| model.source_label(source),
    );
    in_period(name, row.period.as_deref())
}

pub(crate) fn limit_name(model: &Model, row: &LimitRow) -> String {
    in_period(limits::name(model, &row.found.limit), row.period.as_deref())
}

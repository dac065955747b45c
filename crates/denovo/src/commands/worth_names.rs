//! What the limits and prices of `worth` are called, on the terminal and in files.

use denovo_model::Model;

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
    let limit = row.found.limit.limit;
    let name = match (row.key, model.system().limited_source(limit), limit.parts()) {
        (Some(key), Some(source), _) => format!("{}, {key}", model.source_label(source)),
        (Some(key), _, Some((_, resource, _))) if row.kind == "resource" => {
            format!(
                "{}, {}",
                model.resources()[resource].label(),
                key.replace('_', " ")
            )
        }
        (Some(key), _, Some((_, item, _))) => format!("{}, {key}", model.item_label(item)),
        (_, _, Some(_)) => format!("Rule {}", row.id.as_deref().unwrap_or_default()),
        _ => "Budget".into(),
    };
    in_period(name, row.period.as_deref())
}

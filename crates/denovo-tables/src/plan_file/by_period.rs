//! The sheets with items down and periods across.

use denovo_model::{Kind, Model, Plan};

use super::single::items_with;
use crate::read_back::subject_key;
use crate::{Cell, Sheet, plan};

/// What is made, bought, sold and in stock.
pub(super) fn trade(model: &Model, plan: &Plan) -> [Sheet; 4] {
    let schedule = plan::schedule(model, plan);
    let sheets = [
        ("made", "product"),
        ("bought", "item"),
        ("sold", "product"),
        ("stock", "item"),
    ];
    sheets.map(|(key, subject)| {
        // Every product has a row, so that a planner can change it.
        let is_listed = |(item, amounts): &(usize, Vec<f64>)| match subject {
            "product" => *item < model.products().len(),
            _ => amounts.iter().any(|&amount| amount != 0.0),
        };
        let rows = (0..model.item_count()).map(|item| (item, schedule.series(item, key)));
        sheet(model, key, subject, rows.filter(is_listed))
    })
}

/// What is owed and thrown away, as far as the model has such things.
pub(super) fn slack(model: &Model, plan: &Plan) -> impl Iterator<Item = Sheet> {
    Kind::slack().filter_map(move |kind| {
        let (row, items) = (kind.row(), items_with(model, kind));
        let amounts =
            |item| (0..model.period_count()).map(move |t| plan.decisions.at(t, kind.of(item)));
        let rows = items.iter().map(|&item| (item, amounts(item).collect()));
        (!items.is_empty()).then(|| sheet(model, row.done, subject_key(row.subject), rows))
    })
}

fn sheet(
    model: &Model,
    name: &str,
    subject: &str,
    rows: impl Iterator<Item = (usize, Vec<f64>)>,
) -> Sheet {
    let periods = (0..model.period_count()).map(|t| model.period_name(t).unwrap_or("quantity"));
    let header: Vec<_> = [subject, "name"].into_iter().chain(periods).collect();
    let lines = rows.map(|(item, amounts)| {
        let names = [model.item_id(item).into(), model.item_label(item).into()];
        names
            .into_iter()
            .chain(amounts.into_iter().map(Cell::Number))
            .collect()
    });
    Sheet::new(name, &header, lines)
}

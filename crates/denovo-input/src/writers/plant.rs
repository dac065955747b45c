//! The tables of a plan that have resources, backlog or waste in them.

use denovo_model::{CapacityRow, Decision, Model, Plan};

use super::orders::table;
use super::output::{OutputCell, OutputRows, headed};

const CAPACITY: [&str; 12] = [
    "future",
    "period",
    "resource",
    "name",
    "owned",
    "acquired",
    "released",
    "available",
    "used",
    "overtime",
    "unit",
    "cost",
];

/// A decision on an item that only takes up what the others leave.
type Slack = fn(usize) -> Decision;

const SLACK: [(&str, &str, Slack); 2] = [
    ("late", "product", Decision::Owe),
    ("discarded", "item", Decision::Discard),
];

fn capacity_cell(model: &Model, row: &CapacityRow, heading: &str) -> OutputCell {
    let resource = &model.resources()[row.resource_index];
    match heading {
        "future" => row.future.into(),
        "period" => row.period.into(),
        "resource" => row.resource.into(),
        "name" => resource.label().into(),
        "unit" => resource.unit.as_deref().into(),
        "cost" => OutputCell::Money(row.cost),
        "owned" => OutputCell::Number(row.owned),
        "acquired" => OutputCell::Number(row.acquired),
        "released" => OutputCell::Number(row.released),
        "available" => OutputCell::Number(row.available),
        "used" => OutputCell::Number(row.used),
        "overtime" => OutputCell::Number(row.overtime),
        _ => "".into(),
    }
}

fn items_with(model: &Model, decision: Slack) -> Vec<usize> {
    (0..model.item_count())
        .filter(|&item| model.system().can(decision(item)))
        .collect()
}

/// `capacity`, `late` and `discarded`, as far as the model has such things.
pub(super) fn sheets(model: &Model, plan: &Plan) -> Vec<(String, OutputRows)> {
    let mut sheets = Vec::new();
    if !model.resources().is_empty() {
        let mut rows = model.capacity(plan);
        rows.sort_by_key(|row| row.resource_index);
        let cells = |row| {
            CAPACITY
                .map(|heading| capacity_cell(model, row, heading))
                .to_vec()
        };
        sheets.push((
            "capacity".into(),
            table(model, &CAPACITY, rows.iter().map(cells).collect()),
        ));
    }
    for (name, subject, decision) in SLACK {
        let periods = || 0..model.period_count();
        let row = |item: usize| {
            let amounts =
                periods().map(|t| OutputCell::Number(plan.decisions.at(t, decision(item))));
            [model.item_id(item).into(), model.item_label(item).into()]
                .into_iter()
                .chain(amounts)
                .collect()
        };
        let rows: OutputRows = items_with(model, decision).into_iter().map(row).collect();
        let header = [subject, "name"]
            .into_iter()
            .chain(periods().map(|t| model.period_name(t).unwrap_or("quantity")));
        sheets.extend(
            (!rows.is_empty()).then(|| (name.into(), headed(&header.collect::<Vec<_>>(), rows))),
        );
    }
    sheets
}

/// A plan's one table, with further rows and columns for these decisions.
pub(super) fn with_decisions(
    model: &Model,
    plan: &Plan,
    mut header: Vec<&'static str>,
    mut rows: OutputRows,
) -> (Vec<&'static str>, OutputRows) {
    let slack = SLACK
        .map(|(name, subject, decision)| (name, subject, decision, items_with(model, decision)));
    header.extend(
        slack
            .iter()
            .filter(|own| !own.3.is_empty())
            .map(|own| own.0),
    );
    let further: Vec<_> = CAPACITY
        .into_iter()
        .filter(|own| !header.contains(own) && !model.resources().is_empty())
        .collect();
    header.extend(further);
    rows.iter_mut()
        .for_each(|row| row.resize(header.len(), "".into()));
    for (name, subject, decision, items) in slack {
        for (t, &item) in model
            .system()
            .periods()
            .flat_map(|t| items.iter().map(move |item| (t, item)))
        {
            let cell = |&heading: &&str| match heading {
                "future" => model.future_at(t).into(),
                "period" => model.period_name(t).into(),
                "name" => model.item_label(item).into(),
                _ if heading == subject => model.item_id(item).into(),
                _ if heading == name => OutputCell::Number(plan.decisions.at(t, decision(item))),
                _ => "".into(),
            };
            rows.push(header.iter().map(cell).collect());
        }
    }
    for row in model.capacity(plan) {
        rows.push(
            header
                .iter()
                .map(|heading| capacity_cell(model, &row, heading))
                .collect(),
        );
    }
    (header, rows)
}

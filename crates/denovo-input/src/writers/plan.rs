//! Writes a plan for the workshop and the buyer.

use std::path::Path;

use denovo_model::{Model, Plan, Status};

use super::output::{self, OutputCell, OutputRows, headed};
use super::{futures, orders};
use crate::WriteError;
use crate::containers::file::extension;

const PRODUCTION: [&str; 3] = ["product", "name", "quantity"];
const PURCHASES: [&str; 9] = [
    "material",
    "name",
    "quantity",
    "unit",
    "used",
    "tier",
    "tier_price",
    "cost",
    "left_over",
];

/// Writes what to make and what to buy to an `.xlsx` or `.csv` file, replacing any file of that name.
///
/// A workbook has the sheets `production`, `purchases`, `summary` and `orders`, a purchase order for each supplier,
/// and with periods `made`, `bought`, `sold` and `stock`. A plant's also has `capacity`, `late` and `discarded`. With
/// futures it begins with `committed` and `futures`, and `plan` has the decisions of each. A CSV file is one table, with the products' rows first.
/// [`read_given`](crate::read_given) reads both.
pub fn write_plan(
    path: &Path,
    model: &Model,
    plan: &Plan,
    status: Status,
) -> Result<(), WriteError> {
    write_plan_with_warnings(path, model, plan, status, &[])
}

/// Like [`write_plan`], with the model's warnings in the summary, or in a last column of a CSV file.
pub fn write_plan_with_warnings(
    path: &Path,
    model: &Model,
    plan: &Plan,
    status: Status,
    warnings: &[String],
) -> Result<(), WriteError> {
    check_plan_path(path)?;
    let content = if extension(path) == "xlsx" {
        output::xlsx(&sheets(model, plan, status, warnings))
    } else {
        let mut rows = match model.workshop() {
            Some(_) => one_table(model, plan),
            None => orders::one_table(model, plan),
        };
        let (status, warnings) = (status.name(), warnings.join(" | "));
        for (index, row) in rows.iter_mut().enumerate() {
            row.push(if index == 0 { "status" } else { status }.into());
            if !warnings.is_empty() {
                row.push(["warnings", &warnings].get(index).copied().into());
            }
        }
        output::csv(&rows)
    };
    output::save_made(path, content)
}

fn sheets(
    model: &Model,
    plan: &Plan,
    status: Status,
    warnings: &[String],
) -> Vec<(String, OutputRows)> {
    let has_periods = !model.spec().periods.is_empty();
    let mut production = headed(&PRODUCTION, production(model, plan));
    let has_futures = !model.futures().is_empty();
    if !model.is_plain() && !has_periods && !has_futures {
        let sold = model
            .schedule(plan)
            .into_iter()
            .map(|row| OutputCell::Number(row.sold));
        production
            .iter_mut()
            .zip(["sold".into()].into_iter().chain(sold))
            .for_each(|(row, sold)| row.push(sold));
    }
    let mut summary = summary(model, plan, status);
    summary.extend(
        warnings
            .iter()
            .map(|warning| vec!["warning".into(), warning.as_str().into()]),
    );
    let mut sheets = vec![
        ("production".into(), production),
        (
            "purchases".into(),
            headed(&PURCHASES, purchases(model, plan)),
        ),
        (
            "summary".into(),
            headed(&["item", "value", "unit"], summary),
        ),
    ];
    if has_futures {
        let (overview, details) = (
            futures::overview(model, plan),
            futures::details(model, plan),
        );
        return overview.into_iter().chain(sheets).chain(details).collect();
    } else if has_periods {
        sheets.extend(orders::period_sheets(model, plan));
    }
    sheets.extend(super::plant::sheets(model, plan));
    sheets.push(orders::all_orders(model, plan));
    sheets.extend(orders::purchase_orders(model, plan));
    sheets
}

/// Refuses a name that [`write_plan`] would refuse, so that a long solve need not come first.
pub fn check_plan_path(path: &Path) -> Result<(), WriteError> {
    if ["xlsx", "csv"].contains(&extension(path).as_str()) {
        Ok(())
    } else {
        Err(WriteError::Extension(path.into()))
    }
}

fn production(model: &Model, plan: &Plan) -> OutputRows {
    let rows = model.products().iter().zip(&plan.quantities);
    rows.map(|(product, &made)| {
        vec![
            product.id.as_str().into(),
            product.label().into(),
            OutputCell::Number(made),
        ]
    })
    .collect()
}

fn purchases(model: &Model, plan: &Plan) -> OutputRows {
    let workshop = model.workshop();
    let mut left_over = vec![0.0; model.item_count()];
    model.schedule(plan).iter().for_each(|row| {
        left_over[row.item_index] +=
            model.system().timeline().chance_at(row.period_index) * row.left_over
    });
    let materials = model
        .materials()
        .iter()
        .zip(&plan.purchases)
        .zip(&left_over[model.products().len()..]);
    let rows = materials.map(|((material, purchase), &left_over)| {
        // A sum of several orders is in no one tier.
        let (tier, price) = if workshop.is_some() && purchase.bought > 0.0 {
            let tier = material.tier_of(purchase.bought) as f64 + 1.0;
            (
                OutputCell::Number(tier),
                OutputCell::Number(material.tier_at(purchase.bought).price),
            )
        } else {
            ("".into(), "".into())
        };
        vec![
            material.id.as_str().into(),
            material.label().into(),
            OutputCell::Number(purchase.bought),
            material.unit.as_deref().into(),
            OutputCell::Number(purchase.used),
            tier,
            price,
            OutputCell::Money(purchase.cost),
            OutputCell::Number(workshop.map_or(left_over, |_| material.left_over(purchase))),
        ]
    });
    rows.collect()
}

fn summary(model: &Model, plan: &Plan, status: Status) -> OutputRows {
    let spec = model.spec();
    let row = |item: &str, value, unit: &Option<String>| {
        vec![
            item.into(),
            value,
            unit.as_deref().unwrap_or_default().into(),
        ]
    };
    let name = spec
        .name
        .as_deref()
        .map(|name| row("model", name.into(), &None));
    let totals = [
        row("status", status.name().into(), &None),
        row("spend", OutputCell::Money(plan.spend), &spec.currency),
    ];
    let objectives = model
        .objectives()
        .iter()
        .zip(&plan.values)
        .map(|(objective, &value)| {
            row(
                &objective.id,
                if objective.is_money {
                    OutputCell::Money(value)
                } else {
                    OutputCell::Number(value)
                },
                &objective.unit,
            )
        });
    let bill = model.bill_parts(plan);
    let parts = [
        ("of which suppliers' order costs", bill.supplier_charges),
        ("of which batch costs", bill.batches),
        ("of which storage", bill.storage),
        ("of which resources", bill.resources),
        ("of which late deliveries", bill.backlog),
    ];
    let parts = parts
        .into_iter()
        .filter(|&(_, cost)| cost != 0.0)
        .map(|(part, cost)| row(part, OutputCell::Money(cost), &spec.currency));
    name.into_iter()
        .chain(totals)
        .chain(parts)
        .chain(objectives)
        .collect()
}

/// Both lists under one header, so that any CSV reader takes the file.
fn one_table(model: &Model, plan: &Plan) -> OutputRows {
    let header = [&["product"], &PURCHASES[..]].concat();
    let widen = |mut row: Vec<OutputCell>, blank: usize| {
        row.insert(blank, "".into());
        row.resize(header.len(), "".into());
        row
    };
    let products = production(model, plan).into_iter().map(|row| widen(row, 1));
    let materials = purchases(model, plan).into_iter().map(|row| widen(row, 0));
    headed(&header, products.chain(materials).collect())
}

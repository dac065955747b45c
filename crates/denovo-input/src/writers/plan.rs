//! Writes a plan for the workshop and the buyer.

use std::path::Path;

use denovo_model::{Model, Plan, Status};

use crate::WriteError;
use crate::containers::file::extension;
use crate::writers::output::{self, Cell, Rows};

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
/// A workbook has the sheets `production`, `purchases` and `summary`. A CSV file is one table, with a row for each
/// product and then for each material. [`read_plan`](crate::read_plan) reads both.
pub fn write_plan(
    path: &Path,
    model: &Model,
    plan: &Plan,
    status: Status,
) -> Result<(), WriteError> {
    check_plan_path(path)?;
    let (production, purchases) = (production(model, plan), purchases(model, plan));
    let content = match extension(path).as_str() {
        "xlsx" => output::xlsx(&[
            ("production", headed(&PRODUCTION, production)),
            ("purchases", headed(&PURCHASES, purchases)),
            (
                "summary",
                headed(&["item", "value", "unit"], summary(model, plan, status)),
            ),
        ]),
        _ => output::csv(&one_table(production, purchases, status)),
    };
    output::save_made(path, content)
}

/// Refuses a name that [`write_plan`] would refuse, so that a long solve need not come first.
pub fn check_plan_path(path: &Path) -> Result<(), WriteError> {
    if ["xlsx", "csv"].contains(&extension(path).as_str()) {
        Ok(())
    } else {
        Err(WriteError::Extension(path.into()))
    }
}

fn headed(header: &[&str], rows: Rows) -> Rows {
    std::iter::once(header.iter().map(|&heading| heading.into()).collect())
        .chain(rows)
        .collect()
}

fn production(model: &Model, plan: &Plan) -> Rows {
    let rows = model.products().iter().zip(&plan.quantities);
    rows.map(|(product, &made)| {
        vec![
            product.id.as_str().into(),
            product.label().into(),
            Cell::Number(made),
        ]
    })
    .collect()
}

fn purchases(model: &Model, plan: &Plan) -> Rows {
    let rows = model
        .materials()
        .iter()
        .zip(&plan.purchases)
        .map(|(material, purchase)| {
            let tier = material.tier_of(purchase.bought);
            let price = material.tier_at(purchase.bought).price;
            let if_bought = |number| {
                if purchase.bought > 0.0 {
                    Cell::Number(number)
                } else {
                    "".into()
                }
            };
            vec![
                material.id.as_str().into(),
                material.label().into(),
                Cell::Number(purchase.bought),
                material.unit.as_deref().unwrap_or_default().into(),
                Cell::Number(purchase.used),
                if_bought(tier as f64 + 1.0),
                if_bought(price),
                Cell::Money(purchase.cost),
                Cell::Number(material.left_over(purchase)),
            ]
        });
    rows.collect()
}

fn summary(model: &Model, plan: &Plan, status: Status) -> Rows {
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
        row("spend", Cell::Money(plan.spend), &spec.currency),
    ];
    let objectives = model
        .objectives()
        .iter()
        .zip(&plan.values)
        .map(|(objective, &value)| {
            row(
                &objective.id,
                if objective.is_money {
                    Cell::Money(value)
                } else {
                    Cell::Number(value)
                },
                &objective.unit,
            )
        });
    name.into_iter().chain(totals).chain(objectives).collect()
}

/// Both lists under one header, so that any CSV reader takes the file.
fn one_table(production: Rows, purchases: Rows, status: Status) -> Rows {
    let header = [&["product"], &PURCHASES[..], &["status"]].concat();
    let widen = |mut row: Vec<Cell>, blank: usize| {
        row.insert(blank, "".into());
        row.resize(header.len() - 1, "".into());
        row.push(status.name().into());
        row
    };
    let rows = production
        .into_iter()
        .map(|row| widen(row, 1))
        .chain(purchases.into_iter().map(|row| widen(row, 0)));
    headed(&header, rows.collect())
}

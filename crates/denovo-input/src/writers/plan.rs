//! Writes a plan for the workshop and the buyer.

use std::path::Path;

use denovo_model::{Model, Overview, Plan, Status};

use super::output::{self, OutputCell, OutputRows, headed};
use super::{futures, orders, overview};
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
/// A workbook opens on the sheet `overview`, which `order now`, `shortfalls` and `margins` follow. It also has the sheets
/// `production`, `purchases`, `summary` and `orders`, a purchase order for each supplier,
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
    let all: Vec<usize> = (0..model.objectives().len()).collect();
    let budget = model
        .spec()
        .budget
        .filter(|&budget| plan.needed_budget() <= budget);
    let overview = &model.overview(plan, budget, &all);
    let notes = PlanNotes {
        status,
        gap: None,
        bound: None,
        certainty: None,
        overview,
        warnings,
    };
    write_plan_with_notes(path, model, plan, &notes)
}

/// What is known of a plan beside its decisions.
pub struct PlanNotes<'a> {
    /// How much is proven.
    pub status: Status,
    /// The relative distance to the bound.
    pub gap: Option<f64>,
    /// No plan is better than this in the objective that comes first.
    pub bound: Option<f64>,
    /// Those three in words.
    pub certainty: Option<&'a str>,
    /// Its main points.
    pub overview: &'a Overview,
    /// What was doubtful in the model.
    pub warnings: &'a [String],
}

/// Like [`write_plan`], with all that is known of the plan.
pub fn write_plan_with_notes(
    path: &Path,
    model: &Model,
    plan: &Plan,
    notes: &PlanNotes,
) -> Result<(), WriteError> {
    check_plan_path(path)?;
    let PlanNotes {
        status, warnings, ..
    } = notes;
    let content = if extension(path) == "xlsx" {
        output::xlsx(&sheets(model, plan, notes))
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

fn sheets(model: &Model, plan: &Plan, notes: &PlanNotes) -> Vec<(String, OutputRows)> {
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
    let mut summary = summary(model, plan, notes);
    summary.extend(
        notes
            .warnings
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
    // Programs read `production` as the first sheet, so the overview comes later and is the one that opens.
    sheets.extend(overview::sheets(model, plan, notes));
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
    let rows = materials.zip(model.products().len()..).map(
        |(((material, purchase), &left_over), item)| {
            // A sum of several orders is in no one tier.
            let source = (model.system().own_source(item))
                .filter(|_| workshop.is_some() && purchase.bought > 0.0);
            let [tier, price] = source.map_or(["".into(), "".into()], |source| {
                let list = model.system().price_list(0, source);
                let tier = list.last_tier_of(purchase.bought) as f64 + 1.0;
                [tier, list.last_unit_price(purchase.bought)].map(OutputCell::Number)
            });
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
        },
    );
    rows.chain(bought_in(model, plan)).collect()
}

/// The products that are bought, in the columns of the materials.
fn bought_in(model: &Model, plan: &Plan) -> OutputRows {
    let products = model.products().iter().enumerate();
    let bought = products.map(|(j, product)| (product, model.purchase(plan, j)));
    let row = |(product, purchase): (&denovo_model::Product, denovo_model::Purchase)| {
        let cell = |heading| match heading {
            "material" => product.id.as_str().into(),
            "name" => product.label().into(),
            "quantity" => OutputCell::Number(purchase.bought),
            "used" => OutputCell::Number(purchase.used),
            "cost" => OutputCell::Money(purchase.cost),
            _ => "".into(),
        };
        PURCHASES.map(cell).to_vec()
    };
    bought
        .filter(|(_, purchase)| purchase.bought > 0.0)
        .map(row)
        .collect()
}

fn summary(model: &Model, plan: &Plan, notes: &PlanNotes) -> OutputRows {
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
        row("status", notes.status.name().into(), &None),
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
    let doubts = [
        notes
            .gap
            .map(|gap| row("gap", OutputCell::Share(gap), &None)),
        notes
            .bound
            .map(|bound| row("bound", OutputCell::Number(bound), &None)),
    ];
    name.into_iter()
        .chain(totals)
        .chain(parts)
        .chain(objectives)
        .chain(doubts.into_iter().flatten())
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

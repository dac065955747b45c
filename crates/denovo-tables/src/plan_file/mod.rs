//! A plan as a file for the workshop and the buyer: a workbook of many sheets, or one table as CSV.

mod by_period;
mod opening;
mod purchase_orders;
mod single;
mod totals;

use std::path::Path;

use denovo_model::{Change, Model, Overview, Plan, ScheduleRow, Status};

use crate::plan::{self, Line};
use crate::write::{self, WriteError};
use crate::{Cell, Row, Sheet};
pub use single::derived_keys;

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

/// Writes an `.xlsx` or `.csv` file, replacing any of that name.
pub fn write(path: &Path, model: &Model, plan: &Plan, notes: &PlanNotes) -> Result<(), WriteError> {
    let sheets = match write::extension(path).as_str() {
        "xlsx" => sheets(model, plan, notes),
        _ => vec![with_notes(single::table(model, plan), notes, model)],
    };
    write::sheets(path, &sheets)
}

fn with_notes(mut table: Sheet, notes: &PlanNotes, model: &Model) -> Sheet {
    let doubts = [
        ("warnings", notes.warnings),
        ("assumptions", &model.spec().assumptions),
    ];
    let doubts = doubts.map(|(key, sentences)| (key, sentences.join(" | ")));
    for (index, line) in table.lines.iter_mut().enumerate() {
        line.push(
            if index == 0 {
                "status"
            } else {
                notes.status.name()
            }
            .into(),
        );
        for (key, text) in doubts.iter().filter(|(_, text)| !text.is_empty()) {
            line.push([*key, text].get(index).copied().into());
        }
    }
    table
}

fn sheets(model: &Model, plan: &Plan, notes: &PlanNotes) -> Vec<Sheet> {
    // Programs read `production` as the first sheet, so the overview comes later and is the one that opens.
    let mut sheets = vec![
        totals::production(model, plan),
        totals::purchases(model, plan),
        totals::summary(model, plan, notes),
    ];
    sheets.extend(opening::sheets(model, plan, notes));
    if !model.futures().is_empty() {
        let first = [
            Sheet::whole(model, &plan::committed(model, plan)),
            futures(model, plan),
        ];
        let header = Line::<ScheduleRow>::SCHEMA.header(model, BALANCES);
        let balances = Sheet::of("schedule", &header, &plan::schedule(model, plan).rows);
        let last = [single::of_firm(model, plan), balances];
        return first.into_iter().chain(sheets).chain(last).collect();
    }
    if !model.spec().periods.is_empty() {
        sheets.extend(by_period::trade(model, plan));
    }
    if !model.resources().is_empty() {
        let capacity = plan::capacity(model, plan);
        let rows = model.system().resources().flat_map(|r| capacity.of(r));
        sheets.push(Sheet::whole(model, rows));
    }
    sheets.extend(by_period::slack(model, plan));
    if !model.system().routes().is_empty() {
        let routes = plan::routes(model, plan).rows;
        sheets.push(Sheet::whole(
            model,
            routes.iter().filter(|row| row.quantity > 0.0),
        ));
    }
    let orders = plan::orders(model, plan);
    sheets.push(Sheet::whole(model, &orders));
    sheets.extend(purchase_orders::sheets(model, plan, &orders));
    if !model.spec().periods.is_empty() {
        sheets.push(Sheet::whole(model, &plan::handover(model, plan)));
    }
    sheets
}

fn futures(model: &Model, plan: &Plan) -> Sheet {
    let first = ["future", "chance", "spend"];
    let ids = model
        .objectives()
        .iter()
        .map(|objective| objective.id.as_str());
    let header: Vec<_> = first.into_iter().chain(ids).chain(["changes"]).collect();
    let rows = plan::futures(model, plan);
    let lines = rows.iter().zip(model.futures()).map(|(row, future)| {
        let values = model.objectives().iter().zip(&row.values);
        let mut line = Cell::line(row, &first);
        line.extend(values.map(|(objective, &value)| Cell::of_objective(objective, value)));
        line.push(Cell::Text(Change::summary(&future.changes)));
        line
    });
    Sheet::new("futures", &header, lines)
}

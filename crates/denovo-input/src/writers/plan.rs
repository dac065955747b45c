//! The released way to write a plan. `denovo-tables` does the work.

use std::path::Path;

use denovo_model::{Model, Plan, Status};
use denovo_tables::overview;
use denovo_tables::plan_file::{self, PlanNotes};

use crate::WriteError;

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
    let overview = &overview::of(model, plan, budget, &all);
    let notes = PlanNotes {
        status,
        gap: None,
        bound: None,
        certainty: None,
        overview,
        warnings,
    };
    plan_file::write(path, model, plan, &notes)
}

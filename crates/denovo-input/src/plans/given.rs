//! Reads what a plan makes, sells and orders in each period.

use std::path::Path;

use denovo_model::{Given, Model};

use super::rows::{PLAN, PlanPart, PlanSubjects, made_in_all};
use crate::containers::grid::Grid;
use crate::containers::open::Files;
use crate::containers::workbook::Workbook;
use crate::log::Log;
use crate::model::reader::SpecReader;
use crate::place::Place;
use crate::text::keyword;
use crate::{Diagnostic, Options, Rejected};

/// Reads a plan from a CSV file or a workbook, such as [`write_plan`](crate::write_plan) writes, with its warnings.
///
/// A product that is not listed is not made. Sales are left open unless they are listed, and so are the orders for
/// an item that has none listed.
pub fn read_given(
    path: &Path,
    model: &Model,
    options: &Options,
) -> Result<(Given, Vec<Diagnostic>), Rejected> {
    let mut log = Log::default();
    let given = read(path, model, options, &mut log);
    log.finish(path, given)
}

/// Reads a CSV file or workbook with `product` and `quantity` columns into quantities in the model's order.
///
/// A product that is not listed, or has an empty quantity, is 0. With periods, these are the sums over all of them.
pub fn read_plan(path: &Path, model: &Model, options: &Options) -> Result<Vec<f64>, Rejected> {
    let (given, _) = read_given(path, model, options)?;
    Ok((0..model.products().len())
        .map(|product| made_in_all(&given, product))
        .collect())
}

fn read(path: &Path, model: &Model, options: &Options, log: &mut Log) -> Option<Given> {
    let names = PlanSubjects::of(model);
    let mut tables = Vec::new();
    for (content, grid) in grids(path, model, options, log)? {
        tables.push((content, names.rows(grid, content, log)?));
    }
    if tables[0].1.is_empty() {
        return log.give_up(
            &Place::file(path),
            "the plan has no rows; list each product with its quantity",
        );
    }
    Some(SpecReader::run(
        options.decimal,
        model.spec().currency.as_deref(),
        log,
        |reader| {
            let mut given = model.nothing_given();
            for (content, rows) in &tables {
                for row in rows {
                    names.enter(row, *content, &mut given, reader);
                }
            }
            close(model, given)
        },
    ))
}

fn grids(
    path: &Path,
    model: &Model,
    options: &Options,
    log: &mut Log,
) -> Option<Vec<(PlanPart, Grid)>> {
    let mut files = Files::default();
    let is_heading = |text: &str| PLAN.key_of(text).is_some();
    let main = files.grid(
        path,
        &["plan", "made", "production"],
        &is_heading,
        options,
        log,
    )?;
    let is_by_period = main
        .place
        .sheet_name()
        .is_some_and(|name| keyword(name) == "made");
    let mut grids = vec![(PlanPart::Mixed, main)];
    // Where the bill follows from the quantities, a planner may edit those and leave the orders as they were.
    if Workbook::is_one(path) && !model.is_plain() {
        let workbook = files.workbook(path, log)?;
        for sheet in workbook.sheet_names() {
            let content = match keyword(&sheet).as_str() {
                _ if grids[0].1.place.sheet_name() == Some(&sheet) => continue,
                "sold" => PlanPart::Sold,
                "orders" => PlanPart::Orders,
                "production" if is_by_period => PlanPart::Sums,
                _ => continue,
            };
            grids.push((content, workbook.read(&sheet, log)?));
        }
    }
    Some(grids)
}

/// Fills in the zeros that a plan leaves unsaid.
fn close(model: &Model, mut given: Given) -> Given {
    let mut has_orders = vec![false; model.item_count()];
    for (source, order) in given
        .ordered
        .iter()
        .flat_map(|period| model.sources().iter().zip(period))
    {
        has_orders[source.item] |= order.is_some();
    }
    let orders = given
        .ordered
        .iter_mut()
        .flat_map(|period| model.sources().iter().zip(period));
    let unsaid = orders
        .filter(|(source, _)| has_orders[source.item])
        .map(|(_, order)| order);
    for quantity in unsaid.chain(given.made.iter_mut().flatten()) {
        quantity.get_or_insert(0.0);
    }
    given
}

//! Reads what a plan makes, sells and orders in each period.

use std::path::Path;

use denovo_model::{Decision, Given, Model};

use super::rows::{PlanPart, PlanSubjects, made_in_all};
use super::table::PLAN;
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
/// A product that is not listed is not made. Sales, backlog and waste are left open unless they are listed, and so
/// are the orders for an item that has none listed, and a resource that has no row.
pub fn read_given(
    path: &Path,
    model: &Model,
    options: &Options,
) -> Result<(Given, Vec<Diagnostic>), Rejected> {
    let mut log = Log::default();
    let given = read(path, &PlanSubjects::of(model, false), options, &mut log);
    log.finish(path, given.map(|(given, _)| close(model, given)))
}

/// Reads what an earlier plan makes, orders, acquires and releases in the periods that the model still has.
///
/// Within those, all that the plan does not list is 0, unless it lists no orders or no resources at all.
#[doc(hidden)]
pub fn read_earlier(
    path: &Path,
    model: &Model,
    options: &Options,
) -> Result<(Given, Vec<Diagnostic>), Rejected> {
    let mut log = Log::default();
    let given =
        read(path, &PlanSubjects::of(model, true), options, &mut log).map(|(given, has_orders)| {
            let system = model.system();
            let is_listed = |t: &usize| {
                system
                    .activities()
                    .iter()
                    .any(|own| given.at(*t, own.decision).is_some())
            };
            let (first, last) = (
                system.periods().find(is_listed),
                system.periods().rfind(is_listed),
            );
            let has_any = |table: &[Vec<Option<f64>>]| table.iter().flatten().any(Option::is_some);
            let (has_orders, has_resources) = (
                has_orders || has_any(&given.ordered),
                has_any(&given.acquired),
            );
            Given::of(system, |t, decision| {
                let is_said = match decision {
                    Decision::Make(_) => true,
                    Decision::Order(_) => has_orders,
                    Decision::Acquire(_) | Decision::Release(_) => has_resources,
                    _ => false,
                };
                (is_said && (first..=last).contains(&Some(t)))
                    .then(|| given.at(t, decision).unwrap_or(0.0))
            })
        });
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

/// What the plan lists, and whether it has a table of orders.
fn read(
    path: &Path,
    names: &PlanSubjects,
    options: &Options,
    log: &mut Log,
) -> Option<(Given, bool)> {
    let (model, mut tables) = (names.model, Vec::new());
    for (content, grid) in grids(path, names, options, log)? {
        if !names.is_earlier || [PlanPart::Mixed, PlanPart::Orders].contains(&content) {
            tables.push((content, names.rows(grid, content, log)?));
        }
    }
    if tables[0].1.is_empty() {
        let fault = match names.is_earlier && !model.spec().periods.is_empty() {
            true => {
                "the plan has no rows for any of the model's periods; name its periods as the model does"
            }
            false => "the plan has no rows; list each product with its quantity",
        };
        return log.give_up(&Place::file(path), fault);
    }
    let given = SpecReader::run(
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
            given
        },
    );
    Some((
        given,
        tables
            .iter()
            .any(|(content, _)| *content == PlanPart::Orders),
    ))
}

fn grids(
    path: &Path,
    names: &PlanSubjects,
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
    if Workbook::is_one(path) && (names.is_earlier || !names.model.is_plain()) {
        let workbook = files.workbook(path, log)?;
        for sheet in workbook.sheet_names() {
            let content = match keyword(&sheet).as_str() {
                _ if grids[0].1.place.sheet_name() == Some(&sheet) => continue,
                "sold" => PlanPart::Sold,
                "orders" => PlanPart::Orders,
                "capacity" => PlanPart::Mixed,
                "late" => PlanPart::Late,
                "discarded" => PlanPart::Discarded,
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
    for table in [&mut given.acquired, &mut given.released] {
        for resource in model.system().resources() {
            if table.iter().any(|period| period[resource].is_some()) {
                table
                    .iter_mut()
                    .for_each(|period| period[resource] = period[resource].or(Some(0.0)));
            }
        }
    }
    given
}

//! Reads what a plan makes, sells and orders in each period.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use denovo_model::{Decision, Given, Model};
use indexmap::IndexMap;

use super::rows::{PlanPart, PlanSubjects, made_in_all};
use super::table::PLAN;
use crate::containers::grid::Grid;
use crate::containers::open::Files;
use crate::containers::workbook::Workbook;
use crate::log::Log;
use crate::model::reader::SpecReader;
use crate::node::Node;
use crate::place::Place;
use crate::text::{clean, keyword};
use crate::{Diagnostic, Options, Rejected};

/// Reads a plan from a CSV file or a workbook, such as [`write_plan`](crate::write_plan) writes, with its warnings.
///
/// A product that is not listed is not made. Sales, backlog and waste are left open unless they are listed, and so
/// are the orders for an item that has none listed, and a resource that has no row. In a future that has no rows of
/// its own, only what is committed is given.
pub fn read_given(
    path: &Path,
    model: &Model,
    options: &Options,
) -> Result<(Given, Vec<Diagnostic>), Rejected> {
    let (mut log, one) = (Log::default(), with_one_path(model));
    let given = read(path, &PlanSubjects::of(&one, false), options, &mut log).and_then(|listed| {
        let parts = listed
            .parts
            .into_iter()
            .map(|(future, given)| (future, close(&one, given)));
        by_future(model, parts.collect(), &mut log)
    });
    log.finish(path, given)
}

/// A model with the periods and decisions of each future.
fn with_one_path(model: &Model) -> Cow<'_, Model> {
    match model.futures() {
        [] => Cow::Borrowed(model),
        _ => Cow::Owned(model.in_future(0)),
    }
}

fn by_future(model: &Model, mut parts: Vec<Part>, log: &mut Log) -> Option<Given> {
    if model.futures().is_empty() {
        return match parts.get(1) {
            Some((Some(second), _)) => log.give_up(
                &second.place,
                "the plan has several futures, and the model has none; keep the rows of one",
            ),
            _ => parts.pop().map(|(_, given)| given),
        };
    }
    let (system, mut own) = (model.system(), vec![None; model.futures().len()]);
    let positions: HashMap<String, usize> = model
        .futures()
        .iter()
        .map(|own| clean(&own.id))
        .zip(0..)
        .collect();
    for (future, given) in &parts {
        let Some(future) = future else { continue };
        let id = future.value.spelling();
        match positions.get(id.strip_prefix('\'').unwrap_or(&id)) {
            Some(&at) => own[at] = Some(given),
            None => log.error(
                &future.place,
                format!("there is no future `{id}`; write one of the model's"),
            ),
        }
    }
    Some(Given::of(system, |t, decision| {
        let committed = system.is_committed(t, decision).then_some(&parts[0].1);
        own[system.timeline().future_of(t)]
            .or(committed)?
            .at(system.timeline().in_calendar(t), decision)
    }))
}

/// Reads what an earlier plan makes, orders, acquires and releases in the periods that the model still has. The tables
/// are for one future, and of a plan with several they hold what those agree on.
///
/// Within those periods, all that the plan does not list is 0, unless it lists no orders or no resources at all.
#[doc(hidden)]
pub fn read_earlier(
    path: &Path,
    model: &Model,
    options: &Options,
) -> Result<(Given, Vec<Diagnostic>), Rejected> {
    let (mut log, one) = (Log::default(), with_one_path(model));
    let given = read(path, &PlanSubjects::of(&one, true), options, &mut log).map(|listed| {
        let (system, parts) = (one.system(), || listed.parts.iter().map(|(_, given)| given));
        let is_listed = |t: &usize| {
            (system.activities().iter())
                .any(|own| parts().any(|given| given.at(*t, own.decision).is_some()))
        };
        let (first, last) = (
            system.periods().find(is_listed),
            system.periods().rfind(is_listed),
        );
        let has_any = |table: &[Vec<Option<f64>>]| table.iter().flatten().any(Option::is_some);
        let has_orders = listed.has_order_table || parts().any(|given| has_any(&given.ordered));
        let has_resources = parts().any(|given| has_any(&given.acquired));
        Given::of(system, |t, decision| {
            let is_said = match decision {
                Decision::Make(_) => true,
                Decision::Order(_) => has_orders,
                Decision::Acquire(_) | Decision::Release(_) => has_resources,
                _ => false,
            };
            let mut amounts = parts().map(|given| given.at(t, decision).unwrap_or(0.0));
            let amount = amounts
                .next()
                .filter(|_| is_said && (first..=last).contains(&Some(t)))?;
            amounts.all(|own| own == amount).then_some(amount)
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

/// The cell that names a future, unless the plan names none, and what is listed for that future.
type Part = (Option<Node>, Given);

struct Listed {
    /// At least one.
    parts: Vec<Part>,
    has_order_table: bool,
}

fn read(path: &Path, names: &PlanSubjects, options: &Options, log: &mut Log) -> Option<Listed> {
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
    let rows = tables
        .iter()
        .flat_map(|(content, rows)| rows.iter().map(move |row| (*content, row)));
    let (mut futures, mut common) = (IndexMap::<_, (_, Vec<_>)>::new(), Vec::new());
    for (content, row) in rows {
        match row.record.filled("future") {
            Some(cell) => futures
                .entry(cell.value.spelling())
                .or_insert((Some(cell), Vec::new()))
                .1
                .push((content, row)),
            None => common.push((content, row)),
        }
    }
    if futures.is_empty() {
        futures.insert(Default::default(), (None, Vec::new()));
    }
    let parts = SpecReader::run(
        options.decimal,
        model.spec().currency.as_deref(),
        log,
        |reader| {
            let part = |(future, own): &(Option<&Node>, Vec<_>)| {
                let mut given = model.nothing_given();
                for &(content, row) in common.iter().chain(own) {
                    names.enter(row, content, &mut given, reader);
                }
                (future.cloned(), given)
            };
            futures.values().map(part).collect()
        },
    );
    let has_order_table = tables
        .iter()
        .any(|(content, _)| *content == PlanPart::Orders);
    Some(Listed {
        parts,
        has_order_table,
    })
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

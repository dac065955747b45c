//! Reads what a plan makes, sells and orders in each period.

use std::collections::HashMap;
use std::path::Path;

use denovo_model::{Given, Model};
use denovo_tables::read_back::{Amounts, Kind, agreed, closed, for_all_futures, with_one_path};
use indexmap::IndexMap;

use super::rows::{PlanPart, PlanSubjects};
use crate::containers::grid::Grid;
use crate::containers::open::Files;
use crate::containers::workbook::Workbook;
use crate::log::Log;
use crate::model::reader::SpecReader;
use crate::node::Node;
use crate::place::Place;
use crate::tables::layout::PLAN;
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
            .map(|(future, given)| (future, closed(&one, &given)));
        by_future(model, parts.collect(), &mut log)
    });
    log.finish(path, given)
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
    let mut by_position = vec![None; model.futures().len()];
    let positions: HashMap<String, usize> = model
        .futures()
        .iter()
        .map(|future| clean(&future.id))
        .zip(0..)
        .collect();
    for (future, given) in &parts {
        let Some(future) = future else { continue };
        let id = future.value.spelling();
        match positions.get(id.strip_prefix('\'').unwrap_or(&id)) {
            Some(&at) => by_position[at] = Some(given),
            None => log.error(
                &future.place,
                format!("there is no future `{id}`; write one of the model's"),
            ),
        }
    }
    Some(for_all_futures(model, &by_position, &parts[0].1))
}

/// Reads the decisions of an earlier plan that can be held, in the periods that the model still has. The tables are for
/// one future, and of a plan with several they hold what those agree on.
#[doc(hidden)]
pub fn read_earlier(
    path: &Path,
    model: &Model,
    options: &Options,
) -> Result<(Given, Vec<Diagnostic>), Rejected> {
    let (mut log, one) = (Log::default(), with_one_path(model));
    let given = read(path, &PlanSubjects::of(&one, true), options, &mut log).map(|listed| {
        let parts = Vec::from_iter(listed.parts.into_iter().map(|(_, given)| given));
        agreed(&one, &parts, listed.has_order_table)
    });
    log.finish(path, given)
}

/// Reads a CSV file or workbook with `product` and `quantity` columns into quantities in the model's order.
///
/// A product that is not listed, or has an empty quantity, is 0. With periods, these are the sums over all of them.
pub fn read_plan(path: &Path, model: &Model, options: &Options) -> Result<Vec<f64>, Rejected> {
    let (given, _) = read_given(path, model, options)?;
    let made = |product: usize| given.made.iter().filter_map(move |period| period[product]);
    let sums =
        (0..model.products().len()).map(|product| made(product).fold(0.0, |sum, made| sum + made));
    Ok(sums.collect())
}

/// The cell that names a future, unless the plan names none, and what is listed for that future.
type Part = (Option<Node>, Given);

struct Listed {
    /// At least one.
    parts: Vec<Part>,
    has_order_table: bool,
}

fn read(path: &Path, names: &PlanSubjects, options: &Options, log: &mut Log) -> Option<Listed> {
    log.until_settled(|log| {
        (log.notation.decimal, log.notation.currency) =
            (options.decimal, names.model.spec().currency.clone());
        let listed = read_once(path, names, options, log);
        log.check_currencies();
        listed
    })
}

fn read_once(
    path: &Path,
    names: &PlanSubjects,
    options: &Options,
    log: &mut Log,
) -> Option<Listed> {
    let (model, mut tables) = (names.model, Vec::new());
    for (content, grid) in grids(path, names, options, log)? {
        if !names.is_earlier || [PlanPart::Mixed, PlanPart::Of(Kind::Order)].contains(&content) {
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
    let reader = &mut SpecReader::new(log);
    let part = |(future, rows): &(Option<&Node>, Vec<_>)| {
        let mut amounts = Amounts::new(model);
        for &(content, row) in common.iter().chain(rows) {
            names.enter(row, content, &mut amounts, reader);
        }
        (future.cloned(), amounts.given())
    };
    let parts = futures.values().map(part).collect();
    let has_order_table = tables
        .iter()
        .any(|(content, _)| *content == PlanPart::Of(Kind::Order));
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
                "orders" => PlanPart::Of(Kind::Order),
                "capacity" => PlanPart::Mixed,
                "production" if is_by_period => PlanPart::Sums,
                name => match Kind::slack()
                    .chain([Kind::Sell])
                    .find(|kind| kind.row().done == name)
                {
                    Some(kind) => PlanPart::Of(kind),
                    None => continue,
                },
            };
            grids.push((content, workbook.read(&sheet, log)?));
        }
    }
    Some(grids)
}

//! Makes stored plans whole again, from their orders, schedule and capacity.
//!
//! Where quantities alone decide a plan those tables are not read, so folders from before them open alike.

use std::collections::HashMap;
use std::path::Path;

use denovo_model::tolerance::STORED_SUM;
use denovo_model::{Decision, Decisions, Model, Plan};
use polars::prelude::DataFrame;

use crate::columns::{Damage, Fallible, each_batch, floats, plan_ids, present, texts};
use crate::owners::Owners;
use crate::{Error, Table};

/// Gives each of `plans` its decisions. The numbers that were stored stay as they are.
pub(crate) fn restore(
    folder: &Path,
    hash: &str,
    owners: &Owners,
    plans: &mut [Plan],
) -> Result<(), Error> {
    let open = |id| {
        let model = owners.model_of(id).filter(|model| !model.is_plain())?;
        Some(Open {
            model,
            decisions: model.idle(),
            rows: 0,
        })
    };
    let mut open: Vec<_> = (0..plans.len()).map(open).collect();
    if let Some(model) = open.iter().flatten().next().map(|open| open.model) {
        // A run may hold a future alone beside the model with all of them.
        let mut periods = Periods::new();
        for own in owners.models() {
            periods.extend(
                own.system()
                    .periods()
                    .map(|t| ((own.future_at(t), own.period_name(t)), t)),
            );
        }
        each_batch(folder, Table::Schedule, hash, |frame| {
            schedule(frame, &mut open)
        })?;
        each_batch(folder, Table::Orders, hash, |frame| {
            orders(frame, &periods, &mut open)
        })?;
        if !model.resources().is_empty() {
            each_batch(folder, Table::Capacity, hash, |frame| {
                capacity(frame, &periods, &mut open)
            })?;
        }
    }
    for (id, (stored, open)) in plans.iter_mut().zip(open).enumerate() {
        let whole = match open {
            Some(open) => open.plan().filter(|plan| is_alike(plan, stored)),
            None => owners
                .model_of(id)
                .map(|model| model.price(stored.quantities.clone())),
        };
        let mut whole = whole.ok_or_else(|| Error::mismatched(folder))?;
        (whole.spend, whole.values) = (stored.spend, std::mem::take(&mut stored.values));
        whole.quantities = std::mem::take(&mut stored.quantities);
        whole.purchases = std::mem::take(&mut stored.purchases);
        *stored = whole;
    }
    Ok(())
}

/// The position of each period, by its future's id and its name.
type Periods<'a> = HashMap<(Option<&'a str>, Option<&'a str>), usize>;

/// The future and the period of each line. A folder from before futures has no such column.
fn periods_of(frame: &DataFrame) -> Fallible<Vec<(Option<&str>, Option<&str>)>> {
    let futures = texts(frame, "future")
        .unwrap_or_default()
        .into_iter()
        .chain(std::iter::repeat(None));
    Ok(futures.zip(texts(frame, "period")?).collect())
}

/// A plan whose decisions are being read.
struct Open<'a> {
    model: &'a Model,
    decisions: Decisions,
    /// How many rows of the schedule it has had.
    rows: usize,
}

impl Open<'_> {
    fn plan(self) -> Option<Plan> {
        let is_whole = self.rows == self.model.system().periods().len() * self.model.item_count();
        self.model
            .evaluate(self.decisions)
            .ok()
            .filter(|_| is_whole)
    }
}

/// Tables of two runs of one model would otherwise pass for one.
fn is_alike(rebuilt: &Plan, stored: &Plan) -> bool {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= STORED_SUM * a.abs().max(b.abs());
    let quantities = rebuilt.quantities.iter().zip(&stored.quantities);
    quantities
        .chain([(&rebuilt.spend, &stored.spend)])
        .all(is_close)
}

fn schedule(frame: &DataFrame, plans: &mut [Option<Open>]) -> Fallible<()> {
    let (periods, items) = (periods_of(frame)?, texts(frame, "item")?);
    let (made, sold) = (floats(frame, "made")?, floats(frame, "sold")?);
    // A folder from before backlogs has no such column, and no use for it.
    let (late, left_over) = (
        floats(frame, "late").unwrap_or_default(),
        floats(frame, "left_over")?,
    );
    for (line, id) in plan_ids(frame)?.into_iter().enumerate() {
        let Some(Open {
            model,
            decisions,
            rows,
        }) = present(plans.get_mut(present(id)?))?
        else {
            continue;
        };
        let (t, item) = (*rows / model.item_count(), *rows % model.item_count());
        let is_next = periods[line] == (model.future_at(t), model.period_name(t))
            && items[line] == Some(model.item_id(item));
        if t >= model.system().periods().len() || !is_next {
            return Err(Damage::Row);
        }
        *rows += 1;
        if item < model.products().len() {
            decisions.made[t][item] = present(made[line])?;
            decisions.sold[t][item] = present(sold[line])?;
        }
        for (decision, column) in [
            (Decision::Owe(item), &late),
            (Decision::Discard(item), &left_over),
        ] {
            if model.system().can(decision) {
                *decisions.at_mut(t, decision) = present(*present(column.get(line))?)?;
            }
        }
    }
    Ok(())
}

fn capacity(frame: &DataFrame, periods: &Periods, plans: &mut [Option<Open>]) -> Fallible<()> {
    let (names, resources) = (periods_of(frame)?, texts(frame, "resource")?);
    let (acquired, released) = (floats(frame, "acquired")?, floats(frame, "released")?);
    for (line, id) in plan_ids(frame)?.into_iter().enumerate() {
        let Open {
            model, decisions, ..
        } = present(present(plans.get_mut(present(id)?))?.as_mut())?;
        let resource = present(
            model
                .resources()
                .iter()
                .position(|own| resources[line] == Some(&own.id)),
        )?;
        let t = *present(periods.get(&names[line]))?;
        decisions.acquired[t][resource] = present(acquired[line])?;
        decisions.released[t][resource] = present(released[line])?;
    }
    Ok(())
}

/// The position of each source of a model, by its item's id and its offer's.
type SourcePositions<'a> = (&'a Model, HashMap<(&'a str, Option<&'a str>), usize>);

fn sources_of(model: &Model) -> SourcePositions<'_> {
    let sources = model.sources().iter().zip(0..);
    let named =
        sources.map(|(source, at)| ((model.item_id(source.item), source.id.as_deref()), at));
    (model, named.collect())
}

fn orders(frame: &DataFrame, periods: &Periods, plans: &mut [Option<Open>]) -> Fallible<()> {
    let (names, items, offers) = (
        periods_of(frame)?,
        texts(frame, "item")?,
        texts(frame, "offer")?,
    );
    let quantities = floats(frame, "quantity")?;
    // A scenario may give a material a price, and so have a source more than the others.
    let mut latest: Option<SourcePositions> = None;
    for (line, id) in plan_ids(frame)?.into_iter().enumerate() {
        let Some(open) = present(plans.get_mut(present(id)?))? else {
            continue;
        };
        latest.take_if(|(model, _)| !std::ptr::eq(*model, open.model));
        let (_, sources) = latest.get_or_insert_with(|| sources_of(open.model));
        let source = *present(sources.get(&(present(items[line])?, offers[line])))?;
        let t = *present(periods.get(&names[line]))?;
        open.decisions.ordered[t][source] = present(quantities[line])?;
    }
    Ok(())
}

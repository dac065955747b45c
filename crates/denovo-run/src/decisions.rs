//! Makes stored plans whole again, from their orders, schedule, capacity and routes.
//!
//! Where quantities alone decide a plan those tables are not read, so folders from before them open alike.

use std::path::Path;

use denovo_model::tolerance::STORED_SUM;
use denovo_model::{Model, Plan};
use denovo_tables::read_back::{Amounts, Positions, is_stored, stored_keys};
use denovo_tables::{ToValue, Value};
use polars::prelude::DataFrame;

use crate::columns::{Fallible, each_batch, floats, plan_ids, present, texts};
use crate::owners::Owners;
use crate::{Error, Table};

/// Gives each of `plans` its decisions. The numbers that were stored stay as they are.
pub(crate) fn restore(
    folder: &Path,
    hash: &str,
    owners: &Owners,
    plans: &mut [Plan],
) -> Result<(), Error> {
    let firm = |id| owners.model_of(id).filter(|model| !model.is_plain());
    let mut open: Vec<_> = (0..plans.len())
        .map(|id| firm(id).map(Amounts::new))
        .collect();
    for &table in Table::ALL {
        if open
            .iter()
            .flatten()
            .any(|amounts| is_stored(table.name(), amounts.model()))
        {
            each_batch(folder, table, hash, |frame| {
                enter(frame, table.name(), &mut open)
            })?;
        }
    }
    for (id, (stored, open)) in plans.iter_mut().zip(open).enumerate() {
        let whole = owners.model_of(id).and_then(|model| match open {
            Some(amounts) => model
                .evaluate(amounts.whole()?)
                .ok()
                .filter(|plan| is_alike(plan, stored)),
            None => Some(model.price(stored.quantities.clone())),
        });
        let mut whole = whole.ok_or_else(|| Error::mismatched(folder))?;
        (whole.spend, whole.values) = (stored.spend, std::mem::take(&mut stored.values));
        whole.quantities = std::mem::take(&mut stored.quantities);
        whole.purchases = std::mem::take(&mut stored.purchases);
        *stored = whole;
    }
    Ok(())
}

/// Tables of two runs of one model would otherwise pass for one.
fn is_alike(rebuilt: &Plan, stored: &Plan) -> bool {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= STORED_SUM * a.abs().max(b.abs());
    let quantities = rebuilt.quantities.iter().zip(&stored.quantities);
    quantities
        .chain([(&rebuilt.spend, &stored.spend)])
        .all(is_close)
}

fn enter(frame: &DataFrame, table: &str, plans: &mut [Option<Amounts>]) -> Fallible<()> {
    let mut columns: Vec<(&str, Vec<Value>)> = Vec::new();
    let [names, amounts] =
        stored_keys(table).map(|keys| keys.into_iter().filter(|key| frame.column(key).is_ok()));
    for key in names {
        columns.push((
            key,
            texts(frame, key)?
                .into_iter()
                .map(ToValue::to_value)
                .collect(),
        ));
    }
    for key in amounts {
        columns.push((
            key,
            floats(frame, key)?
                .into_iter()
                .map(ToValue::to_value)
                .collect(),
        ));
    }
    // Each scenario has its own, since one may give a material a price, or hold a future alone.
    let mut latest: Option<(&Model, Positions)> = None;
    for (line, id) in plan_ids(frame)?.into_iter().enumerate() {
        let Some(amounts) = present(plans.get_mut(present(id)?))? else {
            continue;
        };
        latest.take_if(|(model, _)| !std::ptr::eq(*model, amounts.model()));
        let (_, positions) =
            latest.get_or_insert_with(|| (amounts.model(), Positions::new(amounts.model())));
        let value = |key: &str| {
            let column = columns.iter().find(|(name, _)| *name == key);
            column.map_or(Value::Blank, |(_, values)| values[line])
        };
        present(amounts.enter_stored(positions, table, value))?;
    }
    Ok(())
}

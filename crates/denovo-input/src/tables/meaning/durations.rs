//! Turns lead times and shelf lives in days or weeks into periods.

use std::collections::BTreeMap;

use denovo_model::format::number;

use crate::log::Log;
use crate::node::{Derived, Node, NumberFormat, Value};
use crate::tables::periods::Periods;
use crate::text::duration::{TimeUnit, time_unit, with_clock};
use crate::text::number::parse;

/// Converts lead times, and remembers what each became.
#[derive(Default)]
pub(crate) struct Durations {
    /// By the periods that they became: the fewest and the most days.
    rounded: BTreeMap<u64, (f64, f64)>,
}

impl Durations {
    /// Replaces the duration under `key` by its number of periods.
    pub(crate) fn convert(&mut self, row: &mut Node, key: &str, periods: &Periods, log: &mut Log) {
        row.change(key, |cell| {
            let (count, unit) = match stated(&cell) {
                Some((count, TimeUnit::Days(unit))) => (count, unit),
                Some((count, TimeUnit::Periods)) => return cell.with(Value::Number(count)),
                None => return cell,
            };
            let days = count * unit;
            let whole = match periods.length {
                _ if days < 0.0 => days,
                _ if days == 0.0 || periods.names.is_empty() => 0.0,
                // The slack keeps 0.7 weeks of 1.4 days from falling short of a half.
                Some(length) => (days / length + 0.5 + 1e-9).floor(),
                None => {
                    let fault = "lead times are in days, but the periods' names do not tell how long they are; set `period_days`";
                    log.error(&cell.place.at(0, 0), fault);
                    0.0
                }
            };
            let (fewest, most) = self.rounded.entry(whole as u64).or_insert((days, days));
            (*fewest, *most) = (fewest.min(days), most.max(days));
            cell.with(Value::Number(whole))
        });
    }

    /// What `check` says about them.
    pub(crate) fn note(&self, periods: &Periods) -> Option<String> {
        let each = self
            .rounded
            .iter()
            .map(|(whole, &(fewest, most))| match fewest == most {
                true => format!("{} days as {whole}", number(most)),
                false => format!("{} to {} days as {whole}", number(fewest), number(most)),
            });
        let each = Some(each.collect::<Vec<_>>().join(", ")).filter(|each| !each.is_empty())?;
        Some(match periods.length.filter(|_| !periods.names.is_empty()) {
            Some(length) => format!("Lead times in periods of {} days: {each}", number(length)),
            None => "Lead times in days delay nothing, as the model has no periods".into(),
        })
    }
}

/// Replaces a `life` that is a duration by the whole periods that it lasts. Systems write 0 days for no limit.
pub(crate) fn convert_life(storage: &mut Node, periods: &Periods, log: &mut Log) {
    let Some((cell, (count, unit))) = storage
        .get("life")
        .and_then(|cell| Some((cell.clone(), stated(cell)?)))
    else {
        return;
    };
    let whole = match (unit, periods.length) {
        (TimeUnit::Periods, _) => count,
        _ if count == 0.0 || periods.names.is_empty() => return drop(storage.remove("life")),
        (TimeUnit::Days(days), Some(length)) => (count * days / length + 1e-9).floor(),
        (_, None) => {
            let fault = "shelf lives are in days, but the periods' names do not tell how long they are; set `period_days`";
            log.error(&cell.place.at(0, 0), fault);
            1.0
        }
    };
    // What does not last a period is used at once, or thrown away.
    let is_fleeting = whole == 0.0 && count > 0.0;
    storage.set(
        "life",
        cell.with(Value::Number(if is_fleeting { 1.0 } else { whole })),
    );
    if is_fleeting {
        storage.set("max", cell.with(Value::Number(0.0)));
    }
}

/// The number and the unit of a duration that has one, in its cell or else in its heading.
fn stated(cell: &Node) -> Option<(f64, TimeUnit)> {
    let (value, headed) = match cell.value.as_derived() {
        Some(Derived::InUnit(inner, unit)) => (&inner.value, time_unit(&unit.value.spelling())),
        _ => (&cell.value, None),
    };
    match value {
        Value::Formatted(count, NumberFormat::Mark(mark)) => {
            Some((*count, time_unit(mark).or(headed)?))
        }
        Value::Formatted(_, NumberFormat::Percent) => None,
        Value::Number(count) | Value::Formatted(count, _) => Some((*count, headed?)),
        Value::Text(text) if text.contains(':') => Some((with_clock(text)?, TimeUnit::Days(1.0))),
        Value::Text(text) => {
            let written = parse(text)?;
            let unit = if written.mark.is_empty() {
                headed
            } else {
                time_unit(&written.mark)
            }?;
            // `7.000` days are seven, and `604,800` seconds a week.
            let count = match (written.rivals(), unit) {
                (Some((one, other)), TimeUnit::Days(length)) if length < 1e-3 => one.max(other),
                (Some((one, other)), _) => one.min(other),
                (None, _) => written.likeliest(),
            };
            Some((count, unit))
        }
        _ => None,
    }
}

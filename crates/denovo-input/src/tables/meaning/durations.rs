//! Turns lead times and shelf lives in days or weeks into periods.

use std::collections::BTreeMap;

use denovo_model::format::number;

use crate::log::Log;
use crate::node::{Mark, Node, NumberFormat, Value};
use crate::tables::periods::Periods;
use crate::text::duration::{TimeUnit, time_unit};

/// No lead time or shelf life is longer, so a number that would be has no thousands separator.
const LONGEST_DAYS: f64 = 3_653.0;

/// Converts lead times, and remembers what each became.
#[derive(Default)]
pub(crate) struct Durations {
    /// By the periods that they became: the fewest and the most days.
    rounded: BTreeMap<i64, (f64, f64)>,
}

impl Durations {
    /// Replaces the duration under `key` by its number of periods. Only an amount to `add` may be below zero.
    pub(crate) fn convert(&mut self, row: &mut Node, key: &str, periods: &Periods, log: &mut Log) {
        row.change(key, |cell| {
            let Some(stated) = Stated::in_cell(&cell) else {
                return cell;
            };
            stated.each(|count| {
                let TimeUnit::Days(unit) = stated.unit else {
                    return Value::Number(count);
                };
                let days = count * unit;
                let whole = match periods.length {
                    _ if days < 0.0 && key != "add" => days,
                    _ if days == 0.0 || periods.names.is_empty() => 0.0,
                    // The slack keeps 0.7 weeks of 1.4 days from falling short of a half.
                    Some(length) => days.signum() * (days.abs() / length + 0.5 + 1e-9).floor() + 0.0,
                    None => {
                        let fault = "lead times are in days, but the periods' names do not tell how long they are; set `period_days`";
                        log.error(&cell.place.at(0, 0), fault);
                        0.0
                    }
                };
                if stated.doubt.is_none() {
                    let (fewest, most) = self.rounded.entry(whole as i64).or_insert((days, days));
                    (*fewest, *most) = (fewest.min(days), most.max(days));
                }
                Value::Number(whole)
            })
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
    let Some(stated) = storage.get("life").and_then(Stated::in_cell) else {
        return;
    };
    let length = match (stated.unit, periods.length) {
        (TimeUnit::Periods, _) => return storage.set("life", stated.each(Value::Number)),
        _ if stated.counts[0] == 0.0 || (periods.names.is_empty() && stated.counts[0] > 0.0) => {
            return drop(storage.remove("life"));
        }
        (TimeUnit::Days(days), Some(length)) => length / days,
        (_, None) => {
            let fault = "shelf lives are in days, but the periods' names do not tell how long they are; set `period_days`";
            log.error(&stated.cell.place.at(0, 0), fault);
            return drop(storage.remove("life"));
        }
    };
    let whole = |count: f64| (count / length + 1e-9).floor();
    // What does not last a period is used at once, or thrown away.
    let is_fleeting = |count: f64| whole(count) == 0.0;
    let life = stated.each(|count| {
        Value::Number(if is_fleeting(count) {
            1.0
        } else {
            whole(count)
        })
    });
    storage.set("life", life);
    if stated.counts.into_iter().any(is_fleeting) {
        let usual = storage
            .get("max")
            .map_or(Value::Empty, |max| max.value.clone());
        let max = stated.each(|count| {
            if is_fleeting(count) {
                Value::Number(0.0)
            } else {
                usual.clone()
            }
        });
        storage.set("max", max);
    }
}

/// A duration that has a unit, in its cell or else in its heading.
struct Stated {
    cell: Node,
    /// The same twice, unless the file's decimal mark is not known.
    counts: [f64; 2],
    /// Why it is not.
    doubt: Option<String>,
    unit: TimeUnit,
}

impl Stated {
    fn in_cell(cell: &Node) -> Option<Self> {
        let quantity = cell.value.clone().into_quantity().ok();
        let quantity =
            quantity.filter(|quantity| !quantity.is_changed && quantity.currencies.is_empty())?;
        let headed = quantity
            .unit
            .and_then(|unit| time_unit(&unit.value.spelling()));
        let unit = match (&quantity.mark, &quantity.cell) {
            (Mark::None, Value::Formatted(_, NumberFormat::Mark(mark))) => {
                time_unit(mark).or(headed)
            }
            (Mark::None, _) => headed,
            (Mark::Clock, _) => Some(TimeUnit::Days(1.0)),
            // Some systems write a minus sign after the digits. `7-day` has none.
            (Mark::Word(word), _) if !word.starts_with("- ") && !word.ends_with('-') => {
                time_unit(word)
            }
            _ => None,
        }?;
        let (counts, doubt) = match &quantity.rivals {
            Some(rivals) if let Some(count) = plausible(rivals.readings, unit) => {
                ([count; 2], None)
            }
            Some(rivals) if rivals.doubt.is_some() => (rivals.readings, rivals.doubt.clone()),
            _ => ([quantity.number; 2], None),
        };
        let cell = cell.clone();
        Some(Self {
            cell,
            counts,
            doubt,
            unit,
        })
    }

    /// What `value` makes of the count. A doubt about the decimal mark matters only if that depends on it.
    fn each(&self, mut value: impl FnMut(f64) -> Value) -> Node {
        let first = value(self.counts[0]);
        self.cell.with(match &self.doubt {
            Some(doubt) if value(self.counts[1]).spelling() != first.spelling() => {
                Value::Unusable(doubt.clone())
            }
            _ => first,
        })
    }
}

/// `604,800` seconds are a week, and `7.000` days are seven, whatever the file's decimal mark.
fn plausible(mut readings: [f64; 2], unit: TimeUnit) -> Option<f64> {
    readings.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    match (unit, readings) {
        (TimeUnit::Days(length), [_, large]) if length < 1e-3 => Some(large),
        (TimeUnit::Days(length), [small, large])
            if small.fract() == 0.0 && large.abs() * length > LONGEST_DAYS =>
        {
            Some(small)
        }
        _ => None,
    }
}

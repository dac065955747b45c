//! Lengths of time, such as `17 days`.

use super::squeezed;

/// Each unit's length in days, and its names in the singular.
const UNITS: &[(f64, &str)] = &[
    (1.0 / 86_400.0, "s sec second"),
    (1.0 / 24.0, "h hr hour"),
    (1.0, "d day calendarday tag tage"),
    (1.4, "wd workday workingday businessday"),
    (7.0, "w wk week woche wochen"),
    (30.0, "mo month monat monate"),
    (91.0, "quarter"),
    (365.0, "yr year"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TimeUnit {
    Periods,
    Days(f64),
}

/// The unit that a text names, as `days`, `in days` and `Day(s)` do.
pub(crate) fn time_unit(text: &str) -> Option<TimeUnit> {
    let name = squeezed(text.strip_prefix("in ").unwrap_or(text));
    let is_named = |own: &str| own == name || own.len() > 1 && name.strip_suffix('s') == Some(own);
    let unit = UNITS
        .iter()
        .find(|(_, names)| names.split(' ').any(is_named));
    unit.map(|&(days, _)| TimeUnit::Days(days))
        .or_else(|| is_named("period").then_some(TimeUnit::Periods))
}

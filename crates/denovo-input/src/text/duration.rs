//! Lengths of time, such as `17 days`.

use super::number::parse;
use super::squeezed;
use super::vocabulary::WORDS;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TimeUnit {
    Periods,
    Days(f64),
}

/// The unit that a text names, as `days`, `in days` and `Day(s)` do.
pub(crate) fn time_unit(text: &str) -> Option<TimeUnit> {
    let name = squeezed(text.strip_prefix("in ").unwrap_or(text));
    let is_named =
        |known: &str| known == name || known.len() > 1 && name.strip_suffix('s') == Some(known);
    let unit = WORDS
        .times
        .iter()
        .find(|(_, names)| names.iter().any(is_named));
    unit.map(|&(days, _)| TimeUnit::Days(days))
        .or_else(|| is_named("period").then_some(TimeUnit::Periods))
}

/// `h/week` and `hours per week` as the unit and the days.
pub(crate) fn rate(text: &str) -> Option<(&str, f64)> {
    let (unit, time) = text.split_once('/').or_else(|| text.split_once(" per "))?;
    match time_unit(time.trim())? {
        TimeUnit::Days(days) if days >= 1.0 => Some((unit.trim(), days)),
        _ => None,
    }
}

/// The days in `06:00:00`, `1 d 06:00:00` or `1 day, 6:00:00`.
pub(crate) fn with_clock(text: &str) -> Option<f64> {
    let (days, clock) = text.rsplit_once(' ').unwrap_or(("0", text));
    let days = parse(days.trim_end_matches(',')).filter(|days| {
        (days.mark.is_empty() || time_unit(&days.mark) == Some(TimeUnit::Days(1.0)))
            && days.rivals().is_none()
    })?;
    let (sign, clock) = clock
        .strip_prefix(['-', '−'])
        .map_or((1.0, clock), |rest| (-1.0, rest));
    let parts: Vec<f64> = clock
        .split(':')
        .map(|part| {
            part.parse()
                .ok()
                .filter(|part: &f64| part.is_sign_positive())
        })
        .collect::<Option<_>>()?;
    let [hours, minutes, seconds] = parts[..] else {
        return None;
    };
    Some(days.likeliest() + sign * (hours + (minutes + seconds / 60.0) / 60.0) / 24.0)
        .filter(|days| days.is_finite())
}

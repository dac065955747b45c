//! The few functions that exports need and SQLite lacks.

use rusqlite::Connection;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};

use super::statement::{DIVISOR, WHOLE_DIVISOR};
use crate::text::duration::{TimeUnit, time_unit, with_clock};
use crate::text::{clean, flag, number};

/// What the message of `refuse` starts with.
pub(super) const REFUSED: &str = "refused";

pub(super) fn with_functions(connection: Connection) -> rusqlite::Result<Connection> {
    let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    for (name, round) in [("ceil", f64::ceil as fn(f64) -> f64), ("floor", f64::floor)] {
        connection.create_scalar_function(name, 1, flags, move |call| {
            Ok(call.get::<Option<f64>>(0)?.map(round))
        })?;
    }
    let is_yes = |call: &mut Context| match call.get_raw(0) {
        ValueRef::Null => Ok(false),
        ValueRef::Text(text) => {
            let text = String::from_utf8_lossy(text);
            flag(&text).ok_or_else(|| {
                fault(format!(
                    "`is_yes` is given `{text}`, which is neither yes nor no"
                ))
            })
        }
        _ => call.get::<f64>(0).map(|number| number != 0.0),
    };
    connection.create_scalar_function("is_yes", 1, flags, is_yes)?;
    for arguments in [1, 2] {
        connection.create_scalar_function("seconds", arguments, flags, seconds)?;
    }
    // Not deterministic, or SQLite might call it for a row that does not ask for it.
    connection.create_scalar_function("refuse", 1, FunctionFlags::SQLITE_UTF8, |call| {
        let why = call.get::<Option<String>>(0)?.unwrap_or_default();
        Err::<Value, _>(fault(format!("{REFUSED}: {}", clean(&why))))
    })?;
    // SQLite would give NULL, which as a `max` is no limit.
    for (name, used) in [
        (DIVISOR, f64::abs as fn(f64) -> f64),
        (WHOLE_DIVISOR, f64::trunc),
    ] {
        connection.create_scalar_function(name, 1, flags, move |call| {
            let divisor = call.get::<Value>(0)?;
            let size = match &divisor {
                Value::Text(text) => text.trim().parse().ok(),
                _ => call.get::<f64>(0).ok(),
            };
            match size.map(used) {
                Some(0.0) => Err(fault(
                    "it divides by 0; leave those rows out, or divide by `nullif(..., 0)` to get an empty cell".into(),
                )),
                _ => Ok(divisor),
            }
        })?;
    }
    Ok(connection)
}

fn fault(message: String) -> rusqlite::Error {
    rusqlite::Error::UserFunctionError(message.into())
}

/// A duration in seconds. The second argument is the unit of a plain number, and the default is seconds.
fn seconds(call: &mut Context) -> rusqlite::Result<Option<f64>> {
    const DAY: f64 = 86_400.0;
    let plain = match call.len() {
        1 => "seconds".into(),
        _ => call.get::<String>(1)?,
    };
    let size = |unit: &str| match time_unit(unit) {
        Some(TimeUnit::Days(days)) => Some((days * DAY).round()),
        _ => None,
    };
    let plain = size(&plain).ok_or_else(|| {
        fault(format!(
            "`seconds` is given the unit `{plain}`; write one such as 'days'"
        ))
    })?;
    let ValueRef::Text(text) = call.get_raw(0) else {
        return Ok(call.get::<Option<f64>>(0)?.map(|number| number * plain));
    };
    let text = String::from_utf8_lossy(text);
    let counted = || {
        let written = number::parse(&text)?;
        let size = if written.mark.is_empty() {
            plain
        } else {
            size(&written.mark)?
        };
        match written.rivals() {
            // A function does not know the file's decimal mark, but no duration is over ten years.
            Some((one, other)) => {
                (one.max(other) * size > 3650.0 * DAY).then_some(one.min(other) * size)
            }
            None => Some(written.likeliest() * size),
        }
    };
    let clocked = with_clock(&text).map(|days| (days * DAY).round());
    clocked.or_else(counted).map(Some).ok_or_else(|| {
        fault(format!(
            "`seconds` is given `{text}`, which is not plainly a duration such as `01:30:00` or `2 days`; for others, pass a number and its unit"
        ))
    })
}

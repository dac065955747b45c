//! The few functions that exports need and SQLite lacks.

use rusqlite::Connection;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};

use super::statement::{DIVISOR, WHOLE_DIVISOR};
use crate::text::duration::with_clock;
use crate::text::flag;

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
                rusqlite::Error::UserFunctionError(
                    format!("`is_yes` is given `{text}`, which is neither yes nor no").into(),
                )
            })
        }
        _ => call.get::<f64>(0).map(|number| number != 0.0),
    };
    connection.create_scalar_function("is_yes", 1, flags, is_yes)?;
    let seconds = |call: &mut Context| match call.get_raw(0) {
        ValueRef::Text(text) => {
            let text = String::from_utf8_lossy(text);
            let unknown = || {
                rusqlite::Error::UserFunctionError(
                    format!("`seconds` is given `{text}`, which is no duration such as `01:30:00`")
                        .into(),
                )
            };
            with_clock(&text)
                .map(|days| Some((days * 86_400.0).round()))
                .ok_or_else(unknown)
        }
        _ => call.get::<Option<f64>>(0),
    };
    connection.create_scalar_function("seconds", 1, flags, seconds)?;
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
                Some(0.0) => Err(rusqlite::Error::UserFunctionError(
                    "it divides by 0; leave those rows out, or divide by `nullif(..., 0)` to get an empty cell".into(),
                )),
                _ => Ok(divisor),
            }
        })?;
    }
    Ok(connection)
}

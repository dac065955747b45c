//! A quick first answer for a program with many large whole quantities.
//!
//! HiGHS is many times faster when those may be fractions. That gives a true bound, and whole numbers close by lose
//! very little against it.

use std::time::{Duration, Instant};

use crate::Settings;
use crate::adapter::{Attempt, Claim, End};
use crate::program::{Column, Name, Program};

/// With fewer large quantities than this, the exact search is quick anyway.
const MANY: usize = 20;
/// When a proof is to follow, a start this good is good enough.
const GAP_OF_A_START: f64 = 1e-4;
/// After a stop, there is this long to turn fractions into a plan.
const GRACE: Duration = Duration::from_secs(1);
const ROUNDING_NODES: u32 = 50;

/// A claim on whole quantities, whose bound holds for all of `exact`.
pub(crate) fn rounded(exact: &Attempt, program: &Program, settings: &Settings) -> Option<Claim> {
    let is_large = |column: &Column| matches!(column.name, Name::Product(_)) && column.is_wide();
    if exact
        .columns
        .iter()
        .filter(|column| is_large(column))
        .count()
        < MANY
    {
        return None;
    }
    let gap = if settings.gap > 0.0 {
        settings.gap
    } else {
        GAP_OF_A_START
    };
    let mut fractional = Attempt {
        is_relaxed: true,
        ..exact.clone()
    };
    fractional
        .columns
        .iter_mut()
        .filter(|column| is_large(column))
        .for_each(|column| column.is_integer = false);
    let Claim {
        columns,
        bound,
        end,
        ..
    } = fractional.run(
        program,
        &Settings {
            gap: 0.7 * gap,
            ..settings.clone()
        },
    );

    let mut nearby = Attempt {
        has_start: false,
        max_nodes: Some(ROUNDING_NODES),
        ..exact.clone()
    };
    for (column, value) in nearby
        .columns
        .iter_mut()
        .zip(columns?)
        .filter(|(column, _)| column.is_integer)
    {
        let reach = if is_large(column) { 2.0 } else { 0.0 };
        (column.low, column.high) = (
            column.low.max(value.round() - reach),
            column.high.min(value.round() + reach),
        );
    }
    let limits = match end {
        End::Stopped => Settings {
            deadline: Some(Instant::now() + GRACE),
            ..Settings::default()
        },
        _ => Settings {
            on_gap: None,
            ..settings.clone()
        },
    };
    Some(Claim {
        bound,
        ..nearby.run(
            program,
            &Settings {
                gap: 0.2 * gap,
                ..limits
            },
        )
    })
}

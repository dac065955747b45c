//! A quick first answer for a program with many large whole quantities.
//!
//! HiGHS is many times faster when those may be fractions. That gives a true bound, and whole numbers close by lose
//! very little against it.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::best::Best;
use crate::highs::{Attempt, Effort, End};
use crate::program::{Column, Program, Role};
use crate::settings::Stop;

/// With fewer large quantities than this, the exact search is quick anyway.
const MANY: usize = 20;
/// When a proof is to follow, a start this good is good enough.
const GAP_OF_A_START: f64 = 1e-4;
/// After a stop, there is this long to turn fractions into a plan.
const GRACE: Duration = Duration::from_millis(500);
const ROUNDING_NODES: u32 = 50;

pub(super) fn solve_in_fractions_and_round(program: &Program, best: &mut Best, stop: &Stop) {
    let is_large = |column: &Column| matches!(column.role, Role::Measure(_)) && column.is_wide();
    if program
        .columns
        .iter()
        .filter(|column| is_large(column))
        .count()
        < MANY
        || best.is_good_enough(stop)
    {
        return;
    }
    let gap = if stop.has_gap() {
        stop.gap
    } else {
        GAP_OF_A_START
    };
    let exact = Attempt {
        start: best.values(program),
        max_nodes: best.query.max_nodes,
        ..Attempt::of(program)
    };
    let fractional = Attempt {
        effort: Effort::Switches,
        ..exact.clone()
    }
    .relaxing(is_large);
    let report = |_, bound: f64| {
        best.report(f64::NEG_INFINITY, bound);
        if stop.is_within_gap(best.score, bound) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let claim = fractional.run(
        program,
        &Stop {
            on_bounds: Some(&report),
            ..stop.with_gap(0.7 * gap, 0.7 * stop.absolute_gap)
        },
    );
    best.bound = best.bound.min(claim.bound);
    let Some(values) = claim
        .values
        .filter(|_| best.falls_short(claim.score) && !best.is_good_enough(stop))
    else {
        return;
    };

    let mut nearby = Attempt {
        start: None,
        max_nodes: Some(ROUNDING_NODES),
        ..exact
    };
    for (column, value) in nearby
        .columns
        .iter_mut()
        .zip(values)
        .filter(|(column, _)| column.is_integer)
    {
        let reach = if is_large(column) { 2.0 } else { 0.0 };
        column.restrict(value.round() - reach, value.round() + reach);
    }
    let until = match claim.end {
        End::Stopped if best.plan.is_none() => Stop {
            deadline: Some(Instant::now() + GRACE),
            ..Stop::default()
        },
        _ => *stop,
    };
    if let Some(values) = nearby
        .run(program, &until.with_gap(0.2 * gap, 0.2 * stop.absolute_gap))
        .values
    {
        best.consider_branched(program, &nearby, &values);
    }
}

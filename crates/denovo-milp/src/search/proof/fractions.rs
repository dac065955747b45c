//! A quick first answer for a program with many large whole quantities.
//!
//! HiGHS is many times faster when those may be fractions. That gives a true bound, and whole numbers close by lose
//! very little against it.

use denovo_model::tolerance::GAP_OF_A_START;

use crate::highs::{Attempt, Purpose};
use crate::program::{Column, Program, Role};
use crate::search::best::Best;
use crate::search::improve::{self, round_nearby};
use crate::settings::Stop;

/// With fewer large quantities than this, the exact search is quick anyway.
const MANY: usize = 20;

pub(super) fn is_large(column: &Column) -> bool {
    matches!(
        column.role,
        Role::Measure(_) | Role::Packs(..) | Role::Multiples(..)
    ) && column.is_wide()
}

pub(super) fn solve_and_round(program: &Program, best: &mut Best, stop: &Stop) {
    let is_small = program.has_few_switches();
    if program
        .columns
        .iter()
        .filter(|column| is_large(column))
        .count()
        < MANY
        || best.is_good_enough(stop)
        || (best.query.breaks_ties && !is_small)
    {
        return;
    }
    // Where the best fractions happen to be whole, a small program is proven by this run alone.
    let gap = if stop.has_gap() || is_small {
        stop.gap
    } else {
        GAP_OF_A_START
    };
    let fractional = Attempt {
        start: best.values(program),
        max_nodes: best.query.max_nodes,
        enough: (stop.has_gap() && best.plan.is_some())
            .then(|| best.score + stop.allowance(best.score)),
        effort: Purpose::Switches,
        ..Attempt::of(program)
    };
    let report = |_, bound: f64| best.report(f64::NEG_INFINITY, bound);
    let until = stop
        .with_gap(0.7 * gap, 0.7 * stop.absolute_gap)
        .after_share(0.9);
    let claim = fractional
        .relaxing(is_large)
        .run_reporting(program, &until, &report);
    best.bound = best.bound.min(claim.bound);
    let Some(values) = claim
        .values
        .filter(|_| best.falls_short(claim.score) && !best.is_good_enough(stop))
    else {
        return;
    };
    let until = match best.plan {
        None if stop.is_reached() => stop.with_grace(),
        _ => *stop,
    };
    if !is_small {
        improve::round(program, &values, best, &until);
    }
    if !best.is_good_enough(stop) {
        round_nearby(
            program,
            &values,
            best,
            &until.with_gap(0.2 * gap, 0.2 * stop.absolute_gap),
        );
    }
}

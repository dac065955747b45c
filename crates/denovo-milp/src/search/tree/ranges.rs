//! A range for each column. A checked bound needs finite ones, since a reduced cost is known only up to rounding.

use denovo_model::Measure;
use denovo_model::tolerance::BOUND_MARGIN;

use super::certificate::Certificate;
use super::range::Range;
use crate::highs::{End, SmallLp};
use crate::program::{Added, Program, Role, Row, RowName};

/// The columns' own bounds.
pub(super) fn stated(program: &Program) -> Vec<Range> {
    let columns = program.columns.iter();
    columns
        .map(|column| Range {
            low: column.low,
            high: column.high,
        })
        .collect()
}

/// Gives an end to each range that has none, where a row implies it.
pub(super) fn close_ends(ranges: &mut [Range], program: &Program) {
    let open_ends = |ranges: &[Range]| {
        let ends = ranges.iter().flat_map(|range| [range.low, range.high]);
        ends.filter(|end| end.is_infinite()).count()
    };
    let mut open = open_ends(ranges);
    while open > 0 {
        for row in &program.rows {
            close_by(row, 1.0, ranges, program);
            if row.is_equality {
                close_by(row, -1.0, ranges, program);
            }
        }
        close_scoring_columns(ranges, program);
        if std::mem::replace(&mut open, open_ends(ranges)) == open {
            break;
        }
    }
}

/// The same where it takes several rows, as when something can be bought and sold again at a loss: a linear program
/// bounds the sum of the columns that have no upper end.
pub(super) fn close_ends_together(ranges: &mut [Range], mut program: Program) {
    let is_open = |&column: &usize| ranges[column].low >= 0.0 && ranges[column].high.is_infinite();
    let open: Vec<usize> = (0..ranges.len()).filter(is_open).collect();
    let sum_times = |factor: f64| open.iter().map(|&column| (column, factor)).collect();
    // The duals for twice the sum leave each of these columns a loss that no rounding can hide.
    (program.objective, program.offset, program.objective_scale) = (sum_times(2.0), 0.0, 1.0);
    let Some(mut relaxation) = (!open.is_empty()).then(|| SmallLp::new(&program)).flatten() else {
        return;
    };
    if relaxation.solve() == End::Solved {
        program.objective = sum_times(1.0);
        let most = Certificate::new(&program).bound(&relaxation.duals, ranges);
        for column in open {
            ranges[column].high = most.ceil().max(ranges[column].low);
        }
        close_ends(ranges, &program);
    }
}

/// The most that the terms of a row other than those `left_out` can leave of its bound, with both times `sign`.
fn room(row: &Row, sign: f64, ranges: &[Range], left_out: impl Fn(usize) -> bool) -> f64 {
    let others = row.terms.iter().filter(|&&(column, _)| !left_out(column));
    let terms = others.map(|&(column, c)| ranges[column].most_of(-sign * c));
    (terms.chain([sign * row.bound]))
        .map(|term| term + BOUND_MARGIN * term.abs())
        .sum()
}

/// By the row times `sign`.
fn close_by(row: &Row, sign: f64, ranges: &mut [Range], program: &Program) {
    for &(column, c) in &row.terms {
        let c = sign * c;
        if ranges[column].most_of(c).is_finite() {
            continue;
        }
        let end = room(row, sign, ranges, |other| other == column) / c;
        let (range, is_whole) = (&mut ranges[column], program.columns[column].is_integer);
        match c > 0.0 {
            true => range.high = if is_whole { end.floor() } else { end }.max(range.low),
            false => range.low = if is_whole { end.ceil() } else { end }.min(range.high),
        }
    }
}

/// The rows leave these columns free to move away, but a plan does not. Its least function and the level of its tail
/// each meet one of their rows with no shortfall, and a shortfall is no larger than its row needs.
fn close_scoring_columns(ranges: &mut [Range], program: &Program) {
    let role = |column: usize| program.columns[column].role;
    let is_shortfall =
        |column: usize| matches!(role(column), Role::Measure(Measure::Shortfall(..)));
    for column in (0..ranges.len()).filter(|&column| role(column).is_of_query()) {
        let kind = if matches!(role(column), Role::Least(_)) {
            Added::Least
        } else {
            Added::Tail
        };
        let left_out =
            |other: usize| other == column || (kind == Added::Tail && is_shortfall(other));
        let rows = program
            .rows
            .iter()
            .filter(|row| row.name == RowName::Added(kind));
        // The least and the most that it can be where it meets each row.
        let ends = |row: &Row| {
            let &(_, c) = row.terms.iter().find(|term| term.0 == column)?;
            Some([1.0, -1.0].map(|sign| sign * room(row, sign, ranges, left_out) / c))
        };
        let ends: Vec<f64> = rows.filter_map(ends).flatten().collect();
        let range = &mut ranges[column];
        if range.high.is_infinite() {
            range.high = (ends.iter().copied().reduce(f64::max))
                .map_or(range.high, |high| high.max(range.low));
        }
        if range.low.is_infinite() {
            range.low = (ends.iter().copied().reduce(f64::min))
                .map_or(range.low, |low| low.min(range.high));
        }
    }
}

//! Scales rows, columns and the objective by powers of two, which lose no digit.
//!
//! HiGHS's tolerances are absolute, and it drops coefficients of 1e-9 or less. The sizes here are those at which its
//! tolerances of 1e-6 and 1e-7 neither hide a real difference nor drown in float error.

use std::ops::RangeInclusive;

use denovo_model::tolerance::VISIBLE_COEFFICIENT;

use crate::program::{Added, Program, Row, RowName};

/// A program with all coefficients and continuous bounds in this range is left as it is.
const ORDINARY: RangeInclusive<f64> = 1e-5..=1e9;
/// The largest coefficient that a row or the objective is lifted to.
const LIFTED: f64 = 1e7;
/// The size that bounds and right sides are brought near.
const TYPICAL: f64 = 128.0;
const PASSES: usize = 30;

fn power_of_two(at_least: f64) -> f64 {
    at_least.log2().ceil().exp2()
}

/// The smallest and the largest size that is not zero.
fn size_range(numbers: impl Iterator<Item = f64>) -> (f64, f64) {
    let sizes = numbers.map(f64::abs).filter(|&size| size > 0.0);
    sizes.fold((f64::INFINITY, 0.0), |(low, high), size| {
        (size.min(low), size.max(high))
    })
}

/// The factor that lifts a row until its largest coefficient, and the `step` of its values, can be seen.
pub(crate) fn row_scale(terms: &[(usize, f64)], step: Option<f64>) -> f64 {
    let (_, largest) = size_range(terms.iter().map(|&(_, c)| c));
    if largest == 0.0 {
        return 1.0;
    }
    let for_step = step.map_or(1.0, |step| {
        (VISIBLE_COEFFICIENT / step).min(0.1 * LIFTED / largest)
    });
    power_of_two(for_step.max(1.0 / largest).max(1.0))
}

/// The factor on a score with these coefficients, where its minima become rows with values up to `highest`.
pub(crate) fn objective_scale(coefficients: impl Iterator<Item = f64>, highest: f64) -> f64 {
    let (smallest, largest) = size_range(coefficients);
    if largest == 0.0 {
        return 1.0;
    }
    // HiGHS takes gains below 1e-6 for none, so small coefficients are lifted as far as large ones allow.
    let wanted = (1.0 / VISIBLE_COEFFICIENT / largest)
        .max(10.0 * VISIBLE_COEFFICIENT / smallest)
        .clamp(1.0, (LIFTED / largest).max(1.0));
    // A row of values near 1e9 cannot be met to within 1e-6.
    power_of_two(wanted.min((LIFTED / highest).max(1.0 / largest).max(1.0)))
}

/// Whether a row comes from the score or a floor. Its bound then says nothing of the model's sizes.
fn is_of_query(row: &Row) -> bool {
    matches!(row.name, RowName::Added(_))
}

/// Brings a badly scaled program near coefficients of 1, after Curtis and Reid. Whole columns keep their unit.
pub(crate) fn scale(program: &mut Program, has_tiny_units: bool) {
    let rows = || program.rows.iter().filter(|row| !is_of_query(row));
    let continuous = program.columns.iter().filter(|column| !column.is_integer);
    let bounds = continuous
        .flat_map(|column| [column.low, column.high])
        .filter(|bound| bound.is_finite());
    let (smallest, largest) = size_range(
        rows()
            .flat_map(|row| &row.terms)
            .map(|&(_, c)| c)
            .chain(bounds),
    );
    let has_continuous = |row: &&Row| {
        row.terms
            .iter()
            .any(|&(j, _)| !program.columns[j].is_integer)
    };
    let (_, highest) = size_range(rows().filter(has_continuous).map(|row| row.bound));
    if !has_tiny_units && smallest >= *ORDINARY.start() && largest.max(highest) <= *ORDINARY.end() {
        return;
    }
    let (row_factors, units) = factors(program);
    for (column, unit) in program.columns.iter_mut().zip(&units) {
        (column.low, column.high, column.unit) =
            (column.low / unit, column.high / unit, column.unit * unit);
    }
    for (row, factor) in program.rows.iter_mut().zip(row_factors) {
        row.terms.iter_mut().for_each(|(j, c)| *c *= units[*j]);
        let (smallest, largest) = size_range(row.terms.iter().map(|&(_, c)| c));
        let mut factor = factor.max((VISIBLE_COEFFICIENT / smallest).min(LIFTED / largest));
        if row.name == RowName::Added(Added::Floor)
            && row
                .terms
                .iter()
                .all(|&(j, _)| program.columns[j].is_integer)
        {
            // It was lifted until its step can be seen.
            factor = factor.max(1.0);
        }
        let factor = if largest == 0.0 {
            1.0
        } else {
            power_of_two(factor)
        };
        row.terms.iter_mut().for_each(|(_, c)| *c *= factor);
        (row.bound, row.scale) = (row.bound * factor, row.scale * factor);
    }
    program
        .objective
        .iter_mut()
        .for_each(|(j, c)| *c *= units[*j]);
    let (_, largest) = size_range(program.objective.iter().map(|&(_, c)| c));
    let lowered = if largest > LIFTED {
        power_of_two(LIFTED / largest)
    } else {
        1.0
    };
    let factor =
        lowered * objective_scale(program.objective.iter().map(|&(_, c)| c * lowered), 0.0);
    program.objective.iter_mut().for_each(|(_, c)| *c *= factor);
    (program.offset, program.objective_scale) =
        (program.offset * factor, program.objective_scale * factor);
}

/// For each row and column, by least squares on the logarithms.
fn factors(program: &Program) -> (Vec<f64>, Vec<f64>) {
    let log = |number: f64| (number != 0.0 && number.is_finite()).then(|| number.abs().log2());
    let mean = |(sum, count): (f64, f64)| if count > 0.0 { sum / count } else { 0.0 };
    let add = |(sum, count): (f64, f64), value: f64| (sum + value, count + 1.0);
    let (mut rows, mut units) = (
        vec![0.0; program.rows.len()],
        vec![0.0; program.columns.len()],
    );
    let anchors = Vec::from_iter(program.columns.iter().map(|column| {
        let ends = [column.low, column.high].into_iter();
        ends.filter_map(|bound| log(bound / TYPICAL))
            .fold((0.0, 0.0), add)
    }));
    let logs = Vec::from_iter(program.rows.iter().map(|row| {
        let entries = row.terms.iter().filter_map(|&(j, c)| Some((j, log(c)?)));
        (
            Vec::from_iter(entries),
            log(row.bound / TYPICAL).filter(|_| !is_of_query(row)),
        )
    }));
    let auxiliary = Vec::from_iter(
        program
            .columns
            .iter()
            .map(|column| column.role.is_of_query()),
    );
    for _ in 0..PASSES {
        let mut wanted = anchors.clone();
        for ((row, (entries, bound)), factor) in program.rows.iter().zip(&logs).zip(&mut rows) {
            let (entries, is_auxiliary) = (|| entries.iter().copied(), |j: usize| auxiliary[j]);
            let sizes = entries()
                .filter(|&(j, _)| !is_auxiliary(j))
                .map(|(j, size)| size + units[j]);
            *factor = -mean(sizes.chain(*bound).fold((0.0, 0.0), add));
            for (j, size) in entries().filter(|&(j, _)| !is_of_query(row) || is_auxiliary(j)) {
                wanted[j] = add(wanted[j], -size - *factor);
            }
        }
        for ((unit, column), wanted) in units.iter_mut().zip(&program.columns).zip(wanted) {
            *unit = if column.is_integer { 0.0 } else { mean(wanted) };
        }
    }
    let powers = |logs: Vec<f64>| logs.into_iter().map(|log| log.round().exp2()).collect();
    (powers(rows), powers(units))
}

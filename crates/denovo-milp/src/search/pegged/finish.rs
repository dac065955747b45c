//! Turns whole switches and rough amounts into a plan, one future at a time.

use denovo_model::{Measure, System};
use rayon::prelude::*;

use super::futures::Futures;
use crate::highs::{Attempt, End, Relaxation};
use crate::program::{Program, Role, Row, is_fraction};
use crate::search::improve::{Part, Shared, round_quantities};
use crate::settings::Stop;

/// What it is worth to keep to a rough amount or a switch, as a multiple of the worth of the column itself.
const FIRMNESS: f64 = 5.0;
const NODES: u32 = 50;

/// What the relaxation has come to, in the units of the program.
pub(super) struct Sketch {
    pub(super) values: Vec<f64>,
    /// By column: its gain, with the rows that tie futures together at their prices.
    pub(super) gains: Vec<f64>,
    pub(super) worths: Vec<f64>,
}

/// Whole values for every column but those of the query.
pub(super) fn finish(
    system: &System,
    futures: &Futures,
    sketch: &Sketch,
    stop: &Stop,
) -> Option<Vec<f64>> {
    let mut values = sketch.values.clone();
    if !futures.shared().is_empty() {
        let mut first = futures.part(&futures.typical(1, &sketch.gains), &sketch.gains, None);
        keep_to_commitments(system, &mut first, futures.shared(), sketch);
        first.write(&made_whole(&first, sketch, stop)?, &mut values);
    }
    let solve = |future| {
        let part = futures.part(&[(future, 1.0)], &sketch.gains, Some(&values));
        Some((made_whole(&part, sketch, stop)?, part))
    };
    let solved: Option<Vec<_>> = (0..futures.count()).into_par_iter().map(solve).collect();
    solved?
        .iter()
        .for_each(|(found, part)| part.write(found, &mut values));
    Some(values)
}

/// One future would commit to what suits it alone. So it orders no less than all want, and makes as much if it can.
fn keep_to_commitments(system: &System, part: &mut Part, shared: &[usize], sketch: &Sketch) {
    let program = &mut part.program;
    for (at, &position) in part
        .positions
        .iter()
        .enumerate()
        .filter(|(_, position)| shared.binary_search(position).is_ok())
    {
        let (column, value) = (&mut program.columns[at], sketch.values[position]);
        let firmness = FIRMNESS * sketch.worths[position] * program.objective_scale;
        match column.role {
            Role::Buy(tier) | Role::Stretch(tier) => {
                let least = match system
                    .price_list(tier.period, tier.source)
                    .multiple
                    .map(|pack| pack / column.unit)
                {
                    None => value.min(column.high),
                    Some(pack) if matches!(column.role, Role::Stretch(_)) => {
                        value.min(column.high) - pack
                    }
                    Some(pack) => pack * ((value / pack + 0.5).min(column.high / pack)).floor(),
                };
                column.restrict(least, f64::INFINITY);
                program.objective[at].1 -= 0.1 * firmness;
            }
            Role::Measure(Measure::Made(..)) => {
                program.objective[at].1 += firmness;
                let least = program
                    .rows
                    .iter()
                    .find_map(|row| match (row.name, &row.terms[..]) {
                        (crate::program::RowName::BatchMin(..), &[(made, a), (_, b)])
                            if made == at =>
                        {
                            Some(-b / a)
                        }
                        _ => None,
                    });
                column.restrict(0.0, value.max(least.unwrap_or(0.0)).max(column.low).round());
            }
            _ => {}
        }
    }
}

/// Whole values for a part, with the switches of `sketch` as far as they allow any.
fn made_whole(part: &Part, sketch: &Sketch, stop: &Stop) -> Option<Vec<f64>> {
    let mut values = Vec::from_iter(part.positions.iter().map(|&column| sketch.values[column]));
    if with_switches_fixed(&part.program, &mut values, stop).is_none() {
        let worths = Vec::from_iter(part.positions.iter().map(|&column| sketch.worths[column]));
        mend_switches(&part.program, &mut values, &worths, stop)?;
        with_switches_fixed(&part.program, &mut values, stop)?;
    }
    Some(values)
}

fn with_switches_fixed(program: &Program, values: &mut [f64], stop: &Stop) -> Option<()> {
    let mut is_free = Vec::from_iter(program.columns.iter().map(|column| !column.is_switch()));
    let mut held = values.to_vec();
    for link in program
        .links
        .iter()
        .filter(|link| values[link.switch] == 0.0)
    {
        (is_free[link.quantity], held[link.quantity]) = (false, 0.0);
    }
    let is_kept = |row: &Row| {
        let excess = crate::program::sum_at(&row.terms, &held) - row.bound;
        row.terms.iter().any(|term| is_free[term.0])
            || excess <= 1e-6 && (!row.is_equality || excess >= -1e-6)
    };
    program.rows.iter().all(is_kept).then_some(())?;
    let inner = Part::new(program, &[], &is_free, &held, Shared::Exact);
    let mut found = round_quantities(&inner.program, stop)?;
    let columns = &inner.program.columns;
    if columns
        .iter()
        .zip(&found)
        .any(|(column, &value)| column.is_integer && is_fraction(value))
    {
        let mut near = Attempt {
            max_nodes: Some(NODES),
            with_presolve: true,
            effort: crate::highs::Purpose::Glance,
            ..Attempt::of(&inner.program)
        };
        for (column, value) in near
            .columns
            .iter_mut()
            .zip(&found)
            .filter(|(column, _)| column.is_integer)
        {
            column.restrict(value.floor() - 2.0, value.ceil() + 2.0);
        }
        found = near.run(&inner.program, &stop.with_gap(1e-3, 0.0)).values?;
    }
    inner.write(&found, &mut held);
    values.copy_from_slice(&held);
    Some(())
}

/// Turns those switches that cannot stay as they are. It frees them all, at a steep price for leaving their value.
fn mend_switches(program: &Program, values: &mut [f64], worths: &[f64], stop: &Stop) -> Option<()> {
    const MOST_ROUNDS: usize = 12;
    let mut relaxation = Relaxation::new(program, stop)?;
    let mut gains = program.objective.clone();
    let steep = 100.0 * worths.iter().copied().fold(0.0, f64::max) * program.objective_scale;
    let (owned, lots): (Vec<_>, Vec<_>) = program
        .switches()
        .partition(|&switch| matches!(program.columns[switch].role, Role::Owned(..)));
    owned
        .iter()
        .for_each(|&column| relaxation.set_bounds(column, (values[column], values[column])));
    gains.extend(lots.iter().map(|&switch| {
        (
            switch,
            if values[switch] > 0.5 {
                0.01 * steep
            } else {
                -steep
            },
        )
    }));
    relaxation.set_gains(&gains);
    let off = Vec::from_iter(lots.iter().copied().filter(|&switch| values[switch] < 0.5));
    off.iter()
        .for_each(|&switch| relaxation.set_bounds(switch, (0.0, 0.0)));
    for _ in 0..MOST_ROUNDS {
        if relaxation.solve() == End::Infeasible {
            for &switch in off.iter().filter(|&&switch| values[switch] < 0.5) {
                relaxation.set_bounds(switch, (0.0, program.columns[switch].high));
            }
        }
        (relaxation.solve() == End::Solved).then_some(())?;
        let strays = Vec::from_iter(
            lots.iter()
                .copied()
                .filter(|&switch| (relaxation.values[switch] - values[switch]).abs() > 1e-7),
        );
        if strays.is_empty() {
            return Some(());
        }
        // What cannot be on goes off first, as that may be all it takes.
        let has_too_many = strays.iter().any(|&switch| values[switch] > 0.5);
        for switch in strays {
            if (values[switch] > 0.5) == has_too_many {
                values[switch] = 1.0 - values[switch];
                relaxation.set_bounds(switch, (values[switch], values[switch]));
            }
        }
    }
    None
}

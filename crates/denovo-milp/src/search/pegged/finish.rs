//! Turns whole switches and rough amounts into a plan, one future at a time.

use std::collections::HashSet;

use denovo_model::tolerance::DUST;
use denovo_model::{Measure, System};
use rayon::prelude::*;

use super::futures::Futures;
use crate::highs::{Attempt, End, Relaxation};
use crate::program::{Program, Role, Row, RowName, sum_at};
use crate::search::best::with_whole_columns_fixed;
use crate::search::improve::{Owner, Shared, place_of, round_quantities};
use crate::search::share::Part;
use crate::settings::Stop;

/// What it is worth to keep to a rough amount or a switch, as a multiple of the worth of the column itself.
const FIRMNESS: f64 = 5.0;
/// What it is worth to keep a switch on, as a multiple of the largest gain. Keeping one off is worth as much more.
const STEEP: f64 = 10.0;
/// The share of the score by which HiGHS's choices may fall short of its best, unless a stop allows more.
pub(super) const ALLOWANCE: f64 = 0.005;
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
        let mut first = futures.group(&futures.typical(1), 1.0, &sketch.gains);
        keep_to_commitments(system, &mut first, futures.shared(), sketch);
        let found = made_whole(system, &first.program, first.read(&sketch.values), stop)?;
        first.write(&found, &mut values);
    }
    let solve = |future| {
        let part = futures.alone(future, &sketch.gains, &values);
        Some((
            made_whole(system, &part.program, part.read(&sketch.values), stop)?,
            part,
        ))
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
                        (RowName::BatchMin(..), &[(made, a), (_, b)]) if made == at => Some(-b / a),
                        _ => None,
                    });
                column.restrict(0.0, value.max(least.unwrap_or(0.0)).max(column.low).round());
            }
            _ => {}
        }
    }
}

/// Whole values for a program, with the switches of `values` as far as they allow any.
pub(super) fn made_whole(
    system: &System,
    program: &Program,
    mut values: Vec<f64>,
    stop: &Stop,
) -> Option<Vec<f64>> {
    if with_switches_fixed(program, &mut values, stop).is_none() {
        mend_switches(system, program, &mut values, stop)?;
        with_switches_fixed(program, &mut values, stop)?;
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
        let excess = sum_at(&row.terms, &held) - row.bound;
        row.terms.iter().any(|term| is_free[term.0])
            || excess <= 1e-6 && (!row.is_equality || excess >= -1e-6)
    };
    program.rows.iter().all(is_kept).then_some(())?;
    let inner = Part::new(program, &[], &is_free, &held, Shared::Exact);
    let mut found = round_quantities(&inner.program, stop)?;
    if inner.program.has_fractions(&found) {
        let mut near = Attempt::glance(&inner.program, NODES);
        for (column, value) in near
            .columns
            .iter_mut()
            .zip(&found)
            .filter(|(column, _)| column.is_integer)
        {
            column.restrict(value.floor() - 2.0, value.ceil() + 2.0);
        }
        found = near
            .run(
                &inner.program,
                &stop.with_gap(ALLOWANCE / 5.0, stop.absolute_gap / 5.0),
            )
            .values?;
        // A tree search can leave an order just short of a break. A vertex does not.
        let vertex = with_whole_columns_fixed(&near, &found).run(&inner.program, stop);
        found = vertex.values.unwrap_or(found);
    }
    inner.write(&found, &mut held);
    values.copy_from_slice(&held);
    Some(())
}

/// Turns those switches that cannot stay as they are. A linear program with a steep price on every change finds them. HiGHS then
/// decides them anew, with those of the same item and period.
fn mend_switches(
    system: &System,
    program: &Program,
    values: &mut [f64],
    stop: &Stop,
) -> Option<()> {
    let place = |switch: usize| match place_of(program.columns[switch].role)? {
        (Owner::Source(source), t) => Some((system.store_of(source), t)),
        (Owner::Item(item), t) => Some((item, t)),
        _ => None,
    };
    let (gains, mut mended) = (program.gains(), program.clone());
    let steep = STEEP * gains.iter().fold(1.0, |most, gain| gain.abs().max(most));
    let lots = Vec::from_iter(program.switches().filter(|&switch| place(switch).is_some()));
    for at in program
        .switches()
        .filter(|&at| matches!(program.columns[at].role, Role::Owned(..)))
    {
        mended.columns[at].restrict(values[at], values[at]);
    }
    let held_by = |is_held: &dyn Fn(usize) -> bool| {
        let held = lots.iter().copied().filter(|&at| is_held(at));
        let prices = held.map(|at| {
            (
                at,
                if values[at] > 0.5 {
                    steep - gains[at]
                } else {
                    -STEEP * steep
                },
            )
        });
        Vec::from_iter(program.objective.iter().copied().chain(prices))
    };
    mended.objective = held_by(&|_| true);
    let mut relaxation = Relaxation::new(&mended, stop)?;
    (relaxation.solve() == End::Solved).then_some(())?;
    let strays = lots
        .iter()
        .copied()
        .filter(|&at| (relaxation.values[at] - values[at]).abs() > DUST);
    let open: HashSet<_> = strays.map(place).collect();
    let is_held = |at: usize| !open.contains(&place(at));
    mended.objective = held_by(&is_held);
    let allowance = stop
        .absolute_gap
        .max(ALLOWANCE * program.score(&relaxation.values).abs());
    // The others are fixed, which is quick. If that fails, those that are on may go off.
    let found = [1.0, 0.0].into_iter().find_map(|firmness: f64| {
        let mut attempt = Attempt::glance(&mended, NODES).relaxing(|column| !column.is_switch());
        for &at in lots.iter().filter(|&&at| is_held(at)) {
            attempt.columns[at].restrict(firmness * values[at], values[at]);
        }
        attempt
            .run(&mended, &stop.with_gap(0.0, allowance).after_share(0.5))
            .values
    })?;
    program
        .switches()
        .for_each(|at| values[at] = found[at].round());
    Some(())
}

//! From decided switches to a plan in whole quantities.

use denovo_model::Measure;
use denovo_model::tolerance::GAP_OF_A_REPAIR;

use super::dive::Dive;
use super::is_fraction;
use super::neighbourhood::Neighbourhoods;
use super::part::Shared;
use crate::highs::{Attempt, Relaxation};
use crate::program::{Column, Program, Role};
use crate::search::best::Best;
use crate::search::share::Part;
use crate::settings::Stop;

/// The share of the score that all the cheap roundings together may cost.
const CHEAP: f64 = 0.01;
/// After this many passes no sale may grow, so that money set free is not spent in ever new fractions.
const FREE_PASSES: usize = 1;
const MOST_PASSES: usize = 12;
/// Switches in the neighbourhood of a quantity that could not be rounded.
const SIZE: usize = 12;
/// A neighbourhood with no solution is tried this often, each time twice as large.
const TRIES: u32 = 4;
/// How far a whole quantity may move in the first try. Wide ranges slow HiGHS down.
const REACH: f64 = 30.0;
const ROUNDING_NODES: u32 = 50;

/// Offers a plan with the choices of `values`, or where those allow no whole quantities, with choices near them.
pub(super) fn decide_quantities(
    neighbourhoods: &mut Neighbourhoods,
    (values, is_choice): (&[f64], fn(&Column) -> bool),
    best: &mut Best,
    stop: &Stop,
) -> Option<()> {
    let (program, mut values) = (neighbourhoods.program, values.to_vec());
    let mut is_free: Vec<bool> = program
        .columns
        .iter()
        .map(|column| !is_choice(column))
        .collect();
    for link in &program.links {
        values[link.switch] = values[link.switch].round();
        if values[link.switch] == 0.0 {
            (is_free[link.quantity], values[link.quantity]) = (false, 0.0);
        }
    }
    let part = Part::new(program, &[], &is_free, &values, Shared::Kept);
    part.write(&round_quantities(&part.program, stop)?, &mut values);
    let allowance = GAP_OF_A_REPAIR * program.score(&values).abs();
    while let Some(seed) = neighbourhoods
        .first(|column| program.columns[column].is_integer && is_fraction(values[column]))
    {
        (0..=TRIES).find(|&failures| {
            let is_free = neighbourhoods.for_repair(seed, SIZE << failures, 2 + failures as usize);
            Part::new(program, &[], &is_free, &values, Shared::Kept).make_whole(
                &mut values,
                |column| failures == 0 || neighbourhoods.is_at(column, seed),
                REACH * f64::from(1 << (2 * failures)),
                allowance,
                stop,
            )
        })?;
    }
    best.consider(program, &values);
    best.report(f64::NEG_INFINITY, f64::INFINITY);
    Some(())
}

/// Values of a program without switches, whole but for the few columns that could go neither way.
pub(in crate::search) fn round_quantities(program: &Program, stop: &Stop) -> Option<Vec<f64>> {
    let mut dive = Dive::new(Relaxation::new(program, stop)?, stop.after_share(0.1))?;
    let whole = (0..program.columns.len()).filter(|&column| program.columns[column].is_integer);
    // Packs go up and products down, which keeps every material covered.
    let mut stages = [
        (Vec::new(), false),
        (Vec::new(), true),
        (Vec::new(), false),
        (Vec::new(), false),
    ];
    for column in whole.clone() {
        let stage = match program.columns[column].role {
            Role::Multiples(..) => 0,
            Role::Packs(..) => 1,
            Role::Measure(Measure::Made(..)) => 2,
            _ => 3,
        };
        stages[stage].0.push(column);
    }
    let count = dive.fractions(&whole.collect::<Vec<_>>(), false).len();
    dive.cheap = CHEAP * dive.relaxation.score.abs() / (count + 50) as f64;
    for pass in 0..MOST_PASSES {
        for &column in stages[2..]
            .iter()
            .flat_map(|(columns, _)| columns)
            .filter(|_| pass == FREE_PASSES)
        {
            let (low, high) = dive.relaxation.bounds(column);
            dive.relaxation.set_bounds(
                column,
                (low, high.min(dive.relaxation.values[column].ceil())),
            );
        }
        for (columns, is_up) in &stages {
            dive.round(dive.fractions(columns, *is_up))?;
        }
    }
    Some(dive.relaxation.values)
}

/// Has HiGHS look for whole quantities close to `values`, with the same switches.
pub(in crate::search) fn round_nearby(
    program: &Program,
    values: &[f64],
    best: &mut Best,
    stop: &Stop,
) {
    let mut nearby = Attempt {
        max_nodes: Some(ROUNDING_NODES),
        with_presolve: true,
        ..Attempt::of(program)
    };
    for (column, value) in nearby
        .columns
        .iter_mut()
        .zip(values)
        .filter(|(column, _)| column.is_integer)
    {
        let reach = if column.is_switch() { 0.0 } else { 2.0 };
        column.restrict(value.round() - reach, value.round() + reach);
    }
    if let Some(values) = nearby.run(program, stop).values {
        best.consider_branched(program, &nearby, &values);
    }
}

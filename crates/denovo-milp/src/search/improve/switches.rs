//! Decides every switch by a dive on the tightened relaxation.

use std::collections::HashSet;

use super::dive::{Dive, Rounding};
use super::is_fraction;
use super::neighbourhood::place_of;
use crate::formulation::Cuts;
use crate::highs::{End, Relaxation};
use crate::program::{Program, Role};
use crate::settings::Stop;

/// The share of the score that all the cheap roundings together may cost.
const CHEAP: f64 = 0.06;
/// The share of all that is at stake which is decided at a time.
const BATCH: f64 = 0.25;
/// So much of the score may always be at stake at once.
const SMALL_IMPACT: f64 = 0.005;
/// A switch with this share of the score at stake goes early, however little it is on.
const LARGE_IMPACT: f64 = 0.01;
/// A switch that costs this share of the score either way shows that earlier roundings were wrong.
const COST_OF_A_DEAD_END: f64 = 0.02;
const MOST_RETREATS: usize = 3;
/// After these shares of its time, batches are doubled, then hold all that is open, and then no further switch may open.
const SHARES_OF_TIME: [f64; 3] = [0.27, 0.53, 0.63];

/// Values with every switch whole. Those that are nearly on and have much at stake go first, while the rest can still adapt.
pub(super) fn decide_switches<'a>(
    relaxation: Relaxation,
    program: &Program,
    cuts: &Cuts,
    due: &Stop<'a>,
) -> Option<Vec<f64>> {
    let switches: Vec<usize> = program.switches().collect();
    let [hurry, pace, closing] = SHARES_OF_TIME.map(|share| due.after_share(share));
    let mut dive = Dive::new(relaxation, pace)?;
    let count = dive.fractions(&switches, true).len();
    dive.cheap = CHEAP * dive.relaxation.score.abs() / (count + 50) as f64;
    let (mut history, mut retreats) = (Vec::new(), 0);
    while !dive.stuck.contains(&true) {
        let open = dive.fractions(&switches, true);
        if open.is_empty() {
            return Some(dive.relaxation.values);
        }
        let batch_factor = match (hurry.is_reached(), pace.is_reached()) {
            (_, true) => 4.0,
            (true, _) => 2.0,
            _ => 1.0,
        };
        let batch = next_batch(open, program, &mut dive.relaxation, batch_factor);
        if closing.is_reached() {
            keep_off(&switches, &mut dive.relaxation);
        }
        let bounds: Vec<_> = switches
            .iter()
            .map(|&column| dive.relaxation.bounds(column))
            .collect();
        dive.dearest = None;
        dive.round(batch)?;
        let dead_end = if hurry.is_reached() {
            f64::MAX
        } else {
            COST_OF_A_DEAD_END * dive.relaxation.score.abs()
        };
        match dive
            .dearest
            .filter(|&(cost, _)| cost > dead_end && retreats < MOST_RETREATS)
        {
            // Earlier roundings have led into a corner. The later half is undone, and the dearest switch goes first.
            Some((_, dearest)) => {
                retreats += 1;
                let freed = history.drain(history.len() / 2..).next().unwrap_or(bounds);
                for (&column, bounds) in switches.iter().zip(freed) {
                    dive.relaxation.set_bounds(column, bounds);
                }
                dive.stuck.fill(false);
                (dive.relaxation.solve() == End::Solved).then_some(())?;
                dive.round_best_way(dearest)?;
            }
            None => history.push(bounds),
        }
        if !pace.is_reached() {
            let broken = cuts.broken_by(&dive.relaxation.values);
            dive.relaxation.add_rows(&broken);
            (dive.relaxation.solve() == End::Solved).then_some(())?;
        }
    }
    None
}

fn keep_off(switches: &[usize], relaxation: &mut Relaxation) {
    for &column in switches {
        if relaxation.values[column] <= 0.0 {
            relaxation.set_bounds(column, (0.0, 0.0));
        }
    }
}

fn next_batch(
    mut open: Vec<Rounding>,
    program: &Program,
    relaxation: &mut Relaxation,
    batch_factor: f64,
) -> Vec<Rounding> {
    let impacts = impacts(program, relaxation);
    let large = LARGE_IMPACT * relaxation.score.abs();
    let rank = |rounding: &Rounding| match impacts[rounding.column] {
        impact if impact > large => impact,
        impact => rounding.value.fract().powi(3) * impact,
    };
    open.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
    let total: f64 = open.iter().map(|rounding| impacts[rounding.column]).sum();
    let mut room = batch_factor * (BATCH * total).max(SMALL_IMPACT * relaxation.score.abs());
    // Two switches of one item and period often stand in for each other.
    let mut places = HashSet::new();
    open.retain_mut(|rounding| {
        let is_taken =
            room >= 0.0 && places.insert(place_of(program.columns[rounding.column].role));
        room -= f64::from(is_taken) * impacts[rounding.column];
        rounding.is_up = rounding.value.fract() >= 0.5;
        is_taken
    });
    open
}

/// By switch: the worth of the quantity that would come or go if it were rounded, at the relaxation's prices.
fn impacts(program: &Program, relaxation: &mut Relaxation) -> Vec<f64> {
    let mut worth = vec![0.0; program.columns.len()];
    for (row, dual) in program
        .rows
        .iter()
        .zip(relaxation.duals())
        .filter(|&(_, dual)| dual != 0.0)
    {
        row.terms
            .iter()
            .for_each(|&(column, c)| worth[column] += (c * dual).abs() / program.objective_scale);
    }
    let (values, mut impacts) = (&relaxation.values, vec![0.0; worth.len()]);
    for link in program
        .links
        .iter()
        .filter(|link| is_fraction(values[link.switch]))
    {
        let on = values[link.switch];
        impacts[link.switch] +=
            worth[link.quantity] * values[link.quantity] * (1.0 - on) / on.max(0.1);
    }
    for column in program
        .switches()
        .filter(|&column| matches!(program.columns[column].role, Role::Owned(..)))
    {
        impacts[column] = worth[column] * (values[column] - values[column].round()).abs();
    }
    impacts
}

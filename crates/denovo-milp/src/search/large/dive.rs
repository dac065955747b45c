//! Makes a relaxation's columns whole by rounding many at a time and solving again.
//!
//! A rounding that costs much is taken back and halved, until the one dear column is found and tried both ways.

use std::collections::HashSet;

use denovo_model::Measure;

use super::is_fraction;
use super::neighbourhood::place_of;
use crate::formulation::Cuts;
use crate::highs::{End, Relaxation};
use crate::program::{Program, Role};
use crate::settings::Stop;

/// The share of the score that all the cheap roundings of switches together may cost.
const CHEAP_FOR_SWITCHES: f64 = 0.06;
/// The same for quantities.
const CHEAP_FOR_QUANTITIES: f64 = 0.01;
/// When time runs short, roundings may cost this many times more.
const HASTE: f64 = 8.0;
/// The share of all that is at stake which is decided at a time.
const BATCH: f64 = 0.25;
/// So much of the score may always be at stake at once.
const SMALL_STAKE: f64 = 0.005;
/// A switch that is less on than this is first tried off.
const FAINT: f64 = 0.1;
/// A switch that costs this share of the score either way shows that earlier roundings were wrong.
const RUINOUS: f64 = 0.02;
const MOST_RETREATS: usize = 3;
/// After this many passes no sale may grow, so that money set free is not spent in ever new fractions.
const FREE_PASSES: usize = 1;
const MOST_PASSES: usize = 12;

/// A column, and a value that it is to get away from.
#[derive(Clone, Copy)]
struct Rounding {
    column: usize,
    value: f64,
    is_up: bool,
}

struct Dive<'a> {
    relaxation: Relaxation<'a>,
    /// By column: it could go neither way.
    stuck: Vec<bool>,
    /// The rounding that cost most even the cheaper way, with that cost.
    dearest: Option<(f64, Rounding)>,
    /// What one rounding may cost without a second look.
    cheap: f64,
    /// When time begins to run short.
    hurry: Stop<'a>,
}

impl Dive<'_> {
    fn round(&mut self, batch: &[Rounding]) {
        let batch: Vec<Rounding> = batch
            .iter()
            .filter_map(|&rounding| self.still_open(rounding))
            .collect();
        if batch.is_empty() {
            return;
        }
        let (before, values) = (self.relaxation.score, self.relaxation.values.clone());
        let bounds: Vec<_> = batch
            .iter()
            .map(|rounding| self.relaxation.bounds(rounding.column))
            .collect();
        let score = self.attempt(&batch, &bounds);
        let cheap = self.cheap * if self.hurry.is_reached() { HASTE } else { 1.0 };
        if score >= before - cheap * (batch.len() + 4) as f64 {
            return;
        }
        if let [rounding] = batch[..] {
            let other = self.attempt(
                &[Rounding {
                    is_up: !rounding.is_up,
                    ..rounding
                }],
                &bounds,
            );
            let cost = before - score.max(other);
            if self.dearest.is_none_or(|(dearest, _)| cost > dearest) {
                self.dearest = Some((cost, rounding));
            }
            if (other.is_finite() && other >= score)
                || (score.is_finite() && self.attempt(&batch, &bounds).is_finite())
            {
                return;
            }
            self.stuck[rounding.column] = true;
        }
        batch
            .iter()
            .zip(bounds)
            .for_each(|(rounding, bounds)| self.relaxation.set_bounds(rounding.column, bounds));
        (self.relaxation.score, self.relaxation.values) = (before, values);
        // The dear one is likely to be near the front.
        let (first, second) = batch.split_at(batch.len().div_ceil(3));
        self.round(first);
        self.round(second);
    }

    /// Sets a switch the cheaper way, even if it is whole for now.
    fn round_best_way(&mut self, rounding: Rounding) {
        let (column, bounds) = (rounding.column, self.relaxation.bounds(rounding.column));
        if bounds.0 == bounds.1 {
            return;
        }
        let mut score_if = |is_up: bool| {
            self.attempt(
                &[Rounding {
                    column,
                    value: 0.5,
                    is_up,
                }],
                &[bounds],
            )
        };
        let (off, on) = (score_if(false), score_if(true));
        let score = if off > on { score_if(false) } else { on };
        self.stuck[column] = !score.is_finite();
    }

    /// Earlier roundings may have settled a column, or moved it.
    fn still_open(&self, rounding: Rounding) -> Option<Rounding> {
        let value = self.relaxation.values[rounding.column];
        (is_fraction(value) && !self.stuck[rounding.column])
            .then_some(Rounding { value, ..rounding })
    }

    /// The score with `batch` rounded within `bounds`, or minus infinity.
    fn attempt(&mut self, batch: &[Rounding], bounds: &[(f64, f64)]) -> f64 {
        for (rounding, &(low, high)) in batch.iter().zip(bounds) {
            let bounds = if rounding.is_up {
                (rounding.value.ceil(), high)
            } else {
                (low, rounding.value.floor())
            };
            self.relaxation.set_bounds(rounding.column, bounds);
        }
        if self.relaxation.solve() == End::Solved {
            self.relaxation.score
        } else {
            f64::NEG_INFINITY
        }
    }

    fn fractions(&self, columns: &[usize], is_up: bool) -> Vec<Rounding> {
        let rounding = |&column: &usize| {
            self.still_open(Rounding {
                column,
                value: 0.0,
                is_up,
            })
        };
        columns.iter().filter_map(rounding).collect()
    }
}

/// Values with every switch whole. Those that are nearly on and have much at stake go first, while the rest can still adapt.
pub(super) fn decide_switches<'a>(
    mut relaxation: Relaxation<'a>,
    program: &Program,
    cuts: &Cuts,
    hurry: &Stop<'a>,
) -> Option<Vec<f64>> {
    let switches: Vec<usize> = (0..program.columns.len())
        .filter(|&column| program.columns[column].is_switch())
        .collect();
    (relaxation.solve() == End::Solved).then_some(())?;
    let mut dive = Dive {
        relaxation,
        cheap: 0.0,
        dearest: None,
        hurry: *hurry,
        stuck: vec![false; program.columns.len()],
    };
    dive.cheap = CHEAP_FOR_SWITCHES * dive.relaxation.score.abs()
        / (dive.fractions(&switches, true).len() + 50) as f64;
    let (mut history, mut retreats) = (Vec::new(), 0);
    while !dive.stuck.contains(&true) {
        let mut open = dive.fractions(&switches, true);
        if open.is_empty() {
            return Some(dive.relaxation.values);
        }
        let stakes = stakes(program, &mut dive.relaxation);
        let rank = |rounding: &Rounding| rounding.value.powi(3) * stakes[rounding.column];
        open.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        let total: f64 = open.iter().map(|rounding| stakes[rounding.column]).sum();
        let haste = if hurry.is_reached() { 3.0 } else { 1.0 };
        let mut room = haste * (BATCH * total).max(SMALL_STAKE * dive.relaxation.score.abs());
        // Two switches of one item and period often stand in for each other.
        let mut places = HashSet::new();
        open.retain_mut(|rounding| {
            let is_taken =
                room >= 0.0 && places.insert(place_of(program.columns[rounding.column].role));
            room -= f64::from(is_taken) * stakes[rounding.column];
            rounding.is_up = rounding.value >= FAINT;
            is_taken
        });
        dive.dearest = None;
        let bounds: Vec<_> = switches
            .iter()
            .map(|&column| dive.relaxation.bounds(column))
            .collect();
        dive.round(&open);
        let is_cornered = dive
            .dearest
            .is_some_and(|(cost, _)| cost > RUINOUS * dive.relaxation.score.abs());
        if is_cornered && retreats < MOST_RETREATS {
            // Earlier roundings have led into a corner. The later half is undone, and the dearest switch goes first.
            retreats += 1;
            let freed = history
                .split_off(history.len() / 2)
                .into_iter()
                .next()
                .unwrap_or(bounds);
            switches
                .iter()
                .zip(freed)
                .for_each(|(&column, bounds)| dive.relaxation.set_bounds(column, bounds));
            dive.stuck.fill(false);
            (dive.relaxation.solve() == End::Solved).then_some(())?;
            dive.dearest
                .take()
                .into_iter()
                .for_each(|(_, rounding)| dive.round_best_way(rounding));
        } else {
            history.push(bounds);
        }
        if !hurry.is_reached() {
            dive.relaxation
                .add_rows(&cuts.broken_by(&dive.relaxation.values));
            (dive.relaxation.solve() == End::Solved).then_some(())?;
        }
    }
    None
}

/// By switch: the worth of the quantity that would come or go if it were rounded, at the relaxation's prices.
fn stakes(program: &Program, relaxation: &mut Relaxation) -> Vec<f64> {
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
    let (values, mut stakes) = (&relaxation.values, vec![0.0; worth.len()]);
    for link in program
        .links
        .iter()
        .filter(|link| is_fraction(values[link.switch]))
    {
        let on = values[link.switch];
        stakes[link.switch] +=
            worth[link.quantity] * values[link.quantity] * (1.0 - on) / on.max(0.1);
    }
    stakes
}

/// Values of a program without switches, whole but for the few columns that could go neither way.
pub(super) fn round_quantities(program: &Program, stop: &Stop) -> Option<Vec<f64>> {
    let mut relaxation = Relaxation::new(program, stop)?;
    (relaxation.solve() == End::Solved).then_some(())?;
    let mut dive = Dive {
        relaxation,
        cheap: 0.0,
        dearest: None,
        hurry: stop.after_share(0.3),
        stuck: vec![false; program.columns.len()],
    };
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
    dive.cheap = CHEAP_FOR_QUANTITIES * dive.relaxation.score.abs() / (count + 50) as f64;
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
            dive.round(&dive.fractions(columns, *is_up));
        }
    }
    Some(dive.relaxation.values)
}

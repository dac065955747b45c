//! Plans for several futures: a few typical ones settle the commitments, and each future is then planned by itself.

use std::time::{Duration, Instant};

use denovo_model::System;
use rayon::prelude::*;

use super::finish::finish;
use super::futures::Futures;
use super::{Pegged, affordable};
use crate::program::Program;
use crate::settings::Stop;

/// The most futures that settle the commitments, their steps, and their share of the time left.
const MOST_TYPICAL: usize = 10;
const COMMITTING_STEPS: usize = 4200;
const FOR_COMMITTING: f64 = 0.4;
/// The steps for one future: where time allows, and at the least. Finishing its plan takes as long as the third.
const STEPS: usize = 2400;
const FEWEST_STEPS: usize = 360;
const FINISHING_STEPS: usize = 900;

/// A plan for every future, as values of the whole program's columns.
pub(super) struct Hedge {
    /// By column: its gain, with the rows that tie futures together at their prices.
    gains: Vec<f64>,
    pub(super) values: Vec<f64>,
    /// By future: whether `values` has a plan for it.
    is_planned: Vec<bool>,
    /// What a step takes for one future.
    for_step: Duration,
}

/// The best values that roundings of a program's own relaxation give, and what its steps take. There are several
/// roundings only within a time limit.
fn planned(
    system: &System,
    program: &Program,
    (steps, seed): (usize, u64),
    pace: &Stop,
    stop: &Stop,
) -> Option<(Vec<f64>, Duration)> {
    let mut pegged = Pegged::new(system, program, stop)?;
    pegged.tighten(steps / 3, &pace.after_share(0.4), stop, |_| false);
    let (futures, mut best) = (Futures::new(system, program), None::<Vec<f64>>);
    for seed in seed.. {
        let began = Instant::now();
        let steps = affordable(steps * 2 / 3, 0.8, pegged.for_step, pace);
        let values = pegged
            .round(system, &futures, steps, seed, stop)
            .and_then(|sketch| finish(system, &futures, &sketch, stop));
        best = best
            .into_iter()
            .chain(values)
            .max_by(|one, other| program.score(one).total_cmp(&program.score(other)));
        if pace.deadline.is_none() || pace.comes_within(began.elapsed()) || stop.is_reached() {
            break;
        }
    }
    Some((best?, pegged.for_step))
}

impl Hedge {
    /// Settles the commitments. `for_step` is what a step takes for one future.
    pub(super) fn commit(
        system: &System,
        futures: &Futures,
        gains: Vec<f64>,
        for_step: Duration,
        stop: &Stop,
    ) -> Option<Self> {
        let (pace, steps) = (stop.after_share(FOR_COMMITTING), COMMITTING_STEPS);
        let count = (affordable(MOST_TYPICAL * steps, 1.0, for_step, &pace) / steps).max(2);
        let typical = futures.typical(count, &gains);
        let part = futures.part(&typical, &gains, None);
        let (found, for_step) = planned(system, &part.program, (steps, 0), &pace, stop)?;
        let (mut values, mut is_planned) = (vec![0.0; gains.len()], vec![false; futures.count()]);
        part.write(&found, &mut values);
        typical
            .iter()
            .for_each(|&(future, _)| is_planned[future] = true);
        Some(Self {
            gains,
            values,
            is_planned,
            for_step: for_step / typical.len() as u32,
        })
    }

    pub(super) fn unplanned(&self) -> Vec<usize> {
        (0..self.is_planned.len())
            .filter(|&future| !self.is_planned[future])
            .collect()
    }

    /// Plans these futures side by side, and keeps the better plan for each.
    pub(super) fn plan(
        &mut self,
        system: &System,
        futures: &Futures,
        wanted: &[usize],
        seed: u64,
        stop: &Stop,
    ) {
        let threads = rayon::current_num_threads();
        for (done, batch) in wanted.chunks(4 * threads).enumerate() {
            if stop.is_reached() {
                return;
            }
            let left = (wanted.len() - done * 4 * threads).div_ceil(threads);
            let each =
                affordable(left * (STEPS + FINISHING_STEPS), 0.9, self.for_step, stop) / left;
            let steps = each.saturating_sub(FINISHING_STEPS).max(FEWEST_STEPS);
            let plan = |&future: &usize| {
                let part = futures.part(&[(future, 1.0)], &self.gains, Some(&self.values));
                let unpaced = Stop {
                    deadline: None,
                    ..*stop
                };
                let (found, _) = planned(system, &part.program, (steps, seed), &unpaced, stop)?;
                let before =
                    Vec::from_iter(part.positions.iter().map(|&column| self.values[column]));
                (!self.is_planned[future]
                    || part.program.score(&found) > part.program.score(&before))
                .then_some((future, part.positions, found))
            };
            for (future, positions, found) in batch.par_iter().filter_map(plan).collect::<Vec<_>>()
            {
                positions
                    .into_iter()
                    .zip(found)
                    .for_each(|(column, value)| self.values[column] = value);
                self.is_planned[future] = true;
            }
        }
    }
}

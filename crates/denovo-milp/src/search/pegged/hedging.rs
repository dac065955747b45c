//! Plans for several futures: a few typical ones settle the commitments, and each future is then planned by itself.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use denovo_model::System;
use rayon::prelude::*;

use super::finish::made_whole;
use super::futures::{Futures, Scaled};
use super::relaxation::{Pegged, affordable};
use crate::program::Program;
use crate::search::share::Part;
use crate::settings::Stop;

/// The most futures that settle the commitments, their steps, and their share of the time left.
const MOST_TYPICAL: usize = 10;
const COMMITTING_STEPS: usize = 4200;
const FOR_COMMITTING: f64 = 0.35;
/// Under a time limit, one is rounded up to so many times. With more of them, luck evens out.
const MOST_ROUNDS: u64 = 20;
/// The steps for one future's own relaxation.
const STEPS: usize = 2400;
/// Between two looks for a future that has no plan.
const BATCH: usize = 16;

/// A plan for every future, as values of the whole program's columns.
pub(super) struct Hedge<'a> {
    system: &'a System,
    pub(super) futures: Futures<'a>,
    /// Of the ties, and by column the gains that they leave.
    pub(super) prices: Vec<f64>,
    gains: Vec<f64>,
    pub(super) values: Vec<f64>,
}

/// The best values that up to `rounds` of rounding a program's own relaxation give, and the prices of its rows. A round that
/// gives none does not count, the first time.
fn planned(
    system: &System,
    program: &Program,
    (steps, seed, rounds): (usize, u64, u64),
    (pace, stop): (&Stop, &Stop),
) -> Option<(Vec<f64>, Vec<f64>)> {
    let mut pegged = Pegged::new(system, program)?;
    pegged.tighten(steps / 3, &pace.after_share(0.4), stop, |_| false)?;
    let (futures, mut best) = (
        Futures::new(system, Cow::Borrowed(program)),
        None::<Vec<f64>>,
    );
    let steps = affordable(steps * 2 / 3, 0.8, pegged.for_step, pace);
    let (prices, width) = (
        pegged.prices(program),
        if rounds > 1 {
            rayon::current_num_threads() as u64
        } else {
            1
        },
    );
    let score = |values: &Vec<f64>| program.score(values);
    for round in 0..=rounds {
        let (began, first) = (Instant::now(), (seed * (rounds + 1) + round) * width);
        let all = pegged.round(
            (system, &futures),
            steps,
            (first..first + width, best.as_deref()),
            stop,
        );
        let finished = all
            .into_iter()
            .filter(|rounded| rounded.is_finished)
            .map(|rounded| rounded.values);
        best = finished
            .chain(best)
            .max_by(|one, other| score(one).total_cmp(&score(other)));
        if best.is_some() && (round + 1 == rounds || pace.comes_within(began.elapsed())) {
            break;
        }
    }
    Some((best?, prices))
}

/// What a step takes for one future, if there is a time limit to keep.
fn time_of_a_step(system: &System, futures: &Futures, stop: &Stop) -> Option<Duration> {
    stop.deadline?;
    let mut pegged = Pegged::new(system, &futures.sample(&futures.typical(1)).program)?;
    pegged.tighten(STEPS / 16, &stop.after_share(0.01), stop, |_| true)?;
    Some(pegged.for_step)
}

impl<'a> Hedge<'a> {
    /// Settles the commitments for typical futures and the `awkward` ones, and plans all others around them. The error
    /// is a future for which that found no plan, if there is one.
    pub(super) fn new(
        (system, futures): (&'a System, Futures<'a>),
        awkward: &[usize],
        seed: u64,
        stop: &Stop,
    ) -> Result<Self, Option<usize>> {
        let for_step = time_of_a_step(system, &futures, stop).unwrap_or_default();
        let (pace, steps) = (stop.after_share(FOR_COMMITTING), COMMITTING_STEPS);
        let count = (affordable(MOST_TYPICAL * steps, 1.0, for_step, &pace) / steps).max(2);
        let mut typical: Vec<Scaled> = futures.typical(count);
        for &future in awkward {
            if typical.iter().all(|other| other.0 != future) {
                typical.push((future, 1.0));
            }
        }
        let part = futures.sample(&typical);
        let rounds = (stop.deadline).map_or(1, |_| MOST_ROUNDS.div_ceil(typical.len() as u64));
        let (found, prices) =
            planned(system, &part.program, (steps, seed, rounds), (&pace, stop)).ok_or(None)?;
        let (prices, mut values) = (
            futures.of_sampled_ties(&prices),
            vec![0.0; futures.program.columns.len()],
        );
        part.write(&found, &mut values);
        let mut hedge = Self {
            system,
            gains: futures.gains(&prices),
            futures,
            prices,
            values,
        };

        let typical = Vec::from_iter(typical.iter().map(|future| future.0));
        let others =
            Vec::from_iter((0..hedge.futures.count()).filter(|future| !typical.contains(future)));
        for batch in others.chunks(BATCH) {
            let plan = |&future: &usize| {
                let part = hedge.alone(future);
                let like = hedge.futures.nearest(future, &typical);
                let found = like.and_then(|other| hedge.copied(&part, other, stop));
                match found.or_else(|| hedge.own(&part, seed, stop)) {
                    Some(found) => Ok((part, found)),
                    None => Err(Some(future).filter(|_| !stop.is_reached())),
                }
            };
            for plan in batch.par_iter().map(plan).collect::<Vec<_>>() {
                let (part, found) = plan?;
                part.write(&found, &mut hedge.values);
            }
        }
        Ok(hedge)
    }

    fn alone(&self, future: usize) -> Part {
        self.futures.alone(future, &self.gains, &self.values)
    }

    /// A plan for the future of `part` with the switches of another, as far as they suit it.
    fn copied(&self, part: &Part, other: usize, stop: &Stop) -> Option<Vec<f64>> {
        let columns = part
            .program
            .columns
            .iter()
            .zip(self.futures.columns_of(other));
        let values = columns.map(|(column, &at)| self.values[at].max(column.low).min(column.high));
        made_whole(self.system, &part.program, values.collect(), stop)
    }

    /// A plan for the future of `part` from its own relaxation.
    fn own(&self, part: &Part, seed: u64, stop: &Stop) -> Option<Vec<f64>> {
        Some(planned(self.system, &part.program, (STEPS, seed, 1), (stop, stop))?.0)
    }

    /// Plans these futures again, side by side and each from its own relaxation, and keeps the better plan for each.
    pub(super) fn plan_again(&mut self, futures: &[usize], seed: u64, stop: &Stop) {
        let better = |&future: &usize| {
            let part = (!stop.is_reached()).then(|| self.alone(future))?;
            let (found, before) = (self.own(&part, seed, stop)?, part.read(&self.values));
            (part.program.score(&found) > part.program.score(&before)).then_some((part, found))
        };
        for (part, found) in futures.par_iter().filter_map(better).collect::<Vec<_>>() {
            part.write(&found, &mut self.values);
        }
    }
}

//! The bound for futures. They are split into small groups, each of which may commit to what suits it.
//!
//! That can only raise the sum of their scores, and does so little, since each group has futures of every size. A group fits
//! the processor's cache, and is solved in far fewer steps than all futures together.

use std::sync::atomic::{AtomicUsize, Ordering};

use denovo_model::System;
use rayon::prelude::*;

use super::futures::{Futures, Scaled};
use super::relaxation::Pegged;
use crate::settings::Stop;

/// How far to go: the most futures in a group, and the steps for each.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) group: usize,
    pub(super) steps: usize,
}

/// Tells `is_enough` each bound. `prices` are those of the ties. Futures that count for nothing are left out.
pub(super) fn bound(
    (system, futures): (&System, &Futures),
    prices: &[f64],
    Effort { group, steps }: Effort,
    (pace, stop): (&Stop, &Stop),
    mut is_enough: impl FnMut(f64) -> bool,
) -> Option<()> {
    let all: Vec<Scaled> = futures
        .ranked()
        .into_iter()
        .map(|future| (future, 1.0))
        .collect();
    let count = all.len().div_ceil(group);
    if count == 1 {
        let mut pegged = Pegged::new(system, &futures.sample(&all).program)?;
        return pegged.tighten(steps, pace, stop, is_enough);
    }
    let (gains, left) = (futures.gains(prices), AtomicUsize::new(count));
    let weight = |group: &[Scaled]| group.iter().map(|own| futures.weights[own.0]).sum::<f64>();
    let bound_of = |position: usize| {
        (!stop.is_reached()).then_some(())?;
        let turns = left
            .fetch_sub(1, Ordering::Relaxed)
            .div_ceil(rayon::current_num_threads());
        let pace = pace.after_share(1.0 / turns as f64);
        // Dealt out forth and back, so that no group has the lowest demands throughout.
        let is_own =
            |rank: &usize| [position, 2 * count - 1 - position].contains(&(rank % (2 * count)));
        let own = Vec::from_iter((0..all.len()).filter(is_own).map(|rank| all[rank]));
        let part = futures.group(&own, weight(&own) / weight(&all), &gains);
        let mut pegged = Pegged::new(system, &part.program)?;
        pegged.tighten(steps, &pace, stop, |_| false)?;
        Some(pegged.bound())
    };
    let bounds: Option<Vec<f64>> = (0..count)
        .into_par_iter()
        .with_max_len(1)
        .map(bound_of)
        .collect();
    is_enough(futures.beyond_gains(prices) + bounds?.iter().sum::<f64>());
    Some(())
}

//! The pegged relaxation of one program: its bound, its roundings, and the way back to that program's columns and rows.

use std::ops::Range;
use std::time::Duration;

use denovo_model::System;
use rayon::prelude::*;

use super::bound::mended_prices;
use super::finish::{Sketch, finish};
use super::futures::Futures;
use super::layout::Layout;
use super::machines::Machines;
use super::network::Network;
use super::plain::{Plain, plain};
use super::rounding::{Lean, Rounding};
use super::solver::{Solver, State};
use crate::program::{Column, Program};
use crate::settings::Stop;

/// Above this it takes too much memory, and the search does without it.
const MOST_SHARES: usize = 12_000_000;
/// The fewest and the most steps between two bounds.
const RUN: [usize; 2] = [40, 200];
/// Before so many steps, a fraction of a machine may be no more than an error.
const STEPS_BEFORE_SPLITS: usize = 800;
/// In one go.
const MOST_SPLITS: usize = 6;

/// So many steps, or as many as this share of the time left allows.
pub(super) fn affordable(steps: usize, share: f64, for_step: Duration, stop: &Stop) -> usize {
    let left = (stop.seconds_left()).map(|left| share * left / for_step.as_secs_f64());
    left.map_or(steps, |left| steps.min(left as usize))
}

pub(super) struct Pegged {
    layout: Layout,
    stand_ins: Vec<usize>,
    origins: Vec<usize>,
    machines: Machines,
    pub(super) steps: usize,
    /// What a step has taken lately.
    pub(super) for_step: Duration,
}

/// Whole values for a program.
pub(super) struct Rounded {
    pub(super) values: Vec<f64>,
    /// If not, only its switches are whole.
    pub(super) is_finished: bool,
}

impl Pegged {
    /// `program` has no tails. `None` if the relaxation is too large.
    pub(super) fn new(system: &System, program: &Program) -> Option<Self> {
        let Plain {
            mut program,
            stand_ins,
            origins,
        } = plain(system, program);
        let network = Network::new(system, &mut program, MOST_SHARES)?;
        let layout = Layout::new(program, &network);
        Some(Self {
            machines: Machines::new(system, &layout),
            layout,
            stand_ins,
            origins,
            steps: 0,
            for_step: Duration::from_nanos(1),
        })
    }

    /// Starts from where another relaxation ended, if that one has the same shape.
    pub(super) fn start_from(&mut self, other: &State) -> bool {
        self.machines.root().take_point_of(other)
    }

    pub(super) fn bound(&self) -> f64 {
        self.machines.best().0
    }

    /// Of the part of the search that has that bound.
    pub(super) fn state(&self) -> &State {
        &self.machines.best().1
    }

    /// Goes on to so many steps in all, and then searches over the machines, as far as `pace` allows. `is_enough` is
    /// told each bound.
    pub(super) fn tighten(
        &mut self,
        steps: usize,
        pace: &Stop,
        stop: &Stop,
        mut is_enough: impl FnMut(f64) -> bool,
    ) -> Option<()> {
        let (before_splits, mut splits) = (steps.min(STEPS_BEFORE_SPLITS), 0);
        loop {
            let splits_now =
                self.steps >= before_splits && splits < MOST_SPLITS && self.machines.can_split();
            let sides = 1 + usize::from(splits_now);
            let wanted = self.steps.clamp(RUN[0], RUN[1]).min(steps / 2);
            let run = affordable(sides * wanted, 1.0, self.for_step, pace) / sides;
            if self.steps > 0 && (run < RUN[0] || self.steps >= steps && !splits_now) {
                return Some(());
            }
            self.for_step =
                self.machines
                    .search(&self.layout, run.max(RUN[0]), splits_now, stop)?;
            self.steps += run.max(RUN[0]);
            splits += usize::from(splits_now);
            if is_enough(self.bound()) {
                return Some(());
            }
        }
    }

    /// Rounds the relaxation of `futures` once for each seed, side by side and in about so many steps.
    pub(super) fn round(
        &self,
        of: (&System, &Futures),
        steps: usize,
        (seeds, known): (Range<u64>, Option<&[f64]>),
        stop: &Stop,
    ) -> Vec<Rounded> {
        let once = |seed| self.round_once(of, steps, Lean { seed, known }, stop);
        seeds.into_par_iter().filter_map(once).collect()
    }

    fn round_once(
        &self,
        (system, futures): (&System, &Futures),
        steps: usize,
        lean: Lean,
        stop: &Stop,
    ) -> Option<Rounded> {
        let (program, mut solver) = (
            &futures.program,
            Solver::new(&self.layout, self.state().clone()),
        );
        self.machines.fix(&mut solver, (steps / 40).max(20), stop)?;
        Rounding::new(&self.layout, system).run(&mut solver, steps, lean, stop)?;
        let sketch = Sketch {
            values: self.values_at(program, &solver.state),
            gains: futures.gains(&futures.of_ties(&self.prices(program))),
            worths: self.worths(program),
        };
        let finished = finish(system, futures, &sketch, stop);
        Some(Rounded {
            is_finished: finished.is_some(),
            values: finished.unwrap_or(sketch.values),
        })
    }

    /// By column of its `program`.
    pub(super) fn values(&self, program: &Program) -> Vec<f64> {
        self.values_at(program, self.state())
    }

    fn values_at(&self, program: &Program, state: &State) -> Vec<f64> {
        let totals = state.totals(&self.layout);
        let value = |(column, &stand_in): (&Column, &usize)| match state.ranges[stand_in] {
            (low, high) if low == high && column.is_switch() => low,
            _ => totals[stand_in] / column.unit,
        };
        (program.columns.iter().zip(&self.stand_ins).map(value)).collect()
    }

    fn worths(&self, program: &Program) -> Vec<f64> {
        let columns = program.columns.iter().zip(&self.layout.scales.worths);
        columns.map(|(column, worth)| worth * column.unit).collect()
    }

    /// By row of its `program`, for a unit of the row as it was stated.
    pub(super) fn prices(&self, program: &Program) -> Vec<f64> {
        let mut prices = vec![0.0; program.rows.len()];
        let own = self
            .origins
            .iter()
            .zip(mended_prices(&self.layout, self.state()));
        own.for_each(|(&row, price)| prices[row] = price);
        prices
    }
}

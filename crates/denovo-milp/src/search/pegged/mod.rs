//! A tight relaxation for models with many lots, which gives a bound and plans. docs/search.md says why its bound holds.

mod bound;
mod finish;
mod futures;
mod hedging;
mod machines;
mod network;
mod plain;
mod relaxed;
mod rounding;
mod scales;
mod solver;
mod step;

use std::time::Duration;

use denovo_model::{Model, System};

use crate::Query;
use crate::formulation::{Audience, formulate};
use crate::program::{Added, Column, Program, RowName, sum_at};
use crate::settings::Stop;
use finish::Sketch;
use futures::Futures;
use machines::Machines;
use network::Network;
use plain::Plain;
use relaxed::Relaxed;
use rounding::Rounding;
use solver::{Solver, State};
pub(super) use step::Pegging;

/// Above this it takes too much memory, and the search does without it.
const MOST_SHARES: usize = 12_000_000;

/// Before so many steps, a fraction of a machine may be no more than an error.
const STEPS_BEFORE_SPLITS: usize = 1000;
/// In one go.
const MOST_SPLITS: usize = 6;

/// The relaxation of a program, and the way back to that program's columns and rows.
struct Built {
    relaxed: Relaxed,
    stand_ins: Vec<usize>,
    origins: Vec<usize>,
    /// By row of the program: what ranks the futures of a tail.
    gains: Option<Vec<f64>>,
}

impl Built {
    fn new(system: &System, program: &Program, gains: Option<Vec<f64>>) -> Option<Self> {
        let Plain {
            program: mut plain,
            stand_ins,
            origins,
        } = plain::plain(system, program, gains.as_deref());
        let network = Network::new(system, &mut plain, MOST_SHARES)?;
        Some(Self {
            relaxed: Relaxed::new(plain, &network),
            stand_ins,
            origins,
            gains,
        })
    }

    /// A tail's weights go to the futures that do worst in a short solve for the mean.
    fn with_tails_weighed(system: &System, program: &Program, stop: &Stop) -> Option<Self> {
        const STEPS: usize = 120;
        let built = Self::new(system, program, None)?;
        if !program
            .rows
            .iter()
            .any(|row| row.name == RowName::Added(Added::Tail))
        {
            return Some(built);
        }
        let mut solver = Solver::new(&built.relaxed, State::first(&built.relaxed));
        solver.run(STEPS, stop)?;
        let values = built.values(program, &solver.state);
        let gains = program
            .rows
            .iter()
            .map(|row| (row.bound - sum_at(&row.terms, &values)) / row.scale);
        Self::new(system, program, Some(gains.collect()))
    }

    fn values(&self, program: &Program, state: &State) -> Vec<f64> {
        let totals = state.totals(&self.relaxed);
        let value = |(column, &stand_in): (&Column, &usize)| match state.ranges[stand_in] {
            (low, high) if low == high && column.is_switch() => low,
            _ => totals[stand_in] / column.unit,
        };
        program
            .columns
            .iter()
            .zip(&self.stand_ins)
            .map(value)
            .collect()
    }

    fn sketch(&self, futures: &Futures, state: &State) -> Sketch {
        let program = futures.program;
        let (ties, mut gains) = (futures.ties(), vec![0.0; program.columns.len()]);
        let mut weighed = plain::in_own_units(program);
        if futures.count() > 1 {
            plain::weigh_tails(&mut weighed, self.gains.as_deref());
        }
        weighed
            .objective
            .iter()
            .for_each(|&(column, c)| gains[column] += c);
        for (&origin, price) in self
            .origins
            .iter()
            .zip(&state.point.prices)
            .filter(|(origin, _)| ties[**origin])
        {
            weighed.rows[origin]
                .terms
                .iter()
                .for_each(|&(column, c)| gains[column] -= price * c);
        }
        let in_units = |amounts: &[f64]| {
            Vec::from_iter(
                amounts
                    .iter()
                    .zip(&program.columns)
                    .map(|(amount, column)| amount * column.unit),
            )
        };
        Sketch {
            values: self.values(program, state),
            gains: in_units(&gains),
            worths: in_units(&self.relaxed.scales.worths),
        }
    }
}

/// The bound of the relaxation alone, after so many steps and the search over machines that follows them.
pub fn pegged_bound(model: &Model, query: &Query, steps: usize) -> Option<f64> {
    let (system, stop) = (model.system(), Stop::default());
    let mut pegged = Pegged::new(system, &formulate(system, query, Audience::Solver), &stop)?;
    pegged.tighten(steps, &stop, &stop, |_| false);
    Some(pegged.machines.best().0)
}

/// So many steps, or as many as this share of the time left allows.
fn affordable(steps: usize, share: f64, for_step: Duration, stop: &Stop) -> usize {
    let left = stop
        .seconds_left()
        .map(|left| share * left / for_step.as_secs_f64());
    left.map_or(steps, |left| steps.min(left as usize))
}

/// A relaxation, as far as it is solved.
struct Pegged {
    built: Built,
    machines: Machines,
    steps: usize,
    /// What a step has taken lately.
    for_step: Duration,
}

impl Pegged {
    fn new(system: &System, program: &Program, stop: &Stop) -> Option<Self> {
        let built = Built::with_tails_weighed(system, program, stop)?;
        let machines = Machines::new(system, &built.relaxed);
        Some(Self {
            built,
            machines,
            steps: 0,
            for_step: Duration::from_nanos(1),
        })
    }

    /// Goes on to so many steps in all, and then searches over the machines, as far as `pace` allows. `is_enough` is
    /// told each bound.
    fn tighten(
        &mut self,
        steps: usize,
        pace: &Stop,
        stop: &Stop,
        mut is_enough: impl FnMut(f64) -> bool,
    ) -> Option<()> {
        const RUN: [usize; 2] = [40, 200];
        let before_splits = steps.min(STEPS_BEFORE_SPLITS);
        let (mut solver, mut splits) = (
            Solver::new(&self.built.relaxed, self.machines.best().1.clone()),
            0,
        );
        loop {
            let splits_now =
                self.steps >= before_splits && splits < MOST_SPLITS && self.machines.can_split();
            let sides = 1 + usize::from(splits_now);
            let run = affordable(
                sides * self.steps.clamp(RUN[0], RUN[1]).min(steps / 2),
                1.0,
                self.for_step,
                pace,
            ) / sides;
            if self.steps > 0 && (run < RUN[0] || self.steps >= steps && !splits_now) {
                return Some(());
            }
            self.machines
                .search(&mut solver, run.max(RUN[0]), splits_now, stop)?;
            (self.steps, self.for_step) = (self.steps + run.max(RUN[0]), solver.for_step);
            splits += usize::from(splits_now);
            if is_enough(self.machines.best().0) {
                return Some(());
            }
        }
    }

    /// Whole machines and switches, in about so many steps.
    fn round(
        &mut self,
        system: &System,
        futures: &Futures,
        steps: usize,
        seed: u64,
        stop: &Stop,
    ) -> Option<Sketch> {
        let mut solver = Solver::new(&self.built.relaxed, self.machines.best().1.clone());
        self.machines.fix(&mut solver, (steps / 40).max(20), stop)?;
        Rounding::new(&self.built.relaxed, system).run(&mut solver, steps, seed, stop)?;
        self.for_step = solver.for_step;
        Some(self.built.sketch(futures, &solver.state))
    }
}

//! What the steps of a search do with the pegged relaxation.

use std::time::Instant;

use super::finish::finish;
use super::futures::Futures;
use super::hedging::Hedge;
use super::{Pegged, affordable};
use crate::program::{Added, Program, RowName, sum_at};
use crate::search::best::Best;
use crate::settings::Stop;

/// The steps for a bound, and for a rounding, where time allows.
const BOUND_STEPS: usize = 1400;
const ROUNDING_STEPS: usize = 2800;
/// The most that each takes of the time left. Futures have a short first bound, and a long one once they have a plan.
const FOR_BOUND: f64 = 0.35;
const FOR_ROUNDING: f64 = 0.6;
const FOR_FIRST_BOUND: f64 = 0.1;
const FOR_LATER_BOUND: f64 = 0.8;

pub(in crate::search) struct Pegging {
    pegged: Pegged,
    hedge: Option<Hedge>,
    has_plan: bool,
    /// More time would not have changed its plan.
    pub(in crate::search) has_rounded_in_full: bool,
}

impl Pegging {
    /// Lowers the bound. `None` if the relaxation is too large, or there is no time for it.
    pub(in crate::search) fn relax(
        program: &Program,
        best: &mut Best,
        stop: &Stop,
    ) -> Option<Self> {
        // Futures get their plans from relaxations of their own, so their bound can wait.
        let pace = stop.after_share(if best.model.futures().len() > 1 {
            FOR_FIRST_BOUND
        } else {
            FOR_BOUND
        });
        let mut pegging = Self {
            pegged: Pegged::new(best.model.system(), program, stop)?,
            hedge: None,
            has_plan: false,
            has_rounded_in_full: false,
        };
        pegging.tighten(best, &pace, stop);
        Some(pegging)
    }

    fn tighten(&mut self, best: &mut Best, pace: &Stop, stop: &Stop) {
        let steps = self.pegged.steps + BOUND_STEPS;
        self.pegged.tighten(steps, pace, stop, |bound| {
            best.take_bound(bound);
            best.is_good_enough(stop)
        });
    }

    pub(in crate::search) fn values(&self, program: &Program) -> Vec<f64> {
        self.pegged
            .built
            .values(program, &self.pegged.machines.best().1)
    }

    pub(in crate::search) fn has_plan(&self) -> bool {
        self.has_plan
    }

    /// Offers a plan. Gives values with whole switches, even if they have led to none.
    pub(in crate::search) fn round(
        &mut self,
        program: &Program,
        best: &mut Best,
        stop: &Stop,
    ) -> Option<Vec<f64>> {
        const TRIES: u64 = 3;
        let system = best.model.system();
        let futures = Futures::new(system, program);
        let values = if futures.count() > 1 {
            let gains = self
                .pegged
                .built
                .sketch(&futures, &self.pegged.machines.best().1)
                .gains;
            let hedge = self.hedge.insert(Hedge::commit(
                system,
                &futures,
                gains,
                self.pegged.for_step / futures.count() as u32,
                stop,
            )?);
            (0..TRIES)
                .for_each(|seed| hedge.plan(system, &futures, &hedge.unplanned(), seed, stop));
            hedge.unplanned().is_empty().then(|| hedge.values.clone())?
        } else {
            let steps = affordable(ROUNDING_STEPS, FOR_ROUNDING, self.pegged.for_step, stop);
            let sketch = self.pegged.round(system, &futures, steps, 0, stop)?;
            self.has_rounded_in_full = steps == ROUNDING_STEPS;
            finish(system, &futures, &sketch, stop).unwrap_or(sketch.values)
        };
        self.has_plan = best.consider(program, &values);
        best.report(f64::NEG_INFINITY, f64::INFINITY);
        Some(values)
    }

    /// Until the time is up, takes turns to lower the bound and to plan the futures again.
    pub(in crate::search) fn go_on(
        &mut self,
        program: &Program,
        best: &mut Best,
        stop: &Stop,
    ) -> Option<()> {
        let system = best.model.system();
        let (futures, mut hedge) = (Futures::new(system, program), self.hedge.take()?);
        let mut pace = stop.after_share(FOR_LATER_BOUND);
        for seed in 10.. {
            self.tighten(best, &pace, stop);
            if best.is_good_enough(stop) || stop.is_reached() {
                break;
            }
            let began = Instant::now();
            hedge.plan(
                system,
                &futures,
                &worth_planning(&futures, &hedge.values, seed),
                seed,
                &stop.after_share(0.95),
            );
            best.consider(program, &hedge.values);
            best.report(f64::NEG_INFINITY, f64::INFINITY);
            pace = Stop {
                deadline: stop
                    .deadline
                    .min(Some(Instant::now() + began.elapsed() / 3)),
                ..*stop
            };
        }
        Some(())
    }
}

/// All futures, from another one on each time. Where the score has a tail, the worst of them come first.
fn worth_planning(futures: &Futures, values: &[f64], seed: u64) -> Vec<usize> {
    let tails = (futures.program.rows.iter()).filter(|row| row.name == RowName::Added(Added::Tail));
    let gains = Vec::from_iter(
        tails
            .take(futures.count())
            .map(|row| (row.bound - sum_at(&row.terms, values)) / row.scale),
    );
    let mut all = Vec::from_iter(0..futures.count());
    fastrand::Rng::with_seed(seed).shuffle(&mut all);
    if gains.len() == all.len() {
        all.sort_by(|&one, &other| gains[one].total_cmp(&gains[other]));
        all.truncate(all.len().div_ceil(4));
    }
    all
}

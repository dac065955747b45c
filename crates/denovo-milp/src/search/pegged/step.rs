//! What the steps of a search do with the pegged relaxation.

use std::time::{Duration, Instant};

use denovo_model::Model;

use super::finish::ALLOWANCE;
use super::futures::Futures;
use super::groups::{self, Effort};
use super::hedging::Hedge;
use super::relaxation::{Pegged, affordable};
use super::solver::State;
use super::tails::{SPREAD, guess, weighed};
use crate::Query;
use crate::formulation::{Audience, formulate};
use crate::program::Program;
use crate::search::best::Best;
use crate::settings::Stop;

/// The steps for a bound, and for a rounding, where time allows.
const BOUND_STEPS: usize = 1400;
const ROUNDING_STEPS: usize = 2200;
/// The most that each takes of the time left: the first bound and rounding, the later ones, and the bound of futures.
const FOR_BOUND: f64 = 0.35;
const FOR_ROUNDING: f64 = 0.7;
const FOR_REROUNDING: f64 = 0.6;
const FOR_BOUND_OF_FUTURES: f64 = 0.55;
/// Roundings in a row that may close less than this share of the gap.
const MOST_STALLS: usize = 4;
const STALL: f64 = 0.01;
/// It is given up if so many of its bounds are no lower than the linear relaxation's.
const BOUNDS_IN_VAIN: usize = 5;
/// The most futures that are bounded together.
const GROUP: usize = 6;
/// How often the commitments may be settled, each time for a better choice of futures.
const MOST_HEDGES: u64 = 3;

fn offer(program: &Program, values: &[f64], best: &mut Best) -> bool {
    let is_better = best.consider(program, values);
    best.report(f64::NEG_INFINITY, f64::INFINITY);
    is_better
}

fn take_bound(bound: f64, best: &mut Best, stop: &Stop) -> bool {
    best.take_bound(bound);
    best.is_good_enough(stop)
}

fn is_done(best: &Best, stop: &Stop) -> bool {
    stop.is_reached() || best.is_good_enough(stop)
}

fn has_stalled(before: f64, best: &Best) -> bool {
    best.plan.is_none() || best.score - before <= STALL * (best.bound - best.score)
}

/// For a model without futures.
pub(in crate::search) struct Pegging<'a> {
    futures: Futures<'a>,
    pegged: Pegged,
    /// What is kept for turning a rounding into a plan.
    for_finish: Duration,
}

impl<'a> Pegging<'a> {
    /// Lowers the bound, from where an `earlier` search ended. `None` if the relaxation is too large.
    pub(in crate::search) fn relax(
        program: &'a Program,
        (earlier, for_finish): (Option<&State>, Duration),
        best: &mut Best,
        stop: &Stop,
    ) -> Option<Self> {
        let (system, pace) = (
            best.model.system(),
            stop.sooner_by(for_finish).after_share(FOR_BOUND),
        );
        let futures = Futures::new(system, weighed(program, || guess(program, None), 0.0));
        let mut pegged = Pegged::new(system, &futures.program)?;
        let is_warm = earlier.is_some_and(|earlier| pegged.start_from(earlier));
        let steps = if is_warm {
            BOUND_STEPS / 2
        } else {
            BOUND_STEPS
        };
        let (known, mut bounds) = (best.bound, 0);
        pegged.tighten(steps, &pace, stop, |bound| {
            bounds += 1;
            take_bound(bound, best, stop) || bounds == BOUNDS_IN_VAIN && bound >= known
        });
        Some(Self {
            futures,
            pegged,
            for_finish,
        })
    }

    pub(in crate::search) fn state(&self) -> State {
        self.pegged.state().clone()
    }

    pub(in crate::search) fn values(&self) -> Vec<f64> {
        self.pegged.values(&self.futures.program)
    }

    /// Offers a plan. Gives values with whole switches, even if they have led to none.
    pub(in crate::search) fn round(
        &self,
        visit: u64,
        best: &mut Best,
        stop: &Stop,
    ) -> Vec<Vec<f64>> {
        self.round_from(None, visit << 16, best, stop)
    }

    /// A time limit allows a rounding of its own to each thread.
    fn round_from(
        &self,
        known: Option<&[f64]>,
        round: u64,
        best: &mut Best,
        stop: &Stop,
    ) -> Vec<Vec<f64>> {
        let of = (best.model.system(), &self.futures);
        // The score of a compromise may lie near 0.
        let stop = &stop.with_gap(0.0, ALLOWANCE * best.query.span);
        let steps = affordable(
            ROUNDING_STEPS,
            FOR_ROUNDING,
            self.pegged.for_step,
            &stop.sooner_by(self.for_finish),
        );
        let width = stop
            .deadline
            .map_or(1, |_| rayon::current_num_threads() as u64);
        let all = self
            .pegged
            .round(of, steps, (round * width..(round + 1) * width, known), stop);

        let all = Vec::from_iter(all.into_iter().map(|rounded| rounded.values));
        for values in &all {
            offer(&self.futures.program, values, best);
        }
        all
    }

    /// Takes turns to search on over the machines and to round near the best plan, while that pays.
    pub(in crate::search) fn round_again(&mut self, visit: u64, best: &mut Best, stop: &Stop) {
        let (pace, mut stalls) = (stop.after_share(FOR_REROUNDING), 0);
        let mut last = self.pegged.for_step * ROUNDING_STEPS as u32;
        for round in (visit << 16) + 1.. {
            if stalls == MOST_STALLS || pace.comes_within(last) || is_done(best, stop) {
                break;
            }
            let (began, before, known) = (
                Instant::now(),
                best.score,
                best.values(&self.futures.program),
            );
            let steps = self.pegged.steps;
            self.pegged
                .tighten(steps, &pace, stop, |bound| take_bound(bound, best, stop));
            self.round_from(known.as_deref(), round, best, stop);
            stalls = if has_stalled(before, best) {
                stalls + 1
            } else {
                0
            };
            last = began.elapsed();
        }
    }
}

/// For a model with futures.
pub(in crate::search) struct Hedging<'a> {
    program: &'a Program,
    hedge: Hedge<'a>,
}

impl<'a> Hedging<'a> {
    /// Offers a plan. The commitments are settled again if they leave a future without one, or if other futures turn out
    /// to be the worst.
    pub(in crate::search) fn plan(
        program: &'a Program,
        seed: u64,
        best: &mut Best<'a>,
        stop: &Stop,
    ) -> Option<Self> {
        let system = best.model.system();
        let by =
            |values: &dyn Fn() -> Vec<f64>| Futures::new(system, weighed(program, values, SPREAD));
        let (mut kept, mut awkward) = (None::<Hedge>, Vec::new());
        for attempt in 0..MOST_HEDGES {
            let futures = match &kept {
                None => by(&|| guess(program, best.values(program))),
                Some(kept) => by(&|| kept.values.clone()),
            };
            let is_new = |kept: &Hedge| {
                let moved = futures.weights.iter().zip(&kept.futures.weights);
                moved.map(|(new, old)| (new - old).abs()).sum::<f64>() > 0.5
            };
            if is_done(best, stop) || !kept.as_ref().is_none_or(is_new) {
                break;
            }
            match Hedge::new(
                (system, futures),
                &awkward,
                MOST_HEDGES * seed + attempt,
                &stop.with_gap(0.0, 0.0),
            ) {
                Ok(hedge) if offer(program, &hedge.values, best) || kept.is_none() => {
                    kept = Some(hedge)
                }
                Err(Some(future)) => awkward.push(future),
                _ => break,
            }
        }
        Some(Self {
            program,
            hedge: kept?,
        })
    }

    pub(in crate::search) fn values(&self) -> &[f64] {
        &self.hedge.values
    }

    /// Lowers the bound, with the weights of each tail on the futures that do worst in the best plan.
    pub(in crate::search) fn bound(
        hedging: Option<&Self>,
        program: &Program,
        best: &mut Best,
        stop: &Stop,
    ) {
        let (system, pace) = (best.model.system(), stop.after_share(FOR_BOUND_OF_FUTURES));
        let ranking = || {
            hedging.map_or_else(
                || guess(program, best.values(program)),
                |own| own.values().to_vec(),
            )
        };
        let futures = Futures::new(system, weighed(program, ranking, 0.0));
        let prices = hedging.map_or(&[][..], |own| &own.hedge.prices);
        let effort = Effort {
            group: GROUP,
            steps: BOUND_STEPS,
        };
        groups::bound((system, &futures), prices, effort, (&pace, stop), |bound| {
            take_bound(bound, best, stop)
        });
    }

    /// Plans the futures again from their own relaxations, while that pays.
    pub(in crate::search) fn plan_again(&mut self, best: &mut Best, stop: &Stop) {
        let (system, program) = (best.model.system(), self.program);
        for seed in 0.. {
            let ranking = || self.hedge.values.clone();
            let futures = Futures::new(system, weighed(program, ranking, 0.0));
            let (before, mut wanted) = (best.score, futures.ranked());
            // The time may not do for all.
            fastrand::Rng::with_seed(seed).shuffle(&mut wanted);
            self.hedge
                .plan_again(&wanted, seed, &stop.with_gap(0.0, 0.0).after_share(0.95));
            offer(program, &self.hedge.values, best);
            if has_stalled(before, best) || is_done(best, stop) {
                break;
            }
        }
    }
}

/// The bound of the relaxation alone, after so many steps and the search over machines that follows them. Futures come in
/// groups of at most `group`.
pub fn pegged_bound(model: &Model, query: &Query, steps: usize, group: usize) -> Option<f64> {
    let (system, stop) = (model.system(), Stop::default());
    let program = formulate(system, query, Audience::Solver);
    let futures = Futures::new(system, weighed(&program, || guess(&program, None), 0.0));
    let sample = futures.sample(&futures.typical(group));
    let mut pilot = Pegged::new(system, &sample.program)?;
    pilot.tighten(steps, &stop, &stop, |_| false)?;
    let (prices, mut last) = (
        futures.of_sampled_ties(&pilot.prices(&sample.program)),
        None,
    );
    groups::bound(
        (system, &futures),
        &prices,
        Effort { group, steps },
        (&stop, &stop),
        |bound| {
            last = Some(bound);
            false
        },
    );
    last
}

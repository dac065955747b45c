//! Improves the switches a neighbourhood at a time, with HiGHS, while quantities may be fractions.
//!
//! Within a neighbourhood money has the price that the whole relaxation gives it. A move counts only if that
//! relaxation, with the new switches, then has a higher score.

use std::time::{Duration, Instant};

use denovo_model::tolerance::{DUST, WORTH_A_MOVE};

use super::neighbourhood::Neighbourhoods;
use super::part::{Part, Shared};
use super::polish::polish;
use super::quantities::decide_quantities;
use super::set_switches;
use crate::highs::{End, Relaxation};
use crate::program::{Coefficients, Role, RowName, sum_at};
use crate::search::best::Best;
use crate::settings::Stop;

/// Switches in the first neighbourhoods. They grow when these give no more.
const FIRST_SIZE: usize = 40;
const LARGEST_SIZE: usize = 320;
/// Solving the whole relaxation takes as long as one neighbourhood for each so many switches.
const SWITCHES_PER_MOVE: usize = 2_000;
/// The time kept for the last rounding, as a multiple of the one before. The last move may run over too.
const ROUNDINGS_IN_RESERVE: f64 = 2.0;
/// The share of the gap that may be won without being turned into a plan.
const UNROUNDED: f64 = 0.2;
/// Shares of the gap lost in rounding, from which a plan is polished at once, and when the switches give no more.
const LOSS_FOR_A_POLISH: f64 = 0.4;
const LOSS_FOR_A_LAST_POLISH: f64 = 0.05;

pub(super) struct Improvement<'a> {
    neighbourhoods: Neighbourhoods<'a>,
    /// The solution that gave the bound.
    relaxed: Vec<f64>,
    /// With every switch set.
    relaxation: Relaxation<'a>,
    stop: &'a Stop<'a>,
    present: Point,
    /// How long the last rounding took, and what it lost.
    rounding: (Duration, f64),
    is_rounded: bool,
    /// The score after the last polish.
    polished: f64,
}

#[derive(Default)]
struct Point {
    values: Vec<f64>,
    duals: Vec<f64>,
    score: f64,
}

impl<'a> Improvement<'a> {
    pub(super) fn new(
        neighbourhoods: Neighbourhoods<'a>,
        relaxed: Vec<f64>,
        stop: &'a Stop<'a>,
    ) -> Option<Self> {
        let present = Point {
            score: f64::NEG_INFINITY,
            ..Point::default()
        };
        let relaxation = Relaxation::new(neighbourhoods.program, stop)?;
        Some(Self {
            neighbourhoods,
            relaxed,
            relaxation,
            stop,
            present,
            rounding: (Duration::ZERO, 0.0),
            is_rounded: false,
            polished: f64::NEG_INFINITY,
        })
    }

    /// Starts from the better of `decided` and the best plan. `goes_on` asks for another pass over all sizes.
    pub(super) fn run(
        mut self,
        decided: Option<Vec<f64>>,
        best: &mut Best,
        goes_on: impl Fn() -> bool,
    ) {
        let program = self.neighbourhoods.program;
        for start in decided.into_iter().chain(best.values(program)) {
            if program.score(&start) > self.present.score {
                self.move_to(&start);
            }
        }
        if self.present.values.is_empty() {
            return;
        }
        self.round(best);
        self.pass_over_sizes(best);
        let is_open = |best: &Best| best.plan.is_some() && !best.is_good_enough(self.stop);
        while goes_on() && is_open(best) && !self.stop.is_reached() {
            if self.before_last_rounding().is_reached() {
                polish(
                    &mut self.neighbourhoods,
                    &self.present.duals,
                    best,
                    self.stop,
                );
            } else {
                self.pass_over_sizes(best);
            }
        }
    }

    /// Tries ever larger neighbourhoods, each size until it gives no more.
    fn pass_over_sizes(&mut self, best: &mut Best) {
        let switches = self.neighbourhoods.program.switches().count();
        let (mut size, mut misses) = (FIRST_SIZE, 0);
        let stride = 1 + switches / SWITCHES_PER_MOVE;
        while size <= LARGEST_SIZE.min(switches / 2) && !best.is_good_enough(self.stop) {
            let until = self.before_last_rounding();
            if until.is_reached() {
                break;
            }
            misses = if self.improve(size, stride, &until) {
                0
            } else {
                misses + 1
            };
            if misses * stride > (switches / size).clamp(4, 40) {
                (size, misses) = (size * 3 / 2, 0);
            }
            // An interruption leaves no time to round, so much is never left unrounded.
            let expected = self.present.score - self.rounding.1;
            if self.stop.is_within_gap(expected, best.bound)
                || expected - best.score > UNROUNDED * (best.bound - best.score)
            {
                self.round(best);
            }
        }
        self.round(best);
        self.polish(best, LOSS_FOR_A_LAST_POLISH);
    }

    fn before_last_rounding(&self) -> Stop<'a> {
        let reserve = self.rounding.0.mul_f64(ROUNDINGS_IN_RESERVE);
        Stop {
            deadline: self.stop.deadline.map(|deadline| deadline - reserve),
            ..*self.stop
        }
    }

    /// Polishes the best plan once, if rounding has lost more than `share` of its gap.
    fn polish(&mut self, best: &mut Best, share: f64) {
        let lost = self.present.score - best.score;
        if best.score > self.polished && lost > share * (best.bound - best.score) {
            polish(
                &mut self.neighbourhoods,
                &self.present.duals,
                best,
                self.stop,
            );
            self.polished = best.score;
        }
    }

    /// Solves `stride` neighbourhoods in a row, and keeps what they found if the whole relaxation agrees.
    fn improve(&mut self, size: usize, stride: usize, until: &Stop) -> bool {
        let (mut values, mut has_moved) = (self.present.values.clone(), false);
        let worthwhile = WORTH_A_MOVE * self.present.score.abs();
        for _ in 0..stride {
            let is_free = self.neighbourhoods.at_random(size, &values, &self.relaxed);
            let part = Part::new(
                self.neighbourhoods.program,
                &self.neighbourhoods.cuts,
                &is_free,
                &values,
                Shared::Priced(&self.present.duals),
            );
            has_moved |= part.improve_switches(&mut values, worthwhile, until);
        }
        has_moved && self.move_to(&values)
    }

    /// Takes the switches of `values` if they give a higher score.
    fn move_to(&mut self, values: &[f64]) -> bool {
        set_switches(&mut self.relaxation, self.neighbourhoods.program, values);
        let is_better =
            self.relaxation.solve() == End::Solved && self.relaxation.score > self.present.score;
        if is_better {
            let relaxation = &mut self.relaxation;
            self.present = Point {
                duals: relaxation.duals(),
                values: relaxation.values.clone(),
                score: relaxation.score,
            };
            self.is_rounded = false;
            if let Some(tidier) = self.without_idle_switches() {
                self.move_to(&tidier);
            }
        }
        is_better
    }

    /// The present values with the switches off that let nothing through, if there are any.
    fn without_idle_switches(&self) -> Option<Vec<f64>> {
        let (program, present) = (self.neighbourhoods.program, &self.present.values);
        let mut values = present.clone();
        let is_needed = |switch: usize| {
            matches!(program.columns[switch].role, Role::Choose(_, true))
                || program.columns[switch].low > 0.0
        };
        for switch in program.switches().filter(|&column| !is_needed(column)) {
            values[switch] = 0.0;
        }
        for link in program
            .links
            .iter()
            .filter(|link| present[link.quantity] > DUST)
        {
            values[link.switch] = 1.0;
        }
        // A supplier's switch also stands above those of its tiers.
        for row in program
            .rows
            .iter()
            .filter(|row| matches!(row.name, RowName::OneTier(..)))
        {
            let (suppliers, tiers): (Coefficients, Coefficients) =
                row.terms.iter().partition(|term| term.1 < 0.0);
            for (supplier, _) in suppliers {
                values[supplier] = values[supplier].max(sum_at(&tiers, &values).min(1.0).round());
            }
        }
        let has_changed = values.iter().zip(present).any(|(new, old)| old - new > 0.5);
        has_changed.then_some(values)
    }

    fn round(&mut self, best: &mut Best) {
        if std::mem::replace(&mut self.is_rounded, true) || !best.falls_short(self.present.score) {
            return;
        }
        let began = Instant::now();
        decide_quantities(
            &mut self.neighbourhoods,
            &self.present.values,
            best,
            self.stop,
        );
        self.rounding = (began.elapsed(), (self.present.score - best.score).max(0.0));
        self.polish(best, LOSS_FOR_A_POLISH);
    }
}

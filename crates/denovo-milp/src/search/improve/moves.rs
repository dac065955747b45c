//! Improves the switches a few neighbourhoods at a time, with HiGHS, while quantities may be fractions.
//!
//! Within a neighbourhood money has the price that the whole relaxation gives it. A move counts only if that
//! relaxation, with the new switches, then has a higher score.

use std::time::{Duration, Instant};

use denovo_model::Measure;
use denovo_model::tolerance::{DUST, WORTH_A_MOVE};
use rayon::prelude::*;

use super::neighbourhood::Neighbourhoods;
use super::part::Shared;
use super::polish::polish;
use super::quantities::decide_quantities;
use super::shapes::Shapes;
use crate::highs::{End, Relaxation};
use crate::program::{Coefficients, Column, Program, Role, RowName, sum_at};
use crate::search::best::Best;
use crate::search::plan::Planner;
use crate::search::share::Part;
use crate::settings::Stop;

/// Switches in the first neighbourhoods. They grow when these give no more.
const FIRST_SIZE: usize = 18;
const LARGEST_SIZE: usize = 320;
/// How many neighbourhoods in a row may give nothing before they grow: with a proof to follow, and under a time limit.
const LEAST_MISSES: [usize; 2] = [8, 24];
const MOST_MISSES: usize = 40;
/// Solving the whole relaxation takes as long as one neighbourhood for each so many switches.
const SWITCHES_PER_MOVE: usize = 1_500;
/// Without a time limit, this many neighbourhoods are solved side by side however many threads there are.
const SIDE_BY_SIDE: usize = 4;
/// The time kept for the last rounding, as a multiple of the one before. The last move may run over too.
const ROUNDINGS_IN_RESERVE: f64 = 1.6;
/// The share of the gap by which a neighbourhood may fall short of its best.
const ALLOWANCE: f64 = 0.003;
/// The share of the gap that may be won without being turned into a plan.
const UNROUNDED: f64 = 0.2;
/// Where the walk loses this share of the gap in rounding, a dive rounds again. It takes so many times as long.
const LOSS_FOR_A_DIVE: f64 = 0.1;
const DIVE_OVER_WALK: u32 = 20;
/// Shares of the gap lost in rounding, from which a plan is polished at once, and when the switches give no more.
const LOSS_FOR_A_POLISH: f64 = 0.4;
const LOSS_FOR_A_LAST_POLISH: f64 = 0.05;
/// Once rounding loses this share of the score, the multiples of a batch stay whole in every move.
const LOSS_FOR_WHOLE_MULTIPLES: f64 = 0.015;

pub(super) struct Moves<'a, 'p> {
    neighbourhoods: Neighbourhoods<'a>,
    shapes: Shapes,
    planner: &'a mut Planner<'p>,
    /// The solution that gave the bound.
    relaxed: Vec<f64>,
    /// With every switch set.
    relaxation: Relaxation,
    stop: &'a Stop<'a>,
    present: Point,
    /// How long the last rounding took, and what it lost.
    rounding: (Duration, f64),
    is_rounded: bool,
    has_dived: bool,
    /// Whether a move keeps a column whole.
    is_choice: fn(&Column) -> bool,
    /// The score after the last polish.
    polished: f64,
}

#[derive(Default)]
struct Point {
    values: Vec<f64>,
    duals: Vec<f64>,
    score: f64,
}

impl<'a, 'p> Moves<'a, 'p> {
    pub(super) fn new(
        neighbourhoods: Neighbourhoods<'a>,
        planner: &'a mut Planner<'p>,
        relaxed: Vec<f64>,
        stop: &'a Stop<'a>,
    ) -> Option<Self> {
        Some(Self {
            relaxation: Relaxation::new(neighbourhoods.program, stop)?,
            neighbourhoods,
            shapes: Shapes::default(),
            planner,
            relaxed,
            stop,
            present: Point {
                score: f64::NEG_INFINITY,
                ..Point::default()
            },
            rounding: (Duration::ZERO, 0.0),
            is_rounded: false,
            has_dived: false,
            is_choice: Column::is_switch,
            polished: f64::NEG_INFINITY,
        })
    }

    /// Starts from the best of `starts` and the best plan. `goes_on` asks for another pass over all sizes.
    pub(super) fn run(
        mut self,
        starts: Vec<Vec<f64>>,
        best: &mut Best,
        goes_on: impl Fn() -> bool,
    ) {
        let program = self.neighbourhoods.program;
        for start in starts.into_iter().chain(best.values(program)) {
            self.move_to(&start);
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
        let side_by_side = self
            .stop
            .deadline
            .map_or(SIDE_BY_SIDE, |_| rayon::current_num_threads());
        let least_misses = LEAST_MISSES[usize::from(self.stop.deadline.is_some())];
        let count = (1 + switches / SWITCHES_PER_MOVE) * side_by_side;
        while size <= LARGEST_SIZE.min(switches / 2) && !best.is_good_enough(self.stop) {
            let until = self.before_last_rounding();
            if until.is_reached() {
                break;
            }
            misses = if self.improve(size, count, best.bound, &until) {
                0
            } else {
                misses + count
            };
            if misses > (switches / size).clamp(least_misses, MOST_MISSES) {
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
        (self.stop).sooner_by(self.rounding.0.mul_f64(ROUNDINGS_IN_RESERVE))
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

    /// Solves `count` neighbourhoods side by side, and keeps what they found if the whole relaxation agrees.
    fn improve(&mut self, size: usize, count: usize, bound: f64, until: &Stop) -> bool {
        let Point {
            values,
            duals,
            score,
        } = &self.present;
        let worthwhile = WORTH_A_MOVE * score.abs();
        let pick = |_| {
            let shape = self.shapes.pick();
            (
                shape,
                self.neighbourhoods
                    .at_random(shape, size, values, &self.relaxed),
            )
        };
        let picked: Vec<_> = (0..count).map(pick).collect();
        let (Neighbourhoods { program, cuts, .. }, is_choice) =
            (&self.neighbourhoods, self.is_choice);
        let solve = |(shape, is_free): (_, Vec<bool>)| {
            let (began, part) = (
                Instant::now(),
                Part::new(program, cuts, &is_free, values, Shared::Priced(duals)),
            );
            let found = part.better_choices(
                values,
                is_choice,
                [worthwhile, worthwhile.max(ALLOWANCE * (bound - score))],
                until,
            );
            let work = until
                .deadline
                .map_or(part.program.columns.len() as f64, |_| {
                    began.elapsed().as_secs_f64()
                });
            (shape, work, part, found)
        };
        let mut moves = Vec::new();
        for (shape, work, part, found) in picked.into_par_iter().map(solve).collect::<Vec<_>>() {
            self.shapes
                .note(shape, found.as_ref().map_or(0.0, |found| found.0), work);
            moves.extend(found.map(|(gain, found)| (gain, part, found)));
        }
        moves.sort_by(|a, b| b.0.total_cmp(&a.0));
        let together = |moves: &[(f64, Part, Vec<f64>)]| {
            let mut moved = values.clone();
            for (_, part, found) in moves {
                // Parts share the suppliers' switches, which follow from the orders.
                let is_untouched = |&column: &usize| {
                    !program.columns[column].is_switch()
                        || is_supplier(program, column)
                        || moved[column] == values[column]
                };
                if part.positions.iter().all(is_untouched) {
                    part.write(found, &mut moved);
                }
            }
            with_switches_as_used(program, &moved)
        };
        // All moves together, and then the best alone.
        let counts = [moves.len(), 1].into_iter().take(moves.len());
        let tries: Vec<_> = counts.map(|count| together(&moves[..count])).collect();
        tries.iter().any(|values| self.move_to(values))
    }

    /// Takes the choices of `values` if they give a higher score.
    fn move_to(&mut self, values: &[f64]) -> bool {
        let (program, relaxation) = (self.neighbourhoods.program, &mut self.relaxation);
        for position in (0..values.len()).filter(|&at| (self.is_choice)(&program.columns[at])) {
            let value = values[position].round();
            relaxation.set_bounds(position, (value, value));
        }
        let is_better = relaxation.solve() == End::Solved && relaxation.score > self.present.score;
        if is_better {
            self.present = Point {
                duals: relaxation.duals(),
                values: relaxation.values.clone(),
                score: relaxation.score,
            };
            self.is_rounded = false;
            let tidier = with_switches_as_used(program, &self.present.values);
            if tidier
                .iter()
                .zip(&self.present.values)
                .any(|(new, old)| old - new > 0.5)
            {
                self.move_to(&tidier);
            }
        }
        is_better
    }

    fn round(&mut self, best: &mut Best) {
        if std::mem::replace(&mut self.is_rounded, true) || !best.falls_short(self.present.score) {
            return;
        }
        let began = Instant::now();
        self.planner.round(
            &self.present.values,
            &self.present.duals,
            best,
            &self.stop.with_grace(),
        );
        let has_lost_much =
            self.present.score - best.score > LOSS_FOR_A_DIVE * (best.bound - best.score);
        // The time for a dive is kept in reserve once there has been one.
        let has_time = self.has_dived || !self.stop.comes_within(began.elapsed() * DIVE_OVER_WALK);
        if best.plan.is_none() || has_lost_much && has_time {
            self.has_dived = true;
            decide_quantities(
                &mut self.neighbourhoods,
                (&self.present.values, self.is_choice),
                best,
                self.stop,
            );
        }
        self.rounding = (began.elapsed(), (self.present.score - best.score).max(0.0));
        if self.rounding.1 > LOSS_FOR_WHOLE_MULTIPLES * best.score.abs() {
            self.keep_multiples_whole(best);
        }
        self.polish(best, LOSS_FOR_A_POLISH);
    }

    /// Starts again from the best plan, since no whole move would beat the present fractions.
    fn keep_multiples_whole(&mut self, best: &Best) {
        let (program, is_choice) = (self.neighbourhoods.program, |column: &Column| {
            column.is_switch() || column.is_integer && matches!(column.role, Role::Multiples(..))
        });
        let is_new = |column: &Column| is_choice(column) && !(self.is_choice)(column);
        if let Some(values) = best
            .values(program)
            .filter(|_| program.columns.iter().any(is_new))
        {
            (self.is_choice, self.present.score, self.rounding.1) =
                (is_choice, f64::NEG_INFINITY, 0.0);
            self.move_to(&values);
        }
    }
}

fn is_supplier(program: &Program, column: usize) -> bool {
    matches!(
        program.columns[column].role,
        Role::Measure(Measure::AnyOrdered(..))
    )
}

/// `present` with just those switches on that let something through.
fn with_switches_as_used(program: &Program, present: &[f64]) -> Vec<f64> {
    let mut values = present.to_vec();
    let is_needed = |switch: usize| {
        matches!(
            program.columns[switch].role,
            Role::Choose(_, true) | Role::Owned(..)
        ) || program.columns[switch].low > 0.0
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
    values
}

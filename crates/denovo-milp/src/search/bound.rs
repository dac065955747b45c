//! The first step: a bound from the linear relaxation, which rounds of cuts then lower.

use std::time::{Duration, Instant};

use denovo_model::tolerance::{BROKEN_CUT, WORTH_A_ROUND_OF_CUTS};

use super::best::Best;
use crate::formulation::Cuts;
use crate::highs::{End, Relaxation, Snapshot};
use crate::program::{Program, Row, RowName, sum_at};
use crate::settings::Stop;

const MOST_ROUNDS: usize = 40;
/// Rounds in a row that may gain nothing. After one, the next solution often breaks rows that do.
const MOST_STALLS: usize = 2;
/// The longest cuts of the first rounds, with how many times as long as the step before each round takes. Short cuts
/// give most of the gain for a fraction of the time.
const FIRST_ROUNDS: [(usize, f64); 3] = [(5, 0.5), (12, 2.5), (usize::MAX, 2.0)];

pub(super) struct Bound {
    pub(super) relaxation: Relaxation,
    /// The rows that have been added to it.
    pub(super) cuts: Vec<Row>,
    /// Whether its values are those with all of `cuts`.
    pub(super) is_solved: bool,
}

impl Bound {
    /// `None` if the relaxation has no optimum, or there was no time for it.
    pub(super) fn relax(
        program: &Program,
        basis: Option<&Snapshot>,
        best: &mut Best,
        stop: &Stop,
    ) -> Option<Self> {
        let mut relaxation = Relaxation::new(program, stop)?;
        if let Some(basis) = basis {
            let of_model = program
                .rows
                .iter()
                .take_while(|row| !matches!(row.name, RowName::Added(_)));
            relaxation.start_from(basis, of_model.count());
        }
        (relaxation.solve() == End::Solved).then_some(())?;
        best.take_bound_of(&relaxation);
        Some(Self {
            relaxation,
            cuts: Vec::new(),
            is_solved: true,
        })
    }

    /// Adds the rows that the relaxation breaks, and drops those that no longer bind. No round begins after `pace`,
    /// and none lasts much beyond it. The cuts of an `earlier` search stand in for the first rounds.
    pub(super) fn tighten(
        &mut self,
        cuts: &Cuts,
        earlier: &[Row],
        for_relaxation: Duration,
        best: &mut Best,
        pace: &Stop,
    ) {
        let (relaxation, mut stalls) = (&mut self.relaxation, 0);
        let (mut last, latest) = (for_relaxation, pace.after_share(2.0).deadline);
        let first = if earlier.is_empty() {
            0
        } else {
            FIRST_ROUNDS.len() - 1
        };
        for round in first..MOST_ROUNDS {
            let (longest, slower) = FIRST_ROUNDS
                .get(round)
                .copied()
                .unwrap_or((usize::MAX, 0.8));
            let is_late = pace.is_reached() || pace.comes_within(last.mul_f64(slower));
            if stalls == MOST_STALLS || is_late || best.is_good_enough(pace) {
                break;
            }
            let (began, before) = (Instant::now(), relaxation.score);
            let mut broken = match round == first && first > 0 {
                true => earlier.to_vec(),
                false => cuts.broken_by(&relaxation.values),
            };
            if broken.is_empty() {
                break;
            }
            broken.retain(|row| row.terms.len() <= longest);
            relaxation.add_rows(&broken);
            self.cuts.extend(broken);
            self.is_solved = relaxation.solve_by(latest) == End::Solved;
            if !self.is_solved {
                break;
            }
            best.take_bound_of(relaxation);
            let binds: Vec<bool> = self
                .cuts
                .iter()
                .map(|row| binds(row, &relaxation.values))
                .collect();
            relaxation.keep_last_rows(&binds);
            let mut binds = binds.into_iter();
            self.cuts.retain(|_| binds.next() == Some(true));
            let has_stalled = before - relaxation.score < WORTH_A_ROUND_OF_CUTS * before.abs();
            stalls = if has_stalled && longest == usize::MAX {
                stalls + 1
            } else {
                0
            };
            last = began.elapsed();
        }
    }
}

fn binds(row: &Row, values: &[f64]) -> bool {
    row.bound - sum_at(&row.terms, values) <= BROKEN_CUT * (1.0 + row.bound.abs())
}

//! Makes a relaxation's columns whole by rounding many at a time and solving again.
//!
//! HiGHS's duals then name the few roundings that clash or cost much. Only those are tried both ways.

use std::time::{Duration, Instant};

use denovo_model::tolerance::DUST;

use super::is_fraction;
use crate::highs::{End, Relaxation};
use crate::settings::Stop;

/// A rounding gets a second look if it may have cost this many times what is cheap.
const DEAR: f64 = 4.0;
/// One that may have cost this share of the score is looked at alone.
const SERIOUS: f64 = 0.004;
/// One batch may spend this share of the time left on trying columns both ways.
const SHARE_FOR_SECOND_LOOKS: f64 = 0.1;

/// A column, and a value that it is to get away from.
#[derive(Clone, Copy)]
pub(super) struct Rounding {
    pub(super) column: usize,
    pub(super) value: f64,
    pub(super) is_up: bool,
    /// Before the rounding.
    bounds: (f64, f64),
}

impl Rounding {
    fn turned(self) -> Self {
        Self {
            is_up: !self.is_up,
            ..self
        }
    }

    fn change(self) -> f64 {
        let whole = if self.is_up {
            self.value.ceil()
        } else {
            self.value.floor()
        };
        whole - self.value
    }
}

pub(super) struct Dive<'a> {
    pub(super) relaxation: Relaxation,
    /// What one rounding may cost without a second look.
    pub(super) cheap: f64,
    /// By column: it could go neither way.
    pub(super) stuck: Vec<bool>,
    /// The rounding that cost most even the cheaper way, with that cost.
    pub(super) dearest: Option<(f64, Rounding)>,
    /// When the dive should be over. It is not cut off there.
    pace: Stop<'a>,
    solves: (u32, Duration),
}

impl<'a> Dive<'a> {
    pub(super) fn new(mut relaxation: Relaxation, pace: Stop<'a>) -> Option<Self> {
        (relaxation.solve() == End::Solved).then(|| Self {
            stuck: vec![false; relaxation.values.len()],
            relaxation,
            cheap: 0.0,
            dearest: None,
            pace,
            solves: (0, Duration::ZERO),
        })
    }

    /// Those of `columns` that are fractions now.
    pub(super) fn fractions(&self, columns: &[usize], is_up: bool) -> Vec<Rounding> {
        let open = |&column: &usize| {
            let value = self.relaxation.values[column];
            (is_fraction(value) && !self.stuck[column]).then(|| Rounding {
                column,
                value,
                is_up,
                bounds: self.relaxation.bounds(column),
            })
        };
        columns.iter().filter_map(open).collect()
    }

    /// Rounds most of `batch`. What clashes both ways is left for later. `None` if HiGHS is stopped or fails.
    pub(super) fn round(&mut self, mut batch: Vec<Rounding>) -> Option<()> {
        if batch.is_empty() {
            return Some(());
        }
        let before = self.relaxation.score;
        batch.iter().for_each(|&rounding| self.apply(rounding));
        let clashing = self.take_back_clashes(&mut batch)?;
        let is_cheap = before - self.relaxation.score <= self.cheap * (batch.len() + 4) as f64;
        let mut dear = if is_cheap {
            Vec::new()
        } else {
            self.with_costs(&batch)
        };
        dear.retain(|&(cost, _)| cost > DEAR * self.cheap);
        dear.sort_by(|a, b| b.0.total_cmp(&a.0));
        let serious = dear.partition_point(|&(cost, _)| cost > SERIOUS * before.abs());
        let together = dear.split_off(serious.min(self.affordable_looks()));
        dear.iter().for_each(|&(_, rounding)| self.undo(rounding));
        if !dear.is_empty() || !together.is_empty() {
            self.turn_if_cheaper(&together)?;
        }
        let dear = dear.into_iter().map(|(_, rounding)| rounding);
        for rounding in clashing.into_iter().chain(dear) {
            if let [open] = self.fractions(&[rounding.column], rounding.is_up)[..] {
                self.round_best_way(open)?;
            } else {
                // It has become whole. Left free, it could take turns with another for ever.
                let is_up = self.relaxation.values[rounding.column] > rounding.value;
                self.apply(Rounding { is_up, ..rounding });
            }
        }
        Some(())
    }

    /// Solves, and while there is no solution turns a rounding of the clash around, or else takes it back.
    fn take_back_clashes(&mut self, batch: &mut Vec<Rounding>) -> Option<Vec<Rounding>> {
        let (mut turned, mut clashing) = (Vec::new(), Vec::new());
        loop {
            match self.solve() {
                End::Solved => return Some(clashing),
                End::Infeasible if !batch.is_empty() => {}
                _ => return None,
            }
            let weights = self.relaxation.weights_in_clash();
            let blame = |at: &usize| (weights[batch[*at].column] * batch[*at].change()).abs();
            let at = (0..batch.len()).max_by(|a, b| blame(a).total_cmp(&blame(b)))?;
            let rounding = batch[at];
            if blame(&at) < DUST {
                let later = batch.split_off(batch.len() / 2);
                later.iter().for_each(|&rounding| self.undo(rounding));
                clashing.extend(later.first().filter(|_| batch.is_empty()));
            } else if turned.contains(&rounding.column) {
                self.undo(rounding);
                clashing.push(batch.remove(at));
            } else {
                turned.push(rounding.column);
                batch[at] = rounding.turned();
                self.apply(batch[at]);
            }
        }
    }

    /// Each rounding with the most that it can have cost, by the slope at its end.
    fn with_costs(&mut self, batch: &[Rounding]) -> Vec<(f64, Rounding)> {
        let slopes = self.relaxation.reduced_costs();
        let cost = |&rounding: &Rounding| (-slopes[rounding.column] * rounding.change(), rounding);
        batch.iter().map(cost).collect()
    }

    /// How many columns there is time to try both ways one by one.
    fn affordable_looks(&self) -> usize {
        self.pace.seconds_left().map_or(usize::MAX, |left| {
            let each = 2.0 * (self.solves.1 / self.solves.0).as_secs_f64();
            (SHARE_FOR_SECOND_LOOKS * left / each) as usize
        })
    }

    /// Turns all of `dear` around at once, and back again where that seems to cost more.
    fn turn_if_cheaper(&mut self, dear: &[(f64, Rounding)]) -> Option<()> {
        let mut turned: Vec<_> = dear.iter().map(|(_, rounding)| rounding.turned()).collect();
        turned.iter().for_each(|&rounding| self.apply(rounding));
        self.take_back_clashes(&mut turned)?;
        let mut back = Vec::new();
        for (cost, rounding) in self.with_costs(&turned) {
            let first = dear
                .iter()
                .find(|(_, first)| first.column == rounding.column);
            let cheaper = first
                .filter(|(first_cost, first)| *first_cost < cost && first.is_up != rounding.is_up);
            back.extend(cheaper.map(|&(_, first)| first));
        }
        if !back.is_empty() {
            back.iter().for_each(|&rounding| self.apply(rounding));
            self.take_back_clashes(&mut back)?;
        }
        Some(())
    }

    /// Rounds one column the cheaper way. It need not be a fraction now.
    pub(super) fn round_best_way(&mut self, rounding: Rounding) -> Option<()> {
        let before = self.relaxation.score;
        let first = self.score_with(rounding.turned())?;
        if before - first <= self.cheap {
            return Some(());
        }
        let second = self.score_with(rounding)?;
        let cost = before - first.max(second);
        if self.dearest.is_none_or(|(dearest, _)| cost > dearest) {
            self.dearest = Some((cost, rounding));
        }
        if cost.is_infinite() {
            self.stuck[rounding.column] = true;
            self.undo(rounding);
        } else if first > second {
            self.apply(rounding.turned());
        } else {
            return Some(());
        }
        (self.solve() == End::Solved).then_some(())
    }

    /// Minus infinity if there is no solution.
    fn score_with(&mut self, rounding: Rounding) -> Option<f64> {
        self.apply(rounding);
        match self.solve() {
            End::Solved => Some(self.relaxation.score),
            End::Infeasible => Some(f64::NEG_INFINITY),
            _ => None,
        }
    }

    fn apply(&mut self, rounding: Rounding) {
        let bounds = match rounding.is_up {
            true => (rounding.value.ceil(), rounding.bounds.1),
            false => (rounding.bounds.0, rounding.value.floor()),
        };
        self.relaxation.set_bounds(rounding.column, bounds);
    }

    fn undo(&mut self, rounding: Rounding) {
        self.relaxation.set_bounds(rounding.column, rounding.bounds);
    }

    fn solve(&mut self) -> End {
        let began = Instant::now();
        let end = self.relaxation.solve();
        self.solves = (self.solves.0 + 1, self.solves.1 + began.elapsed());
        end
    }
}

//! Moves a known plan of a small yes-or-no program towards the query, by a short tabu walk of flips and swaps.
//!
//! A tree search spends most of such a solve looking for a good plan, and little on the proof. The walk proves nothing: its
//! plan is only where a tree search starts.

use std::sync::Arc;

use denovo_model::tolerance::{DUST, SHORT_SUM_ERROR};

use crate::formulation::plans_of;
use crate::program::{Coefficients, Program};
use crate::search::best::Best;

const MOST_STEPS: usize = 600;
/// The walk is cut to about this many multiplications, a few milliseconds.
const WORK: usize = 5_000_000;
/// A walk this short seldom gets anywhere.
const FEWEST_STEPS: usize = 40;

pub(crate) fn by_swaps(program: &Program, best: &mut Best) {
    if let Some(plan) = best_of_walk(program, best)
        .and_then(|values| plans_of(best.model.system(), program, &values).next())
    {
        // On a tie the known plan stays, since callers recognise it.
        best.offer(Arc::new(plan), 1.0);
    }
}

pub(crate) fn suits_swaps(program: &Program) -> bool {
    (program.columns.iter())
        .all(|column| column.is_integer && (column.low, column.high) == (0.0, 1.0))
}

/// The best values met that keep every row. `None` if there were none, or the program is of another kind.
fn best_of_walk(program: &Program, best: &Best) -> Option<Vec<f64>> {
    let columns = program.columns.len();
    let steps = (4 * WORK / (columns * columns * (program.rows.len() + 1)).max(1))
        .min(MOST_STEPS)
        .min(10 * columns);
    if steps < FEWEST_STEPS || program.rows.iter().any(|row| row.is_equality) {
        return None;
    }
    let mut walk = Tabu::new(
        program,
        &best.values(program).unwrap_or_else(|| vec![0.0; columns]),
    );
    (0..steps).for_each(|step| walk.step(step));
    walk.best.map(|(_, chosen)| {
        chosen[..columns]
            .iter()
            .map(|&is_chosen| f64::from(is_chosen))
            .collect()
    })
}

/// Rows and gains are scaled to a largest coefficient of 1. One column of zeros is added, so that a flip is a swap.
struct Tabu {
    gains: Vec<f64>,
    rows: Vec<Vec<f64>>,
    chosen: Vec<bool>,
    score: f64,
    /// How far each row is above its bound.
    excess: Vec<f64>,
    /// What a unit of excess costs. It rises while a row is broken, and falls while it is kept.
    fines: Vec<f64>,
    /// The step from which each column may change again.
    free_from: Vec<usize>,
    best: Option<(f64, Vec<bool>)>,
}

impl Tabu {
    fn new(program: &Program, start: &[f64]) -> Self {
        let chosen: Vec<bool> = start
            .iter()
            .map(|&value| value > 0.5)
            .chain([false])
            .collect();
        let dense = |terms: &Coefficients, bound: f64| {
            let largest = terms
                .iter()
                .fold(DUST, |largest, &(_, c)| c.abs().max(largest));
            let mut row = vec![0.0; chosen.len()];
            terms
                .iter()
                .for_each(|&(column, c)| row[column] = c / largest);
            let value: f64 = row
                .iter()
                .zip(&chosen)
                .map(|(c, &is_chosen)| c * f64::from(is_chosen))
                .sum();
            (row, value - bound / largest)
        };
        let (gains, _) = dense(&program.objective, 0.0);
        let (rows, excess): (Vec<_>, Vec<_>) = program
            .rows
            .iter()
            .map(|row| dense(&row.terms, row.bound))
            .unzip();
        let (fines, free_from) = (vec![1.0; rows.len()], vec![0; chosen.len()]);
        Self {
            gains,
            rows,
            chosen,
            score: 0.0,
            excess,
            fines,
            free_from,
            best: None,
        }
    }

    /// Looks at every swap, keeps the best that breaks no row, and makes the one that pays most after fines.
    fn step(&mut self, step: usize) {
        let none = self.chosen.len() - 1;
        let side = |wanted: bool| {
            (0..=none)
                .filter(|&j| j == none || self.chosen[j] == wanted)
                .collect::<Vec<_>>()
        };
        let (inside, outside) = (side(true), side(false));
        let entering: Vec<Vec<f64>> = self
            .rows
            .iter()
            .map(|row| outside.iter().map(|&j| row[j]).collect())
            .collect();
        let mut record = (
            self.best
                .as_ref()
                .map_or(f64::NEG_INFINITY, |best| best.0 + SHORT_SUM_ERROR),
            None,
        );
        let mut next = (f64::NEG_INFINITY, none, none);
        let mut fined = vec![0.0; outside.len()];
        for &out in &inside {
            fined.fill(0.0);
            for (i, added) in entering.iter().enumerate() {
                let (rest, fine) = (
                    self.excess[i] - self.rows[i][out] - SHORT_SUM_ERROR,
                    self.fines[i],
                );
                fined
                    .iter_mut()
                    .zip(added)
                    .for_each(|(total, added)| *total += fine * (rest + added).max(0.0));
            }
            for (&into, &fine) in outside.iter().zip(&fined) {
                let score = self.score - self.gains[out] + self.gains[into];
                if score > record.0 && fine == 0.0 {
                    record = (score, Some((out, into)));
                }
                if score - fine > next.0
                    && out != into
                    && self.free_from[out].max(self.free_from[into]) <= step
                {
                    next = (score - fine, out, into);
                }
            }
        }
        if let (score, Some((out, into))) = record {
            let mut chosen = self.chosen.clone();
            (chosen[out], chosen[into]) = (false, true);
            self.best = Some((score, chosen));
        }
        self.swap(next.1, next.2, step);
    }

    fn swap(&mut self, out: usize, into: usize, step: usize) {
        (self.chosen[out], self.chosen[into]) = (false, true);
        self.score += self.gains[into] - self.gains[out];
        for ((excess, fine), row) in self.excess.iter_mut().zip(&mut self.fines).zip(&self.rows) {
            *excess += row[into] - row[out];
            *fine = (*fine * if *excess > SHORT_SUM_ERROR { 1.1 } else { 0.9 }).clamp(0.05, 100.0);
        }
        // Rests of changing length keep the walk out of cycles.
        (self.free_from[out], self.free_from[into]) = (step + 3 + step % 5, step + 2 + step % 3);
        self.free_from[self.chosen.len() - 1] = 0;
    }
}

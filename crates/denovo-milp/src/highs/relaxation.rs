//! A program's linear relaxation, kept in HiGHS so that each change is solved from the last basis.

use std::ptr::null_mut;
use std::time::Instant;

use highs_sys::HighsInt;

use super::instance::Instance;
use super::matrix::RowMatrix;
use super::options::DEVEX;
use super::{Attempt, End};
use crate::Deadline;
use crate::program::{Program, Row};
use crate::settings::Stop;

pub(crate) struct Relaxation {
    highs: Instance,
    /// Of the last solve that ended `Solved`.
    pub(crate) values: Vec<f64>,
    /// Of the same solve, in units of the query's score.
    pub(crate) score: f64,
    /// The present bounds of each column.
    bounds: Vec<(f64, f64)>,
}

#[derive(Clone)]
pub(crate) struct Snapshot {
    columns: Vec<HighsInt>,
    rows: Vec<HighsInt>,
    values: Vec<f64>,
    score: f64,
}

// SAFETY, for each call below: the pointer is a live HiGHS instance, and each array has the length that is passed
// with it, or one cell per column.
impl Relaxation {
    pub(crate) fn new(program: &Program, stop: &Stop) -> Option<Self> {
        if program
            .columns
            .iter()
            .any(|column| column.low > column.high)
        {
            return None;
        }
        let highs = Attempt::of(program).keep(program, stop)?;
        let bounds = program
            .columns
            .iter()
            .map(|column| (column.low, column.high))
            .collect();
        Some(Self {
            highs,
            values: vec![0.0; program.columns.len()],
            score: f64::INFINITY,
            bounds,
        })
    }

    pub(crate) fn solve(&mut self) -> End {
        let (end, highs) = (self.highs.run(), self.highs.as_mut_ptr());
        self.use_devex_weights();
        if end == End::Solved {
            unsafe {
                highs_sys::Highs_getSolution(
                    highs,
                    self.values.as_mut_ptr(),
                    null_mut(),
                    null_mut(),
                    null_mut(),
                );
                self.score = self
                    .highs
                    .unscaled(highs_sys::Highs_getObjectiveValue(highs));
            }
        }
        end
    }

    /// Gives up at `deadline`, if that is before its own.
    pub(crate) fn solve_by(&mut self, deadline: Option<Instant>) -> End {
        let usual = self.highs.replace_deadline(None);
        self.highs.replace_deadline(usual.or_sooner(deadline));
        let end = self.solve();
        self.highs.replace_deadline(usual);
        end
    }

    /// Brings its deadline forward.
    pub(crate) fn end_by(&mut self, deadline: Option<Instant>) {
        self.highs.replace_deadline(deadline);
    }

    pub(crate) fn bounds(&self, column: usize) -> (f64, f64) {
        self.bounds[column]
    }

    pub(crate) fn set_bounds(&mut self, column: usize, (low, high): (f64, f64)) {
        if std::mem::replace(&mut self.bounds[column], (low, high)) != (low, high) {
            unsafe {
                highs_sys::Highs_changeColBounds(
                    self.highs.as_mut_ptr(),
                    column as HighsInt,
                    low,
                    high,
                )
            };
        }
    }

    /// Maximises these terms from now on. A column may come several times.
    pub(crate) fn set_gains(&mut self, terms: &[(usize, f64)]) {
        let mut costs = vec![0.0; self.bounds.len()];
        terms.iter().for_each(|&(column, c)| costs[column] += c);
        let last = costs.len() as HighsInt - 1;
        unsafe {
            highs_sys::Highs_changeColsCostByRange(self.highs.as_mut_ptr(), 0, last, costs.as_ptr())
        };
    }

    /// For a row that is no equation.
    pub(crate) fn set_row_bound(&mut self, row: usize, most: f64) {
        let highs = self.highs.as_mut_ptr();
        unsafe {
            highs_sys::Highs_changeRowBounds(highs, row as HighsInt, f64::NEG_INFINITY, most)
        };
    }

    /// The last solution, with its basis.
    pub(crate) fn snapshot(&mut self) -> Snapshot {
        let (mut columns, mut rows) = (vec![0; self.bounds.len()], vec![0; self.highs.row_count()]);
        let highs = self.highs.as_mut_ptr();
        unsafe { highs_sys::Highs_getBasis(highs, columns.as_mut_ptr(), rows.as_mut_ptr()) };
        Snapshot {
            columns,
            rows,
            values: self.values.clone(),
            score: self.score,
        }
    }

    /// Starts the first solve from the basis of a program whose columns and first `shared_rows` begin alike.
    pub(crate) fn start_from(&mut self, other: &Snapshot, shared_rows: usize) {
        let (mut columns, mut rows) = (other.columns.clone(), other.rows.clone());
        if (columns.len(), rows.len()) != (self.bounds.len(), self.highs.row_count()) {
            columns.resize(self.bounds.len(), highs_sys::kHighsBasisStatusNonbasic);
            rows.truncate(shared_rows);
            rows.resize(self.highs.row_count(), highs_sys::kHighsBasisStatusBasic);
        }
        unsafe {
            highs_sys::Highs_setBasis(self.highs.as_mut_ptr(), columns.as_ptr(), rows.as_ptr())
        };
        self.use_devex_weights();
    }

    /// Steepest-edge weights pay only from the first basis. After any other they would be worked out afresh.
    fn use_devex_weights(&mut self) {
        let name = c"simplex_dual_edge_weight_strategy";
        unsafe {
            highs_sys::Highs_setIntOptionValue(self.highs.as_mut_ptr(), name.as_ptr(), DEVEX)
        };
    }

    /// The program must again be what it was then.
    pub(crate) fn go_back_to(&mut self, snapshot: Snapshot) {
        assert_eq!(snapshot.rows.len(), self.highs.row_count());
        let highs = self.highs.as_mut_ptr();
        unsafe {
            highs_sys::Highs_setBasis(highs, snapshot.columns.as_ptr(), snapshot.rows.as_ptr())
        };
        (self.values, self.score) = (snapshot.values, snapshot.score);
    }

    /// By column: what the score would gain for each unit more of it, in the last solve.
    pub(crate) fn reduced_costs(&mut self) -> Vec<f64> {
        let (highs, mut costs) = (self.highs.as_mut_ptr(), vec![0.0; self.bounds.len()]);
        let none = null_mut();
        unsafe { highs_sys::Highs_getSolution(highs, none, costs.as_mut_ptr(), none, none) };
        costs
            .into_iter()
            .map(|cost| self.highs.unscaled(cost))
            .collect()
    }

    /// By column: its weight in the proof that the last solve had no solution. All are 0 if HiGHS has no such proof.
    pub(crate) fn weights_in_clash(&mut self) -> Vec<f64> {
        let (mut exists, mut weights) = (0, vec![0.0; self.bounds.len()]);
        unsafe {
            highs_sys::Highs_getDualUnboundednessDirection(
                self.highs.as_mut_ptr(),
                &raw mut exists,
                weights.as_mut_ptr(),
            )
        };
        weights
    }

    /// The dual value of each row in the last solve, in units of the scaled objective.
    pub(crate) fn duals(&mut self) -> Vec<f64> {
        let mut duals = vec![0.0; self.highs.row_count()];
        unsafe {
            highs_sys::Highs_getSolution(
                self.highs.as_mut_ptr(),
                null_mut(),
                null_mut(),
                null_mut(),
                duals.as_mut_ptr(),
            )
        };
        duals
    }

    /// Of the rows that were added last, keeps those marked.
    pub(crate) fn keep_last_rows(&mut self, is_kept: &[bool]) {
        let mut mask = vec![0; self.highs.row_count() - is_kept.len()];
        mask.extend(is_kept.iter().map(|&is_kept| HighsInt::from(!is_kept)));
        unsafe { highs_sys::Highs_deleteRowsByMask(self.highs.as_mut_ptr(), mask.as_mut_ptr()) };
    }

    /// Takes over the links of `restricted`, which is the loaded program with some of them tied more tightly.
    pub(crate) fn restrict_links(&mut self, loaded: &Program, restricted: &Program) {
        let mut added = Vec::new();
        for (old, new) in loaded.links.iter().zip(&restricted.links) {
            let Some(row) = new.row.map(|row| &restricted.rows[row]) else {
                continue;
            };
            let quantity = restricted.columns[new.quantity];
            self.set_bounds(new.quantity, (quantity.low, quantity.high));
            match old.row {
                None => added.push(row.clone()),
                Some(position) if loaded.rows[position].terms == row.terms => {}
                Some(position) => {
                    for &(column, c) in &row.terms {
                        unsafe {
                            highs_sys::Highs_changeCoeff(
                                self.highs.as_mut_ptr(),
                                position as HighsInt,
                                column as HighsInt,
                                c,
                            )
                        };
                    }
                }
            }
        }
        self.add_rows(&added);
    }

    pub(crate) fn add_rows(&mut self, rows: &[Row]) {
        let matrix = RowMatrix::of(rows);
        unsafe {
            highs_sys::Highs_addRows(
                self.highs.as_mut_ptr(),
                rows.len() as HighsInt,
                matrix.lows.as_ptr(),
                matrix.highs.as_ptr(),
                matrix.columns.len() as HighsInt,
                matrix.starts.as_ptr(),
                matrix.columns.as_ptr(),
                matrix.coefficients.as_ptr(),
            )
        };
    }
}

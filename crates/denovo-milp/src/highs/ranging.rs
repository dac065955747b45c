//! A linear program kept in HiGHS, with its duals and ranging.
//!
//! Columns and rows are alike here: a *variable* is a column, or the number of columns plus a row.

use std::ptr::{null, null_mut};

use highs_sys::HighsInt;

use super::instance::Instance;
use super::{Attempt, End};
use crate::program::Program;
use crate::settings::Stop;

pub(crate) struct LinearProgram {
    highs: Instance,
    columns: usize,
    variables: usize,
}

/// An optimum, by variable.
pub(crate) struct Optimum {
    pub(crate) objective: f64,
    pub(crate) values: Vec<f64>,
    /// The objective's change per unit that a variable's bound moves it.
    pub(crate) duals: Vec<f64>,
}

/// HiGHS's status of each variable.
pub(crate) struct Basis(Vec<HighsInt>);

/// How far a number can go before the basis changes, and the variable that then enters it.
#[derive(Clone, Copy)]
pub(crate) struct RangeEnd {
    pub(crate) at: f64,
    pub(crate) entering: Option<usize>,
}

/// The lower and the upper ends.
pub(crate) struct Ranging {
    /// Of each column's cost.
    pub(crate) costs: Vec<[RangeEnd; 2]>,
    /// Of the value of each variable that is not basic.
    pub(crate) values: Vec<[RangeEnd; 2]>,
}

impl Basis {
    pub(crate) fn holds(&self, variable: usize) -> bool {
        self.0[variable] == highs_sys::kHighsBasisStatusBasic
    }

    /// The same basis for a program with further rows, which are basic.
    pub(crate) fn widened(&self, variables: usize) -> Self {
        let mut statuses = self.0.clone();
        statuses.resize(variables, highs_sys::kHighsBasisStatusBasic);
        Self(statuses)
    }
}

// SAFETY, for each call below: the pointer is a live HiGHS instance, and each array has one cell for each column or
// row that the call covers.
impl LinearProgram {
    /// The program with fractions allowed everywhere.
    pub(crate) fn new(program: &Program, stop: &Stop) -> Option<Self> {
        let highs = Attempt::of(program).keep(program, stop)?;
        let columns = program.columns.len();
        Some(Self {
            highs,
            columns,
            variables: columns + program.rows.len(),
        })
    }

    pub(crate) fn start_at(&mut self, columns: &[f64]) {
        assert_eq!(columns.len(), self.columns);
        unsafe {
            highs_sys::Highs_setSolution(
                self.highs.as_mut_ptr(),
                columns.as_ptr(),
                null(),
                null(),
                null(),
            )
        };
    }

    pub(crate) fn solve(&mut self) -> Result<Optimum, End> {
        let highs = self.highs.as_mut_ptr();
        match self.highs.run() {
            End::Solved => {}
            end => return Err(end),
        }
        let (mut values, mut duals) = (vec![0.0; self.variables], vec![0.0; self.variables]);
        let ([columns, rows], [costs, prices]) =
            (self.halves(&mut values), self.halves(&mut duals));
        let objective = unsafe {
            highs_sys::Highs_getSolution(highs, columns, costs, rows, prices);
            highs_sys::Highs_getObjectiveValue(highs)
        };
        Ok(Optimum {
            objective,
            values,
            duals,
        })
    }

    /// Where the columns' and the rows' cells begin.
    fn halves<T>(&self, cells: &mut [T]) -> [*mut T; 2] {
        assert_eq!(cells.len(), self.variables);
        let (columns, rows) = cells.split_at_mut(self.columns);
        [columns.as_mut_ptr(), rows.as_mut_ptr()]
    }

    /// Of the last solve, which must have given an optimum.
    pub(crate) fn basis(&mut self) -> Basis {
        let mut statuses = vec![0; self.variables];
        let [columns, rows] = self.halves(&mut statuses);
        unsafe { highs_sys::Highs_getBasis(self.highs.as_mut_ptr(), columns, rows) };
        Basis(statuses)
    }

    /// Gives every variable new bounds, and goes back to `basis`.
    pub(crate) fn reset(&mut self, bounds: &[[f64; 2]], basis: &Basis) {
        let [mut lows, mut highs] =
            [0, 1].map(|side| bounds.iter().map(|pair| pair[side]).collect::<Vec<_>>());
        let mut statuses = basis.0.clone();
        let (lows, highs, statuses) = (
            self.halves(&mut lows),
            self.halves(&mut highs),
            self.halves(&mut statuses),
        );
        let (columns, rows) = (
            self.columns as HighsInt,
            (self.variables - self.columns) as HighsInt,
        );
        let instance = self.highs.as_mut_ptr();
        unsafe {
            highs_sys::Highs_setBasis(instance, statuses[0], statuses[1]);
            highs_sys::Highs_changeColsBoundsByRange(instance, 0, columns - 1, lows[0], highs[0]);
            highs_sys::Highs_changeRowsBoundsByRange(instance, 0, rows - 1, lows[1], highs[1]);
        }
    }

    /// Maximises these terms from now on, with no constant.
    pub(crate) fn maximise(&mut self, terms: impl IntoIterator<Item = (usize, f64)>) {
        let mut costs = vec![0.0; self.columns];
        terms.into_iter().for_each(|(column, c)| costs[column] = c);
        let highs = self.highs.as_mut_ptr();
        unsafe {
            highs_sys::Highs_changeColsCostByRange(
                highs,
                0,
                costs.len() as HighsInt - 1,
                costs.as_ptr(),
            );
            highs_sys::Highs_changeObjectiveOffset(highs, 0.0);
        }
    }

    /// Of the last solve. HiGHS has none for a program that needed no simplex, such as one without rows.
    pub(crate) fn ranging(&mut self) -> Option<Ranging> {
        // In each: the costs down and up, then the values down and up.
        let mut ends = [(); 4].map(|()| vec![0.0; self.variables]);
        let mut entering = [(); 4].map(|()| vec![-1 as HighsInt; self.variables]);
        let at = ends.each_mut().map(|cells| self.halves(cells));
        let by = entering.each_mut().map(|cells| self.halves(cells));
        let (no_number, no_variable) = (null_mut(), null_mut());
        #[rustfmt::skip]
        let status = unsafe {
            highs_sys::Highs_getRanging(
                self.highs.as_mut_ptr(),
                at[1][0], no_number, by[1][0], no_variable,
                at[0][0], no_number, by[0][0], no_variable,
                at[3][0], no_number, by[3][0], no_variable,
                at[2][0], no_number, by[2][0], no_variable,
                at[3][1], no_number, by[3][1], no_variable,
                at[2][1], no_number, by[2][1], no_variable,
            )
        };
        let pair = |first: usize, variable: usize| {
            [first, first + 1].map(|kind| RangeEnd {
                at: ends[kind][variable],
                entering: usize::try_from(entering[kind][variable]).ok(),
            })
        };
        (status == highs_sys::kHighsStatusOk).then(|| Ranging {
            costs: (0..self.columns).map(|column| pair(0, column)).collect(),
            values: (0..self.variables)
                .map(|variable| pair(2, variable))
                .collect(),
        })
    }
}

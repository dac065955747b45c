//! A small linear program that is solved many times over, where setting HiGHS up would take longer than solving.
//!
//! Each thread keeps one instance for all of them. Loading a program clears it, so no answer depends on an earlier
//! one. It knows no deadline, since a limit on its steps keeps every solve short.

use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::mem::ManuallyDrop;
use std::ptr::null_mut;

use denovo_model::tolerance::{ROW_ERROR, STRICT_FEASIBILITY};
use highs_sys::HighsInt;

use super::End;
use super::matrix::RowMatrix;
use super::options::DEVEX;
use crate::program::Program;

/// A solve is given up after this many steps for each row and column.
const MOST_STEPS: usize = 20;
const UNSCALED: HighsInt = 0;
const EQUILIBRATED: HighsInt = 2;

thread_local! {
    static SPARE: Cell<Option<Spare>> = const { Cell::new(None) };
    /// HiGHS has set this thread up, which only a whole run does.
    static HAS_RUN: Cell<bool> = const { Cell::new(false) };
}

/// An instance that waits for the next program.
struct Spare(*mut c_void);

impl Drop for Spare {
    fn drop(&mut self) {
        // SAFETY: it was made by `Highs_create`, and nothing else holds it.
        unsafe { highs_sys::Highs_destroy(self.0) };
    }
}

pub(crate) struct SmallLp {
    highs: *mut c_void,
    /// The present bounds of each column.
    bounds: Vec<(f64, f64)>,
    /// By column, of the last solve that ended `Solved`.
    pub(crate) values: Vec<f64>,
    /// By row, of the same solve, in units of the scaled objective.
    pub(crate) duals: Vec<f64>,
}

impl Drop for SmallLp {
    fn drop(&mut self) {
        SPARE.set(Some(Spare(self.highs)));
    }
}

// SAFETY, for each call below: the pointer is a live HiGHS instance of this thread, and each array has the length that
// is passed with it, or one cell for each column or row.
impl SmallLp {
    /// The program with fractions allowed everywhere, unless HiGHS refuses it.
    pub(crate) fn new(program: &Program) -> Option<Self> {
        let spare = SPARE.take().map(|spare| ManuallyDrop::new(spare).0);
        let (columns, rows) = (&program.columns, &program.rows);
        let mut small = Self {
            highs: spare.unwrap_or_else(|| unsafe { highs_sys::Highs_create() }),
            bounds: columns
                .iter()
                .map(|column| (column.low, column.high))
                .collect(),
            values: vec![0.0; columns.len()],
            duals: vec![0.0; rows.len()],
        };
        small.set_options(MOST_STEPS * (columns.len() + rows.len()));
        small.set_care(false);

        let costs = program.gains();
        let (lows, highs): (Vec<_>, Vec<_>) = small.bounds.iter().copied().unzip();
        let matrix = RowMatrix::of(rows);
        let status = unsafe {
            highs_sys::Highs_passLp(
                small.highs,
                columns.len() as HighsInt,
                rows.len() as HighsInt,
                matrix.columns.len() as HighsInt,
                highs_sys::kHighsMatrixFormatRowwise,
                highs_sys::kHighsObjSenseMaximize,
                0.0,
                costs.as_ptr(),
                lows.as_ptr(),
                highs.as_ptr(),
                matrix.lows.as_ptr(),
                matrix.highs.as_ptr(),
                matrix.starts.as_ptr(),
                matrix.columns.as_ptr(),
                matrix.coefficients.as_ptr(),
            )
        };
        (status != highs_sys::kHighsStatusError).then_some(small)
    }

    fn set_options(&mut self, most_steps: usize) {
        unsafe {
            highs_sys::Highs_setBoolOptionValue(self.highs, c"output_flag".as_ptr(), 0);
            highs_sys::Highs_setStringOptionValue(
                self.highs,
                c"presolve".as_ptr(),
                c"off".as_ptr(),
            );
        }
        self.set_count(c"threads", 1);
        self.set_count(c"simplex_scale_strategy", UNSCALED);
        self.set_count(c"simplex_dual_edge_weight_strategy", DEVEX);
        self.set_count(c"simplex_iteration_limit", most_steps as HighsInt);
    }

    /// Without care, HiGHS neither perturbs the costs nor tests its factors. With no scaling, that saves a quarter of the time.
    fn set_care(&mut self, is_careful: bool) {
        let pick = |quick: f64, careful: f64| if is_careful { careful } else { quick };
        let tolerance = pick(ROW_ERROR / 2.0, STRICT_FEASIBILITY);
        for (name, number) in [
            (c"dual_simplex_cost_perturbation_multiplier", pick(0.0, 1.0)),
            (
                c"rebuild_refactor_solution_error_tolerance",
                pick(-1.0, 1e-12),
            ),
            (c"primal_feasibility_tolerance", tolerance),
            (c"dual_feasibility_tolerance", tolerance),
        ] {
            unsafe { highs_sys::Highs_setDoubleOptionValue(self.highs, name.as_ptr(), number) };
        }
    }

    fn set_count(&mut self, name: &CStr, count: HighsInt) {
        unsafe { highs_sys::Highs_setIntOptionValue(self.highs, name.as_ptr(), count) };
    }

    /// `bounds` come in the order of their columns.
    pub(crate) fn set_bounds(&mut self, bounds: impl Iterator<Item = (usize, (f64, f64))>) {
        let changed =
            bounds.filter(|&(column, new)| std::mem::replace(&mut self.bounds[column], new) != new);
        let (columns, (lows, highs)): (Vec<_>, (Vec<_>, Vec<_>)) = changed
            .map(|(column, new)| (column as HighsInt, new))
            .unzip();
        let count = columns.len() as HighsInt;
        unsafe {
            highs_sys::Highs_changeColsBoundsBySet(
                self.highs,
                count,
                columns.as_ptr(),
                lows.as_ptr(),
                highs.as_ptr(),
            )
        };
    }

    /// Goes on from the last basis.
    pub(crate) fn solve(&mut self) -> End {
        let end = unsafe {
            let status = match HAS_RUN.get() {
                true => super::direct::run_again(self.highs),
                false => highs_sys::Highs_run(self.highs),
            };
            HAS_RUN.set(HAS_RUN.get() || status != highs_sys::kHighsStatusError);
            End::of_run(self.highs, status)
        };
        if end == End::Solved {
            let (values, duals) = (self.values.as_mut_ptr(), self.duals.as_mut_ptr());
            unsafe {
                highs_sys::Highs_getSolution(self.highs, values, null_mut(), null_mut(), duals)
            };
        }
        end
    }

    /// Starts afresh, with every safeguard and a strict tolerance.
    pub(crate) fn solve_with_care(&mut self) -> End {
        unsafe { highs_sys::Highs_clearSolver(self.highs) };
        // It stays scaled, since HiGHS would go on with the factors of the scaled matrix.
        self.set_count(c"simplex_scale_strategy", EQUILIBRATED);
        self.set_care(true);
        let end = self.solve();
        self.set_care(false);
        end
    }

    /// How many steps the last solve took.
    pub(crate) fn steps(&self) -> usize {
        usize::try_from(unsafe { highs_sys::Highs_getSimplexIterationCount(self.highs) })
            .unwrap_or(0)
    }

    /// By row: its multiplier in HiGHS's proof that the last solve had no solution. All are 0 if it has none.
    pub(crate) fn ray(&mut self) -> Vec<f64> {
        let (mut exists, mut ray) = (0, vec![0.0; self.duals.len()]);
        unsafe { highs_sys::Highs_getDualRay(self.highs, &raw mut exists, ray.as_mut_ptr()) };
        ray.into_iter().map(|multiplier| -multiplier).collect()
    }

    /// The row of the inverse of the last basis that belongs to `column`, if that is basic.
    pub(crate) fn inverse_row(&mut self, column: usize) -> Option<Vec<f64>> {
        let (mut basic, mut row) = (vec![-1; self.duals.len()], vec![0.0; self.duals.len()]);
        unsafe { highs_sys::Highs_getBasicVariables(self.highs, basic.as_mut_ptr()) };
        let place = basic
            .iter()
            .position(|&basic_column| basic_column == column as HighsInt)?
            as HighsInt;
        let status = unsafe {
            highs_sys::Highs_getBasisInverseRow(
                self.highs,
                place,
                row.as_mut_ptr(),
                null_mut(),
                null_mut(),
            )
        };
        (status == highs_sys::kHighsStatusOk).then_some(row)
    }
}

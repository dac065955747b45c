//! Every run of HiGHS that may take long passes through an [`Instance`], which knows the deadline and the interrupt.
//!
//! The simplex method asks after each step whether to stop. Presolve and the tree search may not ask for minutes, so
//! they run on a thread of their own, which is left behind if it does not return.

use std::ffi::{c_char, c_int, c_void};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::aside;
use super::end::End;
use crate::settings::Stop;

/// How long HiGHS may take to return after a stop.
const PATIENCE: Duration = Duration::from_millis(300);
const POLL: Duration = Duration::from_millis(25);

/// A program that is loaded into HiGHS, and may be changed and run again.
pub(super) struct Instance {
    highs: highs::Model,
    /// HiGHS holds its address.
    watch: Arc<Watch>,
}

// SAFETY: HiGHS ties an instance to no thread, and only one thread has it at a time.
unsafe impl Send for Instance {}

/// What the callback of a run reads and writes.
struct Watch {
    interrupt: Option<Arc<AtomicBool>>,
    /// The run may end once its bound is this low.
    enough: f64,
    objective_scale: f64,
    columns: usize,
    state: Mutex<Running>,
}

/// How a tree search stands, in units of the query's score.
#[derive(Clone)]
pub(super) struct Running {
    deadline: Option<Instant>,
    pub(super) score: f64,
    pub(super) bound: f64,
    pub(super) values: Option<Vec<f64>>,
}

impl Watch {
    fn state(&self) -> MutexGuard<'_, Running> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_stopped(&self) -> bool {
        let is_late = |deadline| Instant::now() >= deadline;
        self.interrupt
            .as_ref()
            .is_some_and(|flag| flag.load(Relaxed))
            || self.state().deadline.is_some_and(is_late)
    }
}

// SAFETY, for each call below: the pointer is a live HiGHS instance.
impl Instance {
    pub(super) fn new(
        mut highs: highs::Model,
        is_mip: bool,
        objective_scale: f64,
        stop: &Stop,
        enough: f64,
    ) -> Self {
        let watch = Arc::new(Watch {
            interrupt: stop.interrupt.cloned(),
            enough,
            objective_scale,
            columns: highs.num_cols(),
            state: Mutex::new(Running {
                deadline: stop.deadline,
                score: f64::NEG_INFINITY,
                bound: f64::INFINITY,
                values: None,
            }),
        });
        let kinds: &[_] = match is_mip {
            true => &[
                highs_sys::kHighsCallbackMipInterrupt,
                highs_sys::kHighsCallbackMipImprovingSolution,
            ],
            false => &[highs_sys::kHighsCallbackSimplexInterrupt],
        };
        // SAFETY: the watch lives as long as the instance.
        unsafe {
            let watch = Arc::as_ptr(&watch).cast_mut().cast();
            highs_sys::Highs_setCallback(highs.as_mut_ptr(), Some(on_progress), watch);
            for &kind in kinds {
                highs_sys::Highs_startCallback(highs.as_mut_ptr(), kind);
            }
        }
        Self { highs, watch }
    }

    /// For the simplex method without presolve, or a linear program so small that presolve takes no time.
    pub(super) fn run(&mut self) -> End {
        if self.watch.is_stopped() {
            return End::Stopped;
        }
        unsafe { End::of_run(self.as_mut_ptr(), highs_sys::Highs_run(self.as_mut_ptr())) }
    }

    /// For any other run. `report` is told its score and bound as they move. If HiGHS does not return soon after a
    /// stop, the error is how it last stood.
    pub(super) fn run_watched(self, report: &dyn Fn(f64, f64)) -> Result<(Self, End), Running> {
        self.watch_over(report, Self::run)
    }

    fn watch_over(
        mut self,
        report: &dyn Fn(f64, f64),
        run: fn(&mut Self) -> End,
    ) -> Result<(Self, End), Running> {
        let (watch, mut stopped) = (Arc::clone(&self.watch), None);
        let answer = aside::start(move || {
            let end = run(&mut self);
            (self, end)
        });
        loop {
            let answer = answer.recv_timeout(POLL);
            // Also at its end, so that a run of any length is heard of.
            let Running { score, bound, .. } = *watch.state();
            report(score, bound);
            let is_lost = match answer {
                Ok(answer) => return Ok(answer),
                Err(error) => error == RecvTimeoutError::Disconnected,
            };
            if is_lost
                || (watch.is_stopped()
                    && stopped.get_or_insert_with(Instant::now).elapsed() >= PATIENCE)
            {
                aside::leave_behind();
                return Err(watch.state().clone());
            }
        }
    }

    /// Gives the deadline that held before.
    pub(super) fn replace_deadline(&mut self, deadline: Option<Instant>) -> Option<Instant> {
        std::mem::replace(&mut self.watch.state().deadline, deadline)
    }

    /// A value of HiGHS's objective in units of the query's score.
    pub(super) fn unscaled(&self, value: f64) -> f64 {
        value / self.watch.objective_scale
    }

    pub(super) fn row_count(&self) -> usize {
        self.highs.num_rows()
    }

    /// For changing the program and reading its solution, and never for running it.
    pub(super) fn as_mut_ptr(&mut self) -> *mut c_void {
        self.highs.as_mut_ptr()
    }
}

unsafe extern "C" fn on_progress(
    kind: c_int,
    _message: *const c_char,
    state: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    watch: *mut c_void,
) {
    // SAFETY: HiGHS passes its own live structs, and the `Watch` that was attached.
    let (state, reply, watch) = unsafe { (&*state, &mut *reply, &*watch.cast::<Watch>()) };
    let mut is_done = watch.is_stopped();
    if kind == highs_sys::kHighsCallbackMipImprovingSolution {
        if !state.mip_solution.is_null() && state.mip_solution_size as usize == watch.columns {
            // SAFETY: HiGHS has just said how long the array is.
            let values = unsafe { std::slice::from_raw_parts(state.mip_solution, watch.columns) };
            let mut running = watch.state();
            running.score = state.objective_function_value / watch.objective_scale;
            running.values = Some(values.to_vec());
        }
        return;
    } else if kind == highs_sys::kHighsCallbackMipInterrupt && state.mip_dual_bound.is_finite() {
        let bound = state.mip_dual_bound / watch.objective_scale;
        watch.state().bound = bound;
        is_done |= bound <= watch.enough;
    }
    reply.user_interrupt = c_int::from(is_done);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stopped_instance() -> Instance {
        let mut problem = highs::RowProblem::default();
        problem.add_integer_column(1.0, 0..=3);
        let stop = Stop {
            deadline: Some(Instant::now()),
            ..Stop::default()
        };
        Instance::new(
            problem.optimise(highs::Sense::Maximise),
            true,
            1.0,
            &stop,
            f64::NEG_INFINITY,
        )
    }

    #[test]
    fn a_run_that_never_returns_is_left_behind_with_what_it_had_found() {
        let stuck = |instance: &mut Instance| -> End {
            instance.watch.state().values = Some(vec![2.0]);
            loop {
                std::thread::park();
            }
        };
        let left = stopped_instance().watch_over(&|_, _| {}, stuck).err();
        assert_eq!(left.and_then(|running| running.values), Some(vec![2.0]));
        let next = stopped_instance().run_watched(&|_, _| {}).ok();
        assert_eq!(next.map(|(_, end)| end), Some(End::Stopped));
    }
}

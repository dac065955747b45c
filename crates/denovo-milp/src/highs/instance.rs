//! The one door to HiGHS: every run passes through [`Instance::run`], which knows the deadline and the interrupt.

use std::ffi::{c_char, c_int, c_void};
use std::time::Instant;

use highs::HighsModelStatus;
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::end::{End, Fault};
use crate::settings::Stop;

/// A program that is loaded into HiGHS, and may be changed and run again.
pub(super) struct Instance<'a> {
    highs: highs::Model,
    /// Boxed, since HiGHS holds its address.
    watch: Box<Watch<'a>>,
}

/// What the callback of a run sees.
struct Watch<'a> {
    stop: Stop<'a>,
    objective_scale: f64,
}

// SAFETY, for each call below: the pointer is a live HiGHS instance.
impl<'a> Instance<'a> {
    pub(super) fn new(
        mut highs: highs::Model,
        is_mip: bool,
        objective_scale: f64,
        stop: Stop<'a>,
    ) -> Self {
        let watch = Box::new(Watch {
            stop,
            objective_scale,
        });
        let kind = if is_mip {
            highs_sys::kHighsCallbackMipInterrupt
        } else {
            highs_sys::kHighsCallbackSimplexInterrupt
        };
        // SAFETY: the box lives as long as the instance.
        unsafe {
            let watch = (&raw const *watch).cast_mut().cast();
            highs_sys::Highs_setCallback(highs.as_mut_ptr(), Some(on_progress), watch);
            highs_sys::Highs_startCallback(highs.as_mut_ptr(), kind);
        }
        Self { highs, watch }
    }

    pub(super) fn run(&mut self) -> End {
        if self.watch.stop.is_reached() {
            return End::Stopped;
        }
        if unsafe { highs_sys::Highs_run(self.as_mut_ptr()) } == highs_sys::kHighsStatusError {
            return End::Failed(Fault::Run);
        }
        let status = unsafe { highs_sys::Highs_getModelStatus(self.as_mut_ptr()) };
        End::of(HighsModelStatus::try_from(status).unwrap_or(HighsModelStatus::Unknown))
    }

    /// Gives the deadline that held before.
    pub(super) fn replace_deadline(&mut self, deadline: Option<Instant>) -> Option<Instant> {
        std::mem::replace(&mut self.watch.stop.deadline, deadline)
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
    let mut is_done = watch.stop.is_reached();
    if let Some(on_bounds) = watch
        .stop
        .on_bounds
        .filter(|_| kind == highs_sys::kHighsCallbackMipInterrupt)
    {
        let [best, bound] = [state.mip_primal_bound, state.mip_dual_bound]
            .map(|value| value / watch.objective_scale);
        is_done |= on_bounds(best, bound).is_break();
    }
    reply.user_interrupt = c_int::from(is_done);
}

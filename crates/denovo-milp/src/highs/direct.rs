//! Runs a linear program by the short way that HiGHS's own tree search takes.
//!
//! `Highs_run` of 1.16.0 reads two files for each core of the machine on every call, which on two cores already takes
//! as long as a small warm solve. The C interface has no other way in, so this calls two C++ methods by their linked
//! names. HiGHS 1.16.1 does not need it.

use std::ffi::c_void;

use highs_sys::HighsInt;

/// # Safety
///
/// `highs` is a live instance that holds a linear program, and `Highs_run` has been called on this thread before.
#[cfg(unix)]
pub(super) unsafe fn run_again(highs: *mut c_void) -> HighsInt {
    /// Stands for a `HighsProfiling` with no clocks, which is only read. It is larger than one.
    static NO_CLOCKS: [u64; 64] = [0; 64];

    unsafe extern "C" {
        #[link_name = "_ZN5Highs12setProfilingEP14HighsProfiling"]
        fn set_profiling(highs: *mut c_void, profiling: *const c_void);
        #[link_name = "_ZN5Highs10optimizeLpEv"]
        fn optimize_lp(highs: *mut c_void) -> HighsInt;
    }

    // SAFETY: the methods and what they read of the profiling are known from the source of this very version.
    unsafe {
        let version = (
            highs_sys::Highs_versionMajor(),
            highs_sys::Highs_versionMinor(),
            highs_sys::Highs_versionPatch(),
        );
        if version != (1, 16, 0) {
            return highs_sys::Highs_run(highs);
        }
        set_profiling(highs, NO_CLOCKS.as_ptr().cast());
        optimize_lp(highs)
    }
}

/// # Safety
///
/// `highs` is a live instance.
#[cfg(not(unix))]
pub(super) unsafe fn run_again(highs: *mut c_void) -> HighsInt {
    unsafe { highs_sys::Highs_run(highs) }
}

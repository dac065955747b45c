//! How a run of HiGHS can end.

use std::ffi::c_void;

use highs::HighsModelStatus;
use highs_sys::HighsInt;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("HiGHS refused the model; its numbers may lie too far apart")]
    Model,
    #[error("HiGHS refused the option {0}")]
    Option(&'static str),
    #[error("HiGHS refused the starting plan")]
    Start,
    #[error("HiGHS stopped with an error")]
    Run,
    #[error("HiGHS ended with the status {0:?}")]
    Status(HighsModelStatus),
    #[error(
        "the solver's plan does not hold when priced again; the model's numbers may lie too far apart, so try larger \
         units, or a `max` on each product"
    )]
    Disagreement,
}

/// Why HiGHS returned.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum End {
    /// It reached the gap asked for.
    Solved,
    Infeasible,
    /// Or infeasible: presolve cannot always tell.
    Unbounded,
    NodeLimit,
    Stopped,
    Failed(Fault),
}

impl End {
    pub(crate) const DISAGREEMENT: Self = Self::Failed(Fault::Disagreement);

    /// How the run that returned `status` has ended.
    ///
    /// # Safety
    ///
    /// `highs` is a live instance.
    pub(super) unsafe fn of_run(highs: *const c_void, status: HighsInt) -> Self {
        if status == highs_sys::kHighsStatusError {
            return Self::Failed(Fault::Run);
        }
        let status = unsafe { highs_sys::Highs_getModelStatus(highs) };
        match HighsModelStatus::try_from(status).unwrap_or(HighsModelStatus::Unknown) {
            HighsModelStatus::Optimal => Self::Solved,
            HighsModelStatus::Infeasible => Self::Infeasible,
            HighsModelStatus::Unbounded | HighsModelStatus::UnboundedOrInfeasible => {
                Self::Unbounded
            }
            HighsModelStatus::ReachedSolutionLimit => Self::NodeLimit,
            HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => {
                Self::Stopped
            }
            other => Self::Failed(Fault::Status(other)),
        }
    }
}

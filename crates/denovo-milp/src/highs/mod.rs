//! Everything that is particular to HiGHS: how it is run, its options, and the scaling that its tolerances need.

mod adapter;
mod aside;
mod direct;
mod end;
mod instance;
mod matrix;
mod options;
mod ranging;
mod relaxation;
mod scaling;
mod small;
mod start;

pub use adapter::solver_version;
pub(crate) use adapter::{Attempt, Claim};
pub use aside::has_left_a_run_behind;
pub(crate) use end::End;
pub(crate) use options::Purpose;
pub(crate) use ranging::{Basis, LinearProgram, Optimum, Ranging};
pub(crate) use relaxation::{Relaxation, Snapshot};
pub(crate) use scaling::{objective_scale, row_scale, scale};
pub(crate) use small::SmallLp;

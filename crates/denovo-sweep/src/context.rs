//! What every stage of a sweep works with.

use std::time::Duration;

use denovo_milp::Deadline;

use crate::journal::Journal;
use crate::recorded::Recorded;
use crate::weights::Vectors;
use crate::{Job, Sweep};

/// The share of the time left after the tables that goes to the rows.
pub(crate) const ROWS_SHARE: f64 = 0.93;

/// One scenario, and its budgets that fall to this run.
pub(crate) struct ScenarioCells<'a> {
    pub(crate) solver: Recorded<'a>,
    pub(crate) budgets: &'a [Option<f64>],
}

pub(crate) struct Stages<'a> {
    pub(crate) sweep: &'a Sweep,
    pub(crate) job: &'a Job<'a>,
    pub(crate) journal: &'a Journal,
    pub(crate) series: &'a [ScenarioCells<'a>],
    pub(crate) vectors: &'a Vectors,
    /// The budget that gets reference plans, unless they fall to another shard.
    pub(crate) marked_budget: Option<Option<f64>>,
    pub(crate) progress: &'a (dyn Fn(usize) + Sync),
}

impl Stages<'_> {
    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.job.solver.deadline().left()
    }
}

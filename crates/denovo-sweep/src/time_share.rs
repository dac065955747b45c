//! A solver with an earlier deadline.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use denovo_milp::{Deadline, Outcome, Query, Solve};
use denovo_model::Model;

/// A solver that may use only a share of another's time, and counts its solves.
pub(crate) struct TimeShare<'a> {
    solver: &'a dyn Solve,
    deadline: Option<Instant>,
    pub(crate) solves: AtomicUsize,
}

impl<'a> TimeShare<'a> {
    /// All the time but `reserve`, and at least a tenth of it.
    pub(crate) fn leaving(solver: &'a dyn Solve, reserve: Duration) -> Self {
        let left = solver.deadline().left();
        Self::new(
            solver,
            left.map_or(1.0, |left| (1.0 - reserve.div_duration_f64(left)).max(0.1)),
        )
    }

    pub(crate) fn new(solver: &'a dyn Solve, share: f64) -> Self {
        let deadline = solver.deadline().after_share(share);
        Self {
            solver,
            deadline,
            solves: AtomicUsize::new(0),
        }
    }
}

impl Solve for TimeShare<'_> {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        self.solves
            .fetch_add(usize::from(!self.is_stopped()), Relaxed);
        let mut query = query.clone();
        query.deadline = query.deadline.or_sooner(self.deadline);
        self.solver.solve(model, &query)
    }

    fn is_stopped(&self) -> bool {
        self.solver.is_stopped() || self.deadline.has_passed()
    }

    fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    fn interrupt(&self) -> Option<&Arc<AtomicBool>> {
        self.solver.interrupt()
    }

    fn gap(&self) -> f64 {
        self.solver.gap()
    }
}

//! Shares a time limit among the stages of a method. Without a limit, nothing here changes any solve.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use denovo_milp::Deadline;
use rayon::prelude::*;

use crate::Study;

/// A turn is at least the time left over this. Many shorter ones would all end without a plan.
const MOST_TURNS: usize = 32;

/// Work that shares a time limit with other work.
pub trait Timed: Sized {
    /// How long this study may still take, if there is a limit.
    fn time_left(&self) -> Option<Duration>;

    /// Whether further solves are pointless.
    fn is_stopped(&self) -> bool;

    /// Whether there is a time limit, and some of it is left for another stage.
    fn has_time_left(&self) -> bool;

    /// The same study, whose solves end after `time` from now at the latest.
    fn for_at_most(self, time: Option<Duration>) -> Self;

    /// The same study with this share of the time left. What a stage does not use goes to the next.
    fn with_share(self, share: f64) -> Self;

    /// Does `count` pieces of work in parallel, each with a fair share of the time left when it starts.
    fn in_turns<T: Send>(&self, count: usize, work: impl Fn(Self, usize) -> T + Sync) -> Vec<T>;
}

impl Timed for Study<'_> {
    fn time_left(&self) -> Option<Duration> {
        self.deadline.or_sooner(self.solver.deadline()).left()
    }

    fn is_stopped(&self) -> bool {
        self.solver.is_stopped() || self.time_left().is_some_and(|left| left.is_zero())
    }

    fn has_time_left(&self) -> bool {
        self.time_left().is_some() && !self.is_stopped()
    }

    fn for_at_most(self, time: Option<Duration>) -> Self {
        let deadline = self.deadline.within(time);
        Self { deadline, ..self }
    }

    fn with_share(self, share: f64) -> Self {
        let whole = self.deadline.or_sooner(self.solver.deadline());
        self.for_at_most(whole.share_of_left(share))
    }

    fn in_turns<T: Send>(&self, count: usize, work: impl Fn(Self, usize) -> T + Sync) -> Vec<T> {
        let turns = Turns::new(count, count);
        let take = |index| work(turns.take(*self), index);
        (0..count).into_par_iter().map(take).collect()
    }
}

/// Counts the pieces of work that still wait for their share of a time limit.
pub struct Turns {
    waiting: AtomicUsize,
    at_once: usize,
}

impl Turns {
    /// For `count` pieces, of which `at_once` can be done side by side if there are threads for them.
    pub fn new(count: usize, at_once: usize) -> Self {
        Self {
            waiting: AtomicUsize::new(count),
            at_once: at_once.clamp(1, rayon::current_num_threads()),
        }
    }

    /// `study` with the time of the next piece.
    pub fn take<'a>(&self, study: Study<'a>) -> Study<'a> {
        let rounds = self.waiting.fetch_sub(1, Relaxed).div_ceil(self.at_once);
        study.with_share(1.0 / rounds.clamp(1, MOST_TURNS) as f64)
    }
}

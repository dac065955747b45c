//! When a solver may stop, and how it tells of its progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{Deadline, Query};

/// After a stop, there is this long to turn what was found into an answer.
const GRACE: Duration = Duration::from_millis(500);

/// When a solver may stop.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Settings {
    /// A plan this close to the bound, relatively, is good enough. It is then feasible, not optimal.
    pub gap: f64,
    /// When all solving ends.
    pub deadline: Option<Instant>,
    /// Setting this ends all solving.
    pub interrupt: Arc<AtomicBool>,
    /// Called often during a solve, with the gap so far.
    pub on_gap: Option<Arc<dyn Fn(f64) + Send + Sync>>,
    /// Called often during a solve.
    pub on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    /// Treats every program as a large one, so that tests can reach that path with small models.
    #[doc(hidden)]
    pub leaves_proofs_to_highs: bool,
    /// The names of the steps that no search takes.
    #[doc(hidden)]
    pub left_out: Vec<String>,
    /// Called after each step of a search.
    #[doc(hidden)]
    pub on_step: Option<fn(&StepTrace)>,
}

/// What one step of a search took and gave.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StepTrace {
    /// Which step it is.
    pub name: &'static str,
    /// How long it took.
    pub time: Duration,
    /// The best score and the bound before it. Either may be infinite.
    pub before: [f64; 2],
    /// The same after it.
    pub after: [f64; 2],
}

/// How far one solve has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The objective that is being optimised, if it is just one. `best` and `bound` are then its values.
    pub objective: Option<usize>,
    /// The score of the best plan so far.
    pub best: Option<f64>,
    /// No plan is better than this.
    pub bound: Option<f64>,
    /// The distance between the two, as a share of `best`, or of the query's span if that is larger.
    pub gap: Option<f64>,
}

/// When one piece of work ends.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stop<'a> {
    pub(crate) gap: f64,
    /// In units of the score.
    pub(crate) absolute_gap: f64,
    pub(crate) deadline: Option<Instant>,
    pub(crate) interrupt: Option<&'a Arc<AtomicBool>>,
}

impl<'a> Stop<'a> {
    pub(crate) fn new(settings: &'a Settings, query: &Query) -> Self {
        Self {
            gap: query.gap.unwrap_or(settings.gap),
            absolute_gap: query.absolute_gap,
            deadline: settings.deadline.or_sooner(query.deadline),
            interrupt: Some(&settings.interrupt),
        }
    }

    /// For a linear program, which has no gap.
    pub(crate) fn of_query(query: &Query, interrupt: Option<&'a Arc<AtomicBool>>) -> Self {
        Self {
            deadline: query.deadline,
            interrupt,
            ..Self::default()
        }
    }

    /// For the short work that turns what was found into an answer, which is still done after a stop.
    pub(crate) fn with_grace(&self) -> Self {
        let latest = Instant::now() + GRACE;
        match self.is_interrupted() {
            true => Self {
                deadline: Some(latest),
                ..Self::default()
            },
            false => Self {
                deadline: self.deadline.map(|deadline| deadline.max(latest)),
                ..self.with_gap(0.0, 0.0)
            },
        }
    }

    /// The same deadline and interrupt, with another gap.
    pub(crate) fn with_gap(&self, gap: f64, absolute_gap: f64) -> Self {
        Self {
            gap,
            absolute_gap,
            ..*self
        }
    }

    /// Ends when `share` of the time that is left has passed.
    pub(crate) fn after_share(&self, share: f64) -> Self {
        Self {
            deadline: self.deadline.after_share(share),
            ..*self
        }
    }

    /// Ends so much before its deadline.
    pub(crate) fn sooner_by(&self, time: Duration) -> Self {
        Self {
            deadline: self.deadline.map(|deadline| deadline - time),
            ..*self
        }
    }

    /// Lasts at least for `time`, as far as `whole` allows.
    pub(crate) fn or_after(self, time: Duration, whole: &Self) -> Self {
        let deadline = self.deadline.map(|end| end.max(Instant::now() + time));
        Self {
            deadline: deadline.min(whole.deadline),
            ..self
        }
    }

    pub(crate) fn seconds_left(&self) -> Option<f64> {
        self.deadline.left().map(|left| left.as_secs_f64())
    }

    pub(crate) fn comes_within(&self, time: Duration) -> bool {
        self.seconds_left()
            .is_some_and(|seconds| seconds < time.as_secs_f64())
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt
            .is_some_and(|interrupt| interrupt.load(Ordering::Relaxed))
    }

    pub(crate) fn is_reached(&self) -> bool {
        self.is_interrupted() || self.deadline.has_passed()
    }

    pub(crate) fn has_gap(&self) -> bool {
        self.gap > 0.0 || self.absolute_gap > 0.0
    }

    /// How far below the bound a plan of this score may lie.
    pub(crate) fn allowance(&self, score: f64) -> f64 {
        (self.gap * score.abs()).max(self.absolute_gap)
    }

    pub(crate) fn is_within_gap(&self, score: f64, bound: f64) -> bool {
        self.has_gap() && score.is_finite() && bound - score <= self.allowance(score)
    }
}

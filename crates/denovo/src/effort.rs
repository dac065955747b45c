//! How long and how hard to solve, and how another thread follows or stops the work.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use denovo_milp::{Settings, Solver, StepTrace};
use denovo_model::Model;
use denovo_model::size::MAX_THREADS;

use crate::error::{Error, amount};
use crate::threads::on_own_threads;

/// When to stop. What is not set here is the model's, and without that a command goes on until its answer is proven.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Effort {
    /// How many threads work at once. By default there is one for each core.
    pub threads: Option<usize>,
    /// Stop the whole command after this many seconds, and keep what was found.
    pub time_limit: Option<f64>,
    /// Accept a plan this close to the bound. It is then `feasible`, not `optimal`.
    pub gap: f64,
    /// Take `gap` even if it is 0, in place of the model's.
    pub insists_on_gap: bool,
    /// Keep a clone of it to follow or stop the work.
    pub monitor: Monitor,
    /// The steps of the search that are left out, and who is told of each step that is taken.
    pub(crate) left_out: Vec<String>,
    pub(crate) on_step: Option<fn(&StepTrace)>,
}

/// Follows and stops a command from another thread. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    interrupt: Arc<AtomicBool>,
    done: Arc<Mutex<WorkDone>>,
    /// The searches are in changed models, whose values would mislead.
    hides_values: Arc<AtomicBool>,
}

/// How far a command has come. It displays as one line.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WorkDone {
    /// The finished rows of a sweep or of `worth`, or points of a front. Other commands count nothing.
    pub count: Option<usize>,
    /// How many rows there will be, where that is known.
    pub total: Option<usize>,
    /// The id of the objective that the latest search optimises, unless it mixes several.
    pub objective: Option<String>,
    /// The value of that search's best plan.
    pub best: Option<f64>,
    /// No plan is better than this.
    pub bound: Option<f64>,
    /// The relative distance between the two.
    pub gap: Option<f64>,
}

impl Monitor {
    /// Ends the work soon. The command still returns what it has found.
    pub fn interrupt(&self) {
        self.interrupt.store(true, Relaxed);
    }

    /// Whether [`Monitor::interrupt`] was called.
    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Relaxed)
    }

    /// How far the work has come by now.
    pub fn work_done(&self) -> WorkDone {
        self.update(|done| done.clone())
    }

    pub(crate) fn hide_values(&self) {
        self.hides_values.store(true, Relaxed);
    }

    pub(crate) fn update<T>(&self, change: impl FnOnce(&mut WorkDone) -> T) -> T {
        change(&mut self.done.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Effort {
    /// Runs `work` on threads of its own, so that commands in one process do not wait for each other.
    pub(crate) fn run<T: Send>(
        &self,
        model: &Model,
        work: impl FnOnce(&Solver) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let solver = Solver::new(self.settings(model)?);
        if let Some(threads) = self.threads.filter(|n| !(1..=MAX_THREADS).contains(n)) {
            return Err(Error::usage(format!(
                "threads is {threads}; give a number from 1 to {MAX_THREADS}"
            )));
        }
        self.monitor.update(|done| *done = WorkDone::default());
        self.monitor.hides_values.store(false, Relaxed);
        on_own_threads(self.threads, || work(&solver))?
    }

    pub(crate) fn gap_for(&self, model: &Model) -> f64 {
        let of_model = model.spec().effort.and_then(|effort| effort.gap);
        of_model
            .filter(|_| self.gap == 0.0 && !self.insists_on_gap)
            .unwrap_or(self.gap)
    }

    fn settings(&self, model: &Model) -> Result<Settings, Error> {
        let mut settings = Settings::default();
        settings.gap = amount("the gap", self.gap_for(model))?;
        settings.left_out.clone_from(&self.left_out);
        settings.on_step = self.on_step;
        settings.interrupt = Arc::clone(&self.monitor.interrupt);
        if let Some(seconds) = self
            .time_limit
            .or(model.spec().effort.and_then(|effort| effort.time_limit))
        {
            let limit = Duration::from_secs_f64(amount("the time limit", seconds)?);
            settings.deadline = Instant::now().checked_add(limit);
        }
        let monitor = self.monitor.clone();
        let ids: Vec<_> = model.objectives().iter().map(|o| o.id.clone()).collect();
        settings.on_progress = Some(Arc::new(move |search| {
            let known = |value: Option<f64>| value.filter(|value| value.is_finite());
            monitor.update(|done| {
                done.objective = search.objective.and_then(|k| ids.get(k).cloned());
                let shown = |value| known(value).filter(|_| !monitor.hides_values.load(Relaxed));
                (done.best, done.bound) = (shown(search.best), shown(search.bound));
                done.gap = known(search.gap);
            });
        }));
        Ok(settings)
    }
}

//! Answers a query with a search, and tries again where its answer is in doubt.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use denovo_model::tolerance::{GIVE_OF_CONTINUOUS_FLOORS, GIVE_OF_WHOLE_FLOORS};
use denovo_model::{Model, Status};

use crate::idle::without_idle_futures;
use crate::padding::without_padding;
use crate::search::{Memory, safe_floor, search, usable_step};
use crate::settings::Stop;
use crate::{Outcome, Query, Settings, Solve};

/// Under a time limit, the cheapest orders for an unproven plan get this share of the time that the plan took.
const SHARE_FOR_THE_BILL: f64 = 0.15;
const LEAST_FOR_THE_BILL: Duration = Duration::from_millis(100);

/// HiGHS, checked by the model. One solver serves any number of threads.
#[derive(Default)]
pub struct Solver {
    settings: Settings,
    memory: Memory,
    solves: AtomicUsize,
}

impl Solver {
    /// A solver that stops as `settings` say.
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            memory: Memory::default(),
            solves: AtomicUsize::new(0),
        }
    }

    /// How many queries it has worked on. One query may take several runs of HiGHS.
    pub fn solves(&self) -> usize {
        self.solves.load(Ordering::Relaxed)
    }

    fn answer(&self, model: &Model, query: &Query) -> Outcome {
        let gives: &[f64] = if model.system().is_whole() {
            &GIVE_OF_WHOLE_FLOORS
        } else {
            &GIVE_OF_CONTINUOUS_FLOORS
        };
        let is_off_grid = query
            .floors
            .iter()
            .any(|(linear, _)| usable_step(model.system(), linear).is_none());
        let mut outcome = self.search(model, query, gives[0], false);
        for &give in &gives[1..] {
            if outcome.has_failed || (outcome.status == Status::Infeasible && is_off_grid) {
                let start = outcome.plan.or_else(|| query.start.clone());
                outcome = self.search(
                    model,
                    &Query {
                        start,
                        ..query.clone()
                    },
                    give,
                    true,
                );
            }
        }
        outcome
    }

    /// `give` is how far floors off a grid give way; see [`safe_floor`].
    fn search(&self, model: &Model, query: &Query, give: f64, is_second_try: bool) -> Outcome {
        let mut query = query.clone();
        for (linear, least) in &mut query.floors {
            *least = safe_floor(model.system(), linear, *least, give);
        }
        search(model, &query, (&self.settings, &self.memory), is_second_try)
    }
}

impl Solve for Solver {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        if query.is_first_plan {
            return search(model, query, (&self.settings, &self.memory), false);
        }
        self.solves
            .fetch_add(usize::from(!self.is_stopped()), Ordering::Relaxed);
        let (began, outcome) = (Instant::now(), self.answer(model, query));
        let for_bill = began
            .elapsed()
            .mul_f64(SHARE_FOR_THE_BILL)
            .max(LEAST_FOR_THE_BILL);
        let soon = || self.settings.deadline.map(|_| Instant::now() + for_bill);
        let answer = |model: &Model, query: &Query| self.answer(model, query);
        let outcome = without_idle_futures(model, query, (outcome, soon()), answer);
        without_padding(model, query, (outcome, soon()), answer)
    }

    fn is_stopped(&self) -> bool {
        Stop::new(&self.memory.with_reserve(&self.settings), &Query::default()).is_reached()
    }

    fn deadline(&self) -> Option<Instant> {
        self.memory.with_reserve(&self.settings).deadline
    }

    fn interrupt(&self) -> Option<&Arc<AtomicBool>> {
        Some(&self.settings.interrupt)
    }

    fn gap(&self) -> f64 {
        self.settings.gap
    }
}

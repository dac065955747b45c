//! Answers a query with a search, and tries again where its answer is in doubt.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Instant;

use denovo_model::tolerance::{GIVE_OF_CONTINUOUS_FLOORS, GIVE_OF_WHOLE_FLOORS};
use denovo_model::{Model, Status};

use crate::padding::without_padding;
use crate::search::{safe_floor, search, usable_step};
use crate::settings::Stop;
use crate::{Outcome, Query, Settings, Solve};

/// HiGHS, checked by the model. One solver serves any number of threads.
#[derive(Default)]
pub struct Solver {
    settings: Settings,
    solves: AtomicUsize,
}

impl Solver {
    /// A solver that stops as `settings` say.
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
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
        search(model, &query, &self.settings, is_second_try)
    }
}

impl Solve for Solver {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        self.solves
            .fetch_add(usize::from(!self.is_stopped()), Ordering::Relaxed);
        without_padding(model, query, self.answer(model, query), |model, query| {
            self.answer(model, query)
        })
    }

    fn is_stopped(&self) -> bool {
        Stop::new(&self.settings, &Query::default()).is_reached()
    }

    fn deadline(&self) -> Option<Instant> {
        self.settings.deadline
    }

    fn interrupt(&self) -> Option<&AtomicBool> {
        Some(&self.settings.interrupt)
    }

    fn gap(&self) -> f64 {
        self.settings.gap
    }
}

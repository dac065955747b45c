//! Keeps the program of a small model from one query to the next, where only the score and the floors differ.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use denovo_model::System;

use super::builder::Draft;

/// Threads may be at work on this many budgets at a time.
const MOST_DRAFTS: usize = 64;

/// The budget, and the levels of tails that have columns.
type Key = (Option<f64>, Vec<usize>);

/// The latest programs of one model. Whoever holds it must hold a borrow of that model for as long.
pub struct Drafts {
    /// The address of its system.
    system: usize,
    kept: Mutex<VecDeque<(Key, Arc<Draft>)>>,
}

impl fmt::Debug for Drafts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Drafts").finish_non_exhaustive()
    }
}

impl Drafts {
    /// None yet, for this system.
    pub fn of(system: &System) -> Self {
        Self {
            system: std::ptr::from_ref(system).addr(),
            kept: Mutex::default(),
        }
    }

    /// What `afresh` would give.
    pub(super) fn get_or(
        &self,
        system: &System,
        budget: Option<f64>,
        tails: &[usize],
        afresh: impl Fn() -> Draft,
    ) -> Draft {
        if self.system != std::ptr::from_ref(system).addr() {
            return afresh();
        }
        let (key, kept) = ((budget, tails.to_vec()), || {
            self.kept.lock().unwrap_or_else(PoisonError::into_inner)
        });
        let known = kept()
            .iter()
            .find(|(known, _)| *known == key)
            .map(|(_, draft)| Arc::clone(draft));
        known.map(Arc::unwrap_or_clone).unwrap_or_else(|| {
            let draft = afresh();
            if draft.program.is_small() {
                let mut kept = kept();
                kept.truncate(MOST_DRAFTS - 1);
                kept.push_front((key, Arc::new(draft.clone())));
            }
            draft
        })
    }
}

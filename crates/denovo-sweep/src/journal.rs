//! Keeps each finished solve on disk as a line of JSON, and answers from there when a run resumes.

use std::collections::HashMap;
use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use denovo_milp::{Outcome, Query, Solve};
use denovo_model::{Model, Status};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// A killed process loses nothing that it wrote. A power cut loses at most this much.
const SYNC_EVERY: Duration = Duration::from_secs(5);

#[derive(Serialize, Deserialize)]
struct Entry {
    /// A hash of the scenario and the query.
    query: u128,
    status: Status,
    quantities: Option<Box<[f64]>>,
    gap: Option<f64>,
    reason: Option<Arc<str>>,
}

pub(crate) struct Journal {
    earlier: HashMap<u128, Entry>,
    /// With the time it was last synced.
    file: Mutex<(File, Instant)>,
    pub(crate) write_error: OnceLock<io::Error>,
    pub(crate) solved: AtomicUsize,
    pub(crate) replayed: AtomicUsize,
    pub(crate) was_cut_short: AtomicBool,
}

impl Journal {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        let mut file = OpenOptions::new()
            .create(true)
            .read(true)
            .append(true)
            .open(path)?;
        let mut earlier = HashMap::new();
        for line in BufReader::new(&file).split(b'\n') {
            // A line torn by a crash is only a solve to do again.
            earlier.extend(
                serde_json::from_slice::<Entry>(&line?)
                    .ok()
                    .map(|entry| (entry.query, entry)),
            );
        }
        file.write_all(b"\n")?;
        Ok(Self {
            earlier,
            file: Mutex::new((file, Instant::now())),
            write_error: OnceLock::new(),
            solved: AtomicUsize::new(0),
            replayed: AtomicUsize::new(0),
            was_cut_short: AtomicBool::new(false),
        })
    }

    fn replay(&self, query: u128, model: &Model) -> Option<Outcome> {
        let entry = self.earlier.get(&query)?;
        let mut outcome = Outcome::without_plan(entry.status, "");
        if let Some(quantities) = &entry.quantities {
            let fits = quantities.len() == model.products().len();
            outcome.plan = Some(Arc::new(fits.then(|| model.price(quantities.to_vec()))?));
        }
        (outcome.gap, outcome.reason, outcome.is_cut_short) =
            (entry.gap, entry.reason.clone(), false);
        self.replayed.fetch_add(1, Relaxed);
        Some(outcome)
    }

    fn record(&self, query: u128, outcome: &Outcome) -> io::Result<()> {
        let quantities = outcome.plan.as_ref().map(|plan| plan.quantities[..].into());
        let entry = Entry {
            query,
            status: outcome.status,
            quantities,
            gap: outcome.gap,
            reason: outcome.reason.clone(),
        };
        let mut line = serde_json::to_vec(&entry)?;
        line.push(b'\n');
        let (file, synced) = &mut *self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.write_all(&line)?;
        if synced.elapsed() > SYNC_EVERY {
            file.sync_data()?;
            *synced = Instant::now();
        }
        Ok(())
    }
}

/// A solver for one scenario that goes through the journal.
pub(crate) struct Recorded<'a> {
    pub(crate) journal: &'a Journal,
    pub(crate) solver: &'a dyn Solve,
    pub(crate) scenario: &'a str,
    pub(crate) model: &'a Model,
}

impl Recorded<'_> {
    fn key(&self, query: &Query) -> u128 {
        let mut hash = Sha256::new_with_prefix(Sha256::digest(self.scenario));
        query
            .numbers()
            .iter()
            .for_each(|number| hash.update(number.to_le_bytes()));
        hash.finalize()
            .iter()
            .take(16)
            .fold(0, |key, &byte| key << 8 | u128::from(byte))
    }
}

impl Solve for Recorded<'_> {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        let journal = self.journal;
        // The search for a conflict asks about loosened models, which a key would not tell apart.
        let key = std::ptr::eq(model, self.model).then(|| self.key(query));
        if let Some(outcome) = key.and_then(|key| journal.replay(key, model)) {
            return outcome;
        }
        journal
            .solved
            .fetch_add(usize::from(!self.is_stopped()), Relaxed);
        let outcome = match journal.write_error.get() {
            Some(_) => Outcome::without_plan(Status::Limit, "the journal could not be written"),
            None => self.solver.solve(model, query),
        };
        if outcome.is_cut_short {
            // A search that was kept short only marks a plot. Its failure must not leave a run unfinished for good.
            journal
                .was_cut_short
                .fetch_or(query.max_nodes.is_none() || self.is_stopped(), Relaxed);
        } else if let Some(Err(error)) = key.map(|key| journal.record(key, &outcome)) {
            journal.write_error.get_or_init(|| error);
        }
        outcome
    }

    fn is_stopped(&self) -> bool {
        self.journal.write_error.get().is_some() || self.solver.is_stopped()
    }
}

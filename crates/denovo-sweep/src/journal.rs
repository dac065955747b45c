//! Keeps what a run has found on disk, a line of JSON each: finished solves, and the findings of all others.

use std::collections::HashMap;
use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use denovo_model::{Decisions, Model, Plan, Status};
use serde::{Deserialize, Serialize};

use crate::findings::ProvenBound;
use crate::worth_note::WorthNote;

/// A killed process loses nothing that it wrote. A power cut loses at most this much.
const SYNC_EVERY: Duration = Duration::from_secs(5);

/// The format of the answers that this build writes. Those of format 0 have no bound, and their key leaves out
/// the query's gap.
pub(crate) const FORMAT: u32 = 1;

/// The answer to a query that was not cut short.
#[derive(Serialize, Deserialize)]
pub(crate) struct JournalEntry {
    /// A hash of the scenario and the query.
    pub(crate) query: u128,
    #[serde(default)]
    pub(crate) format: u32,
    pub(crate) status: Status,
    #[serde(alias = "quantities")]
    pub(crate) plan: Option<StoredPlan>,
    pub(crate) gap: Option<f64>,
    pub(crate) bound: Option<f64>,
    pub(crate) reason: Option<Arc<str>>,
    #[serde(default)]
    pub(crate) is_checked: bool,
}

/// A plan or a bound that a later run can go on from, whatever it asks.
#[derive(Serialize, Deserialize)]
pub(crate) struct Note {
    pub(crate) scenario: String,
    /// The run that wrote it had a time limit.
    pub(crate) is_timed: bool,
    pub(crate) finding: Finding,
    /// Nothing that was known when it was written rested on the solver's word.
    #[serde(default)]
    pub(crate) is_checked: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Finding {
    Plan {
        plan: StoredPlan,
        budget: Option<f64>,
        is_nondominated: bool,
    },
    Bound(ProvenBound),
}

/// All that decides a plan.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum StoredPlan {
    Quantities(Box<[f64]>),
    Decisions(Decisions),
}

impl StoredPlan {
    pub(crate) fn of(model: &Model, plan: &Plan) -> Self {
        match model.workshop() {
            Some(_) => Self::Quantities(plan.quantities[..].into()),
            None => Self::Decisions(plan.decisions.clone()),
        }
    }

    /// The plan, unless it does not fit the model.
    pub(crate) fn restore(&self, model: &Model) -> Option<Arc<Plan>> {
        let plan = match self {
            Self::Quantities(quantities) => model.workshop()?.plan(quantities),
            Self::Decisions(decisions) => model.evaluate(decisions.clone()).ok(),
        };
        plan.map(Arc::new)
    }
}

pub(crate) struct Journal {
    pub(crate) entries: HashMap<u128, JournalEntry>,
    pub(crate) notes: Vec<Note>,
    pub(crate) worth: Vec<WorthNote>,
    /// With the time it was last synced.
    file: Mutex<(File, Instant)>,
    pub(crate) write_error: OnceLock<io::Error>,
    pub(crate) solved: AtomicUsize,
    pub(crate) replayed: AtomicUsize,
    pub(crate) was_cut_short: AtomicBool,
    /// While this is set, a query that is not in the journal gets no answer.
    pub(crate) only_replays: AtomicBool,
}

impl Journal {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        let mut file = OpenOptions::new()
            .create(true)
            .read(true)
            .append(true)
            .open(path)?;
        let (mut entries, mut notes, mut worth) = (HashMap::new(), Vec::new(), Vec::new());
        for line in BufReader::new(&file).split(b'\n') {
            // A line torn by a crash is only a solve to do again.
            let line = line?;
            match serde_json::from_slice::<JournalEntry>(&line) {
                Ok(entry) => drop(entries.insert(entry.query, entry)),
                Err(_) => match serde_json::from_slice::<Note>(&line) {
                    Ok(note) => notes.push(note),
                    Err(_) => worth.extend(serde_json::from_slice::<WorthNote>(&line)),
                },
            }
        }
        file.write_all(b"\n")?;
        Ok(Self {
            entries,
            notes,
            worth,
            file: Mutex::new((file, Instant::now())),
            write_error: OnceLock::new(),
            solved: AtomicUsize::new(0),
            replayed: AtomicUsize::new(0),
            was_cut_short: AtomicBool::new(false),
            only_replays: AtomicBool::new(false),
        })
    }

    pub(crate) fn has_format_0(&self) -> bool {
        self.entries.values().any(|entry| entry.format == 0)
    }

    /// Appends an [`JournalEntry`], a [`Note`] or a [`WorthNote`]. The first error is kept, and stops the run.
    pub(crate) fn write(&self, line: &impl Serialize) {
        if let Err(error) = self.append(line) {
            self.write_error.get_or_init(|| error);
        }
    }

    fn append(&self, line: &impl Serialize) -> io::Result<()> {
        let mut line = serde_json::to_vec(line)?;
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

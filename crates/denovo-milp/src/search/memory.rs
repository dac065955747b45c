//! What one search hands to the next under a time limit, where a sweep comes back to its loosest rows.
//!
//! Cuts hold for every query on the same model and budget, and the last basis is a good start for it.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hasher};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use super::pegged::State;
use crate::highs::Snapshot;
use crate::program::{Program, Row, RowName};
use crate::{Deadline, Settings};

const MOST_SEARCHES: usize = 32;
/// A program that takes longer than this to formulate is so large that loading it, and presenting its plan, take noticeably
/// long too. Neither can be stopped.
const SLOW: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(crate) struct Memory {
    searches: Mutex<Vec<Earlier>>,
    /// Where the last pegged relaxation ended, whatever its budget and its query.
    pegged: Mutex<Option<State>>,
    /// The time that is kept free before the deadline.
    reserve: OnceLock<Duration>,
}

#[derive(Clone, Default)]
pub(super) struct Earlier {
    /// Fingerprints of the model at its budget, and of the query.
    keys: [u64; 2],
    /// How often this very query has been searched.
    pub(super) visits: u64,
    pub(super) cuts: Vec<Row>,
    /// Of the relaxation without cuts.
    pub(super) basis: Option<Snapshot>,
    /// The last dive gave less than was already known.
    pub(super) has_dived_in_vain: bool,
}

fn keys_of(program: &Program) -> [u64; 2] {
    let mut hashers = [DefaultHasher::new(), DefaultHasher::new()];
    let mut add = |is_of_query: bool, terms: &[(usize, f64)], number: f64| {
        let hasher = &mut hashers[usize::from(is_of_query)];
        for &(column, c) in terms {
            hasher.write_usize(column);
            hasher.write_u64(c.to_bits());
        }
        hasher.write_u64(number.to_bits());
    };
    for (position, column) in program.columns.iter().enumerate() {
        let range = [
            (position, column.low),
            (usize::from(column.is_integer), column.high),
        ];
        add(column.role.is_of_query(), &range, column.unit);
    }
    for row in &program.rows {
        add(matches!(row.name, RowName::Added(_)), &row.terms, row.bound);
    }
    add(true, &program.objective, 0.0);
    hashers.map(|hasher| hasher.finish())
}

impl Memory {
    /// Keeps as much time in reserve as the first slow program took to formulate, up to half of what is left.
    pub(super) fn note_formulating(&self, time: Duration, settings: &Settings) {
        if let Some(left) = settings.deadline.left().filter(|_| time > SLOW) {
            self.reserve.get_or_init(|| time.min(left / 2));
        }
    }

    /// The same with the deadline brought forward by that reserve.
    pub(crate) fn with_reserve<'a>(&self, settings: &'a Settings) -> Cow<'a, Settings> {
        self.reserve
            .get()
            .map_or(Cow::Borrowed(settings), |&reserve| {
                let deadline = settings.deadline.map(|deadline| deadline - reserve);
                Cow::Owned(Settings {
                    deadline,
                    ..settings.clone()
                })
            })
    }

    pub(super) fn pegged(&self) -> MutexGuard<'_, Option<State>> {
        self.pegged.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The last search of this query, or else the last one on the same model and budget.
    pub(super) fn recall(&self, program: &Program) -> Earlier {
        let (keys, all) = (
            keys_of(program),
            self.searches.lock().unwrap_or_else(PoisonError::into_inner),
        );
        let alike = all.iter().filter(|earlier| earlier.keys[0] == keys[0]);
        let nearest = alike.max_by_key(|earlier| earlier.keys == keys);
        let same = nearest.filter(|earlier| earlier.keys == keys);
        Earlier {
            keys,
            visits: same.map_or(0, |earlier| earlier.visits),

            ..nearest.cloned().unwrap_or_default()
        }
    }

    /// Notes one more search of the query that `earlier` was recalled for.
    pub(super) fn keep(&self, earlier: Earlier) {
        let mut all = self.searches.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|other| other.keys != earlier.keys);
        if all.len() == MOST_SEARCHES {
            all.remove(0);
        }
        all.push(Earlier {
            visits: earlier.visits + 1,
            ..earlier
        });
    }
}

//! Keeps a query to reading its sources, and stops one that runs away.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use denovo_model::size::{
    MAX_QUERY_MEGABYTES, MAX_QUERY_STEPS, MAX_QUERY_VALUE, QUERY_STEPS_PER_CELL,
    SLOWEST_STEPS_PER_SECOND,
};
use rusqlite::config::DbConfig;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::limits::Limit;
use rusqlite::{Connection, OpenFlags, ffi};

/// Functions that reach outside the sources, or would give another model each time.
const BARRED_FUNCTIONS: [&str; 4] = ["load_extension", "fts3_tokenizer", "random", "randomblob"];

/// An empty database that keeps even its temporary tables in memory.
pub(super) fn open() -> rusqlite::Result<Connection> {
    let connection = Connection::open_in_memory_with_flags_and_vfs(
        OpenFlags::default(),
        super::clock::file_system(),
    )?;
    connection.execute_batch("PRAGMA temp_store = MEMORY; PRAGMA journal_mode = OFF")?;
    connection.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
    connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_QUERY_VALUE)?;
    // A mistyped heading in double quotes would pass as a text.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DDL, false)?;
    Ok(connection)
}

/// Each source and column that a statement reads, or `None` if it does anything else.
pub(super) fn reads(
    connection: &mut Connection,
    sql: &str,
) -> rusqlite::Result<Option<HashSet<(String, String)>>> {
    let read = Arc::new(Mutex::new(HashSet::new()));
    let seen = Arc::clone(&read);
    connection.authorizer(Some(move |asked: AuthContext| match asked.action {
        AuthAction::Read {
            table_name,
            column_name,
        } => {
            locked(&seen).insert((table_name.to_string(), column_name.to_string()));
            Authorization::Allow
        }
        AuthAction::Function { function_name } if !BARRED_FUNCTIONS.contains(&function_name) => {
            Authorization::Allow
        }
        AuthAction::Select | AuthAction::Recursive => Authorization::Allow,
        _ => Authorization::Deny,
    }))?;
    let is_query = (connection.prepare(sql)).map(|statement| {
        statement.readonly() && statement.column_count() > 0 && statement.is_explain() == 0
    });
    connection.authorizer(None::<fn(AuthContext) -> Authorization>)?;
    let read = std::mem::take(&mut *locked(&read));
    match is_query {
        Err(error)
            if error.sqlite_error_code()
                == Some(ffi::ErrorCode::AuthorizationForStatementDenied) =>
        {
            Ok(None)
        }
        Err(error) if error.to_string().starts_with("not authorized") => Ok(None),
        Err(rusqlite::Error::MultipleStatement) => Ok(None),
        other => Ok(other?.then_some(read)),
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The steps that a query may take over sources with this many cells.
pub(super) fn most_steps(cells: usize) -> u64 {
    MAX_QUERY_STEPS + QUERY_STEPS_PER_CELL * cells as u64
}

pub(super) fn most_time(steps: u64) -> Duration {
    Duration::from_secs(steps / SLOWEST_STEPS_PER_SECOND)
}

/// Runs `work` under the limits of steps and memory.
pub(super) fn limited<T>(
    connection: &mut Connection,
    steps: u64,
    work: impl FnOnce(&Connection) -> rusqlite::Result<T>,
) -> rusqlite::Result<T> {
    const STEPS_PER_LOOK: u64 = 200;
    let heap = HeapLimit::set();
    let (mut left, deadline) = (steps / STEPS_PER_LOOK, Instant::now() + most_time(steps));
    let is_over = move || {
        left = left.saturating_sub(1);
        left == 0 || Instant::now() > deadline
    };
    connection.progress_handler(STEPS_PER_LOOK as i32, Some(is_over))?;
    let done = work(connection);
    drop(heap);
    connection.progress_handler(0, None::<fn() -> bool>)?;
    done
}

/// SQLite has one limit of memory for the whole process, so queries take turns, and leave it as they found it.
struct HeapLimit {
    before: [i64; 2],
    _turn: MutexGuard<'static, ()>,
}

impl HeapLimit {
    fn set() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = locked(&TURN);
        // SAFETY: these take and give plain numbers, and may be called from any thread.
        let before = unsafe {
            let most = ffi::sqlite3_memory_used() + (MAX_QUERY_MEGABYTES << 20) as i64;
            let soft = ffi::sqlite3_soft_heap_limit64(-1);
            [ffi::sqlite3_hard_heap_limit64(most), soft]
        };
        Self {
            before,
            _turn: turn,
        }
    }
}

impl Drop for HeapLimit {
    fn drop(&mut self) {
        // SAFETY: as in `set`.
        unsafe {
            ffi::sqlite3_hard_heap_limit64(self.before[0]);
            ffi::sqlite3_soft_heap_limit64(self.before[1]);
        }
    }
}

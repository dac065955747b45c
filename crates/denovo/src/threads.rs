//! The threads that a command works on.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;

/// HiGHS recurses deeply on large models.
const STACK_BYTES: usize = 32 << 20;

/// The last command's pool. Starting a thread for each of many cores takes as long as a small solve.
static SPARE: Mutex<Option<Spare>> = Mutex::new(None);

struct Spare {
    pool: ThreadPool,
    threads: Option<usize>,
    process: u32,
}

fn spare() -> MutexGuard<'static, Option<Spare>> {
    SPARE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` in a pool that no other command is using, with a thread for each core unless `threads` says.
pub(crate) fn on_own_threads<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Error> {
    let (process, mut last) = (std::process::id(), spare().take());
    // After a fork its threads are gone, and their locks may be held for ever.
    std::mem::forget(last.take_if(|last| last.process != process));
    let pool = match last.filter(|last| last.threads == threads) {
        Some(last) => last.pool,
        None => ThreadPoolBuilder::new()
            .num_threads(threads.unwrap_or(0))
            .stack_size(STACK_BYTES)
            .build()
            .map_err(Error::system)?,
    };
    let result = pool.install(work);
    *spare() = Some(Spare {
        pool,
        threads,
        process,
    });
    Ok(result)
}

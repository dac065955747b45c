//! A thread beside each of ours, for work that we may have to stop waiting for.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, SendError, Sender, channel};

/// HiGHS recurses deeply on large models.
const STACK_BYTES: usize = 32 << 20;

type Work = Box<dyn FnOnce() + Send>;

thread_local! {
    /// With the process that it was started in, since a fork does not copy it.
    static THREAD: RefCell<Option<(Sender<Work>, u32)>> = const { RefCell::new(None) };
}

static IS_ANY_LEFT_BEHIND: AtomicBool = AtomicBool::new(false);

/// Whether a run of HiGHS was given up on, and so may still be under way. A process should then end without running
/// HiGHS's destructors.
pub fn has_left_a_run_behind() -> bool {
    IS_ANY_LEFT_BEHIND.load(Relaxed)
}

fn spawn() -> (Sender<Work>, u32) {
    let (sender, queue) = channel::<Work>();
    let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
    drop(builder.spawn(move || queue.into_iter().for_each(|work| work())));
    (sender, std::process::id())
}

/// Where no thread can be had, the work is done before this returns.
pub(super) fn start<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (reply, answer) = channel();
    let work: Work = Box::new(move || drop(reply.send(work())));
    let sent = THREAD.with_borrow_mut(|thread| {
        std::mem::forget(thread.take_if(|(_, process)| *process != std::process::id()));
        thread.get_or_insert_with(spawn).0.send(work)
    });
    if let Err(SendError(work)) = sent {
        work();
    }
    answer
}

/// The thread ends when its work does, and the next work gets a new one.
pub(super) fn leave_behind() {
    IS_ANY_LEFT_BEHIND.store(true, Relaxed);
    THREAD.set(None);
}

//! Ctrl-C, and the signals of schedulers and terminals.

use std::time::{Duration, Instant};

use super::reply::Exit;
use crate::{Error, Monitor};

/// Signals this close together are one request: `timeout` sends its signal to the process and then to its group.
const ONE_REQUEST: Duration = Duration::from_secs(1);

/// The first request lets the command save its work. A second ends it at once.
pub(super) fn interrupt_on_signal(monitor: &Monitor) -> Result<(), Error> {
    let (monitor, mut first) = (monitor.clone(), None);
    let on_signal = move || {
        if first.get_or_insert_with(Instant::now).elapsed() > ONE_REQUEST {
            std::process::exit(Exit::Interrupted as i32);
        }
        monitor.interrupt();
    };
    keeping_nohup(|| ctrlc::set_handler(on_signal)).map_err(Error::system)
}

/// `nohup` works by ignoring SIGHUP, which a handler would undo.
#[cfg(unix)]
fn keeping_nohup<T>(install: impl FnOnce() -> T) -> T {
    use std::mem::zeroed;
    use std::ptr::{null, null_mut};

    // SAFETY: all-zero bytes are valid for these C structs, and every pointer is to one of them or is null.
    unsafe {
        let (mut action, mut hangup, mut mask): (libc::sigaction, _, _) = zeroed();
        libc::sigaction(libc::SIGHUP, null(), &mut action);
        if action.sa_sigaction != libc::SIG_IGN {
            return install();
        }
        // While it is blocked, a hang-up cannot reach the handler, and ignoring it again discards it.
        libc::sigemptyset(&mut hangup);
        libc::sigaddset(&mut hangup, libc::SIGHUP);
        libc::pthread_sigmask(libc::SIG_BLOCK, &hangup, &mut mask);
        let installed = install();
        libc::sigaction(libc::SIGHUP, &action, null_mut());
        libc::pthread_sigmask(libc::SIG_SETMASK, &mask, null_mut());
        installed
    }
}

#[cfg(not(unix))]
fn keeping_nohup<T>(install: impl FnOnce() -> T) -> T {
    install()
}

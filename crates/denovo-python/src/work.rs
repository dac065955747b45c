//! A command on a thread of its own, so that Python stays free to show progress and to take Ctrl-C.

use std::sync::mpsc::{Receiver, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use denovo::{Effort, Error, Monitor};
use pyo3::prelude::*;

use crate::errors::{Ended, guarded, raised};
use crate::reply::Reply;

/// A command that has been started.
#[pyclass(frozen, module = "denovo._native")]
pub(crate) struct Work {
    monitor: Monitor,
    ended: Mutex<Receiver<Ended<Reply>>>,
}

impl Work {
    pub(crate) fn start(
        effort: Effort,
        work: impl FnOnce(&Effort) -> Result<Reply, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let ((sender, ended), monitor) = (channel(), effort.monitor.clone());
        std::thread::Builder::new().spawn(move || drop(sender.send(guarded(|| work(&effort)))))?;
        let ended = Mutex::new(ended);
        Ok(Self { monitor, ended })
    }
}

#[pymethods]
impl Work {
    /// The answer, if it comes within this time.
    fn wait(&self, py: Python, milliseconds: u64) -> PyResult<Option<Reply>> {
        let ended = py.detach(|| {
            let ended = self.ended.lock().unwrap_or_else(PoisonError::into_inner);
            ended.recv_timeout(Duration::from_millis(milliseconds)).ok()
        });
        ended.map(raised).transpose()
    }

    fn interrupt(&self) {
        self.monitor.interrupt();
    }

    fn progress(&self) -> String {
        self.monitor.work_done().to_string()
    }
}

//! The library's errors and panics as Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use denovo::Error;
use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;

pyo3::import_exception!(denovo._errors, ModelError);

pub(crate) fn exception(error: Error) -> PyErr {
    if !error.is_bad_input() {
        return PyOSError::new_err(error.to_string());
    }
    let problems = serde_json::json!(error)["problems"].to_string();
    Python::attach(|py| {
        let problems = py.import("json")?.call_method1("loads", (problems,))?;
        Ok(ModelError::new_err((error.to_string(), problems.unbind())))
    })
    .unwrap_or_else(|other| other)
}

/// What `work` gave, or what it said as it panicked.
pub(crate) type Ended<T> = std::thread::Result<Result<T, Error>>;

pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> Ended<T> {
    catch_unwind(AssertUnwindSafe(work))
}

pub(crate) fn raised<T>(ended: Ended<T>) -> PyResult<T> {
    let panicked = |panic: Box<dyn std::any::Any + Send>| {
        let said = panic.downcast_ref::<String>().map(String::as_str);
        let said = said.or(panic.downcast_ref::<&str>().copied()).unwrap_or("");
        PyRuntimeError::new_err(format!("denovo ran into a fault of its own: {said}"))
    };
    ended.map_err(panicked)?.map_err(exception)
}

/// Runs `work` while other Python threads go on.
pub(crate) fn detached<T: Send>(
    py: Python,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    raised(py.detach(|| guarded(work)))
}

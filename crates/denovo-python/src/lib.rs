//! The module `denovo._native`. It turns Python's values into calls of the `denovo` library, and knows nothing else.

#![cfg(feature = "module")]

mod data;
mod errors;
mod keywords;
mod model;
mod reply;
mod work;

use std::ffi::OsString;
use std::path::PathBuf;

use denovo::run::{Manifest, Table};
use denovo::{Destination, Error, Run};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::errors::detached;
use crate::keywords::Keywords;
use crate::reply::Reply;
use crate::work::Work;

#[pyfunction]
fn main(py: Python, program: Vec<OsString>, words: Vec<OsString>) -> PyResult<u8> {
    detached(py, || Ok(denovo::cli::main(&program, words)))
}

#[pyfunction]
fn write_example(py: Python, name: &str, folder: PathBuf) -> PyResult<()> {
    detached(py, || denovo::write_example(name, &folder))
}

#[pyfunction]
fn merge(
    py: Python,
    shards: Vec<PathBuf>,
    out: PathBuf,
    overwrite: bool,
    partial: bool,
) -> PyResult<Reply> {
    let mut destination = Destination::new(out);
    destination.overwrite = overwrite;
    detached(py, || {
        Ok(Reply::of(&denovo::merge(&shards, &destination, partial)?))
    })
}

#[pyfunction]
fn report(folder: PathBuf, out: PathBuf, keywords: &Bound<PyDict>) -> PyResult<Work> {
    let keywords = Keywords(keywords);
    let options = keywords.figure_options()?;
    Work::start(keywords.effort()?, move |effort| {
        Ok(Reply::of(&denovo::report_within(
            &folder,
            Some(&out),
            &options,
            effort,
        )?))
    })
}

/// Each figure of a run with its name, as SVG.
#[pyfunction]
fn figures(py: Python, folder: PathBuf) -> PyResult<Vec<(String, String)>> {
    detached(py, || denovo::figures(&Run::open(&folder)?))
}

/// The `run.json` of a folder, which is refused if it holds no run that this version can read.
#[pyfunction]
fn manifest(py: Python, folder: PathBuf) -> PyResult<String> {
    detached(py, || {
        Ok(serde_json::json!(Manifest::open(&folder)?).to_string())
    })
}

/// A table as Parquet, also one that an older version did not write.
#[pyfunction]
fn table<'py>(py: Python<'py>, folder: PathBuf, name: &str) -> PyResult<Bound<'py, PyBytes>> {
    let bytes = detached(py, || {
        let unknown = || Error::Usage(format!("a run has no table `{name}`"));
        Ok(Run::open(&folder)?.parquet(Table::named(name).ok_or_else(unknown)?)?)
    })?;
    Ok(PyBytes::new(py, &bytes))
}

/// Every declared table, as JSON.
#[pyfunction]
fn schemas() -> String {
    denovo::schemas().to_string()
}

/// A run in memory, so that taking many plans from it reads the folder once.
#[pyclass(frozen, module = "denovo._native")]
struct StoredRun(Run);

#[pymethods]
impl StoredRun {
    #[staticmethod]
    fn open(py: Python, folder: PathBuf) -> PyResult<Self> {
        detached(py, || Ok(Self(Run::open(&folder)?)))
    }

    fn plan(&self, py: Python, id: usize) -> PyResult<Reply> {
        detached(py, || Ok(Reply::of(&denovo::stored_plan(&self.0, id)?)))
    }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{StoredRun, figures, main, manifest, merge, report, schemas, table, write_example};
    #[pymodule_export]
    use crate::{model::Workbench, reply::Reply, work::Work};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

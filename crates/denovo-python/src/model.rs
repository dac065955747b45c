//! A model, and the commands on it.

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use denovo::{Answer, Case, Effort, Error, HasTables};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;

use crate::errors::{detached, exception};
use crate::keywords::Keywords;
use crate::reply::Reply;
use crate::work::Work;

/// A valid model.
#[pyclass(frozen, module = "denovo._native")]
pub(crate) struct Workbench(Arc<denovo::Workbench>);

impl Workbench {
    fn made(
        py: Python,
        make: impl FnOnce() -> Result<denovo::Workbench, Error> + Send,
    ) -> PyResult<Self> {
        detached(py, make).map(|workbench| Self(Arc::new(workbench)))
    }

    fn start(
        &self,
        keywords: &Keywords,
        work: impl FnOnce(&denovo::Workbench, &Case, &Effort) -> Result<Reply, Error> + Send + 'static,
    ) -> PyResult<Work> {
        let (workbench, case) = (keywords.restricted(&self.0)?, keywords.case()?);
        Work::start(keywords.effort()?, move |effort| {
            work(&workbench, &case, effort)
        })
    }

    fn start_with_tables<T: HasTables + Serialize>(
        &self,
        keywords: &Keywords,
        work: impl FnOnce(&denovo::Workbench, &Case, &Effort) -> Result<Answer<T>, Error>
        + Send
        + 'static,
    ) -> PyResult<Work>
    where
        Answer<T>: Display,
    {
        let (files, options, case) = (
            keywords.paths("out")?,
            keywords.figure_options()?,
            keywords.case()?,
        );
        files
            .iter()
            .try_for_each(|out| self.0.check_out::<T>(&case, out))
            .map_err(exception)?;
        self.start(keywords, move |workbench, case, effort| {
            let answer = work(workbench, case, effort)?;
            let mut files = files.iter().filter(|_| answer.found.is_ok());
            let error =
                files.find_map(|out| workbench.write_tables_with(&answer, out, &options).err());
            Ok(Reply::of(&answer).with_write_error(error))
        })
    }
}

#[pymethods]
impl Workbench {
    #[staticmethod]
    fn load(py: Python, path: PathBuf, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let options = Keywords(keywords).options()?;
        Self::made(py, || denovo::Workbench::load(&path, &options))
    }

    #[staticmethod]
    fn from_keys(py: Python, keys: &Bound<PyDict>) -> PyResult<Self> {
        let keys = crate::data::fields(keys)?;
        Self::made(py, || {
            denovo::Workbench::from_data(keys, &Default::default())
        })
    }

    fn with_changes(&self, py: Python, changes: Vec<Bound<PyDict>>) -> PyResult<Self> {
        let changes = changes.iter().map(|change| Keywords(change).change());
        let changes = changes.collect::<PyResult<Vec<_>>>()?;
        Self::made(py, || self.0.with_changes(&changes))
    }

    #[staticmethod]
    fn from_state(py: Python, state: &str) -> PyResult<Self> {
        Self::made(py, || denovo::Workbench::from_state(state))
    }

    fn state(&self) -> String {
        self.0.state()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn check(&self, py: Python) -> PyResult<Reply> {
        detached(py, || Ok(Reply::of(&self.0.check()?)))
    }

    fn export(&self, py: Python, keywords: &Bound<PyDict>) -> PyResult<Reply> {
        let keywords = Keywords(keywords);
        let (case, format) = (keywords.case()?, keywords.format()?);
        let (objective, out) = (keywords.text("objective")?, keywords.path("out")?);
        let workbench = keywords.restricted(&self.0)?;
        detached(py, || {
            let exported = workbench.export(&case, objective.as_deref(), format, out.as_deref())?;
            Ok(Reply::of(&exported))
        })
    }

    fn solve(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        let keywords = Keywords(keywords);
        let (choice, out) = (keywords.choice()?, keywords.path("out")?);
        if let Some(out) = &out {
            self.0.check_plan_path(out).map_err(exception)?;
        }
        self.start(&keywords, move |workbench, case, effort| {
            let answer = workbench.solve(case, &choice, effort)?;
            let out = out.filter(|_| answer.found.is_ok());
            let error = out.and_then(|out| workbench.write_plan(&answer, &out).err());
            Ok(Reply::of(&answer).with_write_error(error))
        })
    }

    fn ideal(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        self.start(&Keywords(keywords), |workbench, case, effort| {
            Ok(Reply::of(&workbench.ideal(case, effort)?))
        })
    }

    fn metaoptimum(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        let keywords = Keywords(keywords);
        let weights = keywords.by_objective("weights")?;
        self.start(&keywords, move |workbench, case, effort| {
            let answer = workbench.metaoptimum(case, weights.as_deref(), effort)?;
            Ok(Reply::of(&answer))
        })
    }

    fn compare(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        let keywords = Keywords(keywords);
        self.start_with_tables(
            &keywords,
            match keywords.paths("out")?.is_empty() {
                true => denovo::Workbench::compare,
                false => denovo::Workbench::compare_fronts,
            },
        )
    }

    fn evaluate(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        let missing = || {
            exception(Error::Usage(
                "there is no plan to evaluate; give one".into(),
            ))
        };
        let plan = Keywords(keywords).path("plan")?.ok_or_else(missing)?;
        self.start(&Keywords(keywords), move |workbench, case, effort| {
            Ok(Reply::of(&workbench.evaluate(case, &plan, effort)?))
        })
    }

    fn worth(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        let keywords = Keywords(keywords);
        let question = keywords.worth_question()?;
        let (files, options) = (keywords.paths("out")?, keywords.figure_options()?);
        (files
            .iter()
            .try_for_each(|out| self.0.check_worth_path(out)))
        .map_err(exception)?;
        self.start(&keywords, move |workbench, case, effort| {
            let answer = workbench.worth_of(case, &question, effort)?;
            let mut files = files.iter().filter(|_| answer.found.is_ok());
            let error =
                files.find_map(|out| workbench.write_worth_with(&answer, out, &options).err());
            Ok(Reply::of(&answer).with_write_error(error))
        })
    }

    fn risk(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        let keywords = Keywords(keywords);
        let objective = keywords.text("objective")?;
        self.start_with_tables(&keywords, move |workbench, case, effort| {
            workbench.risk(case, objective.as_deref(), effort)
        })
    }

    fn choose(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        let keywords = Keywords(keywords);
        let preferences = keywords.preferences()?;
        self.start_with_tables(&keywords, move |workbench, case, effort| {
            workbench.choose(case, &preferences, effort)
        })
    }

    fn alternatives(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        let keywords = Keywords(keywords);
        let (choice, question) = (keywords.choice()?, keywords.alternatives_question()?);
        self.start_with_tables(&keywords, move |workbench, case, effort| {
            workbench.alternatives(case, &choice, &question, effort)
        })
    }

    fn thresholds(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        let keywords = Keywords(keywords);
        let question = keywords.thresholds_question()?;
        self.start_with_tables(&keywords, move |workbench, case, effort| {
            workbench.thresholds(case, &question, effort)
        })
    }

    fn front(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        let keywords = Keywords(keywords);
        let (extent, destination) = (keywords.extent()?, keywords.destination()?);
        let (scenarios, budgets) = (keywords.texts("scenarios")?, keywords.budgets()?);
        if budgets.as_ref().is_some_and(Vec::is_empty) {
            return Err(exception(Error::Usage(
                "the list of budgets is empty; give one or more".into(),
            )));
        }
        self.start(&keywords, move |workbench, case, effort| {
            let front = workbench.fronts(
                case,
                &scenarios,
                &budgets.unwrap_or_default(),
                extent,
                &destination,
                effort,
            )?;
            Ok(Reply::of(&front))
        })
    }

    fn sweep(&self, keywords: &Bound<PyDict>) -> PyResult<Work> {
        let keywords = Keywords(keywords);
        let (grid, destination) = (keywords.grid()?, keywords.destination()?);
        self.start(&keywords, move |workbench, _, effort| {
            Ok(Reply::of(&workbench.sweep(&grid, &destination, effort)?))
        })
    }
}

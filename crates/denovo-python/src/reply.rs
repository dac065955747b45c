//! An answer of any command.

use std::fmt::Display;

use pyo3::prelude::*;
use serde::Serialize;

/// The JSON and the text of an answer.
#[pyclass(frozen, get_all, module = "denovo._native")]
pub(crate) struct Reply {
    json: String,
    text: String,
    /// Why it was not written to `out`. It is not lost for that.
    unwritten: Option<String>,
}

impl Reply {
    pub(crate) fn of(answer: &(impl Serialize + Display)) -> Self {
        Self {
            json: serde_json::to_string(answer).expect("an answer has only text keys"),
            text: answer.to_string(),
            unwritten: None,
        }
    }

    pub(crate) fn with_write_error(self, error: Option<denovo::Error>) -> Self {
        Self {
            unwritten: error.as_ref().map(ToString::to_string),
            ..self
        }
    }
}

//! Why a command gave no answer.

use std::fmt::Display;

use denovo_input::{Rejected, WriteError};
use denovo_model::size::LARGEST_NUMBER;
use serde::{Serialize, Serializer};
use serde_json::json;

/// Bad input, or a failure. Having no plan is neither: that is an [`Answer`](crate::Answer).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or a table cannot be used. Each problem has its place.
    #[error("{}{}", heading(.0), .0)]
    Input(#[from] Rejected),
    /// An objective, a scenario or a change does not fit the model.
    #[error(transparent)]
    Model(#[from] denovo_model::Invalid),
    /// An argument cannot be used. The text says what to change.
    #[error("{0}")]
    Usage(String),
    /// A file was not written.
    #[error(transparent)]
    Write(#[from] WriteError),
    /// A run folder could not be read, claimed or written.
    #[error(transparent)]
    Folder(#[from] denovo_run::Error),
    /// The system refused something else, such as a thread.
    #[error(transparent)]
    System(#[from] std::io::Error),
}

fn heading(rejected: &Rejected) -> String {
    let all = &rejected.diagnostics;
    match all.iter().filter(|problem| !problem.is_warning).count() {
        _ if all.len() == 1 => String::new(),
        1 => "1 error in the input\n".into(),
        many => format!("{many} errors in the input\n"),
    }
}

impl Error {
    pub(crate) fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    pub(crate) fn system(message: impl Display) -> Self {
        Self::System(std::io::Error::other(message.to_string()))
    }

    /// Whether the user can mend it by changing a file or an argument.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Input(_) | Self::Model(_) | Self::Usage(_) => true,
            Self::Write(error) => error.is_usage(),
            Self::Folder(error) => matches!(error, denovo_run::Error::Refused { .. }),
            Self::System(_) => false,
        }
    }
}

impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut json = json!({"status": "failed", "reason": self.to_string()});
        if let Self::Input(Rejected { diagnostics, .. }) = self {
            let warnings = diagnostics.iter().filter(|problem| problem.is_warning);
            json["valid"] = false.into();
            json["problems"] = json!(diagnostics);
            json["warnings"] = warnings.map(ToString::to_string).collect();
        }
        json.serialize(serializer)
    }
}

impl From<denovo_sweep::Error> for Error {
    fn from(error: denovo_sweep::Error) -> Self {
        match error {
            denovo_sweep::Error::Folder(error) => error.into(),
            denovo_sweep::Error::Model(invalid) => invalid.into(),
            other => Self::usage(other),
        }
    }
}

impl From<denovo_report::Error> for Error {
    fn from(error: denovo_report::Error) -> Self {
        match error {
            denovo_report::Error::Folder(error) => error.into(),
            bad @ (denovo_report::Error::Model(_) | denovo_report::Error::Size) => Self::usage(bad),
            other => Self::system(other),
        }
    }
}

/// `value`, if it is a number that a model could hold and is not negative.
pub(crate) fn amount(name: &str, value: f64) -> Result<f64, Error> {
    match (0.0..=LARGEST_NUMBER).contains(&value) {
        true => Ok(value.abs()),
        false => Err(Error::usage(format!(
            "{name} is {value}; give a number from 0 to {LARGEST_NUMBER:e}"
        ))),
    }
}

//! What a command hands back: an answer or a refusal, each with its exit code.

use std::fmt::Display;

use denovo_model::Status;
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Exit {
    Answer = 0,
    Failure = 1,
    BadInput = 2,
    NoPlan = 3,
    Interrupted = 130,
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal | Status::Feasible => Self::Answer,
            Status::Failed => Self::Failure,
            _ => Self::NoPlan,
        }
    }
}

/// The same answer for a script and for a person.
pub(crate) struct Answer {
    pub(crate) json: Value,
    pub(crate) text: String,
    pub(crate) exit: Exit,
}

impl Answer {
    pub(crate) fn new(json: Value, text: impl Into<String>) -> Self {
        Self {
            json,
            text: text.into(),
            exit: Exit::Answer,
        }
    }
}

pub(crate) struct Refusal {
    pub(crate) message: String,
    pub(crate) json: Value,
    pub(crate) exit: Exit,
}

pub(crate) type Reply = Result<Answer, Refusal>;

impl Refusal {
    fn new(message: impl Display, is_usage: bool) -> Self {
        let (message, exit) = (
            message.to_string(),
            if is_usage {
                Exit::BadInput
            } else {
                Exit::Failure
            },
        );
        Self {
            json: json!({"status": "failed", "reason": message}),
            message,
            exit,
        }
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::new(message, true)
    }

    pub(crate) fn failure(message: impl Display) -> Self {
        Self::new(message, false)
    }
}

impl From<denovo_input::Rejected> for Refusal {
    fn from(rejected: denovo_input::Rejected) -> Self {
        let errors = rejected
            .diagnostics
            .iter()
            .filter(|diagnostic| !diagnostic.is_warning)
            .count();
        let mut refusal = match rejected.diagnostics.len() {
            1 => Self::usage(&rejected),
            _ => Self::usage(format!(
                "{} in the input\n{rejected}",
                crate::text::count(errors, "error")
            )),
        };
        (refusal.json["valid"], refusal.json["problems"]) =
            (false.into(), json!(rejected.diagnostics));
        refusal
    }
}

impl From<denovo_input::WriteError> for Refusal {
    fn from(error: denovo_input::WriteError) -> Self {
        Self::new(&error, error.is_usage())
    }
}

impl From<denovo_model::Invalid> for Refusal {
    fn from(invalid: denovo_model::Invalid) -> Self {
        Self::usage(invalid)
    }
}

impl From<denovo_run::Error> for Refusal {
    fn from(error: denovo_run::Error) -> Self {
        Self::new(&error, matches!(error, denovo_run::Error::Refused { .. }))
    }
}

impl From<denovo_sweep::Error> for Refusal {
    fn from(error: denovo_sweep::Error) -> Self {
        match error {
            denovo_sweep::Error::Folder(error) => error.into(),
            other => Self::usage(other),
        }
    }
}

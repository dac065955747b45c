//! What a command prints, and its exit code.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use anstyle::AnsiColor;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{Answer, Error, Status};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exit {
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
pub(super) struct Reply {
    pub(super) json: Value,
    pub(super) text: String,
    pub(super) exit: Exit,
}

impl Reply {
    pub(super) fn new(json: Value, text: impl Display) -> Self {
        Self {
            json,
            text: format!("{text:#}"),
            exit: Exit::Answer,
        }
    }

    pub(super) fn of(answer: &(impl Serialize + Display), is_full: bool) -> Self {
        match is_full {
            true => Self::new(json!(answer), format!("{answer:+#}")),
            false => Self::new(json!(answer), answer),
        }
    }

    /// For an answer that may have no plan.
    pub(super) fn of_study<T: Serialize>(answer: &Answer<T>, is_full: bool) -> Self
    where
        Answer<T>: Display,
    {
        let none = answer.found.as_ref().err();
        Self::of(answer, is_full).exiting(none.map_or(Exit::Answer, |none| none.status.into()))
    }

    /// Tells the error on stderr. Only a script gets anything on stdout.
    pub(super) fn refusing(error: &Error) -> Self {
        complain(error);
        Self::new(json!(error), "").exiting(match error.is_bad_input() {
            true => Exit::BadInput,
            false => Exit::Failure,
        })
    }

    /// Says which files were written. An answer that cannot be saved is still shown.
    pub(super) fn telling_of(
        mut self,
        written: impl IntoIterator<Item = Result<impl AsRef<Path>, Error>>,
    ) -> Self {
        for file in written {
            match file {
                Ok(out) => self.text += &format!("\nWrote {}.\n", out.as_ref().display()),
                Err(error) => self.exit = Self::refusing(&error).exit,
            }
        }
        self
    }

    pub(super) fn exiting(self, exit: Exit) -> Self {
        Self { exit, ..self }
    }
}

pub(super) fn note(note: impl Display) {
    tell("note", AnsiColor::Cyan, note);
}

pub(super) fn warn(warning: impl Display) {
    tell("warning", AnsiColor::Yellow, warning);
}

pub(super) fn complain(error: impl Display) {
    tell("error", AnsiColor::Red, error);
}

fn tell(kind: &str, colour: AnsiColor, message: impl Display) {
    let style = colour.on_default().bold();
    // With stderr closed there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{style}{kind}:{style:#} {message}");
}

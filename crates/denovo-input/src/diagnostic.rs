//! What is wrong with a file, and where.

use std::fmt;

use serde::{Serialize, Serializer};

/// One fault or doubt, at its place in a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// A warning leaves the input usable.
    #[serde(rename = "severity", serialize_with = "severity")]
    pub is_warning: bool,
    pub(crate) file: String,
    pub(crate) line: Option<u32>,
    pub(crate) sheet: Option<String>,
    pub(crate) cell: Option<String>,
    /// What is wrong, and how to mend it.
    pub message: String,
}

fn severity<S: Serializer>(is_warning: &bool, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(if *is_warning { "warning" } else { "error" })
}

impl Diagnostic {
    pub(crate) fn location(&self) -> String {
        let file = &self.file;
        match (&self.sheet, &self.cell, self.line) {
            (Some(sheet), Some(cell), _) => format!("{file}, sheet {sheet}, cell {cell}"),
            (Some(sheet), None, Some(row)) => format!("{file}, sheet {sheet}, row {row}"),
            (Some(sheet), None, None) => format!("{file}, sheet {sheet}"),
            (None, _, Some(line)) => format!("{file}:{line}"),
            (None, _, None) => file.clone(),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.location(), self.message)
    }
}

/// Why an input cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejected {
    /// At least one error, and any warnings, in the order of the files.
    pub diagnostics: Vec<Diagnostic>,
}

impl fmt::Display for Rejected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            let separator = if index == 0 { "" } else { "\n" };
            let severity = if diagnostic.is_warning {
                "warning: "
            } else {
                ""
            };
            write!(f, "{separator}{severity}{diagnostic}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Rejected {}

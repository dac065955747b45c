//! What is wrong with a file, and where.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// One fault or doubt, at its place in a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// A warning leaves the input usable.
    #[serde(
        rename = "severity",
        serialize_with = "severity",
        deserialize_with = "is_warning"
    )]
    pub is_warning: bool,
    pub(crate) file: String,
    pub(crate) line: Option<u32>,
    pub(crate) sheet: Option<String>,
    pub(crate) cell: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) table: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) row: Option<u32>,
    /// What the row of a query's result holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) values: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) column: Option<String>,
    /// What is wrong, and how to mend it.
    pub message: String,
}

fn severity<S: Serializer>(is_warning: &bool, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(if *is_warning { "warning" } else { "error" })
}

fn is_warning<'a, D: Deserializer<'a>>(deserializer: D) -> Result<bool, D::Error> {
    Ok(String::deserialize(deserializer)? == "warning")
}

impl Diagnostic {
    pub(crate) fn location(&self) -> String {
        let file = &self.file;
        if let Some(table) = &self.table {
            let values = self
                .values
                .as_ref()
                .map(|values| format!(", row ({values})"));
            let row = values.or_else(|| self.row.map(|row| format!(", row {row}")));
            let column = self.column.as_ref().map(|name| format!(", column {name}"));
            return format!(
                "table {table}{}{}",
                row.unwrap_or_default(),
                column.unwrap_or_default()
            );
        }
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

/// Which sheet or file became a table of the model, and which of its columns became what.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// The model's table, such as `recipes`.
    pub table: String,
    /// The file, and the sheet if there is one.
    pub place: String,
    /// Each heading, with the key that it became. A column that is not read has none.
    pub columns: Vec<(String, Option<String>)>,
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} from {}", self.table, self.place)?;
        for (index, (heading, key)) in self.columns.iter().enumerate() {
            f.write_str(if index == 0 { ": " } else { ", " })?;
            match key {
                Some(key) if key.eq_ignore_ascii_case(heading) => write!(f, "{key}")?,
                Some(key) => write!(f, "`{heading}` as {key}")?,
                None => write!(f, "`{heading}` not read")?,
            }
        }
        Ok(())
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

//! The cells of a table, and tables as CSV. It puts files on disk whole or not at all.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub(crate) use super::workbook::xlsx;
use crate::text::number::unambiguous;

/// Why a file was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The extension is not one that can be written.
    #[error("cannot tell how to write {}; end its name with .xlsx or .csv", .0.display())]
    Extension(PathBuf),
    /// Something is already there, and is left alone.
    #[error("{} already exists; choose another name, or remove it first", .0.display())]
    Exists(PathBuf),
    /// Writing failed.
    #[error("cannot write {}: {cause}", .path.display())]
    Io {
        /// The file that was to be written.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
}

impl WriteError {
    /// Whether the user named the wrong path, rather than the disk failing.
    pub fn is_usage(&self) -> bool {
        use ErrorKind::{AlreadyExists, InvalidFilename, IsADirectory, NotADirectory};
        match self {
            Self::Io { cause, .. } => {
                matches!(
                    cause.kind(),
                    AlreadyExists | InvalidFilename | IsADirectory | NotADirectory
                )
            }
            _ => true,
        }
    }
}

#[derive(Clone)]
pub(crate) enum OutputCell {
    Text(String),
    Number(f64),
    Money(f64),
    Share(f64),
    Heading(String),
    /// It runs across the sheet, and is wrapped.
    Sentence(String),
}

/// The sheet that a workbook opens on, if it has one. It is a page to read, and no table.
pub(crate) const OPENING_SHEET: &str = "overview";
/// A row with a sum in this column ends an order: it is ruled off, and the next is printed on a new page.
pub(crate) const ORDER_TOTAL: &str = "order_total";

impl From<&str> for OutputCell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<Option<&str>> for OutputCell {
    fn from(text: Option<&str>) -> Self {
        text.unwrap_or_default().into()
    }
}

pub(crate) fn headed(header: &[&str], rows: OutputRows) -> OutputRows {
    let header = header.iter().map(|&heading| heading.into()).collect();
    std::iter::once(header).chain(rows).collect()
}

/// A header, then rows.
pub(crate) type OutputRows = Vec<Vec<OutputCell>>;

pub(crate) fn csv(rows: &OutputRows) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer.write_record(row.iter().map(|cell| match cell {
            // A spreadsheet would run such a name as a formula.
            OutputCell::Text(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => {
                format!("'{text}")
            }
            OutputCell::Text(text) | OutputCell::Heading(text) | OutputCell::Sentence(text) => {
                text.clone()
            }
            OutputCell::Number(number) | OutputCell::Money(number) | OutputCell::Share(number) => {
                unambiguous(*number)
            }
        }))?;
    }
    let bytes = writer
        .into_inner()
        .map_err(csv::IntoInnerError::into_error)?;
    // Excel reads UTF-8 only after a byte-order mark.
    Ok(if bytes.is_ascii() {
        bytes
    } else {
        ["\u{feff}".as_bytes(), &bytes].concat()
    })
}

/// Writes under a hidden name first, so that `path` never holds half a file. Missing folders are made.
pub fn save(path: &Path, content: Vec<u8>) -> Result<(), WriteError> {
    save_made(path, Ok(content))
}

/// Like [`save`], for content whose making may have failed.
pub(crate) fn save_made(path: &Path, content: io::Result<Vec<u8>>) -> Result<(), WriteError> {
    let written = content.and_then(|bytes| denovo_file::write(path, &bytes));
    written.map_err(|cause| WriteError::Io {
        path: path.into(),
        cause,
    })
}

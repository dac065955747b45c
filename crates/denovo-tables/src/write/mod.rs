//! Puts sheets on disk as CSV or as a workbook, whole or not at all. Nothing here knows a model.

mod delimited;
mod workbook;

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::Sheet;

pub(crate) use workbook::{OPENING_SHEET, ORDER_TOTAL};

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

/// The extension of a file's name, in lower case.
pub fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

/// Refuses a name that [`sheets`] would refuse, so that a long solve need not come first.
pub fn check_path(path: &Path) -> Result<(), WriteError> {
    match extension(path).as_str() {
        "xlsx" | "csv" => Ok(()),
        _ => Err(WriteError::Extension(path.into())),
    }
}

/// Writes a workbook of all sheets, or a CSV file of the first.
pub fn sheets(path: &Path, sheets: &[Sheet]) -> Result<(), WriteError> {
    check_path(path)?;
    let content = match extension(path).as_str() {
        "xlsx" => workbook::bytes(sheets),
        _ => delimited::bytes(&sheets[0].lines),
    };
    save(path, &content.map_err(|cause| failure(path, cause))?)
}

/// Writes under a hidden name first, so that `path` never holds half a file. Missing folders are made.
pub fn save(path: &Path, content: &[u8]) -> Result<(), WriteError> {
    denovo_file::write(path, content).map_err(|cause| failure(path, cause))
}

fn failure(path: &Path, cause: io::Error) -> WriteError {
    let path = path.into();
    WriteError::Io { path, cause }
}

//! What can go wrong with a run folder.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// A run folder could not be read, claimed or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The folder is not what the user took it for, and was left as it is.
    #[error("{}: {reason}", .path.display())]
    Refused {
        /// The folder, or a file in it.
        path: PathBuf,
        /// What is wrong, and what to do.
        reason: String,
    },
    /// The disk failed or is full.
    #[error("cannot write {}: {reason}", .path.display())]
    Write {
        /// The file being written.
        path: PathBuf,
        /// What the system said.
        reason: String,
    },
}

impl Error {
    /// A refusal of `path`.
    #[doc(hidden)]
    pub fn refused(path: &Path, reason: impl Display) -> Self {
        Self::Refused {
            path: path.into(),
            reason: reason.to_string(),
        }
    }

    pub(crate) fn mismatched(folder: &Path) -> Self {
        let reason = "its tables do not belong together; run its command again with --overwrite";
        Self::refused(folder, reason)
    }

    /// A failure to write `path`.
    #[doc(hidden)]
    pub fn writing(path: &Path, reason: impl Display) -> Self {
        Self::Write {
            path: path.into(),
            reason: reason.to_string(),
        }
    }
}

//! Lists the files of a report in their folder, so that no figure of an earlier run stays among those of a later.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::folder::remove;

const LIST: &str = ".report";

/// The files of the report that is being written.
#[derive(Debug)]
pub struct ReportFiles {
    folder: PathBuf,
    list: File,
    paths: Vec<PathBuf>,
}

impl ReportFiles {
    /// Creates the folder if need be, and removes the report that it holds.
    pub fn begin(folder: &Path) -> Result<Self, Error> {
        fs::create_dir_all(folder).map_err(|error| Error::writing(folder, error))?;
        Self::remove_from(folder)?;
        let list =
            File::create(folder.join(LIST)).map_err(|error| Error::writing(folder, error))?;
        Ok(Self {
            folder: folder.into(),
            list,
            paths: Vec::new(),
        })
    }

    /// Lists a file that is about to be written, and gives its path.
    pub fn add(&mut self, name: &str) -> Result<PathBuf, Error> {
        writeln!(self.list, "{name}").map_err(|error| Error::writing(&self.folder, error))?;
        self.paths.push(self.folder.join(name));
        Ok(self.folder.join(name))
    }

    /// All that were listed.
    pub fn into_paths(self) -> Vec<PathBuf> {
        self.paths
    }

    pub(crate) fn remove_from(folder: &Path) -> Result<(), Error> {
        let list = fs::read_to_string(folder.join(LIST)).unwrap_or_default();
        // The folder may come from someone else, so the list is not trusted to stay inside it.
        let is_own = |name: &&str| {
            Path::new(name)
                .file_name()
                .is_some_and(|file| file == *name)
                && [".png", ".svg", ".pdf", "report.html"]
                    .iter()
                    .any(|end| name.ends_with(end))
        };
        list.lines()
            .filter(is_own)
            .chain([LIST])
            .try_for_each(|name| remove(&folder.join(name)))
    }
}

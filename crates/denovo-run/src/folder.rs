//! Claims a run folder, so that one process writes it and no half-written file has a final name.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::manifest::MANIFEST;
use crate::{Error, Manifest, ReportFiles, Run, Table};

const LOCK: &str = ".lock";
const JOURNAL: &str = "journal.jsonl";

/// A run folder that this process alone may write, until it is dropped.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    previous: Option<Manifest>,
    _lock: Lock,
}

#[derive(Debug)]
struct Lock(File);

impl Drop for Lock {
    /// Closing is not enough: a child that another thread has just forked shares the open file, and its lock.
    fn drop(&mut self) {
        self.0.unlock().ok();
    }
}

impl Folder {
    /// Creates or reopens the folder for the run that `manifest` describes.
    ///
    /// A folder that holds another run is refused, unless `overwrite` is set: then that run's files go, and all
    /// others stay.
    pub fn claim(path: &Path, manifest: &Manifest, overwrite: bool) -> Result<Self, Error> {
        if path.exists() && !path.is_dir() {
            return Err(Error::refused(
                path,
                "this is a file; name a folder with --out",
            ));
        }
        fs::create_dir_all(path).map_err(|error| Error::writing(path, error))?;
        let lock = File::create(path.join(LOCK)).map_err(|error| Error::writing(path, error))?;
        if is_held_elsewhere(lock.try_lock()) {
            return Err(Error::refused(
                path,
                "another denovo is writing here; wait for it, or choose another --out",
            ));
        }
        let mut folder = Self {
            path: path.into(),
            previous: None,
            _lock: Lock(lock),
        };
        if overwrite {
            own_files().try_for_each(|name| remove(&path.join(name)))?;
        } else {
            folder.previous = Self::same_run(path, manifest)?;
        }
        if folder.previous.is_none() {
            folder.write_manifest(manifest)?;
        }
        Ok(folder)
    }

    /// The manifest in `path` if it is of the same run, or `None` if there is no run. Any other is refused.
    pub fn same_run(path: &Path, manifest: &Manifest) -> Result<Option<Manifest>, Error> {
        let advice = "choose another --out, or replace it with --overwrite";
        if !path.join(MANIFEST).exists() {
            return match own_files().find(|name| path.join(name).exists()) {
                Some(name) => Err(Error::refused(
                    path,
                    format!("it holds a {name} of no known run; {advice}"),
                )),
                None => Ok(None),
            };
        }
        let previous = Manifest::open(path)
            .map_err(|error| Error::refused(path, format!("{error}; {advice}")))?;
        let other_share = (previous.shard != manifest.shard).then(|| "its shard differs".into());
        match manifest.difference(&previous).or(other_share) {
            Some(how) => Err(Error::refused(
                path,
                format!("it holds a different run ({how}); {advice}"),
            )),
            None => Ok(Some(previous)),
        }
    }

    /// Whether the folder already holds this run, finished.
    pub fn is_finished(&self) -> bool {
        let has_tables = Table::REQUIRED
            .iter()
            .all(|table| self.path.join(table.file_name()).exists());
        has_tables
            && self
                .previous
                .as_ref()
                .is_some_and(|manifest| manifest.finished)
    }

    /// Where an unfinished run keeps its solves.
    pub fn journal(&self) -> PathBuf {
        self.path.join(JOURNAL)
    }

    /// Removes a report of older tables, writes the new ones, and then `run.json`.
    /// A finished run's journal is removed last.
    pub fn save(&self, run: &Run) -> Result<(), Error> {
        ReportFiles::remove_from(&self.path)?;
        denovo_file::remove_partial(&self.path, "parquet");
        let write = |&table: &Table| self.write_table(run, table);
        // Outside a command's own pool, rayon would start a global one, which does not survive a fork.
        let written: Vec<_> = match rayon::current_thread_index() {
            Some(_) => Table::ALL.par_iter().with_max_len(1).map(write).collect(),
            None => Table::ALL.iter().map(write).collect(),
        };
        written.into_iter().collect::<Result<(), _>>()?;
        self.write_manifest(&run.manifest)?;
        if run.manifest.finished {
            remove(&self.journal())
        } else {
            Ok(())
        }
    }

    fn write_table(&self, run: &Run, table: Table) -> Result<(), Error> {
        let path = self.path.join(table.file_name());
        if (table == Table::Worth && run.worth.is_empty())
            || (table == Table::Routes && !crate::write::may_have_routes(&run.manifest.model))
        {
            return remove(&path);
        }
        denovo_file::write_with(&path, |partial| {
            let mut file = BufWriter::new(File::create(partial)?);
            crate::write::table(run, table, &mut file).map_err(io::Error::other)?;
            file.flush()
        })
        .map_err(|error| Error::writing(&path, error))
    }

    fn write_manifest(&self, manifest: &Manifest) -> Result<(), Error> {
        let path = self.path.join(MANIFEST);
        let text = serde_json::to_vec_pretty(manifest).map_err(io::Error::from);
        text.and_then(|text| denovo_file::write(&path, &text))
            .map_err(|error| Error::writing(&path, error))
    }
}

/// Cluster file systems without locks fail in many ways, such as ENOLCK, ENOSYS and error 524. None of them means
/// that someone else is writing, and a disk that is really broken fails at the first write.
fn is_held_elsewhere(attempt: Result<(), TryLockError>) -> bool {
    matches!(attempt, Err(TryLockError::WouldBlock))
}

/// The files besides `run.json` that a run may write.
fn own_files() -> impl Iterator<Item = String> {
    let tables = Table::ALL.iter().map(|table| table.file_name());
    tables.chain([JOURNAL.into()])
}

pub(crate) fn remove(path: &Path) -> Result<(), Error> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::writing(path, error)),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_lock_that_is_held_keeps_a_run_out() {
        assert!(is_held_elsewhere(Err(TryLockError::WouldBlock)));
        for code in [37, 38, 95, 524] {
            let error = io::Error::from_raw_os_error(code);
            assert!(!is_held_elsewhere(Err(TryLockError::Error(error))));
        }
    }

    #[test]
    fn a_lock_ends_although_a_copy_of_its_file_is_open() {
        let path = std::env::current_exe().unwrap();
        let file = File::open(&path).unwrap();
        file.try_lock().unwrap();
        let _as_in_a_child = file.try_clone().unwrap();
        let try_again = || File::open(&path).unwrap().try_lock();
        assert!(is_held_elsewhere(try_again()));
        drop(Lock(file));
        assert!(!is_held_elsewhere(try_again()));
    }
}

//! Claims a run folder, so that one process writes it and no half-written file has a final name.

use std::fmt::Display;
use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::manifest::MANIFEST;
use crate::table::TABLES;
use crate::{Error, Manifest, ReportFiles, Run};

const LOCK: &str = ".lock";
const JOURNAL: &str = "journal.jsonl";

/// A run folder that this process alone may write, until it is dropped.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    previous: Option<Manifest>,
    _lock: File,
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
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => {
                return Err(Error::refused(
                    path,
                    "another denovo is writing here; wait for it, or choose another --out",
                ));
            }
            // Some cluster file systems have no locks at all.
            Err(TryLockError::Error(error)) if error.kind() != ErrorKind::Unsupported => {
                return Err(Error::writing(&path.join(LOCK), error));
            }
            _ => {}
        }
        let mut folder = Self {
            path: path.into(),
            previous: None,
            _lock: lock,
        };
        if overwrite {
            TABLES
                .into_iter()
                .chain([JOURNAL])
                .try_for_each(|name| remove(&path.join(name)))?;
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
            return match TABLES
                .into_iter()
                .chain([JOURNAL])
                .find(|name| path.join(name).exists())
            {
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
        let has_tables = TABLES.iter().all(|name| self.path.join(name).exists());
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
        crate::write::tables(run, self)?;
        self.write_manifest(&run.manifest)?;
        if run.manifest.finished {
            remove(&self.journal())
        } else {
            Ok(())
        }
    }

    fn write_manifest(&self, manifest: &Manifest) -> Result<(), Error> {
        self.write_file(MANIFEST, |mut file| {
            file.write_all(&serde_json::to_vec_pretty(manifest)?)
        })
    }

    pub(crate) fn write_file<E: Display>(
        &self,
        name: &str,
        fill: impl FnOnce(&File) -> Result<(), E>,
    ) -> Result<(), Error> {
        let (partial, path) = (
            self.path.join(format!(".{name}.partial")),
            self.path.join(name),
        );
        let write = || {
            let file = File::create(&partial).map_err(|error| error.to_string())?;
            fill(&file).map_err(|error| error.to_string())?;
            file.sync_all()
                .and_then(|()| fs::rename(&partial, &path))
                .map_err(|error| error.to_string())
        };
        write().map_err(|reason| {
            // On a full disk the partial file holds room that the next try needs.
            let _ = fs::remove_file(&partial);
            Error::writing(&path, reason)
        })
    }
}

pub(crate) fn remove(path: &Path) -> Result<(), Error> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::writing(path, error)),
        _ => Ok(()),
    }
}

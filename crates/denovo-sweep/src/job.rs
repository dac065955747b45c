//! What sweeps and fronts share: claiming the folder, keeping the journal and storing the result.

use std::path::Path;

use denovo_milp::Solve;
use denovo_run::{Folder, Manifest, Run};

use crate::Error;
use crate::journal::Journal;

/// Where a run goes, and who solves for it.
#[non_exhaustive]
pub struct Job<'a> {
    /// Answers the queries.
    pub solver: &'a dyn Solve,
    /// The run folder.
    pub out: &'a Path,
    /// The gap that `solver` allows. A run resumes only with the same one.
    pub gap: f64,
    /// Replace whatever run the folder holds.
    pub overwrite: bool,
    /// Told how many more rows or points are done.
    pub progress: &'a (dyn Fn(usize) + Sync),
    /// What was doubtful in the model's files, for `run.json`.
    pub warnings: Vec<String>,
}

/// A stored run.
#[derive(Debug)]
#[non_exhaustive]
pub struct Done {
    /// What the folder now holds.
    pub run: Run,
    /// How many solves this call made. The rest of the manifest's were stored by an earlier one.
    pub solves: usize,
}

impl<'a> Job<'a> {
    /// A silent job at gap 0 that replaces nothing.
    pub fn new(solver: &'a dyn Solve, out: &'a Path) -> Self {
        Self {
            solver,
            out,
            gap: 0.0,
            overwrite: false,
            progress: &|_| {},
            warnings: Vec::new(),
        }
    }

    /// Has `fill` make the run's cells, unless the folder holds them already.
    pub(crate) fn run(
        &self,
        mut manifest: Manifest,
        fill: impl FnOnce(&Journal, &mut Run),
    ) -> Result<Done, Error> {
        manifest.warnings.clone_from(&self.warnings);
        let folder = Folder::claim(self.out, &manifest, self.overwrite)?;
        if folder.is_finished() {
            return Ok(Done {
                run: Run::open(self.out)?,
                solves: 0,
            });
        }
        let unwritable = |error| denovo_run::Error::writing(&folder.journal(), error);
        let journal = Journal::open(&folder.journal()).map_err(unwritable)?;
        let mut run = Run::new(manifest);
        fill(&journal, &mut run);
        if let Some(error) = journal.write_error.into_inner() {
            return Err(unwritable(error).into());
        }
        let solves = journal.solved.into_inner();
        run.manifest.solves = solves + journal.replayed.into_inner();
        run.manifest.finished = !journal.was_cut_short.into_inner() && !run.has_failed_rows();
        folder.save(&run)?;
        Ok(Done { run, solves })
    }
}

//! `denovo report`

use std::path::{Path, PathBuf};

use denovo_report::Options;
use denovo_run::Run;
use serde::{Serialize, Serializer};

use crate::error::Error;

/// The figures and the page of a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// What was written.
    #[serde(serialize_with = "paths")]
    pub files: Vec<PathBuf>,
    /// What was doubtful in the model's files, and whether the run is unfinished.
    pub warnings: Vec<String>,
}

fn paths<S: Serializer>(files: &[PathBuf], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(files.iter().map(|file| file.to_string_lossy()))
}

/// Draws the run in `folder` into `out`, or into that folder, without solving. `svg` adds each figure as SVG.
pub fn report(folder: &Path, out: Option<&Path>, svg: bool) -> Result<Report, Error> {
    let mut options = Options::default();
    options.svg = svg;
    report_with(folder, out, &options)
}

/// Like [`report`], with a size for the figures, or without their titles.
pub fn report_with(folder: &Path, out: Option<&Path>, options: &Options) -> Result<Report, Error> {
    let run = Run::open(folder)?;
    let mut warnings = run.manifest.warnings.clone();
    if !run.manifest.finished {
        warnings.push(
            "this run is not finished, and its report says so; run its command again to go on"
                .into(),
        );
    }
    let files = denovo_report::write(&run, out.unwrap_or(folder), options)?;
    Ok(Report { files, warnings })
}

/// Each figure of a run with its name, as SVG.
pub fn figures(run: &Run) -> Result<Vec<(String, String)>, Error> {
    Ok(denovo_report::figures(run)?)
}

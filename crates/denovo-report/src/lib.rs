//! Figures and one interactive page, from a run alone. This crate knows nothing of solvers.

mod bitmap;
mod canvas;
mod figure;
mod legend;
mod page;
mod scene;

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use denovo_run::{ReportFiles, Run};
use plotters::prelude::{BitMapBackend, IntoDrawingArea, SVGBackend};

use crate::bitmap::Bitmap;
use crate::canvas::SIZE;
use crate::scene::Scene;

/// What to write besides the PNG figures and the page.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Each figure as SVG too.
    pub svg: bool,
}

/// Why a report was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model in the run is not valid.
    #[error("the model in run.json is damaged: {0}")]
    Model(#[from] denovo_model::Invalid),
    /// A file could not be written.
    #[error(transparent)]
    Folder(#[from] denovo_run::Error),
}

/// Writes the figures and `report.html` into `out`, and returns their paths. An earlier report there is replaced.
pub fn write(run: &Run, out: &Path, options: &Options) -> Result<Vec<PathBuf>, Error> {
    let scenes = Scene::all(run)?;
    canvas::register_fonts();
    let mut files = ReportFiles::begin(out)?;
    for (name, figure) in figure::all(&scenes) {
        save(&mut files, &format!("{name}.png"), |path| {
            figure.draw(&Bitmap(BitMapBackend::new(path, SIZE)).into_drawing_area())
        })?;
        if options.svg {
            save(&mut files, &format!("{name}.svg"), |path| {
                figure.draw(&SVGBackend::new(path, SIZE).into_drawing_area())
            })?;
        }
    }
    save(&mut files, "report.html", |path| {
        page::write(run, &scenes, path)
    })?;
    Ok(files.into_paths())
}

fn save<E: Display>(
    files: &mut ReportFiles,
    name: &str,
    fill: impl FnOnce(&Path) -> Result<(), E>,
) -> Result<(), Error> {
    let path = files.add(name)?;
    // The extension stays last, because it selects the image format.
    let partial = path.with_file_name(format!(".partial-{}-{name}", std::process::id()));
    let filled = fill(&partial).map_err(|error| error.to_string());
    filled
        .and_then(|()| fs::rename(&partial, &path).map_err(|error| error.to_string()))
        .map_err(|reason| {
            let _ = fs::remove_file(&partial);
            denovo_run::Error::writing(&path, reason).into()
        })
}

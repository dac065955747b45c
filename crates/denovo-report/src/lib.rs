//! Figures and one interactive page, from a run alone. This crate knows nothing of solvers.

mod bitmap;
mod canvas;
mod figure;
mod flows;
mod legend;
mod names;
mod page;
mod scenario;
mod worth;

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use denovo_model::Model;
use denovo_run::{ReportFiles, Run, WorthRow};
use plotters::prelude::{BitMapBackend, IntoDrawingArea, SVGBackend};

use crate::bitmap::Bitmap;
use crate::figure::Figure;
use crate::scenario::ScenarioRun;

const PAGE: &str = "report.html";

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
    /// The run was changed after it was read, and no longer fits its model.
    #[error("the run's rows and plans do not fit its model")]
    Inconsistent,
    /// A file could not be written.
    #[error(transparent)]
    Folder(#[from] denovo_run::Error),
}

/// Writes the figures and `report.html` into `out`, and returns their paths. An earlier report there is replaced.
pub fn write(run: &Run, out: &Path, options: &Options) -> Result<Vec<PathBuf>, Error> {
    let scenarios = ScenarioRun::all(run)?;
    canvas::register_fonts();
    let mut files = ReportFiles::begin(out)?;
    for (name, figure) in figure::all(&scenarios) {
        save_png(figure, &files.add(&format!("{name}.png"))?)?;
        if options.svg {
            let path = files.add(&format!("{name}.svg"))?;
            save(&path, |partial| std::fs::write(partial, svg(figure)?))?;
        }
    }
    save(&files.add(PAGE)?, |partial| {
        page::write(run, &scenarios, BufWriter::new(File::create(partial)?))
    })?;
    Ok(files.into_paths())
}

/// The name and the SVG text of each figure, with no need of a folder.
pub fn figures(run: &Run) -> Result<Vec<(String, String)>, Error> {
    let scenarios = ScenarioRun::all(run)?;
    canvas::register_fonts();
    let drawn = figure::all(&scenarios).into_iter().map(|(name, figure)| {
        let text = svg(figure).map_err(|error| unwritten(Path::new(&name), error))?;
        Ok((name, text))
    });
    drawn.collect()
}

/// The text of `report.html`, with no need of a folder.
pub fn page(run: &Run) -> Result<String, Error> {
    let mut bytes = Vec::new();
    page::write(run, &ScenarioRun::all(run)?, &mut bytes)
        .and_then(|()| String::from_utf8(bytes).map_err(io::Error::other))
        .map_err(|error| unwritten(Path::new(PAGE), error))
}

/// Draws the limits of `model` that are worth most as a PNG bar chart. `rows` are of one objective and budget.
pub fn draw_worth(model: &Model, rows: &[WorthRow], path: &Path) -> Result<(), Error> {
    canvas::register_fonts();
    save_png(Figure::Worth(model, rows, None), path)
}

fn save_png(figure: Figure, path: &Path) -> Result<(), Error> {
    save(path, |partial| {
        let root = Bitmap(BitMapBackend::new(partial, figure.size())).into_drawing_area();
        figure.draw(&root).map_err(io::Error::other)
    })
}

fn svg(figure: Figure) -> io::Result<String> {
    let mut text = String::new();
    figure
        .draw(&SVGBackend::with_string(&mut text, figure.size()).into_drawing_area())
        .map_err(io::Error::other)?;
    Ok(text)
}

fn save(path: &Path, fill: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), Error> {
    denovo_file::write_with(path, fill).map_err(|error| unwritten(path, error))
}

fn unwritten(path: &Path, error: io::Error) -> Error {
    denovo_run::Error::writing(path, error).into()
}

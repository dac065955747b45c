//! Figures and one interactive page, from a run alone. This crate knows nothing of solvers.

mod bitmap;
mod canvas;
mod figure;

mod front;
mod legend;
mod page;
mod polygon;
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
const SMALLEST: (u32, u32) = (1200, 800);
const LARGEST_SIDE: u32 = 8000;

/// What to write besides the PNG figures and the page.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Each figure as SVG too.
    pub svg: bool,
    /// The width and the height of each figure in pixels, in place of 2,000 by 1,250. Text keeps its size, which is 7
    /// points at 300 pixels to the inch.
    pub size: Option<(u32, u32)>,
    /// The figures have no titles, as in a paper that gives them captions. A caveat stays.
    pub omits_titles: bool,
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
    /// The figures would not fit the size that was asked for.
    #[error("a figure is from {} by {} to {LARGEST_SIDE} by {LARGEST_SIDE} pixels; choose such a size", SMALLEST.0, SMALLEST.1)]
    Size,
    /// A file could not be written.
    #[error(transparent)]
    Folder(#[from] denovo_run::Error),
}

/// Writes the figures and `report.html` into `out`, and returns their paths. An earlier report there is replaced.
pub fn write(run: &Run, out: &Path, options: &Options) -> Result<Vec<PathBuf>, Error> {
    let fits = |(width, height): (u32, u32)| {
        width >= SMALLEST.0 && height >= SMALLEST.1 && width.max(height) <= LARGEST_SIDE
    };
    if !options.size.is_none_or(fits) {
        return Err(Error::Size);
    }
    let mut scenarios = ScenarioRun::all(run)?;
    scenarios
        .iter_mut()
        .for_each(|scenario| scenario.has_titles = !options.omits_titles);
    canvas::register_fonts();
    let mut files = ReportFiles::begin(out)?;
    for (name, figure) in figure::all(&scenarios) {
        let size = options.size.unwrap_or(figure.size());
        save_png(figure, size, &files.add(&format!("{name}.png"))?)?;
        if options.svg {
            let path = files.add(&format!("{name}.svg"))?;
            save(&path, |partial| std::fs::write(partial, svg(figure, size)?))?;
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
        let text =
            svg(figure, figure.size()).map_err(|error| unwritten(Path::new(&name), error))?;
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
    let figure = Figure::Worth(model, rows, None);
    save_png(figure, figure.size(), path)
}

fn save_png(figure: Figure, size: (u32, u32), path: &Path) -> Result<(), Error> {
    save(path, |partial| {
        let root = Bitmap(BitMapBackend::new(partial, size)).into_drawing_area();
        figure.draw(&root).map_err(io::Error::other)
    })
}

fn svg(figure: Figure, size: (u32, u32)) -> io::Result<String> {
    let mut text = String::new();
    figure
        .draw(&SVGBackend::with_string(&mut text, size).into_drawing_area())
        .map_err(io::Error::other)?;
    Ok(text)
}

fn save(path: &Path, fill: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), Error> {
    denovo_file::write_with(path, fill).map_err(|error| unwritten(path, error))
}

fn unwritten(path: &Path, error: io::Error) -> Error {
    denovo_run::Error::writing(path, error).into()
}

//! Figures and one interactive page, from a run alone. This crate knows nothing of solvers.

mod canvas;
mod figure;
mod findings;
mod frame;
mod front;
mod labels;
mod legend;
mod page;
mod picture;
mod polygon;
mod scenario;
mod worth;

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use denovo_model::Model;
use denovo_run::{ReportFiles, Run, WorthRow};

use crate::scenario::ScenarioRun;

// For the sibling crates only.
#[doc(hidden)]
pub use {
    figure::Drawing,
    findings::{
        Choices, Findings, ProvenThresholds, RangeBar, Rated, ScenarioFindings, SystemFront,
        Systems,
    },
    frame::Subtitle,
    picture::FIGURE_FORMATS,
    scenario::{focus_of, scales_of},
};

/// The method of a run that only holds one plan, for its report.
#[doc(hidden)]
pub const ONE_PLAN: &str = "plan";

const PAGE: &str = "report.html";
const SMALLEST: (u32, u32) = (1000, 700);
const LARGEST_SIDE: u32 = 8000;

/// How figures look, and in which formats a report has them besides PNG.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Each figure as SVG too.
    pub svg: bool,
    /// Each figure as PDF too.
    pub pdf: bool,
    /// The width and the height of each figure in pixels, in place of 2,000 by 1,250. Text keeps its size, which is 7
    /// points at 300 pixels to the inch. A figure is higher only if its legend would not fit.
    pub size: Option<(u32, u32)>,
    /// Or the width alone, such as 1,050 for one column of a paper. Each figure then takes the height that it needs.
    pub width: Option<u32>,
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

impl Options {
    /// Refuses a size that no figure could have.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        let size = self.size.or(self.width.map(|width| (width, SMALLEST.1)));
        let fits = |(width, height): (u32, u32)| {
            width >= SMALLEST.0 && height >= SMALLEST.1 && width.max(height) <= LARGEST_SIDE
        };
        size.is_none_or(fits).then_some(()).ok_or(Error::Size)
    }
}

/// Writes the figures and `report.html` into `out`, and returns their paths. An earlier report there is replaced.
pub fn write(run: &Run, out: &Path, options: &Options) -> Result<Vec<PathBuf>, Error> {
    write_with(run, &Findings::new(), out, options)
}

/// Like [`write`], with what has been found out about the run.
#[doc(hidden)]
pub fn write_with(
    run: &Run,
    findings: &Findings,
    out: &Path,
    options: &Options,
) -> Result<Vec<PathBuf>, Error> {
    options.check()?;
    let scenarios = ScenarioRun::all(run, findings)?;
    let mut files = ReportFiles::begin(out)?;
    let formats = FIGURE_FORMATS
        .into_iter()
        .zip([true, options.svg, options.pdf]);
    for (name, figure) in figure::all(&scenarios) {
        let picture = figure
            .picture(options)
            .map_err(|error| unwritten(&out.join(&name), io::Error::other(error)))?;
        for (format, _) in formats.clone().filter(|&(_, is_wanted)| is_wanted) {
            save(&files.add(&format!("{name}.{format}"))?, |partial| {
                picture.write(format, partial)
            })?;
        }
    }
    save(&files.add(PAGE)?, |partial| {
        page::write(run, &scenarios, BufWriter::new(File::create(partial)?))
    })?;
    Ok(files.into_paths())
}

/// The name and the SVG text of each figure, with no need of a folder.
pub fn figures(run: &Run) -> Result<Vec<(String, String)>, Error> {
    figures_with(run, &Findings::new())
}

/// Like [`figures`], with what has been found out about the run.
#[doc(hidden)]
pub fn figures_with(run: &Run, findings: &Findings) -> Result<Vec<(String, String)>, Error> {
    let scenarios = ScenarioRun::all(run, findings)?;
    let drawn = figure::all(&scenarios).into_iter().map(|(name, figure)| {
        let picture = figure
            .picture(&Options::default())
            .map_err(io::Error::other);
        let text = picture
            .and_then(|picture| picture.svg())
            .map_err(|error| unwritten(Path::new(&name), error))?;
        Ok((name, text))
    });
    drawn.collect()
}

/// The text of `report.html`, with no need of a folder.
pub fn page(run: &Run) -> Result<String, Error> {
    let mut bytes = Vec::new();
    page::write(run, &ScenarioRun::all(run, &Findings::new())?, &mut bytes)
        .and_then(|()| String::from_utf8(bytes).map_err(io::Error::other))
        .map_err(|error| unwritten(Path::new(PAGE), error))
}

/// Writes only the page, to this file.
#[doc(hidden)]
pub fn write_page(run: &Run, path: &Path) -> Result<(), Error> {
    let text = page(run)?;
    save(path, |partial| std::fs::write(partial, text))
}

/// Draws the limits of `model` that are worth most as a PNG bar chart. `rows` are of one objective and budget.
pub fn draw_worth(model: &Model, rows: &[WorthRow], path: &Path) -> Result<(), Error> {
    let (drawing, subtitle) = (Drawing::Worth(rows.into()), Subtitle::of(model, []));
    draw(
        model,
        (&drawing, &subtitle),
        &Options::default(),
        ("png", path),
    )
}

/// Writes the figure of an answer in one of the [`FIGURE_FORMATS`].
#[doc(hidden)]
pub fn draw(
    model: &Model,
    (drawing, subtitle): (&Drawing, &Subtitle),
    options: &Options,
    (format, path): (&str, &Path),
) -> Result<(), Error> {
    options.check()?;
    save(path, |partial| {
        let picture = drawing
            .picture(model, subtitle, options)
            .map_err(io::Error::other)?;
        picture.write(format, partial)
    })
}

fn save(path: &Path, fill: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), Error> {
    denovo_file::write_with(path, fill).map_err(|error| unwritten(path, error))
}

fn unwritten(path: &Path, error: io::Error) -> Error {
    denovo_run::Error::writing(path, error).into()
}

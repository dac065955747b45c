//! What a figure is drawn in: its headings, the room for its plot, and its legend beside or below that.

use std::cell::Cell;
use std::ops::Deref;

use plotters::prelude::*;

use crate::Options;
use crate::canvas::{ACCENT, Area, Drawn, MUTED, TEXT, bold, font, register_fonts, wrap};
use crate::legend::Legend;
use crate::picture::{Picture, Recorder};

const WIDTH: u32 = 2000;
/// A narrower figure has its legend below the plot.
const WIDE: u32 = 1200;
const LEGEND_WIDTH: u32 = 500;
/// Left, right and below.
const MARGINS: [u32; 3] = [40, 30, 30];
/// A figure grows past the height that was asked for, before its plot gets less than this.
const LEAST_PLOT: u32 = 480;

/// What stands below a figure's title.
#[derive(Clone, Debug)]
pub struct Subtitle {
    /// Which model and case it is.
    pub about: String,
    /// What a reader must not overlook.
    pub caveat: String,
}

impl Subtitle {
    /// With the model's name, and then `parts`.
    pub fn of(model: &denovo_model::Model, parts: impl IntoIterator<Item = String>) -> Self {
        let parts = Vec::from_iter(model.spec().name.clone().into_iter().chain(parts));
        Self {
            about: parts.join("  ·  "),
            caveat: String::new(),
        }
    }

    pub(crate) fn add_caveat(&mut self, sentence: &str) {
        self.caveat = format!("{} {sentence}", self.caveat).trim().into();
    }
}

/// It draws as the area of the whole figure does.
pub(crate) struct Frame {
    root: Area,
    pub(crate) recorder: Recorder,
    has_titles: bool,
    legend_width: u32,
    /// Where the plot begins.
    top: Cell<u32>,
}

impl Deref for Frame {
    type Target = Area;

    fn deref(&self) -> &Area {
        &self.root
    }
}

impl Frame {
    fn new(size: (u32, u32), legend_width: u32, options: &Options) -> Self {
        let recorder = Recorder::new(size);
        Self {
            root: recorder.clone().into_drawing_area(),
            recorder,
            has_titles: !options.omits_titles,
            legend_width,
            top: Cell::new(0),
        }
    }

    pub(crate) fn is_narrow(&self) -> bool {
        self.dim_in_pixel().0 < WIDE
    }

    /// Writes the headings, and returns the room for the plot.
    pub(crate) fn headings(
        &self,
        title: &str,
        Subtitle { about, caveat }: &Subtitle,
    ) -> Drawn<Area> {
        let large = if self.is_narrow() { 38 } else { 46 };
        let titles = [
            (title, bold(large), large + 14, 2),
            (about, font(TEXT).color(&MUTED), 40, 3),
        ];
        let titles = titles.into_iter().filter(|_| self.has_titles);
        let (mut top, room) = (
            if self.has_titles { 36 } else { 10 },
            self.dim_in_pixel().0 as i32 - 100,
        );
        for (text, style, height, most_lines) in
            titles.chain([(&**caveat, font(TEXT).color(&ACCENT), 36, usize::MAX)])
        {
            for line in wrap(text, &style, room, most_lines) {
                self.draw_text(&line, &style, (50, top))?;
                top += height;
            }
        }
        self.top.set(top as u32 + 24);
        let [left, right, below] = MARGINS;
        Ok(self.margin(self.top.get(), below, left, right + self.legend_width))
    }
}

/// Has `draw` fill a frame and a legend, and puts the two together. `heights` are what the figure takes with its legend
/// beside it, and without its legend in one column.
pub(crate) fn compose(
    options: &Options,
    heights: [u32; 2],
    draw: impl Fn(&Frame, &mut Legend) -> Drawn,
) -> Drawn<Picture> {
    register_fonts();
    let (width, asked) = match options.size {
        Some((width, height)) => (width, Some(height)),
        None => (options.width.unwrap_or(WIDTH), None),
    };
    let (height, [left, right, below]) =
        (asked.unwrap_or(heights[usize::from(width < WIDE)]), MARGINS);
    let attempt = |height: u32, beside: u32| -> Drawn<_> {
        let (frame, mut legend) = (
            Frame::new((width, height), beside, options),
            Legend::default(),
        );
        draw(&frame, &mut legend)?;
        let legend = legend.picture(if beside > 0 {
            beside
        } else {
            width - left - right
        })?;
        Ok((frame.recorder.into_picture(), legend, frame.top.get()))
    };
    if width >= WIDE {
        let beside = LEGEND_WIDTH.min(width / 3);
        let (mut picture, legend, top) = attempt(height, beside)?;
        if top + legend.size.1 <= height {
            picture.add(legend, ((width - right - beside) as i32, top as i32));
            return Ok(picture);
        }
    }
    let (mut picture, legend, top) = attempt(height, 0)?;
    if asked.is_some() {
        picture = attempt(
            height.saturating_sub(legend.size.1).max(top + LEAST_PLOT),
            0,
        )?
        .0;
    } else {
        let lowest = picture
            .shapes
            .iter()
            .flat_map(|shape| &shape.points)
            .map(|at| at.1)
            .max();
        picture.size.1 = picture
            .size
            .1
            .min(lowest.unwrap_or(0) as u32 + TEXT as u32 + below);
    }
    let legend_top = picture.size.1 - below / 2;
    picture.size.1 += legend.size.1;
    picture.add(legend, (left as i32, legend_top as i32));
    Ok(picture)
}

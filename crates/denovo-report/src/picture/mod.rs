//! A figure as a list of shapes. plotters draws into it once, labels find room in it, and each format is written from it.

mod bitmap;
mod pdf;
mod recorder;

use std::io;
use std::path::Path;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::canvas::{Pixel, bold, font, width};
pub(crate) use recorder::Recorder;

/// The formats of a figure, by the ends of their file names.
pub const FIGURE_FORMATS: [&str; 3] = ["png", "svg", "pdf"];

#[derive(Clone)]
pub(crate) struct Shape {
    pub(crate) form: Form,
    pub(crate) points: Vec<Pixel>,
    pub(crate) colour: RGBAColor,
}

#[derive(Clone)]
pub(crate) enum Form {
    /// Of this width, through all the points.
    Line(u32),
    /// Filled, between two corners.
    Rectangle,
    /// Filled.
    Polygon,
    /// Filled, of this radius.
    Disc(i32),
    Text(Text),
}

#[derive(Clone)]
pub(crate) struct Text {
    words: String,
    size: i32,
    is_bold: bool,
    /// It reads from the bottom up.
    is_upright: bool,
    anchor: Pos,
}

impl Text {
    fn style(&self) -> TextStyle<'static> {
        let style = if self.is_bold { bold } else { font }(self.size).pos(self.anchor);
        match self.is_upright {
            true => style.transform(FontTransform::Rotate270),
            false => style,
        }
    }

    fn length(&self) -> i32 {
        width(
            &self.words,
            &if self.is_bold { bold } else { font }(self.size),
        )
    }

    /// From its anchor to the start of its baseline, before it is turned.
    fn start(&self) -> (f32, f32) {
        let left = match self.anchor.h_pos {
            HPos::Left => 0.0,
            HPos::Center => -0.5,
            HPos::Right => -1.0,
        };
        let down = match self.anchor.v_pos {
            VPos::Top => 0.72,
            VPos::Center => 0.3,
            VPos::Bottom => -0.2,
        };
        (
            left * self.length() as f32,
            (down * self.size as f32).round(),
        )
    }

    /// Two opposite corners of its letters, from its anchor.
    pub(crate) fn corners(&self) -> [Pixel; 2] {
        let (left, baseline) = self.start();
        let (left, top) = (left as i32, baseline as i32 - self.size * 3 / 4);
        let corners = [(left, top), (left + self.length(), top + self.size)];
        corners.map(|(x, y)| if self.is_upright { (y, -x) } else { (x, y) })
    }

    fn font_file(&self) -> &'static [u8] {
        match self.is_bold {
            true => dejavu::sans::bold(),
            false => dejavu::sans::regular(),
        }
    }
}

pub(crate) struct Picture {
    pub(crate) size: (u32, u32),
    pub(crate) shapes: Vec<Shape>,
}

impl Picture {
    /// Adds the shapes of `other`, with its upper left corner at `(x, y)`.
    pub(crate) fn add(&mut self, other: Self, (x, y): Pixel) {
        for mut shape in other.shapes {
            (shape.points.iter_mut()).for_each(|point| *point = (point.0 + x, point.1 + y));
            self.shapes.push(shape);
        }
    }

    /// Writes it in the format of that name.
    pub(crate) fn write(&self, format: &str, path: &Path) -> io::Result<()> {
        match format {
            "svg" => std::fs::write(path, self.svg()?),
            "pdf" => std::fs::write(path, pdf::bytes(self)?),
            _ => self.replay(BitMapBackend::new(path, self.size), bitmap::write_text),
        }
    }

    pub(crate) fn svg(&self) -> io::Result<String> {
        let mut svg = String::new();
        self.replay(
            SVGBackend::with_string(&mut svg, self.size),
            |backend, text, at, colour| {
                backend.draw_text(&text.words, &text.style().color(&colour), at)
            },
        )?;
        Ok(svg)
    }

    fn replay<B: DrawingBackend>(
        &self,
        mut backend: B,
        write: impl Fn(
            &mut B,
            &Text,
            Pixel,
            RGBAColor,
        ) -> Result<(), plotters_backend::DrawingErrorKind<B::ErrorType>>,
    ) -> io::Result<()>
    where
        B::ErrorType: 'static,
    {
        let corner = (self.size.0 as i32, self.size.1 as i32);
        let mut draw = || {
            backend.ensure_prepared()?;
            backend.draw_rect((0, 0), corner, &WHITE.filled(), true)?;
            for Shape {
                form,
                points,
                colour,
            } in &self.shapes
            {
                let (all, filled) = (points.iter().copied(), colour.filled());
                match form {
                    Form::Line(width) => backend.draw_path(all, &colour.stroke_width(*width)),
                    Form::Rectangle => backend.draw_rect(points[0], points[1], &filled, true),
                    Form::Polygon => backend.fill_polygon(all, &filled),
                    Form::Disc(radius) => {
                        backend.draw_circle(points[0], *radius as u32, &filled, true)
                    }
                    Form::Text(text) => write(&mut backend, text, points[0], *colour),
                }?;
            }
            backend.present()
        };
        draw().map_err(io::Error::other)
    }
}

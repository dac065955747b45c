//! Marks, and the column beside a plot that explains them.

use std::f64::consts::PI;

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{ACCENT, Area, Drawn, INK, MUTED, Pixel, anchored, bold, font, shade, wrap};

const SIZE: i32 = 28;
const LINE: i32 = 34;
const INDENT: i32 = 70;

/// Shapes differ as well as colours, so that a grey print still reads.
#[derive(Clone, Copy)]
pub(crate) enum Mark {
    Dot(RGBColor),
    /// A dot among very many.
    Speck(RGBColor),
    /// A plan that is not proven.
    Ring(RGBColor),
    Swatch(RGBColor),
    Stroke(RGBColor),
    Ideal,
    Metaoptimum,
    Design,
    /// Refers to a note in the legend.
    Badge(usize),
}

impl Mark {
    pub(crate) fn point(colour: RGBColor, is_proven: bool) -> Self {
        if is_proven {
            Self::Dot(colour)
        } else {
            Self::Ring(colour)
        }
    }

    pub(crate) fn draw<B: DrawingBackend>(self, area: &Area<B>, (x, y): Pixel) -> Drawn<B> {
        let corner = |turn: f64, radius: f64| {
            let (sine, cosine) = (2.0 * PI * turn).sin_cos();
            (
                x + (radius * sine).round() as i32,
                y - (radius * cosine).round() as i32,
            )
        };
        let diamond = |radius: i32| {
            (0..5)
                .map(|k| corner(f64::from(k) / 4.0, radius.into()))
                .collect::<Vec<_>>()
        };
        let disc = |radius: i32, colour: RGBColor| {
            area.draw(&Circle::new((x, y), radius, colour.filled()))
        };
        match self {
            Self::Dot(colour) => disc(11, WHITE).and_then(|()| disc(9, colour)),
            Self::Speck(colour) => disc(4, colour),
            Self::Ring(colour) => disc(10, colour).and_then(|()| disc(6, WHITE)),
            Self::Swatch(colour) => area.draw(&Rectangle::new(
                [(x - 14, y - 14), (x + 14, y + 14)],
                colour.filled(),
            )),
            Self::Stroke(colour) => area.draw(&PathElement::new(
                [(x - 18, y), (x + 18, y)],
                colour.stroke_width(4),
            )),
            Self::Ideal => {
                let star = (0..10)
                    .map(|k| corner(f64::from(k) / 10.0, if k % 2 == 0 { 21.0 } else { 8.5 }));
                area.draw(&Polygon::new(star.collect::<Vec<_>>(), ACCENT.filled()))
            }
            Self::Metaoptimum => {
                (24..28).try_for_each(|radius| area.draw(&PathElement::new(diamond(radius), INK)))
            }
            Self::Design => (14..18).try_for_each(|half| {
                area.draw(&Rectangle::new(
                    [(x - half, y - half), (x + half, y + half)],
                    ACCENT,
                ))
            }),
            Self::Badge(number) => {
                disc(19, INK).and_then(|()| disc(17, WHITE))?;
                area.draw_text(
                    &number.to_string(),
                    &anchored(bold(if number < 100 { 24 } else { 17 }), HPos::Center),
                    (x, y),
                )
            }
        }
    }
}

/// Fills its column from the top. What finds no room is counted, not drawn over the edge.
pub(crate) struct Legend<B: DrawingBackend> {
    area: Area<B>,
    top: i32,
    is_full: bool,
}

impl<B: DrawingBackend> Legend<B> {
    pub(crate) fn new(area: Area<B>) -> Self {
        Self {
            area,
            top: 10,
            is_full: false,
        }
    }

    pub(crate) fn heading(&mut self, text: &str) -> Drawn<B> {
        self.top += if self.top > 10 { 16 } else { 0 };
        self.write(text, bold(SIZE), 15).map(drop)
    }

    pub(crate) fn note(&mut self, text: &str) -> Drawn<B> {
        self.top += 12;
        self.write(text, font(SIZE).color(&MUTED), 15).map(drop)
    }

    pub(crate) fn entry(&mut self, mark: Mark, text: &str) -> Drawn<B> {
        let middle = self.top + LINE / 2;
        if self.write(text, font(SIZE), INDENT)? {
            mark.draw(&self.area, (35, middle))
        } else {
            Ok(())
        }
    }

    /// The scale of [`shade`], with the text of `label` at five shares of it.
    pub(crate) fn scale(&mut self, label: impl Fn(f64) -> String) -> Drawn<B> {
        const HEIGHT: i32 = 280;
        let (top, style) = (self.top + 15, anchored(font(SIZE), HPos::Left));
        for step in (0..HEIGHT).step_by(4) {
            let colour = shade(1.0 - f64::from(step) / f64::from(HEIGHT));
            self.area.draw(&Rectangle::new(
                [(20, top + step), (50, top + step + 4)],
                colour.filled(),
            ))?;
        }
        for step in 0..5 {
            self.area.draw_text(
                &label(1.0 - f64::from(step) / 4.0),
                &style,
                (INDENT, top + step * HEIGHT / 4),
            )?;
        }
        self.top += HEIGHT + 45;
        Ok(())
    }

    /// Returns whether there was room.
    fn write(&mut self, text: &str, style: TextStyle<'static>, left: i32) -> Drawn<B, bool> {
        let ((columns, rows), style) = (self.area.dim_in_pixel(), anchored(style, HPos::Left));
        let lines = wrap(
            text,
            &style,
            columns as i32 - left,
            if left == INDENT { 2 } else { 6 },
        );
        if !self.is_full && self.top + (lines.len() as i32 + 1) * LINE > rows as i32 {
            self.is_full = true;
            self.area
                .draw_text("and more", &style, (left, self.top + LINE / 2))?;
        }
        for line in lines.iter().filter(|_| !self.is_full) {
            self.area
                .draw_text(line, &style, (left, self.top + LINE / 2))?;
            self.top += LINE;
        }
        self.top += 12;
        Ok(!self.is_full)
    }
}

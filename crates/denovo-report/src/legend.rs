//! Marks, and the legend that explains them.

use std::f64::consts::PI;
use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    ACCENT, Area, Drawn, INK, MUTED, Pixel, anchored, bold, brief, font, shade, widest, wrap,
};
use crate::picture::{Picture, Recorder};

const SIZE: i32 = 28;
const LINE: i32 = 34;
const GAP: i32 = 12;
const INDENT: i32 = 70;
const SCALE: i32 = 360;
/// A longer entry is wrapped, to leave room for one beside it.
const WIDEST_ENTRY: i32 = 800;
/// Only a name of hundreds of letters comes to more.
const MOST_LINES: usize = 20;
/// Its radius.
pub(crate) const BADGE: i32 = 19;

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
    /// An upright line of dashes.
    Dashes(RGBColor),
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

    pub(crate) fn draw(self, area: &Area, (x, y): Pixel) -> Drawn {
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
            Self::Dashes(colour) => [-16, 4].into_iter().try_for_each(|top| {
                area.draw(&PathElement::new(
                    [(x, y + top), (x, y + top + 12)],
                    colour.stroke_width(3),
                ))
            }),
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
                disc(BADGE, INK).and_then(|()| disc(BADGE - 2, WHITE))?;
                area.draw_text(
                    &number.to_string(),
                    &anchored(bold(if number < 100 { 24 } else { 17 }), HPos::Center),
                    (x, y),
                )
            }
        }
    }
}

enum Item {
    Heading(String),
    Note(String),
    /// Neighbours, which stand side by side where there is room.
    Entries(Vec<(Mark, String)>),
    /// The scale of [`shade`], with what its two ends stand for.
    Scale([String; 2]),
}

/// It takes the height that it needs, so nothing is left out.
#[derive(Default)]
pub(crate) struct Legend(Vec<Item>);

impl Legend {
    pub(crate) fn heading(&mut self, text: &str) {
        self.0.push(Item::Heading(text.into()));
    }

    pub(crate) fn note(&mut self, text: &str) {
        self.0.push(Item::Note(text.into()));
    }

    pub(crate) fn entry(&mut self, mark: Mark, text: &str) {
        match self.0.last_mut() {
            Some(Item::Entries(entries)) => entries.push((mark, text.into())),
            _ => self.0.push(Item::Entries(vec![(mark, text.into())])),
        }
    }

    pub(crate) fn scale(&mut self, values: &Range<f64>) {
        self.0
            .push(Item::Scale([values.start, values.end].map(brief)));
    }

    pub(crate) fn picture(&self, width: u32) -> Drawn<Picture> {
        let recorder = Recorder::new((width, u32::from(u16::MAX)));
        let height = self.draw(&recorder.clone().into_drawing_area())?;
        let mut picture = recorder.into_picture();
        picture.size.1 = height as u32;
        Ok(picture)
    }

    /// Returns the height that it took.
    pub(crate) fn draw(&self, area: &Area) -> Drawn<i32> {
        let (room, mut top) = (area.dim_in_pixel().0 as i32, 10);
        let write =
            |text: &str, style: TextStyle<'static>, (left, top): Pixel, right: i32| -> Drawn<i32> {
                let style = anchored(style, HPos::Left);
                let lines = wrap(text, &style, right - left, MOST_LINES);
                for (line, middle) in lines.iter().zip((top + LINE / 2..).step_by(LINE as usize)) {
                    area.draw_text(line, &style, (left, middle))?;
                }
                Ok(top + lines.len() as i32 * LINE + GAP)
            };
        for item in &self.0 {
            let space = if top > 10 { GAP } else { 0 };
            match item {
                Item::Heading(text) => top = write(text, bold(SIZE), (15, top + space), room)?,
                Item::Note(text) => {
                    top = write(text, font(SIZE).color(&MUTED), (15, top + space), room)?
                }
                Item::Entries(entries) => {
                    let needs = |(_, text): &(Mark, String)| {
                        INDENT + widest(text.lines(), &font(SIZE)) + GAP
                    };
                    let shares_a_row =
                        |entry: &(Mark, String)| 2 * needs(entry).min(WIDEST_ENTRY) <= room;
                    let rows = entries
                        .chunk_by(|a, b| shares_a_row(a) == shares_a_row(b))
                        .flat_map(|alike| {
                            let columns = (room
                                / alike
                                    .iter()
                                    .map(needs)
                                    .max()
                                    .unwrap_or(room)
                                    .min(WIDEST_ENTRY))
                            .max(1);
                            alike
                                .chunks(columns as usize)
                                .map(move |row| (row, columns))
                        });
                    for (row, columns) in rows {
                        let mut bottom = top;
                        for ((mark, text), left) in
                            row.iter().zip((0..).step_by((room / columns) as usize))
                        {
                            let at = (left + INDENT, top);
                            bottom =
                                bottom.max(write(text, font(SIZE), at, left + room / columns)?);
                            mark.draw(area, (left + INDENT / 2, top + LINE / 2))?;
                        }
                        top = bottom;
                    }
                }
                Item::Scale([low, high]) => {
                    for step in (0..SCALE).step_by(4) {
                        let colour = shade(f64::from(step) / f64::from(SCALE));
                        area.draw(&Rectangle::new(
                            [(15 + step, top), (20 + step, top + LINE)],
                            colour.filled(),
                        ))?;
                    }
                    let right = anchored(font(SIZE), HPos::Right);
                    area.draw_text(high, &right, (15 + SCALE, top + LINE + 4 + LINE / 2))?;
                    top = write(low, font(SIZE), (15, top + LINE + 4), room)?;
                }
            }
        }
        Ok(top)
    }
}

/// Writes a finding in place of a plot that would be empty.
pub(crate) fn say(plot: &Area, finding: &str, note: &str) -> Drawn {
    Legend(vec![Item::Heading(finding.into()), Item::Note(note.into())])
        .draw(plot)
        .map(drop)
}

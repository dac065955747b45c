//! A picture as one page of PDF, with its letters embedded.

use std::io;

use ab_glyph::{Font as _, FontRef};
use krilla::Document;
use krilla::color::rgb;
use krilla::geom::{Path, PathBuilder, Point, Transform};
use krilla::num::NormalizedF32;
use krilla::page::PageSettings;
use krilla::paint::{Fill, Stroke};
use krilla::surface::Surface;
use krilla::text::{Font, GlyphId, KrillaGlyph};

use super::{Form, Picture, Shape, Text};

/// At 300 pixels to the inch.
const POINTS_PER_PIXEL: f32 = 72.0 / 300.0;
/// The share of the radius at which the handles of a curve stand, for a quarter of a circle.
const ROUND: f32 = 0.552_284_8;

pub(super) fn bytes(picture: &Picture) -> io::Result<Vec<u8>> {
    let unfit = || io::Error::other("the PDF cannot be set up");
    let [width, height] = <[u32; 2]>::from(picture.size).map(|side| side as f32 * POINTS_PER_PIXEL);
    let mut document = Document::new();
    let mut page =
        document.start_page_with(PageSettings::from_wh(width, height).ok_or_else(unfit)?);
    let mut surface = page.surface();
    let fonts =
        [dejavu::sans::regular(), dejavu::sans::bold()].map(|file| Font::new(file.into(), 0));
    surface.push_transform(&Transform::from_scale(POINTS_PER_PIXEL, POINTS_PER_PIXEL));
    for shape in &picture.shapes {
        set_paint(&mut surface, shape);
        let points = Vec::from_iter(shape.points.iter().map(|&(x, y)| (x as f32, y as f32)));
        if let Form::Text(text) = &shape.form {
            let font = fonts[usize::from(text.is_bold)].clone().ok_or_else(unfit)?;
            write(&mut surface, text, points[0], font)?;
        } else if let Some(path) = outline(&shape.form, &points) {
            surface.draw_path(&path);
        }
    }
    surface.pop();
    surface.finish();
    page.finish();
    document
        .finish()
        .map_err(|error| io::Error::other(format!("{error:?}")))
}

fn set_paint(surface: &mut Surface, Shape { form, colour, .. }: &Shape) {
    let paint = || rgb::Color::new(colour.0, colour.1, colour.2).into();
    let opacity = NormalizedF32::new(colour.3 as f32).unwrap_or(NormalizedF32::ONE);
    let stroke = match *form {
        Form::Line(width) => Some(Stroke {
            paint: paint(),
            width: width as f32,
            opacity,
            ..Stroke::default()
        }),
        _ => None,
    };
    surface.set_fill(stroke.is_none().then(|| Fill {
        paint: paint(),
        opacity,
        ..Fill::default()
    }));
    surface.set_stroke(stroke);
}

fn outline(form: &Form, points: &[(f32, f32)]) -> Option<Path> {
    let (mut path, (x, y)) = (PathBuilder::new(), points[0]);
    match *form {
        Form::Disc(radius) => {
            let (mut across, mut down) = (radius as f32, 0.0);
            path.move_to(x + across, y);
            for _ in 0..4 {
                let (from, to) = ((across, down), (-down, across));
                let handle =
                    |a: (f32, f32), b: (f32, f32)| (x + a.0 + ROUND * b.0, y + a.1 + ROUND * b.1);
                let (first, second) = (handle(from, to), handle(to, from));
                path.cubic_to(first.0, first.1, second.0, second.1, x + to.0, y + to.1);
                (across, down) = to;
            }
        }
        Form::Rectangle => {
            path.move_to(x, y);
            [(points[1].0, y), points[1], (x, points[1].1)]
                .into_iter()
                .for_each(|(x, y)| path.line_to(x, y));
        }
        _ => {
            path.move_to(x, y);
            points[1..].iter().for_each(|&(x, y)| path.line_to(x, y));
        }
    }
    path.finish()
}

/// The letters stand where they do in the bitmap.
fn write(surface: &mut Surface, text: &Text, (x, y): (f32, f32), font: Font) -> io::Result<()> {
    let metrics = FontRef::try_from_slice(text.font_file()).map_err(io::Error::other)?;
    let (em, words) = (font.units_per_em(), &text.words);
    let glyph = |(at, letter): (usize, char)| {
        let (id, end) = (metrics.glyph_id(letter), at + letter.len_utf8());
        let next = words[end..]
            .chars()
            .next()
            .map(|next| metrics.glyph_id(next));
        let advance = metrics.h_advance_unscaled(id)
            + next.map_or(0.0, |next| metrics.kern_unscaled(id, next));
        KrillaGlyph::new(
            GlyphId::new(id.0.into()),
            advance / em,
            0.0,
            0.0,
            0.0,
            at..end,
            None,
        )
    };
    let (glyphs, (left, baseline)) = (
        Vec::from_iter(words.char_indices().map(glyph)),
        text.start(),
    );
    let size = text.size as f32 * em / metrics.height_unscaled();
    surface.push_transform(&match text.is_upright {
        true => Transform::from_row(0.0, -1.0, 1.0, 0.0, x, y),
        false => Transform::from_translate(x, y),
    });
    surface.draw_glyphs(
        Point::from_xy(left, baseline),
        &glyphs,
        font,
        words,
        size,
        false,
    );
    surface.pop();
    Ok(())
}

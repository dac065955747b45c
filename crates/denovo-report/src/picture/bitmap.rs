//! Properly set text on plotters' bitmap. Its own drops each letter's side bearing, and sits too high.

use ab_glyph::{Font, FontRef, ScaleFont, point};
use plotters::prelude::{BitMapBackend, Color, RGBAColor};
use plotters_backend::{DrawingBackend, DrawingErrorKind};

use super::Text;
use crate::canvas::Pixel;

pub(super) fn write_text<'a>(
    bitmap: &mut BitMapBackend<'a>,
    text: &Text,
    (x, y): Pixel,
    colour: RGBAColor,
) -> Result<(), DrawingErrorKind<<BitMapBackend<'a> as DrawingBackend>::ErrorType>> {
    let font = FontRef::try_from_slice(text.font_file())
        .map_err(|error| DrawingErrorKind::FontError(error.into()))?;
    let (size, (left, baseline)) = (text.size as f32, text.start());
    let font = font.as_scaled(size);
    let (mut pen, mut previous, mut drawn) = (point(left, baseline), None, Ok(()));
    for id in text.words.chars().map(|letter| font.glyph_id(letter)) {
        pen.x += previous.replace(id).map_or(0.0, |previous| {
            font.h_advance(previous) + font.kern(previous, id)
        });
        let Some(outline) = font.outline_glyph(id.with_scale_and_position(size, pen)) else {
            continue;
        };
        let corner = outline.px_bounds().min;
        outline.draw(|across, down, cover| {
            let (across, down) = (
                corner.x as i32 + across as i32,
                corner.y as i32 + down as i32,
            );
            let at = if text.is_upright {
                (x + down, y - across)
            } else {
                (x + across, y + down)
            };
            if drawn.is_ok() {
                drawn = bitmap.draw_pixel(at, colour.mix(cover.min(1.0).into()).to_backend_color());
            }
        });
    }
    drawn
}

//! plotters' bitmap with properly set text. Its own drops each letter's side bearing, and sits too high.

use ab_glyph::{Font, FontRef, ScaleFont, point};
use plotters::prelude::BitMapBackend;
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontStyle,
};

pub(crate) struct Bitmap<'a>(pub(crate) BitMapBackend<'a>);

type Drawn<'a> = Result<(), DrawingErrorKind<<BitMapBackend<'a> as DrawingBackend>::ErrorType>>;

impl<'a> DrawingBackend for Bitmap<'a> {
    type ErrorType = <BitMapBackend<'a> as DrawingBackend>::ErrorType;

    fn get_size(&self) -> (u32, u32) {
        self.0.get_size()
    }

    fn ensure_prepared(&mut self) -> Drawn<'a> {
        self.0.ensure_prepared()
    }

    fn present(&mut self) -> Drawn<'a> {
        self.0.present()
    }

    fn draw_pixel(&mut self, point: BackendCoord, colour: BackendColor) -> Drawn<'a> {
        self.0.draw_pixel(point, colour)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
        fill: bool,
    ) -> Drawn<'a> {
        self.0.draw_rect(from, to, style, fill)
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> Drawn<'a> {
        let bytes = if matches!(style.style(), FontStyle::Bold) {
            dejavu::sans::bold()
        } else {
            dejavu::sans::regular()
        };
        let font = FontRef::try_from_slice(bytes)
            .map_err(|error| DrawingErrorKind::FontError(error.into()))?;
        let (size, colour, turn) = (style.size() as f32, style.color(), style.transform());
        let (font, width) = (
            font.as_scaled(size),
            self.estimate_text_size(text, style)?.0 as f32,
        );
        let left = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => -width / 2.0,
            HPos::Right => -width,
        };
        let baseline = match style.anchor().v_pos {
            VPos::Top => 0.72 * size,
            VPos::Center => 0.3 * size,
            VPos::Bottom => -0.2 * size,
        };
        let (mut pen, mut previous, mut drawn) = (point(left, baseline.round()), None, Ok(()));
        for id in text.chars().map(|letter| font.glyph_id(letter)) {
            pen.x += previous.replace(id).map_or(0.0, |previous| {
                font.h_advance(previous) + font.kern(previous, id)
            });
            let Some(outline) = font.outline_glyph(id.with_scale_and_position(size, pen)) else {
                continue;
            };
            let corner = outline.px_bounds().min;
            outline.draw(|across, down, cover| {
                let (across, down) = turn.transform(
                    corner.x as i32 + across as i32,
                    corner.y as i32 + down as i32,
                );
                if drawn.is_ok() {
                    let alpha = colour.alpha * f64::from(cover.min(1.0));
                    drawn = self
                        .0
                        .draw_pixel((x + across, y + down), BackendColor { alpha, ..colour });
                }
            });
        }
        drawn
    }
}

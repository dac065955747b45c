//! A backend for plotters that only notes what is drawn.

use std::cell::{Ref, RefCell};
use std::convert::Infallible;
use std::rc::Rc;

use plotters::prelude::RGBAColor;
use plotters_backend::{
    BackendColor, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontStyle,
    FontTransform,
};

use super::{Form, Picture, Shape, Text};
use crate::canvas::Pixel;

type Noted = Result<(), DrawingErrorKind<Infallible>>;

/// Clones share one list of shapes.
#[derive(Clone)]
pub(crate) struct Recorder {
    size: (u32, u32),
    shapes: Rc<RefCell<Vec<Shape>>>,
}

impl Recorder {
    pub(crate) fn new(size: (u32, u32)) -> Self {
        let shapes = Rc::default();
        Self { size, shapes }
    }

    pub(crate) fn shapes(&self) -> Ref<'_, Vec<Shape>> {
        self.shapes.borrow()
    }

    pub(crate) fn into_picture(self) -> Picture {
        let (size, shapes) = (self.size, self.shapes.take());
        Picture { size, shapes }
    }

    fn note(
        &mut self,
        form: Form,
        points: impl IntoIterator<Item = Pixel>,
        colour: BackendColor,
    ) -> Noted {
        let ((red, green, blue), points) = (colour.rgb, Vec::from_iter(points));
        if colour.alpha > 0.0 && !points.is_empty() {
            let colour = RGBAColor(red, green, blue, colour.alpha);
            self.shapes.borrow_mut().push(Shape {
                form,
                points,
                colour,
            });
        }
        Ok(())
    }
}

impl DrawingBackend for Recorder {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Noted {
        Ok(())
    }

    fn present(&mut self) -> Noted {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): Pixel, colour: BackendColor) -> Noted {
        self.note(Form::Rectangle, [(x, y), (x + 1, y + 1)], colour)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: Pixel, to: Pixel, style: &S) -> Noted {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        from: Pixel,
        to: Pixel,
        style: &S,
        fill: bool,
    ) -> Noted {
        match fill {
            true => self.note(Form::Rectangle, [from, to], style.color()),
            false => self.draw_path([from, (to.0, from.1), to, (from.0, to.1), from], style),
        }
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = Pixel>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Noted {
        self.note(Form::Line(style.stroke_width()), path, style.color())
    }

    /// No figure has one that is not filled.
    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: Pixel,
        radius: u32,
        style: &S,
        _: bool,
    ) -> Noted {
        self.note(Form::Disc(radius as i32), [centre], style.color())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = Pixel>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Noted {
        self.note(Form::Polygon, corners, style.color())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, words: &str, style: &S, at: Pixel) -> Noted {
        let text = Text {
            words: words.into(),
            size: style.size() as i32,
            is_bold: matches!(style.style(), FontStyle::Bold),
            is_upright: !matches!(style.transform(), FontTransform::None),
            anchor: style.anchor(),
        };
        self.note(
            Form::Text(text),
            (!words.is_empty()).then_some(at),
            style.color(),
        )
    }
}

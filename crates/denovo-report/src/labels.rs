//! Finds room for a label near the spot that it names, clear of every line, mark and other text.

use std::f64::consts::TAU;

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{Drawn, GRID, INK, Pixel, anchored, widest, wrap};
use crate::frame::Frame;
use crate::legend::{BADGE, Mark};
use crate::picture::{Form, Shape};

/// How far from its spot a label is tried. From the third on, a line leads to it.
const DISTANCES: [f64; 10] = [
    18.0, 32.0, 52.0, 76.0, 105.0, 140.0, 185.0, 240.0, 310.0, 400.0,
];
const DIRECTIONS: i32 = 16;
const CLEARANCE: i32 = 5;
/// A larger polygon or rectangle is a region, which a label may stand on.
const LARGEST_MARK: i32 = 60;
/// A label is wrapped more tightly where it finds no room.
const LONGEST_LINES: [i32; 2] = [460, 250];

/// The upper left and the lower right corner.
#[derive(Clone, Copy)]
pub(crate) struct Bounds(pub(crate) Pixel, pub(crate) Pixel);

impl Bounds {
    pub(crate) fn of((columns, rows): (std::ops::Range<i32>, std::ops::Range<i32>)) -> Self {
        Self((columns.start, rows.start), (columns.end, rows.end))
    }

    fn holding(points: impl IntoIterator<Item = Pixel>) -> Self {
        let none = Self((i32::MAX, i32::MAX), (i32::MIN, i32::MIN));
        points.into_iter().fold(none, |Self(from, to), (x, y)| {
            Self((from.0.min(x), from.1.min(y)), (to.0.max(x), to.1.max(y)))
        })
    }

    fn around((x, y): Pixel, (across, down): Pixel) -> Self {
        Self((x - across, y - down), (x + across, y + down))
    }

    fn meets(self, other: Self) -> bool {
        self.0.0 <= other.1.0
            && other.0.0 <= self.1.0
            && self.0.1 <= other.1.1
            && other.0.1 <= self.1.1
    }

    fn nearest_to(self, (x, y): Pixel) -> Pixel {
        (x.max(self.0.0).min(self.1.0), y.max(self.0.1).min(self.1.1))
    }

    fn is_crossed_by(self, from: Pixel, to: Pixel) -> bool {
        let side = |(x, y): Pixel| {
            (i64::from(to.0 - from.0) * i64::from(y - from.1)
                - i64::from(to.1 - from.1) * i64::from(x - from.0))
            .signum()
        };
        let corners = [self.0, self.1, (self.0.0, self.1.1), (self.1.0, self.0.1)];
        self.meets(Self::holding([from, to])) && corners.map(side).iter().sum::<i64>().abs() < 4
    }
}

/// What a label must stay clear of.
#[derive(Default)]
struct Obstacles {
    lines: Vec<[Pixel; 2]>,
    marks: Vec<Bounds>,
    texts: Vec<Bounds>,
}

impl Obstacles {
    fn add(
        &mut self,
        Shape {
            form,
            points,
            colour,
        }: &Shape,
    ) {
        let (x, y) = points[0];
        match form {
            Form::Line(_) if colour.rgb() == GRID.rgb() => {}
            Form::Line(_) => self
                .lines
                .extend(points.windows(2).map(|ends| [ends[0], ends[1]])),
            Form::Disc(radius) => self.marks.push(Bounds::around((x, y), (*radius, *radius))),
            Form::Text(text) => self.texts.push(Bounds::holding(
                text.corners().map(|at| (x + at.0, y + at.1)),
            )),
            Form::Rectangle | Form::Polygon => {
                let bounds @ Bounds(from, to) = Bounds::holding(points.iter().copied());
                self.marks
                    .extend(((to.0 - from.0).max(to.1 - from.1) < LARGEST_MARK).then_some(bounds));
            }
        }
    }

    fn leave_free(&self, bounds: Bounds) -> bool {
        !self
            .marks
            .iter()
            .chain(&self.texts)
            .any(|other| other.meets(bounds))
            && !self
                .lines
                .iter()
                .any(|&[from, to]| bounds.is_crossed_by(from, to))
    }
}

/// How a label shows what it names.
enum Way {
    /// It stands near, best in this direction.
    Beside(Pixel),
    /// A line leads to it, unless it may stand on the spot itself.
    Pointing(bool),
}

impl Frame {
    /// Writes `text` near `spot`, towards `side` if that is as near as any. Returns whether there was room.
    pub(crate) fn label(
        &self,
        text: &str,
        style: &TextStyle,
        spot: Pixel,
        side: Pixel,
        within: Bounds,
    ) -> Drawn<bool> {
        let size = style.font.get_size() as i32 + 2;
        for longest in LONGEST_LINES {
            let lines = wrap(text, style, longest, usize::MAX);
            let half = (widest(&lines, style) / 2, size * lines.len() as i32 / 2);
            if let Some((x, y)) = self.make_room(half, spot, Way::Beside(side), within)? {
                for (line, middle) in lines
                    .iter()
                    .zip((y - half.1 + size / 2..).step_by(size as usize))
                {
                    self.draw_text(line, &anchored(style.clone(), HPos::Center), (x, middle))?;
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Puts a badge on `spot` if it `may_cover` that, or else near it with a line to it.
    pub(crate) fn badge(
        &self,
        number: usize,
        spot: Pixel,
        within: Bounds,
        may_cover: bool,
    ) -> Drawn {
        let place = self.make_room((BADGE, BADGE), spot, Way::Pointing(may_cover), within)?;
        place.map_or(Ok(()), |place| Mark::Badge(number).draw(self, place))
    }

    /// The middle of a free box with these half sides.
    fn make_room(
        &self,
        half: Pixel,
        spot: Pixel,
        way: Way,
        within: Bounds,
    ) -> Drawn<Option<Pixel>> {
        let mut obstacles = Obstacles::default();
        self.recorder
            .shapes()
            .iter()
            .for_each(|shape| obstacles.add(shape));
        let is_free = |middle: Pixel| {
            let bounds = Bounds::around(middle, (half.0 + CLEARANCE, half.1 + CLEARANCE));
            [bounds.0, bounds.1]
                .iter()
                .all(|&corner| within.nearest_to(corner) == corner)
                && obstacles.leave_free(bounds)
        };
        let side = match way {
            Way::Beside(side) => Some(side),
            Way::Pointing(true) if is_free(spot) => return Ok(Some(spot)),
            Way::Pointing(_) => None,
        };
        let first = side.map_or(0.0, |(x, y)| f64::from(y).atan2(x.into()));
        let turns = (0..DIRECTIONS).map(|k| if k % 2 == 0 { k / 2 } else { -(k + 1) / 2 });
        for (rank, distance) in DISTANCES.into_iter().enumerate() {
            for turn in turns.clone() {
                let (sine, cosine) =
                    (first + TAU * f64::from(turn) / f64::from(DIRECTIONS)).sin_cos();
                let shift = |part: f64, half: i32| {
                    (distance * part + (2.0 * part).clamp(-1.0, 1.0) * f64::from(half)) as i32
                };
                let middle = (spot.0 + shift(cosine, half.0), spot.1 + shift(sine, half.1));
                let (end, has_line) = (
                    Bounds::around(middle, half).nearest_to(spot),
                    rank >= 2 || side.is_none(),
                );
                if is_free(middle)
                    && !(has_line
                        && obstacles
                            .texts
                            .iter()
                            .any(|text| text.is_crossed_by(spot, end)))
                {
                    if has_line {
                        let end = if side.is_none() { middle } else { end };
                        self.draw(&PathElement::new([spot, end], INK.stroke_width(2)))?;
                    }
                    return Ok(Some(middle));
                }
            }
        }
        Ok(None)
    }
}

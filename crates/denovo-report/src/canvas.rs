//! What all figures share: the fonts, the colours and the axes.

use std::convert::Infallible;
use std::ops::Range;

use denovo_model::format::number;
use denovo_model::tolerance::SAME_IN_A_REPORT;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::picture::Recorder;

const FAMILY: &str = "DejaVu Sans, sans-serif";
pub(crate) const TEXT: i32 = 30;
/// No line of a figure has room for more.
const MOST_LETTERS: usize = 600;

pub(crate) const INK: RGBColor = RGBColor(34, 34, 34);
pub(crate) const MUTED: RGBColor = RGBColor(95, 95, 95);
pub(crate) const GRID: RGBColor = RGBColor(228, 228, 228);
pub(crate) const OTHER: RGBColor = RGBColor(200, 200, 200);
/// Vermilion and blue of Okabe and Ito's palette.
pub(crate) const ACCENT: RGBColor = RGBColor(213, 94, 0);
pub(crate) const MAIN: RGBColor = RGBColor(0, 114, 178);
/// Paul Tol's muted scheme, which colour-blind readers can tell apart.
pub(crate) const PALETTE: [RGBColor; 9] = [
    RGBColor(51, 34, 136),
    RGBColor(136, 204, 238),
    RGBColor(204, 102, 119),
    RGBColor(17, 119, 51),
    RGBColor(221, 204, 119),
    RGBColor(136, 34, 85),
    RGBColor(68, 170, 153),
    RGBColor(153, 153, 51),
    RGBColor(170, 68, 153),
];

pub(crate) type Area = DrawingArea<Recorder, Shift>;
pub(crate) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<Infallible>>;
pub(crate) type Chart<'a> = ChartContext<'a, Recorder, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(crate) type Pixel = (i32, i32);

pub(crate) fn register_fonts() {
    for (style, bytes) in [
        (FontStyle::Normal, dejavu::sans::regular()),
        (FontStyle::Bold, dejavu::sans::bold()),
    ] {
        assert!(
            plotters::style::register_font(FAMILY, style, bytes).is_ok(),
            "the embedded font is valid"
        );
    }
}

pub(crate) fn font(size: i32) -> TextStyle<'static> {
    (FAMILY, size).into_font().color(&INK)
}

pub(crate) fn bold(size: i32) -> TextStyle<'static> {
    (FAMILY, size, FontStyle::Bold).into_font().color(&INK)
}

/// Text whose anchor is at its left, middle or right, halfway up.
pub(crate) fn anchored<'a>(style: TextStyle<'a>, side: HPos) -> TextStyle<'a> {
    style.pos(Pos::new(side, VPos::Center))
}

pub(crate) fn width(text: &str, style: &TextStyle) -> i32 {
    style
        .font
        .box_size(text)
        .map_or(0, |(width, _)| width as i32)
}

/// The width of the widest of `texts`, or 0 without any.
pub(crate) fn widest(texts: impl IntoIterator<Item = impl AsRef<str>>, style: &TextStyle) -> i32 {
    let widths = texts.into_iter().map(|text| width(text.as_ref(), style));
    widths.max().unwrap_or(0)
}

/// `text`, with its middle left out if it is wider than `room`. Long names often differ only at the end. A number is kept
/// or left out whole, since a part of it would be another number.
pub(crate) fn fit(text: &str, style: &TextStyle, room: i32) -> String {
    let letters: Vec<char> = text
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    let is_digit = |at: usize| letters.get(at).is_some_and(char::is_ascii_digit);
    let is_of_number =
        |at: usize| is_digit(at) || (",.-".contains(letters[at]) && is_digit(at + 1));
    let is_cut_allowed =
        |&at: &usize| at == 0 || at == letters.len() || !(is_of_number(at - 1) && is_of_number(at));
    let shortened = |kept: usize| -> String {
        let head = (0..=kept - kept / 3).rfind(is_cut_allowed).unwrap_or(0);
        let tail = (letters.len() - kept / 3..)
            .find(is_cut_allowed)
            .unwrap_or(0);
        letters[..head]
            .iter()
            .chain(&['…'])
            .chain(&letters[tail..])
            .collect()
    };
    let whole = (letters.len() <= MOST_LETTERS).then(|| letters.iter().collect());
    let shorter = (0..letters.len().min(MOST_LETTERS)).rev().map(shortened);
    (whole.into_iter().chain(shorter))
        .find(|text| width(text, style) <= room)
        .unwrap_or_default()
}

/// Breaks `text` at spaces and line ends into at most `most` lines.
pub(crate) fn wrap(text: &str, style: &TextStyle, room: i32, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (place, word) in text.lines().flat_map(|line| line.split(' ').enumerate()) {
        let is_last = lines.len() == most;
        match lines.last_mut() {
            Some(line)
                if is_last || (place > 0 && width(&format!("{line} {word}"), style) <= room) =>
            {
                *line += &format!(" {word}");
            }
            _ => lines.push(word.into()),
        }
    }
    lines.iter().map(|line| fit(line, style, room)).collect()
}

/// The palette, and then the same in paler tints.
pub(crate) fn category(rank: usize) -> RGBColor {
    let RGBColor(red, green, blue) = PALETTE[rank % PALETTE.len()];
    let tint = |part: u8| match rank < PALETTE.len() {
        true => part,
        false => part.midpoint(u8::MAX),
    };
    RGBColor(tint(red), tint(green), tint(blue))
}

/// Viridis, short of its palest yellow.
pub(crate) fn shade(share: f64) -> RGBColor {
    ViridisRGB::get_color(0.92 * share.clamp(0.0, 1.0))
}

/// Where `value` lies in `range`, from 0 to 1.
pub(crate) fn share(value: f64, range: &Range<f64>) -> f64 {
    if range.end == range.start {
        0.5
    } else {
        (value - range.start) / (range.end - range.start)
    }
}

/// From the least to the greatest of `values`.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Range<f64> {
    let ends = values
        .into_iter()
        .filter(|value| value.is_finite())
        .map(|value| value..value);
    ends.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
        .unwrap_or(0.0..0.0)
}

#[derive(Clone)]
pub(crate) struct Axis {
    pub(crate) range: Range<f64>,
    /// Its values are whole numbers, and so must its ticks be.
    is_whole: bool,
    has_ticks: bool,
}

impl Axis {
    pub(crate) fn new(range: Range<f64>, is_whole: bool) -> Self {
        Self {
            range,
            is_whole,
            has_ticks: true,
        }
    }

    /// plotters takes the finest round step that gives no more ticks than it is asked for.
    pub(crate) fn ticks(&self, most: usize) -> usize {
        let whole = self.range.end.floor() - self.range.start.ceil() + 1.0;
        match (self.has_ticks, self.is_whole) {
            (false, _) => 0,
            (true, true) => most.min(whole as usize).max(1),
            (true, false) => most,
        }
    }
}

impl From<Range<f64>> for Axis {
    fn from(range: Range<f64>) -> Self {
        Self::new(range, false)
    }
}

/// An axis that holds `values` with room to spare. plotters hangs on one without width.
pub(crate) fn axis(values: impl IntoIterator<Item = f64>) -> Axis {
    let mut is_whole = true;
    let Range { start, end } = extent(
        values
            .into_iter()
            .inspect(|value| is_whole &= value.fract() == 0.0),
    );
    let size = start.abs().max(end.abs());
    let room = match end - start {
        width if width > SAME_IN_A_REPORT * size => 0.06 * width,
        _ if size > 0.0 => 0.05 * size,
        _ => 1.0,
    };
    Axis::new(start - room..end + room, is_whole)
}

/// A value for a label: whole if it is large.
pub(crate) fn brief(value: f64) -> String {
    match value.abs() {
        1000.0.. => number(value.round()),
        1.0.. => number((value * 100.0).round() / 100.0),
        _ => number(value),
    }
}

/// A share, to three figures at most.
pub(crate) fn percent(share: f64) -> String {
    match 100.0 * share {
        0.0 => "0%".into(),
        ..0.01 => "under 0.01%".into(),
        small @ ..1.0 => format!("{}%", number((small * 100.0).round() / 100.0)),
        large => format!("{}%", number((large * 10.0).round() / 10.0)),
    }
}

/// Empty axes, where the vertical one has these ticks and labels.
pub(crate) fn chart_with_own_y<'a>(
    root: &Area,
    area: &'a Area,
    (x, x_name): (Axis, &str),
    (y, y_name): (Range<f64>, &str),
    ticks: &[(f64, String)],
) -> Drawn<Chart<'a>> {
    let style = anchored(font(TEXT), HPos::Right);
    let room = widest(ticks.iter().map(|(_, label)| label), &style) + 75;
    let (left, y) = (
        x.range.start,
        Axis {
            has_ticks: false,
            ..y.into()
        },
    );
    let chart = chart(area, (x, Some(x_name)), (y, y_name), room)?;
    for (value, label) in ticks {
        let (x, y) = pixel(&chart, left, *value);
        root.draw(&PathElement::new(
            [(x - 7, y), (x, y)],
            MUTED.stroke_width(2),
        ))?;
        root.draw_text(label, &style, (x - 12, y))?;
    }
    Ok(chart)
}

/// Empty axes with a grid. With no name for `x`, that axis is left to the caller.
pub(crate) fn chart<'a>(
    area: &'a Area,
    (x, x_name): (Axis, Option<&str>),
    (y, y_name): (Axis, &str),
    y_room: i32,
) -> Drawn<Chart<'a>> {
    let (area_width, area_height) = (area.dim_in_pixel().0 as i32, area.dim_in_pixel().1 as i32);
    let (style, has_x_name) = (font(TEXT), x_name.is_some_and(|name| !name.is_empty()));
    let x_labels = ((area_width - y_room) / (label_room(&x) - 30)).clamp(2, 10);
    let bottom = if has_x_name || x_name.is_none() {
        100
    } else {
        50
    };
    let y_name = wrap(y_name, &style, area_height - bottom, 2);
    let y_room = y_room + TEXT * (y_name.len() as i32 - 1).max(0);
    let mut builder = ChartBuilder::on(area);
    builder
        .margin_top(15)
        .margin_right(50)
        .x_label_area_size(bottom)
        .y_label_area_size(y_room);
    let mut chart = builder.build_cartesian_2d(x.range.clone(), y.range.clone())?;
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0)
        .bold_line_style(GRID.stroke_width(2))
        .axis_style(MUTED.stroke_width(2));
    mesh.label_style(style.clone())
        .axis_desc_style(style.clone());
    mesh.y_labels(y.ticks((area_height as usize / 80).clamp(3, 10)));
    mesh.x_labels(x_name.map_or(0, |_| x.ticks(x_labels as usize)))
        .x_desc(fit(x_name.unwrap_or(""), &style, area_width - y_room));
    mesh.x_label_formatter(&|x| number(*x))
        .y_label_formatter(&|y| number(*y))
        .draw()?;
    let upright = anchored(style.transform(FontTransform::Rotate270), HPos::Center);
    for (line, left) in y_name.iter().zip((TEXT / 2..).step_by(TEXT as usize + 2)) {
        area.draw_text(line, &upright, (left, (area_height - bottom + 15) / 2))?;
    }
    Ok(chart)
}

/// The width that the labels and the name of a vertical axis need.
pub(crate) fn label_room(axis: &Axis) -> i32 {
    let ticks = RangedCoordf64::from(axis.range.clone()).key_points(axis.ticks(10));
    widest(ticks.into_iter().map(number), &font(TEXT)) + 75
}

/// The pixel of the whole figure at a place in a chart.
pub(crate) fn pixel(chart: &Chart, x: f64, y: f64) -> Pixel {
    chart.backend_coord(&(x, y))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_always_has_width() {
        for values in [
            &[][..],
            &[0.0],
            &[5e13, 5e13],
            &[-3.0, -3.0 + 1e-15],
            &[f64::NAN, 1.0],
        ] {
            let range = axis(values.iter().copied()).range;
            assert!(range.end - range.start >= 0.1, "{values:?}");
        }
    }

    #[test]
    fn a_number_is_never_cut() {
        register_fonts();
        let text = "At -1,234.5 or 83,000 kn: 1,204 of 17,238 rows";
        for room in (20..900).step_by(7) {
            let short = fit(text, &font(TEXT), room);
            let mut numbers = short
                .split([' ', '…'])
                .filter(|word| word.contains(char::is_numeric));
            assert!(
                numbers.all(|number| text.split(' ').any(|word| word == number)),
                "{short}"
            );
        }
    }

    #[test]
    fn long_names_keep_both_ends() {
        register_fonts();
        let (style, name) = (font(TEXT), format!("Brač {} no. 7", "very ".repeat(90)));
        let short = fit(&name, &style, 400);
        assert!(
            short.starts_with("Brač") && short.ends_with("no. 7") && width(&short, &style) <= 400,
            "{short}"
        );
        assert_eq!(fit("Brač", &style, 400), "Brač");
    }
}

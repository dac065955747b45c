//! Stacked bars, with a colour for each of the first few series and grey for all the others.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    Area, Axis, Drawn, MUTED, OTHER, PALETTE, Pixel, TEXT, anchored, brief, chart, extent, fit,
    font, label_room, pixel, widest,
};
use crate::legend::{Legend, Mark};

/// A name, and a value for each bar.
pub(super) struct Series<'a> {
    pub(super) name: &'a str,
    pub(super) values: Vec<f64>,
    /// What a unit of it counts for among the series.
    pub(super) weight: f64,
}

/// The height of a bar.
pub(super) fn total(series: &[Series], bar: usize) -> f64 {
    series.iter().map(|series| series.values[bar]).sum()
}

/// The room that the vertical axis of `bars` bars needs.
pub(super) fn axis_room(series: &[Series], bars: usize) -> i32 {
    label_room(&y_axis(series, bars))
}

fn y_axis(series: &[Series], bars: usize) -> Axis {
    let highest = extent((0..bars).map(|bar| total(series, bar))).end;
    let is_whole = series
        .iter()
        .flat_map(|series| &series.values)
        .all(|value| value.fract() == 0.0);
    Axis::new(
        0.0..if highest > 0.0 { 1.04 * highest } else { 1.0 },
        is_whole,
    )
}

/// Draws a bar for each of `labels` into `plot`.
pub(super) fn draw(
    root: &Area,
    plot: &Area,
    series: &[Series],
    (labels, x_name): (&[String], &str),
    (y_name, room): (&str, i32),
) -> Drawn {
    let count = labels.len();
    let spare = (4.0 - count as f64).max(0.0) / 2.0 + 0.6;
    let x_axis = -spare..count as f64 - 1.0 + spare;
    let mut chart = chart(
        plot,
        (x_axis.into(), None),
        (y_axis(series, count), y_name),
        room,
    )?;
    let (named, others) = series.split_at(series.len().min(PALETTE.len()));
    for bar in 0..count {
        let heights = named.iter().map(|series| series.values[bar]).zip(PALETTE);
        let blocks = heights.chain([(total(others, bar), OTHER)]);
        let mut low = 0.0;
        for (height, colour) in blocks.filter(|&(height, _)| height > 0.0) {
            let corners = [(bar as f64 - 0.42, low), (bar as f64 + 0.42, low + height)];
            chart.draw_series([Rectangle::new(corners, colour.filled())])?;
            low += height;
        }
    }
    label_columns(root, labels, x_name, |bar| pixel(&chart, bar, 0.0))
}

/// Writes as many of `labels` as fit below the columns whose feet `foot` gives, and the axis's name below them.
pub(super) fn label_columns(
    root: &Area,
    labels: &[String],
    name: &str,
    foot: impl Fn(f64) -> Pixel,
) -> Drawn {
    let style = anchored(font(TEXT), HPos::Center);
    let labels: Vec<_> = labels.iter().map(|label| fit(label, &style, 280)).collect();
    let pitch = (foot(1.0).0 - foot(0.0).0).max(1);
    let stride = ((widest(&labels, &style) + 24) / pitch + 1) as usize;
    for (column, label) in labels.iter().enumerate().step_by(stride) {
        let (x, y) = foot(column as f64);
        root.draw(&PathElement::new(
            [(x, y), (x, y + 8)],
            MUTED.stroke_width(2),
        ))?;
        root.draw_text(label, &style, (x, y + 30))?;
    }
    let (x, y) = foot((labels.len() as f64 - 1.0) / 2.0);
    root.draw_text(
        &fit(name, &style, 2 * x.min(root.dim_in_pixel().0 as i32 - x)),
        &style,
        (x, y + 80),
    )
}

/// Lists the series from the top of the stack down. `kind` is what they are, such as `products`.
pub(super) fn explain(legend: &mut Legend, series: &[Series], kind: &str) {
    if series.len() > PALETTE.len() {
        let count = brief((series.len() - PALETTE.len()) as f64);
        legend.entry(Mark::Swatch(OTHER), &format!("Other {kind} ({count})"));
    }
    let named = series.iter().zip(PALETTE).rev();
    named.for_each(|(series, colour)| legend.entry(Mark::Swatch(colour), series.name));
}

//! The axes of bars that lie flat, each in a lane with its name on the left.

use std::ops::Range;

use denovo_model::format::number;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    Area, Axis, Chart, Drawn, MUTED, TEXT, anchored, fit, font, label_room, pixel, width, wrap,
};
use crate::frame::Frame;

/// The height of the headings and the axis.
const FRAME: u32 = 340;

/// Of a figure with so many lanes of this height.
pub(super) fn height(lanes: usize, lane: u32) -> u32 {
    FRAME + lane * lanes as u32
}

/// The middle of a lane, whose height is 1.
pub(super) fn middle(lane: usize) -> f64 {
    -0.5 - lane as f64
}

/// Each of `names` has a remark to stand below it, which may be empty. `beyond` is the room in pixels that labels need
/// past the end of `values`.
pub(super) fn chart<'a>(
    root: &Frame,
    plot: &'a Area,
    names: &[(&str, String)],
    (values, axis_name): (Range<f64>, &str),
    beyond: i32,
) -> Drawn<Chart<'a>> {
    let (style, small, (columns, rows)) = (font(TEXT), font(26).color(&MUTED), plot.dim_in_pixel());
    let widths = names
        .iter()
        .map(|(name, remark)| width(name, &style).max(width(remark, &small)));
    let room = widths
        .max()
        .unwrap_or(0)
        .min((columns as i32 * 2 / 5).max(440))
        + 30;
    let length = columns as i32 - room - 60;
    let values = values.start..if values.end > values.start {
        values.end
    } else {
        values.start + 1.0
    };
    let (axis, beyond) = (Axis::from(values.clone()), beyond.min(length * 2 / 3));
    let mut builder = ChartBuilder::on(plot);
    builder
        .margin_right(60 + beyond)
        .x_label_area_size(100)
        .y_label_area_size(room);
    let mut chart = builder.build_cartesian_2d(axis.range.clone(), -(names.len() as f64)..0.0)?;
    let mut mesh = chart.configure_mesh();
    mesh.disable_mesh().y_labels(0);
    mesh.x_labels(((length - beyond) / (label_room(&axis) - 30)).clamp(2, 8) as usize)
        .axis_style(MUTED.stroke_width(2));
    mesh.label_style(style.clone())
        .x_desc(fit(axis_name, &style, length + 100 - beyond.min(100)))
        .x_label_formatter(&|x| number(*x))
        .draw()?;
    let has_two_lines = (rows as usize).saturating_sub(100) / names.len().max(1) >= 66;
    for (lane, (name, remark)) in names.iter().enumerate() {
        let name = wrap(
            name,
            &style,
            room - 30,
            1 + usize::from(has_two_lines && remark.is_empty()),
        );
        let remark = (!remark.is_empty()).then(|| (fit(remark, &small, room - 30), &small));
        let lines = Vec::from_iter(name.into_iter().map(|line| (line, &style)).chain(remark));
        let (x, y) = pixel(&chart, axis.range.start, middle(lane));
        for ((text, style), y) in lines
            .iter()
            .zip((y - 16 * (lines.len() as i32 - 1)..).step_by(32))
        {
            root.draw_text(text, &anchored((*style).clone(), HPos::Right), (x - 16, y))?;
        }
    }
    Ok(chart)
}

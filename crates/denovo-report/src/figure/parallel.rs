//! Every objective on an axis of its own, and each plan as a line across them.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    Area, Drawn, INK, MUTED, TEXT, anchored, bold, brief, extent, fit, font, shade, share, wrap,
};
use crate::frame::Frame;
use crate::legend::Legend;
use crate::scenario::ScenarioRun;

/// More lines than this hide each other.
const MOST_LINES: usize = 400;

/// One axis from its worst value to its best, with labels no wider than `lane`.
fn draw_axis(
    plot: &Area,
    name: String,
    range: &std::ops::Range<f64>,
    [left, top, bottom]: [i32; 3],
    lane: i32,
) -> Drawn {
    plot.draw(&PathElement::new(
        [(left, top), (left, bottom)],
        INK.stroke_width(3),
    ))?;
    let value = || font(TEXT).color(&MUTED);
    let labels = [
        (brief(range.end), value(), top - 30),
        (brief(range.start), value(), bottom + 30),
    ];
    let name = wrap(&name, &bold(TEXT), lane - 10, 2)
        .into_iter()
        .zip([12, 44]);
    for (label, style, height) in name
        .map(|(line, height)| (line, bold(TEXT), height))
        .chain(labels)
    {
        plot.draw_text(
            &fit(&label, &style, lane - 10),
            &anchored(style, HPos::Center),
            (left, height),
        )?;
    }
    Ok(())
}

pub(super) fn draw(root: &Frame, legend: &mut Legend, scenario: &ScenarioRun) -> Drawn {
    // With one plan at each budget, the lines are the budgets.
    let by_budget = scenario.focus.rows.len() == 1 && scenario.cells.len() > 1;
    let cells = if by_budget {
        scenario.cells
    } else {
        std::slice::from_ref(scenario.focus)
    };
    let points: Vec<_> = cells
        .iter()
        .flat_map(|cell| scenario.points(cell))
        .collect();
    let about = if by_budget {
        Some("one plan per budget".into())
    } else {
        scenario.focus_budget()
    };
    let plot = root.headings("Each plan across all objectives", &scenario.subtitle(about))?;

    let objectives = scenario.model.objectives();
    let worst_to_best = |k: usize| {
        let range = extent(points.iter().map(|point| point.plan.values[k]));
        if objectives[k].sign > 0.0 {
            range
        } else {
            range.end..range.start
        }
    };
    let ranges: Vec<_> = (0..objectives.len()).map(worst_to_best).collect();
    let (columns, rows) = plot.dim_in_pixel();
    let (lane, top, bottom) = (
        columns as i32 / objectives.len() as i32,
        116,
        rows as i32 - 60,
    );
    let left = |k: usize| lane * k as i32 + lane / 2;
    let stride = points.len().div_ceil(MOST_LINES).max(1);
    for values in points
        .iter()
        .step_by(stride)
        .map(|point| &point.plan.values)
    {
        let place = |k: usize| {
            (
                left(k),
                bottom - (f64::from(bottom - top) * share(values[k], &ranges[k])) as i32,
            )
        };
        let colour =
            shade(share(values[0], &ranges[0])).mix(if points.len() > 30 { 0.55 } else { 1.0 });
        (1..values.len()).try_for_each(|k| {
            plot.draw(&PathElement::new(
                [place(k - 1), place(k)],
                colour.stroke_width(3),
            ))
        })?;
    }
    for (k, range) in ranges.iter().enumerate() {
        draw_axis(
            &plot,
            scenario.objective_name(k),
            range,
            [left(k), top, bottom],
            lane,
        )?;
    }

    legend.heading(&scenario.objective_name(0));
    legend.scale(&ranges[0]);
    legend.note("One line is one plan. On every axis, the best value is at the top.");
    if stride > 1 {
        legend.note(&format!(
            "One in {stride} of {} plans is drawn.",
            brief(points.len() as f64)
        ));
    }
    Ok(())
}

//! Small panels with the periods across, for things that have no common unit.

use denovo_model::{Model, Plan};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    Area, Axis, Chart, Drawn, GRID, MUTED, anchored, bold, brief, fit, font, widest,
};
use crate::frame::Subtitle;
use crate::scenario::ScenarioRun;

pub(super) const MOST_PANELS: usize = 8;
const LABEL: i32 = 26;
/// Half a bar's width, in periods.
const HALF_BAR: f64 = 0.38;

pub(super) struct Panel {
    pub(super) name: String,
    pub(super) highest: f64,
}

/// The one plan that such a figure shows with its model, and a subtitle that says which it is. Of several futures,
/// it takes the most likely.
pub(super) fn best_plan(scenario: &ScenarioRun) -> Option<(Model, Plan, Subtitle)> {
    let (model, point) = (&scenario.model, scenario.points(scenario.focus).pop()?);
    let (future, which) = (
        model.likeliest_future(),
        format!(
            "plan {}, the best in {}",
            point.id,
            model.objectives()[0].label()
        ),
    );
    let when = model
        .futures()
        .get(future)
        .map(|shown| format!("in the future {}", shown.id));
    let about = [
        scenario.focus_budget(),
        Some(which).filter(|_| !scenario.is_of_one_plan()),
        when,
    ];
    let certain = model.in_future(future);
    let plan = model.part_of(point.plan, future, &certain);
    Some((
        certain,
        plan,
        scenario.subtitle(about.into_iter().flatten()),
    ))
}

/// Draws the axes of each panel, and has `fill` draw into the one at that position.
pub(super) fn draw(
    root: &Area,
    plot: &Area,
    model: &Model,
    panels: &[Panel],
    fill: impl Fn(usize, &mut Chart) -> Drawn,
) -> Drawn {
    let columns = if panels.len() > 3 { 2 } else { 1 };
    let areas = plot.split_evenly((panels.len().div_ceil(columns), columns));
    let tops = panels.iter().map(|panel| brief(panel.highest));
    let room = widest(tops, &font(LABEL)) + 45;
    for (at, (panel, area)) in panels.iter().zip(&areas).enumerate() {
        let across = area.dim_in_pixel().0 as i32 - room;
        area.draw_text(&fit(&panel.name, &bold(28), across), &bold(28), (room, 4))?;
        let mut builder = ChartBuilder::on(area);
        builder
            .margin_top(42)
            .margin_right(30)
            .x_label_area_size(52)
            .y_label_area_size(room);
        let periods = -0.6..model.period_count() as f64 - 0.4;
        let up = Axis::new(0.0..1.05 * panel.highest, panel.highest.fract() == 0.0);
        let mut chart = builder.build_cartesian_2d(periods, up.range.clone())?;
        let mut mesh = chart.configure_mesh();
        mesh.disable_x_mesh()
            .x_labels(0)
            .y_labels(up.ticks((area.dim_in_pixel().1 as usize / 50).clamp(2, 5)))
            .max_light_lines(0);
        mesh.bold_line_style(GRID.stroke_width(2))
            .axis_style(MUTED.stroke_width(2));
        mesh.label_style(font(LABEL))
            .y_label_formatter(&|y| brief(*y))
            .draw()?;
        fill(at, &mut chart)?;
        name_periods(root, &chart, model, across)?;
    }
    Ok(())
}

/// Stacks `parts` from the bottom up.
pub(super) fn bar(chart: &mut Chart, t: usize, parts: [(f64, RGBColor); 2]) -> Drawn {
    let mut top = 0.0;
    for (height, colour) in parts.into_iter().filter(|&(height, _)| height > 0.0) {
        let corners = [
            (t as f64 - HALF_BAR, top),
            (t as f64 + HALF_BAR, top + height),
        ];
        chart.draw_series([Rectangle::new(corners, colour.filled())])?;
        top += height;
    }
    Ok(())
}

/// A stroke across a period's bar, unless it would lie on the axis.
pub(super) fn level(chart: &mut Chart, t: usize, height: f64, colour: RGBColor) -> Drawn {
    let ends = [-HALF_BAR, HALF_BAR].map(|side| (t as f64 + side, height));
    let stroke = (height > 0.0).then(|| PathElement::new(ends, colour.stroke_width(4)));
    chart.draw_series(stroke).map(drop)
}

fn name_periods(root: &Area, chart: &Chart, model: &Model, across: i32) -> Drawn {
    let (count, style) = (model.period_count(), anchored(font(LABEL), HPos::Center));
    let names = (0..count).map(|t| fit(model.period_name(t).unwrap_or_default(), &style, 160));
    let names: Vec<_> = names.collect();
    let stride = (widest(&names, &style) as usize + 10) * count / (across - 30).max(1) as usize + 1;
    for (t, name) in names.iter().enumerate().step_by(stride) {
        let (x, y) = chart.backend_coord(&(t as f64, 0.0));
        root.draw_text(name, &style, (x, y + 24))?;
    }
    Ok(())
}

//! Production and stock over time, in a panel per item, since items have no common unit.

use denovo_model::Model;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    ACCENT, Area, Drawn, GRID, INK, MAIN, MUTED, PALETTE, anchored, bold, brief, extent, fit, font,
    headings, width,
};
use crate::flows::{self, Flows, is_idle};
use crate::legend::{Legend, Mark};
use crate::scenario::{ScenarioRun, with_unit};

const MOST_PANELS: usize = 8;
/// Stored materials get this many panels even if products could fill them all.
const MATERIAL_PANELS: usize = 2;
const BOUGHT: RGBColor = PALETTE[1];
const LABEL: i32 = 26;

pub(super) fn draw<B: DrawingBackend>(root: &Area<B>, scenario: &ScenarioRun) -> Drawn<B> {
    let model = &scenario.model;
    let Some(point) = scenario.points(scenario.focus).pop() else {
        return Ok(());
    };
    let which = format!(
        "plan {}, the best in {}",
        point.id,
        model.objectives()[0].id
    );
    let about = scenario
        .focus_budget()
        .map_or(which.clone(), |budget| format!("{budget}  ·  {which}"));
    let (plot, side) = headings(
        root,
        "Production and stock over time",
        &scenario.subtitle(Some(about)),
    )?;
    let flows = flows::of(model, point.plan);
    let (shown, active) = chosen_items(model, &flows);
    let mut legend = Legend::new(side);
    if shown.is_empty() {
        return Legend::new(plot).heading("This plan makes and stores nothing.");
    }
    let columns = if shown.len() > 3 { 2 } else { 1 };
    let panels = plot.split_evenly((shown.len().div_ceil(columns), columns));
    let widths = shown
        .iter()
        .map(|&item| width(&brief(highest(&flows[item])), &font(LABEL)));
    let room = widths.max().unwrap_or(0) + 45;
    for (&item, area) in shown.iter().zip(&panels) {
        panel(root, area, model, item, &flows[item], room)?;
    }
    let has =
        |series: fn(&Flows) -> &[f64]| shown.iter().any(|&item| !is_idle(series(&flows[item])));
    for (is_shown, mark, text) in [
        (has(|flows| &flows.made), Mark::Swatch(MAIN), "Made"),
        (
            has(|flows| &flows.bought),
            Mark::Swatch(BOUGHT),
            "Bought, when ordered",
        ),
        (true, Mark::Stroke(INK), "Sold or used"),
        (
            has(|flows| &flows.stock),
            Mark::Stroke(ACCENT),
            "In stock at the end",
        ),
    ] {
        if is_shown {
            legend.entry(mark, text)?;
        }
    }
    if active > shown.len() {
        let count = shown.len();
        legend.note(&format!("{count} of {active} items that are made, sold or stored, those with most stock first. The page has them all."))?;
    }
    Ok(())
}

/// The items that get a panel, and how many could have had one.
fn chosen_items(model: &Model, flows: &[Flows]) -> (Vec<usize>, usize) {
    let sum = |series: &[f64]| series.iter().sum::<f64>();
    let size = |&item: &usize| {
        [&flows[item].stock, &flows[item].made, &flows[item].sold].map(|series| sum(series))
    };
    let mut active: Vec<usize> = (0..flows.len())
        .filter(|item| !is_idle(&size(item)))
        .collect();
    active.sort_by(|a, b| {
        size(b)
            .partial_cmp(&size(a))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    let (mut shown, materials): (Vec<usize>, Vec<usize>) = active
        .iter()
        .partition(|&&item| item < model.products().len());
    shown.truncate(MOST_PANELS - materials.len().min(MATERIAL_PANELS));
    shown.extend(materials);
    shown.truncate(MOST_PANELS);
    (shown, active.len())
}

fn highest(flows: &Flows) -> f64 {
    let heights = (0..flows.made.len()).flat_map(|t| {
        [
            flows.made[t] + flows.bought[t],
            flows.sold[t] + flows.used[t],
            flows.stock[t],
        ]
    });
    extent(heights).end
}

fn panel<B: DrawingBackend>(
    root: &Area<B>,
    area: &Area<B>,
    model: &Model,
    item: usize,
    flows: &Flows,
    room: i32,
) -> Drawn<B> {
    let material = item
        .checked_sub(model.products().len())
        .map(|i| &model.materials()[i]);
    let name = with_unit(
        model.item_label(item),
        material.and_then(|material| material.unit.as_deref()),
    );
    let across = area.dim_in_pixel().0 as i32 - room;
    area.draw_text(&fit(&name, &bold(28), across), &bold(28), (room, 4))?;
    let count = model.period_count();
    let mut builder = ChartBuilder::on(area);
    builder
        .margin_top(42)
        .margin_right(30)
        .x_label_area_size(52)
        .y_label_area_size(room);
    let mut chart =
        builder.build_cartesian_2d(-0.6..count as f64 - 0.4, 0.0..1.05 * highest(flows))?;
    let mut mesh = chart.configure_mesh();
    mesh.disable_x_mesh()
        .x_labels(0)
        .y_labels(5)
        .max_light_lines(0);
    mesh.bold_line_style(GRID.stroke_width(2))
        .axis_style(MUTED.stroke_width(2));
    mesh.label_style(font(LABEL))
        .y_label_formatter(&|y| brief(*y))
        .draw()?;

    for t in 0..count {
        let (left, right) = (t as f64 - 0.38, t as f64 + 0.38);
        let (made, supply) = (flows.made[t], flows.made[t] + flows.bought[t]);
        let blocks = [(0.0, made, MAIN), (made, supply, BOUGHT)].into_iter();
        let blocks = blocks.filter(|(low, high, _)| high > low);
        chart.draw_series(blocks.map(|(low, high, colour)| {
            Rectangle::new([(left, low), (right, high)], colour.filled())
        }))?;
        let out = flows.sold[t] + flows.used[t];
        chart.draw_series(
            (out > 0.0).then(|| PathElement::new([(left, out), (right, out)], INK.stroke_width(4))),
        )?;
    }
    if !is_idle(&flows.stock) {
        let stock = || (0..count).map(|t| (t as f64, flows.stock[t]));
        chart.draw_series(LineSeries::new(stock(), ACCENT.stroke_width(4)))?;
        chart.draw_series(stock().map(|place| Circle::new(place, 5, ACCENT.filled())))?;
    }

    let style = anchored(font(LABEL), HPos::Center);
    let names = (0..count).map(|t| fit(model.period_name(t).unwrap_or_default(), &style, 160));
    let names: Vec<_> = names.collect();
    let widest = names
        .iter()
        .map(|name| width(name, &style))
        .max()
        .unwrap_or(0);
    let stride = (widest as usize + 10) * count / (across - 30).max(1) as usize + 1;
    for (t, name) in names.iter().enumerate().step_by(stride) {
        let (x, y) = chart.backend_coord(&(t as f64, 0.0));
        root.draw_text(name, &style, (x, y + 24))?;
    }
    Ok(())
}

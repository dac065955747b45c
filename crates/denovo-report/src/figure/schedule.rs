//! Production and stock over time, in a panel per item, since items have no common unit.

use denovo_model::Model;
use plotters::prelude::*;

use super::periods::{self, MOST_PANELS, Panel};
use crate::canvas::{ACCENT, Area, Chart, Drawn, INK, MAIN, PALETTE, extent, headings};
use crate::flows::{self, Flows, is_idle};
use crate::legend::{Legend, Mark};
use crate::scenario::{ScenarioRun, with_unit};

/// Stored materials get this many panels even if products could fill them all.
const MATERIAL_PANELS: usize = 2;
const BOUGHT: RGBColor = PALETTE[1];

pub(super) fn draw<B: DrawingBackend>(root: &Area<B>, scenario: &ScenarioRun) -> Drawn<B> {
    let Some((model, plan, subtitle)) = &periods::best_plan(scenario) else {
        return Ok(());
    };
    let (plot, side) = headings(root, "Production and stock over time", subtitle)?;
    let flows = flows::of(model, plan);
    let (shown, active) = chosen_items(model, &flows);
    let mut legend = Legend::new(side);
    if shown.is_empty() {
        return Legend::new(plot).heading("This plan makes and stores nothing.");
    }
    let panels = shown.iter().map(|&item| Panel {
        name: item_name(model, item),
        highest: highest(&flows[item]),
    });
    let panels: Vec<_> = panels.collect();
    periods::draw(root, &plot, model, &panels, |at, chart| {
        series(chart, &flows[shown[at]])
    })?;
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

fn item_name(model: &Model, item: usize) -> String {
    let material = item.checked_sub(model.products().len());
    let unit = material.and_then(|i| model.materials()[i].unit.as_deref());
    with_unit(model.item_label(item), unit)
}

fn series<B: DrawingBackend>(chart: &mut Chart<B>, flows: &Flows) -> Drawn<B> {
    for (t, &made) in flows.made.iter().enumerate() {
        periods::bar(chart, t, [(made, MAIN), (flows.bought[t], BOUGHT)])?;
        periods::level(chart, t, flows.sold[t] + flows.used[t], INK)?;
    }
    if !is_idle(&flows.stock) {
        let stock = || (0..).map(f64::from).zip(flows.stock.iter().copied());
        chart.draw_series(LineSeries::new(stock(), ACCENT.stroke_width(4)))?;
        chart.draw_series(stock().map(|place| Circle::new(place, 5, ACCENT.filled())))?;
    }
    Ok(())
}

//! Sales, production and stock over time, in a panel per item, since items have no common unit.

use denovo_model::Model;
use denovo_tables::plan;
use plotters::prelude::*;

use super::mix::weight_of;
use super::periods::{self, MOST_PANELS, Panel};
use crate::canvas::{ACCENT, Chart, Drawn, INK, MAIN, PALETTE, extent};

use crate::frame::Frame;
use crate::legend::{Legend, Mark, say};
use crate::scenario::{ScenarioRun, with_unit};

/// A demand beyond this many times all else would flatten the bars, and is not drawn.
const FARTHEST_DEMAND: f64 = 3.0;
const UNSERVED: RGBColor = PALETTE[8];
const BOUGHT: RGBColor = PALETTE[1];
const LATE: RGBColor = PALETTE[5];
const SAFETY: RGBColor = PALETTE[7];

/// What is drawn of one item, by period.
struct Flows {
    made: Vec<f64>,
    bought: Vec<f64>,
    sold: Vec<f64>,
    used: Vec<f64>,
    stock: Vec<f64>,
    unserved: Vec<f64>,
    late: Vec<f64>,
    safety: Vec<f64>,
}

fn is_idle(series: &[f64]) -> bool {
    series.iter().all(|&value| value == 0.0)
}

pub(super) fn draw(root: &Frame, legend: &mut Legend, scenario: &ScenarioRun) -> Drawn {
    let Some((model, plan, subtitle)) = &periods::best_plan(scenario) else {
        return Ok(());
    };
    let plot = root.headings("Sales, production and stock over time", subtitle)?;
    let schedule = plan::schedule(model, plan);
    let flows = (0..model.item_count()).map(|item| Flows {
        made: schedule.series(item, "made"),
        bought: schedule.series(item, "bought"),
        sold: schedule.series(item, "sold"),
        used: schedule.series(item, "used"),
        stock: schedule.series(item, "stock"),
        unserved: schedule.series(item, "unserved"),
        late: schedule.series(item, "late"),
        safety: schedule.series(item, "safety"),
    });
    let flows: Vec<_> = flows.collect();
    let (shown, active) = chosen_items(model, &flows);
    if shown.is_empty() {
        return say(&plot, "This plan makes and stores nothing.", "");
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
            has(|flows| &flows.unserved),
            Mark::Stroke(UNSERVED),
            "Demand, where it is not met",
        ),
        (
            has(|flows| &flows.stock),
            Mark::Stroke(ACCENT),
            "In stock at the end",
        ),
        (
            has(|flows| &flows.safety),
            Mark::Stroke(SAFETY),
            "Safety stock",
        ),
        (
            has(|flows| &flows.late),
            Mark::Stroke(LATE),
            "Late at the end",
        ),
    ] {
        if is_shown {
            legend.entry(mark, text);
        }
    }
    if active > shown.len() {
        let count = shown.len();
        legend.note(&format!("{count} of {active} items that move, those with the most revenue first. The page has them all."));
    }
    Ok(())
}

/// The items that get a panel, and how many could have had one. Those with the most revenue come first, then the parts
/// and the materials whose stock moves. A stock that only lies there gets none, unless it is below its safety level.
fn chosen_items(model: &Model, flows: &[Flows]) -> (Vec<usize>, usize) {
    let sum = |series: &[f64]| series.iter().sum::<f64>();
    let size = |&item: &usize| {
        let (of_item, stock) = (&flows[item], extent(flows[item].stock.iter().copied()));
        let weight = if item < model.products().len() {
            weight_of(model, item)
        } else {
            0.0
        };
        [
            weight * sum(&of_item.sold),
            sum(&of_item.made),
            stock.end - stock.start,
            sum(&of_item.late),
            (of_item.safety.iter().zip(&of_item.stock))
                .map(|(level, stock)| (level - stock).max(0.0))
                .sum(),
        ]
    };
    let mut active: Vec<usize> = (0..flows.len())
        .filter(|item| !is_idle(&size(item)))
        .collect();
    active.sort_by(|a, b| {
        size(b)
            .partial_cmp(&size(a))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    let count = active.len();
    active.truncate(MOST_PANELS);
    (active, count)
}

fn highest(flows: &Flows) -> f64 {
    let heights = (0..flows.made.len()).flat_map(|t| {
        [
            flows.made[t] + flows.bought[t],
            flows.sold[t] + flows.used[t],
            flows.stock[t],
            flows.safety[t],
            flows.late[t],
        ]
    });
    let reached = extent(heights).end;
    reached.max(
        demand(flows)
            .fold(0.0, f64::max)
            .min(FARTHEST_DEMAND * reached),
    )
}

/// What could have been sold or used in each period, or 0 where all of it was.
fn demand(flows: &Flows) -> impl Iterator<Item = f64> {
    let periods = flows.unserved.iter().enumerate();
    periods.map(|(t, &short)| {
        if short > 0.0 {
            flows.sold[t] + flows.used[t] + short
        } else {
            0.0
        }
    })
}

fn item_name(model: &Model, item: usize) -> String {
    with_unit(model.item_label(item), model.item_unit(item))
}

fn series(chart: &mut Chart, flows: &Flows) -> Drawn {
    for (t, &made) in flows.made.iter().enumerate() {
        periods::bar(chart, t, [(made, MAIN), (flows.bought[t], BOUGHT)])?;
        periods::level(chart, t, flows.safety[t], SAFETY)?;
        periods::level(chart, t, flows.sold[t] + flows.used[t], INK)?;
    }
    let top = highest(flows);
    for (t, demand) in demand(flows)
        .enumerate()
        .filter(|&(_, demand)| demand <= top)
    {
        periods::level(chart, t, demand, UNSERVED)?;
    }
    for (series, colour) in [(&flows.stock, ACCENT), (&flows.late, LATE)] {
        if !is_idle(series) {
            let places = || (0..).map(f64::from).zip(series.iter().copied());
            chart.draw_series(LineSeries::new(places(), colour.stroke_width(4)))?;
            chart.draw_series(places().map(|place| Circle::new(place, 5, colour.filled())))?;
        }
    }
    Ok(())
}

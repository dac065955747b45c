//! What each resource gives and what is used of it, period by period.

use denovo_model::CapacityRow;
use denovo_model::format::number;
use denovo_tables::plan::{Line, ResourceChange, capacity};
use plotters::style::text_anchor::HPos;

use super::periods::{self, MOST_PANELS, Panel};
use crate::canvas::{ACCENT, Area, Chart, Drawn, INK, MAIN, anchored, bold, extent, pixel};

use crate::frame::Frame;
use crate::legend::{Legend, Mark, say};
use crate::scenario::{ScenarioRun, with_unit};

/// A panel is this much higher than its highest bar, to hold the numbers acquired and released.
const HEADROOM: f64 = 1.15;

pub(super) fn draw(root: &Frame, legend: &mut Legend, scenario: &ScenarioRun) -> Drawn {
    let Some((model, plan, subtitle)) = &periods::best_plan(scenario) else {
        return Ok(());
    };
    let plot = root.headings("The load on each resource", subtitle)?;
    let capacity = capacity(model, plan);
    let mut shown = Vec::from_iter(
        (0..model.resources().len()).map(|r| Vec::from_iter(capacity.of(r).copied())),
    );
    shown.retain(|rows| highest(rows) > 0.0);
    if shown.is_empty() {
        return say(&plot, "This plan has no capacity.", "");
    }
    let owned = shown.len();
    shown.sort_by(|a, b| fullness(b).total_cmp(&fullness(a)));
    shown.truncate(MOST_PANELS);
    let panels = shown.iter().map(|rows| {
        let resource = &model.resources()[rows[0].resource_index];
        Panel {
            name: with_unit(resource.label(), resource.unit.as_deref()),
            highest: HEADROOM * highest(rows),
        }
    });
    let panels: Vec<_> = panels.collect();
    periods::draw(root, &plot, model, &panels, |at, chart| {
        series(root, chart, &shown[at])
    })?;

    let rows = || shown.iter().flatten();
    legend.entry(Mark::Swatch(MAIN), "Used");
    if rows().any(|row| row.overtime > 0.0) {
        legend.entry(Mark::Swatch(ACCENT), "Used in overtime");
    }
    legend.entry(Mark::Stroke(INK), "Capacity without overtime");
    if rows().any(|row| row.changes().next().is_some()) {
        legend.note("+1 is one acquired, in the period of ordering, and −1 is one released.");
    }
    if owned > shown.len() {
        legend.note(&format!(
            "The {} fullest of {owned} resources. The page has them all.",
            shown.len()
        ));
    }
    Ok(())
}

fn highest(rows: &[Line<CapacityRow>]) -> f64 {
    extent(rows.iter().flat_map(|row| [row.available, row.used])).end
}

fn fullness(rows: &[Line<CapacityRow>]) -> f64 {
    let total = |amount: fn(&CapacityRow) -> f64| rows.iter().map(|row| amount(row)).sum::<f64>();
    total(|row| row.used) / total(|row| row.available).max(f64::MIN_POSITIVE)
}

fn series(root: &Area, chart: &mut Chart, rows: &[Line<CapacityRow>]) -> Drawn {
    for (t, row) in rows.iter().enumerate() {
        periods::bar(
            chart,
            t,
            [(row.used - row.overtime, MAIN), (row.overtime, ACCENT)],
        )?;
        periods::level(chart, t, row.available, INK)?;
        let signed = |change: ResourceChange| {
            format!(
                "{}{}",
                if change.adds { "+" } else { "−" },
                number(change.count)
            )
        };
        let text: Vec<_> = row.changes().map(signed).collect();
        if !text.is_empty() {
            let (x, y) = pixel(chart, t as f64, row.available.max(row.used));
            root.draw_text(
                &text.join(" "),
                &anchored(bold(24), HPos::Center),
                (x, y - 18),
            )?;
        }
    }
    Ok(())
}

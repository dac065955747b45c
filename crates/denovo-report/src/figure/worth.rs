//! The limits whose loosening gains most, as ranked bars.

use denovo_model::Model;
use denovo_run::WorthRow;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    Area, Drawn, MAIN, MUTED, OTHER, SIZE, Subtitle, TEXT, anchored, brief, fit, font, headings,
    width,
};
use crate::legend::{Legend, Mark};
use crate::scenario::{ScenarioRun, with_unit};
use crate::worth::{ranked, signed, unknown};

const MOST_BARS: usize = 12;
/// Pixels of height: for a bar, and for the headings and the axis.
const LANE: u32 = 90;
const FRAME: u32 = 320;

/// As high as its bars need, with room for the notes beside them.
pub(super) fn height(model: &Model, rows: &[WorthRow]) -> u32 {
    match ranked(model, rows).len().min(MOST_BARS) as u32 {
        0 => FRAME + LANE,
        bars => (FRAME + LANE * bars.max(3)).min(SIZE.1),
    }
}

pub(super) fn draw<B: DrawingBackend>(
    root: &Area<B>,
    model: &Model,
    rows: &[WorthRow],
    scenario: Option<&ScenarioRun>,
) -> Drawn<B> {
    let subtitle = match scenario {
        Some(scenario) => scenario.subtitle(scenario.focus_budget()),
        None => Subtitle {
            about: Some(model.spec().name.clone().unwrap_or_default()),
            caveat: String::new(),
        },
    };
    let (plot, side) = headings(root, "What loosening each limit would gain", &subtitle)?;
    let gains = ranked(model, rows);
    let shown = &gains[..gains.len().min(MOST_BARS)];
    let mut legend = Legend::new(side);
    let open = unknown(rows);
    if shown.is_empty() {
        let mut verdict = Legend::new(plot);
        if open == 0 {
            verdict.heading("No limit gains anything when it alone is loosened by one step.")?;
        } else {
            verdict.heading("No limit is known to gain anything.")?;
            verdict.note("More time, or a smaller gap, may tell.")?;
        }
    } else {
        let style = font(TEXT);
        let widths = shown.iter().map(|gain| width(&gain.limit, &style));
        let room = widths.max().unwrap_or(0).clamp(440, 560) + 30;
        let largest = Some(shown[0].change.abs()).filter(|&largest| largest > 0.0);
        let mut builder = ChartBuilder::on(&plot);
        builder
            .margin_right(40)
            .x_label_area_size(100)
            .y_label_area_size(room);
        let lanes = shown.len() as f64;
        let mut chart =
            builder.build_cartesian_2d(0.0..1.3 * largest.unwrap_or(1.0), -lanes..0.0)?;
        let mut objectives = model.objectives().iter();
        let unit = objectives
            .find(|objective| objective.id == rows[0].objective)
            .and_then(|objective| objective.unit.as_deref());
        let mut mesh = chart.configure_mesh();
        mesh.disable_mesh()
            .y_labels(0)
            .x_labels(5)
            .axis_style(MUTED.stroke_width(2));
        mesh.label_style(style.clone())
            .x_desc(format!("Gain in {}", with_unit(&rows[0].objective, unit)))
            .x_label_formatter(&|gain| brief(*gain))
            .draw()?;
        for (lane, gain) in shown.iter().enumerate() {
            let (middle, size) = (-0.5 - lane as f64, gain.change.abs());
            let colour = if gain.is_proven { MAIN } else { OTHER };
            let half = 0.3 * (lanes / 3.0).min(1.0);
            let corners = [(0.0, middle - half), (size, middle + half)];
            chart.draw_series([Rectangle::new(corners, colour.filled())])?;
            let (x, y) = chart.backend_coord(&(0.0, middle));
            let step = format!("{} from {}", signed(gain.step), brief(gain.value));
            for (text, style, down) in [
                (&gain.limit, style.clone(), -15),
                (&step, font(26).color(&MUTED), 17),
            ] {
                let text = fit(text, &style, room - 30);
                root.draw_text(&text, &anchored(style, HPos::Right), (x - 16, y + down))?;
            }
            let (x, y) = chart.backend_coord(&(size, middle));
            root.draw_text(
                &brief(size),
                &anchored(style.clone(), HPos::Left),
                (x + 12, y),
            )?;
        }
        if shown.iter().any(|gain| !gain.is_proven) {
            legend.entry(Mark::Swatch(OTHER), "Not proven")?;
        }
        legend.note(
            "Each limit is moved alone, by the step under its name. The gains do not add up.",
        )?;
    }
    if gains.len() > shown.len() {
        legend.note(&format!(
            "The {} largest gains of {}.",
            shown.len(),
            gains.len()
        ))?;
    }
    if open > 0 {
        legend.note(&format!("Limits whose worth is not known: {open}."))?;
    }
    Ok(())
}

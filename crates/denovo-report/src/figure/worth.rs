//! The limits whose loosening gains most, as ranked bars.

use denovo_model::Model;
use denovo_run::WorthRow;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::lanes;
use crate::canvas::{Drawn, MAIN, OTHER, TEXT, anchored, brief, font, pixel, width};
use crate::frame::{Frame, Subtitle};
use crate::legend::{Legend, Mark, say};
use crate::scenario::with_unit;
use crate::worth::{ranked, signed, unknown};

const MOST_BARS: usize = 12;
const LANE: u32 = 76;

pub(super) fn height(model: &Model, rows: &[WorthRow]) -> u32 {
    lanes::height(ranked(model, rows).len().clamp(3, MOST_BARS), LANE)
}

pub(super) fn draw(
    root: &Frame,
    legend: &mut Legend,
    model: &Model,
    rows: &[WorthRow],
    subtitle: &Subtitle,
) -> Drawn {
    let plot = root.headings("What loosening each limit would gain", subtitle)?;
    let (gains, open) = (ranked(model, rows), unknown(rows));
    let shown = &gains[..gains.len().min(MOST_BARS)];
    if shown.is_empty() && open == 0 {
        say(
            &plot,
            "No limit gains anything when it alone is loosened by one step.",
            "",
        )?;
    } else if shown.is_empty() {
        say(
            &plot,
            "No limit is known to gain anything.",
            "More time, or a smaller gap, may tell.",
        )?;
    } else {
        let (style, largest) = (anchored(font(TEXT), HPos::Left), shown[0].change.abs());
        let goal = model
            .objectives()
            .iter()
            .find(|goal| goal.id == rows[0].objective);
        let goal = goal.map_or(rows[0].objective.clone(), |goal| {
            with_unit(goal.label(), goal.unit.as_deref())
        });
        let names = Vec::from_iter(shown.iter().map(|gain| {
            (
                &*gain.limit,
                format!("{} from {}", signed(gain.step), brief(gain.value)),
            )
        }));
        let mut chart = lanes::chart(
            root,
            &plot,
            &names,
            (0.0..largest, &format!("Gain in {goal}")),
            width(&brief(largest), &style),
        )?;
        for (lane, gain) in shown.iter().enumerate() {
            let (middle, size) = (lanes::middle(lane), gain.change.abs());
            let colour = if gain.is_proven { MAIN } else { OTHER };
            let half = 0.3 * (shown.len() as f64 / 3.0).min(1.0);
            chart.draw_series([Rectangle::new(
                [(0.0, middle - half), (size, middle + half)],
                colour.filled(),
            )])?;
            let (x, y) = pixel(&chart, size, middle);
            root.draw_text(&brief(size), &style, (x + 12, y))?;
        }
        if shown.iter().any(|gain| !gain.is_proven) {
            legend.entry(Mark::Swatch(OTHER), "Not proven");
        }
        legend.note(
            "Each limit is moved alone, by the step under its name. The gains do not add up.",
        );
    }
    if gains.len() > shown.len() {
        legend.note(&format!(
            "The {} largest gains of {}.",
            shown.len(),
            gains.len()
        ));
    }
    if open > 0 {
        legend.note(&format!("Limits whose worth is not known: {open}."));
    }
    Ok(())
}

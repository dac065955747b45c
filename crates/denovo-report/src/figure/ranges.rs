//! How far each amount can differ among good plans, as a bar with the plan's own amount marked.

use denovo_model::format::number;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::lanes;
use crate::canvas::{ACCENT, Drawn, MAIN, OTHER, anchored, brief, font, pixel, widest};
use crate::findings::RangeBar;
use crate::frame::{Frame, Subtitle};
use crate::legend::{Legend, Mark, say};

const MOST_BARS: usize = 60;
const LANE: u32 = 46;

pub(super) fn height(bars: &[RangeBar]) -> u32 {
    lanes::height(
        bars.len().clamp(4, MOST_BARS),
        if bars.len() <= 12 { 70 } else { LANE },
    )
}

/// Amounts have no common unit, so each bar ends at 100%. Where the most is 0, so does the whole bar.
fn percent(bar: &RangeBar, amount: f64) -> f64 {
    if amount == bar.found[1] {
        100.0
    } else {
        100.0 * amount / bar.found[1]
    }
}

/// `subject` names the amounts, as in `Quantity made`.
pub(super) fn draw(
    root: &Frame,
    legend: &mut Legend,
    all: &[RangeBar],
    subject: &str,
    subtitle: &Subtitle,
) -> Drawn {
    let plot = root.headings("What must be, and what may differ", subtitle)?;
    if all.is_empty() {
        return say(&plot, "No range was asked for.", "");
    }
    let mut bars = Vec::from_iter(all);
    bars.sort_by(|a, b| percent(a, a.found[0]).total_cmp(&percent(b, b.found[0])));
    bars.truncate(MOST_BARS);

    let style = anchored(font(26), HPos::Left);
    let text = |bar: &RangeBar| {
        let more = if bar.bounds[1] > bar.found[1] {
            " or more"
        } else {
            ""
        };
        match bar.found.map(brief) {
            [least, most] if least == most => least + more,
            [least, most] => format!("{least} to {most}{more}"),
        }
    };
    let beyond = widest(bars.iter().copied().map(text), &style);
    let names = Vec::from_iter(bars.iter().map(|bar| (&*bar.name, String::new())));
    let mut chart = lanes::chart(
        root,
        &plot,
        &names,
        (0.0..100.0, &format!("{subject}, in % of its most")),
        beyond,
    )?;
    let half = 0.3 * (bars.len() as f64 / 4.0).min(1.0);
    for (lane, bar) in bars.iter().enumerate() {
        let middle = lanes::middle(lane);
        let block = |[least, most]: [f64; 2], colour: RGBColor| {
            Rectangle::new(
                [
                    (least.max(0.0), middle + half),
                    (most.min(100.0), middle - half),
                ],
                colour.filled(),
            )
        };
        chart.draw_series([
            block(bar.bounds.map(|end| percent(bar, end)), OTHER),
            block(bar.found.map(|end| percent(bar, end)), MAIN),
        ])?;
        Mark::Dot(ACCENT).draw(root, pixel(&chart, percent(bar, bar.plan), middle))?;
        let (x, y) = pixel(&chart, 100.0, middle);
        root.draw_text(&text(bar), &style, (x + 18, y))?;
    }
    legend.entry(Mark::Dot(ACCENT), "The plan");
    legend.entry(
        Mark::Swatch(MAIN),
        "From the least to the most found in a good plan",
    );
    if bars.iter().any(|bar| bar.bounds[0] < bar.found[0]) {
        legend.entry(Mark::Swatch(OTHER), "Not ruled out");
    }
    legend.note("Each end has a plan of its own. One plan may not reach several ends, or every amount between two.");
    if all.len() > bars.len() {
        legend.note(&format!(
            "The {} widest ranges of {}. The table has them all.",
            bars.len(),
            number(all.len() as f64)
        ));
    }
    Ok(())
}

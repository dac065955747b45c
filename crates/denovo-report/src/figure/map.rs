//! The map of two objectives: which design is best at each budget, and at each worth of the second objective.

use std::ops::Range;

use denovo_model::format::{count, number};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    Axis, Chart, Drawn, INK, MUTED, OTHER, PALETTE, TEXT, anchored, category, chart_with_own_y,
    extent, font, pixel, width, wrap,
};
use crate::findings::Choices;
use crate::frame::Frame;
use crate::labels::Bounds;
use crate::legend::{BADGE, Legend, Mark};
use crate::scenario::ScenarioRun;

const MOST_DESIGNS: usize = 2 * PALETTE.len();
/// With so few budgets their columns stand apart, since much may lie between them.
const FEW_BUDGETS: usize = 10;
/// Powers of ten, above the highest border and below the lowest.
const HEADROOM: f64 = 0.4;
const LABEL: i32 = 26;

/// One budget.
struct Column {
    budget: f64,
    across: Range<f64>,
    /// From the bottom up: a design, and the powers of ten of the rates between which it is best.
    spans: Vec<(usize, Range<f64>)>,
}

pub(super) fn has_regions(scenario: &ScenarioRun) -> bool {
    scenario.found.designs.len() > 1 && scenario.found.choices.len() > 1
}

fn spans(choices: &Choices) -> Vec<(usize, Range<f64>)> {
    let mut winners = Vec::from_iter(
        choices
            .winners
            .iter()
            .filter_map(|winner| Some((winner.design, winner.rates?.map(f64::log10)))),
    );
    winners.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
    let alike = winners.chunk_by(|a, b| a.0 == b.0);
    alike
        .map(|alike| (alike[0].0, alike[0].1[0]..alike[alike.len() - 1].1[1]))
        .collect()
}

/// The columns, and the powers of ten that hold all their borders.
fn columns(scenario: &ScenarioRun) -> (Vec<Column>, Range<f64>) {
    let choices = scenario.found.choices.iter();
    let known = Vec::from_iter(
        choices.filter_map(|(&at, choices)| Some((scenario.cells[at].budget?, choices))),
    );
    let reach = if known.len() <= FEW_BUDGETS {
        0.42
    } else {
        0.5
    };
    let column = |(at, &(budget, choices)): (usize, &(f64, &Choices))| {
        let [before, after] = [at.wrapping_sub(1), at + 1]
            .map(|at| known.get(at).map(|other| (other.0 - budget).abs()));
        let [left, right] =
            [before.or(after), after.or(before)].map(|step| reach * step.unwrap_or(1.0));
        Column {
            budget,
            across: budget - left..budget + right,
            spans: spans(choices),
        }
    };
    let mut columns = Vec::from_iter(known.iter().enumerate().map(column));
    let borders = Vec::from_iter(
        columns
            .iter()
            .flat_map(|column| column.spans.iter().skip(1))
            .map(|(_, span)| span.start),
    );
    let even = known
        .last()
        .map(|(_, choices)| (choices.scales[0] / choices.scales[1]).log10());
    let borders = extent(
        borders
            .iter()
            .copied()
            .chain(even.filter(|_| borders.is_empty())),
    );
    let room = HEADROOM
        .max(0.15 * (borders.end - borders.start))
        .max(1.0 - (borders.end - borders.start) / 2.0);
    let up = borders.start - room..borders.end + room;
    for (_, span) in columns.iter_mut().flat_map(|column| &mut column.spans) {
        *span = span.start.max(up.start)..span.end.min(up.end);
    }
    (columns, up)
}

/// Round rates within these powers of ten.
fn ticks(up: &Range<f64>) -> Vec<f64> {
    let (decades, powers) = (up.end - up.start, up.start.floor() as i32..=up.end as i32);
    let factors: &[f64] = if decades < 3.5 {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    let powers = powers.step_by(1 + decades as usize / 10);
    let rates =
        powers.flat_map(|power| factors.iter().map(move |factor| factor * 10f64.powi(power)));
    rates.filter(|rate| up.contains(&rate.log10())).collect()
}

pub(super) fn draw(root: &Frame, legend: &mut Legend, scenario: &ScenarioRun) -> Drawn {
    let ((columns, up), found) = (columns(scenario), scenario.found);
    let (mut subtitle, open) = (
        scenario.subtitle(None),
        found
            .choices
            .values()
            .filter(|choices| !choices.is_complete)
            .count(),
    );
    if open > 0 {
        subtitle.add_caveat(&format!(
            "At {open} of {}, plans that were not found may take part of the column.",
            count(columns.len(), "budget")
        ));
    }
    let plot = root.headings("Which design is best", &subtitle)?;
    let [first, second] = [0, 1].map(|k| &scenario.model.objectives()[k]);
    let one = second
        .unit
        .as_ref()
        .map_or("one unit".into(), |unit| format!("1 {unit}"));
    let name = format!(
        "Worth of {one} of {} ({})",
        second.label(),
        first.unit.as_deref().unwrap_or(first.label())
    );
    let ticks = Vec::from_iter(
        ticks(&up)
            .into_iter()
            .map(|rate| (rate.log10(), number(rate))),
    );
    let across = Axis::from(columns[0].across.start..columns[columns.len() - 1].across.end);
    let mut chart = chart_with_own_y(
        root,
        &plot,
        (across, &scenario.in_currency("Budget")),
        (up.clone(), &name),
        &ticks,
    )?;

    let mut sizes = Vec::from_iter((0..found.designs.len()).map(|design| (design, 0.0)));
    for column in &columns {
        column.spans.iter().for_each(|(design, span)| {
            sizes[*design].1 += (span.end - span.start) * (column.across.end - column.across.start)
        });
    }
    sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut listed = Vec::from_iter(sizes.iter().take(MOST_DESIGNS).map(|&(design, _)| design));
    listed.sort_unstable();
    let colour = |design: usize| listed.binary_search(&design).map_or(OTHER, category);
    for Column {
        budget,
        across,
        spans,
    } in &columns
    {
        let block = |(design, span): &(usize, Range<f64>)| {
            Rectangle::new(
                [(across.start, span.end), (across.end, span.start)],
                colour(*design).filled(),
            )
        };
        chart.draw_series(spans.iter().map(block))?;
        let (x, y) = pixel(&chart, *budget, up.end);
        root.draw(&PathElement::new(
            [(x, y - 10), (x, y - 2)],
            MUTED.stroke_width(2),
        ))?;
    }
    legend.heading("What each design adds");
    let blocks = Vec::from_iter(
        listed
            .iter()
            .map(|&design| largest_block(&chart, &columns, design)),
    );
    let mut unnamed = Vec::new();
    for ((&design, block), number) in listed.iter().zip(blocks).zip(1..) {
        let text = format!("{number}: {}", found.designs[design]);
        legend.entry(Mark::Swatch(colour(design)), &text);
        if !write_within(root, &text, block, colour(design))? {
            unnamed.push((number, block));
        }
    }
    for (number, Bounds(from, to)) in unnamed {
        let middle = (from.0.midpoint(to.0), from.1.midpoint(to.1));
        root.badge(
            number,
            middle,
            Bounds::of(chart.plotting_area().get_pixel_range()),
            (to.0 - from.0).min(to.1 - from.1) > 2 * BADGE,
        )?;
    }
    if found.designs.len() > listed.len() {
        legend.entry(
            Mark::Swatch(OTHER),
            &count(found.designs.len() - listed.len(), "smaller design"),
        );
    }
    if !found.common.is_empty() {
        legend.note(&format!("Every design has: {}.", found.common));
    }
    legend.note("Each column is for the budget marked above it. Its lowest design holds down to 0, and its highest without end.");
    Ok(())
}

/// The roomiest rectangle that lies all within a design's region.
fn largest_block(chart: &Chart, columns: &[Column], design: usize) -> Bounds {
    let (mut best, reach) = (
        (-1.0, Bounds((0, 0), (0, 0))),
        if columns.len() <= FEW_BUDGETS {
            1
        } else {
            columns.len()
        },
    );
    let spans = |column: &Column| {
        Vec::from_iter(
            column
                .spans
                .iter()
                .filter(|span| span.0 == design)
                .map(|span| span.1.clone()),
        )
    };
    for (at, first) in columns.iter().enumerate() {
        for mut common in spans(first) {
            for last in columns[at..].iter().take(reach) {
                let Some(span) = spans(last)
                    .into_iter()
                    .find(|span| span.start <= common.end && common.start <= span.end)
                else {
                    break;
                };
                common = common.start.max(span.start)..common.end.min(span.end);
                let (from, to) = (
                    pixel(chart, first.across.start, common.end),
                    pixel(chart, last.across.end, common.start),
                );
                let size = f64::from(to.0 - from.0 + 1) * f64::from(to.1 - from.1 + 1);
                if size > best.0 {
                    best = (size, Bounds(from, to));
                }
            }
        }
    }
    best.1
}

/// Returns whether it fits whole.
fn write_within(
    root: &Frame,
    text: &str,
    Bounds(from, to): Bounds,
    RGBColor(red, green, blue): RGBColor,
) -> Drawn<bool> {
    let is_dark = 3 * u32::from(red) + 6 * u32::from(green) + u32::from(blue) < 1300;
    let (style, room) = (
        anchored(
            font(LABEL).color(if is_dark { &WHITE } else { &INK }),
            HPos::Center,
        ),
        to.0 - from.0 - 20,
    );
    let lines = wrap(text, &style, room, usize::MAX);
    let fits = text.split(' ').all(|word| width(word, &style) <= room)
        && lines.len() as i32 * TEXT + 12 <= to.1 - from.1;
    let top = from.1.midpoint(to.1) - (lines.len() as i32 - 1) * TEXT / 2;
    for (line, middle) in lines
        .iter()
        .zip((top..).step_by(TEXT as usize))
        .filter(|_| fits)
    {
        root.draw_text(line, &style, (from.0.midpoint(to.0), middle))?;
    }
    Ok(fits)
}

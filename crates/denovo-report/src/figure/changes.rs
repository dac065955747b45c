//! For more series than there are colours: a row for each of those that change most, shaded from its least to its most.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::sequence::Sequence;
use super::stack::{Series, label_columns};
use crate::canvas::{Area, Drawn, MAIN, MUTED, anchored, brief, extent, fit, font, share, widest};
use crate::legend::{Legend, Mark};
use crate::scenario::is_same;

const MOST_ROWS: usize = 25;
/// Of a row, in pixels.
const LEAST_HEIGHT: usize = 40;
const PALEST: RGBColor = RGBColor(236, 243, 248);

/// How far apart the least and the most of a series are.
pub(super) fn change(series: &Series) -> f64 {
    let range = extent(series.values.iter().copied());
    if is_same(range.start, range.end) {
        0.0
    } else {
        range.end - range.start
    }
}

fn shares<'a>(series: &'a Series) -> impl Iterator<Item = f64> + 'a {
    let range = extent(series.values.iter().copied());
    series.values.iter().map(move |&value| share(value, &range))
}

/// The column around which a series is highest. In this order, those that fall come before those that rise.
fn centre(series: &Series) -> f64 {
    let moment: f64 = shares(series)
        .zip(0..)
        .map(|(share, at)| share * f64::from(at))
        .sum();
    moment / shares(series).sum::<f64>()
}

fn tint(share: f64) -> RGBColor {
    let mix =
        |pale: u8, dark: u8| (f64::from(pale) + share * (f64::from(dark) - f64::from(pale))) as u8;
    RGBColor(
        mix(PALEST.0, MAIN.0),
        mix(PALEST.1, MAIN.1),
        mix(PALEST.2, MAIN.2),
    )
}

/// `kind` is what the series are, such as `products`.
pub(super) fn draw(
    plot: &Area,
    legend: &mut Legend,
    sequence: &Sequence,
    series: &[Series],
    kind: &str,
) -> Drawn {
    let mut rows: Vec<_> = series
        .iter()
        .filter(|series| change(series) > 0.0)
        .collect();
    let changing = rows.len();
    rows.sort_by(|a, b| (b.weight * change(b)).total_cmp(&(a.weight * change(a))));
    rows.truncate(MOST_ROWS.min(plot.dim_in_pixel().1 as usize / LEAST_HEIGHT));
    rows.sort_by(|a, b| centre(a).total_cmp(&centre(b)));

    let style = font(28);
    let span = |series: &Series| {
        let range = extent(series.values.iter().copied());
        format!("{} – {}", brief(range.start), brief(range.end))
    };
    let room_for = |text: &dyn Fn(&Series) -> String| {
        widest(rows.iter().map(|row| text(row)), &style).min(plot.dim_in_pixel().0 as i32 * 3 / 10)
            + 20
    };
    let (columns, lines) = plot.dim_in_pixel();
    let left = room_for(&|row| row.name.into()).max(100);
    let right = columns as i32 - room_for(&span) - 30;
    let height = ((lines as i32 - 100) / rows.len().max(1) as i32).min(70);
    let edge = |column: f64| {
        left + (column * f64::from(right - left) / sequence.plans.len() as f64) as i32
    };
    for (row, top) in rows.iter().zip((0..).map(|line| line * height)) {
        for (share, column) in shares(row).zip((0..).map(f64::from)) {
            let corners = [
                (edge(column), top),
                (edge(column + 1.0) - 2, top + height - 3),
            ];
            plot.draw(&Rectangle::new(corners, tint(share).filled()))?;
        }
        let middle = top + height / 2;
        let name = fit(row.name, &style, left - 20);
        plot.draw_text(
            &name,
            &anchored(style.clone(), HPos::Right),
            (left - 14, middle),
        )?;
        plot.draw_text(
            &span(row),
            &anchored(style.color(&MUTED), HPos::Left),
            (right + 14, middle),
        )?;
    }
    let foot = |column: f64| (edge(column + 0.5), rows.len() as i32 * height);
    label_columns(plot, &sequence.labels, &sequence.axis_name, foot)?;

    legend.entry(Mark::Swatch(MAIN), "The most of its row");
    legend.entry(Mark::Swatch(PALEST), "The least of its row");
    legend.note("Both stand at the end of the row.");
    if changing > rows.len() {
        let (shown, changing) = (rows.len(), brief(changing as f64));
        legend.note(&format!(
            "The {shown} largest changes among {changing} {kind} that change."
        ));
    }
    if series.len() > changing {
        legend.note(&format!(
            "The same in every plan: {}.",
            brief((series.len() - changing) as f64)
        ));
    }
    Ok(())
}

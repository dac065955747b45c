//! The exact weights at which each plan has the best weighted sum: a triangle for three objectives, and a strip for two.

use denovo_model::Model;
use denovo_model::format::count;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::triangle::{Triangle, plan_entry, plan_heading};
use crate::canvas::{
    Area, Drawn, GRID, INK, PALETTE, Pixel, TEXT, anchored, brief, category, extent, fit, font,
    percent, shade, share,
};
use crate::findings::{Choices, Rated};
use crate::frame::{Frame, Subtitle};
use crate::labels::Bounds;
use crate::legend::{Legend, Mark};
use crate::polygon::{area, counterclockwise};
use crate::scenario::objective_name;

/// With more plans than this, colour shows the first objective, and only the largest regions are numbered.
const MOST_COLOURED: usize = 2 * PALETTE.len();
const STRIP: i32 = 110;

/// Plans from the id `first_unstored` on are not in a run's tables.
pub(super) fn draw(
    root: &Frame,
    legend: &mut Legend,
    model: &Model,
    choices: &Choices,
    mut subtitle: Subtitle,
    first_unstored: usize,
) -> Drawn {
    if !choices.is_complete {
        subtitle.add_caveat(
            "Plans that were not found may take any part of a share that is not proven.",
        );
    }
    let (plot, winners) = (
        root.headings("Which plan wins at which weights", &subtitle)?,
        &choices.winners,
    );
    let outlines = match model.objectives().len() {
        2 => strip(&plot, model, winners)?,
        _ => triangle(&plot, model, winners)?,
    };
    let (is_coloured, range) = (
        winners.len() <= MOST_COLOURED,
        extent(winners.iter().map(|winner| winner.plan.values[0])),
    );
    let colour = |rank: usize| match is_coloured {
        true => category(rank),
        false => shade(share(winners[rank].plan.values[0], &range)),
    };
    for (rank, outline) in outlines.iter().enumerate() {
        plot.draw(&Polygon::new(outline.clone(), colour(rank).filled()))?;
    }
    let spots =
        |outline: &[Pixel]| Vec::from_iter(outline.iter().map(|&(x, y)| [x, y].map(f64::from)));
    for (rank, outline) in outlines.iter().enumerate() {
        // A region without area is a sliver, or lies on a line that the user's statements leave.
        let style = match area(&spots(outline)) {
            0.0 => colour(rank).stroke_width(if is_coloured { 6 } else { 1 }),
            _ => WHITE.stroke_width(if is_coloured { 2 } else { 1 }),
        };
        (0..outline.len()).try_for_each(|at| {
            plot.draw(&PathElement::new(
                [outline[at], outline[(at + 1) % outline.len()]],
                style,
            ))
        })?;
    }

    let listed = if is_coloured {
        winners.len()
    } else {
        PALETTE.len()
    };
    let (corner, within) = (plot.get_base_pixel(), Bounds::of(plot.get_pixel_range()));
    legend.heading(&plan_heading(model, "Share of the weights"));
    for (rank, (winner, outline)) in winners.iter().zip(&outlines).take(listed).enumerate() {
        let mean =
            |part: fn(&Pixel) -> i32| outline.iter().map(part).sum::<i32>() / outline.len() as i32;
        root.badge(
            winner.id,
            (corner.0 + mean(|at| at.0), corner.1 + mean(|at| at.1)),
            within,
            true,
        )?;
        let star = if winner.id >= first_unstored { "*" } else { "" };
        let name = format!("Plan {}{star}: {}", winner.id, share_text(winner));
        legend.entry(
            Mark::Swatch(colour(rank)),
            &(plan_entry(&name, &winner.plan.values) + &rates_text(model, winner)),
        );
    }
    if !is_coloured {
        let rest: f64 = winners[listed..].iter().map(|winner| winner.share).sum();
        legend.note(&format!(
            "The other {} have {} together.",
            count(winners.len() - listed, "plan"),
            percent(rest)
        ));
        legend.heading(&objective_name(model, 0));
        legend.scale(&range);
    }
    if winners[..listed]
        .iter()
        .any(|winner| winner.id >= first_unstored)
    {
        legend.note("* No row of the run has this plan.");
    }
    if covered(winners) < 1.0 - 1e-6 {
        legend.entry(Mark::Swatch(GRID), "Ruled out by what you stated");
    }
    let scales = (model.objectives().iter().zip(&choices.scales))
        .map(|(goal, &scale)| format!("{} by {}", goal.label(), brief(scale)));
    legend.note(&format!(
        "The weights apply after dividing {}.",
        Vec::from_iter(scales).join(", ")
    ));
    Ok(())
}

fn share_text(winner: &Rated) -> String {
    format!(
        "{}{}",
        if winner.is_share_proven { "" } else { "up to " },
        percent(winner.share)
    )
}

fn rates_text(model: &Model, winner: &Rated) -> String {
    let (Some([low, high]), [first, second]) = (winner.rates, model.objectives()) else {
        return String::new();
    };
    let worth = match high.is_finite() {
        true => format!("{} to {}", brief(low), brief(high)),
        false => format!("{} or more", brief(low)),
    };
    let [first, second] = [first, second].map(|goal| goal.unit.as_deref().unwrap_or(goal.label()));
    format!("\nat {worth} {first} per {second}")
}

/// With three objectives: where a plan wins, in the first two weights.
fn region(winner: &Rated) -> Vec<[f64; 2]> {
    counterclockwise(winner.corners.iter().map(|at| [at[0], at[1]]).collect())
}

/// The share of all weights that lies in any region.
fn covered(winners: &[Rated]) -> f64 {
    let size = |winner: &Rated| match winner.corners[0].len() {
        2 => (winner.corners[0][0] - winner.corners[winner.corners.len() - 1][0]).abs(),
        _ => 2.0 * area(&region(winner)),
    };
    winners.iter().map(size).sum()
}

/// Draws the axes, and returns the outline of each region.
fn triangle(plot: &Area, model: &Model, winners: &[Rated]) -> Drawn<Vec<Vec<Pixel>>> {
    let triangle = Triangle::within(plot);
    plot.draw(&Polygon::new(triangle.corners(), GRID.filled()))?;
    triangle.draw_axes(plot, model)?;
    let outline = |winner: &Rated| {
        let corners = region(winner).into_iter();
        Vec::from_iter(corners.map(|[a, b]| triangle.place([a, b, 1.0 - a - b])))
    };
    Ok(winners.iter().map(outline).collect())
}

fn strip(plot: &Area, model: &Model, winners: &[Rated]) -> Drawn<Vec<Vec<Pixel>>> {
    let (left, right, style) = (
        45,
        plot.dim_in_pixel().0 as i32 - 55,
        anchored(font(TEXT), HPos::Center),
    );
    let (top, bottom) = (80, 80 + STRIP);
    let across = |weight: f64| left + (weight * f64::from(right - left)).round() as i32;
    plot.draw(&Rectangle::new(
        [(left, top), (right, bottom)],
        GRID.filled(),
    ))?;
    for weight in (0..=5).map(|fifth| f64::from(fifth) / 5.0) {
        let x = across(weight);
        plot.draw(&PathElement::new(
            [(x, bottom), (x, bottom + 12)],
            INK.stroke_width(2),
        ))?;
        plot.draw_text(&percent(weight), &style, (x, bottom + 34))?;
    }
    let name = fit(
        &format!("Weight of {}", model.objectives()[1].label()),
        &style,
        right - left,
    );
    plot.draw_text(&name, &style, (across(0.5), bottom + 84))?;
    let outline = |winner: &Rated| {
        let ends = extent(winner.corners.iter().map(|at| at[1]));
        let (from, to) = (across(ends.start), across(ends.end));
        vec![(from, top), (to, top), (to, bottom), (from, bottom)]
    };
    Ok(winners.iter().map(outline).collect())
}

//! One objective against another, with the front of each budget as a staircase.

use std::collections::HashSet;

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::staircase::{Staircase, staircases};
use crate::canvas::{
    ACCENT, Area, Chart, Drawn, INK, MAIN, OTHER, Pixel, anchored, axis, brief, chart, fit, font,
    headings, label_room, pixel, shade, width,
};
use crate::legend::{Legend, Mark};
use crate::scenario::{Point, ScenarioRun};

/// More plans than this get small dots, so that they do not run together into a line.
const LARGE_DOTS: usize = 120;
const LABEL: i32 = 27;

pub(super) fn draw<B: DrawingBackend>(
    root: &Area<B>,
    scenario: &ScenarioRun,
    x: usize,
    y: usize,
) -> Drawn<B> {
    let (fronts, faded, budgets) = staircases(scenario, x, y);
    let points = || fronts.iter().flat_map(|front| &front.points).chain(&faded);
    let ideal = scenario.best(scenario.focus);
    let marks = landmarks(scenario, &ideal);
    let values = || {
        points()
            .map(|point| &point.plan.values[..])
            .chain(marks.iter().map(|mark| mark.1))
    };
    let [x_axis, y_axis] = [x, y].map(|k| axis(values().map(|values| values[k])));
    let objectives = scenario.model.objectives();
    let title = format!("{} against {}", objectives[y].id, objectives[x].id);
    let budget = scenario
        .focus_budget()
        .filter(|_| scenario.cells.len() == 1);
    let (plot, side) = headings(root, &title, &scenario.subtitle(budget))?;
    let name = |k| format!("{}, {}", scenario.objective_name(k), scenario.direction(k));
    let room = label_room(&y_axis);
    let chart = chart(&plot, (x_axis, Some(&name(x))), (y_axis, &name(y)), room)?;
    let place = |values: &[f64]| pixel(&chart, values[x], values[y]);

    let summary = scenario.run.manifest.front.as_ref();
    let has_corners = summary.is_some_and(|front| front.corners);
    let has_edges =
        has_corners && objectives.len() == 2 && summary.is_some_and(|front| front.complete);
    let colour = |at: usize| match fronts.len() {
        1 => MAIN,
        count => shade(0.85 * at as f64 / (count - 1) as f64),
    };
    let mut painted = HashSet::new();
    for spot in faded.iter().map(|point| place(&point.plan.values)) {
        if painted.insert((spot.0 / 5, spot.1 / 5)) {
            Mark::Speck(OTHER).draw(root, spot)?;
        }
    }
    // A larger budget affords the plans of a smaller one too, so the smaller is drawn over it.
    for (at, front) in fronts.iter().enumerate().rev() {
        let spots: Vec<_> = front
            .points
            .iter()
            .map(|point| place(&point.plan.values))
            .collect();
        for pair in spots.windows(2) {
            let corner = if has_edges {
                pair[0]
            } else {
                (pair[1].0, pair[0].1)
            };
            for ends in [[pair[0], corner], [corner, pair[1]]]
                .into_iter()
                .filter(|ends| ends[0] != ends[1])
            {
                root.draw(&PathElement::new(ends, colour(at).stroke_width(4)))?;
            }
        }
    }
    let has_specks = fronts.iter().any(|front| front.points.len() > LARGE_DOTS);
    for (at, front) in fronts.iter().enumerate().rev() {
        painted.clear();
        for point in &front.points {
            let (spot, is_speck) = (place(&point.plan.values), has_specks && point.is_proven);
            if painted.insert((spot.0 / 5, spot.1 / 5)) {
                if is_speck {
                    Mark::Speck(colour(at))
                } else {
                    Mark::point(colour(at), point.is_proven)
                }
                .draw(root, spot)?;
            }
        }
    }
    marks
        .iter()
        .try_for_each(|(mark, values, _)| mark.draw(root, place(values)))?;
    if let Some(front) = fronts
        .iter()
        .rfind(|front| front.budget <= scenario.focus.budget)
    {
        let design = marks
            .iter()
            .find(|mark| matches!(mark.0, Mark::Design))
            .map(|mark| mark.1);
        label_key_plans(root, &chart, scenario, [x, y], &front.points, design)?;
    }

    let mut legend = Legend::new(side);
    explain_fronts(
        &mut legend,
        scenario,
        &fronts,
        &colour,
        (has_corners, has_edges),
    )?;
    if !faded.is_empty() {
        let why = if objectives.len() > 2 {
            "Better only in another objective"
        } else {
            "Beaten by another plan"
        };
        legend.entry(Mark::Speck(OTHER), why)?;
    }
    if fronts
        .iter()
        .flat_map(|front| &front.points)
        .any(|point| !point.is_proven)
    {
        legend.entry(Mark::Ring(MAIN), "Not proven optimal")?;
    }
    explain_landmarks(&mut legend, scenario, &marks)?;
    match budgets > fronts.len() {
        true => legend.note(&format!("{} of {budgets} different fronts.", fronts.len())),
        false => Ok(()),
    }
}

/// Names the two ends of a front and the design, each on a side where no staircase runs.
fn label_key_plans<B: DrawingBackend>(
    root: &Area<B>,
    chart: &Chart<B>,
    scenario: &ScenarioRun,
    [x, y]: [usize; 2],
    front: &[Point],
    design: Option<&[f64]>,
) -> Drawn<B> {
    let (goals, [first, .., last]) = (scenario.model.objectives(), front) else {
        return Ok(());
    };
    let best =
        |k: usize, point: &Point| format!("Best {}: {}", goals[k].id, brief(point.plan.values[k]));
    // The pixels run to the right and down, and these are the directions in which each objective gets better.
    let (across, down) = (goals[x].sign as i32, -goals[y].sign as i32);
    let mut labels = vec![
        (
            &first.plan.values[..],
            best(x, first),
            &INK,
            -across,
            (-24 * across, -30 * down),
        ),
        (
            &last.plan.values[..],
            best(y, last),
            &INK,
            across,
            (-12 * across, 34 * down),
        ),
    ];
    labels.extend(design.map(|values| {
        (
            values,
            "Design".into(),
            &ACCENT,
            across,
            (24 * across, 30 * down),
        )
    }));
    for (values, text, colour, direction, shift) in labels {
        let (spot, style): (Pixel, _) = (
            pixel(chart, values[x], values[y]),
            font(LABEL).color(colour),
        );
        let text = fit(&text, &style, 500);
        let (length, (columns, rows)) = (
            width(&text, &style),
            chart.plotting_area().get_pixel_range(),
        );
        let start = |side: i32| spot.0 + shift.0 * side - length * i32::from(direction * side < 0);
        let fits = |left: &i32| (columns.start + 8..=columns.end - length).contains(left);
        let left = [start(1), start(-1)]
            .into_iter()
            .find(fits)
            .unwrap_or(columns.start + 8);
        let middle = (spot.1 + shift.1).min(rows.end - LABEL / 2 - 4);
        root.draw_text(&text, &anchored(style, HPos::Left), (left, middle))?;
    }
    Ok(())
}

fn explain_fronts<B: DrawingBackend>(
    legend: &mut Legend<B>,
    scenario: &ScenarioRun,
    fronts: &[Staircase],
    colour: &dyn Fn(usize) -> RGBColor,
    (has_corners, has_edges): (bool, bool),
) -> Drawn<B> {
    if fronts.len() == 1 {
        legend.entry(
            Mark::Dot(MAIN),
            if has_corners {
                "Corner of the front"
            } else {
                "Plan"
            },
        )?;
        return legend.entry(
            Mark::Stroke(MAIN),
            if has_edges {
                "Mixtures of two corners"
            } else {
                "What these plans reach"
            },
        );
    }
    legend.heading(&scenario.in_currency("Budget"))?;
    fronts.iter().enumerate().rev().try_for_each(|(at, front)| {
        let (from, to) = (front.budget.map(brief), front.last_budget.map(brief));
        let range = to
            .filter(|to| Some(to) != from.as_ref())
            .map(|to| format!(" to {to}"));
        legend.entry(
            Mark::Stroke(colour(at)),
            &(from.unwrap_or_default() + &range.unwrap_or_default()),
        )
    })
}

fn explain_landmarks<B: DrawingBackend>(
    legend: &mut Legend<B>,
    scenario: &ScenarioRun,
    marks: &[(Mark, &[f64], String)],
) -> Drawn<B> {
    if let Some(budget) = scenario.focus_budget().filter(|_| !marks.is_empty()) {
        legend.heading(&format!("At {budget}"))?;
    }
    marks
        .iter()
        .try_for_each(|(mark, _, label)| legend.entry(*mark, label))
}

/// The ideal, the design and the metaoptimum, where the run has them, each with its values and its label.
fn landmarks<'a>(scenario: &ScenarioRun<'a>, ideal: &'a [f64]) -> Vec<(Mark, &'a [f64], String)> {
    let label = |name: &str, is_proven| {
        if is_proven {
            name.into()
        } else {
            format!("{name} (not proven)")
        }
    };
    let ideal = Some(ideal).filter(|ideal| !ideal.is_empty());
    let mut marks: Vec<_> = ideal
        .map(|ideal| (Mark::Ideal, ideal, label("Ideal", scenario.focus.is_proven)))
        .into_iter()
        .collect();
    let Some(landmarks) = scenario.landmarks else {
        return marks;
    };
    for (mark, name, plan) in [
        (Mark::Metaoptimum, "Metaoptimum", &landmarks.metaoptimum),
        (Mark::Design, "Design", &landmarks.design),
    ] {
        marks.extend(plan.as_ref().map(|plan| {
            let name = label(name, plan.status == denovo_model::Status::Optimal);
            (
                mark,
                &plan.values[..],
                format!("{name}\ncosts {}", scenario.amount(plan.spend)),
            )
        }));
    }
    marks
}

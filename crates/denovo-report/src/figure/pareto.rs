//! One objective against another, coloured by budget.

use std::collections::HashSet;

use plotters::prelude::*;

use crate::canvas::{
    Area, Drawn, MAIN, axis, brief, chart, extent, headings, label_room, pixel, shade, share,
};
use crate::legend::{Legend, Mark};
use crate::scenario::{Point, ScenarioRun};

/// More budgets than this get a colour scale in place of a list.
const LISTED_BUDGETS: usize = 8;
/// More plans than this get small dots, so that they do not run together into a line.
const LARGE_DOTS: usize = 120;

pub(super) fn draw<B: DrawingBackend>(
    root: &Area<B>,
    scenario: &ScenarioRun,
    x: usize,
    y: usize,
) -> Drawn<B> {
    let points = first_choices(scenario);
    let mut budgets: Vec<f64> = points.iter().filter_map(|&(budget, _)| budget).collect();
    budgets.dedup();
    let range = extent(budgets.iter().copied());
    let colour = |budget: Option<f64>| {
        budget
            .filter(|_| budgets.len() > 1)
            .map_or(MAIN, |budget| shade(share(budget, &range)))
    };

    let ideal = scenario.best(scenario.focus);
    let marks = landmarks(scenario, &ideal);
    let values = || {
        points
            .iter()
            .map(|(_, point)| &point.plan.values[..])
            .chain(marks.iter().map(|mark| mark.1))
    };
    let (x_axis, y_axis) = (
        axis(values().map(|values| values[x])),
        axis(values().map(|values| values[y])),
    );
    let objectives = scenario.model.objectives();
    let title = format!("{} against {}", objectives[y].id, objectives[x].id);
    let (plot, side) = headings(
        root,
        &title,
        &scenario.subtitle(
            scenario
                .focus_budget()
                .filter(|_| scenario.cells.len() == 1),
        ),
    )?;
    let name = |k| format!("{}, {}", scenario.objective_name(k), scenario.direction(k));
    let room = label_room(&y_axis);
    let mut chart = chart(&plot, (x_axis, Some(&name(x))), (y_axis, &name(y)), room)?;

    let front = scenario.run.manifest.front.as_ref();
    let has_corners = front.is_some_and(|front| front.corners);
    let has_edges =
        has_corners && objectives.len() == 2 && front.is_some_and(|front| front.complete);
    if has_edges {
        let corners = points
            .iter()
            .map(|(_, point)| (point.plan.values[x], point.plan.values[y]));
        chart.draw_series(LineSeries::new(corners, MAIN.stroke_width(4)))?;
    }
    let mut painted = HashSet::new();
    let dots = points.iter().map(|(budget, point)| {
        let is_speck = point.is_proven && points.len() > LARGE_DOTS;
        let mark = if is_speck {
            Mark::Speck(colour(*budget))
        } else {
            Mark::point(colour(*budget), point.is_proven)
        };
        (
            pixel(&chart, point.plan.values[x], point.plan.values[y]),
            mark,
        )
    });
    let visible: Vec<_> = dots
        .filter(|((left, top), _)| painted.insert((left / 5, top / 5)))
        .collect();
    visible
        .into_iter()
        .rev()
        .try_for_each(|(place, mark)| mark.draw(root, place))?;
    marks
        .iter()
        .try_for_each(|(mark, values, _)| mark.draw(root, pixel(&chart, values[x], values[y])))?;

    let mut legend = Legend::new(side);
    explain_colours(&mut legend, scenario, &budgets, has_corners)?;
    if has_edges {
        legend.entry(Mark::Stroke(MAIN), "Mixtures of two corners")?;
    }
    if points.iter().any(|(_, point)| !point.is_proven) {
        legend.entry(Mark::Ring(MAIN), "Not proven optimal")?;
    }
    explain_landmarks(&mut legend, scenario, &marks)
}

/// Each plan once, with the smallest budget at which it was chosen.
fn first_choices<'a>(scenario: &ScenarioRun<'a>) -> Vec<(Option<f64>, Point<'a>)> {
    let mut seen = HashSet::new();
    let mut points: Vec<_> = scenario
        .cells
        .iter()
        .flat_map(|cell| {
            scenario
                .points(cell)
                .into_iter()
                .map(|point| (cell.budget, point))
        })
        .collect();
    points.retain(|(_, point)| seen.insert(point.id));
    points
}

fn explain_colours<B: DrawingBackend>(
    legend: &mut Legend<B>,
    scenario: &ScenarioRun,
    budgets: &[f64],
    has_corners: bool,
) -> Drawn<B> {
    let range = extent(budgets.iter().copied());
    if budgets.len() <= 1 {
        legend.entry(
            Mark::Dot(MAIN),
            if has_corners {
                "Corner of the front"
            } else {
                "Plan"
            },
        )?;
    } else {
        legend.heading(&scenario.in_currency("Budget"))?;
        match budgets.len() {
            ..=LISTED_BUDGETS => budgets
                .iter()
                .rev()
                .try_for_each(|&b| legend.entry(Mark::Dot(shade(share(b, &range))), &brief(b)))?,
            _ => legend.scale(|share| brief(range.start + share * (range.end - range.start)))?,
        }
    }
    Ok(())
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
        .try_for_each(|(mark, _, label)| legend.entry(*mark, label))?;
    if scenario.cells.len() > 1 {
        legend.note("A plan has the colour of the smallest budget that chose it.")?;
    }
    if scenario.model.objectives().len() > 2 {
        legend.note("A plan that looks beaten here may be better in another objective.")?;
    }
    Ok(())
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

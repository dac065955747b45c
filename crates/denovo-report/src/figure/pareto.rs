//! One objective against another: what the plans of each budget reach, and where others may lie.

use std::collections::HashSet;

use plotters::prelude::*;

use super::shown_fronts::{SharedFront, ShownFronts};
use crate::canvas::{
    ACCENT, Area, Chart, Drawn, INK, MAIN, OTHER, axis, brief, chart, font, label_room, pixel,
};
use crate::frame::Frame;
use crate::front::{Found, Plane};
use crate::labels::Bounds;
use crate::legend::{Legend, Mark};
use crate::polygon::{HalfPlane, Spot};
use crate::scenario::{ScenarioRun, axis_name, is_same};

/// More plans than this get small dots, so that they do not run together into a line.
const LARGE_DOTS: usize = 120;
const LABEL: i32 = 27;

pub(super) fn draw(
    root: &Frame,
    legend: &mut Legend,
    scenario: &ScenarioRun,
    x: usize,
    y: usize,
) -> Drawn {
    let plane = Plane::new(scenario, [x, y], []);
    let shown = ShownFronts::new(scenario, &plane);
    let ideal = scenario.best(scenario.focus);
    let marks = landmarks(scenario, &ideal);
    let points = || shown.fronts.iter().flat_map(|front| &front.front.points);
    let spots = || {
        let others =
            (shown.beaten.iter().copied()).chain(marks.iter().map(|mark| plane.spot(mark.1)));
        points().map(|point| point.spot).chain(others)
    };
    let [x_axis, y_axis] = [0, 1].map(|k| axis(spots().map(|spot| plane.values(spot)[k])));
    let objectives = scenario.model.objectives();
    let title = format!(
        "{} against {}",
        objectives[y].label(),
        objectives[x].label()
    );
    let budget = scenario
        .focus_budget()
        .filter(|_| scenario.cells.len() == 1);
    let plot = root.headings(&title, &scenario.subtitle(budget))?;
    let name = |k| axis_name(&scenario.model, k);
    let room = label_room(&y_axis);
    let chart = chart(&plot, (x_axis, Some(&name(x))), (y_axis, &name(y)), room)?;
    draw_fronts(root, &chart, &plane, &shown)?;
    (marks.iter())
        .try_for_each(|(mark, values, _)| mark.draw(root, pixel(&chart, values[x], values[y])))?;
    let mut unplaced = Vec::new();
    if let Some(focused) =
        (shown.fronts.iter()).rfind(|front| front.budget <= scenario.focus.budget)
    {
        let design = marks.iter().find(|mark| matches!(mark.0, Mark::Design));
        let design = design.map(|mark| plane.spot(mark.1));
        unplaced = label_key_plans(
            root,
            &chart,
            (scenario, &plane),
            [x, y],
            &focused.front.points,
            design,
        )?;
    }

    explain_fronts(legend, scenario, &shown.fronts);
    if !shown.beaten.is_empty() {
        legend.entry(Mark::Speck(OTHER), "Beaten in these two objectives");
    }
    if points().any(|point| !point.is_proven) {
        legend.entry(Mark::Ring(MAIN), "Not proven optimal");
    }
    explain_landmarks(legend, scenario, &marks);
    unplaced
        .iter()
        .for_each(|label| legend.note(&format!("{label}.")));
    if shown.count > shown.fronts.len() {
        legend.note(&format!(
            "{} of {} different fronts.",
            shown.fronts.len(),
            shown.count
        ));
    }
    Ok(())
}

/// From cold to warm with the budget. Neighbours differ in hue and in lightness.
fn colour(at: usize, count: usize) -> RGBColor {
    const RISING: [RGBColor; 6] = [
        RGBColor(51, 34, 136),
        RGBColor(86, 180, 233),
        RGBColor(17, 119, 51),
        RGBColor(230, 159, 0),
        RGBColor(204, 102, 119),
        RGBColor(90, 20, 50),
    ];
    match count {
        1 => MAIN,
        _ => RISING[at % RISING.len()],
    }
}

/// Opaque, so that the regions of several budgets do not add up to a dark one.
fn tint(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let pale = |part: u8| u8::MAX - (u8::MAX - part) / 4;
    RGBColor(pale(red), pale(green), pale(blue))
}

fn draw_fronts(root: &Area, chart: &Chart, plane: &Plane, shown: &ShownFronts) -> Drawn {
    let place = |spot: Spot| {
        let [x, y] = plane.values(spot);
        pixel(chart, x, y)
    };
    // A larger budget affords the plans of a smaller one too, so the smaller is drawn over it.
    let fronts = || {
        let numbered = shown.fronts.iter().enumerate().rev();
        numbered.map(|(at, drawn)| (&drawn.front, colour(at, shown.fronts.len())))
    };
    for (front, colour) in fronts() {
        let outline = plane.open(front).into_iter().map(|spot| plane.values(spot));
        let outline = within(chart, outline.collect());
        if !outline.is_empty() {
            let pixels = outline.into_iter().map(|[x, y]| pixel(chart, x, y));
            root.draw(&Polygon::new(Vec::from_iter(pixels), tint(colour)))?;
        }
    }
    let mut painted = HashSet::new();
    for spot in shown.beaten.iter().copied().map(place) {
        if painted.insert((spot.0 / 5, spot.1 / 5)) {
            Mark::Speck(OTHER).draw(root, spot)?;
        }
    }
    for (front, colour) in fronts() {
        let mut line = Vec::from_iter(plane.line(&front.points).into_iter().map(place));
        line.dedup();
        (line.windows(2))
            .try_for_each(|ends| root.draw(&PathElement::new(ends, colour.stroke_width(4))))?;
    }
    let has_specks = fronts().any(|(front, _)| front.points.len() > LARGE_DOTS);
    for (front, colour) in fronts() {
        painted.clear();
        for point in &front.points {
            let spot = place(point.spot);
            let mark = match has_specks && point.is_proven {
                true => Mark::Speck(colour),
                false => Mark::point(colour, point.is_proven),
            };
            if painted.insert((spot.0 / 5, spot.1 / 5)) {
                mark.draw(root, spot)?;
            }
        }
    }
    Ok(())
}

/// The part of an outline that lies within the axes.
fn within(chart: &Chart, outline: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    let (x, y) = (chart.x_range(), chart.y_range());
    let edges = [
        ([1.0, 0.0], x.end),
        ([-1.0, 0.0], -x.start),
        ([0.0, 1.0], y.end),
        ([0.0, -1.0], -y.start),
    ];
    (edges.into_iter()).fold(outline, |outline, (normal, level)| {
        HalfPlane { normal, level }.clip(&outline)
    })
}

/// Names the two ends of a front and the design, and returns the labels that found no room.
fn label_key_plans(
    root: &Frame,
    chart: &Chart,
    (scenario, plane): (&ScenarioRun, &Plane),
    [x, y]: [usize; 2],
    front: &[Found],
    design: Option<Spot>,
) -> Drawn<Vec<String>> {
    let (goals, [first, .., last]) = (scenario.model.objectives(), front) else {
        return Ok(Vec::new());
    };
    let best = |axis: usize, point: &Found| {
        let (k, value) = ([x, y][axis], plane.values(point.spot)[axis]);
        let ideal = scenario
            .focus
            .ideal
            .get(k)
            .filter(|_| scenario.focus.is_proven);
        let found = if ideal.is_some_and(|&ideal| is_same(ideal, value)) {
            ""
        } else {
            " found"
        };
        // Larger budgets may do better in the same figure.
        let is_outdone = scenario.cells.iter().any(|cell| {
            let better = cell
                .ideal
                .get(k)
                .filter(|&&ideal| goals[k].sign * (ideal - value) > 0.0);
            cell.budget > scenario.focus.budget
                && better.is_some_and(|&ideal| !is_same(ideal, value))
        });
        let budget = scenario
            .focus
            .budget
            .filter(|_| is_outdone)
            .map(|sum| format!(" with {}", scenario.amount(sum)));
        format!(
            "Best {}{found}{}: {}",
            goals[k].label(),
            budget.unwrap_or_default(),
            brief(value)
        )
    };
    // The pixels run to the right and down, and these are the directions in which each objective gets better.
    let (across, down) = (goals[x].sign as i32, -goals[y].sign as i32);
    let ends = [
        (first.spot, best(0, first), INK, (-across, -down)),
        (last.spot, best(1, last), INK, (across, down)),
    ];
    let design = design.map(|spot| (spot, "Design".into(), ACCENT, (across, down)));
    let (within, mut unplaced) = (
        Bounds::of(chart.plotting_area().get_pixel_range()),
        Vec::new(),
    );
    for (spot, text, colour, side) in design.into_iter().chain(ends) {
        let [x, y] = plane.values(spot);
        if !root.label(
            &text,
            &font(LABEL).color(&colour),
            pixel(chart, x, y),
            side,
            within,
        )? && colour == INK
        {
            unplaced.push(text);
        }
    }
    Ok(unplaced)
}

fn explain_fronts(legend: &mut Legend, scenario: &ScenarioRun, fronts: &[SharedFront]) {
    let meaning = match (scenario.is_complete(), scenario.is_mixable) {
        (true, _) if scenario.focus.budget.is_some() => "The best that the budget allows",
        (true, _) => "The best that any plan reaches",
        _ if fronts.iter().all(|drawn| drawn.front.points.len() == 1) => "The plans found",
        (false, true) => "Mixtures of the plans found",
        (false, false) => "What the plans found reach",
    };
    if let [only] = fronts {
        let has_corners = scenario.is_mixable && scenario.is_complete();
        legend.entry(
            Mark::Dot(MAIN),
            if has_corners {
                "Corner of the front"
            } else {
                "Plan"
            },
        );
        if only.front.points.len() > 1 {
            legend.entry(Mark::Stroke(MAIN), meaning);
        }
    } else {
        legend.heading(meaning);
        for (at, drawn) in fronts.iter().enumerate().rev() {
            let last = scenario.amount(drawn.last_budget.unwrap_or_default());
            let first = (drawn.budget.filter(|_| drawn.budget < drawn.last_budget))
                .map(|first| format!("{} to ", brief(first)));
            let mark = if drawn.front.points.len() > 1 {
                Mark::Stroke
            } else {
                Mark::Dot
            };
            legend.entry(
                mark(colour(at, fronts.len())),
                &format!("With {}{last}", first.unwrap_or_default()),
            );
        }
    }
    let regions = || fronts.iter().map(|front| front.front.bound.as_ref());
    if regions().flatten().any(|outline| !outline.is_empty()) {
        let swatch = Mark::Swatch(tint(colour(fronts.len() / 2, fronts.len())));
        legend.entry(swatch, "Other plans may lie here, up to the proven bound");
    }
    match regions().filter(Option::is_none).count() {
        0 => {}
        _ if !scenario.has_fronts() => {
            legend.note("The run chose one plan at each budget, and did not look for a front.")
        }
        all if all == fronts.len() => legend.note("No bound is drawn. Better plans may exist."),
        _ => legend.note("Where a line has no shade, better plans may exist too."),
    }
}

fn explain_landmarks(
    legend: &mut Legend,
    scenario: &ScenarioRun,
    marks: &[(Mark, &[f64], String)],
) {
    if let Some(budget) = scenario.focus_budget().filter(|_| !marks.is_empty()) {
        legend.heading(&format!("At {budget}"));
    }
    marks
        .iter()
        .for_each(|(mark, _, label)| legend.entry(*mark, label));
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

//! The best value of each objective against the budget, for one scenario in detail or for several together.

use denovo_model::Plan;
use denovo_model::format::{count, up_to_a_cent};
use denovo_run::Cell;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    ACCENT, Area, Chart, Drawn, MAIN, MUTED, PALETTE, TEXT, anchored, axis, bold, brief, chart,
    extent, fit, font, label_room, pixel,
};
use crate::frame::{Frame, Subtitle};
use crate::labels::Bounds;
use crate::legend::{BADGE, Legend, Mark};
use crate::scenario::{ScenarioRun, axis_name, caveats, is_same};

/// With more budgets than this, a dot for each would only thicken the line.
const DOTTED_BUDGETS: usize = 60;

pub(super) fn has_values(scenario: &ScenarioRun) -> bool {
    answered(scenario).next().is_some()
}

fn answered<'a>(
    scenario: &ScenarioRun<'a>,
) -> impl DoubleEndedIterator<Item = (f64, &'a Cell)> + use<'a> {
    scenario
        .cells
        .iter()
        .filter(|cell| !cell.ideal.is_empty())
        .filter_map(|cell| Some((cell.budget?, cell)))
}

/// The one plan that a method without weights chose in `cell`.
fn chosen<'a>(scenario: &ScenarioRun<'a>, cell: &Cell) -> Option<&'a Plan> {
    cell.rows
        .first()
        .filter(|row| row.weights.is_none() && scenario.run.manifest.front.is_none())?
        .plan
        .map(|id| &*scenario.run.plans[id])
}

pub(super) fn draw(root: &Frame, legend: &mut Legend, scenarios: &[ScenarioRun]) -> Drawn {
    let (first, is_alone) = (&scenarios[0], scenarios.len() == 1);
    let together = Subtitle {
        caveat: caveats(first.run, &first.run.cells).join(" "),
        ..Subtitle::of(&first.model, [])
    };
    let subtitle = if is_alone {
        first.subtitle(None)
    } else {
        together
    };
    let plot = root.headings("The best of each objective, by budget", &subtitle)?;
    let shown = &scenarios[..scenarios.len().min(PALETTE.len())];
    let values = |k: usize| {
        let ideals = shown.iter().flat_map(move |scenario| {
            answered(scenario).map(move |(_, cell)| scenario.best(cell)[k])
        });
        let cells = first.cells.iter().filter(move |_| is_alone);
        ideals.chain(cells.filter_map(move |cell| Some(chosen(first, cell)?.values[k])))
    };
    let y_axis = |k: usize| axis(values(k));
    let is_flat = |&k: &usize| is_same(extent(values(k)).start, extent(values(k)).end);
    let (mut flat, mut drawn): (Vec<_>, Vec<_>) =
        (0..first.model.objectives().len()).partition(is_flat);
    if drawn.is_empty() {
        drawn = std::mem::take(&mut flat);
    }
    let count = drawn.len();
    let x_axis = axis(shown.iter().flat_map(answered).map(|(budget, _)| budget));
    let room = drawn
        .iter()
        .map(|&k| label_room(&y_axis(k)))
        .max()
        .unwrap_or(0)
        - 40;
    let columns = if root.is_narrow() {
        count.div_ceil(4)
    } else {
        (count as f64 / 3.0).sqrt().ceil() as usize
    };
    let (panels, foot) = plot.split_vertically(plot.dim_in_pixel().1 - 40);
    let middle = (foot.dim_in_pixel().0 as i32 / 2, 20);
    foot.draw_text(
        &first.in_currency("Budget"),
        &anchored(font(TEXT), HPos::Center),
        middle,
    )?;

    let steps = if is_alone { steps(first) } else { Vec::new() };
    let panels = panels.split_evenly((count.div_ceil(columns), columns));
    for (&k, panel) in drawn.iter().zip(&panels) {
        let name = axis_name(&first.model, k);
        panel.draw_text(
            &fit(&name, &bold(TEXT), panel.dim_in_pixel().0 as i32 - room),
            &bold(TEXT),
            (room, 5),
        )?;
        let below_name = panel.margin(30, 0, 0, 0);
        let mut chart = chart(
            &below_name,
            (x_axis.clone(), Some("")),
            (y_axis(k), ""),
            room,
        )?;
        for (scenario, colour) in shown.iter().zip(PALETTE).rev() {
            curve(
                root,
                &mut chart,
                scenario,
                k,
                if is_alone { MAIN } else { colour },
            )?;
        }
        if is_alone {
            annotate(
                root,
                legend,
                &mut chart,
                first,
                k,
                if k == drawn[0] { &steps } else { &[] },
            )?;
        }
    }
    let is_proven = shown
        .iter()
        .flat_map(answered)
        .all(|(_, cell)| cell.is_proven);
    let found = if is_proven { "" } else { " found" };
    explain(legend, scenarios, &steps);
    for k in flat {
        let (name, value) = (first.objective_name(k), brief(extent(values(k)).start));
        legend.note(&format!(
            "The best {name}{found} is {value} at every budget."
        ));
    }
    Ok(())
}

/// Steps, unless plans can be mixed: a plan stays affordable as the budget grows, but a slope may be out of reach.
fn curve(
    root: &Area,
    chart: &mut Chart,
    scenario: &ScenarioRun,
    k: usize,
    colour: RGBColor,
) -> Drawn {
    let mut points: Vec<_> = answered(scenario)
        .map(|(budget, cell)| (budget, scenario.best(cell)[k], cell.is_proven))
        .collect();
    let dots = points.clone();
    // From the budget that is enough, the best value is that of every larger one.
    if let Some(enough) = exactly_enough(scenario, k) {
        let later = points.partition_point(|point| point.0 < enough);
        let best = points
            .get(later)
            .filter(|point| point.2 && later > 0)
            .map(|point| (enough, point.1, true));
        points.splice(later..later, best);
    }
    for pair in points.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        if scenario.is_mixable {
            let line = [(from.0, from.1), (to.0, to.1)];
            chart.draw_series(LineSeries::new(line, colour.stroke_width(4)))?;
            continue;
        }
        chart.draw_series(LineSeries::new(
            [(from.0, from.1), (to.0, from.1)],
            colour.stroke_width(4),
        ))?;
        chart.draw_series(LineSeries::new(
            [(to.0, from.1), (to.0, to.1)],
            colour.mix(0.35).stroke_width(2),
        ))?;
    }
    let dotted = dots
        .iter()
        .filter(|&&(_, _, is_proven)| points.len() <= DOTTED_BUDGETS || !is_proven);
    dotted.into_iter().try_for_each(|&(x, y, is_proven)| {
        Mark::point(colour, is_proven).draw(root, pixel(chart, x, y))
    })
}

fn exactly_enough(scenario: &ScenarioRun, k: usize) -> Option<f64> {
    scenario.found.thresholds.as_ref()?.enough[k]
}

/// The budgets within those of the run from which something pays, each with all that does.
fn steps<'a>(scenario: &ScenarioRun<'a>) -> Vec<(f64, Vec<&'a str>)> {
    let drawn = extent(answered(scenario).map(|(budget, _)| budget));
    let all = scenario
        .found
        .thresholds
        .iter()
        .flat_map(|found| found.steps.chunk_by(|a, b| is_same(a.1, b.1)));
    let steps = all.map(|alike| (alike[0].1, alike.iter().map(|(name, _)| &**name).collect()));
    steps
        .filter(|(budget, _)| (drawn.start..=drawn.end).contains(budget))
        .collect()
}

/// Marks the method's own plans, the `steps`, and where more money stops helping.
fn annotate(
    root: &Frame,
    legend: &mut Legend,
    chart: &mut Chart,
    scenario: &ScenarioRun,
    k: usize,
    steps: &[(f64, Vec<&str>)],
) -> Drawn {
    for (budget, plan) in
        answered(scenario).filter_map(|(budget, cell)| Some((budget, chosen(scenario, cell)?)))
    {
        Mark::Swatch(ACCENT).draw(root, pixel(chart, budget, plan.values[k]))?;
    }
    let (within, enough) = (
        Bounds::of(chart.plotting_area().get_pixel_range()),
        enough(scenario, k),
    );
    let (low, high) = (chart.y_range().start, chart.y_range().end);
    let lines = steps.iter().map(|step| (step.0, MUTED.stroke_width(2)));
    for (budget, style) in lines.chain(
        enough
            .iter()
            .map(|enough| (enough.0, ACCENT.stroke_width(3))),
    ) {
        chart.draw_series(DashedLineSeries::new(
            [(budget, low), (budget, high)],
            12,
            8,
            style,
        ))?;
    }
    // The curve ends on the better side, and begins on the other.
    let (worse, better) = match scenario.model.objectives()[k].sign > 0.0 {
        true => (within.1.1 - 2 * BADGE, within.0.1 + 2 * BADGE),
        false => (within.0.1 + 2 * BADGE, within.1.1 - 2 * BADGE),
    };
    for ((budget, _), number) in steps.iter().zip(1..) {
        let x = pixel(chart, *budget, low).0;
        root.badge(
            number,
            (
                x,
                if x < within.0.0.midpoint(within.1.0) {
                    better
                } else {
                    worse
                },
            ),
            within,
            false,
        )?;
    }
    if let Some((budget, text)) = enough
        && !root.label(
            &text,
            &font(TEXT).color(&ACCENT),
            (pixel(chart, budget, low).0, worse),
            (1, 0),
            within,
        )?
    {
        legend.entry(
            Mark::Dashes(ACCENT),
            &format!("{}: {text}", scenario.model.objectives()[k].label()),
        );
    }
    Ok(())
}

/// The budget within those of the run from which more does not help, and its label.
fn enough(scenario: &ScenarioRun, k: usize) -> Option<(f64, String)> {
    let (first, (last, best)) = (
        answered(scenario).next()?.0,
        answered(scenario).next_back()?,
    );
    if let Some(enough) = exactly_enough(scenario, k) {
        let text = format!("no gain beyond {}", scenario.amount(up_to_a_cent(enough)));
        return (first..=last).contains(&enough).then_some((enough, text));
    }
    let level = (answered(scenario).rev())
        .take_while(|(_, cell)| cell.is_proven && is_same(cell.ideal[k], best.ideal[k]));
    let (from, _) = level.last().filter(|&(budget, _)| budget < last)?;
    Some((
        from,
        format!("no gain from {} to {}", brief(from), scenario.amount(last)),
    ))
}

fn explain_steps(legend: &mut Legend, scenario: &ScenarioRun, steps: &[(f64, Vec<&str>)]) {
    if !steps.is_empty() {
        legend.heading(&format!(
            "What begins to pay in {}",
            scenario.model.objectives()[0].label()
        ));
    }
    for ((budget, names), number) in steps.iter().zip(1..) {
        legend.entry(
            Mark::Badge(number),
            &format!(
                "From {}: {}",
                scenario.amount(up_to_a_cent(*budget)),
                names.join(", and ")
            ),
        );
    }
    if let Some(open @ 1..) = scenario.found.thresholds.as_ref().map(|found| found.open) {
        legend.note(&format!(
            "Not proven in time, and so not marked: {}.",
            count(open, "threshold")
        ));
    }
}

fn explain(legend: &mut Legend, scenarios: &[ScenarioRun], steps: &[(f64, Vec<&str>)]) {
    if let [scenario] = scenarios {
        let is_proven = answered(scenario).all(|(_, cell)| cell.is_proven);
        legend.entry(
            Mark::Dot(MAIN),
            if is_proven {
                "Best at this budget"
            } else {
                "Best found at this budget"
            },
        );
        legend.entry(Mark::Stroke(MAIN), "At least this good between two budgets");
        if scenario
            .cells
            .iter()
            .any(|cell| chosen(scenario, cell).is_some())
        {
            legend.entry(
                Mark::Swatch(ACCENT),
                &format!("The {} method's plan", scenario.run.method),
            );
        }
    } else {
        legend.heading("Scenario");
        scenarios
            .iter()
            .zip(PALETTE)
            .for_each(|(scenario, colour)| legend.entry(Mark::Dot(colour), scenario.id));
        let unshown = scenarios.len().saturating_sub(PALETTE.len());
        let more = if unshown > 0 {
            format!(" {unshown} more have only their own figures.")
        } else {
            String::new()
        };
        legend.note(&format!(
            "Where scenarios agree, the first hides the others.{more}"
        ));
    }
    if scenarios
        .iter()
        .flat_map(answered)
        .any(|(_, cell)| !cell.is_proven)
    {
        legend.entry(Mark::Ring(MAIN), "Not proven");
    }
    if let [scenario] = scenarios {
        explain_steps(legend, scenario, steps);
    }
    for scenario in scenarios {
        let is_infeasible = |cell: &&Cell| {
            cell.rows
                .iter()
                .all(|row| row.status == denovo_model::Status::Infeasible)
        };
        let whose = if scenarios.len() > 1 {
            format!(" in {}", scenario.id)
        } else {
            String::new()
        };
        if let Some(budget) = scenario
            .cells
            .iter()
            .rfind(is_infeasible)
            .and_then(|cell| cell.budget)
        {
            legend.note(&match scenario
                .found
                .thresholds
                .as_ref()
                .and_then(|found| found.least)
            {
                Some(least) => format!(
                    "The least budget with a plan{whose} is {}.",
                    scenario.amount(up_to_a_cent(least))
                ),
                None => format!("No plan at {} or less{whose}.", scenario.amount(budget)),
            });
        }
    }
}

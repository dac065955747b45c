//! The best value of each objective against the budget, for one scenario in detail or for several together.

use denovo_model::Plan;
use denovo_model::format::number;
use denovo_run::Cell;
use denovo_tables::plan::reached;
use indexmap::IndexSet;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    ACCENT, Area, Chart, Drawn, MAIN, PALETTE, Subtitle, TEXT, anchored, axis, bold, brief, chart,
    extent, fit, font, headings, label_room, pixel, width,
};
use crate::legend::{Legend, Mark};
use crate::scenario::{ScenarioRun, caveats, is_same};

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

pub(super) fn draw<B: DrawingBackend>(root: &Area<B>, scenarios: &[ScenarioRun]) -> Drawn<B> {
    let (first, is_alone) = (&scenarios[0], scenarios.len() == 1);
    let together = Subtitle {
        about: first
            .has_titles
            .then(|| first.model.spec().name.clone().unwrap_or_default()),
        caveat: caveats(first.run, &first.run.cells).join(" "),
    };
    let subtitle = if is_alone {
        first.subtitle(None)
    } else {
        together
    };
    let (plot, side) = headings(root, "The best of each objective, by budget", &subtitle)?;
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
    let columns = (count as f64 / 3.0).sqrt().ceil() as usize;
    let (panels, foot) = plot.split_vertically(plot.dim_in_pixel().1 - 40);
    let middle = (foot.dim_in_pixel().0 as i32 / 2, 20);
    foot.draw_text(
        &first.in_currency("Budget"),
        &anchored(font(TEXT), HPos::Center),
        middle,
    )?;

    let mut discounts = Vec::new();
    let panels = panels.split_evenly((count.div_ceil(columns), columns));
    for (&k, panel) in drawn.iter().zip(&panels) {
        let name = format!("{}, {}", first.objective_name(k), first.direction(k));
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
            annotate(root, &mut chart, first, k, &mut discounts)?;
        }
    }
    let mut legend = Legend::new(side);
    let is_proven = shown
        .iter()
        .flat_map(answered)
        .all(|(_, cell)| cell.is_proven);
    let found = if is_proven { "" } else { " found" };
    for k in flat {
        let (name, value) = (first.objective_name(k), brief(extent(values(k)).start));
        legend.note(&format!(
            "The best {name}{found} is {value} at every budget."
        ))?;
    }
    explain(legend, scenarios, &discounts)
}

/// Steps, unless plans can be mixed: a plan stays affordable as the budget grows, but a slope may be out of reach.
fn curve<B: DrawingBackend>(
    root: &Area<B>,
    chart: &mut Chart<B>,
    scenario: &ScenarioRun,
    k: usize,
    colour: RGBColor,
) -> Drawn<B> {
    let points: Vec<_> = answered(scenario)
        .map(|(budget, cell)| (budget, scenario.best(cell)[k], cell.is_proven))
        .collect();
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
    let dotted = points
        .iter()
        .filter(|&&(_, _, is_proven)| points.len() <= DOTTED_BUDGETS || !is_proven);
    dotted.into_iter().try_for_each(|&(x, y, is_proven)| {
        Mark::point(colour, is_proven).draw(root, pixel(chart, x, y))
    })
}

/// Marks the method's own plans, where discounts start, and where more money stops helping.
fn annotate<B: DrawingBackend>(
    root: &Area<B>,
    chart: &mut Chart<B>,
    scenario: &ScenarioRun,
    k: usize,
    discounts: &mut Vec<String>,
) -> Drawn<B> {
    let (mut previous, mut marked): (Option<&Plan>, _) = (None, IndexSet::new());
    for (budget, cell) in answered(scenario) {
        let points = chosen(scenario, cell);
        points.iter().try_for_each(|plan| {
            Mark::Swatch(ACCENT).draw(root, pixel(chart, budget, plan.values[k]))
        })?;
        let best = || {
            let best = scenario.best(cell)[k];
            scenario
                .points(cell)
                .into_iter()
                .map(|point| point.plan)
                .find(|plan| is_same(plan.values[k], best))
        };
        let Some(plan) = points.or_else(best) else {
            continue;
        };
        let (x, y) = pixel(chart, budget, plan.values[k]);
        let started = previous
            .replace(plan)
            .into_iter()
            .flat_map(|before| new_discounts(scenario, before, plan))
            .filter(|discount| marked.insert(discount.clone()));
        for (discount, shift) in started.take(3).zip((0..).step_by(40)) {
            if !discounts.contains(&discount) {
                discounts.push(discount.clone());
            }
            let number = 1 + discounts
                .iter()
                .take_while(|known| **known != discount)
                .count();
            Mark::Badge(number).draw(root, (x - 28 - shift, y - 28))?;
        }
    }

    let Some((last_budget, last)) = answered(scenario).next_back() else {
        return Ok(());
    };
    let level = answered(scenario)
        .rev()
        .take_while(|(_, cell)| cell.is_proven && is_same(cell.ideal[k], last.ideal[k]));
    let Some((enough, _)) = level.last().filter(|&(budget, _)| budget < last_budget) else {
        return Ok(());
    };
    let (low, high) = (chart.y_range().start, chart.y_range().end);
    chart.draw_series(DashedLineSeries::new(
        [(enough, low), (enough, high)],
        12,
        8,
        ACCENT.stroke_width(3),
    ))?;
    let (label, style) = (
        format!(
            "no gain from {} to {}",
            brief(enough),
            scenario.amount(last_budget)
        ),
        anchored(font(TEXT).color(&ACCENT), HPos::Left),
    );
    let is_level_low = last.ideal[k] - low < 0.3 * (high - low);
    let ((x, y), right) = (
        pixel(chart, enough, if is_level_low { high } else { low }),
        pixel(chart, chart.x_range().end, low).0,
    );
    let x = if x + 12 + width(&label, &style) > right {
        x - 12 - width(&label, &style)
    } else {
        x + 12
    };
    root.draw_text(&label, &style, (x, y + if is_level_low { 26 } else { -26 }))
}

/// The falling breaks whose price `after` pays, and that `before` reaches in no period.
fn new_discounts(scenario: &ScenarioRun, before: &Plan, after: &Plan) -> IndexSet<String> {
    let model = &scenario.model;
    let currency = model.spec().currency.as_deref().unwrap_or_default();
    let started = model.orders(after).into_iter().filter_map(|order| {
        let (t, source) = (order.period_index, order.source);

        let earlier =
            (before.decisions.ordered.iter()).filter_map(|period| period.get(source).copied());
        let earlier = earlier.reduce(f64::max)?;
        let [old, new] =
            [earlier, order.quantity].map(|quantity| reached(model, t, source, quantity));
        let from = new.from?;
        (order.quantity > earlier && new.price < old.price).then(|| {
            let price = format!("{} {currency}", number(new.price));
            let name = model.source_label(source);
            format!("{name}: from {}, {} each", number(from), price.trim_end())
        })
    });
    started.collect()
}

fn explain<B: DrawingBackend>(
    mut legend: Legend<B>,
    scenarios: &[ScenarioRun],
    discounts: &[String],
) -> Drawn<B> {
    if let [scenario] = scenarios {
        let is_proven = answered(scenario).all(|(_, cell)| cell.is_proven);
        legend.entry(
            Mark::Dot(MAIN),
            if is_proven {
                "Best at this budget"
            } else {
                "Best found at this budget"
            },
        )?;
        legend.entry(Mark::Stroke(MAIN), "At least this good between two budgets")?;
        if scenario
            .cells
            .iter()
            .any(|cell| chosen(scenario, cell).is_some())
        {
            legend.entry(
                Mark::Swatch(ACCENT),
                &format!("The {} method's plan", scenario.run.method),
            )?;
        }
    } else {
        legend.heading("Scenario")?;
        scenarios
            .iter()
            .zip(PALETTE)
            .try_for_each(|(scenario, colour)| legend.entry(Mark::Dot(colour), scenario.id))?;
        let unshown = scenarios.len().saturating_sub(PALETTE.len());
        let more = if unshown > 0 {
            format!(" {unshown} more have only their own figures.")
        } else {
            String::new()
        };
        legend.note(&format!(
            "Where scenarios agree, the first hides the others.{more}"
        ))?;
    }
    if scenarios
        .iter()
        .flat_map(answered)
        .any(|(_, cell)| !cell.is_proven)
    {
        legend.entry(Mark::Ring(MAIN), "Not proven")?;
    }
    if !discounts.is_empty() {
        legend.heading("The first plan with a discount")?;
    }
    discounts
        .iter()
        .zip(1..)
        .try_for_each(|(discount, number)| legend.entry(Mark::Badge(number), discount))?;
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
            legend.note(&format!(
                "No plan at {} or less{whose}.",
                scenario.amount(budget)
            ))?;
        }
    }
    Ok(())
}

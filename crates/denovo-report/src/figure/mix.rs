//! What is made, plan by plan along the front or budget by budget.

use plotters::prelude::DrawingBackend;

use super::changes;
use super::sequence::Sequence;
use super::stack::{self, Series};
use crate::canvas::{Area, Drawn, PALETTE, extent};
use crate::legend::Legend;
use crate::scenario::ScenarioRun;

/// Bars in which "other" is more than this share hide more than they show.
const LARGEST_OTHER: f64 = 1.0 / 3.0;

pub(super) fn draw<B: DrawingBackend>(root: &Area<B>, scenario: &ScenarioRun) -> Drawn<B> {
    let sequence = Sequence::new(scenario);
    let series = ranked_products(scenario).into_iter().map(|j| Series {
        name: scenario.model.products()[j].label(),
        values: sequence
            .plans
            .iter()
            .map(|plan| plan.quantities[j])
            .collect(),
    });
    let series: Vec<_> = series.collect();
    let (plot, side) = sequence.headings(root, scenario, "What is made")?;
    compare(
        root,
        (&plot, &mut Legend::new(side)),
        &sequence,
        &series,
        "Quantity made",
        "products",
    )
}

/// Draws `series` over the plans of `sequence`: as stacked bars if the colours suffice, or else by what changes.
pub(super) fn compare<B: DrawingBackend>(
    root: &Area<B>,
    (plot, legend): (&Area<B>, &mut Legend<B>),
    sequence: &Sequence,
    series: &[Series],
    y_name: &str,
    kind: &str,
) -> Drawn<B> {
    let sum = |series: &[Series]| series.iter().flat_map(|series| &series.values).sum::<f64>();
    let others = series.get(PALETTE.len()..).unwrap_or_default();
    let has_changes = series.iter().any(|series| changes::change(series) > 0.0);
    if has_changes && sum(others) > LARGEST_OTHER * sum(series) {
        legend.heading(y_name)?;
        changes::draw(plot, legend, sequence, series, kind)?;
    } else {
        let room = stack::axis_room(series, sequence.plans.len());
        stack::draw(
            root,
            plot,
            series,
            (&sequence.labels, &sequence.axis_name),
            (y_name, room),
        )?;
        stack::explain(legend, series, kind)?;
    }
    sequence.explain(legend)
}

/// Those that vary most in the whole run come first, so that all its figures give them the same colours.
fn ranked_products(scenario: &ScenarioRun) -> Vec<usize> {
    let interest = |j: usize| {
        let range = extent(scenario.run.plans.iter().map(|plan| plan.quantities[j]));
        range.end - range.start + 0.05 * range.end
    };
    let products = 0..scenario.model.products().len();
    let mut ranked: Vec<_> = products.map(|j| (interest(j), j)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().map(|(_, j)| j).collect()
}

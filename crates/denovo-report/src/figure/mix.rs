//! What is sold, plan by plan along the front or budget by budget.

use denovo_model::{Model, Plan};
use denovo_tables::plan::on_sale;

use super::changes;
use super::sequence::Sequence;
use super::stack::{self, Series};
use crate::canvas::{Area, Drawn, PALETTE, extent};
use crate::frame::Frame;
use crate::legend::Legend;
use crate::scenario::ScenarioRun;

/// Bars in which "other" is more than this share hide more than they show.
const LARGEST_OTHER: f64 = 1.0 / 3.0;
/// Nor can a change be seen that is less than this share of a bar.
const SMALLEST_CHANGE: f64 = 0.1;

pub(super) fn draw(root: &Frame, legend: &mut Legend, scenario: &ScenarioRun) -> Drawn {
    let sequence = Sequence::new(scenario);
    let model = &scenario.model;
    let sold = |plan: &Plan, j: usize| {
        let periods = plan.decisions.sold.iter().enumerate();
        periods.map(|(t, sold)| model.chance_at(t) * sold[j]).sum()
    };
    let on_sale = |&j: &usize| on_sale(model, j).is_sold;
    let all = || 0..model.products().len();
    let sales = ranked(scenario, &sequence, all().filter(on_sale), &sold);
    let making = ranked(scenario, &sequence, all(), &|plan, j| plan.quantities[j]);
    // Where every plan sells the same, they differ in what they make themselves.
    let varies = |series: &[Series]| series.iter().any(|series| changes::change(series) > 0.0);
    let (series, verb) = match varies(&sales) || !varies(&making) {
        true => (sales, "sold"),
        false => (making, "made"),
    };
    let plot = sequence.headings(root, scenario, &format!("What is {verb}"))?;
    let y_name = format!("Quantity {verb}");
    compare(
        root,
        (&plot, legend),
        &sequence,
        &series,
        &y_name,
        "products",
    )
}

/// Draws `series` over the plans of `sequence`: as stacked bars if the colours suffice, or else by what changes.
pub(super) fn compare(
    root: &Area,
    (plot, legend): (&Area, &mut Legend),
    sequence: &Sequence,
    series: &[Series],
    y_name: &str,
    kind: &str,
) -> Drawn {
    let sum = |series: &[Series]| series.iter().flat_map(|series| &series.values).sum::<f64>();
    let others = series.get(PALETTE.len()..).unwrap_or_default();
    let change = series.iter().map(changes::change).sum::<f64>() * sequence.plans.len() as f64;
    if change > 0.0
        && (sum(others) > LARGEST_OTHER * sum(series) || change < SMALLEST_CHANGE * sum(series))
    {
        legend.heading(y_name);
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
        stack::explain(legend, series, kind);
    }
    sequence.explain(legend);
    Ok(())
}

/// Those whose revenue varies most in the whole run come first, so that all its figures give them the same colours.
fn ranked<'a>(
    scenario: &'a ScenarioRun,
    sequence: &Sequence,
    products: impl Iterator<Item = usize>,
    amount: &dyn Fn(&Plan, usize) -> f64,
) -> Vec<Series<'a>> {
    let series = products.map(|j| {
        let (range, weight) = (
            extent(scenario.run.plans.iter().map(|plan| amount(plan, j))),
            weight_of(&scenario.model, j),
        );
        let values = sequence.plans.iter().map(|plan| amount(plan, j)).collect();
        let name = scenario.model.products()[j].label();
        (
            weight * (range.end - range.start + 0.05 * range.end),
            Series {
                name,
                values,
                weight,
            },
        )
    });
    let mut series: Vec<_> = series.collect();
    series.sort_by(|a, b| b.0.total_cmp(&a.0));
    series.into_iter().map(|(_, series)| series).collect()
}

/// A product's highest selling price. One without a price counts for little, but its changes still rank it.
pub(super) fn weight_of(model: &Model, j: usize) -> f64 {
    on_sale(model, j).highest_price.max(f64::EPSILON)
}

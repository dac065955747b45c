//! Today's given amounts against the designed portfolio. Bars are costs, since amounts have no common unit.

use denovo_model::{Material, Plan, Purchase, Status};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::lanes;
use crate::canvas::{Drawn, MAIN, OTHER, anchored, brief, extent, fit, font, pixel, widest};
use crate::frame::Frame;
use crate::legend::{Legend, Mark};
use crate::scenario::ScenarioRun;

const MOST_MATERIALS: usize = 14;

/// The plan to set against the given amounts and whether it is proven, if the run has both sides.
pub(super) fn designed(scenario: &ScenarioRun) -> Option<(Plan, bool)> {
    // With offers or periods, a given amount has no one cost to draw.
    scenario.model.has_one_purchase_list().then_some(())?;
    scenario
        .model
        .materials()
        .iter()
        .find(|material| material.given.is_some())?;
    if scenario.model.objectives().len() == 1 {
        return scenario
            .points(scenario.focus)
            .first()
            .map(|point| (point.plan.clone(), point.is_proven));
    }
    let design = scenario.landmarks?.design.as_ref()?;
    Some((
        scenario.model.price(design.quantities.clone()),
        design.status == Status::Optimal,
    ))
}

pub(super) fn draw(root: &Frame, legend: &mut Legend, scenario: &ScenarioRun) -> Drawn {
    let Some((plan, is_proven)) = designed(scenario) else {
        return Ok(());
    };
    let mut pairs = given_and_designed(scenario, &plan);
    let (all, given_cost) = (
        pairs.len(),
        pairs.iter().map(|(_, [given, _])| given.cost).sum(),
    );
    keep_largest_changes(&mut pairs);

    let plot = root.headings(
        "Given against designed resources",
        &scenario.subtitle(scenario.focus_budget()),
    )?;
    let style = anchored(font(26), HPos::Left);
    let bars = |(material, [given, designed]): &(&Material, [Purchase; 2])| {
        let (unit, stock) = (
            fit(material.unit.as_deref().unwrap_or("units"), &style, 140),
            material.stock.unwrap_or(0.0),
        );
        [
            (given.cost, given.used),
            (designed.cost, stock + designed.bought),
        ]
        .map(|(cost, amount)| {
            (
                cost,
                format!("{} for {} {unit}", brief(cost), brief(amount)),
            )
        })
    };
    let bars = Vec::from_iter(pairs.iter().map(bars));
    let dearest = extent(bars.iter().flatten().map(|bar| bar.0)).end;
    let beyond = widest(bars.iter().flatten().map(|bar| &bar.1), &style);
    let names = Vec::from_iter(
        pairs
            .iter()
            .map(|(material, _)| (material.label(), String::new())),
    );
    let mut chart = lanes::chart(
        root,
        &plot,
        &names,
        (0.0..dearest, &scenario.in_currency("Cost")),
        beyond,
    )?;
    let thickness = 0.42 * (pairs.len() as f64 / 4.0).min(1.0);
    for (lane, sides) in bars.iter().enumerate() {
        for ((cost, label), (colour, edge)) in
            sides.iter().zip([(OTHER, thickness), (MAIN, -thickness)])
        {
            let middle = lanes::middle(lane);
            chart.draw_series([Rectangle::new(
                [(0.0, middle), (*cost, middle + edge)],
                colour.filled(),
            )])?;
            let (x, y) = pixel(&chart, *cost, middle + edge / 2.0);
            root.draw_text(label, &style, (x + 10, y))?;
        }
    }
    explain_bars(legend, scenario, [given_cost, plan.spend], is_proven);
    if all > pairs.len() {
        legend.note(&format!("The {} largest changes of {all}.", pairs.len()));
    }
    Ok(())
}

fn given_and_designed<'a>(
    scenario: &'a ScenarioRun,
    plan: &Plan,
) -> Vec<(&'a Material, [Purchase; 2])> {
    let sides = scenario
        .model
        .materials()
        .iter()
        .zip(&plan.purchases)
        .filter_map(|(material, &designed)| {
            Some((
                material,
                [
                    material.purchase(material.given?, scenario.model.spec().surplus),
                    designed,
                ],
            ))
        });
    sides.collect()
}

fn explain_bars(
    legend: &mut Legend,
    scenario: &ScenarioRun,
    [given_cost, designed_cost]: [f64; 2],
    is_proven: bool,
) {
    let doubt = if is_proven { "" } else { " (not proven)" };
    legend.entry(
        Mark::Swatch(OTHER),
        &format!("Given today\n{} in all", scenario.amount(given_cost)),
    );
    legend.entry(
        Mark::Swatch(MAIN),
        &format!("Designed{doubt}\n{} in all", scenario.amount(designed_cost)),
    );
    legend.note("Each bar is what the resource costs.");
}

fn keep_largest_changes(pairs: &mut Vec<(&Material, [Purchase; 2])>) {
    let change = |[given, designed]: &[Purchase; 2]| designed.cost - given.cost;
    pairs.sort_by(|a, b| change(&b.1).abs().total_cmp(&change(&a.1).abs()));
    pairs.truncate(MOST_MATERIALS);
    pairs.sort_by(|a, b| change(&b.1).total_cmp(&change(&a.1)));
}

//! Today's given amounts against the designed portfolio. Bars are costs, since amounts have no common unit.

use denovo_model::{Material, Plan, Purchase, Status};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    Area, Drawn, MAIN, MUTED, OTHER, TEXT, anchored, brief, extent, fit, font, headings, width,
};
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

/// Writes the cost beside the end of its bar, and then the amount that it buys.
fn label_bar<B: DrawingBackend>(
    root: &Area<B>,
    material: &Material,
    [cost, amount]: [f64; 2],
    (x, y): (i32, i32),
) -> Drawn<B> {
    let (cost, style) = (brief(cost), anchored(font(26), HPos::Left));
    let amount = format!(
        "for {} {}",
        brief(amount),
        material.unit.as_deref().unwrap_or("units")
    );
    root.draw_text(&cost, &style, (x + 10, y))?;
    root.draw_text(
        &fit(&amount, &style, 240),
        &style.color(&MUTED),
        (x + 20 + width(&cost, &style), y),
    )
}

pub(super) fn draw<B: DrawingBackend>(root: &Area<B>, scenario: &ScenarioRun) -> Drawn<B> {
    let Some((plan, is_proven)) = designed(scenario) else {
        return Ok(());
    };
    let mut pairs = given_and_designed(scenario, &plan);
    let (all, given_cost) = (
        pairs.len(),
        pairs.iter().map(|(_, [given, _])| given.cost).sum(),
    );
    keep_largest_changes(&mut pairs);

    let (plot, side) = headings(
        root,
        "Given against designed resources",
        &scenario.subtitle(scenario.focus_budget()),
    )?;
    let style = font(TEXT);
    let room = pairs
        .iter()
        .map(|(material, _)| width(material.label(), &style))
        .max()
        .unwrap_or(0)
        .min(420)
        + 30;
    let dearest = extent(
        pairs
            .iter()
            .flat_map(|(_, sides)| sides.map(|side| side.cost)),
    )
    .end;
    let mut builder = ChartBuilder::on(&plot);
    builder
        .margin_right(40)
        .x_label_area_size(100)
        .y_label_area_size(room);
    let lanes = pairs.len().max(4) as f64;
    let mut chart = builder.build_cartesian_2d(
        0.0..if dearest > 0.0 { 1.45 * dearest } else { 1.0 },
        -lanes..0.0,
    )?;
    let mut mesh = chart.configure_mesh();
    mesh.disable_mesh()
        .y_labels(0)
        .x_labels(7)
        .axis_style(MUTED.stroke_width(2))
        .label_style(style.clone());
    mesh.x_desc(scenario.in_currency("Cost"))
        .x_label_formatter(&|cost| brief(*cost))
        .draw()?;

    for (lane, (material, [given, designed])) in pairs.iter().enumerate() {
        let middle = -0.5 - lane as f64;
        let (x, y) = chart.backend_coord(&(0.0, middle));
        root.draw_text(
            &fit(material.label(), &style, room - 30),
            &anchored(style.clone(), HPos::Right),
            (x - 16, y),
        )?;
        for (cost, amount, colour, edge) in [
            (given.cost, given.used, OTHER, 0.4),
            (
                designed.cost,
                material.stock.unwrap_or(0.0) + designed.bought,
                MAIN,
                -0.4,
            ),
        ] {
            chart.draw_series([Rectangle::new(
                [(0.0, middle), (cost, middle + edge)],
                colour.filled(),
            )])?;
            let (x, y) = chart.backend_coord(&(cost, middle + edge / 2.0));
            label_bar(root, material, [cost, amount], (x, y))?;
        }
    }

    let mut legend = Legend::new(side);
    explain_bars(&mut legend, scenario, [given_cost, plan.spend], is_proven)?;
    if all > pairs.len() {
        legend.note(&format!("The {} largest changes of {all}.", pairs.len()))
    } else {
        Ok(())
    }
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

fn explain_bars<B: DrawingBackend>(
    legend: &mut Legend<B>,
    scenario: &ScenarioRun,
    [given_cost, designed_cost]: [f64; 2],
    is_proven: bool,
) -> Drawn<B> {
    let doubt = if is_proven { "" } else { " (not proven)" };
    legend.entry(
        Mark::Swatch(OTHER),
        &format!("Given today\n{} in all", scenario.amount(given_cost)),
    )?;
    legend.entry(
        Mark::Swatch(MAIN),
        &format!("Designed{doubt}\n{} in all", scenario.amount(designed_cost)),
    )?;
    legend.note("Each bar is what the resource costs.")
}

fn keep_largest_changes(pairs: &mut Vec<(&Material, [Purchase; 2])>) {
    let change = |[given, designed]: &[Purchase; 2]| designed.cost - given.cost;
    pairs.sort_by(|a, b| change(&b.1).abs().total_cmp(&change(&a.1).abs()));
    pairs.truncate(MOST_MATERIALS);
    pairs.sort_by(|a, b| change(&b.1).total_cmp(&change(&a.1)));
}

//! What is made, plan by plan along the front or budget by budget.

use denovo_model::Plan;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    Area, Drawn, MUTED, OTHER, PALETTE, TEXT, anchored, brief, chart, extent, fit, font,
    label_room, pixel, sheet, width,
};
use crate::legend::{Legend, Mark};
use crate::scene::Scene;

const MOST_BARS: usize = 50;

pub(super) fn draw<B: DrawingBackend>(root: &Area<B>, scene: &Scene) -> Drawn<B> {
    let by_budget =
        scene.cells.len() > 1 && scene.cells.iter().all(|cell| scene.points(cell).len() <= 1);
    let all: Vec<(f64, &Plan)> = if by_budget {
        scene
            .cells
            .iter()
            .filter_map(|cell| Some((cell.budget?, scene.points(cell).first()?.plan)))
            .collect()
    } else {
        scene
            .points(scene.focus)
            .iter()
            .map(|point| (point.plan.values[0], point.plan))
            .collect()
    };
    let count = all.len().min(MOST_BARS);
    let bars: Vec<_> = (0..count)
        .map(|bar| all[bar * (all.len() - 1) / (count - 1).max(1)])
        .collect();
    let named = named_products(scene);

    let (title, x_name, about) = match by_budget {
        true => (
            "What is made at each budget",
            scene.in_currency("Budget"),
            None,
        ),
        false => (
            "What is made along the front",
            format!("Plans, by {}", scene.objective_name(0)),
            scene.focus_budget(),
        ),
    };
    let (plot, side) = sheet(root, title, &scene.subtitle(about))?;
    let total = |plan: &Plan| plan.quantities.iter().sum::<f64>();
    let highest = extent(bars.iter().map(|(_, plan)| total(plan))).end;
    let y_axis = 0.0..if highest > 0.0 { 1.04 * highest } else { 1.0 };
    let spare = (4.0 - count as f64).max(0.0) / 2.0 + 0.6;
    let room = label_room(&y_axis);
    let mut chart = chart(
        &plot,
        (-spare..count as f64 - 1.0 + spare, None),
        (y_axis, "Quantity made"),
        room,
    )?;

    let style = anchored(font(TEXT), HPos::Center);
    let widest = bars
        .iter()
        .map(|&(label, _)| width(&brief(label), &style))
        .max()
        .unwrap_or(0);
    let pitch = (pixel(&chart, 1.0, 0.0).0 - pixel(&chart, 0.0, 0.0).0).max(1);
    for (bar, &(label, plan)) in bars.iter().enumerate() {
        let block = |low: f64, high: f64, colour: RGBColor| {
            Rectangle::new(
                [(bar as f64 - 0.42, low), (bar as f64 + 0.42, high)],
                colour.filled(),
            )
        };
        let mut low = 0.0;
        for (&j, colour) in named
            .iter()
            .zip(PALETTE)
            .filter(|&(&j, _)| plan.quantities[j] > 0.0)
        {
            chart.draw_series([block(low, low + plan.quantities[j], colour)])?;
            low += plan.quantities[j];
        }
        chart.draw_series(
            (total(plan) > low * (1.0 + 1e-9)).then(|| block(low, total(plan), OTHER)),
        )?;
        if bar % ((widest + 24) / pitch + 1) as usize == 0 {
            let (x, y) = pixel(&chart, bar as f64, 0.0);
            root.draw(&PathElement::new(
                [(x, y), (x, y + 8)],
                MUTED.stroke_width(2),
            ))?;
            root.draw_text(&brief(label), &style, (x, y + 30))?;
        }
    }
    let (x, y) = pixel(&chart, (count as f64 - 1.0) / 2.0, 0.0);
    root.draw_text(&fit(&x_name, &style, 1100), &style, (x, y + 80))?;

    let (mut legend, products) = (Legend::new(side), scene.model.products());
    if products.len() > named.len() {
        legend.entry(
            Mark::Swatch(OTHER),
            &format!(
                "Other products ({})",
                brief((products.len() - named.len()) as f64)
            ),
        )?;
    }
    named
        .iter()
        .zip(PALETTE)
        .rev()
        .try_for_each(|(&j, colour)| legend.entry(Mark::Swatch(colour), products[j].label()))?;
    if count < all.len() {
        legend.note(&format!(
            "{count} of {} plans, evenly by rank.",
            brief(all.len() as f64)
        ))
    } else {
        Ok(())
    }
}

/// The products that get a colour: those that vary most in the whole run, so that all its figures agree.
fn named_products(scene: &Scene) -> Vec<usize> {
    let interest = |j: usize| {
        let range = extent(scene.run.plans.iter().map(|plan| plan.quantities[j]));
        range.end - range.start + 0.05 * range.end
    };
    let mut ranked: Vec<_> = (0..scene.model.products().len())
        .map(|j| (interest(j), j))
        .collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked
        .into_iter()
        .take(PALETTE.len())
        .map(|(_, j)| j)
        .collect()
}

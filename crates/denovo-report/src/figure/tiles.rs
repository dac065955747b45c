//! The weights that a sweep of three objectives tried, coloured by the plan that it found there.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use plotters::prelude::*;

use super::triangle::{Triangle, Weights, plan_entry, plan_heading};
use crate::canvas::{Drawn, OTHER, PALETTE, brief, category, extent, shade, share};
use crate::frame::Frame;
use crate::labels::Bounds;
use crate::legend::{Legend, Mark};
use crate::scenario::ScenarioRun;

/// A finer grid is drawn at this one.
const FINEST_STEPS: u64 = 120;

/// With more plans than this, colour shows the first objective in place of the plan.
const LISTED_PLANS: usize = 2 * PALETTE.len();

pub(super) fn draw(root: &Frame, legend: &mut Legend, scenario: &ScenarioRun) -> Drawn {
    let about = scenario
        .focus_budget()
        .into_iter()
        .chain([format!("{} method", scenario.run.method)]);
    let subtitle = scenario.subtitle(about);
    let plot = root.headings("Which plan wins at which weights", &subtitle)?;
    let triangle = Triangle::within(&plot);
    let place = |weights| triangle.place(weights);

    let steps = scenario.run.manifest.settings["weight_steps"]
        .as_u64()
        .map(|steps| steps.clamp(1, FINEST_STEPS) as f64);
    let regions = regions(scenario, steps);
    let values = |id: usize| &scenario.run.plans[id].values;
    let plans: Vec<usize> = regions.iter().filter_map(|(plan, _)| *plan).collect();
    let (is_listed, range) = (
        plans.len() <= LISTED_PLANS,
        extent(plans.iter().map(|&id| values(id)[0])),
    );
    let colour = |id: usize| match plans.iter().position(|&plan| plan == id) {
        Some(rank) if is_listed => category(rank),
        _ => shade(share(values(id)[0], &range)),
    };
    for (plan, spots) in &regions {
        let fill = plan.map_or(OTHER, colour);
        spots.iter().try_for_each(|&spot| match steps {
            Some(steps) => plot.draw(&Polygon::new(tile(spot, steps).map(place), fill.filled())),
            None => Mark::Dot(fill).draw(&plot, place(spot)),
        })?;
    }
    triangle.draw_axes(&plot, &scenario.model)?;

    if is_listed {
        legend.heading(&plan_heading(&scenario.model, "Plan"));
        let (corner, within) = (plot.get_base_pixel(), Bounds::of(plot.get_pixel_range()));
        for (id, spots) in regions
            .iter()
            .filter_map(|(plan, spots)| Some(((*plan)?, spots)))
        {
            legend.entry(
                Mark::Swatch(colour(id)),
                &plan_entry(&format!("Plan {id}"), values(id)),
            );
            let (x, y) = place(middle(spots));
            root.badge(id, (corner.0 + x, corner.1 + y), within, true)?;
        }
    } else {
        legend.heading(&format!(
            "{} of the winning plan",
            scenario.objective_name(0)
        ));
        legend.scale(&range);
        let count = brief(scenario.points(scenario.focus).len() as f64);
        legend.note(&format!("{count} different plans win somewhere."));
    }
    if regions.len() > plans.len() {
        legend.entry(Mark::Swatch(OTHER), "No plan");
    }
    legend.note("The nearer a corner, the more its objective counts. Only the weights of the sweep were tried, so the borders are rough.");
    Ok(())
}

/// Each plan with the weights at which it wins, the largest region first.
fn regions(scenario: &ScenarioRun, steps: Option<f64>) -> Vec<(Option<usize>, Vec<Weights>)> {
    let grain = steps.unwrap_or(FINEST_STEPS as f64);
    let mut tiles = BTreeMap::new();
    for (weights, row) in scenario
        .focus
        .rows
        .iter()
        .filter_map(|row| Some((row.weights.as_deref()?, row)))
    {
        let total: f64 = weights.iter().sum();
        let [top, left] =
            [weights[0], weights[0] + weights[1]].map(|sum| (grain * sum / total).round());
        let spot = [top, left - top, grain - left].map(|share| share / grain);
        tiles
            .entry((top as u64, left as u64))
            .or_insert((row.plan, spot));
    }
    let mut regions: BTreeMap<_, Vec<_>> = BTreeMap::new();
    tiles
        .into_values()
        .for_each(|(plan, spot)| regions.entry(plan).or_default().push(spot));
    let mut regions: Vec<_> = regions.into_iter().collect();
    regions.sort_by_key(|(_, spots)| Reverse(spots.len()));
    regions
}

/// The hexagon of weights nearest to a point of the grid, cut off at the triangle's sides.
fn tile(centre: Weights, steps: f64) -> [Weights; 6] {
    [
        (0, 1.0),
        (2, -1.0),
        (1, 1.0),
        (0, -1.0),
        (2, 1.0),
        (1, -1.0),
    ]
    .map(|(towards, sign)| {
        let corner =
            [0, 1, 2].map(|k| centre[k] + sign * (f64::from(k == towards) - 1.0 / 3.0) / steps);
        let outside: f64 = corner.iter().map(|weight| weight.min(0.0)).sum();
        let inside = corner.iter().filter(|&&weight| weight > 0.0).count() as f64;
        corner.map(|weight| {
            if weight > 0.0 {
                (weight + outside / inside).clamp(0.0, 1.0)
            } else {
                0.0
            }
        })
    })
}

/// The spot nearest to the mean of `spots`, which need not itself lie among them.
fn middle(spots: &[Weights]) -> Weights {
    let mean =
        [0, 1, 2].map(|k| spots.iter().map(|spot| spot[k]).sum::<f64>() / spots.len() as f64);
    let distance = |spot: &Weights| (0..3).map(|k| (spot[k] - mean[k]).powi(2)).sum::<f64>();
    spots
        .iter()
        .copied()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .unwrap_or(mean)
}

//! The weights of three objectives, coloured by the plan that wins there.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    Area, Drawn, INK, MUTED, OTHER, PALETTE, Pixel, TEXT, anchored, bold, brief, extent, fit, font,
    headings, shade, share,
};
use crate::legend::{Legend, Mark};
use crate::scenario::ScenarioRun;

/// A finer grid is drawn at this one.
const FINEST_STEPS: u64 = 120;

/// With more plans than this, colour shows the first objective in place of the plan.
const LISTED_PLANS: usize = 2 * PALETTE.len();

type Weights = [f64; 3];

const CORNERS: [Weights; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// The outline, with the objective of each corner in a label of at most `room`.
fn draw_sides<B: DrawingBackend>(
    plot: &Area<B>,
    scenario: &ScenarioRun,
    corners: [Pixel; 3],
    room: i32,
) -> Drawn<B> {
    for (k, (corner, shift)) in corners.into_iter().zip([-40, 68, 68]).enumerate() {
        plot.draw(&PathElement::new(
            [corner, corners[(k + 1) % 3]],
            INK.stroke_width(2),
        ))?;
        let style = anchored(bold(TEXT), [HPos::Center, HPos::Left, HPos::Right][k]);
        let label = fit(
            &format!("All on {}", scenario.model.objectives()[k].id),
            &style,
            room,
        );
        plot.draw_text(
            &label,
            &style,
            (corner.0 + [0, -40, 40][k], corner.1 + shift),
        )?;
    }
    Ok(())
}

/// Along each side, the weight of the objective at the corner that the numbers rise towards.
fn draw_ticks<B: DrawingBackend>(
    plot: &Area<B>,
    scenario: &ScenarioRun,
    place: impl Fn(Weights) -> Pixel,
) -> Drawn<B> {
    // Each tick runs along the line on which its weight is constant.
    let sides = [
        (0, 1, (-16, 0), HPos::Right),
        (1, 2, (8, 14), HPos::Center),
        (2, 0, (8, -14), HPos::Left),
    ];
    for (k, other, (across, down), side) in sides {
        let style = anchored(font(24).color(&MUTED), side);
        for fifth in 1..5 {
            let mut weights = [0.0; 3];
            (weights[k], weights[other]) = (f64::from(fifth) / 5.0, f64::from(5 - fifth) / 5.0);
            let (x, y) = place(weights);
            plot.draw(&PathElement::new(
                [(x, y), (x + across, y + down)],
                INK.stroke_width(2),
            ))?;
            let name = fit(&scenario.model.objectives()[k].id, &style, 150);
            let label = if fifth == 3 {
                format!("{name} 60%")
            } else {
                format!("{}%", 20 * fifth)
            };
            plot.draw_text(&label, &style, (x + across * 3 / 2, y + 2 * down))?;
        }
    }
    Ok(())
}

pub(super) fn draw<B: DrawingBackend>(root: &Area<B>, scenario: &ScenarioRun) -> Drawn<B> {
    let about = scenario
        .focus_budget()
        .into_iter()
        .chain([format!("{} method", scenario.run.method)]);
    let subtitle = scenario.subtitle(Some(about.collect::<Vec<_>>().join("  ·  ")));
    let (plot, side) = headings(root, "Which plan wins at which weights", &subtitle)?;
    let (columns, rows) = (
        f64::from(plot.dim_in_pixel().0),
        f64::from(plot.dim_in_pixel().1),
    );
    let height = (rows - 160.0).min((columns - 100.0) * 3f64.sqrt() / 2.0);
    let half = height / 3f64.sqrt();
    let place = |[top, left, right]: Weights| -> Pixel {
        (
            (columns / 2.0 + half * (right - left)).round() as i32,
            (70.0 + height * (1.0 - top)).round() as i32,
        )
    };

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
    draw_sides(&plot, scenario, CORNERS.map(place), half as i32)?;
    draw_ticks(&plot, scenario, place)?;

    let mut legend = Legend::new(side);
    if is_listed {
        let ids: Vec<_> = scenario
            .model
            .objectives()
            .iter()
            .map(|goal| &*goal.id)
            .collect();
        legend.heading(&format!("Plan: {}", ids.join(" / ")))?;
        for (id, spots) in regions
            .iter()
            .filter_map(|(plan, spots)| Some(((*plan)?, spots)))
        {
            let values: Vec<_> = values(id).iter().map(|&value| brief(value)).collect();
            legend.entry(
                Mark::Swatch(colour(id)),
                &format!("{id}: {}", values.join(" / ")),
            )?;
            Mark::Badge(id).draw(&plot, place(middle(spots)))?;
        }
    } else {
        legend.heading(&format!(
            "{} of the winning plan",
            scenario.objective_name(0)
        ))?;
        legend.scale(|share| brief(range.start + share * (range.end - range.start)))?;
        legend.note(&format!(
            "{} different plans win somewhere.",
            brief(scenario.points(scenario.focus).len() as f64)
        ))?;
    }
    if regions.len() > plans.len() {
        legend.entry(Mark::Swatch(OTHER), "No plan")?;
    }
    legend.note("The nearer a corner, the more its objective counts. Only the weights of the sweep were tried, so the borders are rough.")
}

/// The palette, and then the same in paler tints.
fn category(rank: usize) -> RGBColor {
    let RGBColor(red, green, blue) = PALETTE[rank % PALETTE.len()];
    let tint = |part: u8| {
        if rank < PALETTE.len() {
            part
        } else {
            part.midpoint(u8::MAX)
        }
    };
    RGBColor(tint(red), tint(green), tint(blue))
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

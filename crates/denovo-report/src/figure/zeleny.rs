//! Zeleny's figure: the front of today's resources, and that of a system designed for the money.

use denovo_model::Model;
use plotters::prelude::*;

use crate::canvas::{ACCENT, Area, Drawn, MAIN, MUTED, axis, chart, font, label_room, pixel};
use crate::findings::{SystemFront, Systems};
use crate::frame::{Frame, Subtitle};
use crate::front::unbeaten;
use crate::labels::Bounds;
use crate::legend::{Legend, Mark};
use crate::polygon::{Spot, steps};
use crate::scenario::axis_name;

const COLOURS: [RGBColor; 2] = [MUTED, MAIN];
const NAMES: [&str; 2] = ["Today", "Designed"];
/// More plans than this get small dots.
const LARGE_DOTS: usize = 40;

/// Each objective but the first has a panel against the first, one below the other.
pub(super) fn height(model: &Model, usual: u32) -> u32 {
    usual.max(200 + 560 * (model.objectives().len() as u32 - 1))
}

pub(super) fn draw(
    root: &Frame,
    legend: &mut Legend,
    model: &Model,
    systems: &Systems,
    subtitle: &Subtitle,
) -> Drawn {
    let plot = root.headings("Today's system against a designed one", subtitle)?;
    for (k, panel) in (1..).zip(plot.split_evenly((model.objectives().len() - 1, 1))) {
        draw_panel(root, &panel, model, systems, [k, 0])?;
    }
    for (front, colour) in systems.fronts.iter().zip(COLOURS).rev() {
        let meaning = match front.is_complete {
            true => "The best that it allows",
            false => "The plans found; better ones may exist",
        };
        legend.entry(Mark::Stroke(colour), &format!("{}\n{meaning}", front.name));
    }
    legend.entry(Mark::Ideal, &systems.ideal.1);
    Ok(())
}

fn draw_panel(
    root: &Frame,
    panel: &Area,
    model: &Model,
    systems: &Systems,
    axes: [usize; 2],
) -> Drawn {
    let signs = axes.map(|k| model.objectives()[k].sign);
    let turned = |spot: Spot| [0, 1].map(|k| signs[k] * spot[k] + 0.0);
    let gains = |values: &[f64]| turned(axes.map(|k| values[k]));
    let corners = |front: &SystemFront| {
        let mut spots = Vec::from_iter(front.points.iter().map(|values| gains(values)));
        spots.sort_by(|a, b| b[0].total_cmp(&a[0]).then(b[1].total_cmp(&a[1])));
        unbeaten(spots, front.is_mixable, |&spot| (spot, false))
    };
    let (fronts, ideal) = (
        systems.fronts.each_ref().map(corners),
        gains(&systems.ideal.0),
    );
    let [x, y] = [0, 1].map(|k| {
        axis(
            fronts
                .iter()
                .flatten()
                .chain([&ideal])
                .map(|&spot| turned(spot)[k]),
        )
    });
    let room = label_room(&y);
    let chart = chart(
        panel,
        (x, Some(&axis_name(model, axes[0]))),
        (y, &axis_name(model, axes[1])),
        room,
    )?;
    let place = |spot: Spot| pixel(&chart, turned(spot)[0], turned(spot)[1]);
    for ((spots, front), colour) in fronts.iter().zip(&systems.fronts).zip(COLOURS) {
        let line = if front.is_mixable {
            spots.clone()
        } else {
            steps(spots)
        };
        (line.windows(2)).try_for_each(|ends| {
            root.draw(&PathElement::new(
                [place(ends[0]), place(ends[1])],
                colour.stroke_width(4),
            ))
        })?;
        let mark = if spots.len() > LARGE_DOTS {
            Mark::Speck
        } else {
            Mark::Dot
        }(colour);
        spots
            .iter()
            .try_for_each(|&spot| mark.draw(root, place(spot)))?;
    }
    Mark::Ideal.draw(root, place(ideal))?;
    let (within, better) = (
        Bounds::of(chart.plotting_area().get_pixel_range()),
        (signs[0] as i32, -signs[1] as i32),
    );
    root.label(
        "Today's ideal",
        &font(27).color(&ACCENT),
        place(ideal),
        better,
        within,
    )?;
    for (at, spots) in fronts
        .iter()
        .enumerate()
        .filter(|(_, spots)| !spots.is_empty())
    {
        let (spot, side) = (
            place(spots[spots.len() / 2]),
            [(-better.0, -better.1), better][at],
        );
        root.label(NAMES[at], &font(27).color(&COLOURS[at]), spot, side, within)?;
    }
    Ok(())
}

//! What each plan comes to in each future, along the front or from budget to budget.

use plotters::prelude::*;

use super::sequence::Sequence;
use super::stack::label_columns;
use crate::canvas::{Drawn, INK, MAIN, PALETTE, axis, brief, chart, label_room, pixel};
use crate::frame::Frame;
use crate::legend::{Legend, Mark};
use crate::scenario::ScenarioRun;

/// Of more futures, so many are drawn, evenly by rank and with both ends.
const MOST_DOTS: usize = 60;

pub(super) fn draw(root: &Frame, legend: &mut Legend, scenario: &ScenarioRun) -> Drawn {
    let (model, mut sequence) = (&scenario.model, Sequence::new(scenario));
    sequence.shows_means = false;
    let plot = sequence.headings(root, scenario, "What each future brings")?;
    let of_plan = |plan| Vec::from_iter(model.outcomes(plan).iter().map(|row| row.values[0]));
    let values: Vec<Vec<f64>> = sequence.plans.iter().copied().map(of_plan).collect();
    let (count, y_axis) = (values.len(), axis(values.iter().flatten().copied()));
    let room = label_room(&y_axis);
    let mut chart = chart(
        &plot,
        ((-0.5..count as f64 - 0.5).into(), None),
        (y_axis.clone(), &scenario.objective_name(0)),
        room,
    )?;
    let futures = model.futures();
    let across = |value: &dyn Fn(&[f64]) -> f64| {
        Vec::from_iter(
            (0..)
                .map(f64::from)
                .zip(values.iter().map(|by_future| value(by_future))),
        )
    };
    let mut lines = Vec::new();
    if futures.len() <= PALETTE.len() {
        let mut best_first: Vec<usize> = (0..futures.len()).collect();
        best_first.sort_by(|&a, &b| values[count - 1][b].total_cmp(&values[count - 1][a]));
        for (at, colour) in best_first.into_iter().zip(PALETTE) {
            legend.entry(
                Mark::Dot(colour),
                &format!(
                    "{} ({}%)",
                    futures[at].id,
                    brief(100.0 * futures[at].chance)
                ),
            );
            lines.push((across(&|by_future| by_future[at]), colour));
        }
    } else {
        for (x, by_future) in (0..).map(f64::from).zip(&values) {
            let mut sorted = by_future.clone();
            sorted.sort_by(f64::total_cmp);
            let dots = sorted.len().min(MOST_DOTS);
            for rank in 0..dots {
                Mark::Speck(MAIN).draw(
                    root,
                    pixel(&chart, x, sorted[rank * (sorted.len() - 1) / (dots - 1)]),
                )?;
            }
        }
        legend.entry(
            Mark::Speck(MAIN),
            &format!("One of {} futures", brief(futures.len() as f64)),
        );
    }
    let mean = across(&|by_future| {
        by_future
            .iter()
            .zip(futures)
            .map(|(value, future)| value * future.chance)
            .sum()
    });
    chart.draw_series(DashedLineSeries::new(
        mean.clone(),
        14,
        10,
        INK.stroke_width(3),
    ))?;
    for (places, colour) in lines {
        chart.draw_series(LineSeries::new(
            places.clone(),
            colour.mix(0.5).stroke_width(3),
        ))?;
        places
            .into_iter()
            .try_for_each(|(x, y)| Mark::Dot(colour).draw(root, pixel(&chart, x, y)))?;
    }
    mean.into_iter()
        .try_for_each(|(x, y)| Mark::Stroke(INK).draw(root, pixel(&chart, x, y)))?;
    legend.entry(Mark::Stroke(INK), "The mean, by chance");

    let foot = |at: f64| pixel(&chart, at, y_axis.range.start);
    label_columns(root, &sequence.labels, &sequence.axis_name, foot)?;
    sequence.explain(legend);
    Ok(())
}

//! The front of each budget in two objectives.

use std::collections::HashSet;

use crate::scenario::{Point, ScenarioRun};

/// More lines than this cannot be told apart.
const MOST_FRONTS: usize = 8;

/// Of the plans of a budget and of all smaller ones, those that no other beats in two objectives.
pub(super) struct Staircase<'a> {
    /// The smallest and the largest budget with this front.
    pub(super) budget: Option<f64>,
    pub(super) last_budget: Option<f64>,
    /// From the best in `x` to the best in `y`.
    pub(super) points: Vec<Point<'a>>,
}

/// The fronts to draw by rising budget, the plans of those budgets that are on none, and how many fronts there are.
pub(super) fn staircases<'a>(
    scenario: &ScenarioRun<'a>,
    x: usize,
    y: usize,
) -> (Vec<Staircase<'a>>, Vec<Point<'a>>, usize) {
    let gain = |point: &Point, k: usize| scenario.model.objectives()[k].sign * point.plan.values[k];
    let mut all: Vec<(Staircase, Vec<Point>)> = Vec::new();
    for cell in scenario.cells {
        let own = scenario.points(cell);
        let earlier = all.last().map_or(&[][..], |(front, _)| &front.points);
        let (mut points, mut best) = ([earlier, &own].concat(), f64::NEG_INFINITY);
        points.sort_by(|a, b| {
            gain(b, x)
                .total_cmp(&gain(a, x))
                .then(gain(b, y).total_cmp(&gain(a, y)))
        });
        points.retain(|point| {
            let is_better = gain(point, y) > best;
            best = best.max(gain(point, y));
            is_better
        });
        match all.last_mut() {
            Some((front, plans))
                if front
                    .points
                    .iter()
                    .map(|own| own.id)
                    .eq(points.iter().map(|own| own.id)) =>
            {
                front.last_budget = cell.budget;
                plans.extend(own);
            }
            _ if points.is_empty() => {}
            _ => all.push((
                Staircase {
                    budget: cell.budget,
                    last_budget: cell.budget,
                    points,
                },
                own,
            )),
        }
    }
    let (total, shown) = (all.len(), all.len().min(MOST_FRONTS));
    let mut kept: Vec<usize> = (0..shown)
        .map(|rank| rank * (total - 1) / (shown - 1).max(1))
        .collect();
    // The marks and labels belong to the budget in focus, so its front is always drawn.
    let focus = all
        .iter()
        .rposition(|(front, _)| front.budget <= scenario.focus.budget)
        .unwrap_or(0);
    if let Some(nearest) = kept.iter_mut().min_by_key(|at| at.abs_diff(focus)) {
        *nearest = focus;
    }
    let all = all
        .into_iter()
        .enumerate()
        .filter(|(at, _)| kept.contains(at))
        .map(|(_, own)| own);
    let (fronts, plans): (Vec<_>, Vec<_>) = all.unzip();
    let mut seen: HashSet<usize> = fronts
        .iter()
        .flat_map(|front| &front.points)
        .map(|point| point.id)
        .collect();
    let faded = plans
        .into_iter()
        .flatten()
        .filter(|point| seen.insert(point.id))
        .collect();
    (fronts, faded, total)
}

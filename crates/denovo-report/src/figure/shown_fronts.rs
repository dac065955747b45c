//! Which budgets' fronts a figure shows.

use std::collections::HashSet;

use crate::front::{Front, Plane};
use crate::polygon::Spot;
use crate::scenario::{ScenarioRun, is_same};

/// More lines than this cannot be told apart.
const MOST_FRONTS: usize = 6;

/// The front of neighbouring budgets that have the same.
pub(super) struct SharedFront<'a> {
    pub(super) budget: Option<f64>,
    pub(super) last_budget: Option<f64>,
    /// That of the last budget, whose bound holds for the others too.
    pub(super) front: Front<'a>,
    /// The plans that the rows of these budgets found.
    plans: HashSet<usize>,
}

pub(super) struct ShownFronts<'a> {
    /// By rising budget.
    pub(super) fronts: Vec<SharedFront<'a>>,
    /// The plans of those budgets that are on no front.
    pub(super) beaten: Vec<Spot>,
    /// How many different fronts the run has.
    pub(super) count: usize,
}

fn is_same_spot(a: Spot, b: Spot) -> bool {
    is_same(a[0], b[0]) && is_same(a[1], b[1])
}

impl<'a> ShownFronts<'a> {
    pub(super) fn new(scenario: &ScenarioRun, plane: &Plane<'a>) -> Self {
        let mut all: Vec<SharedFront> = Vec::new();
        for cell in scenario.cells {
            let front = plane.front(cell);
            let is_alike = |last: &mut SharedFront| {
                let mut pairs = last.front.points.iter().zip(&front.points);
                last.front.points.len() == front.points.len()
                    && pairs.all(|(a, b)| is_same_spot(a.spot, b.spot))
            };
            let (budget, mut plans) = (all.pop_if(is_alike))
                .map_or((cell.budget, HashSet::new()), |last| {
                    (last.budget, last.plans)
                });
            plans.extend(cell.rows.iter().filter_map(|row| row.plan));
            if !front.points.is_empty() {
                all.push(SharedFront {
                    budget,
                    last_budget: cell.budget,
                    front,
                    plans,
                });
            }
        }
        let (count, shown) = (all.len(), all.len().min(MOST_FRONTS));
        let mut kept: Vec<usize> = (0..shown)
            .map(|rank| rank * (count - 1) / (shown - 1).max(1))
            .collect();
        // The marks and labels belong to the budget in focus, so its front is always drawn.
        let focus = all
            .iter()
            .rposition(|front| front.budget <= scenario.focus.budget)
            .unwrap_or(0);
        if let Some(nearest) = kept.iter_mut().min_by_key(|at| at.abs_diff(focus)) {
            *nearest = focus;
        }
        let fronts = all
            .into_iter()
            .enumerate()
            .filter(|(at, _)| kept.contains(at));
        let fronts: Vec<_> = fronts.map(|(_, front)| front).collect();
        let is_on_a_front = |spot: Spot| {
            fronts.iter().any(|SharedFront { front, .. }| {
                let at = front
                    .points
                    .partition_point(|point| point.spot[0] > spot[0]);
                let mut near = front.points.iter().skip(at.saturating_sub(1)).take(2);
                near.any(|point| is_same_spot(point.spot, spot))
            })
        };
        let plans = scenario
            .proofs
            .keys()
            .filter(|id| fronts.iter().any(|front| front.plans.contains(id)));
        let spots = plans.map(|&id| plane.spot(&scenario.run.plans[id].values));
        let beaten = spots.filter(|&spot| !is_on_a_front(spot)).collect();
        Self {
            fronts,
            beaten,
            count,
        }
    }
}

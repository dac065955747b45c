//! What a run knows of each budget's front in two objectives: what its plans reach, and where other plans may lie.
//!
//! The figures and the page both draw this. Spots are gains, so that more is better on both axes.

use std::collections::{BTreeMap, BTreeSet};

use denovo_model::tolerance::SAME_IN_A_REPORT;
use denovo_model::{Plan, Status};
use denovo_run::{Cell, Row};

use crate::canvas::extent;
use crate::findings::Rated;
use crate::polygon::{HalfPlane, Spot, area, steps, turn};
use crate::scenario::{ScenarioRun, is_same};

/// A smaller share of the plane is float error.
const SLIVER: f64 = 1e-6;

/// A plan of the run, whichever row found it.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    pub(crate) spot: Spot,
    pub(crate) is_proven: bool,
    /// A landmark has only its bill.
    plan: Result<&'a Plan, f64>,
}

/// Two objectives of one scenario.
pub(crate) struct Plane<'a> {
    scenario: &'a ScenarioRun<'a>,
    axes: [usize; 2],
    /// The best across first.
    found: Vec<Found<'a>>,
    /// Worse than all that is drawn.
    floor: Spot,
}

pub(crate) struct Front<'a> {
    /// Of the plans that the budget can pay for, those that no other beats, the best across first.
    pub(crate) points: Vec<Found<'a>>,
    /// The line that no plan is beyond, from one edge of the plane to the other. It is empty if it leaves no room beyond
    /// the points, and `None` if the run proves none worth drawing.
    pub(crate) bound: Option<Vec<Spot>>,
}

impl<'a> Plane<'a> {
    /// Of the run's plans, and of `more`.
    pub(crate) fn new(
        scenario: &'a ScenarioRun<'a>,
        axes: [usize; 2],
        more: impl IntoIterator<Item = &'a Rated>,
    ) -> Self {
        let mut plane = Self {
            scenario,
            axes,
            found: Vec::new(),
            floor: [0.0; 2],
        };
        let stored = scenario
            .proofs
            .iter()
            .map(|(&id, &is_proven)| (&*scenario.run.plans[id], is_proven));
        let more = more
            .into_iter()
            .map(|rated| (&*rated.plan, rated.status == Status::Optimal));
        let plans = stored.chain(more).map(|(plan, is_proven)| Found {
            spot: plane.spot(&plan.values),
            is_proven,
            plan: Ok(plan),
        });
        let marks = (scenario.landmarks.iter())
            .flat_map(|marks| marks.design.iter().chain(&marks.metaoptimum));
        let marks = marks.map(|mark| Found {
            spot: plane.spot(&mark.values),
            is_proven: mark.status == Status::Optimal,
            plan: Err(mark.spend),
        });
        let mut found: Vec<_> = plans.chain(marks).collect();
        found.sort_by(|a, b| {
            (b.spot[0].total_cmp(&a.spot[0])).then(b.spot[1].total_cmp(&a.spot[1]))
        });
        let ideals = scenario.cells.iter().filter(|cell| !cell.ideal.is_empty());
        let ideals = ideals.map(|cell| plane.spot(&cell.ideal));
        let spots: Vec<_> = found.iter().map(|point| point.spot).chain(ideals).collect();
        plane.floor = [0, 1].map(|k| match extent(spots.iter().map(|spot| spot[k])) {
            all if is_same(all.start, all.end) => all.start - all.start.abs().max(2.0),
            all => 2.0 * all.start - all.end,
        });
        plane.found = found;
        plane
    }

    /// The spot of a plan with these objective values.
    pub(crate) fn spot(&self, values: &[f64]) -> Spot {
        self.values(self.axes.map(|k| values[k]))
    }

    /// The two objective values at a spot.
    pub(crate) fn values(&self, spot: Spot) -> [f64; 2] {
        let goals = self.scenario.model.objectives();
        [0, 1].map(|k| goals[self.axes[k]].sign * spot[k] + 0.0)
    }

    /// What these points reach: their mixtures where plans can be mixed, and otherwise steps.
    pub(crate) fn line(&self, points: &[Found]) -> Vec<Spot> {
        let spots: Vec<_> = points.iter().map(|point| point.spot).collect();
        if self.scenario.is_mixable {
            spots
        } else {
            steps(&spots)
        }
    }

    pub(crate) fn front(&self, cell: &Cell) -> Front<'a> {
        let points = self.unbeaten(cell.budget);
        let bound = match points.is_empty() || self.scenario.is_complete() {
            true => Some(Vec::new()),
            false => {
                (cell.is_proven && self.scenario.has_fronts()).then(|| self.bound(&points, cell))
            }
        };
        Front { points, bound }
    }

    fn unbeaten(&self, budget: Option<f64>) -> Vec<Found<'a>> {
        let is_affordable = |found: &&Found| match found.plan {
            Ok(plan) => self.scenario.model.affords(plan, budget),
            Err(bill) => budget.is_none_or(|budget| bill <= budget || is_same(bill, budget)),
        };
        let affordable = self.found.iter().filter(is_affordable).copied();
        unbeaten(affordable, self.scenario.is_mixable, |found| {
            (found.spot, found.plan.is_err())
        })
    }

    fn bound(&self, points: &[Found], cell: &Cell) -> Vec<Spot> {
        let ideal = self.spot(&cell.ideal);
        let mut bound = self.closed(&steps(&self.outer_corners(points, cell)));
        let edges = [[1.0, 0.0], [0.0, 1.0]].map(|normal| HalfPlane::through(ideal, normal));
        for edge in edges.into_iter().chain(self.weighted_bounds(cell)) {
            bound = edge.clip(&bound);
        }
        let reached = self.closed(&self.line(points));
        let whole = (ideal[0] - self.floor[0]) * (ideal[1] - self.floor[1]);
        if area(&bound) - area(&reached) <= SLIVER * whole {
            return Vec::new();
        }
        // The outline begins at the floor, which nothing cuts off.
        bound.split_off(1)
    }

    /// The outline of the region between a front's points and its bound.
    pub(crate) fn open(&self, front: &Front) -> Vec<Spot> {
        let Some(bound @ [start, .., end]) = front.bound.as_deref() else {
            return Vec::new();
        };
        let back = self
            .closed(&self.line(&front.points))
            .into_iter()
            .skip(1)
            .rev();
        let mut open: Vec<_> = bound.iter().copied().chain(back).collect();
        // Past a plan that reaches the ideal, the region has no width.
        let ends = [
            (front.points[0], start, [0.0, -1.0]),
            (front.points[front.points.len() - 1], end, [-1.0, 0.0]),
        ];
        for (k, (point, ideal, normal)) in ends.into_iter().enumerate() {
            if is_same(point.spot[k], ideal[k]) {
                open = HalfPlane::through(point.spot, normal).clip(&open);
            }
        }
        open
    }

    /// The outline of all that lies behind a line, counterclockwise from the floor.
    fn closed(&self, line: &[Spot]) -> Vec<Spot> {
        let (first, last) = (line[0], line[line.len() - 1]);
        [
            &[self.floor, [first[0], self.floor[1]]],
            line,
            &[[self.floor[0], last[1]]],
        ]
        .concat()
    }

    /// Spots of which one is at least as good as any plan, the best across first.
    fn outer_corners(&self, points: &[Found], cell: &Cell) -> Vec<Spot> {
        let (scenario, ideal) = (self.scenario, self.spot(&cell.ideal));
        let sample = (scenario.run.manifest.front.as_ref())
            .filter(|front| !front.corners && cell.ideal.len() > 2);
        if let Some((front, gap)) = sample.and_then(|front| Some((front, front.largest_gap?))) {
            let scale = |k: usize| scenario.model.scale(k, cell.ideal[k], cell.nadir[k]);
            let margin = |k: usize| gap * scale(k) + front.resolution.get(k).unwrap_or(&0.0);
            let beyond = |point: &Found| [0, 1].map(|k| point.spot[k] + margin(self.axes[k]));
            return points.iter().map(beyond).collect();
        }
        // No plan is better in both objectives than one of these.
        let proven = BTreeSet::from_iter(self.proven_rows(cell).map(|(_, id)| id)).into_iter();
        let mut spots = Vec::from_iter(proven.map(|id| self.spot(&scenario.run.plans[id].values)));
        spots.sort_by(|a, b| b[0].total_cmp(&a[0]).then(a[1].total_cmp(&b[1])));
        let across = [ideal[0]]
            .into_iter()
            .chain(spots.iter().map(|spot| spot[0]));
        let up = spots.iter().map(|spot| spot[1]).chain([ideal[1]]);
        across.zip(up).map(Spot::from).collect()
    }

    /// The rows that are proven best by these two objectives alone, each with its plan.
    fn proven_rows<'c>(&self, cell: &'c Cell) -> impl Iterator<Item = (&'c Row, usize)> {
        let (axes, is_pair) = (self.axes, cell.ideal.len() == 2);
        let weighs_all = ["weighted", "chebyshev"].contains(&self.scenario.run.method.as_str());
        let counts_only_these = move |weights: &[f64]| {
            weighs_all && (0..weights.len()).all(|k| weights[k] == 0.0 || axes.contains(&k))
        };
        let rows = cell.rows.iter().filter(move |row| {
            row.status == Status::Optimal
                && (is_pair || row.weights.as_deref().is_some_and(counts_only_these))
        });
        rows.filter_map(|row| Some((row, row.plan?)))
    }

    /// No plan has a higher weighted sum than a proven row. Of the rows with one plan, the two outermost say all.
    fn weighted_bounds(&self, cell: &Cell) -> Vec<HalfPlane> {
        let run = self.scenario.run;
        let mut shares = BTreeMap::<usize, [f64; 2]>::new();
        for (row, id) in self.proven_rows(cell).filter(|_| run.method == "weighted") {
            if let Some(weights) = &row.weights {
                let share = weights[self.axes[0]] / (weights[self.axes[0]] + weights[self.axes[1]]);
                let [least, most] = shares.entry(id).or_insert([share; 2]);
                (*least, *most) = (least.min(share), most.max(share));
            }
        }
        let all_scales = self.scenario.scales(cell);
        let scales = self.axes.map(|k| all_scales[k]);
        let bounds = shares.into_iter().flat_map(|(id, ends)| {
            let spot = self.spot(&run.plans[id].values);
            ends.map(|share| {
                HalfPlane::through(spot, [share / scales[0], (1.0 - share) / scales[1]])
            })
        });
        bounds.collect()
    }
}

/// Of `points`, which have the best across first, those that no other beats, nor a mixture of two if they can be mixed.
/// `place` gives the spot of each, and whether it is a landmark. That has a mark of its own, so it need only be matched.
pub(crate) fn unbeaten<T>(
    points: impl IntoIterator<Item = T>,
    is_mixable: bool,
    place: impl Fn(&T) -> (Spot, bool),
) -> Vec<T> {
    let adds_nothing = |point: &T, from: Spot, to: Spot| {
        let ((spot, is_landmark), noise) = (
            place(point),
            SAME_IN_A_REPORT * (from[0] - to[0]) * (to[1] - from[1]),
        );
        turn(from, to, spot) > if is_landmark { -noise } else { noise }
    };
    let mut kept = Vec::new();
    for point in points {
        let spot @ [across, up] = place(&point).0;
        let last = kept.last().map(|last| place(last).0[1]);
        if last.is_some_and(|last| up <= last || is_same(up, last)) {
            continue;
        }
        kept.pop_if(|last| is_same(place(last).0[0], across));
        while let [.., before, last] = &kept[..]
            && is_mixable
            && adds_nothing(last, place(before).0, spot)
        {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}

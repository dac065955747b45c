//! Probes the zones of a discrete or mixed front in parallel, largest gap first.
//!
//! Answers are taken in the order that the probes were sent, and how many are under way depends on the points found
//! and not on the threads. So the points and their plans are the same on any machine.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver};

use denovo_milp::Outcome;
use denovo_model::Status;

use super::Found;
use super::probe::{Grid, Probe};
use super::zones::{Zone, Zones, with};
use crate::{Payoff, Study};

/// A zone that halving has missed this often is probably empty, which one probe at its edge can prove.
const MISSES_BEFORE_EDGE: u32 = 3;
/// Halving closes any zone sooner than this, unless the solver cannot resolve it. It is then left open.
const MOST_MISSES: u32 = 64;

pub(super) fn search(
    study: &Study,
    payoff: &Payoff,
    limit: usize,
    progress: &(dyn Fn(usize) + Sync),
) -> Found {
    let grid = &Grid::new(*study, payoff);
    let mut state = State {
        grid,
        zones: Zones::new(grid.ranges()),
        points: Vec::new(),
        spares: Vec::new(),
        is_sample: limit < usize::MAX,
    };
    for row in &payoff.rows {
        state.add_point(row);
    }
    let mut stopped_by = payoff.rows.iter().find(|row| row.is_cut_short).cloned();
    let mut is_proven = true;
    rayon::in_place_scope_fifo(|scope| {
        let mut under_way: VecDeque<(Probe, Receiver<Outcome>)> = VecDeque::new();
        loop {
            progress(state.points.len());
            let room = state.width().min(limit.saturating_sub(state.points.len()));
            while stopped_by.is_none() && under_way.len() < room {
                let Some(probe) =
                    state.next_probe(&under_way.iter().map(|(probe, _)| probe).collect::<Vec<_>>())
                else {
                    break;
                };
                let (reply, answer) = mpsc::channel();
                under_way.push_back((probe.clone(), answer));
                scope.spawn_fifo(move |_| drop(reply.send(grid.run(&probe))));
            }
            let Some((probe, answer)) = under_way.pop_front() else {
                break;
            };
            let outcome = wait_for(&answer);
            if outcome.is_cut_short
                || (outcome.plan.is_none() && outcome.status != Status::Infeasible)
            {
                stopped_by.get_or_insert(outcome);
            } else {
                is_proven &= outcome.status != Status::Feasible;
                state.take(&probe, &outcome);
            }
        }
    });
    for spare in std::mem::take(&mut state.spares)
        .iter()
        .filter(|_| stopped_by.is_some())
    {
        if state.points.len() < limit {
            state.add_point(spare);
        }
    }
    let gap = is_proven
        .then(|| state.zones.largest_gap())
        .filter(|gap| gap.is_finite());
    let points = state.points.into_iter().map(|(_, point)| point).collect();
    Found {
        points,
        resolution: grid.steps.clone(),
        gap,
        is_exact: grid.is_exact,
        stopped_by,
    }
}

fn wait_for(answer: &Receiver<Outcome>) -> Outcome {
    // A caller inside the pool must lend its thread, or a pool of one would never get to the probe.
    loop {
        if let Ok(outcome) = answer.try_recv() {
            return outcome;
        } else if rayon::yield_now() != Some(rayon::Yield::Executed) {
            return answer
                .recv()
                .unwrap_or_else(|_| Outcome::without_plan(Status::Failed, "a solve broke off"));
        }
    }
}

struct State<'a> {
    grid: &'a Grid<'a>,
    zones: Zones,
    /// Each with its position on the grid.
    points: Vec<(Vec<f64>, Outcome)>,
    /// Points that were left out of a sample for lying close to others.
    spares: Vec<Outcome>,
    is_sample: bool,
}

impl State<'_> {
    /// Probes under way together may find the same point, so there are few while the front is small.
    fn width(&self) -> usize {
        (6 + self.points.len() / 32).min(64)
    }

    fn add_point(&mut self, outcome: &Outcome) -> bool {
        let Some(position) = outcome.plan.as_ref().map(|plan| self.grid.position(plan)) else {
            return false;
        };
        let is_new = self.zones.add_point(&position);
        if is_new {
            // Only an unproven point can turn out to be dominated.
            self.points
                .retain(|(old, _)| old.iter().zip(&position).any(|(old, new)| old > new));
            self.points.push((position, outcome.clone()));
        }
        is_new
    }

    /// Whether a known point comes so close to the outcome's that it would waste a place in the sample.
    fn is_crowded(&self, probe: &Probe, outcome: &Outcome) -> bool {
        let Some(position) = outcome.plan.as_ref().map(|plan| self.grid.position(plan)) else {
            return false;
        };
        let margins: Vec<f64> = self
            .grid
            .ranges()
            .iter()
            .map(|range| probe.spacing * range)
            .collect();
        let is_close =
            |known: &[f64]| (0..known.len()).all(|k| position[k] - known[k] < margins[k]);
        self.is_sample && self.points.iter().any(|(known, _)| is_close(known))
    }

    fn take(&mut self, probe: &Probe, outcome: &Outcome) {
        if self.is_crowded(probe, outcome) {
            self.spares.push(outcome.clone());
            self.zones.note_miss(&probe.corner);
        } else if !self.add_point(outcome) {
            self.zones.note_miss(&probe.corner);
        }
        let most = outcome.plan.as_ref().map_or(f64::NEG_INFINITY, |plan| {
            self.grid.position(plan)[probe.objective]
        });
        let below_floors: Vec<f64> = probe.floors.iter().map(|floor| floor - 1.0).collect();
        self.zones
            .add_ceiling(with(&below_floors, probe.objective, most));
    }

    /// A probe of the widest zone that none of those under way will settle.
    fn next_probe(&self, under_way: &[&Probe]) -> Option<Probe> {
        // A probe settles no zone but its own if it enters only the middle, or if zones lie side by side in a plane.
        let covers = |probe: &Probe, zone: &Zone| match self.is_sample || zone.corner.len() == 2 {
            true => probe.corner == zone.corner,
            false => (0..zone.corner.len())
                .all(|j| j == probe.objective || probe.corner[j] <= zone.corner[j]),
        };
        let mut zones: Vec<&Zone> = self
            .zones
            .open()
            .iter()
            .filter(|zone| zone.misses < MOST_MISSES)
            .collect();
        zones.sort_by(|a, b| b.gap.total_cmp(&a.gap));
        let narrowest = if self.is_sample {
            zones.first()?.gap / 2.0
        } else {
            0.0
        };
        zones.retain(|zone| zone.gap >= narrowest);
        // With a finite corner in the objective, the point that set it is a plan to start from.
        let objectives = |zone: &Zone| {
            (0..zone.corner.len())
                .filter(|&k| zone.corner[k].is_finite())
                .collect::<Vec<_>>()
        };
        if let Some(zone) = zones
            .iter()
            .find(|zone| !under_way.iter().any(|probe| covers(probe, zone)))
        {
            let needs_more_zones =
                zones.len() < self.width() && zone.gap * self.width() as f64 > 1.0;
            let halves = (self.is_sample || needs_more_zones) && zone.misses != MISSES_BEFORE_EDGE;
            return Some(self.probe(
                zone,
                *objectives(zone).first()?,
                if halves { zone.gap / 2.0 } else { 0.0 },
            ));
        }
        // Rather than leave a thread idle, enter a zone from another side.
        let zone = zones
            .first()
            .filter(|_| under_way.len() < 2 && !self.is_sample)?;
        let is_free = |&k: &usize| {
            !under_way
                .iter()
                .any(|probe| probe.objective == k && covers(probe, zone))
        };
        objectives(zone)
            .into_iter()
            .find(is_free)
            .map(|k| self.probe(zone, k, 0.0))
    }

    /// The probe whose floors lie `depth` into the zone, as a share of the ranges.
    fn probe(&self, zone: &Zone, objective: usize, depth: f64) -> Probe {
        let depth = if depth.is_finite() { depth } else { 0.0 };
        let raised = zone
            .corner
            .iter()
            .zip(self.grid.ranges())
            .map(|(corner, range)| corner + (depth * range).floor() + 1.0);
        let floors = with(&raised.collect::<Vec<_>>(), objective, f64::NEG_INFINITY);
        let above = self
            .points
            .iter()
            .filter(|(position, _)| position.iter().zip(&floors).all(|(at, floor)| at >= floor));
        let start = above
            .max_by(|a, b| a.0[objective].total_cmp(&b.0[objective]))
            .and_then(|(_, point)| point.plan.clone());
        let spacing = if zone.gap.is_finite() {
            0.45 * zone.gap
        } else {
            0.0
        };
        Probe {
            corner: zone.corner.clone(),
            objective,
            floors,
            start,
            spacing,
        }
    }
}

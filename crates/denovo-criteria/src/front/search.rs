//! Probes the zones of a discrete or mixed front in parallel, largest gap first.
//!
//! Answers are taken in the order that the probes were sent, and how many are under way depends on the points found
//! and not on the threads. So the points and their plans are the same on any machine.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use denovo_milp::Outcome;
use denovo_model::Status;
use denovo_model::dominance::covers;

use super::Found;
use super::probe::{Lattice, Probe};
use super::zones::{Zone, Zones, with};
use crate::time::Timed;
use crate::{Payoff, Study};

/// A zone that halving has missed this often is probably empty, which one probe at its edge can prove.
const MISSES_BEFORE_EDGE: u32 = 3;
/// Halving closes any zone sooner than this, unless the solver cannot resolve it. It is then left open.
const MOST_MISSES: u32 = 64;
/// Under a time limit, the exact search ends once this share of it is used. The rest goes to the widest gaps.
const EXACT_SHARE: f64 = 0.75;
/// The exact search also ends at a probe that takes this share of the limit.
const LONGEST_PROBE: f64 = 0.25;
/// After the exact search, each thread has time for at least this many probes.
const HURRIED_PROBES: usize = 32;

pub(super) fn search(
    study: &Study,
    payoff: &Payoff,
    limit: usize,
    progress: &(dyn Fn(usize) + Sync),
) -> Found {
    let lattice = &Lattice::new(*study, payoff);
    let mut search = ZoneSearch {
        lattice,
        zones: Zones::new(lattice.ranges()),
        points: Vec::new(),
        spares: Vec::new(),
        bounds: Vec::new(),
        limit,
        is_sample: limit < usize::MAX,
        is_proven: true,
        is_checked: true,
        stopped_by: payoff.rows.iter().find(|row| row.is_cut_short).cloned(),
    };
    let free = vec![f64::NEG_INFINITY; payoff.rows.len()];
    for (k, row) in payoff.rows.iter().enumerate() {
        search.note_bound(&free, k, row);
        search.add_point(row);
    }
    if search.stopped_by.is_none() {
        let longest = study.time_left().map(|left| left.mul_f64(LONGEST_PROBE));
        search.probe_zones(study.with_share(EXACT_SHARE), longest, progress);
    }
    if search.stopped_by.is_some() && study.has_time_left() {
        let missing = limit.saturating_sub(search.points.len());
        let rounds = missing
            .div_ceil(rayon::current_num_threads())
            .saturating_mul(2);
        let each = (study.time_left()).map(|left| left / rounds.clamp(1, HURRIED_PROBES) as u32);
        search.is_sample = true;
        search.probe_zones(*study, each, progress);
    }
    if search.stopped_by.is_some() {
        for spare in std::mem::take(&mut search.spares) {
            if search.points.len() < limit {
                search.add_point(&spare);
            }
        }
    }
    Found {
        gap: Some(search.largest_gap(payoff.is_proven())).filter(|gap| gap.is_finite()),
        points: search.points.into_iter().map(|(_, point)| point).collect(),
        resolution: lattice.steps.clone(),
        is_exact: lattice.is_exact(),
        is_checked: search.is_checked,
        stopped_by: search.stopped_by,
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

struct ZoneSearch<'a> {
    lattice: &'a Lattice<'a>,
    zones: Zones,
    /// Each with its position on the lattice.
    points: Vec<(Vec<f64>, Outcome)>,
    /// Points that lie too close to others for a sample, or whose probe was cut short.
    spares: Vec<Outcome>,
    /// What the solves have proven, whether or not their plans are the best.
    bounds: Vec<Vec<f64>>,
    /// The most points to find.
    limit: usize,
    /// Probes go to the middle of the widest zones, and not to their edges.
    is_sample: bool,
    /// Every zone that was closed or narrowed is proven so.
    is_proven: bool,
    is_checked: bool,
    stopped_by: Option<Outcome>,
}

impl ZoneSearch<'_> {
    /// Probes until no zone is open, there are enough points or `stage` is over, each for at most `time`.
    ///
    /// A probe that is cut short ends an exact search. One that was stopped before takes what each probe finds.
    fn probe_zones(
        &mut self,
        stage: Study,
        time: Option<Duration>,
        progress: &(dyn Fn(usize) + Sync),
    ) {
        let (lattice, is_hurried) = (self.lattice, self.stopped_by.is_some());
        let mut has_ended = false;
        rayon::in_place_scope_fifo(|scope| {
            let mut under_way: VecDeque<(Probe, Receiver<Outcome>)> = VecDeque::new();
            loop {
                progress(self.points.len());
                let room = self
                    .width()
                    .min(self.limit.saturating_sub(self.points.len()));
                while !has_ended && under_way.len() < room {
                    let sent: Vec<_> = under_way.iter().map(|(probe, _)| probe).collect();
                    let Some(probe) = self.next_probe(&sent) else {
                        break;
                    };
                    let (reply, answer) = mpsc::channel();
                    under_way.push_back((probe.clone(), answer));
                    scope.spawn_fifo(move |_| {
                        let time = time.min(stage.time_left());
                        drop(reply.send(lattice.run(&probe, time)));
                    });
                }
                let Some((probe, answer)) = under_way.pop_front() else {
                    break;
                };
                let outcome = wait_for(&answer);
                self.note_bound(&probe.floors, probe.objective, &outcome);
                let is_answered = !outcome.is_cut_short
                    && (outcome.plan.is_some() || outcome.status == Status::Infeasible);
                if is_answered || (is_hurried && !stage.is_stopped()) {
                    self.is_proven &= is_answered && outcome.status != Status::Feasible;
                    self.take(&probe, &outcome);
                } else {
                    has_ended = true;
                    self.spares.push(outcome.clone());
                    self.stopped_by.get_or_insert(outcome);
                }
            }
        });
    }

    /// No plan on or above `floors` is beyond the bound of `outcome` in objective `k`.
    fn note_bound(&mut self, floors: &[f64], k: usize, outcome: &Outcome) {
        self.is_checked &= outcome.is_checked;
        let most = match (outcome.status, &outcome.plan) {
            (Status::Infeasible, _) => Some(f64::NEG_INFINITY),
            (Status::Optimal, Some(plan)) => Some(self.lattice.position(plan)[k]),
            _ => outcome.bound.map(|bound| self.lattice.at_most(k, bound)),
        };
        let below_floors: Vec<f64> = floors.iter().map(|floor| floor - 1.0).collect();
        self.bounds
            .extend(most.map(|most| with(&below_floors, k, most)));
    }

    /// The search takes each plan for the best of its probe. Where that is not proven, only the bounds count.
    fn largest_gap(&self, is_table_proven: bool) -> f64 {
        if self.is_proven
            && is_table_proven
            && self.points.iter().all(|(_, point)| point.is_optimal())
        {
            return self.zones.largest_gap();
        }
        let mut zones = Zones::below(self.bounds.clone(), self.lattice.ranges());
        for (position, _) in &self.points {
            zones.add_unproven_point(position);
        }
        zones.largest_gap()
    }

    /// Probes under way together may find the same point, so there are few while the front is small.
    fn width(&self) -> usize {
        (6 + self.points.len() / 32).min(64)
    }

    fn position(&self, outcome: &Outcome) -> Option<Vec<f64>> {
        Some(self.lattice.position(outcome.plan.as_ref()?))
    }

    fn add_point(&mut self, outcome: &Outcome) -> bool {
        let Some(position) = self.position(outcome) else {
            return false;
        };
        let is_new = self.zones.add_point(&position);
        if is_new {
            // Only an unproven point can turn out to be dominated.
            self.points.retain(|(old, _)| !covers(&position, old));
            self.points.push((position, outcome.clone()));
        }
        is_new
    }

    /// Whether a known point comes so close to the outcome's that it would waste a place in the sample.
    fn is_crowded(&self, probe: &Probe, outcome: &Outcome) -> bool {
        let Some(position) = self.position(outcome) else {
            return false;
        };
        let margins: Vec<f64> = self
            .lattice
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
            self.lattice.position(plan)[probe.objective]
        });
        let below_floors: Vec<f64> = probe.floors.iter().map(|floor| floor - 1.0).collect();
        self.zones
            .add_bound(with(&below_floors, probe.objective, most));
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
                .filter(|&k| {
                    self.lattice
                        .free
                        .map_or(zone.corner[k].is_finite(), |free| k == free)
                })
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
            .zip(self.lattice.ranges())
            .map(|(corner, range)| corner + (depth * range).floor() + 1.0);
        let floors = with(&raised.collect::<Vec<_>>(), objective, f64::NEG_INFINITY);
        let above = self
            .points
            .iter()
            .filter(|(position, _)| covers(position, &floors));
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
            is_hurried: self.stopped_by.is_some(),
        }
    }
}

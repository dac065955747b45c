//! Finds the plans that are best at some weights, those that gain most first.
//!
//! The best weighted sum is convex in the weights. So no plan beats the envelope of those known by more than it does at one
//! of that envelope's vertices.

use denovo_milp::Outcome;
use denovo_model::Plan;
use denovo_model::tolerance::CORNER_RESOLUTION;

use super::plan_of;
use crate::envelope::{Envelope, Vertex, height};
use crate::time::Timed;
use crate::{Compromise, Method, Payoff, Scale, Start, Study};

/// In shares of the ranges. At each stage, a plan that gains less over the envelope waits. So a search that is stopped has
/// finished some stage, and knows how much it may have missed.
const LEADS: [f64; 6] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, CORNER_RESOLUTION];
/// So many vertices are solved in parallel, with this share of the time left.
const ROUND: (usize, f64) = (64, 0.5);
/// Time that is left goes to the solves that ran out of their share.
const FURTHER_PASSES: usize = 2;

/// An outcome with a plan, and that plan's distances from the ideal, in ranges.
struct Point {
    outcome: Outcome,
    position: Vec<f64>,
}

pub(super) struct Search<'a> {
    pub(super) study: Study<'a>,
    pub(super) payoff: &'a Payoff,
    pub(super) scales: Vec<f64>,
    pub(super) envelope: Envelope,
    /// Those of the envelope.
    points: Vec<Point>,
    waiting: Vec<Point>,
    least_lead: f64,
    /// The weights whose last search was not proven, each with that search.
    open: Vec<(Vec<f64>, Outcome)>,
    /// See [`super::Candidates::missed`].
    pub(super) missed: Option<f64>,
}

impl<'a> Search<'a> {
    pub(super) fn new(study: Study<'a>, payoff: &'a Payoff, scales: Vec<f64>) -> Self {
        let point = |row: &Outcome| Point {
            position: position(&study, payoff, plan_of(row)),
            outcome: row.clone(),
        };
        let first = point(&payoff.rows[0]);
        // A plan may pass an ideal that is not proven, by any number of ranges.
        let top = if payoff.is_proven() { 1.0 } else { 1e6 };
        Self {
            envelope: Envelope::new(&first.position, top),
            points: vec![first],
            waiting: payoff.rows[1..].iter().map(point).collect(),
            least_lead: LEADS[0],
            open: Vec::new(),
            missed: None,
            study,
            payoff,
            scales,
        }
    }

    pub(super) fn position(&self, plan: &Plan) -> Vec<f64> {
        position(&self.study, self.payoff, plan)
    }

    /// In the order of the envelope.
    pub(super) fn points(&self) -> impl Iterator<Item = &Outcome> {
        self.points.iter().map(|point| &point.outcome)
    }

    pub(super) fn add(&mut self, outcome: &Outcome) {
        if let Some(position) = outcome.plan.as_deref().map(|plan| self.position(plan)) {
            self.place(Point {
                outcome: outcome.clone(),
                position,
            });
        }
    }

    fn place(&mut self, point: Point) {
        let lead = self.envelope.excess(&point.position);
        if lead > self.least_lead {
            self.envelope.add(&point.position);
            self.points.push(point);
        } else if lead > CORNER_RESOLUTION {
            self.waiting.push(point);
        }
    }

    pub(super) fn best_known(&self, weights: &[f64]) -> (f64, &Outcome) {
        let known = self.waiting.iter().chain(&self.points);
        let heights = known.map(|point| (height(&point.position, weights), &point.outcome));
        heights
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .expect("there is a first point")
    }

    /// What no plan passes at a vertex that has been solved, if that is known.
    pub(super) fn best_possible(&self, weights: &[f64]) -> Option<f64> {
        let known = self.best_known(weights).0;
        let Some(open) = self.unproven_at(weights) else {
            return Some(known);
        };
        let ideal = self
            .payoff
            .ideal_gains(self.study.model)
            .into_iter()
            .zip(&self.payoff.scales);
        let ideal = Vec::from_iter(ideal.map(|(gain, range)| gain / range));
        Some(known.max(open.bound? - height(&ideal, weights)))
    }

    /// The first step: the corners of the allowed weights are the only vertices yet.
    pub(super) fn settle_corners(&mut self, share: f64) {
        self.settle_vertices(usize::MAX, share);
    }

    pub(super) fn settle_all(&mut self) {
        for lead in LEADS {
            self.least_lead = lead;
            std::mem::take(&mut self.waiting)
                .into_iter()
                .for_each(|point| self.place(point));
            self.settle_stage();
        }
        for _ in 0..FURTHER_PASSES {
            if self.reopen() {
                self.settle_stage();
            }
        }
    }

    fn settle_stage(&mut self) {
        while self.settle_vertices(ROUND.0, ROUND.1) {}
        let missed_at = |vertex: &Vertex| {
            Some(
                (self.best_possible(&vertex.weights)? - vertex.height)
                    * self.in_scales(&vertex.weights).1,
            )
        };
        let missed = self
            .envelope
            .underside()
            .try_fold(0.0, |most, vertex| Some(missed_at(vertex)?.max(most)));
        self.missed = missed
            .into_iter()
            .chain(self.missed)
            .filter(|missed| missed.is_finite())
            .reduce(f64::min);
    }

    /// Solves at some vertices that are new, first those of the earliest plans, whose regions are the largest. Returns whether
    /// there was any.
    fn settle_vertices(&mut self, most: usize, share: f64) -> bool {
        // A vertex that its answer beats is cut off when that answer is added, so the mark stays true.
        let asked = self.envelope.settle(most);
        let weighted = Compromise::new(self.study, &Method::Weighted, Scale::Range, self.payoff);
        let answers = self
            .study
            .with_share(share)
            .in_turns(asked.len(), |study, at| {
                let start = match self.best_known(&asked[at]).1 {
                    known if known.is_optimal() => Start::Nondominated(plan_of(known)),
                    known => Start::Unproven(plan_of(known)),
                };
                weighted.within(study).search(&asked[at], start)
            });
        for (weights, answer) in asked.iter().zip(answers) {
            self.add(&answer);
            self.open.retain(|(other, _)| !is_near(other, weights));
            self.open
                .extend((!answer.is_optimal()).then(|| (weights.clone(), answer)));
        }
        !asked.is_empty()
    }

    /// Has the vertices whose solves ran out of their share asked again, if time is left. Returns whether there are any.
    fn reopen(&mut self) -> bool {
        let is_late = |vertex: &Vertex| {
            self.unproven_at(&vertex.weights)
                .is_some_and(|outcome| outcome.is_cut_short)
        };
        let late = (0..self.envelope.vertices.len())
            .filter(|&at| self.study.has_time_left() && is_late(&self.envelope.vertices[at]));
        let late = Vec::from_iter(late);
        late.iter()
            .for_each(|&at| self.envelope.vertices[at].is_settled = false);
        !late.is_empty()
    }

    /// The user's weights for weights on the ranges, and the factor that turns a sum by these into a score by those.
    pub(super) fn in_scales(&self, on_ranges: &[f64]) -> (Vec<f64>, f64) {
        let weight = |k: usize| on_ranges[k].max(0.0) * self.scales[k] / self.payoff.scales[k];
        let total: f64 = (0..on_ranges.len()).map(weight).sum();
        (
            (0..on_ranges.len()).map(|k| weight(k) / total).collect(),
            1.0 / total,
        )
    }

    pub(super) fn unproven_at(&self, weights: &[f64]) -> Option<&Outcome> {
        self.open
            .iter()
            .rfind(|(other, _)| is_near(other, weights))
            .map(|(_, outcome)| outcome)
    }
}

fn is_near(weights: &[f64], other: &[f64]) -> bool {
    (weights.iter().zip(other)).all(|(a, b)| (a - b).abs() < CORNER_RESOLUTION)
}

fn position(study: &Study, payoff: &Payoff, plan: &Plan) -> Vec<f64> {
    let distance = |k: usize| {
        study.model.objectives()[k].sign * (plan.values[k] - payoff.ideal[k]) / payoff.scales[k]
    };
    (0..study.count()).map(distance).collect()
}

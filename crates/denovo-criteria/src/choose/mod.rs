//! For someone who cannot give weights: the plans that are best at some allowed weights, and the one with the least regret.
//!
//! The best weighted sum is convex in the weights. So once no plan beats those known at any vertex of their envelope,
//! none does anywhere. The search weighs objectives over their ranges, and only its answers are in the user's scales.

mod statements;
mod volume;

use std::sync::Arc;

use denovo_milp::{Outcome, Score};
use denovo_model::tolerance::CORNER_RESOLUTION;
use denovo_model::{Linear, Plan, Status};

use crate::envelope::{Envelope, Vertex, height};
use crate::time::Timed;
use crate::{Compromise, Estimate, Method, Payoff, Scale, Start, Study};
pub use statements::Statement;
use volume::{Corner, Size};

/// The shares of the time left: for the payoff table, for the corners, for the safest plan, and for each further round.
const SHARES: [f64; 4] = [0.3, 0.3, 0.3, 0.5];

/// A plan, and how it fares over the allowed weights.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// It has a plan.
    pub outcome: Outcome,
    /// The share of the allowed weights at which no known plan beats it.
    pub share: f64,
    /// No other plan does either.
    pub is_share_proven: bool,
    /// The centroid of those weights, if they have volume.
    pub centroid: Vec<f64>,
    /// Their corners.
    pub corners: Vec<Vec<f64>>,
    /// The most by which its score falls short of the best.
    pub regret: Estimate,
}

/// The answer of [`Study::choose`].
#[derive(Clone, Debug)]
pub struct Candidates {
    /// What each objective is divided by.
    pub scales: Vec<f64>,
    /// Those that are best on some volume of the weights, the largest first.
    pub plans: Vec<Candidate>,
    /// The plan with the least regret.
    pub safest: Candidate,
    /// A search that was not proven, unless `plans` is proven to be all.
    pub doubt: Option<Outcome>,
}

/// Why nothing can be chosen.
#[derive(Debug)]
pub enum Undecidable {
    /// There is no payoff table.
    NoPlan(Outcome),
    /// The statements at these positions leave no weights.
    Contradiction(Vec<usize>),
}

struct Search<'a> {
    study: Study<'a>,
    payoff: &'a Payoff,
    scales: Vec<f64>,
    /// Its points are the distances of `points` from the ideal, in ranges.
    envelope: Envelope,
    points: Vec<Outcome>,
    /// The weights whose search was not proven, each with that search.
    open: Vec<(Vec<f64>, Outcome)>,
}

impl Study<'_> {
    /// Searches the weights that keep the `statements`.
    pub fn choose(
        &self,
        statements: &[Statement],
        scale: Scale,
    ) -> Result<Candidates, Undecidable> {
        let payoff = self.payoff_in(SHARES[0]).map_err(Undecidable::NoPlan)?;
        let scales = scale.of(self, Some(&payoff));
        let rules = Vec::from_iter(
            statements
                .iter()
                .map(|said| said.rules(&scales, &payoff.scales)),
        );
        if let Some(positions) = statements::contradiction(&rules, self.count()) {
            return Err(Undecidable::Contradiction(positions));
        }
        let mut search = Search::new(*self, &payoff, scales);
        rules
            .iter()
            .flatten()
            .for_each(|rule| search.envelope.restrict(rule));
        search.settle_vertices(SHARES[1]);
        let safest = search.safest();
        search.add(&safest);
        while search.settle_vertices(SHARES[3]) {}
        Ok(search.answer(safest))
    }
}

impl<'a> Search<'a> {
    fn new(study: Study<'a>, payoff: &'a Payoff, scales: Vec<f64>) -> Self {
        let first = &payoff.rows[0];
        // A plan may pass an ideal that is not proven, by any number of ranges.
        let top = if payoff.is_proven() { 1.0 } else { 1e6 };
        Self {
            envelope: Envelope::new(&position(&study, payoff, plan_of(first)), top),
            points: vec![first.clone()],
            open: Vec::new(),
            study,
            payoff,
            scales,
        }
    }

    fn position(&self, plan: &Plan) -> Vec<f64> {
        position(&self.study, self.payoff, plan)
    }

    fn add(&mut self, outcome: &Outcome) {
        let position = outcome.plan.as_deref().map(|plan| self.position(plan));
        if let Some(position) =
            position.filter(|position| self.envelope.excess(position) > CORNER_RESOLUTION)
        {
            self.envelope.add(&position);
            self.points.push(outcome.clone());
        }
    }

    fn best_known(&self, weights: &[f64]) -> (f64, &Outcome) {
        let known = self.points.iter().chain(&self.payoff.rows);
        let heights = known.map(|point| (height(&self.position(plan_of(point)), weights), point));
        heights
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .expect("there is a first point")
    }

    /// Solves at each vertex that is new. Returns whether there was any.
    fn settle_vertices(&mut self, share: f64) -> bool {
        // A vertex that its answer beats is cut off when that answer is added, so the mark stays true.
        let new = self
            .envelope
            .vertices
            .iter_mut()
            .filter(|vertex| !vertex.is_settled);
        let asked = Vec::from_iter(new.map(|vertex| {
            vertex.is_settled = true;
            vertex.weights.clone()
        }));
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
            self.open
                .extend((!answer.is_optimal()).then(|| (weights.clone(), answer)));
        }
        !asked.is_empty()
    }

    /// The user's weights for weights on the ranges, and the factor that turns a sum by these into a score by those.
    fn in_scales(&self, on_ranges: &[f64]) -> (Vec<f64>, f64) {
        let weight = |k: usize| on_ranges[k].max(0.0) * self.scales[k] / self.payoff.scales[k];
        let total: f64 = (0..on_ranges.len()).map(weight).sum();
        (
            (0..on_ranges.len()).map(|k| weight(k) / total).collect(),
            1.0 / total,
        )
    }

    fn unproven_at(&self, weights: &[f64]) -> Option<&Outcome> {
        let is_here = |other: &[f64]| {
            other
                .iter()
                .zip(weights)
                .all(|(a, b)| (a - b).abs() < CORNER_RESOLUTION)
        };
        self.open
            .iter()
            .rfind(|(other, _)| is_here(other))
            .map(|(_, outcome)| outcome)
    }

    /// The best score is convex and a plan's is linear, so the corners of the allowed weights decide.
    fn regret(&self, plan: &Plan) -> Estimate {
        let (mut regret, mut most, mut is_proven) = (0.0_f64, Some(0.0_f64), true);
        let ideal = self.payoff.ideal_gains(self.study.model);
        let ideal = Vec::from_iter(
            ideal
                .iter()
                .zip(&self.payoff.scales)
                .map(|(gain, range)| gain / range),
        );
        for Vertex { weights, .. } in self.envelope.corners() {
            let (reached, known) = (
                height(&self.position(plan), weights),
                self.best_known(weights).0,
            );
            let short = |best: f64| (best - reached) * self.in_scales(weights).1;
            let unproven = self.unproven_at(weights);
            let bound = unproven.map_or(Some(known), |open| {
                Some(known.max(open.bound? - height(&ideal, weights)))
            });
            regret = regret.max(short(known));
            most = most.zip(bound).map(|(most, bound)| most.max(short(bound)));
            is_proven &= unproven.is_none();
        }
        Estimate {
            found: Some(regret),
            bound: most.filter(|most| !is_proven && most.is_finite()),
            is_proven,
        }
    }

    fn safest(&self) -> Outcome {
        let (study, corners) = (self.study.with_share(SHARES[2]), self.envelope.corners());
        let ideal = self.payoff.ideal_gains(study.model);
        let distance = |k: usize| {
            study
                .gain(k)
                .plus(-ideal[k])
                .times(1.0 / self.payoff.scales[k])
        };
        let distances = Vec::from_iter((0..study.count()).map(distance));
        let factor = |corner: &&Vertex| self.in_scales(&corner.weights).1;
        let least = corners.iter().map(factor).fold(f64::INFINITY, f64::min);
        let lead = |corner: &&Vertex| {
            let sum = Linear::combine(corner.weights.iter().copied().zip(&distances));
            sum.plus(-self.best_known(&corner.weights).0)
                .times(factor(corner) / least)
        };
        let score = Score::sum_of_minima([corners.iter().map(lead).collect()]);
        let start = self
            .points
            .iter()
            .map(plan_of)
            .max_by(|a, b| score.at(a).total_cmp(&score.at(b)));
        let mut query = study.query(score, &[], start);
        (query.span, query.absolute_gap) = (1.0, study.allowed_gap());
        let mut safest =
            study.undominated(study.solver.solve(study.model, &query), &self.payoff.scales);
        if safest.plan.is_none() {
            (safest.status, safest.plan) = (Status::Feasible, start.cloned());
        }
        let unproven = corners
            .iter()
            .filter_map(|corner| self.unproven_at(&corner.weights));
        unproven.fold(safest, Outcome::resting_on)
    }

    fn size(&self, vertices: &[&Vertex]) -> Option<Size> {
        let corners = vertices.iter().map(|vertex| Corner {
            at: self.in_scales(&vertex.weights).0,
            faces: &vertex.faces,
        });
        volume::size(&Vec::from_iter(corners))
    }

    fn candidate(&self, outcome: &Outcome) -> Candidate {
        Candidate {
            regret: self.regret(plan_of(outcome)),
            outcome: self.payoff.mark(outcome.clone()),
            share: 0.0,
            is_share_proven: true,
            centroid: Vec::new(),
            corners: Vec::new(),
        }
    }

    fn answer(&self, safest: Outcome) -> Candidates {
        let whole = self.size(&self.envelope.corners());
        let winner = |(index, point): (usize, &Outcome)| {
            let (region, whole) = (self.envelope.region(index), whole.as_ref()?);
            let size = self
                .size(&region)
                .filter(|size| size.dimension == whole.dimension)?;
            let unproven = region
                .iter()
                .find_map(|vertex| self.unproven_at(&vertex.weights));
            Some(Candidate {
                share: size.volume / whole.volume,
                is_share_proven: unproven.is_none(),
                centroid: size.centroid,
                corners: region
                    .iter()
                    .map(|vertex| self.in_scales(&vertex.weights).0)
                    .collect(),
                ..self.candidate(point)
            })
        };
        let mut plans = Vec::from_iter(self.points.iter().enumerate().filter_map(winner));
        plans.sort_by(|a, b| b.share.total_cmp(&a.share));

        // Only an unproven search can have missed one of these.
        let mut safest = self.candidate(&safest);
        for plan in &plans {
            let is_safer = !safest.outcome.is_optimal() && plan.regret.found < safest.regret.found;
            if is_safer || plan_of(&plan.outcome).values == plan_of(&safest.outcome).values {
                safest.outcome.plan.clone_from(&plan.outcome.plan);
                safest = Candidate {
                    outcome: safest.outcome,
                    ..plan.clone()
                };
            }
        }
        let mut open = self
            .envelope
            .vertices
            .iter()
            .filter_map(|vertex| self.unproven_at(&vertex.weights));
        let table = self.payoff.rows.iter().find(|row| !row.is_optimal());
        Candidates {
            scales: self.scales.clone(),
            doubt: open.next().or(table).cloned(),
            plans,
            safest,
        }
    }
}

fn plan_of(outcome: &Outcome) -> &Arc<Plan> {
    outcome
        .plan
        .as_ref()
        .expect("only outcomes with plans are kept")
}

fn position(study: &Study, payoff: &Payoff, plan: &Plan) -> Vec<f64> {
    let distance = |k: usize| {
        study.model.objectives()[k].sign * (plan.values[k] - payoff.ideal[k]) / payoff.scales[k]
    };
    (0..study.count()).map(distance).collect()
}

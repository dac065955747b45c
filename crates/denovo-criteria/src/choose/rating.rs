//! How the plans of a search fare: their shares of the weights, their regrets, and which plan has the least.

use denovo_milp::{Outcome, Score};
use denovo_model::{Linear, Plan, Status};

use super::search::Search;
use super::volume::{self, Corner, Size};
use super::{Candidate, Candidates, SHARES, plan_of};
use crate::Estimate;
use crate::envelope::{Vertex, height};
use crate::time::Timed;

impl Search<'_> {
    /// The best score is convex and a plan's is linear, so the corners of the allowed weights decide.
    fn regret(&self, plan: &Plan) -> Estimate {
        let (mut regret, mut most, mut is_proven) = (0.0_f64, Some(0.0_f64), true);
        let position = self.position(plan);
        for Vertex { weights, .. } in self.envelope.corners() {
            let (reached, factor) = (height(&position, weights), self.in_scales(weights).1);
            let short = |best: f64| (best - reached) * factor;
            let bound = self.best_possible(weights);
            regret = regret.max(short(self.best_known(weights).0));
            most = most.zip(bound).map(|(most, bound)| most.max(short(bound)));
            is_proven &= self.unproven_at(weights).is_none();
        }
        Estimate {
            found: Some(regret),
            bound: most.filter(|most| !is_proven && most.is_finite()),
            is_proven,
        }
    }

    pub(super) fn safest(&self, known: &[Outcome]) -> Outcome {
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
            .points()
            .chain(known)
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

    pub(super) fn answer(&self, safest: Outcome) -> Candidates {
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
        let mut plans = Vec::from_iter(self.points().enumerate().filter_map(winner));
        plans.sort_by(|a, b| b.share.total_cmp(&a.share));

        // Only an unproven search can have missed one of these.
        let mut safest = self.candidate(&safest);
        for plan in &plans {
            let is_safer = !safest.outcome.is_optimal() && plan.regret.found < safest.regret.found;
            if is_safer || plan.plan().values == safest.plan().values {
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
            missed: self.missed,
            plans,
            safest,
        }
    }
}

//! The best plan of a search so far, and the best bound.

use std::sync::Arc;

use denovo_model::tolerance::{GAP_OF_A_POOR_START, SOLVED_BOUND_MARGIN, telling_gap};
use denovo_model::{Model, Plan};

use super::verify::{meets, noise, usable_step};
use crate::formulation::{plans_of, values_of};
use crate::highs::{Attempt, Relaxation};
use crate::program::Program;
use crate::settings::Stop;
use crate::{Progress, Query, Settings};

/// A gain of less than this share of the noise is no reason to give up a plan, which may be tidier.
const SHARE_OF_NOISE: f64 = 0.01;

pub(crate) struct Best<'a> {
    pub(crate) model: &'a Model,
    pub(crate) query: &'a Query,
    pub(super) settings: &'a Settings,
    /// The model has accepted it.
    pub(crate) plan: Option<Arc<Plan>>,
    /// Minus infinity with no plan.
    pub(crate) score: f64,
    /// How far a solver's score for the plan may be off.
    pub(crate) noise: f64,
    /// No plan of the query has a higher score.
    pub(crate) bound: f64,
    /// The same, by a proof that does not rest on HiGHS.
    pub(crate) checked_bound: f64,
    /// The scores of any two plans differ by a whole multiple of this.
    step: Option<f64>,
}

impl<'a> Best<'a> {
    pub(crate) fn new(model: &'a Model, query: &'a Query, settings: &'a Settings) -> Self {
        let mut best = Self {
            model,
            query,
            settings,
            plan: None,
            score: f64::NEG_INFINITY,
            noise: 0.0,
            bound: f64::INFINITY,
            checked_bound: f64::INFINITY,
            step: (query.score.as_linear()).and_then(|linear| usable_step(model.system(), linear)),
        };
        if let Some(start) = &query.start {
            best.offer(Arc::clone(start), 0.0);
        }
        best
    }

    /// Keeps `plan` if it meets the query, and beats the best by more than `margin` times the noise.
    pub(crate) fn offer(&mut self, plan: Arc<Plan>, margin: f64) -> bool {
        let score = self.query.score.at(&plan);
        let is_better = score > self.score + margin * self.noise
            && meets(self.model.system(), self.query, &plan);
        if is_better {
            (self.score, self.noise) =
                (score, noise(self.model.system(), &self.query.score, &plan));
            self.plan = Some(plan);
        }
        is_better
    }

    /// Offers the plans that a solver's values stand for, until one has the score that they claim.
    pub(crate) fn consider(&mut self, program: &Program, values: &[f64]) -> bool {
        let (mut is_better, claimed) = (false, program.score(values));
        for plan in plans_of(self.model.system(), program, values) {
            is_better |= self.offer(Arc::new(plan), SHARE_OF_NOISE);
            if !self.falls_short(claimed) {
                break;
            }
        }
        is_better
    }

    /// Like [`Self::consider`], for the values of a tree search. Their continuous ones can miss a break by the
    /// tolerance, so they are first solved for again: a vertex does not.
    pub(crate) fn consider_branched(
        &mut self,
        program: &Program,
        attempt: &Attempt,
        values: &[f64],
    ) -> bool {
        let mut is_better = false;
        if program.has_integers() && !self.model.system().is_whole() {
            let vertex = with_whole_columns_fixed(attempt, values).run(program, &self.grace());
            is_better = vertex
                .values
                .is_some_and(|vertex| self.consider(program, &vertex));
            if !self.falls_short(program.score(values)) {
                return is_better;
            }
        }
        self.consider(program, values) || is_better
    }

    /// Whether no later stage of a method waits for the time that this search leaves.
    pub(crate) fn has_all_time(&self, stop: &Stop) -> bool {
        stop.deadline == self.settings.deadline
    }

    pub(crate) fn grace(&self) -> Stop<'a> {
        Stop::new(self.settings, self.query).with_grace()
    }

    /// Whether `claimed` is above the best score by more than arithmetic explains.
    pub(crate) fn falls_short(&self, claimed: f64) -> bool {
        self.plan.is_none() || claimed - self.score > self.noise
    }

    /// Whether the plan is proven best, or within the gap.
    pub(crate) fn is_good_enough(&self, stop: &Stop) -> bool {
        !self.falls_short(self.bound) || stop.is_within_gap(self.score, self.bound)
    }

    /// Whether nothing is left to search: the plan is good enough, or it is proven that there is none.
    pub(crate) fn is_settled(&self, stop: &Stop) -> bool {
        self.is_good_enough(stop) || self.bound == f64::NEG_INFINITY
    }

    /// A plan that is better at all is better by more than this.
    pub(crate) fn least_gain(&self) -> f64 {
        match self.step {
            // Nearly a step, unless the scores are so large that the noise is more than half of one.
            Some(step) => (1.49 * step - self.noise).max(0.0),
            None => SHARE_OF_NOISE * self.noise,
        }
    }

    pub(crate) fn take_checked_bound(&mut self, bound: f64) {
        (self.bound, self.checked_bound) = (self.bound.min(bound), self.checked_bound.min(bound));
        self.report(f64::NEG_INFINITY, f64::INFINITY);
    }

    /// Whether the plan is short of the bound by at most this share of the bound.
    pub(crate) fn is_within(&self, share: f64) -> bool {
        self.bound.is_finite() && self.bound - self.score <= share * self.bound.abs()
    }

    /// Whether there is a plan, but one so far from the bound that a fresh start is better than mending it.
    pub(crate) fn is_poor(&self) -> bool {
        let size = self.bound.abs().max(self.query.span);
        self.plan.is_some() && self.bound - self.score > GAP_OF_A_POOR_START * size
    }

    /// Takes the bound that a solved relaxation of the whole program gives.
    pub(crate) fn take_bound_of(&mut self, relaxation: &Relaxation) {
        let score = relaxation.score;
        self.take_bound(score + SOLVED_BOUND_MARGIN * score.abs());
    }

    pub(crate) fn take_bound(&mut self, bound: f64) {
        self.bound = self.bound.min(bound);
        self.report(f64::NEG_INFINITY, f64::INFINITY);
    }

    pub(crate) fn values(&self, program: &Program) -> Option<Vec<f64>> {
        Some(values_of(
            self.model.system(),
            &self.query.score,
            program,
            self.plan.as_deref()?,
        ))
    }

    /// Tells the user how things stand, given a running solver's own score and bound.
    pub(crate) fn report(&self, running_score: f64, running_bound: f64) {
        let Settings {
            on_gap,
            on_progress,
            ..
        } = self.settings;
        let finite = |value: f64| Some(value).filter(|value| value.is_finite());
        let best = finite(finite(running_score).map_or(self.score, |score| score.max(self.score)));
        let bound = finite(finite(running_bound).map_or(self.bound, |bound| bound.min(self.bound)));
        let gap = best.zip(bound).and_then(|(best, bound)| {
            telling_gap((bound - best).max(0.0) / best.abs().max(self.query.span))
        });
        if let Some(on_gap) = on_gap {
            on_gap(gap.unwrap_or(f64::INFINITY));
        }
        if let Some(on_progress) = on_progress {
            let (objectives, linear) = (self.model.objectives(), self.query.score.as_linear());
            let objective = objectives
                .iter()
                .position(|objective| Some(&objective.gain) == linear);
            let signed = |value: f64| objective.map_or(value, |k| objectives[k].sign * value);
            on_progress(Progress {
                objective,
                best: best.map(signed),
                bound: bound.map(signed),
                gap,
            });
        }
    }
}

pub(crate) fn with_whole_columns_fixed(attempt: &Attempt, values: &[f64]) -> Attempt {
    let mut fixed = Attempt {
        with_presolve: true,
        ..attempt.clone()
    };
    for (column, value) in fixed
        .columns
        .iter_mut()
        .zip(values)
        .filter(|(column, _)| column.is_integer)
    {
        (column.low, column.high, column.is_integer) = (value.round(), value.round(), false);
    }
    fixed
}

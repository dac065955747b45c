//! One look into a zone: the most of one objective, with a floor under each of the others.
//!
//! This is the step of Tamby and Vanderpooten. It gives a nondominated point, and a bound that may close many zones.

use std::sync::Arc;
use std::time::Duration;

use denovo_milp::Outcome;
use denovo_model::{Linear, Plan, tolerance};

use crate::time::Timed;
use crate::{Payoff, Study};

/// Measures gains in whole steps from the ideal.
pub(super) struct Lattice<'a> {
    study: Study<'a>,
    scales: &'a [f64],
    ideal: Vec<f64>,
    pub(super) steps: Vec<f64>,
    /// Whether every plan lies on the lattice.
    has_all_steps: bool,
    /// The objective that every probe maximises, so that it needs no floor and no step.
    pub(super) free: Option<usize>,
    /// No nondominated point lies below this.
    lowest: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Probe {
    /// The corner of the zone that it was sent into.
    pub(super) corner: Vec<f64>,
    pub(super) objective: usize,
    /// Minus infinity at `objective`, and wherever the zone is free.
    pub(super) floors: Vec<f64>,
    /// The known nondominated plan that is best above the floors.
    pub(super) start: Option<Arc<Plan>>,
    /// To join a sample, its point must beat each known one by this share of some range.
    pub(super) spacing: f64,
    /// It is not expected to end in a proof, so its bound counts for more than its speed.
    pub(super) is_hurried: bool,
}

impl<'a> Lattice<'a> {
    pub(super) fn new(study: Study<'a>, payoff: &'a Payoff) -> Self {
        let model = study.model;
        let (step, free) = (|k: usize| usable_step(&study, k), free_objective(&study));
        let finest = |k: usize| {
            let (gain, size) = (
                study.gain(k),
                payoff.ideal[k].abs().max(payoff.nadir[k].abs()),
            );
            let of_range = if free == Some(k) {
                0.0
            } else {
                tolerance::FRONT_RESOLUTION
            };
            (of_range * payoff.scales[k])
                .max(tolerance::SAME_VALUE * (size + gain.constant.abs()))
                .max(tolerance::FRONT_RESOLUTION_IN_UNITS * model.system().unit_size(gain).min(1.0))
        };
        let steps: Vec<f64> = (0..study.count())
            .map(|k| step(k).unwrap_or_else(|| finest(k)))
            .collect();
        let ideal = payoff.ideal_gains(model);
        let lowest = (0..study.count()).map(|k| {
            let exact_nadir =
                (study.count() == 2).then(|| model.objectives()[k].sign * payoff.nadir[k]);
            ((exact_nadir.unwrap_or_else(|| model.system().lowest(study.gain(k), study.budget))
                - ideal[k])
                / steps[k])
                .round()
        });

        Self {
            study,
            scales: &payoff.scales,
            lowest: lowest.collect(),
            ideal,
            steps,
            has_all_steps: (0..study.count()).all(|k| step(k).is_some()),
            free,
        }
    }

    /// Whether closing every zone proves that no point is missing.
    pub(super) fn is_exact(&self) -> bool {
        self.has_all_steps || self.free.is_some()
    }

    pub(super) fn ranges(&self) -> Vec<f64> {
        self.scales
            .iter()
            .zip(&self.steps)
            .map(|(scale, step)| scale / step)
            .collect()
    }

    pub(super) fn position(&self, plan: &Plan) -> Vec<f64> {
        (0..self.steps.len())
            .map(|k| ((self.study.gain_of(k, plan) - self.ideal[k]) / self.steps[k]).round())
            .collect()
    }

    /// The position that no gain of objective `k` up to `gain` is above.
    pub(super) fn at_most(&self, k: usize, gain: f64) -> f64 {
        ((gain - self.ideal[k]) / self.steps[k]).ceil()
    }

    /// Answers `probe`, in at most `time` if that is given. The outcome's bound is on the probe's objective.
    pub(super) fn run(&self, probe: &Probe, time: Option<Duration>) -> Outcome {
        let (study, k) = (&self.study.for_at_most(time), probe.objective);
        let bounded = probe
            .floors
            .iter()
            .enumerate()
            .filter(|(_, floor)| floor.is_finite());
        let floors: Vec<_> = bounded
            .map(|(j, floor)| (j, self.ideal[j] + floor * self.steps[j]))
            .collect();

        // If one step of the objective outweighs all that the others can vary, one solve does both phases.
        let others = (0..study.count()).filter(|&j| j != k);
        let priority = 1.0
            - others
                .map(|j| probe.floors[j].max(self.lowest[j]))
                .sum::<f64>();
        if self.has_all_steps
            && !probe.is_hurried
            && priority * study.gain(k).largest_coefficient() / self.steps[k]
                <= tolerance::LARGEST_SAFE_COEFFICIENT
        {
            let factor = |j: usize| if j == k { priority.max(1.0) } else { 1.0 } / self.steps[j];
            let score = Linear::combine((0..study.count()).map(|j| (factor(j), study.gain(j))));
            let mut outcome = study.ask(score, &floors, probe.start.as_ref());
            let proven = outcome.plan.as_ref().filter(|_| outcome.is_optimal());
            outcome.bound = proven.map(|plan| study.gain_of(k, plan));
            return outcome;
        }
        let first = study.ask(study.gain(k).clone(), &floors, probe.start.as_ref());
        if first.plan == probe.start {
            first
        } else {
            study.undominated(first, self.scales)
        }
    }
}

/// The step between the values of objective `k`, unless it is too fine for a floor.
fn usable_step(study: &Study, k: usize) -> Option<f64> {
    let model = study.model;
    model
        .system()
        .step(study.gain(k))
        .filter(|step| *step >= tolerance::FINEST_FRONT_STEP * study.gain(k).largest_coefficient())
}

/// The only objective without a step, if there is one. Each level of the others then has one best value of it, so the
/// front is finite. A model whose quantities decide its orders keeps the sample that its stored runs resume into.
pub(super) fn free_objective(study: &Study) -> Option<usize> {
    let mut without_step = (0..study.count()).filter(|&k| usable_step(study, k).is_none());
    without_step
        .next()
        .filter(|_| without_step.next().is_none() && !study.model.is_plain())
}

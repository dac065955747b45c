//! The plans and bounds known for one scenario. They hold whatever the weights and scales.

use std::sync::Arc;

use denovo_criteria::{Compromise, Shape, Study};
use denovo_milp::Outcome;
use denovo_model::Plan;
use denovo_model::dominance::dominates;
use serde::{Deserialize, Serialize};

use crate::rows::PlanIds;

/// A single solve looks for its start among this many plans.
const LATEST_PLANS: usize = 1_000;

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) plans: Vec<Arc<Plan>>,
    /// Per plan, the largest budget at which it is proven nondominated.
    nondominated_up_to: Vec<f64>,
    ids: PlanIds,
    pub(crate) bounds: Vec<ProvenBound>,
    /// Some bound or proof among them rests on the solver's word, and so may any row that follows from them.
    pub(crate) has_unchecked: bool,
}

impl Findings {
    /// To be called before the plan or the bound of `outcome` is added.
    pub(crate) fn rest_on(&mut self, outcome: &Outcome) {
        self.has_unchecked |=
            !outcome.is_checked && (outcome.bound.is_some() || outcome.is_optimal());
    }

    /// Adds a plan, with the budget at which it is proven nondominated if there is one. Returns its position.
    pub(crate) fn add_plan(
        &mut self,
        plan: &Arc<Plan>,
        nondominated_at: Option<Option<f64>>,
    ) -> usize {
        let (id, is_new) = self.ids.of(plan);
        if is_new {
            self.plans.push(Arc::clone(plan));
            self.nondominated_up_to.push(f64::NEG_INFINITY);
        }
        if let Some(budget) = nondominated_at {
            self.nondominated_up_to[id] = self.nondominated_up_to[id].max(amount(budget));
        }
        id
    }

    pub(crate) fn is_nondominated(&self, plan: usize, budget: Option<f64>) -> bool {
        self.nondominated_up_to[plan] >= amount(budget)
    }

    /// Whether `plan` dominates `known`, of which no proof at this budget says that none does.
    pub(crate) fn dominates(&self, study: Study, plan: usize, known: usize) -> bool {
        let gains = |id: usize| study.model().system().gains(&self.plans[id]);
        !self.is_nondominated(known, study.budget()) && dominates(&gains(plan), &gains(known))
    }

    pub(crate) fn latest_plans(&self) -> impl Iterator<Item = &Arc<Plan>> {
        self.plans.iter().rev().take(LATEST_PLANS)
    }
}

/// What is proven of every plan within a budget, and so within every smaller one.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ProvenBound {
    pub(crate) budget: Option<f64>,
    pub(crate) claim: Bounded,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Bounded {
    /// The most that one objective gains.
    Gain { objective: usize, most: f64 },
    /// The most that the unscaled achievements add up to, each times its factor.
    Sum { factors: Vec<f64>, most: f64 },
    /// No plan is above all of the gains that are given.
    Least { gains: Vec<Option<f64>> },
}

impl ProvenBound {
    /// The bound that a score of at most `most` at `weights` amounts to, if that says anything about other rows.
    pub(crate) fn on_score(compromise: &Compromise, weights: &[f64], most: f64) -> Option<Self> {
        let scaled = weights.iter().zip(compromise.scales());
        let gain = |(k, &weight): (usize, &f64)| {
            (weight > 0.0).then(|| compromise.gain_at(k, most / weight))
        };
        let claim = match compromise.shape() {
            _ if !most.is_finite() => return None,
            Shape::Sum => Bounded::Sum {
                factors: scaled.map(|(weight, scale)| weight / scale).collect(),
                most,
            },
            Shape::Least => Bounded::Least {
                gains: weights.iter().enumerate().map(gain).collect(),
            },
            Shape::Stages => return None,
        };
        Some(Self {
            budget: compromise.study().budget(),
            claim,
        })
    }

    pub(crate) fn holds_at(&self, budget: Option<f64>) -> bool {
        amount(self.budget) >= amount(budget)
    }

    /// Whether it speaks of this many objectives, as one from a damaged journal may not.
    pub(crate) fn fits(&self, objectives: usize) -> bool {
        match &self.claim {
            Bounded::Gain { objective, .. } => *objective < objectives,
            Bounded::Sum { factors, .. } => factors.len() == objectives,
            Bounded::Least { gains } => gains.len() == objectives,
        }
    }
}

fn amount(budget: Option<f64>) -> f64 {
    budget.unwrap_or(f64::INFINITY)
}

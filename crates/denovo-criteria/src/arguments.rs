//! Arguments that do not fit the model they are used with.

use denovo_milp::Outcome;
use denovo_model::{Model, Plan, Status};

/// An argument that does not fit the model. A function that returns an [`Outcome`] gives it as a failure.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ArgumentError {
    /// There is not one weight per objective.
    #[error("there are {given} weights for {objectives} objectives; give one for each")]
    WeightCount {
        /// How many weights there are.
        given: usize,
        /// How many objectives there are.
        objectives: usize,
    },
    /// A weight is negative or not finite, or all are zero.
    #[error("weights must be finite, none negative and not all zero")]
    WeightValues,
    /// There is not one target, or `None`, per objective, or a target is not finite.
    #[error("give a finite target, or none, for each of the {0} objectives")]
    Targets(usize),
    /// No objective has this position.
    #[error("there is no objective at position {0}; positions count from 0")]
    UnknownObjective(usize),
    /// An allowed loss is negative or not finite.
    #[error("an allowed loss must be finite and not negative")]
    Loss,
    /// A plan or a payoff table has the shape of another model.
    #[error("the plan or payoff table belongs to another model")]
    OtherModel,
}

impl From<ArgumentError> for Outcome {
    fn from(error: ArgumentError) -> Self {
        let mut outcome = Self::without_plan(Status::Failed, &error.to_string());
        outcome.is_cut_short = false;
        outcome
    }
}

pub(crate) fn check_weights(model: &Model, weights: &[f64]) -> Result<(), ArgumentError> {
    let (given, objectives) = (weights.len(), model.objectives().len());
    let is_weight = |weight: &f64| weight.is_finite() && *weight >= 0.0;
    if given != objectives {
        Err(ArgumentError::WeightCount { given, objectives })
    } else if weights.iter().all(is_weight) && weights.iter().any(|&weight| weight > 0.0) {
        Ok(())
    } else {
        Err(ArgumentError::WeightValues)
    }
}

pub(crate) fn check_plan(model: &Model, plan: &Plan) -> Result<(), ArgumentError> {
    let fits = plan.quantities.len() == model.products().len()
        && plan.decisions.made.len() == model.system().periods().len()
        && plan
            .decisions
            .ordered
            .iter()
            .all(|orders| orders.len() == model.sources().len())
        && plan.purchases.len() == model.materials().len()
        && plan.values.len() == model.objectives().len();
    fits.then_some(()).ok_or(ArgumentError::OtherModel)
}

//! A figure that a search may have left open.

use denovo_milp::Outcome;
use denovo_model::{Plan, Status};

/// The best value of something. Unless it is proven, it lies between `found` and `bound`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    /// What a plan reaches. If it is proven and there is none, no plan or no best plan exists.
    pub found: Option<f64>,
    /// What no plan passes, where that is known and `found` is not proven.
    pub bound: Option<f64>,
    /// Nothing is left open.
    pub is_proven: bool,
}

impl Estimate {
    pub(crate) fn proven(found: Option<f64>) -> Self {
        Self {
            found,
            bound: None,
            is_proven: true,
        }
    }

    /// Where nothing was found.
    pub(crate) fn only_bound(bound: Option<f64>) -> Self {
        Self {
            bound,
            ..Self::default()
        }
    }

    /// Of the score that `outcome` maximised, which `score` gives for a plan.
    pub fn of(outcome: &Outcome, score: impl Fn(&Plan) -> f64) -> Self {
        let found = outcome.plan.as_deref().map(score);
        match outcome.status {
            Status::Optimal | Status::Infeasible | Status::Unbounded => Self::proven(found),
            _ => {
                let bound = outcome.bound.filter(|bound| bound.is_finite());
                let bound = bound.map(|bound| bound.max(found.unwrap_or(bound)));
                Self {
                    found,
                    bound,
                    is_proven: false,
                }
            }
        }
    }

    /// Of the least budget, from a search for the cheapest plan.
    pub fn of_budget(cheapest: &Outcome) -> Self {
        Self::of(cheapest, |plan| -plan.needed_budget()).times(-1.0)
    }

    /// The same figure times `factor`, as for an objective that is minimised.
    pub fn times(self, factor: f64) -> Self {
        let [found, bound] = [self.found, self.bound].map(|end| end.map(|end| factor * end + 0.0));
        Self {
            found,
            bound,
            ..self
        }
    }

    /// What two estimates of one least figure say together.
    pub(crate) fn least_with(self, other: Self) -> Self {
        let both = Self {
            found: self.found.into_iter().chain(other.found).reduce(f64::min),
            bound: self.bound.into_iter().chain(other.bound).reduce(f64::max),
            is_proven: false,
        };
        [self, other]
            .into_iter()
            .find(|estimate| estimate.is_proven)
            .unwrap_or(both)
    }

    /// Whether it is proven that there is no such figure.
    pub fn is_proven_none(self) -> bool {
        self.is_proven && self.found.is_none()
    }

    /// What no plan passes, proven or not.
    pub fn limit(self) -> Option<f64> {
        if self.is_proven {
            self.found
        } else {
            self.bound
        }
    }

    /// The least and the most value of an objective with this `sign`, where this is its gain.
    pub fn interval(self, sign: f64) -> [Option<f64>; 2] {
        let value = self.times(sign);
        match sign > 0.0 {
            true => [value.found, value.limit()],
            false => [value.limit(), value.found],
        }
    }

    /// `optimal` if it is proven, and otherwise `feasible`, or `limit` if nothing was found.
    pub fn status(self) -> Status {
        match self {
            Self {
                is_proven: true, ..
            } => Status::Optimal,
            Self { found: Some(_), .. } => Status::Feasible,
            _ => Status::Limit,
        }
    }
}

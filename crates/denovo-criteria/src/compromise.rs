//! Chooses one plan by a method, and makes sure that no other plan dominates it.

use std::sync::Arc;

use denovo_milp::Outcome;
use denovo_model::{Linear, Plan};

use crate::study::own_scales;
use crate::{Loss, Payoff, Study, chebyshev, design, goal, weighted};

/// A way to choose among nondominated plans. Objectives are given by position.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// The largest weighted sum.
    Weighted,
    /// The smallest largest weighted distance from the ideal.
    Chebyshev,
    /// Objectives by priority, each with an allowed loss. Those left out follow in file order.
    Lexicographic(Vec<(usize, Loss)>),
    /// The smallest weighted sum of misses, with a target or none for each objective.
    Goal(Vec<Option<f64>>),
    /// The smallest largest shortfall from the ideal, as a share of it.
    Design,
}

impl Method {
    /// Its name on the command line and in results.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Weighted => "weighted",
            Self::Chebyshev => "chebyshev",
            Self::Lexicographic(_) => "lexicographic",
            Self::Goal(_) => "goal",
            Self::Design => "design",
        }
    }

    /// Whether weights and scales matter to it.
    pub fn takes_weights(&self) -> bool {
        matches!(self, Self::Weighted | Self::Chebyshev | Self::Goal(_))
    }
}

/// What each objective is divided by before it is weighted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Its range in the payoff table.
    #[default]
    Range,
    /// 1.
    None,
}

impl Scale {
    /// Its name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Range => "range",
            Self::None => "none",
        }
    }
}

impl Study<'_> {
    /// The plan that `method` chooses. There is one weight per objective, none negative and not all zero.
    pub fn solve(&self, method: &Method, weights: &[f64], scale: Scale) -> Outcome {
        if let Some(compromise) = Compromise::without_payoff(*self, method, scale) {
            return compromise.solve(weights, None);
        }
        self.payoff().map_or_else(
            |none| none,
            |table| Compromise::new(*self, method, scale, &table).solve(weights, None),
        )
    }
}

fn needs_payoff(method: &Method, scale: Scale) -> bool {
    match method {
        Method::Weighted | Method::Goal(_) => scale == Scale::Range,
        Method::Lexicographic(_) => false,
        Method::Chebyshev | Method::Design => true,
    }
}

/// A method made ready for one study, so that it can be asked about many weights.
pub struct Compromise<'a> {
    study: Study<'a>,
    method: &'a Method,
    payoff: Option<&'a Payoff>,
    rests_on_payoff: bool,
    scales: Vec<f64>,
    /// Per objective, the gain beyond the method's reference point, over the scale.
    merits: Vec<Linear>,
}

impl<'a> Compromise<'a> {
    /// Prepares `method` with the payoff table of `study`.
    pub fn new(study: Study<'a>, method: &'a Method, scale: Scale, payoff: &'a Payoff) -> Self {
        Self::prepare(study, method, scale, Some(payoff))
    }

    /// Prepares `method`, if it can do without a payoff table.
    pub fn without_payoff(study: Study<'a>, method: &'a Method, scale: Scale) -> Option<Self> {
        (!needs_payoff(method, scale)).then(|| Self::prepare(study, method, scale, None))
    }

    fn prepare(
        study: Study<'a>,
        method: &'a Method,
        scale: Scale,
        payoff: Option<&'a Payoff>,
    ) -> Self {
        let scales = match (method, payoff) {
            (Method::Design, Some(payoff)) => design::shortfall_scales(study.model, payoff),
            (_, Some(payoff)) if scale == Scale::Range => payoff.scales.clone(),
            _ => vec![1.0; study.count()],
        };
        let merits = study
            .model
            .objectives()
            .iter()
            .enumerate()
            .map(|(k, objective)| {
                let reference = match (method, payoff) {
                    (Method::Goal(targets), _) => targets[k],
                    (Method::Chebyshev | Method::Design, Some(payoff)) => Some(payoff.ideal[k]),
                    _ => Some(0.0),
                };
                let beyond = |value: f64| {
                    objective
                        .gain
                        .plus(-objective.sign * value)
                        .times(1.0 / scales[k])
                };
                reference.map_or_else(Linear::default, beyond)
            });
        Self {
            study,
            method,
            payoff,
            rests_on_payoff: needs_payoff(method, scale),
            merits: merits.collect(),
            scales,
        }
    }

    /// Whether both rank any two plans alike at any weights, as they may at two budgets.
    pub fn ranks_like(&self, other: &Self) -> bool {
        self.method == other.method
            && match self.method {
                // An allowed loss is measured from a best value, which moves with the budget.
                Method::Lexicographic(priorities) => {
                    priorities.iter().all(|(_, loss)| loss.given_up(1.0) == 0.0)
                }
                _ => self.merits == other.merits,
            }
    }

    /// What each objective is divided by.
    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// Whether a plan's rank is linear in the weights. If not, it is the least of weight times merit.
    pub fn is_linear_in_weights(&self) -> bool {
        matches!(self.method, Method::Weighted | Method::Goal(_))
    }

    /// What each objective adds to the rank of `plan`, per unit of weight.
    pub fn merits(&self, plan: &Plan) -> Vec<f64> {
        let cap = if matches!(self.method, Method::Goal(_)) {
            0.0
        } else {
            f64::INFINITY
        };
        self.merits
            .iter()
            .map(|merit| merit.at(&plan.quantities, plan.spend).min(cap))
            .collect()
    }

    /// The rank of a plan with these merits. Higher is better.
    pub fn rank(&self, merits: &[f64], weights: &[f64]) -> f64 {
        let parts = merits
            .iter()
            .zip(weights)
            .filter(|&(_, &weight)| weight > 0.0)
            .map(|(merit, weight)| merit * weight);
        if self.is_linear_in_weights() {
            parts.sum()
        } else {
            parts.fold(f64::INFINITY, f64::min)
        }
    }

    /// The best plan at `weights`. A `known` plan must be valid and nondominated; it is kept on a tie.
    pub fn solve(&self, weights: &[f64], known: Option<&Arc<Plan>>) -> Outcome {
        let weights = if self.method.takes_weights() {
            weights.to_vec()
        } else {
            vec![1.0; self.scales.len()]
        };
        let score = match self.method {
            Method::Lexicographic(priorities) => return self.study.lexicographic(priorities),
            Method::Weighted => weighted::score(&self.merits, &weights),
            Method::Goal(_) => goal::score(&self.merits, &weights),
            Method::Chebyshev | Method::Design => chebyshev::score(&self.merits, &weights),
        };
        let rows = self
            .payoff
            .iter()
            .flat_map(|payoff| &payoff.rows)
            .filter(|row| row.is_optimal());
        let known = known.or_else(|| {
            rows.flat_map(|row| &row.plan)
                .max_by(|a, b| score.at(a).total_cmp(&score.at(b)))
        });
        let mut first = self.study.ask(score.clone(), &[], known);
        let outcome = match (first.plan.clone(), known) {
            (Some(plan), Some(known))
                if score.at(&plan) - score.at(known) <= 1e-13 * score.at(known).abs() =>
            {
                first.plan = Some(Arc::clone(known));
                first
            }
            (Some(plan), _) => {
                let ranges = self
                    .payoff
                    .map_or_else(|| own_scales(&plan), |payoff| payoff.scales.clone());
                let pulls: Vec<_> = (0..ranges.len())
                    .map(|k| weights[k] * ranges[k] / self.scales[k])
                    .collect();
                let is_done =
                    *self.method == Method::Weighted && weighted::needs_no_second_phase(&pulls);
                if is_done {
                    first
                } else {
                    self.study.undominated(first, &ranges)
                }
            }
            (None, _) => first,
        };
        self.payoff
            .filter(|_| self.rests_on_payoff)
            .into_iter()
            .fold(outcome, |outcome, payoff| payoff.mark(outcome))
    }
}

//! One search: asks HiGHS, lets the model judge, and repairs a disagreement.
//!
//! HiGHS takes 0.999999 for 1, so a switch can dodge an order cost or reach a discount it has not earned. When the
//! model prices a plan worse than HiGHS claimed, the query is split on the column at fault and each part solved
//! again. The parts cover every plan, so the best of them is still proven.

use std::sync::Arc;

use denovo_model::{Model, Plan, Status};
use good_lp::IntoAffineExpression;

use crate::adapter::{Attempt, Claim, End};
use crate::narrowing::narrow;
use crate::program::Program;
use crate::rounding::rounded;
use crate::verify::{falls_short, meets, noise, readings};
use crate::{Outcome, Query, Settings};

/// A disagreement that outlasts this many runs of HiGHS is a failure.
const MAX_RUNS: usize = 2_000;
const DISAGREEMENT: &str = "the solver's plan does not hold when priced again; the model's numbers may lie too far \
    apart, so try larger units, or a `max` on each product";

pub(crate) struct Search<'a> {
    pub(crate) model: &'a Model,
    pub(crate) query: &'a Query,
    pub(crate) program: &'a Program,
    pub(crate) settings: &'a Settings,
    /// The best plan that the model has accepted.
    pub(crate) best: Option<Arc<Plan>>,
}

impl Search<'_> {
    pub(crate) fn run(mut self, mut first: Attempt) -> Outcome {
        // A second try, which is the one without presolve, takes no short cuts.
        let first_bound = if first.without_presolve {
            f64::INFINITY
        } else {
            self.prepare(&mut first)
        };
        let score = self.best_score();
        if self.best.is_some()
            && self.settings.gap > 0.0
            && first_bound - score <= self.settings.gap * score.abs()
        {
            return self.conclude(End::Solved, first_bound);
        }
        // Each part of the query waits with the bound of the run that it was split from.
        let mut parts = vec![(first, first_bound)];
        let mut bound = f64::NEG_INFINITY;
        let mut end = End::Solved;
        for run in 0.. {
            let Some((attempt, inherited)) = parts.pop() else {
                break;
            };
            if !self.falls_short(inherited) {
                bound = bound.max(inherited);
                continue;
            }
            let claim = attempt.run(self.program, self.settings);
            self.consider(&attempt, &claim);
            match (&claim.end, &claim.columns) {
                (End::Infeasible, _) => continue,
                (End::Unbounded, _) => return Outcome::without_plan(Status::Unbounded, ""),
                (End::Solved, _) if !self.falls_short(claim.score) => {
                    bound = bound.max(if self.settings.gap > 0.0 {
                        claim.bound
                    } else {
                        claim.score
                    });
                    continue;
                }
                // HiGHS can beat a start by exactly its tolerance, and then reject its own plan.
                (End::Error(_), _) if attempt.has_start => {
                    parts.push((
                        Attempt {
                            has_start: false,
                            ..attempt
                        },
                        inherited,
                    ));
                    continue;
                }
                (End::Solved, Some(columns)) if run < MAX_RUNS => {
                    let split = self.split(attempt, columns);
                    if !split.is_empty() {
                        bound = bound.max(claim.bound.min(self.best_score()));
                        parts.extend(split.into_iter().map(|part| (part, claim.bound)));
                        continue;
                    }
                }
                _ => {}
            }
            bound = parts
                .iter()
                .fold(bound.max(claim.bound.min(inherited)), |bound, part| {
                    bound.max(part.1)
                });
            end = if claim.end == End::Solved {
                End::Error(DISAGREEMENT.into())
            } else {
                claim.end
            };
            break;
        }
        self.conclude(end, bound)
    }

    /// Gives `first` a good start and tight columns where that is cheap. Returns a bound on the score.
    fn prepare(&mut self, first: &mut Attempt) -> f64 {
        let (known_score, mut bound) = (self.best_score(), f64::INFINITY);
        if let Some(claim) = rounded(first, self.program, self.settings) {
            self.consider(first, &claim);
            if let Some(values) = claim.columns.filter(|_| self.best_score() > known_score) {
                first
                    .columns
                    .iter_mut()
                    .zip(values)
                    .for_each(|(column, value)| column.start = value);
                first.has_start = true;
            }
            bound = claim.bound;
        }
        if self.best.is_some() {
            narrow(first, self.program, self.settings, self.best_score());
        }
        bound
    }

    fn best_score(&self) -> f64 {
        self.best
            .as_ref()
            .map_or(f64::NEG_INFINITY, |plan| self.query.score.at(plan))
    }

    fn falls_short(&self, claimed: f64) -> bool {
        self.best
            .as_ref()
            .is_none_or(|plan| falls_short(self.model, &self.query.score, plan, claimed))
    }

    /// Keeps the claimed plan if the model accepts it and it is the best so far.
    fn consider(&mut self, attempt: &Attempt, claim: &Claim) {
        let Some(columns) = &claim.columns else {
            return;
        };
        let is_mixed = self.program.has_integers() && !self.model.is_whole();
        let exact = is_mixed
            .then(|| self.with_integers_fixed(attempt, columns))
            .flatten();
        for plan in exact
            .iter()
            .chain([columns])
            .flat_map(|columns| readings(self.model, columns))
        {
            // A gain within the solver's tolerance is no reason to give up a tidier plan.
            let margin = self.best.as_ref().map_or(0.0, |best| {
                noise(self.model, &self.query.score, best) / 100.0
            });
            if meets(self.model, self.query, &plan)
                && self.query.score.at(&plan) > self.best_score() + margin
            {
                self.best = Some(Arc::new(plan));
            }
            if !self.falls_short(claim.score) {
                break;
            }
        }
    }

    /// Continuous quantities from a tree search can miss a break by the tolerance. A vertex of the LP does not.
    fn with_integers_fixed(&self, attempt: &Attempt, values: &[f64]) -> Option<Vec<f64>> {
        let mut fixed = attempt.clone();
        for (column, value) in fixed
            .columns
            .iter_mut()
            .zip(values)
            .filter(|(column, _)| column.is_integer)
        {
            (column.low, column.high, column.is_integer) = (value.round(), value.round(), false);
        }
        fixed.run(self.program, &Settings::default()).columns
    }

    /// Parts that together hold every plan of `attempt`, but not the faulty solution. Empty if nothing is left to try.
    fn split(&self, attempt: Attempt, values: &[f64]) -> Vec<Attempt> {
        let part = |bounds: &[(usize, f64, f64)]| {
            let mut part = Attempt {
                has_start: false,
                ..attempt.clone()
            };
            for &(index, low, high) in bounds {
                let column = &mut part.columns[index];
                (column.low, column.high) = (column.low.max(low), column.high.min(high));
            }
            part
        };
        let leaking = self
            .program
            .open_tiers
            .iter()
            .filter(|tier| values[tier.switch] < 0.5 && values[tier.quantity] > 1e-9);
        if let Some(tier) = leaking.max_by(|a, b| values[a.quantity].total_cmp(&values[b.quantity]))
        {
            return vec![
                part(&[(tier.switch, 0.0, 0.0), (tier.quantity, 0.0, 0.0)]),
                part(&[(tier.switch, 1.0, 1.0)]),
            ];
        }
        let mut leverage = std::collections::HashMap::new();
        for (variable, coefficient) in self
            .program
            .rows
            .iter()
            .flat_map(|(_, row)| row.expression().linear_coefficients())
        {
            leverage
                .entry(variable)
                .and_modify(|most: &mut f64| *most = most.max(coefficient.abs()))
                .or_insert(coefficient.abs());
        }
        let free = attempt
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.is_integer && column.low < column.high);
        let slips = free.map(|(index, column)| {
            (
                index,
                (values[index] - values[index].round()).abs()
                    * leverage.get(&column.variable).unwrap_or(&1.0),
            )
        });
        match slips
            .filter(|&(_, slip)| slip > 1e-8)
            .max_by(|a, b| a.1.total_cmp(&b.1))
        {
            Some((index, _)) => {
                let near = values[index].round();
                let ranges = [
                    (f64::NEG_INFINITY, near - 1.0),
                    (near + 1.0, f64::INFINITY),
                    (near, near),
                ];
                ranges
                    .iter()
                    .map(|&(low, high)| part(&[(index, low, high)]))
                    .collect()
            }
            None if attempt.is_strict => Vec::new(),
            None => vec![Attempt {
                is_strict: true,
                ..part(&[])
            }],
        }
    }

    fn conclude(self, end: End, bound: f64) -> Outcome {
        let score = self.best_score();
        // A valid plan above the bound proves the solver wrong, as does "infeasible" when there is a plan.
        let beats_bound = self
            .best
            .as_ref()
            .is_some_and(|plan| score - bound > noise(self.model, &self.query.score, plan));
        let end = if end == End::Solved && beats_bound {
            End::Error(DISAGREEMENT.into())
        } else {
            end
        };
        let (status, reason) = match &end {
            End::Error(fault) => (Status::Failed, fault.as_str()),
            End::Stopped => (Status::Limit, self.settings.why_stopped()),
            End::NodeLimit => (Status::Limit, "the search was kept short"),
            _ if self.best.is_some() => (
                Status::Feasible,
                "the search stopped within the allowed gap",
            ),
            _ => (Status::Infeasible, "no plan keeps every rule"),
        };
        let is_cut_short = matches!(end, End::Error(_) | End::Stopped);
        let unproven = Outcome {
            is_cut_short,
            ..Outcome::without_plan(status, reason)
        };
        match &self.best {
            None => unproven,
            Some(plan) if end == End::Solved && !self.falls_short(bound) => Outcome {
                bound: Some(score),
                ..Outcome::optimal(Arc::clone(plan))
            },
            Some(plan) => {
                let gap = Some((bound - score) / score.abs())
                    .filter(|gap| gap.is_finite() && *gap >= 0.0);
                Outcome {
                    status: Status::Feasible,
                    plan: Some(Arc::clone(plan)),
                    gap,
                    bound: Some(bound).filter(|bound| {
                        bound.is_finite() && *bound >= score && !matches!(end, End::Error(_))
                    }),
                    ..unproven
                }
            }
        }
    }
}

//! The worth of each limit: its shadow price, or else what solving again with it loosened gains.

use std::collections::HashSet;

use denovo_milp::{Outcome, Sensitivity, has_shadow_price, relaxed_worth};
use denovo_model::{Limit, LimitGroup, MovableLimit, Plan, Status};

use super::{Baseline, Rivals, rounded};
use crate::time::Timed;

/// The usual step is this share of a limit, and at least 1.
const USUAL_STEP: f64 = 0.01;
/// The share of the time for limits that the plan reaches. The others are seldom worth anything.
const REACHED_SHARE: f64 = 0.8;
/// The most of the time for limits that their estimates may take.
const ESTIMATES_SHARE: f64 = 0.6;
/// A loosened model may take this many times as long as the plan did.
const USUAL_SOLVES: u32 = 2;

/// What one limit is worth. Figures are changes of the objective, in its own sign, per unit added to the limit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LimitWorth {
    /// Which limit.
    pub limit: MovableLimit,
    /// How far it was moved. `None` for a shadow price.
    pub step: Option<f64>,
    /// `None` if it is not known, or lost in the gap.
    pub worth: Option<f64>,
    /// The values between which a shadow price holds.
    pub range: [Option<f64>; 2],
    /// The least and the most that an unproven worth can be.
    pub bounds: [Option<f64>; 2],
    /// The shadow price if fractions were allowed everywhere. It is a guide to a worth that is not known.
    pub estimate: Option<f64>,
    /// `Optimal` if `worth` is proven.
    pub status: Status,
    /// Time ran out on it, so asking again may give more.
    pub is_cut_short: bool,
}

impl LimitWorth {
    pub(super) fn unknown(limit: MovableLimit, step: Option<f64>, status: Status) -> Self {
        Self {
            limit,
            step,
            worth: None,
            range: [None; 2],
            bounds: [None; 2],
            estimate: None,
            status,
            is_cut_short: status == Status::Limit,
        }
    }

    /// Orders unproven rows by how little they tell.
    fn doubt(&self) -> (bool, bool, f64) {
        let width = self.bounds[0]
            .zip(self.bounds[1])
            .map(|(least, most)| most - least);
        (
            self.status != Status::Feasible,
            self.worth.is_none(),
            width.unwrap_or(f64::INFINITY),
        )
    }

    fn moved(&self) -> (Limit, f64) {
        (self.limit.limit, self.step.unwrap_or(0.0))
    }

    /// Whether moving it may also do harm, as moving an equation may.
    fn may_harm(&self, baseline: &Baseline) -> bool {
        let model = baseline.study.model;
        let mut equations = model
            .system()
            .rules()
            .iter()
            .filter(|rule| rule.low == rule.high);
        self.limit.has_side_effects
            || equations.any(|rule| model.system().rule_limit(rule) == self.limit.limit)
    }
}

fn step_of(limit: &MovableLimit, size: Option<f64>) -> f64 {
    let size = size.unwrap_or_else(|| rounded(USUAL_STEP * limit.size, 0.0).max(1.0));
    // No quantity is below 0.
    let is_least_quantity = limit.key.is_some() && limit.loosening < 0.0 && limit.value > 0.0;
    limit.loosening
        * if is_least_quantity {
            size.min(limit.value)
        } else {
            size
        }
}

impl Baseline<'_> {
    /// Works on every row that is still open.
    pub(super) fn settle_limits(
        &self,
        rows: &mut [LimitWorth],
        step: Option<f64>,
        mut linear: Option<&mut Sensitivity>,
        rivals: &Rivals,
    ) {
        for (position, row) in rows.iter_mut().enumerate() {
            if row.is_cut_short && row.step.is_none() {
                let shadow =
                    (linear.as_deref_mut()).and_then(|linear| self.by_duals(&row.limit, linear));
                match shadow {
                    Some(shadow) => *row = self.told(position, shadow),
                    None => row.step = Some(step_of(&row.limit, step)),
                }
            }
        }
        let open = self.most_promising_first(rows);
        let usage = self.study.model.usage(self.plan, self.study.budget);
        let binding: HashSet<Limit> = usage
            .iter()
            .filter(|usage| usage.binds)
            .map(|usage| usage.limit)
            .collect();
        let (reached, slack): (Vec<_>, Vec<_>) =
            open.into_iter().partition(|&(position, promise)| {
                let limit = rows[position].limit.limit;
                promise > 0.0
                    || limit == Limit::Budget
                    || (self.study.model.system().in_each_future(limit))
                        .any(|in_future| binding.contains(&in_future))
                    || rows[position].may_harm(self)
            });
        let [reached, slack] = [reached, slack].map(|open| {
            open.into_iter()
                .map(|(position, _)| position)
                .collect::<Vec<_>>()
        });
        let share = if slack.is_empty() { 1.0 } else { REACHED_SHARE };
        self.with_share(share).solve_each(&reached, rows, rivals);
        let suspects = self.clear_together(slack, rows);
        self.solve_each(&suspects, rows, rivals);
    }

    /// `None` where the duals give no answer, so that solving again must.
    fn by_duals(&self, limit: &MovableLimit, linear: &mut Sensitivity) -> Option<LimitWorth> {
        has_shadow_price(self.study.model, limit).then_some(())?;
        let shadow = match self.study.is_stopped() {
            true => Err(Status::Limit),
            false => linear.shadow_price(limit),
        };
        let shadow = match shadow {
            Ok(shadow) => shadow,
            Err(Status::Failed) => return None,
            Err(status) => return Some(LimitWorth::unknown(limit.clone(), None, status)),
        };
        let is_quantity = !["constraint", "resource"].contains(&limit.kind);
        let end = |change: f64| {
            let end = rounded(limit.value + change, limit.value);
            let end = if is_quantity && limit.loosening > 0.0 {
                end.max(0.0)
            } else {
                end
            };
            end.is_finite()
                .then(|| if is_quantity { end.max(0.0) } else { end })
        };
        Some(LimitWorth {
            worth: Some(rounded(self.sign() * shadow.gain, 0.0)),
            range: shadow.range.map(end),
            ..LimitWorth::unknown(limit.clone(), None, Status::Optimal)
        })
    }

    fn sign(&self) -> f64 {
        self.study.model.objectives()[self.k].sign
    }

    /// The rows that need a solve, each with what its step would gain if fractions were allowed. The budget, resources,
    /// rules and supplies come before the limits of single items.
    fn most_promising_first(&self, rows: &mut [LimitWorth]) -> Vec<(usize, f64)> {
        let open: Vec<usize> = (0..rows.len())
            .filter(|&row| rows[row].is_cut_short && rows[row].step.is_some())
            .collect();
        let has_estimates = open.iter().any(|&row| rows[row].estimate.is_some());
        if !has_estimates && (open.len() > 1 || (open.len() == 1 && !self.is_proven())) {
            let limits: Vec<_> = open.iter().map(|&row| rows[row].limit.limit).collect();
            let query = self.with_share(ESTIMATES_SHARE).query_for_duals();
            let guide = relaxed_worth(
                self.study.model,
                &query,
                &limits,
                self.study.solver.interrupt(),
            );
            for (&row, gain) in open.iter().zip(guide.unwrap_or_default()) {
                let has_dual = !rows[row].limit.has_side_effects;
                rows[row].estimate = has_dual.then(|| rounded(self.sign() * gain, 0.0));
            }
        }
        let promise = |row: &LimitWorth| (row.estimate.unwrap_or(0.0) * row.moved().1).abs();
        let mut open: Vec<(usize, f64)> = open
            .into_iter()
            .map(|row| (row, promise(&rows[row])))
            .collect();
        let is_of_item = |&(row, _): &(usize, f64)| rows[row].limit.group() == LimitGroup::Item;
        open.sort_by(|a, b| is_of_item(a).cmp(&is_of_item(b)).then(b.1.total_cmp(&a.1)));
        open
    }

    fn solve_each(&self, open: &[usize], rows: &mut [LimitWorth], rivals: &Rivals) {
        let found = self.in_order(open, USUAL_SOLVES, |turn, &position| {
            let row = &rows[position];
            let outcome = (!turn.study.is_stopped()).then(|| turn.loosened(&[row.moved()]))?;
            let with_more_money =
                (outcome.plan.as_ref()).filter(|_| row.limit.limit == Limit::Budget);
            if let Some(plan) = with_more_money {
                rivals.add(&self.study, plan);
            }
            Some(self.updated(position, row, &outcome))
        });
        for (&position, row) in open.iter().zip(found) {
            if let Some(row) = row {
                rows[position] = row;
            }
        }
    }

    /// The row after one more solve. One that ran out of time may tell less than an earlier one did.
    fn updated(&self, position: usize, earlier: &LimitWorth, outcome: &Outcome) -> LimitWorth {
        let mut row = LimitWorth::unknown(earlier.limit.clone(), earlier.step, Status::Limit);
        row.estimate = earlier.estimate;
        self.record(&mut row, outcome);
        match row.is_cut_short && earlier.doubt() < row.doubt() {
            true => earlier.clone(),
            false => self.told(position, row),
        }
    }

    fn told(&self, position: usize, row: LimitWorth) -> LimitWorth {
        (self.keep)(position, &row);
        self.count_unless(row.is_cut_short);
        row
    }

    fn loosened(&self, steps: &[(Limit, f64)]) -> Outcome {
        let more_money = steps.iter().find(|(limit, _)| *limit == Limit::Budget);
        let budget = self
            .study
            .budget
            .map(|budget| budget + more_money.map_or(0.0, |&(_, step)| step));
        self.best_of(
            &self
                .study
                .model
                .what_if()
                .with_limits_moved(steps.iter().copied()),
            budget,
        )
    }

    /// If loosening all of a group gains nothing, each of them is worthless. Returns those that need a solve each.
    fn clear_together(&self, mut group: Vec<usize>, rows: &mut [LimitWorth]) -> Vec<usize> {
        let mut suspects = Vec::new();
        while group.len() > 1 && !self.study.is_stopped() {
            let steps: Vec<_> = group
                .iter()
                .map(|&position| rows[position].moved())
                .collect();
            let outcome = self.with_share(0.5).loosened(&steps);
            let Some(plan) = &outcome.plan else { break };
            if !self.is_surely_better(plan) {
                for position in group.drain(..) {
                    rows[position] = self.updated(position, &rows[position], &outcome);
                }
                break;
            }
            let usage = self.study.model.usage(plan, None);
            let broken: HashSet<Limit> = usage
                .iter()
                .filter(|usage| usage.is_broken)
                .map(|usage| usage.limit)
                .collect();
            let before = suspects.len();
            suspects.extend(
                group.extract_if(.., |position| broken.contains(&rows[*position].limit.limit)),
            );
            if suspects.len() == before {
                break;
            }
        }
        suspects.extend(group);
        suspects
    }

    fn is_surely_better(&self, plan: &Plan) -> bool {
        self.study.gain_of(self.k, plan) > self.bound + self.noise(plan)
    }

    /// Both optima are known only to within their gaps, so their difference is known to within the sum.
    fn record(&self, row: &mut LimitWorth, outcome: &Outcome) {
        row.is_cut_short = outcome.is_cut_short;
        let Some(plan) = &outcome.plan else {
            row.status = outcome.status;
            return;
        };
        let (gain, noise) = (self.study.gain_of(self.k, plan), self.noise(plan));
        let size = self.study.gain(self.k).size_at(plan);
        let per_unit = |change: f64| {
            let change = if change.abs() <= noise {
                0.0
            } else {
                denovo_model::format::tidy(change, size)
            };
            rounded(self.sign() * change / row.step.unwrap_or(1.0), 0.0)
        };
        let bound = if outcome.is_optimal() {
            gain
        } else {
            outcome.bound.unwrap_or(f64::INFINITY)
        };
        let floor = if row.may_harm(self) {
            f64::NEG_INFINITY
        } else {
            0.0
        };
        let (least, most) = ((gain - self.bound).max(floor), bound - self.gain);
        let is_proven = most - least <= 2.0 * noise;
        row.is_cut_short = !is_proven && (outcome.is_cut_short || self.may_improve);
        let is_clear = least > noise || most < -noise;
        let ends = [per_unit(least), per_unit(most)];
        let worth = (is_proven || is_clear).then(|| per_unit(gain - self.gain));
        if !is_proven {
            row.bounds = [ends[0].min(ends[1]), ends[0].max(ends[1])]
                .map(|end| end.is_finite().then_some(end));
        }
        (row.worth, row.status) = (
            worth,
            if is_proven {
                Status::Optimal
            } else {
                Status::Feasible
            },
        );
    }
}

//! The payoff table: row k is best in objective k, and then in the others in file order.
//!
//! Its diagonal is the ideal. The worst value of each column is the nadir, an estimate beyond two objectives.

use std::cmp::Ordering;
use std::sync::Arc;
use std::time::Instant;

use denovo_milp::Outcome;
use denovo_model::tolerance::telling_gap;
use denovo_model::{Model, Plan, Status};

use crate::arguments::check_plan;
use crate::time::Timed;
use crate::{ArgumentError, Study};

/// The share of a time limit for a table that another search will use.
const PAYOFF_SHARE: f64 = 0.4;
/// The most of the time left for a second go at the table. The rest is a margin for the search that follows.
const RESUMED_SHARE: f64 = 0.9;

/// With fewer decisions than this, a proof seldom takes long.
const MANY_DECISIONS: usize = 100;

/// The payoff table at one budget.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Payoff {
    /// One outcome per objective, each with a plan.
    pub rows: Vec<Outcome>,
    /// The best value of each objective.
    pub ideal: Vec<f64>,
    /// The worst value of each objective in the table.
    pub nadir: Vec<f64>,
    /// The range of each objective, or where that is zero, the size of its ideal and at least 1.
    pub scales: Vec<f64>,
}

impl Study<'_> {
    /// The payoff table, or why there is none. Its rows share a time limit.
    pub fn payoff(&self) -> Result<Payoff, Outcome> {
        let table = self.payoff_in(1.0)?;
        Ok(self.resume_payoff(&table).unwrap_or(table))
    }

    /// The table that this share of the time gives. If that finds no plan at all, the rest goes to finding one.
    pub(crate) fn payoff_in(&self, share: f64) -> Result<Payoff, Outcome> {
        let firsts = self.first_plans();
        let mut rows = (self.with_share(share)).in_turns(self.count(), |study, k| study.best_in(k));
        if rows.iter().all(|row| row.status == Status::Limit) && self.has_time_left() {
            rows[0] = self.best_in(0);
        }
        for (row, first) in rows.iter_mut().zip(firsts) {
            if row.plan.is_none() && row.is_cut_short && first.plan.is_some() {
                (row.plan, row.bound, row.is_checked) = (first.plan, first.bound, first.is_checked);
            }
        }
        Payoff::new(self.model, rows)
    }

    /// A quick plan for each objective, to fall back on after an interrupt. Without a time limit to share, the first
    /// row's proof could keep the others waiting for ever.
    #[doc(hidden)]
    pub fn first_plans(&self) -> Vec<Outcome> {
        let system = self.model.system();
        let is_large = system.activities().len() * system.periods().len() >= MANY_DECISIONS;
        let count = if is_large && self.time_left().is_none() && self.count() > 1 {
            self.count()
        } else {
            0
        };
        self.in_turns(count, |study, k| {
            let mut query = study.query(study.gain(k).clone(), &[], None);
            query.is_first_plan = true;
            study.solver.solve(study.model, &query)
        })
    }

    /// Goes on with the rows that ran out of their share, if there are any and time is left.
    fn resume_payoff(&self, table: &Payoff) -> Option<Payoff> {
        let mut rows = table.rows.clone();
        let open: Vec<usize> = (0..rows.len()).filter(|&k| rows[k].is_cut_short).collect();
        if open.is_empty() || !self.has_time_left() {
            return None;
        }
        let again = self.in_turns(open.len(), |study, index| {
            study.best_in_from(open[index], rows[open[index]].plan.as_ref())
        });
        for (k, row) in open.into_iter().zip(again) {
            let bound = row.bound.into_iter().chain(rows[k].bound).reduce(f64::min);
            if row.plan.is_some() {
                let is_checked = row.is_checked && (row.bound == bound || rows[k].is_checked);
                rows[k] = row;
                (rows[k].bound, rows[k].is_checked) = (bound, is_checked);
            }
        }
        Payoff::new(self.model, rows).ok()
    }

    /// Finds the payoff table, and does `work` with it. Under a time limit the table gets a share. If the work then
    /// leaves time over, that goes to the table's unproven rows, and the work is done again.
    pub(crate) fn with_payoff<T>(
        &self,
        work: impl Fn(&Payoff) -> T,
    ) -> Result<(Payoff, T), Outcome> {
        let table = self.payoff_in(PAYOFF_SHARE)?;
        let began = Instant::now();
        let answer = work(&table);
        let spare = (self.time_left()).map(|left| {
            left.mul_f64(RESUMED_SHARE)
                .saturating_sub(2 * began.elapsed())
        });
        Ok(match self.for_at_most(spare).resume_payoff(&table) {
            Some(better) if !self.is_stopped() => {
                let answer = work(&better);
                (better, answer)
            }
            _ => (table, answer),
        })
    }
}

impl Payoff {
    /// The table of these outcomes of [`Study::best_in`]. A row that was cut short takes the best plan any row has.
    #[doc(hidden)]
    pub fn new(model: &Model, mut rows: Vec<Outcome>) -> Result<Self, Outcome> {
        let plans: Vec<Arc<Plan>> = rows.iter().filter_map(|row| row.plan.clone()).collect();
        let with_status = |status| rows.iter().find(|row| row.status == status).cloned();
        if let Some(unbounded) = with_status(Status::Unbounded) {
            return Err(unbounded);
        } else if plans.is_empty() {
            let none = with_status(Status::Infeasible).or_else(|| rows.first().cloned());
            return Err(none.unwrap_or_else(|| ArgumentError::OtherModel.into()));
        }
        for (k, row) in rows
            .iter_mut()
            .enumerate()
            .filter(|(_, row)| !row.is_optimal())
        {
            row.plan = Self::best_for_row(model, k, plans.iter().chain(&row.plan)).cloned();
            row.status = Status::Feasible;
        }
        let best = rows.iter().flat_map(|row| &row.plan).enumerate();
        let ideal: Vec<f64> = best.map(|(k, plan)| plan.values[k]).collect();
        let nadir = Self::nadir_of(model, &rows);
        let scale = |k: usize| model.system().scale(k, ideal[k], nadir[k]);
        let scales: Vec<f64> = (0..ideal.len()).map(scale).collect();
        // An ideal may be zero, so a row's gap is a share of its objective's range where that is larger.
        for (k, row) in rows
            .iter_mut()
            .enumerate()
            .filter(|(_, row)| !row.is_optimal())
        {
            let (gain, size) = (
                model.objectives()[k].sign * ideal[k],
                ideal[k].abs().max((ideal[k] - nadir[k]).abs()),
            );
            let gap = row.bound.map(|bound| {
                if bound > gain {
                    (bound - gain) / size
                } else {
                    0.0
                }
            });
            row.gap = gap.or(row.gap).and_then(telling_gap);
        }
        Ok(Self {
            rows,
            ideal,
            nadir,
            scales,
        })
    }

    /// The best of `plans` in objective `k`, and then in the others in file order. The last wins a full tie.
    #[doc(hidden)]
    pub fn best_for_row<'p>(
        model: &Model,
        k: usize,
        plans: impl Iterator<Item = &'p Arc<Plan>>,
    ) -> Option<&'p Arc<Plan>> {
        let goals = model.objectives();
        let gains = |plan: &'p Arc<Plan>| {
            let order = [k].into_iter().chain(0..goals.len());
            order.map(move |k| goals[k].sign * plan.values[k])
        };
        plans.max_by(|a, b| gains(a).partial_cmp(gains(b)).unwrap_or(Ordering::Equal))
    }

    /// The plan of each row.
    pub fn plans(&self) -> impl Iterator<Item = &Arc<Plan>> {
        self.rows.iter().flat_map(|row| &row.plan)
    }

    /// The worst value of each objective among the plans of `outcomes`.
    #[doc(hidden)]
    pub fn nadir_of(model: &Model, outcomes: &[Outcome]) -> Vec<f64> {
        let worst = |k: usize| {
            let sign = model.objectives()[k].sign;
            let plans = outcomes.iter().flat_map(|outcome| &outcome.plan);
            let gains = plans.map(|plan| sign * plan.values[k]);
            sign * gains.fold(f64::INFINITY, f64::min)
        };
        (0..model.objectives().len()).map(worst).collect()
    }

    /// Where each value of `plan` lies from the nadir, at 0, to the ideal, at 1. It is 1 where the two are equal.
    #[doc(hidden)]
    pub fn membership(&self, model: &Model, plan: &Plan) -> Vec<f64> {
        let share = |k: usize| match model.system().differ(k, self.ideal[k], self.nadir[k]) {
            true => (plan.values[k] - self.nadir[k]) / (self.ideal[k] - self.nadir[k]) + 0.0,
            false => 1.0,
        };
        (0..self.ideal.len()).map(share).collect()
    }

    /// Whether every row is proven.
    pub fn is_proven(&self) -> bool {
        self.rows.iter().all(Outcome::is_optimal)
    }

    /// Whether its nadir is the true one. Beyond two objectives, it is only an estimate.
    #[doc(hidden)]
    pub fn is_nadir_proven(&self) -> bool {
        self.is_proven() && self.rows.len() <= 2
    }

    /// Whether the proof of every row was checked apart from the solver.
    pub fn is_checked(&self) -> bool {
        self.rows.iter().all(|row| row.is_checked)
    }

    /// `outcome`, no longer optimal if this table is not. An unproven outcome keeps its own gap.
    #[doc(hidden)]
    pub fn mark(&self, mut outcome: Outcome) -> Outcome {
        outcome.is_cut_short |= self.rows.iter().any(|row| row.is_cut_short);
        outcome.is_checked &= self.is_checked();
        let gap = |row: &&Outcome| row.gap.unwrap_or(f64::INFINITY);
        let unproven = self.rows.iter().filter(|row| !row.is_optimal());
        let loosest = unproven.max_by(|a, b| gap(a).total_cmp(&gap(b)));
        if let Some(row) = loosest.filter(|_| outcome.plan.is_some()) {
            let why = outcome.reason.as_deref().or(row.reason.as_deref());
            let why = why.unwrap_or("a search ended early");
            outcome.reason = Some(
                format!("{why}, and the best value of each objective, which the plan is measured against, is not proven")
                    .into(),
            );
            if outcome.is_optimal() {
                (outcome.status, outcome.gap) = (Status::Feasible, row.gap);
            }
        }
        outcome
    }

    /// Refuses a table of another model.
    pub(crate) fn check(&self, model: &Model) -> Result<(), ArgumentError> {
        let lengths = [
            self.plans().count(),
            self.rows.len(),
            self.ideal.len(),
            self.nadir.len(),
            self.scales.len(),
        ];
        if lengths != [model.objectives().len(); 5] {
            return Err(ArgumentError::OtherModel);
        }
        self.plans().try_for_each(|plan| check_plan(model, plan))
    }

    pub(crate) fn ideal_gains(&self, model: &Model) -> Vec<f64> {
        model
            .objectives()
            .iter()
            .zip(&self.ideal)
            .map(|(objective, ideal)| objective.sign * ideal)
            .collect()
    }
}

//! The payoff table: row k is best in objective k, and then in the others in file order.
//!
//! Its diagonal is the ideal. The worst value of each column is the nadir, an estimate beyond two objectives.

use std::sync::Arc;

use denovo_milp::Outcome;
use denovo_model::{Model, Plan, Status};
use rayon::prelude::*;

use crate::study::differ;
use crate::{Loss, Study};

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
    /// The plan that is best in objective `k`, with ties broken by the others in file order.
    pub fn best_in(&self, k: usize) -> Outcome {
        self.lexicographic(&[(k, Loss::Amount(0.0))])
    }

    /// The payoff table, or why there is none.
    pub fn payoff(&self) -> Result<Payoff, Outcome> {
        Payoff::new(
            self.model,
            (0..self.count())
                .into_par_iter()
                .map(|k| self.best_in(k))
                .collect(),
        )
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
            return Err(with_status(Status::Infeasible).unwrap_or_else(|| rows[0].clone()));
        }
        for (k, row) in rows
            .iter_mut()
            .enumerate()
            .filter(|(_, row)| !row.is_optimal())
        {
            let candidates = plans.iter().chain(&row.plan);
            row.plan = candidates
                .max_by(|a, b| model.gains(a)[k].total_cmp(&model.gains(b)[k]))
                .cloned();
            row.status = Status::Feasible;
        }
        let table: Vec<&[f64]> = rows
            .iter()
            .flat_map(|row| &row.plan)
            .map(|plan| plan.values.as_slice())
            .collect();
        let ideal: Vec<f64> = table
            .iter()
            .enumerate()
            .map(|(k, values)| values[k])
            .collect();
        let worst = |k: usize, sign: f64| {
            sign * table
                .iter()
                .map(|values| sign * values[k])
                .fold(f64::INFINITY, f64::min)
        };
        let nadir: Vec<f64> = model
            .objectives()
            .iter()
            .enumerate()
            .map(|(k, goal)| worst(k, goal.sign))
            .collect();
        let scale = |k: usize| match differ(model, k, ideal[k], nadir[k]) {
            true => (ideal[k] - nadir[k]).abs(),
            false => ideal[k].abs().max(1.0),
        };
        let scales = (0..ideal.len()).map(scale).collect();
        Ok(Self {
            rows,
            ideal,
            nadir,
            scales,
        })
    }

    /// The plan of each row.
    pub fn plans(&self) -> impl Iterator<Item = &Arc<Plan>> {
        self.rows.iter().flat_map(|row| &row.plan)
    }

    /// Whether every row is proven.
    pub fn is_proven(&self) -> bool {
        self.rows.iter().all(Outcome::is_optimal)
    }

    /// `outcome`, no longer optimal if this table is not.
    #[doc(hidden)]
    pub fn mark(&self, outcome: Outcome) -> Outcome {
        self.rows.iter().fold(outcome, Outcome::resting_on)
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

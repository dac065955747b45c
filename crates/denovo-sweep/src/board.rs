//! The rows of one cell while they are being settled, and the plans known there.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use denovo_criteria::Compromise;
use denovo_milp::{Outcome, Solve};
use denovo_model::{Plan, Status};
use denovo_run::{Proof, Row};
use rayon::prelude::*;

use crate::weights::Vectors;

/// Rows with no proof in sight are solved this many at a time, so that repeated plans are soon let go.
const BATCH: usize = 256;

pub(crate) struct Known {
    pub(crate) plan: Arc<Plan>,
    /// Set once the plan is proven nondominated. Only such a plan may settle another row.
    pub(crate) merits: Option<Vec<f64>>,
    /// Weights at which a solve found it optimal, at this budget or a larger one.
    pub(crate) corners: Vec<Vec<f64>>,
    inherited_corners: usize,
}

/// The best known nondominated plan of a row.
#[derive(Clone, Copy)]
pub(crate) struct Leader {
    pub(crate) plan: usize,
    pub(crate) rank: f64,
}

pub(crate) struct Board<'a> {
    pub(crate) compromise: Compromise<'a>,
    pub(crate) vectors: &'a Vectors,
    pub(crate) plans: Vec<Known>,
    /// `None` while a row is open.
    rows: Vec<Option<Row>>,
    leaders: Vec<Option<Leader>>,
    ids: HashMap<Vec<u64>, usize>,
    /// Why the rows still open will stay so.
    stop: Option<Arc<str>>,
    unproven: usize,
    solver: &'a dyn Solve,
    progress: &'a (dyn Fn(usize) + Sync),
}

impl<'a> Board<'a> {
    pub(crate) fn new(
        compromise: Compromise<'a>,
        vectors: &'a Vectors,
        solver: &'a dyn Solve,
        progress: &'a (dyn Fn(usize) + Sync),
    ) -> Self {
        let (rows, leaders) = (vec![None; vectors.all.len()], vec![None; vectors.all.len()]);
        let (plans, ids) = Default::default();
        Self {
            compromise,
            vectors,
            plans,
            rows,
            leaders,
            ids,
            stop: None,
            unproven: 0,
            solver,
            progress,
        }
    }

    pub(crate) fn open_rows(&self) -> Vec<usize> {
        (0..self.rows.len())
            .filter(|&row| self.rows[row].is_none())
            .collect()
    }

    pub(crate) fn leader(&self, row: usize) -> Option<Leader> {
        self.leaders[row]
    }

    /// The plan that is proven for a row, or that leads it while it is open.
    pub(crate) fn holder(&self, row: usize) -> Option<usize> {
        match &self.rows[row] {
            Some(row) => row.plan.filter(|_| row.status == Status::Optimal),
            None => self.leaders[row].map(|leader| leader.plan),
        }
    }

    /// Whether it is worth looking for more proofs: not once the run is stopped, or solves keep ending unproven.
    pub(crate) fn can_prove(&self) -> bool {
        self.stop.is_none() && self.unproven < 8
    }

    /// Takes over the proofs of a larger budget for the plans that still fit.
    pub(crate) fn inherit(&mut self, above: &Board, fits: impl Fn(&Plan) -> bool) {
        let is_kept: Vec<_> = above
            .plans
            .iter()
            .map(|known| known.merits.is_some() && fits(&known.plan))
            .collect();
        let ids: Vec<_> = above
            .plans
            .iter()
            .zip(&is_kept)
            .map(|(known, kept)| kept.then(|| self.id(&known.plan)))
            .collect();
        if self.compromise.ranks_like(&above.compromise) {
            for row in 0..self.rows.len() {
                if let Some(plan) = above.rows[row]
                    .as_ref()
                    .and(above.holder(row))
                    .and_then(|plan| ids[plan])
                {
                    self.prove(row, plan, Proof::Budget);
                }
            }
        }
        let (old, new) = (above.compromise.scales(), self.compromise.scales().to_vec());
        for (known, id) in above
            .plans
            .iter()
            .zip(ids)
            .filter_map(|(known, id)| Some((known, id?)))
        {
            self.learn(&known.plan);
            // The same pull on each objective takes other weights under this budget's scales.
            let rescaled = |corner: &Vec<f64>| {
                (0..new.len())
                    .map(|k| corner[k] * (new[k] / old[k]))
                    .collect()
            };
            self.plans[id].corners = known.corners.iter().map(rescaled).collect();
            self.plans[id].inherited_corners = known.corners.len();
        }
    }

    /// Adds a plan that is proven nondominated at this budget, and lets it lead the open rows where it is best.
    fn learn(&mut self, plan: &Arc<Plan>) -> usize {
        let id = self.id(plan);
        if self.plans[id].merits.is_none() {
            let merits = self.compromise.merits(plan);
            for (row, leader) in self
                .leaders
                .iter_mut()
                .enumerate()
                .filter(|&(row, _)| self.rows[row].is_none())
            {
                let rank = self.compromise.rank(&merits, &self.vectors.all[row]);
                if leader.is_none_or(|leader| rank > leader.rank) {
                    *leader = Some(Leader { plan: id, rank });
                }
            }
            self.plans[id].merits = Some(merits);
        }
        id
    }

    /// Adds a nondominated plan that is proven optimal at `weights`. So is then every known plan that ties with it.
    pub(crate) fn learn_optimum(&mut self, plan: &Arc<Plan>, weights: &[f64]) {
        let id = self.learn(plan);
        let mut optimal = if self.compromise.is_linear_in_weights() {
            self.best_at(weights)
        } else {
            Vec::new()
        };
        optimal.retain(|&other| other != id);
        for plan in optimal.into_iter().chain([id]) {
            let corners = &mut self.plans[plan].corners;
            let is_same = |corner: &Vec<f64>| {
                let (old_total, new_total): (f64, f64) =
                    (corner.iter().sum(), weights.iter().sum());
                corner
                    .iter()
                    .zip(weights)
                    .all(|(old, new)| old / old_total == new / new_total)
            };
            if !corners.iter().any(is_same) {
                corners.push(weights.to_vec());
            }
        }
    }

    /// The known nondominated plans that rank highest at `weights`, up to float error.
    pub(crate) fn best_at(&self, weights: &[f64]) -> Vec<usize> {
        let known = || {
            self.plans
                .iter()
                .enumerate()
                .filter_map(|(id, known)| Some((id, known.merits.as_deref()?)))
        };
        let rank = |merits: &[f64]| self.compromise.rank(merits, weights);
        let best = known()
            .map(|(_, merits)| rank(merits))
            .fold(f64::NEG_INFINITY, f64::max);
        let size = |merits: &[f64]| {
            merits
                .iter()
                .zip(weights)
                .map(|(merit, weight)| merit.abs() * weight)
                .sum::<f64>()
        };
        known()
            .filter(|(_, merits)| best - rank(merits) <= 1e-14 * size(merits))
            .map(|(id, _)| id)
            .collect()
    }

    /// How it is known that `plan` is optimal at `row`, given that its corners surround that row.
    pub(crate) fn proof(&self, row: usize, plan: usize) -> Proof {
        match &self.plans[plan].corners[self.plans[plan].inherited_corners..] {
            [] => Proof::Budget,
            own if own
                .iter()
                .any(|corner| corner[..] == self.vectors.all[row][..]) =>
            {
                Proof::Solved
            }
            _ => Proof::Weights,
        }
    }

    /// The open rows, by the plan that leads them.
    pub(crate) fn regions(&self) -> BTreeMap<usize, Vec<usize>> {
        let mut regions: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for row in self.open_rows() {
            if let Some(leader) = self.leaders[row] {
                regions.entry(leader.plan).or_default().push(row);
            }
        }
        regions
    }

    pub(crate) fn solve(&self, row: usize) -> Outcome {
        let start = self.leaders[row].map(|leader| &self.plans[leader.plan].plan);
        let outcome = self.compromise.solve(&self.vectors.all[row], start);
        (self.progress)(1);
        outcome
    }

    /// Stores what [`Board::solve`] gave, and learns its plan if it is proven.
    pub(crate) fn take(&mut self, row: usize, outcome: &Outcome) {
        if let Some(plan) = outcome.plan.as_ref().filter(|_| outcome.is_optimal()) {
            self.learn_optimum(plan, &self.vectors.all[row]);
        }
        self.store(row, outcome);
    }

    pub(crate) fn prove(&mut self, row: usize, plan: usize, proof: Proof) {
        let mut proven = Row::new(Status::Optimal);
        (proven.plan, proven.gap, proven.proof) = (Some(plan), Some(0.0), Some(proof));
        self.rows[row] = Some(proven);
        (self.progress)(1);
    }

    pub(crate) fn solve_the_rest(&mut self) {
        for batch in self.open_rows().chunks(BATCH) {
            if self.stop.is_some() {
                break;
            }
            let outcomes: Vec<_> = batch.par_iter().map(|&row| self.solve(row)).collect();
            for (&row, outcome) in batch.iter().zip(&outcomes) {
                // The one row of a method without weights is all that a smaller budget can inherit.
                if self.rows.len() == 1 {
                    self.take(row, outcome)
                } else {
                    self.store(row, outcome)
                }
            }
        }
    }

    /// The rows, and the plans that they name by position.
    pub(crate) fn into_rows(self) -> (Vec<Row>, Vec<Arc<Plan>>) {
        let mut unreached = Row::new(Status::Limit);
        unreached.reason = self.stop;
        let rows = self
            .rows
            .into_iter()
            .map(|row| row.unwrap_or_else(|| unreached.clone()));
        (
            rows.collect(),
            self.plans.into_iter().map(|known| known.plan).collect(),
        )
    }

    fn store(&mut self, row: usize, outcome: &Outcome) {
        self.unproven += usize::from(!outcome.is_optimal());
        if outcome.is_cut_short && self.solver.is_stopped() {
            self.stop = Some(outcome.reason.clone().unwrap_or_default());
        }
        let plan = outcome.plan.as_ref().map(|plan| self.id(plan));
        self.rows[row] = Some(solved_row(outcome, plan));
    }

    fn id(&mut self, plan: &Arc<Plan>) -> usize {
        let key = plan
            .quantities
            .iter()
            .map(|quantity| quantity.to_bits())
            .collect();
        *self.ids.entry(key).or_insert_with(|| {
            self.plans.push(Known {
                plan: Arc::clone(plan),
                merits: None,
                corners: Vec::new(),
                inherited_corners: 0,
            });
            self.plans.len() - 1
        })
    }
}

pub(crate) fn solved_row(outcome: &Outcome, plan: Option<usize>) -> Row {
    let mut row = Row::new(outcome.status);
    (row.gap, row.reason) = (outcome.gap, outcome.reason.clone());
    (row.plan, row.proof) = (plan, plan.map(|_| Proof::Solved));
    row
}

//! The rows of one cell while they are being settled, and the plans known there.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use denovo_criteria::Timed;
use denovo_criteria::{Compromise, Shape};
use denovo_milp::Outcome;
use denovo_model::{Plan, Status, tolerance};
use denovo_run::{Proof, Row};
use rayon::prelude::*;

use crate::rows::{CellRows, PlanIds, solved_row};
use crate::weights::Vectors;

/// Rows with no proof in sight are solved this many at a time, so that repeated plans are soon let go.
const BATCH: usize = 256;
/// After this many solves without a proof, proofs between rows are not worth looking for.
const MOST_UNPROVEN: usize = 8;

pub(super) struct KnownPlan {
    pub(super) plan: Arc<Plan>,
    /// Set once the plan is proven nondominated. Only such a plan may settle another row.
    pub(super) achievements: Option<Vec<f64>>,
    /// Weights at which a solve found it optimal, at this budget or a larger one.
    pub(super) corners: Vec<Vec<f64>>,
    inherited_corners: usize,
    /// Every solve that showed it to be nondominated or optimal was checked apart from the solver.
    is_checked: bool,
}

/// The best known nondominated plan of a row.
#[derive(Clone, Copy)]
pub(super) struct BestKnown {
    pub(super) plan: usize,
    pub(super) score: f64,
}

pub(super) struct OpenCell<'a> {
    pub(super) compromise: Compromise<'a>,
    pub(super) vectors: &'a Vectors,
    pub(super) plans: Vec<KnownPlan>,
    /// `None` while a row is open.
    rows: Vec<Option<Row>>,
    best_known: Vec<Option<BestKnown>>,
    ids: PlanIds,
    /// Solved rows, each with a bound on its score.
    bounds: Vec<(usize, f64)>,
    has_unchecked_bounds: bool,
    /// A solve ran out of time, so the rows still open are left to the next stage.
    is_stopped: bool,
    unproven: usize,
    longest_solve: Option<Duration>,
    progress: &'a (dyn Fn(usize) + Sync),
}

impl<'a> OpenCell<'a> {
    pub(super) fn new(
        compromise: Compromise<'a>,
        vectors: &'a Vectors,
        longest_solve: Option<Duration>,
        progress: &'a (dyn Fn(usize) + Sync),
    ) -> Self {
        let (rows, best_known) = (vec![None; vectors.all.len()], vec![None; vectors.all.len()]);
        let (plans, ids) = Default::default();
        Self {
            compromise,
            vectors,
            plans,
            rows,
            best_known,
            ids,
            bounds: Vec::new(),
            has_unchecked_bounds: false,
            is_stopped: false,
            unproven: 0,
            longest_solve,
            progress,
        }
    }

    pub(super) fn open_rows(&self) -> Vec<usize> {
        (0..self.rows.len())
            .filter(|&row| self.rows[row].is_none())
            .collect()
    }

    pub(super) fn best_known(&self, row: usize) -> Option<BestKnown> {
        self.best_known[row]
    }

    /// The plan that is proven for a row, or that leads it while it is open.
    pub(super) fn plan_of(&self, row: usize) -> Option<usize> {
        match &self.rows[row] {
            Some(row) => row.plan.filter(|_| row.status == Status::Optimal),
            None => self.best_known[row].map(|best| best.plan),
        }
    }

    /// Whether it is worth looking for more proofs: not once the run is stopped, or solves keep ending unproven.
    pub(super) fn can_prove(&self) -> bool {
        !self.is_stopped && self.unproven < MOST_UNPROVEN && !self.is_late()
    }

    /// For long work between solves, which would otherwise not notice.
    pub(super) fn is_late(&self) -> bool {
        self.compromise.study().is_stopped()
    }

    /// Takes over the proofs of a larger budget for the plans that still fit.
    pub(super) fn inherit(&mut self, above: &OpenCell, fits: impl Fn(&Plan) -> bool) {
        let is_kept: Vec<_> = above
            .plans
            .iter()
            .map(|known| known.achievements.is_some() && fits(&known.plan))
            .collect();
        let ids: Vec<_> = above
            .plans
            .iter()
            .zip(&is_kept)
            .map(|(known, kept)| kept.then(|| self.id(&known.plan)))
            .collect();
        for (known, &id) in above.plans.iter().zip(&ids) {
            id.inspect(|&id| self.plans[id].is_checked &= known.is_checked);
        }
        if self.compromise.inherits_from(&above.compromise) {
            for row in 0..self.rows.len() {
                if let Some(plan) = above.rows[row]
                    .as_ref()
                    .and(above.plan_of(row))
                    .and_then(|plan| ids[plan])
                {
                    let is_checked = above.rows[row].as_ref().is_some_and(|row| row.checked);
                    self.prove(row, plan, Proof::Budget, is_checked);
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
            // The same stress on each objective takes other weights under this budget's scales.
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
        if self.plans[id].achievements.is_none() {
            let achievements = self.compromise.achievements(plan);
            for (row, best) in self
                .best_known
                .iter_mut()
                .enumerate()
                .filter(|&(row, _)| self.rows[row].is_none())
            {
                let score = self.compromise.score(&achievements, &self.vectors.all[row]);
                if best.is_none_or(|best| score > best.score) {
                    *best = Some(BestKnown { plan: id, score });
                }
            }
            self.plans[id].achievements = Some(achievements);
        }
        id
    }

    /// Adds the plan of an `outcome` at `weights`, if it is optimal. So is then every known plan that ties with it.
    pub(super) fn learn_optimum(&mut self, outcome: &Outcome, weights: &[f64]) {
        let Some(plan) = outcome.plan.as_ref().filter(|_| outcome.is_optimal()) else {
            return;
        };
        let id = self.learn(plan);
        let mut optimal = if self.compromise.shape() == Shape::Sum {
            self.best_at(weights)
        } else {
            Vec::new()
        };
        optimal.retain(|&other| other != id);
        for plan in optimal.into_iter().chain([id]) {
            self.plans[plan].is_checked &= outcome.is_checked;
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

    /// The known nondominated plans that score highest at `weights`, up to float error.
    pub(super) fn best_at(&self, weights: &[f64]) -> Vec<usize> {
        let known = || {
            self.plans
                .iter()
                .enumerate()
                .filter_map(|(id, known)| Some((id, known.achievements.as_deref()?)))
        };
        let score = |achievements: &[f64]| self.compromise.score(achievements, weights);
        let best = known()
            .map(|(_, achievements)| score(achievements))
            .fold(f64::NEG_INFINITY, f64::max);
        let size = |achievements: &[f64]| {
            achievements
                .iter()
                .zip(weights)
                .map(|(merit, weight)| merit.abs() * weight)
                .sum::<f64>()
        };
        known()
            .filter(|(_, achievements)| {
                best - score(achievements) <= tolerance::CANCELLATION * size(achievements)
            })
            .map(|(id, _)| id)
            .collect()
    }

    /// How it is known that `plan` is optimal at `row`, given that its corners surround that row.
    pub(super) fn proof(&self, row: usize, plan: usize) -> Proof {
        match &self.plans[plan].corners[self.plans[plan].inherited_corners..] {
            [] => Proof::Budget,
            corners
                if corners
                    .iter()
                    .any(|corner| corner[..] == self.vectors.all[row][..]) =>
            {
                Proof::Solved
            }
            _ => Proof::Weights,
        }
    }

    /// The open rows, by the plan that leads them.
    pub(super) fn regions(&self) -> BTreeMap<usize, Vec<usize>> {
        let mut regions: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for row in self.open_rows() {
            if let Some(best) = self.best_known[row] {
                regions.entry(best.plan).or_default().push(row);
            }
        }
        regions
    }

    pub(super) fn solve(&self, row: usize) -> Outcome {
        let start = self.best_known[row].map(|best| &self.plans[best.plan].plan);
        let outcome = self.solve_at(&self.vectors.all[row], start);
        (self.progress)(usize::from(!outcome.is_cut_short));
        outcome
    }

    /// Solves differ much in length, so an idle thread may take any one of them.
    pub(super) fn solve_all(&self, rows: &[usize]) -> Vec<Outcome> {
        rows.par_iter()
            .with_max_len(1)
            .map(|&row| self.solve(row))
            .collect()
    }

    pub(super) fn solve_at(&self, weights: &[f64], start: Option<&Arc<Plan>>) -> Outcome {
        let study = self.compromise.study().for_at_most(self.longest_solve);
        self.compromise.within(study).solve(weights, start)
    }

    /// Stores what [`OpenCell::solve`] gave, and learns its plan if it is proven.
    pub(super) fn take(&mut self, row: usize, outcome: &Outcome) {
        self.learn_optimum(outcome, &self.vectors.all[row]);
        self.store(row, outcome);
    }

    /// `is_checked` is of the bound, where that does not come from the plan's own corners.
    pub(super) fn prove(&mut self, row: usize, plan: usize, proof: Proof, is_checked: bool) {
        let mut proven = Row::new(Status::Optimal);
        proven.checked = is_checked;
        (proven.plan, proven.gap, proven.proof) = (Some(plan), Some(0.0), Some(proof));
        self.rows[row] = Some(proven);
        (self.progress)(1);
    }

    pub(super) fn solve_the_rest(&mut self) {
        for batch in self.open_rows().chunks(BATCH) {
            if self.is_stopped {
                break;
            }
            let outcomes = self.solve_all(batch);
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

    pub(super) fn into_rows(mut self) -> CellRows {
        let mut has_unchecked = self.has_unchecked_bounds;
        has_unchecked |= self.plans.iter().any(|known| !known.is_checked);
        let is_table_checked = self.compromise.is_table_checked();
        for row in self.rows.iter_mut().flatten() {
            row.checked &= is_table_checked && row.plan.is_none_or(|id| self.plans[id].is_checked);
        }
        let is_nondominated = |id: &usize| self.plans[*id].achievements.is_some();
        CellRows {
            nondominated: (0..self.plans.len()).filter(is_nondominated).collect(),
            plans: self.plans.into_iter().map(|known| known.plan).collect(),
            rows: self.rows,
            bounds: self.bounds,
            has_unchecked,
        }
    }

    fn store(&mut self, row: usize, outcome: &Outcome) {
        self.unproven += usize::from(!outcome.is_optimal());
        self.has_unchecked_bounds |= outcome.bound.is_some() && !outcome.is_checked;
        self.bounds.extend(outcome.bound.map(|bound| (row, bound)));
        let plan = outcome.plan.as_ref().map(|plan| self.id(plan));
        let study = self.compromise.study();
        if outcome.is_cut_short && (study.is_stopped() || study.time_left().is_some()) {
            self.is_stopped = true;
        } else {
            self.rows[row] = Some(solved_row(outcome, plan));
        }
    }

    fn id(&mut self, plan: &Arc<Plan>) -> usize {
        let (id, is_new) = self.ids.of(plan);
        if is_new {
            self.plans.push(KnownPlan {
                plan: Arc::clone(plan),
                achievements: None,
                corners: Vec::new(),
                inherited_corners: 0,
                is_checked: true,
            });
        }
        id
    }
}

//! The bounds that hold at one budget, in the achievements of that cell.

use denovo_criteria::{Compromise, Shape};
use denovo_model::tolerance::MEETS_BOUND;
use denovo_run::Proof;

use super::interpolation::{SumBound, lowest_average};
use crate::findings::{Bounded, ProvenBound};

/// The bound on one row's score.
#[derive(Clone)]
pub(super) struct RowBound {
    pub(super) most: f64,
    pub(super) proof: Proof,
    /// The positions of the bounds that it follows from.
    pub(super) parts: Box<[usize]>,
    /// For a sum, what a new bound must rule out to lower this one. Empty until it is known.
    vertex: Box<[f64]>,
}

impl Default for RowBound {
    fn default() -> Self {
        Self {
            most: f64::INFINITY,
            proof: Proof::Weights,
            parts: Box::default(),
            vertex: Box::default(),
        }
    }
}

/// The first bounds are those on each objective alone. The others are sums or corners, as the method has them.
pub(super) struct CellBounds {
    sums: Vec<SumBound>,
    /// No plan is above all the achievements that a corner gives.
    corners: Vec<Vec<Option<f64>>>,
    /// Per bound, whether it was found at a larger budget.
    is_inherited: Vec<bool>,
    /// The bounds from this position on have not been applied to the rows.
    first_new: usize,
}

impl CellBounds {
    pub(super) fn new(compromise: &Compromise) -> Self {
        let count = compromise.scales().len();
        let alone = |k: usize| SumBound {
            weights: (0..count).map(|j| f64::from(j == k)).collect(),
            most: compromise.achievement_at(k, f64::INFINITY),
        };
        Self {
            sums: (0..count).map(alone).collect(),
            corners: vec![Vec::new(); count],
            is_inherited: vec![false; count],
            first_new: 0,
        }
    }

    /// Adds a bound that holds at this cell's budget.
    pub(super) fn add(&mut self, compromise: &Compromise, bound: &ProvenBound) {
        let is_inherited = bound.budget != compromise.study().budget();
        match &bound.claim {
            &Bounded::Gain { objective, most } => {
                let most = compromise.achievement_at(objective, most);
                if most < self.sums[objective].most {
                    (self.sums[objective].most, self.is_inherited[objective]) =
                        (most, is_inherited);
                    self.first_new = 0;
                }
            }
            Bounded::Sum { factors, most } if compromise.shape() == Shape::Sum => {
                let weights = || {
                    factors
                        .iter()
                        .zip(compromise.scales())
                        .map(|(factor, scale)| factor * scale)
                };
                let total: f64 = weights().sum();
                let weights = weights().map(|weight| weight / total).collect();
                self.sums.push(SumBound {
                    weights,
                    most: most / total,
                });
                self.is_inherited.push(is_inherited);
            }
            Bounded::Least { gains } if compromise.shape() == Shape::Least => {
                let achievement =
                    |(k, gain): (usize, &Option<f64>)| Some(compromise.achievement_at(k, (*gain)?));
                self.corners
                    .push(gains.iter().enumerate().map(achievement).collect());
                self.is_inherited.push(is_inherited);
            }
            _ => {}
        }
    }

    /// Lowers a row's bound as far as the new bounds allow.
    pub(super) fn apply(&self, shape: Shape, weights: &[f64], row: &mut RowBound) {
        match shape {
            Shape::Sum => self.apply_sums(weights, row),
            Shape::Least => self.apply_corners(weights, row),
            Shape::Stages => {}
        }
    }

    pub(super) fn mark_applied(&mut self) {
        self.first_new = self.is_inherited.len();
    }

    fn apply_sums(&self, weights: &[f64], row: &mut RowBound) {
        let is_lower = |bound: &SumBound| bound.rules_out(&row.vertex);
        if self.sums.len() == weights.len() {
            // Only each objective's own bound is known, which leaves nothing to choose.
            let counted = || (0..weights.len()).filter(|&k| weights[k] > 0.0);
            let most = counted().map(|k| weights[k] * self.sums[k].most).sum();
            self.lower(row, most, counted().collect(), counted().count() == 1);
        } else if row.vertex.is_empty() || self.sums[self.first_new..].iter().any(is_lower) {
            let average = lowest_average(&self.sums, weights);
            let is_own = average.parts.len() == 1;
            self.lower(row, average.most, average.parts, is_own);
            row.vertex = average.vertex.into();
        }
    }

    /// A plan is at or below the corner in some objective, and its least term is at most that one.
    fn apply_corners(&self, weights: &[f64], row: &mut RowBound) {
        let term = |k: usize, most: f64| {
            if weights[k] > 0.0 {
                weights[k] * most
            } else {
                f64::INFINITY
            }
        };
        let counted = weights.iter().filter(|&&weight| weight > 0.0).count();
        for (index, corner) in self.corners.iter().enumerate().skip(self.first_new) {
            let terms: Vec<f64> = match self.sums.get(index) {
                Some(alone) => vec![term(index, alone.most)],
                None => (corner.iter().enumerate())
                    .filter_map(|(k, most)| Some(term(k, (*most)?)))
                    .collect(),
            };
            let most = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            if most < row.most {
                // All its terms are equal only at the weights that it was found for.
                let are_equal = terms
                    .iter()
                    .all(|term| most - term <= MEETS_BOUND * most.abs());
                self.lower(row, most, vec![index], are_equal && terms.len() == counted);
            }
        }
    }

    fn lower(&self, row: &mut RowBound, most: f64, parts: Vec<usize>, is_own: bool) {
        if most < row.most {
            row.proof = match parts.iter().all(|&part| self.is_inherited[part]) {
                true => Proof::Budget,
                false if is_own => Proof::Solved,
                false => Proof::Weights,
            };
            (row.most, row.parts) = (most, parts.into());
        }
    }
}

//! Bounds that do not take the solver's word, after Neumaier and Shcherbina (Mathematical Programming 99, 2004).
//!
//! For any multipliers `y` that are not negative on an inequality, every solution has `c·x <= y·b + (c - yA)·x`. The
//! right side is largest with each column at an end of its range. Poor multipliers give a poor bound, never a false one.

use super::range::Range;
use crate::program::Program;

pub(super) struct Certificate<'a> {
    program: &'a Program,
    /// By column: the share of its terms' size that its reduced cost may be off by, through rounding.
    rounding: Vec<f64>,
    /// By column: the last reduced cost, and the size of the terms that it is the sum of.
    costs: Vec<(f64, f64)>,
}

/// A sum of `count` products is off by less than this share of their size, even if each factor was rounded before.
fn rounding_of(count: usize) -> f64 {
    (count + 4) as f64 * f64::EPSILON
}

impl<'a> Certificate<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let mut counts = vec![1; program.columns.len()];
        for &(column, _) in program.rows.iter().flat_map(|row| &row.terms) {
            counts[column] += 1;
        }
        Self {
            program,
            costs: vec![(0.0, 0.0); counts.len()],
            rounding: counts.into_iter().map(rounding_of).collect(),
        }
    }

    /// No solution within `ranges` has a higher score. It is infinite where `duals` prove nothing.
    pub(super) fn bound(&mut self, duals: &[f64], ranges: &[Range]) -> f64 {
        let program = self.program;
        self.most(&program.objective, program.offset, duals, ranges) / program.objective_scale
    }

    /// Whether `ray` proves that `ranges` hold no solution: even an objective of zero would be below zero.
    pub(super) fn refutes(&mut self, ray: &[f64], ranges: &[Range]) -> bool {
        self.most(&[], 0.0, ray, ranges) < 0.0
    }

    /// What each unit of a column surely adds to the last [`Self::bound`]: negative if that bound holds it at its
    /// lower end, positive at its upper end, and 0 if the sign is in doubt.
    pub(super) fn sure_gain(&self, column: usize) -> f64 {
        let (cost, size) = self.costs[column];
        let sure = (cost.abs() - self.rounding[column] * size).max(0.0);
        sure.copysign(cost) / self.program.objective_scale
    }

    pub(super) fn reduced_costs(&self) -> Vec<f64> {
        self.costs.iter().map(|&(cost, _)| cost).collect()
    }

    fn most(
        &mut self,
        objective: &[(usize, f64)],
        offset: f64,
        multipliers: &[f64],
        ranges: &[Range],
    ) -> f64 {
        self.costs.fill((0.0, 0.0));
        for &(column, c) in objective {
            self.costs[column] = (c, c.abs());
        }
        let (mut sum, mut size, mut count) = (offset, offset.abs(), 1);
        let mut add = |term: f64| {
            if term != 0.0 {
                (sum, size, count) = (sum + term, size + term.abs(), count + 1);
            }
        };
        for (row, &y) in self.program.rows.iter().zip(multipliers) {
            if y > 0.0 || (y < 0.0 && row.is_equality) {
                add(y * row.bound);
                for &(column, c) in &row.terms {
                    let (cost, size) = &mut self.costs[column];
                    (*cost, *size) = (*cost - y * c, *size + (y * c).abs());
                }
            }
        }
        for ((&(cost, size), rounding), range) in self.costs.iter().zip(&self.rounding).zip(ranges)
        {
            let error = rounding * size;
            add(range.most_of(cost - error).max(range.most_of(cost + error)));
        }
        let most = sum + rounding_of(count) * size;
        if most.is_nan() { f64::INFINITY } else { most }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::{Added, Column, Role, Row, RowName, sum_at};
    use crate::search::tree::ranges::stated;

    fn program(most: f64, objective: &[f64], rows: &[(&[f64], f64)]) -> Program {
        let terms = |all: &[f64]| all.iter().copied().enumerate().collect();
        let row = |&(all, bound): &(&[f64], f64)| {
            Row::at_most(RowName::Added(Added::Sum), terms(all), bound)
        };
        Program {
            columns: vec![Column::new(Role::Factor, 0.0, most, false); objective.len()],
            rows: rows.iter().map(row).collect(),
            objective: terms(objective),
            objective_scale: 1.0,
            ..Program::default()
        }
    }

    #[test]
    fn no_duals_however_wrong_give_a_false_bound() {
        let rows: [(&[f64], f64); 2] = [(&[1.0, 1.0], 4.0), (&[1.0, 3.0], 6.0)];
        let program = program(5.0, &[2.0, 3.0], &rows);
        let (mut certificate, ranges) = (Certificate::new(&program), stated(&program));
        let (best, mut random) = (
            sum_at(&program.objective, &[3.0, 1.0]),
            fastrand::Rng::with_seed(1),
        );
        assert!((best..best + 1e-12).contains(&certificate.bound(&[1.5, 0.5], &ranges)));
        let wild = [[f64::NAN, 1.0], [f64::INFINITY, 0.0], [1e300, -1e300]];
        for duals in (0..1_000)
            .map(|_| [(); 2].map(|()| 8.0 * random.f64() - 4.0))
            .chain(wild)
        {
            assert!(certificate.bound(&duals, &ranges) >= best, "{duals:?}");
            assert!(!certificate.refutes(&duals, &ranges), "{duals:?}");
        }
    }

    /// In floats 0.1 + 0.2 is more than 0.3, though on paper the columns can reach both floors.
    #[test]
    fn rounding_refutes_nothing() {
        let is_refuted = |total| {
            let rows: [(&[f64], f64); 3] = [
                (&[-1.0, 0.0], -0.1),
                (&[0.0, -1.0], -0.2),
                (&[1.0, 1.0], total),
            ];
            let program = program(1.0, &[0.0, 0.0], &rows);
            Certificate::new(&program).refutes(&[1.0; 3], &stated(&program))
        };
        assert_eq!([0.3, 0.299_999_999].map(is_refuted), [false, true]);
    }

    #[test]
    fn a_reduced_cost_of_about_zero_proves_nothing_for_a_column_without_end() {
        let program = program(f64::INFINITY, &[0.3], &[(&[3.0], 6.0)]);
        let bound = |dual| Certificate::new(&program).bound(&[dual], &stated(&program));
        assert_eq!(bound(0.1), f64::INFINITY);
        assert!((bound(0.11) - 0.66).abs() < 1e-12);
    }
}

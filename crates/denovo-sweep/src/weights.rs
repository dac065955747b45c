//! The weight vectors of a sweep.

use std::ops::Range;
use std::sync::Arc;

/// Which weight vectors a sweep tries.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Weights {
    /// All vectors of multiples of one over this that sum to 1.
    Steps(u32),
    /// These vectors, each with a weight per objective, none negative and not all zero.
    List(Vec<Vec<f64>>),
}

impl Weights {
    /// How many vectors there are. It is a float because the count may be astronomical.
    pub(crate) fn count(&self, objectives: usize) -> f64 {
        match self {
            Self::Steps(steps) => ways_to_share(*steps as usize, objectives),
            Self::List(vectors) => vectors.len() as f64,
        }
    }

    /// The vectors at these positions.
    pub(crate) fn vectors(&self, objectives: usize, positions: Range<usize>) -> Vectors {
        let (all, steps) = match self {
            Self::List(vectors) => (
                vectors[positions.clone()]
                    .iter()
                    .map(|vector| vector[..].into())
                    .collect(),
                None,
            ),
            Self::Steps(steps) => {
                let mut shares = vec![0; objectives];
                shares[0] = *steps as usize;
                (0..positions.start).for_each(|_| advance(&mut shares));
                let vector = |_| {
                    let weight = |&share: &usize| share as f64 / f64::from(*steps);
                    let vector = shares.iter().map(weight).collect();
                    advance(&mut shares);
                    vector
                };
                (positions.clone().map(vector).collect(), Some(*steps))
            }
        };
        Vectors {
            all,
            steps,
            first: positions.start,
        }
    }
}

/// The weight vectors of one cell's rows.
pub(crate) struct Vectors {
    pub(crate) all: Vec<Arc<[f64]>>,
    /// Set if they are a stretch of a lattice, which starts at position `first`.
    steps: Option<u32>,
    first: usize,
}

impl Vectors {
    /// Whether vector `row` is midway between two lattice neighbours that are both `is_alike`.
    pub(crate) fn is_between(&self, row: usize, is_alike: impl Fn(usize) -> bool) -> bool {
        let Some(steps) = self.steps else {
            return false;
        };
        let mut shares: Vec<usize> = self.all[row]
            .iter()
            .map(|weight| (weight * f64::from(steps)).round() as usize)
            .collect();
        let count = shares.len();
        let mut moves_to_alike = |from: usize, to: usize| {
            let Some(less) = shares[from].checked_sub(1) else {
                return false;
            };
            (shares[from], shares[to]) = (less, shares[to] + 1);
            let neighbour = position(&shares)
                .checked_sub(self.first)
                .filter(|&row| row < self.all.len());
            (shares[from], shares[to]) = (less + 1, shares[to] - 1);
            neighbour.is_some_and(&is_alike)
        };
        (0..count).any(|i| (0..i).any(|j| moves_to_alike(i, j) && moves_to_alike(j, i)))
    }
}

/// In how many ways `total` can be split into `parts` whole shares.
fn ways_to_share(total: usize, parts: usize) -> f64 {
    (1..parts).fold(1.0, |ways, part| ways * (total + part) as f64 / part as f64)
}

/// Moves on to the next split in falling dictionary order. The last one stays.
fn advance(shares: &mut [usize]) {
    let end = shares.len() - 1;
    if let Some(giver) = shares[..end].iter().rposition(|&share| share > 0) {
        let last = std::mem::take(&mut shares[end]);
        (shares[giver], shares[giver + 1]) = (shares[giver] - 1, last + 1);
    }
}

/// How many splits come before this one.
fn position(shares: &[usize]) -> usize {
    let mut rest = 0;
    let before = shares
        .iter()
        .rev()
        .enumerate()
        .take(shares.len() - 1)
        .map(|(later, share)| {
            rest += share;
            rest.checked_sub(1)
                .map_or(0, |less| ways_to_share(less, later + 2) as usize)
        });
    before.sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_every_split_once_and_finds_each_again() {
        for (steps, objectives, count) in [(50, 3, 1326), (6, 5, 210), (4, 1, 1), (1, 4, 4)] {
            assert_eq!(Weights::Steps(steps).count(objectives), count as f64);
            let vectors = Weights::Steps(steps).vectors(objectives, 0..count).all;
            for (row, vector) in vectors.iter().enumerate() {
                let shares: Vec<_> = vector
                    .iter()
                    .map(|weight| (weight * f64::from(steps)).round() as usize)
                    .collect();
                assert_eq!(
                    (shares.iter().sum(), position(&shares)),
                    (steps as usize, row)
                );
            }
        }
    }

    #[test]
    fn only_the_corners_of_the_whole_lattice_are_not_between_others() {
        let vectors = Weights::Steps(4).vectors(3, 0..15);
        let corners: Vec<_> = (0..15)
            .filter(|&row| !vectors.is_between(row, |_| true))
            .collect();
        assert_eq!(corners, [0, 10, 14]);
    }
}

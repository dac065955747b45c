//! Solves a small mixed-integer program by trying every value of its whole columns, and every vertex of the others.

/// So many columns are continuous, and they come first.
pub(crate) const CONTINUOUS: usize = 3;
const TOLERANCE: f64 = 1e-9;
/// About a millisecond.
const MOST_STEPS: usize = 20_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Relation {
    AtMost,
    Equal,
}

pub(crate) struct Row {
    pub(crate) terms: Vec<f64>,
    pub(crate) relation: Relation,
    pub(crate) bound: f64,
}

/// Each column runs from 0 to its `most`.
pub(crate) struct Program {
    pub(crate) most: Vec<f64>,
    pub(crate) rows: Vec<Row>,
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A row as `terms <= bound`, with what is left of it as the whole columns are set, from the last to the first.
struct Limit {
    terms: Vec<f64>,
    /// By the number of columns that are still free: the least that they can add.
    least: Vec<f64>,
    left: f64,
}

impl Program {
    /// The most of `gains`, which is minus infinity if no point keeps every row. `None` if there are too many to try.
    pub(crate) fn best(&self, gains: &[f64]) -> Option<f64> {
        let limit = |terms: &[f64], sign: f64, bound: f64| {
            let terms: Vec<f64> = terms.iter().map(|c| sign * c).collect();
            let lowest = |free: usize| (0..free).map(|j| (terms[j] * self.most[j]).min(0.0)).sum();
            let least = (0..=terms.len()).map(lowest).collect();
            Limit {
                terms,
                least,
                left: sign * bound,
            }
        };
        // The first one only keeps count of the gain.
        let mut limits = vec![limit(gains, -1.0, 0.0)];
        for row in &self.rows {
            limits.push(limit(&row.terms, 1.0, row.bound));
            limits.extend(
                (row.relation == Relation::Equal).then(|| limit(&row.terms, -1.0, row.bound)),
            );
        }
        let (mut best, mut steps) = (f64::NEG_INFINITY, 0);
        self.try_all(self.most.len(), &mut limits, &mut best, &mut steps);
        (steps < MOST_STEPS).then_some(best)
    }

    fn try_all(&self, free: usize, limits: &mut [Limit], best: &mut f64, steps: &mut usize) {
        *steps += 1;
        let room = |limit: &Limit| limit.left - limit.least[free];
        if *steps >= MOST_STEPS
            || room(&limits[0]) <= *best
            || limits[1..].iter().any(|limit| room(limit) < -TOLERANCE)
        {
            return;
        } else if free == CONTINUOUS {
            *steps += 50;
            *best = best.max(self.best_vertex(limits));
            return;
        }
        let (j, lefts): (_, Vec<_>) = (free - 1, limits.iter().map(|limit| limit.left).collect());
        let mut values: Vec<u8> = (0..=self.most[j] as u8).collect();
        if limits[0].terms[j] < 0.0 {
            values.reverse();
        }
        for value in values {
            for (limit, left) in limits.iter_mut().zip(&lefts) {
                limit.left = left - limit.terms[j] * f64::from(value);
            }
            self.try_all(j, limits, best, steps);
        }
        limits
            .iter_mut()
            .zip(lefts)
            .for_each(|(limit, left)| limit.left = left);
    }

    /// The best gain over the points where three planes meet.
    fn best_vertex(&self, limits: &[Limit]) -> f64 {
        let plane = |limit: &Limit| [limit.terms[0], limit.terms[1], limit.terms[2], limit.left];
        let side = |j: usize, sign: f64, at: f64| {
            let [a, b, c] = [0, 1, 2].map(|own| sign * f64::from(own == j));
            [a, b, c, at]
        };
        let can_bind = |plane: &[f64; 4]| {
            (0..CONTINUOUS)
                .map(|j| (plane[j] * self.most[j]).max(0.0))
                .sum::<f64>()
                > plane[3]
        };
        let planes: Vec<[f64; 4]> = (limits[1..].iter().map(plane).filter(can_bind))
            .chain((0..CONTINUOUS).flat_map(|j| [side(j, -1.0, 0.0), side(j, 1.0, self.most[j])]))
            .collect();
        let mut best = f64::NEG_INFINITY;
        for (i, a) in planes.iter().enumerate() {
            for (k, b) in planes[..i].iter().enumerate() {
                for c in &planes[..k] {
                    let det = |[p, q, r]: [usize; 3]| {
                        a[p] * (b[q] * c[r] - b[r] * c[q]) - a[q] * (b[p] * c[r] - b[r] * c[p])
                            + a[r] * (b[p] * c[q] - b[q] * c[p])
                    };
                    let vertex =
                        [[3, 1, 2], [0, 3, 2], [0, 1, 3]].map(|order| det(order) / det([0, 1, 2]));
                    if planes
                        .iter()
                        .all(|plane| dot(plane, &vertex) <= plane[3] + TOLERANCE)
                    {
                        best = best.max(limits[0].left - dot(&limits[0].terms, &vertex));
                    }
                }
            }
        }
        best
    }
}

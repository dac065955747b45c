//! The bound on a weighted sum at some weights that follows from bounds at others.
//!
//! The best sum is convex in the weights. So if a row's weights are an average of other weights, the same average of
//! their bounds is a bound for the row. Every such average is a true bound; exchanging one of its parts at a time
//! only finds the lowest.

use denovo_model::tolerance::{MEETS_BOUND, NEGLIGIBLE_WEIGHT};

/// A tie can make exchanges go round in a circle, so they end after this many per objective.
const MOST_EXCHANGES: usize = 20;
/// An unknown bound stands in as this many times the largest known one, so that it is exchanged if it can be.
const UNKNOWN: f64 = 1e6;

/// No plan's sum at these weights, which add up to 1, is above `most`.
pub(super) struct SumBound {
    pub(super) weights: Vec<f64>,
    pub(super) most: f64,
}

/// The lowest average at some weights.
pub(super) struct Average {
    /// Infinite if the known bounds do not surround the weights.
    pub(super) most: f64,
    /// The positions of the bounds that it is made of.
    pub(super) parts: Vec<usize>,
    /// Achievements that meet all its parts exactly. Only a bound that rules them out can lower the average.
    pub(super) vertex: Vec<f64>,
}

impl SumBound {
    pub(super) fn rules_out(&self, achievements: &[f64]) -> bool {
        self.excess(achievements) > 0.0
    }

    fn excess(&self, achievements: &[f64]) -> f64 {
        let terms = || {
            self.weights
                .iter()
                .zip(achievements)
                .map(|(weight, value)| weight * value)
        };
        terms().sum::<f64>() - self.most - MEETS_BOUND * terms().map(f64::abs).sum::<f64>()
    }
}

/// The first of `bounds` are those of each objective alone, in order, and only they may be infinite.
pub(super) fn lowest_average(bounds: &[SumBound], weights: &[f64]) -> Average {
    let count = weights.len();
    let known = bounds
        .iter()
        .map(|bound| bound.most.abs())
        .filter(|most| most.is_finite());
    let unknown = UNKNOWN * known.fold(1.0, f64::max);
    // Row i of `recipe` turns any weights into the share of part i in them.
    let mut recipe: Vec<Vec<f64>> = bounds[..count]
        .iter()
        .map(|bound| bound.weights.clone())
        .collect();
    let mut parts: Vec<usize> = (0..count).collect();
    let mut vertex = vec![0.0; count];
    for exchanges in 0.. {
        for (k, value) in vertex.iter_mut().enumerate() {
            *value = (parts.iter().zip(&recipe))
                .map(|(&part, row)| bounds[part].most.min(unknown) * row[k])
                .sum();
        }
        let excesses = bounds.iter().map(|bound| bound.excess(&vertex)).enumerate();
        let worst = excesses.filter(|&(index, excess)| excess > 0.0 && !parts.contains(&index));
        let Some((entering, _)) = worst.max_by(|a, b| a.1.total_cmp(&b.1)) else {
            break;
        };
        let (held, replaced) = (
            shares(&recipe, weights),
            shares(&recipe, &bounds[entering].weights),
        );
        let room = |&i: &usize| held[i].max(0.0) / replaced[i];
        let leaving = (0..count)
            .filter(|&i| replaced[i] > NEGLIGIBLE_WEIGHT)
            .min_by(|a, b| room(a).total_cmp(&room(b)));
        let Some(leaving) = leaving.filter(|_| exchanges < MOST_EXCHANGES * count) else {
            break;
        };
        let new_row: Vec<f64> = recipe[leaving]
            .iter()
            .map(|value| value / replaced[leaving])
            .collect();
        for (row, share) in recipe.iter_mut().zip(replaced) {
            row.iter_mut()
                .zip(&new_row)
                .for_each(|(value, new)| *value -= share * new);
        }
        (recipe[leaving], parts[leaving]) = (new_row, entering);
    }
    let total: f64 = weights.iter().sum();
    let mut used: Vec<_> = parts.into_iter().zip(shares(&recipe, weights)).collect();
    used.retain(|&(_, share)| share > NEGLIGIBLE_WEIGHT * total);
    let adds_up = (0..count).all(|k| {
        let sum: f64 = used
            .iter()
            .map(|&(part, share)| share * bounds[part].weights[k])
            .sum();
        (sum - weights[k]).abs()
            <= NEGLIGIBLE_WEIGHT * weights[k].max(NEGLIGIBLE_WEIGHT * total) + MEETS_BOUND * total
    });
    let most = used
        .iter()
        .map(|&(part, share)| share * bounds[part].most)
        .sum();
    Average {
        most: if adds_up { most } else { f64::INFINITY },
        parts: used.into_iter().map(|(part, _)| part).collect(),
        vertex,
    }
}

fn shares(recipe: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let share = |row: &Vec<f64>| row.iter().zip(weights).map(|(a, b)| a * b).sum();
    recipe.iter().map(share).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bounds(list: &[(&[f64], f64)]) -> Vec<SumBound> {
        let bound = |&(weights, most): &(&[f64], f64)| SumBound {
            weights: weights.to_vec(),
            most,
        };
        list.iter().map(bound).collect()
    }

    #[test]
    fn takes_the_lowest_chord_and_none_outside_the_known_weights() {
        let known = bounds(&[
            (&[1.0, 0.0], 10.0),
            (&[0.0, 1.0], f64::INFINITY),
            (&[0.5, 0.5], 4.0),
            (&[0.75, 0.25], 9.0),
        ]);
        let between = lowest_average(&known, &[1.5, 0.5]);
        assert_eq!((between.most, between.parts.len()), (14.0, 2));
        assert_eq!(lowest_average(&known, &[0.5, 0.5]).parts, [2]);
        assert_eq!(lowest_average(&known, &[0.25, 0.75]).most, f64::INFINITY);
    }

    #[test]
    fn is_never_below_the_best_sum_and_meets_it_where_that_is_known() {
        let random = &mut fastrand::Rng::with_seed(7);
        for count in 2..6 {
            let mut draw = || {
                (0..count)
                    .map(|_| f64::from(random.u8(..5)))
                    .collect::<Vec<_>>()
            };
            let points: Vec<_> = (0..30)
                .map(|_| draw().iter().map(|value| value - 3.0).collect())
                .collect();
            let best = |weights: &[f64]| {
                shares(&points, weights)
                    .into_iter()
                    .fold(f64::MIN, f64::max)
            };
            let units = (0..count).map(|k| (0..count).map(|j| f64::from(j == k)).collect());
            let mut all: Vec<Vec<f64>> = units.chain((0..80).map(|_| draw())).collect();
            all.retain(|weights| weights.iter().sum::<f64>() > 0.0);
            let exact = |weights: &Vec<f64>| {
                let weights: Vec<_> = weights
                    .iter()
                    .map(|weight| weight / weights.iter().sum::<f64>())
                    .collect();
                SumBound {
                    most: best(&weights),
                    weights,
                }
            };
            let known: Vec<_> = all[..40].iter().map(exact).collect();
            for (index, weights) in all.iter().enumerate() {
                let above = lowest_average(&known, weights).most - best(weights);
                assert!(above > -1e-9 && (index >= 40 || above < 1e-9), "{above}");
            }
        }
    }
}

//! What a user knows of the weights, and whether it holds together.

use denovo_model::tolerance::SAME_WEIGHTED_SUM;

use crate::envelope::Envelope;

/// Something that narrows the weights.
#[derive(Clone, Debug)]
pub enum Statement {
    /// Lists of a factor for each objective. No sum of each weight times its factor is below 0.
    Rule(Vec<Vec<f64>>),
    /// A unit of this objective is worth at least and at most so many units of the first.
    Rate(usize, [Option<f64>; 2]),
}

impl Statement {
    /// As rules on the weights that apply to the objectives over their `ranges`, where the user's apply over `scales`.
    pub(super) fn rules(&self, scales: &[f64], ranges: &[f64]) -> Vec<Vec<f64>> {
        let per_unit = match *self {
            Self::Rule(ref rules) => {
                let scaled = |rule: &Vec<f64>| {
                    rule.iter()
                        .zip(scales)
                        .map(|(factor, scale)| factor * scale)
                        .collect()
                };
                rules.iter().map(scaled).collect()
            }
            Self::Rate(k, ends) => {
                let rule = |(end, sign): (Option<f64>, f64)| {
                    let mut factors = vec![0.0; scales.len()];
                    (factors[0], factors[k]) = (-sign * end?, sign);
                    Some(factors)
                };
                Vec::from_iter(ends.into_iter().zip([1.0, -1.0]).filter_map(rule))
            }
        };
        let normal = |rule: Vec<f64>| {
            let factors = Vec::from_iter(
                rule.iter()
                    .zip(ranges)
                    .map(|(factor, range)| factor / range),
            );
            let largest = factors.iter().fold(f64::MIN_POSITIVE, |largest, factor| {
                factor.abs().max(largest)
            });
            factors.into_iter().map(|factor| factor / largest).collect()
        };
        per_unit.into_iter().map(normal).collect()
    }
}

/// The positions of a few statements that contradict each other, given the rules of each.
pub(super) fn contradiction(statements: &[Vec<Vec<f64>>], objectives: usize) -> Option<Vec<usize>> {
    let holds = |kept: &[usize]| {
        let rules = || kept.iter().flat_map(|&at| &statements[at]);
        let mut allowed = Envelope::new(&vec![0.0; objectives], 1.0);
        rules().for_each(|rule| allowed.restrict(rule));
        let can_count = |k: usize| {
            allowed
                .vertices
                .iter()
                .any(|vertex| vertex.weights[k] > SAME_WEIGHTED_SUM)
        };
        // `a >= 2 * b` and `b >= 2 * a` hold together only because neither then counts at all.
        let has_meaning = |rule: &Vec<f64>| {
            let named = || (0..objectives).filter(|&k| rule[k] != 0.0);
            named().count() < 2 || named().any(can_count)
        };
        !allowed.vertices.is_empty() && rules().all(has_meaning)
    };
    let mut kept = Vec::from_iter(0..statements.len());
    if holds(&kept) {
        return None;
    }
    for at in 0..statements.len() {
        let others = Vec::from_iter(kept.iter().copied().filter(|&other| other != at));
        if !holds(&others) {
            kept = others;
        }
    }
    Some(kept)
}

//! Linear functions of a plan.

use super::Measure;
use crate::Plan;
use crate::format::tidy;
use crate::tolerance::CANCELLATION;

/// A sum of measures, each times a coefficient, and a constant.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Linear {
    /// Each measure once, in rising order, with no zeros.
    pub terms: Vec<(Measure, f64)>,
    /// The constant term.
    pub constant: f64,
}

impl Linear {
    /// The same value for every plan.
    pub fn constant(constant: f64) -> Self {
        Self {
            constant,
            ..Self::default()
        }
    }

    /// Sums the terms, which may repeat a measure and come in any order.
    pub fn of(terms: impl IntoIterator<Item = (Measure, f64)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|&(measure, _)| measure);
        let merged = terms.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let (sum, size) = same
                .iter()
                .fold((0.0, 0.0), |(sum, size), &(_, c)| (sum + c, size + c.abs()));
            (
                same[0].0,
                if sum.abs() < CANCELLATION * size {
                    0.0
                } else {
                    sum
                },
            )
        });
        Self {
            terms: merged.filter(|&(_, c)| c != 0.0).collect(),
            constant: 0.0,
        }
    }

    /// The sum of each function times its factor.
    pub fn combine<'a>(parts: impl IntoIterator<Item = (f64, &'a Linear)>) -> Self {
        let (mut terms, mut constant) = (Vec::new(), 0.0);
        for (factor, part) in parts {
            terms.extend(part.terms.iter().map(|&(measure, c)| (measure, factor * c)));
            constant += factor * part.constant;
        }
        Self {
            constant,
            ..Self::of(terms)
        }
    }

    /// This function times `factor`.
    pub fn times(&self, factor: f64) -> Self {
        Self::combine([(factor, self)])
    }

    /// This function plus `amount`.
    pub fn plus(&self, amount: f64) -> Self {
        Self {
            constant: self.constant + amount,
            ..self.clone()
        }
    }

    /// The value in a plan.
    pub fn at(&self, plan: &Plan) -> f64 {
        self.summands(plan).sum()
    }

    /// The sum of the terms' absolute values, which float error is relative to.
    pub fn size_at(&self, plan: &Plan) -> f64 {
        self.summands(plan).map(f64::abs).sum()
    }

    /// The largest absolute coefficient.
    pub fn largest_coefficient(&self) -> f64 {
        self.terms
            .iter()
            .fold(0.0, |largest, &(_, c)| c.abs().max(largest))
    }

    /// The coefficient of a measure, or 0.
    pub fn coefficient(&self, measure: Measure) -> f64 {
        let position = self.terms.binary_search_by_key(&measure, |term| term.0);
        position.map_or(0.0, |position| self.terms[position].1)
    }

    /// The coefficient of the bill. An objective has the same one in every period.
    pub fn spend_coefficient(&self) -> f64 {
        match self.terms.last() {
            Some(&(Measure::Spend(_), c)) => c,
            _ => 0.0,
        }
    }

    /// Whether it is the same for every plan.
    pub fn is_constant(&self) -> bool {
        self.terms.is_empty()
    }

    /// Its value in `plan`, with the float dust dropped.
    pub fn tidy_at(&self, plan: &Plan) -> f64 {
        tidy(self.at(plan), self.size_at(plan))
    }

    fn summands(&self, plan: &Plan) -> impl Iterator<Item = f64> {
        self.terms
            .iter()
            .map(|&(measure, c)| c * measure.at(plan))
            .chain([self.constant])
    }
}

//! Linear functions of a plan.

/// A linear function of the product quantities and the bill.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Linear {
    /// Product index and coefficient, by rising index, with no zeros.
    pub terms: Vec<(usize, f64)>,
    /// The coefficient of the bill.
    pub spend: f64,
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

    /// The bill.
    pub fn spend() -> Self {
        Self {
            spend: 1.0,
            ..Self::default()
        }
    }

    /// Sums the terms, which may repeat a product and come in any order.
    pub fn of(terms: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|&(product, _)| product);
        let merged = terms.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let (sum, size) = same
                .iter()
                .fold((0.0, 0.0), |(sum, size), &(_, c)| (sum + c, size + c.abs()));
            // Terms that cancel on paper leave float dust, which would pass for a real coefficient.
            (same[0].0, if sum.abs() < 1e-14 * size { 0.0 } else { sum })
        });
        Self {
            terms: merged.filter(|&(_, c)| c != 0.0).collect(),
            ..Self::default()
        }
    }

    /// The sum of each function times its factor.
    pub fn combine<'a>(parts: impl IntoIterator<Item = (f64, &'a Linear)>) -> Self {
        let (mut terms, mut spend, mut constant) = (Vec::new(), 0.0, 0.0);
        for (factor, part) in parts {
            terms.extend(part.terms.iter().map(|&(product, c)| (product, factor * c)));
            spend += factor * part.spend;
            constant += factor * part.constant;
        }
        Self {
            spend,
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

    /// The value at these quantities and this bill.
    pub fn at(&self, quantities: &[f64], spend: f64) -> f64 {
        self.summands(quantities, spend).sum()
    }

    /// The sum of the terms' absolute values, which float error is relative to.
    pub fn size_at(&self, quantities: &[f64], spend: f64) -> f64 {
        self.summands(quantities, spend).map(f64::abs).sum()
    }

    /// The largest absolute coefficient.
    pub fn largest_coefficient(&self) -> f64 {
        self.terms
            .iter()
            .fold(self.spend.abs(), |largest, &(_, c)| largest.max(c.abs()))
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.terms.is_empty() && self.spend == 0.0
    }

    pub(crate) fn tidy_at(&self, quantities: &[f64], spend: f64) -> f64 {
        tidy(self.at(quantities, spend), self.size_at(quantities, spend))
    }

    fn summands(&self, quantities: &[f64], spend: f64) -> impl Iterator<Item = f64> {
        let bill = if self.spend == 0.0 {
            0.0
        } else {
            self.spend * spend
        };
        self.terms
            .iter()
            .map(|&(product, c)| c * quantities[product])
            .chain([bill, self.constant])
    }
}

/// Drops the float dust from a sum of terms of total size `size`, so that values equal on paper are equal.
pub(crate) fn tidy(value: f64, size: f64) -> f64 {
    let decimals = 14.0 - size.log10().ceil();
    if !(0.0..=22.0).contains(&decimals) {
        return value + 0.0;
    }
    let shift = 10f64.powi(decimals as i32);
    (value * shift).round() / shift + 0.0
}

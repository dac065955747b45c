//! The shapes of neighbourhoods, and which of them have paid.

use fastrand::Rng;

/// What a neighbourhood holds. All but a supplier's take related products with all that goes into them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    /// A window of any length.
    Family,
    /// The same, and the quantities of the items that it competes with.
    Competing,
    /// Few items over many periods, with their competitors.
    Long,
    /// Many items over few periods, with their competitors.
    Wide,
    /// The items of one supplier.
    Supplier,
}

const SHAPES: [Shape; 5] = [
    Shape::Family,
    Shape::Competing,
    Shape::Long,
    Shape::Wide,
    Shape::Supplier,
];
/// What is remembered of a shape's record with each further try.
const MEMORY: f64 = 0.9;
/// The share of the work that is spread evenly, so that a shape can come back.
const EVEN_SHARE: f64 = 0.3;

#[derive(Debug)]
pub(super) struct Shapes {
    /// By shape: its recent gains, work and tries.
    records: [[f64; 3]; SHAPES.len()],
    random: Rng,
}

impl Default for Shapes {
    fn default() -> Self {
        Self {
            records: Default::default(),
            random: Rng::with_seed(2),
        }
    }
}

impl Shapes {
    /// Each gets a share of the work that follows what it has gained for its work.
    pub(super) fn pick(&mut self) -> Shape {
        let rates = self
            .records
            .map(|[gain, work, _]| if work > 0.0 { gain / work } else { 0.0 });
        let total = rates.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let mut draw = |at: usize| {
            let ([_, work, tries], even) = (self.records[at], EVEN_SHARE / SHAPES.len() as f64);
            let chance =
                (even + (1.0 - EVEN_SHARE) * rates[at] / total) * (tries + 1e-9) / (work + 1e-30);
            // The least exponential draw wins in proportion to the chances.
            -self.random.f64().ln() / chance
        };
        let draws = std::array::from_fn::<_, { SHAPES.len() }, _>(|at| (draw(at), SHAPES[at]));
        draws
            .into_iter()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(Shape::Family, |draw| draw.1)
    }

    pub(super) fn note(&mut self, shape: Shape, gain: f64, work: f64) {
        for (sum, more) in self.records[shape as usize]
            .iter_mut()
            .zip([gain, work, 1.0])
        {
            *sum = MEMORY * *sum + more;
        }
    }
}

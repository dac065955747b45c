//! Each budget's front in each pair of objectives, in the compact form that the page reads.

use denovo_run::Cell;
use serde_json::{Value, json};

use super::plans::shorten;
use crate::front::Plane;
use crate::scenario::ScenarioRun;

/// The fronts of one scenario, by rising budget.
pub(super) struct Fronts<'a>(Vec<Pair<'a>>);

struct Pair<'a> {
    /// The positions of its two objectives.
    name: String,
    plane: Plane<'a>,
    /// Those of the budget before.
    points: Vec<[f64; 2]>,
}

impl<'a> Fronts<'a> {
    pub(super) fn new(scenario: &'a ScenarioRun<'a>) -> Self {
        let count = scenario.model.objectives().len();
        let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| [a, b]));
        let pair = |[a, b]: [usize; 2]| Pair {
            name: format!("{a} {b}"),
            plane: Plane::new(scenario, [a, b], scenario.rated()),
            points: Vec::new(),
        };
        Self(pairs.map(pair).collect())
    }

    pub(super) fn next(&mut self, cell: &Cell) -> Value {
        let mut fronts: Value = (self.0.iter_mut())
            .map(|pair| (pair.name.clone(), pair.next(cell)))
            .collect();
        shorten(&mut fronts);
        fronts
    }
}

impl Pair<'_> {
    /// Neighbouring budgets share most of their points, so only those between the `shared` first and last are listed.
    fn next(&mut self, cell: &Cell) -> Value {
        let (plane, front) = (&self.plane, self.plane.front(cell));
        let points = Vec::from_iter(front.points.iter().map(|point| plane.values(point.spot)));
        let first = points
            .iter()
            .zip(&self.points)
            .take_while(|(a, b)| a == b)
            .count();
        let from_the_end = points[first..].iter().rev().zip(self.points.iter().rev());
        let last = from_the_end.take_while(|(a, b)| a == b).count();
        let bound = (front.bound)
            .map(|spots| Vec::from_iter(spots.into_iter().map(|spot| plane.values(spot))));
        let data = json!({"shared": [first, last], "points": points[first..points.len() - last], "bound": bound});
        self.points = points;
        data
    }
}

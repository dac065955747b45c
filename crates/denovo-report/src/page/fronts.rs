//! Each budget's front in each pair of objectives, in the compact form that the page reads.

use denovo_run::Cell;
use serde_json::{Value, json};

use super::plans::shorten;
use crate::front::Plane;
use crate::scenario::ScenarioRun;

/// The planes of a scenario, each under the positions of its two objectives.
pub(super) struct Planes<'a>(Vec<(String, Plane<'a>)>);

impl<'a> Planes<'a> {
    pub(super) fn new(scenario: &'a ScenarioRun<'a>) -> Self {
        let count = scenario.model.objectives().len();
        let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| [a, b]));
        Self(Vec::from_iter(pairs.map(|[a, b]| {
            (format!("{a} {b}"), Plane::new(scenario, [a, b]))
        })))
    }

    pub(super) fn fronts(&self, cell: &Cell) -> Value {
        let of_plane = |plane: &Plane| {
            let front = plane.front(cell);
            let points = Vec::from_iter(front.points.iter().map(|point| plane.values(point.spot)));
            let open = (front.open)
                .map(|spots| Vec::from_iter(spots.into_iter().map(|spot| plane.values(spot))));
            json!({"points": points, "open": open})
        };
        let mut fronts: Value = (self.0.iter())
            .map(|(axes, plane)| (axes, of_plane(plane)))
            .collect();
        shorten(&mut fronts);
        fronts
    }
}

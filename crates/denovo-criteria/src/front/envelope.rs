//! The best weighted sum over known points, as a function of the weights.
//!
//! It is the floor of a polytope of vectors (weights, height), with one face per point. The vertices are kept by the
//! double description method.

/// Heights this close are the same. Points are scaled to ranges of about 1.
const SAME: f64 = 1e-9;

pub(super) struct Vertex {
    pub(super) weights: Vec<f64>,
    pub(super) height: f64,
    /// The faces it lies on, rising: first the walls where a weight is 0, then the lid, then one per point.
    faces: Vec<usize>,
    /// It is known that no plan is higher at these weights.
    pub(super) is_settled: bool,
}

pub(super) struct Envelope {
    pub(super) vertices: Vec<Vertex>,
    objectives: usize,
    points: usize,
}

pub(super) fn height(point: &[f64], weights: &[f64]) -> f64 {
    point.iter().zip(weights).map(|(value, weight)| value * weight).sum()
}

impl Envelope {
    /// The envelope of one point. Every point must lie below `lid` in all coordinates.
    pub(super) fn new(first: &[f64], lid: f64) -> Self {
        let objectives = first.len();
        let vertex = |k: usize, height, face| Vertex {
            weights: (0..objectives).map(|j| f64::from(j == k)).collect(),
            height,
            faces: (0..objectives).filter(|&j| j != k).chain([face]).collect(),
            is_settled: face == objectives,
        };
        let vertices = (0..objectives).flat_map(|k| [vertex(k, lid, objectives), vertex(k, first[k], objectives + 1)]);
        Self { vertices: vertices.collect(), objectives, points: 1 }
    }

    /// How far `point` rises above the envelope at best.
    pub(super) fn excess(&self, point: &[f64]) -> f64 {
        self.vertices.iter().map(|vertex| height(point, &vertex.weights) - vertex.height).fold(0.0, f64::max)
    }

    pub(super) fn add(&mut self, point: &[f64]) {
        let face = self.objectives + 1 + self.points;
        self.points += 1;
        let excess = |vertex: &Vertex| height(point, &vertex.weights) - vertex.height;
        let mut crossings = Vec::new();
        for cut in self.vertices.iter().filter(|vertex| excess(vertex) > SAME) {
            for kept in self.vertices.iter().filter(|vertex| excess(vertex) < -SAME) {
                let mut faces: Vec<usize> =
                    cut.faces.iter().copied().filter(|face| kept.faces.contains(face)).collect();
                // Two vertices share an edge when no third lies on all their common faces.
                if faces.len() + 1 >= self.objectives && self.on_all(&faces).count() == 2 {
                    let share = excess(cut) / (excess(cut) - excess(kept));
                    let weights: Vec<f64> =
                        cut.weights.iter().zip(&kept.weights).map(|(a, b)| a + share * (b - a)).collect();
                    faces.push(face);
                    crossings.push(Vertex { height: height(point, &weights), weights, faces, is_settled: false });
                }
            }
        }
        self.vertices.retain(|vertex| excess(vertex) <= SAME);
        self.vertices.iter_mut().filter(|vertex| excess(vertex) >= -SAME).for_each(|vertex| vertex.faces.push(face));
        self.vertices.extend(crossings);
    }

    /// Whether the `index`th point added is the only best at some weights, and so a corner.
    pub(super) fn is_corner(&self, index: usize) -> bool {
        let face = [self.objectives + 1 + index];
        let Some(first) = self.on_all(&face).next() else { return false };
        first
            .faces
            .iter()
            .all(|other| *other == face[0] || self.on_all(&face).any(|vertex| !vertex.faces.contains(other)))
    }

    fn on_all<'a>(&'a self, faces: &'a [usize]) -> impl Iterator<Item = &'a Vertex> {
        self.vertices.iter().filter(|vertex| faces.iter().all(|face| vertex.faces.binary_search(face).is_ok()))
    }
}

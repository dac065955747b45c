//! The best weighted sum over known points, as a function of the weights.
//!
//! It is the underside of a polytope of vectors (weights, height), with one face per point. The vertices are kept by the
//! double description method.

use denovo_model::tolerance::SAME_WEIGHTED_SUM;

pub(crate) struct Vertex {
    pub(crate) weights: Vec<f64>,
    pub(crate) height: f64,
    /// The faces it lies on, rising: first those where a weight is 0, then the top, then one per point or rule.
    pub(crate) faces: Vec<usize>,
    /// It is known that no plan is higher at these weights.
    pub(crate) is_settled: bool,
}

pub(crate) struct Envelope {
    pub(crate) vertices: Vec<Vertex>,
    objectives: usize,
    /// The faces of the points, in the order of adding.
    point_faces: Vec<usize>,
    next_face: usize,
}

pub(crate) fn height(point: &[f64], weights: &[f64]) -> f64 {
    point
        .iter()
        .zip(weights)
        .map(|(value, weight)| value * weight)
        .sum()
}

/// The corners of the regions of weights in which each of `points` has the best weighted sum.
pub fn meeting_points(points: &[&[f64]]) -> Vec<Vec<f64>> {
    let count = points.first().map_or(0, |point| point.len());
    let values = |k: usize| points.iter().map(move |point| point[k]);
    let best: Vec<f64> = (0..count)
        .map(|k| values(k).fold(f64::NEG_INFINITY, f64::max))
        .collect();
    let range = |k: usize| values(k).map(|value| best[k] - value).fold(0.0, f64::max);
    let ranges: Vec<f64> = (0..count)
        .map(|k| if range(k) > 0.0 { range(k) } else { 1.0 })
        .collect();
    let mut scaled = points.iter().map(|point| {
        (0..count)
            .map(|k| (point[k] - best[k]) / ranges[k])
            .collect::<Vec<_>>()
    });
    let Some(mut envelope) = scaled.next().map(|first| Envelope::new(&first, 1.0)) else {
        return Vec::new();
    };
    scaled.for_each(|point| envelope.add(&point));
    let unscaled = |vertex: &Vertex| {
        let weights = || {
            vertex
                .weights
                .iter()
                .zip(&ranges)
                .map(|(weight, range)| weight / range)
        };
        let total: f64 = weights().sum();
        weights().map(|weight| weight / total).collect()
    };
    envelope.underside().map(unscaled).collect()
}

impl Envelope {
    /// The envelope of one point. Every point must lie below `top` in all coordinates.
    pub(crate) fn new(first: &[f64], top: f64) -> Self {
        let objectives = first.len();
        let vertex = |k: usize, height, face| Vertex {
            weights: (0..objectives).map(|j| f64::from(j == k)).collect(),
            height,
            faces: (0..objectives).filter(|&j| j != k).chain([face]).collect(),
            is_settled: face == objectives,
        };
        let vertices = (0..objectives).flat_map(|k| {
            [
                vertex(k, top, objectives),
                vertex(k, first[k], objectives + 1),
            ]
        });
        Self {
            vertices: vertices.collect(),
            objectives,
            point_faces: vec![objectives + 1],
            next_face: objectives + 2,
        }
    }

    /// How far `point` rises above the envelope at best.
    pub(crate) fn excess(&self, point: &[f64]) -> f64 {
        self.vertices
            .iter()
            .map(|vertex| height(point, &vertex.weights) - vertex.height)
            .fold(0.0, f64::max)
    }

    pub(crate) fn add(&mut self, point: &[f64]) {
        self.point_faces.push(self.next_face);
        let excess = |vertex: &Vertex| height(point, &vertex.weights) - vertex.height;
        self.cut(excess, Some(point));
    }

    /// Leaves only the weights whose sum, each times its factor, is not below 0. The largest factor should be near 1.
    pub(crate) fn restrict(&mut self, factors: &[f64]) {
        self.cut(|vertex| -height(factors, &vertex.weights), None);
    }

    /// Cuts off what has an excess above 0. The new face is that of `point`, or else upright.
    fn cut(&mut self, excess: impl Fn(&Vertex) -> f64, point: Option<&[f64]>) {
        let face = self.next_face;
        self.next_face += 1;
        let mut crossings = Vec::new();
        for cut in self
            .vertices
            .iter()
            .filter(|vertex| excess(vertex) > SAME_WEIGHTED_SUM)
        {
            for kept in self
                .vertices
                .iter()
                .filter(|vertex| excess(vertex) < -SAME_WEIGHTED_SUM)
            {
                let mut faces: Vec<usize> = cut
                    .faces
                    .iter()
                    .copied()
                    .filter(|face| kept.faces.contains(face))
                    .collect();
                // Two vertices share an edge when no third lies on all their common faces.
                if faces.len() + 1 >= self.objectives && self.on_all(&faces).count() == 2 {
                    let share = excess(cut) / (excess(cut) - excess(kept));
                    let weights: Vec<f64> = cut
                        .weights
                        .iter()
                        .zip(&kept.weights)
                        .map(|(a, b)| a + share * (b - a))
                        .collect();
                    faces.push(face);
                    let between = cut.height + share * (kept.height - cut.height);
                    crossings.push(Vertex {
                        height: point.map_or(between, |point| height(point, &weights)),
                        is_settled: faces.contains(&self.objectives),
                        weights,
                        faces,
                    });
                }
            }
        }
        self.vertices
            .retain(|vertex| excess(vertex) <= SAME_WEIGHTED_SUM);
        self.vertices
            .iter_mut()
            .filter(|vertex| excess(vertex) >= -SAME_WEIGHTED_SUM)
            .for_each(|vertex| vertex.faces.push(face));
        self.vertices.extend(crossings);
    }

    /// The vertices that lie on the face of some point.
    pub(crate) fn underside(&self) -> impl Iterator<Item = &Vertex> {
        (self.vertices.iter()).filter(|vertex| !vertex.faces.contains(&self.objectives))
    }

    /// Marks up to `most` vertices as settled, those of the earliest points first, and returns their weights.
    pub(crate) fn settle(&mut self, most: usize) -> Vec<Vec<f64>> {
        let mut open = Vec::from_iter(self.vertices.iter_mut().filter(|vertex| !vertex.is_settled));
        open.sort_by_key(|vertex| {
            vertex
                .faces
                .iter()
                .find(|face| self.point_faces.binary_search(face).is_ok())
                .copied()
        });
        let mark = |vertex: &mut Vertex| {
            vertex.is_settled = true;
            vertex.weights.clone()
        };
        open.into_iter().take(most).map(mark).collect()
    }

    /// The corners of all the weights that are left.
    pub(crate) fn corners(&self) -> Vec<&Vertex> {
        self.on_all(std::slice::from_ref(&self.objectives))
            .collect()
    }

    /// The corners of the weights at which the `index`th point added is best.
    pub(crate) fn region(&self, index: usize) -> Vec<&Vertex> {
        self.on_all(&self.point_faces[index..=index]).collect()
    }

    /// Whether the `index`th point added is the only best at some weights, and so a corner.
    pub(crate) fn is_corner(&self, index: usize) -> bool {
        let face = [self.point_faces[index]];
        let Some(first) = self.on_all(&face).next() else {
            return false;
        };
        first.faces.iter().all(|other| {
            *other == face[0]
                || self
                    .on_all(&face)
                    .any(|vertex| !vertex.faces.contains(other))
        })
    }

    fn on_all<'a>(&'a self, faces: &'a [usize]) -> impl Iterator<Item = &'a Vertex> {
        self.vertices.iter().filter(|vertex| {
            faces
                .iter()
                .all(|face| vertex.faces.binary_search(face).is_ok())
        })
    }
}

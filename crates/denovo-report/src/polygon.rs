//! Plane geometry, for regions that lie between lines.

pub(crate) type Spot = [f64; 2];

/// The spots whose product with `normal` is at most `level`.
#[derive(Clone, Copy)]
pub(crate) struct HalfPlane {
    pub(crate) normal: Spot,
    pub(crate) level: f64,
}

impl HalfPlane {
    pub(crate) fn through(spot: Spot, normal: Spot) -> Self {
        let level = normal[0] * spot[0] + normal[1] * spot[1];
        Self { normal, level }
    }

    /// The part of a closed outline that lies inside, by Sutherland and Hodgman's method.
    pub(crate) fn clip(self, outline: &[Spot]) -> Vec<Spot> {
        let beyond = |spot: Spot| Self::through(spot, self.normal).level - self.level;
        let mut kept = Vec::new();
        for (at, &from) in outline.iter().enumerate() {
            let to = outline[(at + 1) % outline.len()];
            let (start, end) = (beyond(from), beyond(to));
            kept.extend((start <= 0.0).then_some(from));
            if start.min(end) < 0.0 && start.max(end) > 0.0 {
                kept.push([0, 1].map(|k| from[k] + (to[k] - from[k]) * (start / (start - end))));
            }
        }
        kept
    }
}

/// Twice the area of a triangle, which is above zero if its corners go counterclockwise.
pub(crate) fn turn(a: Spot, b: Spot, c: Spot) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Above zero for an outline that goes counterclockwise.
pub(crate) fn area(outline: &[Spot]) -> f64 {
    let triangles = outline
        .windows(2)
        .map(|side| turn(outline[0], side[0], side[1]));
    triangles.sum::<f64>() / 2.0
}

/// The steps through spots that go left and up. Each step stays behind both of its ends.
pub(crate) fn steps(spots: &[Spot]) -> Vec<Spot> {
    let pairs = spots
        .windows(2)
        .flat_map(|pair| [[pair[1][0], pair[0][1]], pair[1]]);
    spots.first().copied().into_iter().chain(pairs).collect()
}

/// The corners of a convex outline, in their order.
pub(crate) fn counterclockwise(mut corners: Vec<Spot>) -> Vec<Spot> {
    let middle = [0, 1].map(|k| corners.iter().map(|at| at[k]).sum::<f64>() / corners.len() as f64);
    let angle = |at: &Spot| (at[1] - middle[1]).atan2(at[0] - middle[0]);
    corners.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    corners
}

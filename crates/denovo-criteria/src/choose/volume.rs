//! The volume and the centroid of a polytope, from its corners and the faces that each lies on.

use std::collections::BTreeSet;

use crate::envelope::height;

pub(super) struct Corner<'a> {
    pub(super) at: Vec<f64>,
    pub(super) faces: &'a [usize],
}

pub(super) struct Size {
    pub(super) dimension: usize,
    /// In that dimension, times its factorial. A point has 1.
    pub(super) volume: f64,
    pub(super) centroid: Vec<f64>,
}

pub(super) fn size(corners: &[Corner]) -> Option<Size> {
    let (mut dimension, mut volume, mut moment) = (0, 0.0, vec![0.0; corners.first()?.at.len()]);
    for simplex in simplices(corners, &Vec::from_iter(0..corners.len())) {
        let points = Vec::from_iter(simplex.iter().map(|&at| &corners[at].at[..]));
        let part = spanned(&points);
        (dimension, volume) = (dimension.max(points.len() - 1), volume + part);
        for (k, moment) in moment.iter_mut().enumerate() {
            *moment +=
                part * points.iter().map(|point| point[k]).sum::<f64>() / points.len() as f64;
        }
    }
    let centroid = moment.into_iter().map(|moment| moment / volume).collect();
    (volume > 0.0).then_some(Size {
        dimension,
        volume,
        centroid,
    })
}

/// Cuts the face with these corners into simplices: its first corner with those of each facet that does not hold it.
fn simplices(corners: &[Corner], face: &[usize]) -> Vec<Vec<usize>> {
    let [apex, _, ..] = *face else {
        return vec![face.into()];
    };
    let planes = BTreeSet::from_iter(face.iter().flat_map(|&at| corners[at].faces));
    let on = |plane| {
        Vec::from_iter(
            face.iter()
                .copied()
                .filter(|&at| corners[at].faces.contains(plane)),
        )
    };
    let sides = BTreeSet::from_iter(
        planes
            .into_iter()
            .map(on)
            .filter(|side| side.len() < face.len()),
    );
    let is_facet = |side: &&Vec<usize>| {
        let holds = |other: &Vec<usize>| {
            other.len() > side.len() && side.iter().all(|at| other.contains(at))
        };
        !sides.iter().any(holds)
    };
    let facets = sides
        .iter()
        .filter(|side| !side.contains(&apex))
        .filter(is_facet);
    let bases = facets.flat_map(|facet| simplices(corners, facet));
    bases.map(|base| [&[apex], &base[..]].concat()).collect()
}

/// The volume that the edges from the first point span, by Gram and Schmidt.
fn spanned(points: &[&[f64]]) -> f64 {
    let (mut axes, mut volume): (Vec<Vec<f64>>, _) = (Vec::new(), 1.0);
    for point in &points[1..] {
        let mut edge = Vec::from_iter(point.iter().zip(points[0]).map(|(to, from)| to - from));
        for axis in &axes {
            let along = height(&edge, axis);
            edge.iter_mut()
                .zip(axis)
                .for_each(|(part, unit)| *part -= along * unit);
        }
        let length = height(&edge, &edge).sqrt();
        if length == 0.0 {
            return 0.0;
        }
        volume *= length;
        axes.push(edge.into_iter().map(|part| part / length).collect());
    }
    volume
}

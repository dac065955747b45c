//! Which points no other point dominates.

use denovo_model::dominance::{covers, dominates};

/// For each point, whether no other is as good everywhere and better somewhere. More is better.
pub(crate) fn nondominated(points: &[Vec<f64>]) -> Vec<bool> {
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| {
        points[b]
            .partial_cmp(&points[a])
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    // In falling order only an earlier point can dominate, so the first coordinate needs no more thought:
    // a point that a later one matches in all the others is never needed as a witness again.
    let mut witnesses: Vec<&[f64]> = Vec::new();
    let mut is_kept = vec![false; points.len()];
    for index in order {
        let point = points[index].as_slice();
        is_kept[index] = !witnesses.iter().any(|witness| dominates(witness, point));
        if is_kept[index] {
            witnesses.retain(|witness| !covers(&point[1..], &witness[1..]));
            witnesses.push(point);
        }
    }
    is_kept
}

#[cfg(test)]
mod tests {
    #[test]
    fn keeps_ties_and_drops_weakly_dominated_points() {
        let points = [
            [1, 5, 0],
            [2, 4, 0],
            [2, 4, 0],
            [2, 3, 0],
            [0, 0, 1],
            [1, 5, -1],
            [0, 4, 0],
        ];
        let points: Vec<_> = points
            .iter()
            .map(|point| point.map(f64::from).to_vec())
            .collect();
        assert_eq!(
            super::nondominated(&points),
            [true, true, true, false, true, false, false]
        );
    }
}

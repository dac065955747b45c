//! The volume that a set of points dominates, by the WFG algorithm of While, Bradstreet and Barone.

use denovo_model::dominance::covers;

/// The work grows exponentially with the objectives, so the volume is given up after this many comparisons.
const MAX_COMPARISONS: usize = 300_000_000;

/// The dominated share of the box from a reference point to `ideal`, and that reference point. All are gains.
pub(super) fn share(points: &[Vec<f64>], ideal: &[f64]) -> (Option<f64>, Vec<f64>) {
    let reference: Vec<f64> = (0..ideal.len())
        .map(|k| {
            let worst = points.iter().map(|point| point[k]).fold(ideal[k], f64::min);
            worst
                - 0.1
                    * if worst < ideal[k] {
                        ideal[k] - worst
                    } else {
                        worst.abs().max(1.0)
                    }
        })
        .collect();
    let in_box = |point: &Vec<f64>| {
        (0..ideal.len())
            .map(|k| (point[k] - reference[k]) / (ideal[k] - reference[k]))
            .collect()
    };
    let mut comparisons_left = MAX_COMPARISONS;
    (
        volume(points.iter().map(in_box).collect(), &mut comparisons_left),
        reference,
    )
}

/// The volume of the union of the boxes from the origin to each point.
fn volume(mut points: Vec<Vec<f64>>, comparisons_left: &mut usize) -> Option<f64> {
    let Some(last) = points.first().map(|point| point.len() - 1) else {
        return Some(0.0);
    };
    points.sort_by(|a, b| b[last].total_cmp(&a[last]));
    if last == 0 {
        return Some(points[0][0]);
    }

    let mut taller: Vec<&[f64]> = Vec::new();
    let mut total = 0.0;
    for point in &points {
        let base = &point[..last];
        *comparisons_left = comparisons_left.checked_sub(taller.len() * last)?;
        if !taller.iter().any(|other| covers(other, base)) {
            let overlaps = taller
                .iter()
                .map(|other| other.iter().zip(base).map(|(a, b)| a.min(*b)).collect());
            total += point[last]
                * (base.iter().product::<f64>() - volume(overlaps.collect(), comparisons_left)?);
            taller.retain(|other| !covers(base, other));
            taller.push(base);
        }
    }
    Some(total)
}

#[cfg(test)]
mod tests {
    #[test]
    fn equals_the_count_of_dominated_unit_cells() {
        let mut random = fastrand::Rng::with_seed(3);
        for objectives in 1..=4 {
            let points: Vec<Vec<f64>> = (0..12)
                .map(|_| (0..objectives).map(|_| random.u8(1..=6).into()).collect())
                .collect();
            let is_dominated = |cell: &u32| {
                points.iter().any(|point| {
                    (0..objectives).all(|k| f64::from(cell / 6u32.pow(k) % 6) < point[k as usize])
                })
            };
            let cells = (0..6u32.pow(objectives)).filter(is_dominated).count();
            assert_eq!(super::volume(points, &mut 1_000_000), Some(cells as f64));
        }
    }
}

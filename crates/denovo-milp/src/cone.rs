//! Whether a weight vector lies between others, by two small linear programs.

use denovo_model::tolerance::{CANCELLATION, SHORT_SUM_ERROR};

use crate::highs::{End, SmallLp};
use crate::program::{Added, Column, Program, Role, Row, RowName};

/// `None` if it is proven that `point` is a sum of `corners` with factors that are not negative.
/// Otherwise a direction in which it lies beyond them all, or zeros if none was found.
pub fn direction_out(point: &[f64], corners: &[Vec<f64>]) -> Option<Vec<f64>> {
    if corners.is_empty() {
        return Some(vec![0.0; point.len()]);
    } else if is_inside(point, corners) {
        return None;
    }
    let along = |vector: &[f64]| vector.iter().copied().enumerate().collect();
    let program = Program {
        columns: vec![Column::new(Role::Factor, -1.0, 1.0, false); point.len()],
        rows: corners
            .iter()
            .map(|corner| Row::at_most(RowName::Added(Added::Behind), along(corner), 0.0))
            .collect(),
        objective: along(point),
        ..Program::default()
    };
    Some(optimum(program).unwrap_or_else(|| vec![0.0; point.len()]))
}

fn is_inside(point: &[f64], corners: &[Vec<f64>]) -> bool {
    let adds_up = |(k, &wanted): (usize, &f64)| {
        let terms = corners.iter().map(|corner| corner[k]).enumerate().collect();
        Row::equal(RowName::Added(Added::Sum), terms, wanted)
    };
    let program = Program {
        columns: vec![Column::new(Role::Factor, 0.0, f64::INFINITY, false); corners.len()],
        rows: point.iter().enumerate().map(adds_up).collect(),
        ..Program::default()
    };
    // The solver's tolerance is too loose for a proof, so the sum is worked out again.
    optimum(program).is_some_and(|shares| {
        let sum = |k: usize| {
            shares
                .iter()
                .zip(corners)
                .map(|(share, corner)| share.max(0.0) * corner[k])
                .sum::<f64>()
        };
        point.iter().enumerate().all(|(k, &wanted)| {
            (sum(k) - wanted).abs() <= 0.1 * CANCELLATION + SHORT_SUM_ERROR * wanted
        })
    })
}

fn optimum(program: Program) -> Option<Vec<f64>> {
    let mut small = SmallLp::new(&program)?;
    (small.solve_with_care() == End::Solved).then(|| small.values.clone())
}

#[cfg(test)]
mod tests {
    use super::direction_out;

    #[test]
    fn points_the_way_out_only_for_a_point_outside() {
        let corners = [
            vec![1.0, 0.0, 0.0],
            vec![0.5, 0.5, 0.0],
            vec![0.5, 0.0, 0.5],
        ];
        assert_eq!(direction_out(&[0.7, 0.2, 0.1], &corners), None);
        assert_eq!(direction_out(&[0.5, 0.3, 0.2], &corners), None);
        let outside = [0.4999999, 0.3000001, 0.2];
        let direction = direction_out(&outside, &corners).unwrap();
        let along = |vector: &[f64]| {
            vector
                .iter()
                .zip(&direction)
                .map(|(a, b)| a * b)
                .sum::<f64>()
        };
        assert!(corners.iter().all(|corner| along(corner) < along(&outside)));
    }
}

//! Whether a weight vector lies between others, by two small linear programs.

use good_lp::Expression;

use crate::Settings;
use crate::adapter::{Attempt, End};
use crate::program::{Name, Program};

/// `None` if it is proven that `point` is a sum of `corners` with factors that are not negative.
/// Otherwise a direction in which it lies beyond them all, or zeros if none was found.
pub fn direction_out(point: &[f64], corners: &[Vec<f64>]) -> Option<Vec<f64>> {
    if corners.is_empty() {
        return Some(vec![0.0; point.len()]);
    } else if is_mixture(point, corners) {
        return None;
    }
    let mut program = Program::default();
    let direction: Vec<_> = point
        .iter()
        .map(|_| program.continuous(Name::Other("along"), -1.0, 1.0, 0.0))
        .collect();
    let along = |vector: &[f64]| -> Expression {
        direction
            .iter()
            .zip(vector)
            .map(|(&part, &size)| size * part)
            .sum()
    };
    for corner in corners {
        program.row(Name::Other("behind"), along(corner).leq(0));
    }
    program.objective = along(point);
    Some(optimum(program).unwrap_or_else(|| vec![0.0; point.len()]))
}

fn is_mixture(point: &[f64], corners: &[Vec<f64>]) -> bool {
    let mut program = Program::default();
    let shares: Vec<_> = corners
        .iter()
        .map(|_| program.continuous(Name::Other("share"), 0.0, f64::INFINITY, 0.0))
        .collect();
    for (k, &wanted) in point.iter().enumerate() {
        let mixed: Expression = shares
            .iter()
            .zip(corners)
            .map(|(&share, corner)| corner[k] * share)
            .sum();
        program.row(Name::Other("mix"), mixed.eq(wanted));
    }
    // The solver's tolerance is too loose for a proof, so the mixture is worked out again.
    optimum(program).is_some_and(|shares| {
        let mixed = |k: usize| {
            shares
                .iter()
                .zip(corners)
                .map(|(share, corner)| share.max(0.0) * corner[k])
                .sum::<f64>()
        };
        point
            .iter()
            .enumerate()
            .all(|(k, &wanted)| (mixed(k) - wanted).abs() <= 1e-15 + 1e-12 * wanted)
    })
}

fn optimum(mut program: Program) -> Option<Vec<f64>> {
    program.objective_scale = 1.0;
    let attempt = Attempt {
        is_strict: true,
        without_presolve: true,
        ..Attempt::of(&program)
    };
    let claim = attempt.run(&program, &Settings::default());
    claim.columns.filter(|_| claim.end == End::Solved)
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

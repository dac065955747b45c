//! The objective of a program.

use good_lp::{Expression, IntoAffineExpression};

use super::builder::{Audience, Builder};
use crate::Score;
use crate::highs::objective_scale;
use crate::program::{Added, Role, RowName};

impl Builder<'_> {
    pub(super) fn maximise(&mut self, score: &Score) {
        let groups: Vec<Vec<Expression>> = score
            .minima
            .iter()
            .map(|group| group.iter().map(|linear| self.expression(linear)).collect())
            .collect();
        let coefficients = groups
            .iter()
            .flatten()
            .flat_map(|expression| expression.linear_coefficients());
        let in_rows = score
            .minima
            .iter()
            .filter(|group| group.len() > 1)
            .flatten();
        let highest = in_rows.fold(0.0, |highest, linear| linear.constant.abs().max(highest));
        let scale = match self.audience {
            Audience::Solver => objective_scale(coefficients.map(|(_, c)| c), highest),
            Audience::Export => 1.0,
        };
        let mut objective = Expression::default();
        for (position, mut group) in groups.into_iter().enumerate() {
            if group.len() == 1 {
                objective += group.remove(0) * scale;
                continue;
            }
            let least = self.column(
                Role::Least(position),
                f64::NEG_INFINITY,
                f64::INFINITY,
                false,
            );
            self.program
                .columns
                .last_mut()
                .into_iter()
                .for_each(|column| column.unit = 1.0 / scale);
            for expression in group {
                self.row(
                    RowName::Added(Added::Least),
                    (expression * scale).geq(least),
                );
                self.program
                    .rows
                    .last_mut()
                    .into_iter()
                    .for_each(|row| row.scale = scale);
            }
            objective += least;
        }
        self.program.objective = self.terms(&objective);
        self.program.offset = IntoAffineExpression::constant(&&objective);
        self.program.objective_scale = scale;
    }
}

//! The program of a few columns, with all others held at their present values.

use denovo_model::tolerance::INTEGRALITY;

use crate::highs::Attempt;
use crate::program::{Coefficients, Column, Program, Row, sum_at};
use crate::search::best::with_whole_columns_fixed;
use crate::search::share::Part;
use crate::settings::Stop;

const NODES: u32 = 200;

/// What becomes of the rows that tie all products. Their prices are the duals of the whole program's rows.
#[derive(Clone, Copy)]
pub(in crate::search) enum Shared<'a> {
    Kept,
    /// They are kept, and no row gives way to the present values, which may be rough.
    Exact,
    Priced(&'a [f64]),
    KeptAndPriced(&'a [f64]),
}

impl Part {
    pub(in crate::search) fn new(
        whole: &Program,
        more_rows: &[Row],
        is_free: &[bool],
        values: &[f64],
        shared: Shared,
    ) -> Self {
        let positions: Vec<usize> = (0..is_free.len())
            .filter(|&column| is_free[column])
            .collect();
        let columns = positions
            .iter()
            .map(|&column| whole.columns[column])
            .collect();
        let mut program = Program {
            columns,
            objective_scale: whole.objective_scale,
            ..Program::default()
        };
        let mut in_part = vec![0; is_free.len()];
        positions
            .iter()
            .enumerate()
            .for_each(|(position, &column)| in_part[column] = position);
        let free = |terms: &Coefficients| -> Coefficients {
            terms
                .iter()
                .filter(|term| is_free[term.0])
                .map(|&(column, c)| (in_part[column], c))
                .collect()
        };
        let held = |terms: &Coefficients| {
            terms
                .iter()
                .filter(|term| !is_free[term.0])
                .map(|&(column, c)| c * values[column])
                .sum::<f64>()
        };

        let mut costs = vec![0.0; positions.len()];
        free(&whole.objective)
            .into_iter()
            .for_each(|(column, c)| costs[column] += c);
        for (position, row) in whole.rows.iter().chain(more_rows).enumerate() {
            let terms = free(&row.terms);
            if terms.is_empty() {
                continue;
            } else if let (true, Shared::Priced(duals) | Shared::KeptAndPriced(duals)) =
                (row.ties_all_products(), shared)
            {
                terms
                    .iter()
                    .for_each(|&(column, c)| costs[column] -= duals[position].abs() * c);
                if matches!(shared, Shared::Priced(_)) {
                    continue;
                }
            }
            // The present values must stay a solution, whatever dust they carry.
            let excess = (sum_at(&row.terms, values) - row.bound).clamp(0.0, INTEGRALITY);
            let bound = row.bound - held(&row.terms)
                + if row.is_equality || matches!(shared, Shared::Exact) {
                    0.0
                } else {
                    excess
                };
            match terms[..] {
                [(column, c)] if !row.is_equality => limit(&mut program.columns[column], c, bound),
                _ => program.rows.push(Row {
                    terms,
                    bound,
                    ..*row
                }),
            }
        }
        program.objective = costs.into_iter().enumerate().collect();
        program.offset = whole.offset + held(&whole.objective);
        Self { program, positions }
    }

    fn attempt_near(&self, values: &[f64], reach: f64) -> Attempt {
        let mut attempt = Attempt::glance(&self.program, NODES);
        for (column, &position) in attempt.columns.iter_mut().zip(&self.positions) {
            if column.is_wide() {
                let value = values[position];
                column.restrict((value - reach).floor(), (value + reach).ceil());
            }
        }
        attempt
    }

    /// Values of its own with better choices, and what they gain, if that is more than the first margin. They
    /// may fall short of the best by the second.
    pub(super) fn better_choices(
        &self,
        values: &[f64],
        is_choice: fn(&Column) -> bool,
        margins: [f64; 2],
        stop: &Stop,
    ) -> Option<(f64, Vec<f64>)> {
        let attempt = Attempt::glance(&self.program, NODES).relaxing(|column| !is_choice(column));
        self.better(attempt, values, margins, stop)
    }

    /// The same for whole quantities, which move by at most `reach`.
    pub(super) fn better_quantities(
        &self,
        values: &[f64],
        reach: f64,
        worthwhile: f64,
        stop: &Stop,
    ) -> Option<(f64, Vec<f64>)> {
        self.better(
            self.attempt_near(values, reach),
            values,
            [worthwhile; 2],
            stop,
        )
    }

    fn better(
        &self,
        mut attempt: Attempt,
        values: &[f64],
        [worthwhile, allowance]: [f64; 2],
        stop: &Stop,
    ) -> Option<(f64, Vec<f64>)> {
        let start = self.read(values);
        let before = self.program.score(&start);
        attempt.start = Some(start);
        let claim = attempt.run(&self.program, &stop.with_gap(0.0, allowance));
        let gain = Some(claim.score - before).filter(|&gain| gain > worthwhile);
        gain.zip(claim.values)
    }

    /// Moves `values` by at most `reach` to the best that are whole, give or take `allowance`.
    /// A fraction that is not `is_due` may stay one.
    pub(super) fn make_whole(
        &self,
        values: &mut [f64],
        is_due: impl Fn(usize) -> bool,
        reach: f64,
        allowance: f64,
        stop: &Stop,
    ) -> bool {
        let mut attempt = self.attempt_near(values, reach);
        for (inner, &position) in self.positions.iter().enumerate() {
            if !is_due(position) && super::is_fraction(values[position]) {
                attempt.columns[inner] = Column {
                    is_integer: false,
                    ..self.program.columns[inner]
                };
            }
        }
        let Some(found) = attempt
            .run(&self.program, &stop.with_gap(0.0, allowance))
            .values
        else {
            return false;
        };
        let vertex = with_whole_columns_fixed(&attempt, &found)
            .run(&self.program, stop)
            .values;
        self.write(&vertex.unwrap_or(found), values);
        true
    }
}

/// Keeps `c` times the column at most `bound`.
fn limit(column: &mut Column, c: f64, bound: f64) {
    let (value, is_whole) = (bound / c, column.is_integer && column.is_switch());
    match c > 0.0 {
        true => {
            column.high = column.high.min(if is_whole {
                (value + INTEGRALITY).floor()
            } else {
                value
            })
        }
        false => {
            column.low = column.low.max(if is_whole {
                (value - INTEGRALITY).ceil()
            } else {
                value
            })
        }
    }
    if column.low > column.high && column.low <= column.high + INTEGRALITY {
        column.low = column.high;
    }
}

//! Rows as the arrays that HiGHS takes.

use highs_sys::HighsInt;

use crate::program::Row;

#[derive(Default)]
pub(super) struct RowMatrix {
    pub(super) lows: Vec<f64>,
    pub(super) highs: Vec<f64>,
    /// Where each row begins in the two that follow.
    pub(super) starts: Vec<HighsInt>,
    pub(super) columns: Vec<HighsInt>,
    pub(super) coefficients: Vec<f64>,
}

impl RowMatrix {
    pub(super) fn of(rows: &[Row]) -> Self {
        let mut matrix = Self::default();
        for row in rows {
            matrix.lows.push(if row.is_equality {
                row.bound
            } else {
                f64::NEG_INFINITY
            });
            matrix.highs.push(row.bound);
            matrix.starts.push(matrix.columns.len() as HighsInt);
            for &(column, c) in &row.terms {
                matrix.columns.push(column as HighsInt);
                matrix.coefficients.push(c);
            }
        }
        matrix
    }
}

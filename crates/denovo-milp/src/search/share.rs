//! Cuts a program of its own out of a larger one.

use std::collections::HashMap;

use crate::program::{Link, Program, Row};

/// The positions of some columns, rows and links of a program.
#[derive(Clone, Default)]
pub(super) struct Share {
    pub(super) columns: Vec<usize>,
    pub(super) rows: Vec<usize>,
    pub(super) links: Vec<usize>,
}

/// A program of some columns of another.
pub(super) struct Part {
    pub(super) program: Program,
    /// The position of each of its columns in the whole program.
    pub(super) positions: Vec<usize>,
}

impl Part {
    /// These shares in their order, with no objective. Any other column counts at its `held` value, or else at 0.
    pub(super) fn of(whole: &Program, shares: &[&Share], held: Option<&[f64]>) -> Self {
        let all = |list: fn(&Share) -> &Vec<usize>| {
            Vec::from_iter(shares.iter().flat_map(|share| list(share)).copied())
        };
        let (positions, rows) = (all(|share| &share.columns), all(|share| &share.rows));
        let [inner, inner_rows] = [&positions, &rows]
            .map(|outer| HashMap::<usize, usize>::from_iter(outer.iter().copied().zip(0..)));
        let row = |&position: &usize| {
            let mut row = Row {
                terms: Vec::new(),
                ..whole.rows[position]
            };
            for &(column, c) in &whole.rows[position].terms {
                match inner.get(&column) {
                    Some(&column) => row.terms.push((column, c)),
                    None => row.bound -= held.map_or(0.0, |held| c * held[column]),
                }
            }
            row
        };
        let link = |position: usize| {
            let link = whole.links[position];
            Some(Link {
                quantity: *inner.get(&link.quantity)?,
                switch: *inner.get(&link.switch)?,
                row: link.row.and_then(|row| inner_rows.get(&row).copied()),
                ..link
            })
        };
        let links = all(|share| &share.links).into_iter().filter_map(link);
        let program = Program {
            columns: positions.iter().map(|&at| whole.columns[at]).collect(),
            rows: rows.iter().map(row).collect(),
            links: links.collect(),
            objective_scale: whole.objective_scale,
            ..Program::default()
        };
        Self { program, positions }
    }

    /// This part's own among the whole program's `values`.
    pub(super) fn read(&self, values: &[f64]) -> Vec<f64> {
        self.positions.iter().map(|&at| values[at]).collect()
    }

    /// Puts this part's `found` values in their places among the whole program's.
    pub(super) fn write(&self, found: &[f64], values: &mut [f64]) {
        (self.positions.iter().zip(found)).for_each(|(&column, &value)| values[column] = value);
    }
}

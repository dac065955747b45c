//! Whole columns that are alike in every row and in the objective, such as two colours of one product.
//!
//! A tree search that holds one back only moves the fraction to the next, almost without end. So the first of each
//! group stands for their sum.

use std::collections::BTreeMap;

use crate::program::{Column, Program};

pub(crate) struct Twins<'a> {
    columns: &'a [Column],
    /// Each has at least two positions.
    groups: Vec<Vec<usize>>,
}

impl<'a> Twins<'a> {
    /// `columns` are the program's, perhaps with other bounds.
    pub(crate) fn of(columns: &'a [Column], program: &Program) -> Self {
        let may_merge = |column: &Column| {
            column.is_integer && column.low.is_finite() && column.low < column.high
        };
        let mut entries = vec![Vec::new(); columns.len()];
        let rows = program
            .rows
            .iter()
            .map(|row| &row.terms)
            .chain([&program.objective]);
        for (row, terms) in rows.enumerate() {
            for &(column, c) in terms.iter().filter(|term| may_merge(&columns[term.0])) {
                entries[column].push((row, c.to_bits()));
            }
        }
        // An open link has no row, and yet tells its columns from their like.
        for link in program.open_links() {
            (entries[link.quantity], entries[link.switch]) = Default::default();
        }
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (column, in_rows) in entries
            .iter()
            .enumerate()
            .filter(|(_, in_rows)| !in_rows.is_empty())
        {
            groups.entry(in_rows).or_default().push(column);
        }
        let groups = groups
            .into_values()
            .filter(|group| group.len() > 1)
            .collect();
        Self { columns, groups }
    }

    /// The columns, with the range of each group's sum on its first and the others held at 0.
    pub(crate) fn merged(&self) -> Vec<Column> {
        let mut merged = self.columns.to_vec();
        for group in &self.groups {
            for &other in &group[1..] {
                merged[group[0]].low += std::mem::take(&mut merged[other].low);
                merged[group[0]].high += std::mem::take(&mut merged[other].high);
            }
        }
        merged
    }

    /// Values of the columns as values of the merged ones.
    pub(crate) fn gathered(&self, mut values: Vec<f64>) -> Vec<f64> {
        for group in &self.groups {
            for &other in &group[1..] {
                values[group[0]] += std::mem::take(&mut values[other]);
            }
        }
        values
    }

    /// The other way: each twin gets its least, and the rest goes to the earlier ones.
    pub(crate) fn spread(&self, mut values: Vec<f64>) -> Vec<f64> {
        for group in &self.groups {
            let mut rest = values[group[0]]
                - group
                    .iter()
                    .map(|&twin| self.columns[twin].low)
                    .sum::<f64>();
            for &twin in group {
                let Column { low, high, .. } = self.columns[twin];
                let more = rest.clamp(0.0, high - low);
                (values[twin], rest) = (low + more, rest - more);
            }
        }
        values
    }
}

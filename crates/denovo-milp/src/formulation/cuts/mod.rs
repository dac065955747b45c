//! Rows that every plan keeps, and that a relaxation may break. docs/formulation.md has them as formulas.

mod ceilings;
mod ledgers;
mod packs;
mod served;
mod short_rows;
mod switched_rules;
#[cfg(test)]
mod tests;

use denovo_model::System;
use denovo_model::tolerance::{BROKEN_CUT, CANCELLATION};

use crate::program::{Added, Coefficients, Program, Row, RowName, sum_at};
use ceilings::Ceilings;
use ledgers::Ledger;
use short_rows::ShortRows;
pub(crate) use switched_rules::switched_rules;

#[derive(Default)]
pub(crate) struct Cuts {
    runs: Vec<Vec<Ledger>>,
    short_rows: ShortRows,
    packed: Vec<packs::Packed>,
}

impl Cuts {
    pub(crate) fn new(system: &System, program: &Program) -> Self {
        let is_scaled = program
            .columns
            .iter()
            .any(|column| column.unit != 1.0 && !column.role.is_of_query());
        if is_scaled {
            return Self::default();
        }
        let tiers = short_rows::tiers_of(program);
        Self {
            runs: ledgers::runs_of_ledgers(system, program),
            short_rows: ShortRows::new(program, &tiers),
            packed: packs::packed_orders(program, &tiers),
        }
    }

    /// Rows that `values` break.
    pub(crate) fn broken_by(&self, values: &[f64]) -> Vec<Row> {
        let ceilings = Ceilings::new(&self.short_rows, values);
        let served =
            (self.runs.iter()).flat_map(|ledgers| served::broken(ledgers, &ceilings, values));
        let packs = (self.packed.iter()).flat_map(|order| order.broken(&ceilings, values));
        served.chain(packs).collect()
    }
}

/// `terms <= bound` with its excess over its length, if `values` break it. A column may come several times.
fn if_broken(
    name: Added,
    mut terms: Coefficients,
    bound: f64,
    values: &[f64],
) -> Option<(f64, Row)> {
    let size: f64 = terms
        .iter()
        .map(|&(column, c)| (c * values[column]).abs())
        .sum();
    let excess = sum_at(&terms, values) - bound;
    if !excess.is_finite() || excess <= BROKEN_CUT * (size + 1.0) {
        return None;
    }
    terms.sort_by_key(|&(column, _)| column);
    let merged = |same: &[(usize, f64)]| {
        let (sum, size) =
            (same.iter()).fold((0.0, 0.0), |(sum, size), &(_, c)| (sum + c, size + c.abs()));
        (sum.abs() > CANCELLATION * size).then_some((same[0].0, sum))
    };
    let terms: Coefficients = terms
        .chunk_by(|a, b| a.0 == b.0)
        .filter_map(merged)
        .collect();
    Some((
        excess / (terms.len() as f64).sqrt(),
        Row::at_most(RowName::Added(name), terms, bound),
    ))
}

//! The program's rows of a few columns, from which ceilings follow.

use crate::program::{Coefficients, Column, Program, Role, Row, RowName};

/// A row of more columns than this would make the rows that are built on it too dense.
const LONGEST_ROW: usize = 20;

/// One tier of an order: its quantity is 0, or with its switch on, from `least` to `most`.
#[derive(Clone, Copy)]
pub(super) struct SwitchedTier {
    pub(super) quantity: usize,
    pub(super) switch: usize,
    pub(super) least: f64,
    pub(super) most: f64,
}

/// `terms` are at most `bound` plus one order, of whose `tiers` at most one is on.
pub(super) struct ShortRow {
    /// Its position in the program.
    pub(super) position: usize,
    pub(super) terms: Coefficients,
    pub(super) tiers: Vec<SwitchedTier>,
    pub(super) bound: f64,
}

#[derive(Default)]
pub(super) struct ShortRows {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<ShortRow>,
    /// By column: those of `rows` that hold it down, each with its coefficient there.
    pub(super) over: Vec<Vec<(usize, f64)>>,
}

impl ShortRows {
    pub(super) fn new(program: &Program, tiers: &[Option<SwitchedTier>]) -> Self {
        let is_short = |(_, row): &(usize, &Row)| {
            row.terms.len() <= LONGEST_ROW
                && matches!(
                    row.name,
                    RowName::Limit(_) | RowName::Cover(..) | RowName::Supply(..)
                )
        };
        let rows: Vec<ShortRow> = (program.rows.iter().enumerate())
            .filter(is_short)
            .map(|(position, _)| ShortRow::new(program, position, tiers))
            .collect();
        let mut over = vec![Vec::new(); program.columns.len()];
        for (index, row) in rows.iter().enumerate() {
            for &(column, c) in row.terms.iter().filter(|&&(_, c)| c > 0.0) {
                over[column].push((index, c));
            }
        }
        Self {
            columns: program.columns.clone(),
            rows,
            over,
        }
    }
}

impl ShortRow {
    fn new(program: &Program, position: usize, tiers: &[Option<SwitchedTier>]) -> Self {
        let order_of = |&(column, c): &(usize, f64)| match program.columns[column].role {
            Role::Buy(at) if c == -1.0 && tiers[column].is_some() => Some((at.period, at.source)),
            _ => None,
        };
        let (terms, bound) = uses_below_supplies(&program.rows[position]);
        let first = terms.iter().find_map(order_of);
        let (order, terms): (Coefficients, Coefficients) = terms
            .iter()
            .partition(|term| first.is_some() && order_of(term) == first);
        let tiers = order
            .iter()
            .filter_map(|&(column, _)| tiers[column])
            .collect();
        Self {
            position,
            terms,
            tiers,
            bound,
        }
    }
}

/// A row's terms and bound. An exact balance is stated the other way round, and is turned.
pub(super) fn uses_below_supplies(row: &Row) -> (Coefficients, f64) {
    let is_turned = row.is_equality && matches!(row.name, RowName::Cover(..));
    let sign = if is_turned { -1.0 } else { 1.0 };
    (
        row.terms
            .iter()
            .map(|&(column, c)| (column, sign * c))
            .collect(),
        sign * row.bound,
    )
}

/// By column: the tier whose quantity it is.
pub(super) fn tiers_of(program: &Program) -> Vec<Option<SwitchedTier>> {
    let mut tiers = vec![None; program.columns.len()];
    for link in &program.links {
        let Column { role, high, .. } = program.columns[link.quantity];
        tiers[link.quantity] = matches!(role, Role::Buy(_)).then_some(SwitchedTier {
            quantity: link.quantity,
            switch: link.switch,
            least: 0.0,
            most: high,
        });
    }
    for row in &program.rows {
        if let (RowName::TierFrom(_), &[(quantity, per_unit), (_, per_switch)]) =
            (row.name, &row.terms[..])
            && let Some(tier) = &mut tiers[quantity]
        {
            tier.least = -per_switch / per_unit;
        }
    }
    tiers
}

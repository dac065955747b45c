//! Puts a weighted mean of the futures in the place of each tail.
//!
//! With no weight above a future's chance over the tail's share, that mean is never below the tail. It equals the tail if
//! the weights lie on the worst futures.

use std::borrow::Cow;

use denovo_model::Measure;

use super::plain::merged;
use crate::program::{Added, Coefficients, Program, Role, Row, RowName, negated, sum_at};

/// The share of a tail's weight that is spread over all futures, so that none is planned carelessly.
pub(super) const SPREAD: f64 = 1e-3;

fn is_tail(row: &Row) -> bool {
    row.name == RowName::Added(Added::Tail)
}

/// Values to rank the futures by before they have a plan: those of `known`, if any, with all demand sold.
pub(super) fn guess(program: &Program, known: Option<Vec<f64>>) -> Vec<f64> {
    let mut values = known.unwrap_or_else(|| vec![0.0; program.columns.len()]);
    for (value, column) in values.iter_mut().zip(&program.columns) {
        if matches!(column.role, Role::Measure(Measure::Sold(..))) && column.high.is_finite() {
            *value = column.high;
        }
    }
    values
}

/// One future's row of a tail, scaled so that the tail's level has the coefficient 1.
struct Below {
    level: usize,
    /// The future's shortfall, and how much of the row a unit of it makes up for.
    shortfall: Option<(usize, f64)>,
    /// The other terms, and their bound.
    terms: Coefficients,
    bound: f64,
}

impl Below {
    fn of(row: &Row, program: &Program) -> Option<Self> {
        let role = |term: &&(usize, f64)| program.columns[term.0].role;
        let is_level = |term: &&_| matches!(role(term), Role::Measure(Measure::Level(_)));
        let is_shortfall = |term: &&_| matches!(role(term), Role::Measure(Measure::Shortfall(..)));
        let &(level, scale) = row.terms.iter().find(is_level)?;
        let others = row.terms.iter().filter(|term| !role(term).is_of_query());
        Some(Self {
            level,
            shortfall: (row.terms.iter().find(is_shortfall)).map(|term| (term.0, -term.1 / scale)),
            terms: others.map(|&(column, c)| (column, c / scale)).collect(),
            bound: row.bound / scale,
        })
    }

    fn gain(&self, values: &[f64]) -> f64 {
        self.bound - sum_at(&self.terms, values)
    }
}

/// The program with the weights on the futures that do worst at `values`, but for the share that is `spread` over all.
pub(super) fn weighed<'a>(
    program: &'a Program,
    values: impl FnOnce() -> Vec<f64>,
    spread: f64,
) -> Cow<'a, Program> {
    let rows = program.rows.iter().filter(|row| is_tail(row));
    let mut tails = Vec::from_iter(rows.filter_map(|row| Below::of(row, program)));
    if tails.is_empty() {
        return Cow::Borrowed(program);
    }
    let (values, mut weighed) = (values(), program.clone());
    tails.sort_by(|one, other| {
        (one.level.cmp(&other.level)).then(one.gain(&values).total_cmp(&other.gain(&values)))
    });
    let replace = |terms: &mut Coefficients| -> f64 {
        let each = tails.chunk_by(|one, other| one.level == other.level);
        each.map(|tail| replace(terms, tail, spread)).sum()
    };
    for row in weighed.rows.iter_mut().filter(|row| !row.is_equality) {
        if is_tail(row) {
            (row.terms, row.bound) = (Vec::new(), 0.0);
        } else if (row.terms.iter()).any(|term| program.columns[term.0].role.is_of_query()) {
            row.bound += replace(&mut row.terms);
        }
    }
    let mut loss = negated(&program.objective);
    weighed.offset += replace(&mut loss);
    weighed.objective = negated(&loss);
    Cow::Owned(weighed)
}

/// Takes one tail, worst future first, out of terms that should be low. Gives what their bound gains.
fn replace(terms: &mut Coefficients, tail: &[Below], spread: f64) -> f64 {
    let of =
        |column: usize| (terms.iter().find(|term| term.0 == column)).map_or(0.0, |term| term.1);
    let wanted = -of(tail[0].level);
    if wanted <= 0.0 {
        return 0.0;
    }
    let most = |below: &Below| below.shortfall.map_or(wanted, |(at, c)| of(at) / c);
    let most = Vec::from_iter(tail.iter().map(most));
    let whole: f64 = most.iter().sum();
    let spread = spread * (wanted / whole).min(1.0);
    let (mut left, mut added) = (wanted - spread * whole, 0.0);
    let is_gone = |column: usize| {
        let is_shortfall = |below: &Below| below.shortfall.is_some_and(|own| own.0 == column);
        column == tail[0].level || tail.iter().any(is_shortfall)
    };
    terms.retain(|term| !is_gone(term.0));
    for (below, most) in tail.iter().zip(most) {
        let more = left.clamp(0.0, (1.0 - spread) * most);
        let weight = spread * most + more;
        left -= more;
        terms.extend(below.terms.iter().map(|&(column, c)| (column, weight * c)));
        added += weight * below.bound;
    }
    *terms = merged(std::mem::take(terms));
    added
}

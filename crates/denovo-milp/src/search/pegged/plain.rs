//! Restates a program for a first-order method: in the model's units, and with few unbounded columns.
//!
//! Every plan of the program gives a solution of the result that scores at least as much.

use std::collections::HashMap;

use denovo_model::{LimitKind, System};

use crate::program::{Coefficients, Program, Role, Row, RowName};

/// The plain program has the columns of the first, at the same positions.
pub(super) struct Plain {
    pub(super) program: Program,
    /// By column: the one that stands for it. Most stand for themselves.
    pub(super) stand_ins: Vec<usize>,
    /// By row: its position in the first program.
    pub(super) origins: Vec<usize>,
}

pub(super) fn plain(system: &System, program: &Program) -> Plain {
    let mut plain = in_own_units(program);

    limit_overtime_itself(&mut plain);
    let stand_ins = merge_equal_counts(system, &mut plain);
    narrow(&mut plain);
    let mut is_link = vec![false; plain.rows.len()];
    let mut is_linked = vec![false; plain.columns.len()];
    for link in &plain.links {
        if !std::mem::replace(&mut is_linked[link.quantity], true) {
            link.row.into_iter().for_each(|row| is_link[row] = true);
        }
    }
    let is_kept = |(position, row): &(usize, Row)| {
        let counts = matches!(row.name, RowName::WholePacks(..) | RowName::Multiple(..));
        !(counts || is_link[*position] || row.terms.is_empty())
    };
    let rows = std::mem::take(&mut plain.rows).into_iter().enumerate();
    let origins;
    (origins, plain.rows) = rows.filter(is_kept).unzip();
    Plain {
        program: plain,
        stand_ins,
        origins,
    }
}

/// In a balance, what takes from it is then above 0, and the bound is what comes for free.
fn in_own_units(program: &Program) -> Program {
    let mut plain = program.clone();
    let unscale = |terms: &mut Coefficients, by: f64| {
        for (column, c) in terms {
            *c /= by * program.columns[*column].unit;
        }
    };
    for row in &mut plain.rows {
        let is_turned = row.is_equality && matches!(row.name, RowName::Cover(..));
        let by = if is_turned { -row.scale } else { row.scale };
        unscale(&mut row.terms, by);
        (row.bound, row.scale) = (row.bound / by, 1.0);
    }
    unscale(&mut plain.objective, program.objective_scale);
    (plain.offset, plain.objective_scale) = (program.offset / program.objective_scale, 1.0);
    for column in &mut plain.columns {
        (column.low, column.high) = (column.low * column.unit, column.high * column.unit);
        column.unit = 1.0;
    }
    plain
}

pub(super) fn merged(mut terms: Coefficients) -> Coefficients {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|later, first| {
        first.1 += if later.0 == first.0 { later.1 } else { 0.0 };
        later.0 == first.0
    });
    terms.retain(|term| term.1 != 0.0);
    terms
}

/// A plan's overtime is its load beyond normal time, so the limit on the whole load is one on the overtime. That row is short.
fn limit_overtime_itself(program: &mut Program) {
    let kind = |row: &Row| match row.name {
        RowName::Limit(limit) => limit.parts(),
        _ => None,
    };
    for at in 1..program.rows.len() {
        if let (Some((LimitKind::NormalTime, resource, t)), [.., normal, whole]) =
            (kind(&program.rows[at - 1]), &mut program.rows[..=at])
            && kind(whole) == Some((LimitKind::Capacity, resource, t))
        {
            let less = normal.terms.iter().map(|&(column, c)| (column, -c));
            whole.terms = merged(less.chain(whole.terms.iter().copied()).collect());
            whole.bound -= normal.bound;
        }
    }
}

/// Futures that commit to their machines own as many as each other, so one column does for all.
fn merge_equal_counts(system: &System, program: &mut Program) -> Vec<usize> {
    let mut stand_ins = Vec::from_iter(0..program.columns.len());
    let mut seen = HashMap::new();
    for row in program.rows.iter_mut().filter(|row| row.is_equality) {
        let RowName::Cover(t, store) = row.name else {
            continue;
        };
        let is_own = |term: &&(usize, f64)| matches!(program.columns[term.0].role, Role::Owned(at, _) if at == t);
        let Some(&(own, factor)) = row
            .terms
            .iter()
            .find(is_own)
            .filter(|_| store >= system.item_count())
        else {
            continue;
        };
        let others = row.terms.iter().filter(|term| term.0 != own);
        let others = merged(others.map(|&(column, c)| (stand_ins[column], c)).collect());
        let key = (
            store,
            system.timeline().in_calendar(t),
            [row.bound, factor].map(f64::to_bits),
            Vec::from_iter(others.iter().map(|&(column, c)| (column, c.to_bits()))),
        );
        stand_ins[own] = *seen.entry(key).or_insert(own);
        if stand_ins[own] != own {
            let twin = program.columns[own];
            program.columns[stand_ins[own]].restrict(twin.low, twin.high);
            (program.columns[own].low, program.columns[own].high) = (0.0, 0.0);
            row.terms.clear();
        }
    }
    let rows = program.rows.iter_mut().map(|row| &mut row.terms);
    for terms in rows.chain([&mut program.objective]) {
        if terms.iter().any(|term| stand_ins[term.0] != term.0) {
            *terms = merged(
                terms
                    .iter()
                    .map(|&(column, c)| (stand_ins[column], c))
                    .collect(),
            );
        }
    }
    stand_ins
}

/// Lowers the upper bounds to what the rows allow.
fn narrow(program: &mut Program) {
    const PASSES: usize = 2;
    const ROUNDING: f64 = 1e-9;
    for row in std::iter::repeat_n(&program.rows, PASSES).flatten() {
        let columns = &mut program.columns;
        for sign in [1.0, -1.0]
            .into_iter()
            .take(1 + usize::from(row.is_equality))
        {
            let least = |&(column, c): &(usize, f64)| match sign * c > 0.0 {
                true => sign * c * columns[column].low,
                false => sign * c * columns[column].high,
            };
            let (sum, size) = row
                .terms
                .iter()
                .map(least)
                .fold((0.0, row.bound.abs()), |(sum, size), term| {
                    (sum + term, size + term.abs())
                });
            let room = (sign * row.bound - sum).max(0.0) + ROUNDING * size;
            for &(column, c) in row
                .terms
                .iter()
                .filter(|term| sign * term.1 > 0.0 && room.is_finite())
            {
                let column = &mut columns[column];
                let high = column.low + room / (sign * c);
                column.high = column.high.min(if column.is_integer {
                    high.floor()
                } else {
                    high
                });
            }
        }
    }
}

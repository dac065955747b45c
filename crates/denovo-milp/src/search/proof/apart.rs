//! Solves the blocks of a program that share no row, each by itself. Their scores and their bounds add up.

use std::collections::HashMap;
use std::time::Instant;

use rayon::prelude::*;

use super::fractions::is_large;
use crate::highs::{Attempt, Claim, End, Purpose};
use crate::program::{Added, Column, Program, Role, Row, RowName};
use crate::search::share::{Part, Share};
use crate::settings::Stop;

/// So many blocks are solved by each thread between two looks at the clock.
const BATCH: usize = 8;

pub(in crate::search) struct Blocks(Vec<Part>);

/// By column: the first column of its block.
fn leaders(program: &Program) -> Vec<usize> {
    fn leader(known: &mut [usize], mut column: usize) -> usize {
        while known[column] != column {
            known[column] = known[known[column]];
            column = known[column];
        }
        column
    }
    let mut known = Vec::from_iter(0..program.columns.len());
    for pair in program.rows.iter().flat_map(|row| row.terms.windows(2)) {
        let [one, other] = [pair[0].0, pair[1].0].map(|column| leader(&mut known, column));
        known[one.max(other)] = one.min(other);
    }
    (0..known.len())
        .map(|column| leader(&mut known, column))
        .collect()
}

/// Asks for whole running totals of an item's packs and multiples, in place of a whole number in each period. The plans
/// are the same. But a branch on one period only moves the fraction to the next, and one on a total does not.
fn count_by_running_totals(program: &mut Program) {
    let mut totals = HashMap::new();
    for at in 0..program.columns.len() {
        let column = program.columns[at];
        let counted = match column.role {
            Role::Packs(_, source) if column.is_integer => (true, source),
            Role::Multiples(_, product) if column.is_integer => (false, product),
            _ => continue,
        };
        let total = program.columns.len();
        let before = totals.insert(counted, total);
        let (low, high) = before.map_or((0.0, 0.0), |before| {
            (program.columns[before].low, program.columns[before].high)
        });
        program.columns[at].is_integer = false;
        program.columns.push(Column::new(
            Role::Factor,
            low + column.low,
            high + column.high,
            true,
        ));
        let terms = [(at, 1.0), (total, -1.0)]
            .into_iter()
            .chain(before.map(|before| (before, 1.0)));
        program
            .rows
            .push(Row::equal(RowName::Added(Added::Sum), terms.collect(), 0.0));
    }
}

/// Its values begin with those of the block's own columns.
fn solve_block(mut block: Program, like: &Attempt, stop: &Stop) -> Claim {
    count_by_running_totals(&mut block);
    let whole = Attempt {
        columns: block.columns.clone(),
        start: None,
        ..*like
    };
    // Whole packs mostly leave the quantities whole, and HiGHS is far quicker if it need not see to that.
    let claim = Attempt {
        effort: Purpose::Switches,
        ..whole.clone()
    }
    .relaxing(is_large)
    .run(&block, stop);
    let is_whole = |values: &Vec<f64>| !block.has_fractions(values);
    match claim.values.as_ref().is_none_or(is_whole) {
        true => claim,
        false => whole.run(&block, stop),
    }
}

impl Blocks {
    /// `None` unless several blocks have whole columns, and each of those is small. All others are joined into the first block.
    pub(in crate::search) fn of(program: &Program) -> Option<Self> {
        let (leaders, mut count) = (leaders(program), 1);
        let mut block_of = vec![0; leaders.len()];
        for (column, &leader) in program.columns.iter().zip(&leaders) {
            if column.is_integer && column.low < column.high && block_of[leader] == 0 {
                (block_of[leader], count) = (count, count + 1);
            }
        }
        (count > 2 && program.open_links().next().is_none()).then_some(())?;
        let (block, mut shares) = (
            |column: usize| block_of[leaders[column]],
            vec![Share::default(); count],
        );
        (0..leaders.len()).for_each(|column| shares[block(column)].columns.push(column));
        for (position, row) in program.rows.iter().enumerate() {
            // A row with no terms may still be broken, so some block must have it.
            shares[row.terms.first().map_or(1, |term| block(term.0))]
                .rows
                .push(position);
        }
        let mut blocks =
            Vec::from_iter(shares.iter().map(|share| Part::of(program, &[share], None)));
        (blocks[1..].iter().all(|block| block.program.is_small())).then_some(())?;
        for &(column, c) in &program.objective {
            let own = &mut blocks[block(column)];
            own.program
                .objective
                .push((own.positions.partition_point(|&at| at < column), c));
        }
        blocks[1].program.offset = program.offset;
        blocks.retain(|block| !block.positions.is_empty());
        Some(Self(blocks))
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// Gives up as soon as the blocks so far show that the others will not be done in time.
    pub(super) fn run(&self, attempt: &Attempt, stop: &Stop) -> Claim {
        let began = Instant::now();
        let solve = |Part {
                         program: block,
                         positions,
                     }: &Part| {
            let columns = positions
                .iter()
                .map(|&column| attempt.columns[column])
                .collect();
            solve_block(
                Program {
                    columns,
                    ..block.clone()
                },
                attempt,
                stop,
            )
        };
        let mut claims = Vec::new();
        for batch in self.0.chunks(BATCH * rayon::current_num_threads()) {
            let left = (self.0.len() - claims.len()) as f64 / claims.len().max(1) as f64;
            if !claims.is_empty() && stop.comes_within(began.elapsed().mul_f64(left)) {
                return Claim::nothing(End::Stopped);
            }
            claims.par_extend(batch.par_iter().map(solve));
        }
        self.joined(claims, attempt.columns.len())
    }

    fn joined(&self, claims: Vec<Claim>, columns: usize) -> Claim {
        if claims.iter().any(|claim| claim.end == End::Infeasible) {
            return Claim::nothing(End::Infeasible);
        }
        let mut whole = Claim {
            values: Some(vec![0.0; columns]),
            score: 0.0,
            bound: 0.0,
            ..Claim::nothing(End::Solved)
        };
        for (claim, block) in claims.into_iter().zip(&self.0) {
            (whole.score, whole.bound) = (whole.score + claim.score, whole.bound + claim.bound);
            whole.values = whole.values.zip(claim.values).map(|(mut values, found)| {
                block.write(&found, &mut values);
                values
            });
            if whole.end == End::Solved {
                whole.end = claim.end;
            }
        }
        whole
    }
}

//! Proves rows optimal with few solves. Each cell starts from what was proven at a larger budget.

mod borders;
mod distances;
mod hull;
mod open_cell;

use denovo_criteria::Timed;
use denovo_criteria::{Compromise, Shape};

use crate::context::Stages;
use crate::payoffs::{CellPayoff, from_largest_budget};
use crate::rows::CellRows;
use open_cell::OpenCell;

/// Under a time limit, this search ends once this share of it is used. The rest goes to the loosest rows.
const SHARE: f64 = 0.75;
/// It also ends, in its cell, at a solve that takes this share of the limit.
const LONGEST_SOLVE: f64 = 0.125;

const MANY_ROWS: usize = 100_000;

/// The rows of one scenario's cells, as far as this search gets.
pub(crate) fn settle(stages: &Stages, cells: &[CellPayoff]) -> Vec<CellRows> {
    let left = stages.time_left();
    let cells: Vec<_> = (cells.iter())
        .map(|cell| {
            (
                cell,
                cell.study.for_at_most(left.map(|left| left.mul_f64(SHARE))),
            )
        })
        .collect();
    let open = |&(cell, study): &_, above: Option<&Option<OpenCell>>| {
        let cell: &CellPayoff = cell;
        let is_proven = cell.payoff.as_ref().is_ok_and(|payoff| payoff.is_proven());
        // Setting up the proofs between very many rows takes time too.
        let has_time = stages.vectors.all.len() < MANY_ROWS || !cell.study.is_stopped();
        let compromise = cell.compromise(stages.sweep).ok().filter(|_| has_time);
        // With a gap, only stored answers come here.
        let compromise =
            compromise.filter(|_| is_proven || left.is_none() || stages.job.gap > 0.0)?;
        let longest = left.map(|left| left.mul_f64(LONGEST_SOLVE));
        let above = above.and_then(Option::as_ref);
        Some(fill(stages, cell, compromise.within(study), longest, above))
    };
    let close = |open: Option<OpenCell>| {
        open.map_or_else(
            || CellRows::open(stages.vectors.all.len()),
            OpenCell::into_rows,
        )
    };
    from_largest_budget(&cells, None, &open, &close)
}

fn fill<'a>(
    stages: &'a Stages,
    cell: &CellPayoff,
    compromise: Compromise<'a>,
    longest_solve: Option<std::time::Duration>,
    above: Option<&OpenCell>,
) -> OpenCell<'a> {
    let (sweep, study) = (stages.sweep, cell.study);
    let mut open = OpenCell::new(compromise, stages.vectors, longest_solve, stages.progress);
    if let Some(payoff) =
        (cell.payoff.as_ref().ok()).filter(|payoff| sweep.reuse && payoff.is_proven())
    {
        if let Some(above) = above {
            open.inherit(above, |plan| study.model().affords(plan, study.budget()));
        }
        for (k, row) in payoff.rows.iter().enumerate() {
            let only_this: Vec<_> = (0..payoff.rows.len()).map(|j| f64::from(j == k)).collect();
            open.learn_optimum(row, &only_this);
        }
        match open.compromise.shape() {
            Shape::Sum => hull::settle(&mut open),
            Shape::Least if sweep.method.takes_weights() => distances::settle(&mut open),
            _ => {}
        }
    }
    open.solve_the_rest();
    open
}

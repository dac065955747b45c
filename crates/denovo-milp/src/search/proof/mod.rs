//! The last step: HiGHS closes the gap, and the model judges what it claims.

mod apart;
mod commitments;
mod fractions;
mod narrowing;
mod open_links;
mod parts;
mod unbounded;

use denovo_model::Status;

use super::best::Best;
use super::verdict::{conclude, doubt_large_quantities};
use crate::Outcome;
use crate::highs::{Attempt, End};
use crate::program::Program;
use crate::settings::Stop;
pub(super) use apart::Blocks;
pub(super) use commitments::narrow_commitments;
use parts::{ProofEnd, Prover};

/// Where less than a proof will do, a block is given up after this many nodes.
const NODES_OF_A_BLOCK: u32 = 1000;
/// The blocks give nothing before the last is done, so they get only this share of the time left.
const FOR_BLOCKS: f64 = 0.6;

/// The answer, if the blocks of the program settle it. Otherwise `best` keeps what they have given.
pub(super) fn prove_apart(
    program: &Program,
    blocks: &Blocks,
    best: &mut Best,
    stop: &Stop,
) -> Option<Outcome> {
    // A relative gap of each block is none of their sum, where scores have both signs.
    let allowance = best
        .plan
        .as_ref()
        .map_or(0.0, |_| stop.allowance(best.score));
    let each = stop
        .with_gap(0.0, 0.5 * allowance / blocks.count() as f64)
        .after_share(FOR_BLOCKS);
    let may_end_early = stop.has_gap() || stop.deadline.is_some();
    let whole = Attempt {
        max_nodes: best
            .query
            .max_nodes
            .or(may_end_early.then_some(NODES_OF_A_BLOCK)),
        ..Attempt::of(program)
    };
    let prover = Prover {
        program,
        stop,
        run: &|attempt, _| blocks.run(attempt, &each),
    };
    let known = best.bound;
    match prover.complete(whole, best) {
        ProofEnd::Ended(End::Solved) if best.is_settled(stop) => Some(doubt_large_quantities(
            conclude(best, End::Solved, stop),
            program,
            best,
        )),
        ProofEnd::Ended(End::Solved | End::NodeLimit | End::Stopped) => None,
        _ => {
            best.bound = known;
            None
        }
    }
}

pub(super) fn prove(
    mut program: Program,
    best: &mut Best,
    stop: &Stop,
    is_second_try: bool,
) -> Outcome {
    open_links::tie_by_known_plan(&mut program, best, stop);
    let mut whole = Attempt {
        max_nodes: best.query.max_nodes,
        ..Attempt::of(&program)
    };
    if !is_second_try {
        fractions::solve_and_round(&program, best, stop);
        narrowing::narrow(&mut whole, &program, best, stop);
    }
    whole.start = best.values(&program);
    let run = |attempt: &Attempt, report: &dyn Fn(f64, f64)| {
        attempt.run_reporting(&program, stop, report)
    };
    let prover = Prover {
        program: &program,
        stop,
        run: &run,
    };
    match prover.complete(whole, best) {
        ProofEnd::Growing(reason) => Outcome::without_plan(Status::Unbounded, &reason),
        ProofEnd::Ended(end) => doubt_large_quantities(conclude(best, end, stop), &program, best),
    }
}

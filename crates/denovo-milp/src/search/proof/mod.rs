//! The last step: HiGHS closes the gap, and the model judges what it claims.

mod fractions;
mod narrowing;
mod open_links;
mod parts;
mod unbounded;

use denovo_model::Status;

use super::best::Best;
use super::verdict::{conclude, doubt_large_quantities};
use crate::Outcome;
use crate::highs::Attempt;
use crate::program::Program;
use crate::settings::Stop;
use parts::{ProofEnd, Prover};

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

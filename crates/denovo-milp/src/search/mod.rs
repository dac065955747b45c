//! One search: finds a first plan and a bound, has HiGHS prove or better them, and lets the model judge.

mod best;
mod head_start;
mod large;
mod narrowing;
mod open_links;
mod proof;
mod rounding;
mod unbounded;
mod verdict;
mod verify;

use denovo_model::Model;

use crate::formulation::{Audience, formulate};
use crate::highs::{Attempt, End};
use crate::settings::Stop;
use crate::{Outcome, Query, Settings};
use best::Best;
use proof::{ProofEnd, Prover};
pub(crate) use verify::{safe_floor, usable_step};

/// A second try takes no short cuts, and runs without presolve.
pub(crate) fn search(
    model: &Model,
    query: &Query,
    settings: &Settings,
    is_second_try: bool,
) -> Outcome {
    let stop = Stop::new(settings, query);
    let mut best = Best::new(model, query, settings);
    if stop.is_reached() {
        return verdict::conclude(&best, End::Stopped, &stop);
    }
    let mut program = formulate(model.system(), query, Audience::Solver);
    head_start::walk_towards_query(&program, &mut best);
    open_links::tie_by_known_plan(&mut program, &mut best, &stop);
    if large::is_large(&program) && !is_second_try {
        // What a stage leaves of its share goes to the next, but what the last one leaves is lost.
        let is_last = stop.deadline == settings.deadline;
        let for_bound = large::bound_and_improve(&mut program, &mut best, &stop, is_last);
        if large::is_too_late_for_highs(for_bound, &stop) && best.plan.is_some() {
            return verdict::conclude(&best, End::Stopped, &stop);
        }
    }
    let mut whole = Attempt {
        max_nodes: query.max_nodes,
        without_presolve: is_second_try,
        ..Attempt::of(&program)
    };
    if !is_second_try {
        rounding::solve_in_fractions_and_round(&program, &mut best, &stop);
        narrowing::narrow(&mut whole, &program, &best, &stop);
    }
    whole.start = best.values(&program);

    let run = |attempt: &Attempt, stop: &Stop| attempt.run(&program, stop);
    let proof = Prover {
        program: &program,
        stop: &stop,
        run: &run,
    };
    match proof.complete(whole, &mut best) {
        ProofEnd::Growing(reason) => {
            Outcome::without_plan(denovo_model::Status::Unbounded, &reason)
        }
        ProofEnd::Ended(end) => {
            verdict::doubt_large_quantities(verdict::conclude(&best, end, &stop), &program, &best)
        }
    }
}
